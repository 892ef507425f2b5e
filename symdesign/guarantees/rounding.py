"""Judging rounded gains of any route, and finding the fewest digits that are proved good enough.

Each route has a prover, which proposes bounds with their evidence. They count only once the checker
has accepted that evidence. This follows "Choosing the precision" in docs/export.md.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from symdesign.exact import Rational
from symdesign.guarantees.shares import relative_bound
from symdesign.model import Design, Gains, StaticDesign, TubeDesign
from symdesign.model.gains import DOUBLE_DIGITS, MOST_DIGITS, Assessment

_DIGITS_TRIED = (*range(1, DOUBLE_DIGITS + 1), 20, 25, 30, 40, 60, 100, MOST_DIGITS)
"""Every count that a double holds. Beyond those each proof is slow, so the steps grow."""


class Prover(Protocol):
    """What a route supplies: bounds for any gains near one of its designs."""

    def assess(self, gains: Gains) -> Assessment:
        """Bounds that hold for every reading of the gains, or none if stability does not show."""


class Assessor:
    """Proves bounds for gains near one design, and holds them against a tolerance.

    `is_accepted` says whether the checker accepts an assessment's evidence. The `tolerance` is a
    share of each step, for overshoot and offset; without one, stability is enough.
    """

    def __init__(
        self,
        design: Design,
        is_accepted: Callable[[Assessment], bool],
        tolerance: Rational | None = None,
    ) -> None:
        self.design, self.tolerance = design, tolerance
        self._is_accepted, self._prover = is_accepted, _prover_for(design)

    def assess(self, gains: Gains) -> Assessment:
        """The bounds that the checker accepts for these gains, if any."""
        found = self._prover.assess(gains)
        return found if found.overshoot is None or self._is_accepted(found) else Assessment(gains)

    def suffices(self, found: Assessment) -> bool:
        """Whether the gains are proved stable, and within the tolerance if there is one."""
        share = relative_bound(self.design, found)
        return share is not None and (self.tolerance is None or share <= self.tolerance)

    def fewest_digits(self, counts: range) -> Assessment | None:
        """The design's gains with the fewest digits among `counts` that suffice, if any do.

        Digits that also keep the goal's settling time and input limits come first.
        """
        shortest = None
        for digits in (count for count in _DIGITS_TRIED if count in counts):
            found = self._prover.assess(Gains.of(self.design, digits))
            is_final = not loses_goal(self.design, found)
            if (is_final or shortest is None) and self.suffices(found) and self._is_accepted(found):
                if is_final:
                    return found
                shortest = found
        return shortest

    def more_digits(self, gains: Gains) -> Assessment | None:
        """The shortest rounding that suffices, among those longer than gains that did not."""
        tried = gains.precision if isinstance(gains.precision, int) else 0
        return self.fewest_digits(range(tried + 1, MOST_DIGITS + 1))

    def has_opposite_sign(self, gains: Gains) -> bool:
        """Whether each F is much nearer to minus the design's F, as a K for u = −K x would be."""
        pairs = zip(gains.controller.F, self.design.controller.F, strict=True)
        return all((F + own).largest() < (F - own).largest() / 2 for F, own in pairs)


def loses_goal(design: Design, found: Assessment) -> bool:
    """Whether the rounded gains miss a settling time or an input limit that the design meets."""
    if found.claims is None:
        return False
    rounded = replace(design, claims=found.claims)
    pairs = zip(design.claims.outputs, found.claims.outputs, strict=True)
    is_untimed = any(a.settled_by is not None and b.settled_by is None for a, b in pairs)
    return (
        (is_untimed and design.problem.goal.settling_time is not None)
        or not set(rounded.late_outputs) <= set(design.late_outputs)
        or not set(rounded.exceeded_inputs) <= set(design.exceeded_inputs)
    )


def _prover_for(design: Design) -> Prover:
    """The prover of the route that made the design."""
    if isinstance(design, StaticDesign):
        from symdesign.guarantees.eigenstructure import rounding as eigenstructure

        return eigenstructure.Prover(design)
    if isinstance(design, TubeDesign):
        from symdesign.guarantees.tube import rounding as tube

        return tube.Prover(design)
    raise TypeError(f"no route proves rounded gains for a {type(design).__name__}")
