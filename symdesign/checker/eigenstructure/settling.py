"""The settling time of an error Σ α_i exp(λ_i · τ), from every state of a box.

An affine function on the box is a list: its value at the centre, then its change along each
half-side. `alphas` has one such function per column. See "Settling times" in docs/certificates.md.
"""

from collections.abc import Iterator
from fractions import Fraction

from symdesign.checker.documents import SETTLED, Eigenvalues
from symdesign.checker.intervals import Interval, decayed, is_positive, total
from symdesign.checker.reading import Matrix, Vector, require


def can_vanish(alphas: Matrix) -> bool:
    """Whether the box holds both a state with a step and one without."""
    centre, *sides = (abs(sum(row, Fraction(0))) for row in alphas)
    return any(sides) and sum(sides) >= centre


def require_settled(
    alphas: Matrix, tuples: list[Eigenvalues], elapsed: Fraction, is_monotonic: bool, discrete: bool
) -> None:
    """From this time on, the error stays below 2% of the size of its step.

    A positive term is largest in its slowest mode. A negative one only helps, and is left out,
    unless the error is monotonic: then this very time is the worst, and it counts at its least.
    """
    step = [sum(row, Fraction(0)) for row in alphas]
    if not any(step):
        return
    if can_vanish(alphas):
        step = [sum(map(abs, step), Fraction(0)), *[Fraction(0)] * (len(step) - 1)]

    def room() -> Iterator[Interval]:
        left = [Interval.of(SETTLED * (x if step[0] > 0 else -x)) for x in step]
        for i, values in enumerate(tuples):
            alpha = [row[i] for row in alphas]
            slowest = decayed(max(values), elapsed, discrete)
            fastest = decayed(min(values), elapsed, discrete) * Interval.of(int(is_monotonic))
            for j, part in enumerate(_above_positive_part(alpha)):
                left[j] -= Interval.of(part) * slowest + Interval.of(alpha[j] - part) * fastest
        yield left[0] - total(map(abs, left[1:]))

    require(is_positive(room, 2), "the error is not shown to be within 2% of the step by then")


def _above_positive_part(alpha: Vector) -> Vector:
    """An affine function that is nowhere below max(α, 0): α itself, zero, or the chord."""
    spread = sum(map(abs, alpha[1:]), Fraction(0))
    low, high = alpha[0] - spread, alpha[0] + spread
    if low >= 0 or high <= 0:
        return [x * (high > 0) for x in alpha]
    return [x * high / (high - low) for x in (spread, *alpha[1:])]
