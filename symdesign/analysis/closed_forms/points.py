"""The real points of a two-mode rank-drop locus that lie on none of its curves.

Every combination of the largest minors vanishes at such a point. Resultants of three random ones
give the candidates for t = λ2 + shear·λ1, their common root in the field of t gives λ1, and the
pencil's exact kernel in that field decides. If two candidates share a t, the shear changes.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from symdesign.budget import Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.algebraic import ELEMENTS, NumberField
from symdesign.exact.echelon import propose, solve
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial, gcd


@dataclass(frozen=True)
class SingularPoint:
    """Coordinates and kernel are polynomials in t, a real root of `minimal`."""

    minimal: Polynomial
    index: int
    """Which real root, counted from 0 in rising order."""
    t: Rational
    """Like `approximate`, right to 18 digits."""
    eigenvalues: tuple[Polynomial, ...]
    approximate: tuple[Rational, ...]
    kernel: PolyMatrix


class _UnluckyError(Exception):
    """These combinations, or this shear, cannot tell the points apart."""


def isolated_points(
    pencil: PolyMatrix, rank: int, curves: Sequence[Polynomial], budget: Budget
) -> tuple[SingularPoint, ...]:
    """`rank` is the pencil's generic rank, and `curves` are its rank-drop curves."""
    for attempt in count():
        budget.check()
        try:
            combinations = _combinations(pencil, rank, curves, attempt, budget)
            found = [
                point
                for field, pair in _candidates(combinations, attempt, budget)
                if all(field.reduced(curve.compose(pair)) for curve in curves)
                for point in _confirmed(pencil, rank, field, pair, budget)
            ]
            break
        except _UnluckyError:
            continue
    return tuple(sorted(found, key=lambda point: point.approximate))


def _combinations(
    pencil: PolyMatrix, rank: int, curves: Sequence[Polynomial], attempt: int, budget: Budget
) -> list[Polynomial]:
    """Three combinations of the largest minors, with the curves divided out."""
    rng, reach = random.Random(attempt), 9 + attempt

    def narrowed(matrix: PolyMatrix) -> PolyMatrix:
        if matrix.width == rank:
            return matrix
        weights = [[rng.randint(-reach, reach) for _ in range(rank)] for _ in range(matrix.width)]
        return matrix @ PolyMatrix.constant(matrix.ring, Matrix.of(weights))

    squares = [narrowed(narrowed(pencil).T).T for _ in range(3)]
    if any(len(propose(square, attempt)[0]) < rank for square in squares):
        raise _UnluckyError
    minors = [solve(square, budget)[0] for square in squares]
    common = gcd(*minors)
    if not set(common.factors()) <= set(curves):
        raise _UnluckyError
    return [(minor / common).primitive() for minor in minors]


def _candidates(
    combinations: Sequence[Polynomial], shear: int, budget: Budget
) -> Iterator[tuple[NumberField, tuple[Polynomial, Polynomial]]]:
    """Every real common zero, as (λ1, λ2) in a field, among others."""
    if any(f.is_constant() for f in combinations):
        return
    t, y = map(combinations[0].ring.variable, range(2))
    first, *others = sheared = [f.compose([y, t - y * shear]) for f in combinations]
    if not first.degrees[1]:
        resultants = [first]
    else:
        budget.report("resultants")
        resultants = [first.resultant(other, 1) for other in others]
    if not (eliminant := gcd(*resultants)):
        raise _UnluckyError
    root = ELEMENTS.variable(0)
    for factor in eliminant.compose([root, ELEMENTS.zero]).factors():
        if (field := NumberField(factor)).real_roots():
            budget.report(f"points of degree {factor.degrees[0]}")
            if (values := field.common_roots(sheared, budget)) is None:
                raise _UnluckyError
            yield from ((field, (x, field.reduced(root - x * shear))) for x in values)


def _confirmed(
    pencil: PolyMatrix, rank: int, field: NumberField, pair: tuple[Polynomial, ...], budget: Budget
) -> Iterator[SingularPoint]:
    there = ([x.compose(pair) for x in row] for row in pencil.rows)
    kernel = field.kernel(PolyMatrix.of(ELEMENTS, there, pencil.width), budget)
    if kernel.width > pencil.width - rank:
        for index in range(len(field.real_roots())):
            t, *values = (field.approximate(x, index) for x in (ELEMENTS.variable(0), *pair))
            yield SingularPoint(field.minimal, index, t, pair, tuple(values), kernel)
