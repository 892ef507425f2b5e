"""What one pass of the search aims for: the problem's goal, and the choices made for that pass."""

from dataclasses import dataclass

from symdesign.model import Band, Problem
from symdesign.synthesis.eigenstructure.hidden import HiddenRegion

_HIDDEN_LAG = 10
"""How much slower than a default band the hidden eigenvalues may be. Spare inputs often act on
them weakly, and forcing them to keep the outputs' pace would then take most of the input."""
_HIDDEN_LAG_WITHIN_LIMITS = 100
"""Input limits are a demand, while fast hidden states are only a wish, which the cost expresses."""


@dataclass(frozen=True)
class Aims:
    """The aims of one pass. "What the search aims for" in docs/design.md describes them."""

    problem: Problem
    band: Band
    """Where the free eigenvalues of the outputs lie."""
    is_first: bool = True
    """Whether no pass has failed yet."""
    overrun: float = 1.0
    """The factor by which an earlier search's inputs moved too far, once they were proved."""

    @property
    def caution(self) -> float:
        """The factor by which the proof is expected to overstate how far an input moves.

        A peak may fall between the search's samples. With several modes it may also need a mixed
        signal, and a bound that is very close to it takes a long proof.
        """
        return self.overrun * (1.003 if len(self.problem.plant.modes) == 1 else 1.02)

    @property
    def is_balanced(self) -> bool:
        """Whether margins, inputs and sensitivity count, and not just the largest gain."""
        return self.problem.goal.objective != "gain"

    @property
    def needs_responses(self) -> bool:
        """Whether the cost depends on the responses of the whole loop, hidden states included."""
        return self.is_balanced or has_limits(self.problem)

    @property
    def seeks_speed(self) -> bool:
        """Whether the aim is the fastest design within the input limits."""
        return seeks_speed(self.problem)

    @property
    def credits_monotonic(self) -> bool:
        """Whether to count on the shorter settling time that a monotonic error is proved to have.

        The search only samples the error, so after a failure it stops counting on that.
        """
        return self.is_first and self.needs_responses

    @property
    def hidden_region(self) -> HiddenRegion:
        """Where the hidden eigenvalues lie. A band that the user gave holds for them too."""
        plant, (fast, slow) = self.problem.plant, self.band
        if self.needs_responses and self.problem.goal.band is None and not self.seeks_speed:
            lag = _HIDDEN_LAG_WITHIN_LIMITS if has_limits(self.problem) else _HIDDEN_LAG
            slow = plant.rest_eigenvalue - (plant.rest_eigenvalue - slow) / lag
        return HiddenRegion(Band(fast, slow), plant.discrete)


def has_limits(problem: Problem) -> bool:
    """Whether any input has a limit."""
    return any(problem.goal.input_limits or ())


def seeks_speed(problem: Problem) -> bool:
    """Whether the problem has input limits, and says nothing else about the speed."""
    return has_limits(problem) and problem.goal.settling_time is None and problem.goal.band is None
