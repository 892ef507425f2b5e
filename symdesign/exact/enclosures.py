"""Polynomials evaluated at points that are known only as balls.

Each result is a ball that contains the true value, at the working precision. So it can prove that
a value is not zero, but never that it is.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import arb_mat, arb_poly

from symdesign.exact.balls import Ball
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial


def value_at(polynomial: Polynomial, point: Sequence[Ball]) -> Ball:
    """Enclose the value of a polynomial at a point, which has one ball per variable."""
    terms = (
        prod((x**e for x, e in zip(point, powers, strict=True) if e), start=Ball(coefficient))
        for powers, coefficient in polynomial.terms().items()
    )
    return sum(terms, Ball(0))


def determinant_at(matrix: PolyMatrix, point: Sequence[Ball]) -> Ball:
    """Enclose the determinant of a square polynomial matrix at a point."""
    determinant: Ball = arb_mat([[value_at(x, point) for x in row] for row in matrix.rows]).det()
    return determinant


def common_root(first: Polynomial, second: Polynomial, t: Ball) -> Ball | None:
    """Enclose the only y with first(t, y) = second(t, y) = 0, given that their resultant is zero.

    Euclid's algorithm runs on the two polynomials in y until a remainder is linear. Every common
    root is a root of that remainder. None means that some leading coefficient was not proved to be
    non-zero, because the precision is too low or because there are several common roots.
    """
    a, b = sorted((_in_second_variable(f, t) for f in (first, second)), key=len, reverse=True)
    while len(b) >= 2 and abs(b[-1]) > 0:
        if len(b) == 2:
            root: Ball = -b[0] / b[1]
            return root
        while len(a) >= len(b):
            factor, offset = a.pop() / b[-1], len(a) + 1 - len(b)
            a[offset:] = [x - factor * y for x, y in zip(a[offset:], b[:-1], strict=True)]
        a, b = b, a
    return None


def _in_second_variable(polynomial: Polynomial, t: Ball) -> list[Any]:
    """Return the coefficients of 1, y, y², … in a polynomial of (t, y), at this t."""
    degree_in_t, degree_in_y = polynomial.degrees
    table: list[list[Any]] = [[0] * (degree_in_t + 1) for _ in range(degree_in_y + 1)]
    for (i, j), coefficient in polynomial.terms().items():
        table[j][i] = coefficient
    return [arb_poly(row)(t) for row in table]
