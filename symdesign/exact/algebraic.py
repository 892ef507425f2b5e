"""Exact arithmetic with a root t of an irreducible polynomial.

The elements of this number field are polynomials in t, reduced modulo that polynomial. A result
holds for all its roots at once. "Isolated points" in docs/closed-forms.md says what this is for.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import arb_poly, fmpq_poly

from symdesign.budget import Budget
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial, Ring
from symdesign.exact.rational import Rational

ELEMENTS = Ring(("t",))


@dataclass(frozen=True)
class NumberField:
    """The rationals, extended by a root t of the polynomial `minimal`."""

    minimal: Polynomial
    """Irreducible, in `ELEMENTS`."""

    def real_roots(self) -> list[Ball]:
        """Enclose the real roots at the working precision, in rising order."""
        roots: list[Any] = self._modulus.numer().complex_roots()
        return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=midpoint)

    def approximate(self, element: Polynomial, index: int) -> Rational:
        """Return an element's value at the real root of this index, right to 60 bits."""
        value, bits = _dense(element) % self._modulus, 128
        while value.degree() > 0:
            with precision(bits):
                ball = arb_poly(value.coeffs())(self.real_roots()[index])
                if ball.rel_accuracy_bits() > 60:
                    return midpoint(ball)
            bits *= 2
        return value[0]

    def reduced(self, element: Polynomial) -> Polynomial:
        """Return the polynomial of least degree that has the same value at t."""
        return _sparse(_dense(element) % self._modulus)

    def common_roots(
        self, polynomials: Sequence[Polynomial], budget: Budget
    ) -> list[Polynomial] | None:
        """Find the y at which polynomials in (t, y) all vanish. None means more than one."""
        divisor = reduce(lambda a, b: self._gcd(a, b, budget), map(self._in_y, polynomials))
        if len(divisor) <= 1:
            return [] if divisor else None
        degree = len(divisor) - 1
        root = -divisor[1] * self._inverse(divisor[0]) / degree % self._modulus
        for _ in range(degree):
            divisor, remainder = self._divide(divisor, [fmpq_poly(1), -root])
            if remainder:
                return None
        return [_sparse(root)]

    def kernel(self, matrix: PolyMatrix, budget: Budget) -> PolyMatrix:
        """Return a basis of the kernel. Each column has a 1 in one free variable."""
        modulus = self._modulus
        waiting = [[_dense(x) % modulus for x in row] for row in matrix.rows]
        done: dict[int, list[fmpq_poly]] = {}
        for j in range(matrix.width):
            budget.check()
            if candidates := [row for row in waiting if not row[j].is_zero()]:
                chosen = min(candidates, key=lambda row: row[j].degree())
                waiting.remove(chosen)
                inverse = self._inverse(chosen[j])
                lead = [x * inverse % modulus for x in chosen]
                for row in (*waiting, *done.values()):
                    row[:] = [(x - y * row[j]) % modulus for x, y in zip(row, lead, strict=True)]
                done[j] = lead
        free = [j for j in range(matrix.width) if j not in done]
        rows = (
            [_sparse(-done[i][j] if i in done else fmpq_poly(int(i == j))) for j in free]
            for i in range(matrix.width)
        )
        return PolyMatrix.of(ELEMENTS, rows, len(free))

    @property
    def _modulus(self) -> fmpq_poly:
        return _dense(self.minimal)

    def _inverse(self, element: fmpq_poly) -> fmpq_poly:
        inverse: fmpq_poly = element.xgcd(self._modulus)[1]
        return inverse

    def _in_y(self, polynomial: Polynomial) -> list[fmpq_poly]:
        """Return the coefficients of the powers of y, highest first."""
        coefficients = [fmpq_poly() for _ in range(polynomial.degrees[1] + 1)]
        for (i, j), value in polynomial.terms().items():
            coefficients[j][i] = value
        modulus = self._modulus
        return _trimmed([x % modulus for x in reversed(coefficients)])

    def _gcd(self, a: list[fmpq_poly], b: list[fmpq_poly], budget: Budget) -> list[fmpq_poly]:
        """Run Euclid's algorithm on two polynomials in y, given as by `_in_y`."""
        modulus = self._modulus
        while b:
            budget.check()
            inverse = self._inverse(b[0])
            b = [x * inverse % modulus for x in b]
            a, b = b, self._divide(a, b)[1]
        return a

    def _divide(
        self, a: list[fmpq_poly], monic: list[fmpq_poly]
    ) -> tuple[list[fmpq_poly], list[fmpq_poly]]:
        """Return the quotient and the remainder of two polynomials in y."""
        modulus, rest, steps = self._modulus, list(a), max(len(a) - len(monic) + 1, 0)
        for i in range(steps):
            for j, x in enumerate(monic[1:], i + 1):
                rest[j] = (rest[j] - x * rest[i]) % modulus
        return rest[:steps], _trimmed(rest[steps:])


def _trimmed(coefficients: list[fmpq_poly]) -> list[fmpq_poly]:
    return next((coefficients[i:] for i, x in enumerate(coefficients) if not x.is_zero()), [])


def _dense(element: Polynomial) -> fmpq_poly:
    terms = element.terms()
    return fmpq_poly([terms.get((i,), 0) for i in range(element.degrees[0] + 1)])


def _sparse(element: fmpq_poly) -> Polynomial:
    return ELEMENTS.of({(i,): x for i, x in enumerate(element.coeffs())})
