"""Exact bounds on polynomials of two variables over a rectangle, from the Bernstein basis.

On a rectangle, the Bernstein polynomials are non-negative and add up to one. So every value of a
polynomial there is a weighted mean of its Bernstein coefficients. Polynomials that are written in
the same basis share those weights: the vector of their values lies in the convex hull of their
*control vectors*. The hull exceeds the true range by the square of the rectangle's size.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import comb

from flint import fmpq_mat

from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import ZERO, Rational, round_significant

ROUND_TRIP_DIGITS = 15
"""A decimal of so many digits survives the round trip through a double, and so through JSON."""


class Interval:
    """A closed interval. It keeps its halves, so that rectangles which share a side share work."""

    def __init__(self, low: Rational, high: Rational) -> None:
        self.low, self.high = low, high
        self._conversions: dict[int, fmpq_mat] = {}

    @cached_property
    def middle(self) -> Rational:
        """The midpoint, rounded to `ROUND_TRIP_DIGITS` digits."""
        return round_significant((self.low + self.high) / 2, ROUND_TRIP_DIGITS)

    @cached_property
    def halves(self) -> tuple[Interval, Interval]:
        """The parts below and above `middle`."""
        return Interval(self.low, self.middle), Interval(self.middle, self.high)

    def conversion(self, degree: int) -> fmpq_mat:
        """Return the matrix that takes coefficients of powers to Bernstein coefficients."""
        if degree not in self._conversions:
            span = range(degree + 1)
            rows = [[self._coefficient(degree, k, power) for power in span] for k in span]
            self._conversions[degree] = fmpq_mat(rows)
        return self._conversions[degree]

    def _coefficient(self, degree: int, k: int, power: int) -> Rational:
        """Return the k-th Bernstein coefficient of x to this power."""
        terms = (
            comb(k, i) * comb(degree - k, power - i) * self.high**i * self.low ** (power - i)
            for i in range(power + 1)
        )
        return sum(terms, ZERO) / comb(degree, power)


Rectangle = tuple[Interval, Interval]


class Bernstein:
    """Polynomials that hold only the two variables `axes`, prepared to be bounded together."""

    def __init__(self, polynomials: Sequence[Polynomial], axes: Sequence[int]) -> None:
        self._degrees = [max(f.degrees[axis] for f in polynomials) for axis in axes]
        self._tables = [fmpq_mat(*(d + 1 for d in self._degrees)) for _ in polynomials]
        for table, f in zip(self._tables, polynomials, strict=True):
            for powers, coefficient in f.terms().items():
                table[powers[axes[0]], powers[axes[1]]] = coefficient

    def control_vectors(self, box: Rectangle) -> list[tuple[Rational, ...]]:
        """Return vectors whose convex hull holds the polynomials' values throughout the box."""
        left, right = (side.conversion(d) for side, d in zip(box, self._degrees, strict=True))
        right = right.transpose()
        return list(zip(*((left * table * right).entries() for table in self._tables), strict=True))

    def bounds(self, box: Rectangle) -> tuple[Rational, Rational]:
        """Return a lower and an upper bound that hold for all the polynomials on the box."""
        values = [x for vector in self.control_vectors(box) for x in vector]
        return min(values), max(values)

    def sign(self, box: Rectangle) -> int:
        """Return 1 or -1 if all values on the box are proved to have that sign, or else 0."""
        low, high = self.bounds(box)
        return int(low > 0) - int(high < 0)

    def quotient_bounds(self, box: Rectangle) -> tuple[Rational, Rational] | None:
        """Bound the first of two polynomials divided by the second, unless that may vanish."""
        vectors = self.control_vectors(box)
        if not all(bottom * vectors[0][1] > 0 for _, bottom in vectors):
            return None
        ratios = [top / bottom for top, bottom in vectors]
        return min(ratios), max(ratios)
