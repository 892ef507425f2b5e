"""The time after which an output of a static design stays within 2% of its step.

The error is Σ α_i exp(λ_i · τ), with α affine in the initial state. From a time T on, each term is
at most α_i times its slowest decay if α_i > 0, and at most zero otherwise. A monotonic error is
largest at T itself, so a negative term then counts, at its fastest decay. On a box of initial
states that bound is convex in each α_i, and its chord makes it affine in the state.
"Settling times" in docs/certificates.md states the claim.
"""

from symdesign.exact import Matrix, Rational
from symdesign.exact.balls import Ball, precision
from symdesign.exact.rational import ONE, ZERO, round_significant
from symdesign.guarantees.eigenstructure.outputs import Error
from symdesign.model import SETTLING_TOLERANCE, Box, Guarantee, StaticDesign

_BITS = 128
"""Far more than the three digits of the result need, even where large terms nearly cancel."""


def settled_by(design: StaticDesign, k: int) -> Rational | None:
    """A time from which output k is settled under any switching, or None if it has no step.

    The time has three digits, or is a whole number of samples.
    """
    problem, error = design.problem, Error.of(design, k)
    guarantee, signs = design.claims.outputs[k - 1].guarantee, design.evidence.signs[k - 1]
    starts = [
        _Start(error, box, guarantee, (signs[i]["sign"],) if signs else (1, -1))
        for i, box in enumerate(problem.starts)
    ]
    if not (starts := [start for start in starts if start.largest_step != 0]):
        return None

    def is_settled(elapsed: Rational) -> bool:
        with precision(_BITS):
            return all(start.is_settled(elapsed) for start in starts)

    slowest = max(max(values) for values in error.tuples)
    low, high = ZERO, ONE if error.discrete else round_significant(-1 / slowest, 1)
    while not is_settled(high):
        low, high = high, 2 * high
    while True:
        middle = (low + high) / 2
        middle = Rational(middle.floor()) if error.discrete else round_significant(middle, 3)
        if not low < middle < high:
            break
        low, high = (low, middle) if is_settled(middle) else (middle, high)
    goal = problem.goal.settling_time
    if goal is not None and not error.discrete and low < goal < high and is_settled(goal):
        return goal  # it has more than three digits, and rounding up would miss it
    return high * problem.plant.time_unit


class _Start:
    """One error from one box of initial states. A single state is a box with no width."""

    def __init__(self, error: Error, box: Box, guarantee: Guarantee, signs: tuple[int, ...]):
        self._error, self._signs = error, signs
        self._is_monotonic = guarantee.implies(Guarantee.MONOTONIC_FROM_X0)
        self._alphas = error.forms @ box.centre_and_wide_sides(error.x_ss)
        """Per term, α at the centre of the box, and then its change along each half-side."""
        self._initial = (Matrix.of([[1] * len(error.tuples)]) @ self._alphas).entries
        centre, spread = abs(self._initial[0]), sum(map(abs, self._initial[1:]), ZERO)
        self.largest_step, self._can_vanish = centre + spread, spread >= centre

    def is_settled(self, elapsed: Rational) -> bool:
        """Whether the error is proved to stay within 2% of the step from this time on."""
        return all(self._excess(sign, elapsed) < 0 for sign in self._signs)

    def _excess(self, sign: int, elapsed: Rational) -> Ball:
        """A bound on how far sign·error exceeds 2% of the step, from this time on."""

        def decay(rate: Rational) -> Ball:
            if self._error.discrete:
                return Ball(rate) ** int(elapsed.p)
            return Ball(rate * elapsed).exp()

        if self._can_vanish:
            step = [self.largest_step, *[ZERO] * (len(self._initial) - 1)]
        else:
            step = [x if self._initial[0] > 0 else -x for x in self._initial]
        total = [Ball(-x * SETTLING_TOLERANCE) for x in step]
        for alpha, values in zip((self._alphas * sign).rows, self._error.tuples, strict=True):
            slowest = decay(max(values))
            fastest = decay(min(values)) if self._is_monotonic else Ball(0)
            for j, positive in enumerate(_positive_part(alpha)):
                total[j] += Ball(positive) * slowest + Ball(alpha[j] - positive) * fastest
        return sum(map(abs, total[1:]), total[0])


def _positive_part(alpha: tuple[Rational, ...]) -> list[Rational]:
    """An affine function that is at least max(α, 0) on the box, in the same form as α."""
    spread = sum(map(abs, alpha[1:]), ZERO)
    low, high = alpha[0] - spread, alpha[0] + spread
    if low >= 0 or high <= 0:
        return [x if high > 0 else ZERO for x in alpha]
    return [x * high / (high - low) for x in (spread, *alpha[1:])]
