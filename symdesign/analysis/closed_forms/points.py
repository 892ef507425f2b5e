"""The isolated real points at which the pencil of two modes loses rank.

This follows "Isolated points" in docs/closed-forms.md. Every combination of the pencil's largest
minors vanishes at such a point. Resultants of three random combinations give a polynomial whose
roots are the candidates for t = λ2 + shear·λ1. If two candidates share a t, the shear changes.

A candidate is confirmed in one of two ways.

- A pencil of rank r with one column (or row) to spare is the usual case. There the first two
  combinations share r − 1 columns. Where both vanish and the shared columns are independent, every
  column depends on those, so the rank drops. Independence is a non-zero determinant, which ball
  arithmetic can prove.
- Otherwise the kernel is computed in the number field of t. That always decides, but is slow.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.algebraic import ELEMENTS, NumberField
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.echelon import propose, solve
from symdesign.exact.enclosures import common_root, determinant_at, value_at
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial, gcd
from symdesign.exact.resultant import resultant

_PRECISIONS = (256, 1024, 4096)
"""The bits with which balls are tried. A value that is still undecided at the last is most likely
exactly zero, which only the number field can show."""


class _UnluckyError(Exception):
    """These random combinations, or this shear, cannot tell the points apart."""


@dataclass(frozen=True)
class _Minors:
    """Three random combinations of a pencil's largest minors, without the rank-drop curves."""

    pencil: PolyMatrix
    rank: int
    curves: Sequence[Polynomial]
    shear: int
    combinations: Sequence[Polynomial]
    """As polynomials in (t, λ1)."""
    shared: PolyMatrix | None
    """A square part of the columns that the first two share, if the pencil has one to spare."""


class RootGroup:
    """The candidates whose t are the roots of one irreducible polynomial.

    They share their exact coordinates and their kernel, as polynomials in t. Both take long to
    compute in a field of high degree, so that happens only when they are first needed.
    """

    def __init__(self, minors: _Minors, field: NumberField) -> None:
        self.minors, self.field = minors, field
        self._eigenvalues: tuple[Polynomial, ...] | None = None
        self._kernel: PolyMatrix | None = None

    def eigenvalues(self, budget: Budget = UNLIMITED) -> tuple[Polynomial, ...]:
        """Return (λ1, λ2), or nothing if the combinations have no common zero at this t."""
        if self._eigenvalues is None:
            if (roots := self.field.common_roots(self.minors.combinations, budget)) is None:
                raise _UnluckyError
            t, shear = ELEMENTS.variable(0), self.minors.shear
            pairs = ((x, self.field.reduced(t - x * shear)) for x in roots)
            self._eigenvalues = next(pairs, ())
        return self._eigenvalues

    def kernel(self, budget: Budget = UNLIMITED) -> PolyMatrix:
        """Return the kernel of the pencil at those eigenvalues."""
        if self._kernel is None:
            pencil, pair = self.minors.pencil, self.eigenvalues(budget)
            there = ([x.compose(pair) for x in row] for row in pencil.rows)
            self._kernel = self.field.kernel(PolyMatrix.of(ELEMENTS, there, pencil.width), budget)
        return self._kernel


@dataclass(frozen=True)
class SingularPoint:
    """An isolated real point. Its exact coordinates are polynomials in t, a root of `minimal`."""

    group: RootGroup
    index: int
    """Which real root t is, counted from 0 in rising order."""
    t: Rational
    """The value of that root, right to 18 digits."""
    approximate: tuple[Rational, ...]
    """(λ1, λ2), right to 18 digits."""

    @property
    def minimal(self) -> Polynomial:
        """The minimal polynomial of t."""
        return self.group.field.minimal

    @cached_property
    def eigenvalues(self) -> tuple[Polynomial, ...]:
        """(λ1, λ2), exactly."""
        return self.group.eigenvalues()

    @cached_property
    def kernel(self) -> PolyMatrix:
        """The eigenvectors that the modes share at this point, as columns."""
        return self.group.kernel()


def isolated_points(
    pencil: PolyMatrix, rank: int, curves: Sequence[Polynomial], budget: Budget
) -> tuple[SingularPoint, ...]:
    """Find the real points off the `curves` at which the pencil's rank falls below `rank`."""
    for attempt in count():
        budget.check()
        try:
            found: list[SingularPoint] = []
            for group in _candidates(_random_minors(pencil, rank, curves, attempt, budget), budget):
                quick = _confirmed_with_balls(group, budget)
                found += _confirmed_in_the_field(group, budget) if quick is None else quick
            break
        except _UnluckyError:
            continue
    return tuple(sorted(found, key=lambda point: point.approximate))


def _random_minors(
    pencil: PolyMatrix, rank: int, curves: Sequence[Polynomial], attempt: int, budget: Budget
) -> _Minors:
    """Draw the three combinations. The number of the attempt is the seed, and also the shear."""
    rng, reach = random.Random(attempt), 9 + attempt

    def weights(height: int, width: int) -> Matrix:
        return Matrix.of([rng.randint(-reach, reach) for _ in range(width)] for _ in range(height))

    def narrowed(matrix: PolyMatrix) -> PolyMatrix:
        if matrix.width == rank:
            return matrix
        return matrix @ PolyMatrix.constant(matrix.ring, weights(matrix.width, rank))

    wide, shared = pencil if pencil.height <= pencil.width else pencil.T, None
    if (wide.height, wide.width) == (rank, rank + 1) and rank > 1:
        mixing = weights(rank + 1, rank + 1)
        mixed = wide @ PolyMatrix.constant(wide.ring, mixing)
        if mixing.det() == 0 or propose(mixed, attempt)[1] != tuple(range(rank)):
            raise _UnluckyError
        first, replaced = solve(mixed, budget)  # the last column replaces each of the others
        minors = [first, replaced.rows[-1][0], replaced.rows[0][0]]
        rows = PolyMatrix.constant(wide.ring, weights(rank - 1, rank))
        shared = rows @ mixed.take_columns(range(rank - 1))
    else:
        squares = [narrowed(narrowed(pencil).T).T for _ in range(3)]
        if any(len(propose(square, attempt)[0]) < rank for square in squares):
            raise _UnluckyError
        minors = [solve(square, budget)[0] for square in squares]
    common = gcd(*minors)
    if not all(minors) or not set(common.factors()) <= set(curves):
        raise _UnluckyError
    t, y = map(pencil.ring.variable, range(2))
    sheared = [(minor / common).primitive().compose([y, t - y * attempt]) for minor in minors]
    return _Minors(pencil, rank, curves, attempt, sheared, shared)


def _candidates(minors: _Minors, budget: Budget) -> Iterator[RootGroup]:
    """Yield groups of candidates that include every common zero of the combinations."""
    if any(f.is_constant() for f in minors.combinations):
        return
    first, *others = minors.combinations
    budget.report("resultants")
    resultants = [resultant(first, f, budget) for f in others] if first.degrees[1] else [first]
    if not (eliminant := gcd(*resultants)):
        raise _UnluckyError
    for factor in eliminant.compose([ELEMENTS.variable(0), ELEMENTS.zero]).factors():
        budget.report(f"points of degree {factor.degrees[0]}")
        yield RootGroup(minors, NumberField(factor))


def _confirmed_with_balls(group: RootGroup, budget: Budget) -> list[SingularPoint] | None:
    """Return the group's real points if balls prove that the rank drops at each, or else None."""
    if group.field.minimal.degrees == (1,):
        return None  # a rational point is quick to confirm exactly, and keeps its exact value
    for bits in _PRECISIONS:
        budget.check()
        with precision(bits):
            points = [_point_at(group, i, t) for i, t in enumerate(group.field.real_roots())]
        if None not in points:
            return [point for point in points if point]
    return None


def _point_at(group: RootGroup, index: int, t: Ball) -> SingularPoint | None:
    """Return the isolated point at this root t, if the working precision proves that it is one."""
    minors = group.minors
    first, second, _ = minors.combinations
    # Their resultant vanishes at t, so they have a common root there, as `common_root` needs.
    if minors.shared is None or (y := common_root(first, second, t)) is None:
        return None
    pair = (y, t - y * minors.shear)
    proved_non_zero = [determinant_at(minors.shared, pair)]
    proved_non_zero += [value_at(curve, pair) for curve in minors.curves]
    if all(abs(x) > 0 for x in proved_non_zero) and all(x.rel_accuracy_bits() > 60 for x in pair):
        return SingularPoint(group, index, midpoint(t), tuple(map(midpoint, pair)))
    return None


def _confirmed_in_the_field(group: RootGroup, budget: Budget) -> list[SingularPoint]:
    """Return the group's real points if the exact kernel is wider there than elsewhere."""
    field, minors = group.field, group.minors
    real_roots = range(len(field.real_roots()))
    if not real_roots or not (pair := group.eigenvalues(budget)):
        return []
    is_on_a_curve = not all(field.reduced(curve.compose(pair)) for curve in minors.curves)
    if is_on_a_curve or group.kernel(budget).width <= minors.pencil.width - minors.rank:
        return []
    values = ([field.approximate(x, i) for x in (ELEMENTS.variable(0), *pair)] for i in real_roots)
    return [SingularPoint(group, i, t, tuple(rest)) for i, (t, *rest) in enumerate(values)]
