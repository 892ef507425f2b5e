"""Eigenvalues as irreducible polynomials: where their roots lie, decided exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_poly

from symdesign.exact import rational
from symdesign.exact.balls import Ball, precision
from symdesign.exact.matrix import Matrix
from symdesign.exact.rational import Rational


@dataclass(frozen=True)
class Factor:
    """A monic irreducible factor of a characteristic polynomial.

    Its roots are called algebraic conjugates. They need not be complex: √2 and −√2 are the roots of
    s² − 2. No rational matrix has one of them as an eigenvalue without the others.
    """

    coefficients: tuple[Rational, ...]
    """The constant first."""
    multiplicity: int = 1

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def rational_root(self) -> Rational | None:
        """The root, if the degree is 1."""
        return -self.coefficients[0] if self.degree == 1 else None

    def roots(self) -> list[complex]:
        """Approximate the roots, to show them or to guide a search."""
        return [complex(root) for root in self._roots()]

    def is_stable(self, discrete: bool) -> bool:
        """Whether all roots lie in the open left half-plane, or in the open unit disc."""
        return not self.unstable_roots(discrete)

    def unstable_roots(self, discrete: bool) -> list[complex]:
        """Approximate the roots that are not stable. Ball arithmetic decides which they are.

        Balls cannot settle a root on the border of stability. But an irreducible polynomial with
        such a root equals its own mirror image in that border. Then any root that the balls leave
        open has its image just beside it, and one of the two is not stable. For all other
        polynomials, enough precision separates the roots from the border.
        """
        c = self.coefficients
        mirror = c[::-1] if discrete else tuple(x * (-1) ** i for i, x in enumerate(c))
        is_mirrored = c in (mirror, tuple(-x for x in mirror))
        bits, border = 64, int(discrete)
        while True:
            with precision(bits):
                sized = [(root, _size(root, discrete)) for root in self._roots()]
                if is_mirrored or all(size < border or size > border for _, size in sized):
                    return [complex(root) for root, size in sized if not size < border]
            bits *= 2

    def is_within(self, low: Rational, high: Rational, discrete: bool) -> bool:
        """Whether all real parts, or all moduli, are proved to lie in [low, high]."""
        if (root := self.rational_root) is not None:
            return bool(low <= (abs(root) if discrete else root) <= high)
        with precision(128):
            sizes = (_size(root, discrete) for root in self._roots())
            return all(size >= Ball(low) and size <= Ball(high) for size in sizes)

    def at(self, matrix: Matrix) -> Matrix:
        """Evaluate this polynomial, raised to its multiplicity, at a square matrix."""
        identity, value = Matrix.identity(matrix.height), Matrix.zeros(*matrix.shape)
        for c in reversed((fmpq_poly(list(self.coefficients)) ** self.multiplicity).coeffs()):
            value = value @ matrix + identity * c
        return value

    def to_sympy(self) -> Any:
        import sympy

        top_first = [rational.to_sympy(c) for c in reversed(self.coefficients)]
        return sympy.Poly(top_first, sympy.Symbol("s"))

    def _roots(self) -> list[Any]:
        found: list[Any] = fmpq_poly(list(self.coefficients)).numer().complex_roots()
        return [root for root, _ in found]


def _size(root: Any, discrete: bool) -> Any:
    return abs(root) if discrete else root.real


def spectrum(matrix: Matrix) -> tuple[Factor, ...]:
    """Return the irreducible factors of the characteristic polynomial, lowest degree first."""
    _, factors = matrix.raw.charpoly().factor()
    found = [Factor(tuple((f / f.leading_coefficient()).coeffs()), m) for f, m in factors]
    return tuple(sorted(found, key=lambda factor: (factor.degree, factor.coefficients)))


def all_roots(factors: Sequence[Factor]) -> list[complex]:
    """Approximate all roots, each as often as it occurs, by ascending real part."""
    roots = (z for factor in factors for z in factor.roots() * factor.multiplicity)
    return sorted(roots, key=lambda z: (z.real, z.imag))


def is_positive_definite(symmetric: Matrix) -> bool:
    """Decide whether all eigenvalues are positive, by Descartes' rule of signs.

    That rule is exact here, because all eigenvalues of a symmetric matrix are real.
    """
    coefficients = symmetric.integer_multiple()[0].charpoly().coeffs()
    return all(c * (-1) ** i > 0 for i, c in enumerate(reversed(coefficients)))


def split_square(coefficients: Sequence[Rational]) -> tuple[list[Rational], list[Rational]]:
    """Write a polynomial as root² · rest, where rest has no repeated root, and return both."""
    whole, root = fmpq_poly(list(coefficients)), fmpq_poly([1])
    for factor, multiplicity in whole.factor_squarefree()[1]:
        root *= factor ** (multiplicity // 2)
    return root.coeffs(), (whole // root**2).coeffs()
