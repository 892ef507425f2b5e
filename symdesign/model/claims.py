"""What a design is proved to do, as numbers. The evidence for it is kept apart."""

from dataclasses import dataclass
from typing import Literal

from symdesign.exact import Rational
from symdesign.model.plant_set import Range
from symdesign.model.problem import Guarantee

Scope = Literal["switching", "each-mode"]
"""Whether claims hold under arbitrary switching, or from t = 0 until the first switch."""


@dataclass(frozen=True)
class OutputClaim:
    """What one output does, from every start that the problem gives."""

    guarantee: Guarantee
    settled_by: Rational | None = None
    """From this time on the error is within 2% of the step. None if there is no step."""
    strays_by: Rational | None = None
    """For an output that starts at r, a tube bounds the size of the error instead of its sign."""

    def meets(self, goal: Guarantee) -> bool:
        """An output that starts at r has no step to overshoot, so a bound on its error will do."""
        is_bounded = self.strays_by is not None and goal is Guarantee.NON_OVERSHOOTING
        return is_bounded or self.guarantee.implies(goal)


@dataclass(frozen=True)
class Claims:
    """Beside these, every design claims stability under arbitrary switching, whatever the scope."""

    outputs: tuple[OutputClaim, ...] = ()
    scope: Scope = "switching"
    input_bounds: tuple[Range, ...] | None = None
    """Per input, a range that u never leaves. None if nothing is claimed of the inputs."""
