"""Immutable matrices of polynomials and of rational functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symdesign.exact.matrix import Matrix, Scalar
from symdesign.exact.polynomial import Exponents, Polynomial, Quotient, Ring, content, gcd
from symdesign.exact.rational import ZERO, Rational


@dataclass(frozen=True)
class PolyMatrix:
    """A matrix of polynomials. Either dimension may be zero."""

    ring: Ring
    rows: tuple[tuple[Polynomial, ...], ...]
    width: int

    @staticmethod
    def of(ring: Ring, rows: Iterable[Iterable[Polynomial]], width: int) -> PolyMatrix:
        return PolyMatrix(ring, tuple(map(tuple, rows)), width)

    @staticmethod
    def constant(ring: Ring, matrix: Matrix) -> PolyMatrix:
        return PolyMatrix.of(ring, (map(ring.constant, row) for row in matrix.rows), matrix.width)

    @staticmethod
    def zeros(ring: Ring, height: int, width: int) -> PolyMatrix:
        return PolyMatrix(ring, ((ring.zero,) * width,) * height, width)

    @staticmethod
    def identity(ring: Ring, size: int) -> PolyMatrix:
        units = ([ring.one if i == j else ring.zero for j in range(size)] for i in range(size))
        return PolyMatrix.of(ring, units, size)

    @staticmethod
    def vstack(*blocks: PolyMatrix) -> PolyMatrix:
        return PolyMatrix(blocks[0].ring, sum((x.rows for x in blocks), ()), blocks[0].width)

    @staticmethod
    def hstack(*blocks: PolyMatrix) -> PolyMatrix:
        return PolyMatrix.vstack(*(block.T for block in blocks)).T

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def entries(self) -> list[Polynomial]:
        return [x for row in self.rows for x in row]

    @property
    def T(self) -> PolyMatrix:
        columns = zip(*self.rows, strict=True) if self.rows else [()] * self.width
        return PolyMatrix.of(self.ring, columns, self.height)

    def take_rows(self, indices: Iterable[int]) -> PolyMatrix:
        return PolyMatrix.of(self.ring, (self.rows[i] for i in indices), self.width)

    def take_columns(self, indices: Iterable[int]) -> PolyMatrix:
        chosen = list(indices)
        return PolyMatrix.of(self.ring, ([r[j] for j in chosen] for r in self.rows), len(chosen))

    def map(self, function: Callable[[Polynomial], Polynomial]) -> PolyMatrix:
        return PolyMatrix.of(self.ring, (map(function, row) for row in self.rows), self.width)

    def __add__(self, other: PolyMatrix) -> PolyMatrix:
        rows = (map(Polynomial.__add__, a, b) for a, b in zip(self.rows, other.rows, strict=True))
        return PolyMatrix.of(self.ring, rows, self.width)

    def __neg__(self) -> PolyMatrix:
        return self.map(Polynomial.__neg__)

    def __sub__(self, other: PolyMatrix) -> PolyMatrix:
        return self + -other

    def __mul__(self, factor: Polynomial | Scalar) -> PolyMatrix:
        return self.map(lambda x: x * factor if x else x)

    def __matmul__(self, other: PolyMatrix) -> PolyMatrix:
        ring = self.ring
        if self.is_constant() and other.is_constant():
            return PolyMatrix.constant(ring, self.to_matrix() @ other.to_matrix())
        columns = [[(i, x.raw) for i, x in enumerate(column) if x] for column in other.T.rows]
        rows = (
            [Polynomial(ring, sum((row[i].raw * x for i, x in c), ring.zero.raw)) for c in columns]
            for row in self.rows
        )
        return PolyMatrix.of(ring, rows, other.width)

    def is_zero(self) -> bool:
        return not any(self.entries)

    def is_constant(self) -> bool:
        return all(x.is_constant() for x in self.entries)

    def at(self, point: Sequence[Rational]) -> Matrix:
        return Matrix.of([[x(point) for x in row] for row in self.rows], self.width)

    def to_matrix(self) -> Matrix:
        """The value of a constant matrix."""
        return Matrix.of([[x.leading_coefficient for x in row] for row in self.rows], self.width)

    def fix(self, values: Sequence[Rational]) -> PolyMatrix:
        """Put these values in place of the first variables."""
        return self.map(lambda x: x.fix(values))

    def primitive_rows(self) -> PolyMatrix:
        """Each row scaled to integer polynomials with no common factor.

        Its last non-zero entry gets a positive leading coefficient.
        """
        return PolyMatrix.of(self.ring, map(_primitive, self.rows), self.width)

    def coefficients(self) -> dict[Exponents, Matrix]:
        """The non-zero matrices that the monomials multiply."""
        tables: dict[Exponents, list[list[Rational]]] = {}
        for i, row in enumerate(self.rows):
            for j, x in enumerate(row):
                for powers, coefficient in x.terms().items():
                    if powers not in tables:
                        tables[powers] = [[ZERO] * self.width for _ in self.rows]
                    tables[powers][i][j] = coefficient
        return {powers: Matrix.of(tables[powers]) for powers in sorted(tables)}

    def collect(self, count: int) -> dict[Exponents, PolyMatrix]:
        """Return the coefficients of the monomials in the first `count` variables.

        They are polynomial matrices in the other variables.
        """
        found: dict[Exponents, PolyMatrix] = {}
        for powers, matrix in self.coefficients().items():
            key, rest = powers[:count], self.ring.of({(0,) * count + powers[count:]: 1})
            term = PolyMatrix.constant(self.ring, matrix) * rest
            found[key] = found[key] + term if key in found else term
        return found

    def over(self, denominator: Polynomial | None = None) -> QuotientMatrix:
        """Divide by a polynomial, or by 1, which gives a matrix of rational functions."""
        return QuotientMatrix(self, self.ring.one if denominator is None else denominator)


def _primitive(row: Sequence[Polynomial]) -> Sequence[Polynomial]:
    filled = [x for x in row if x]
    if not filled:
        return row
    divisor = gcd(*filled)
    if not divisor.is_constant():
        return _primitive([x / divisor for x in row])
    scale = content(filled) * (1 if filled[-1].leading_coefficient > 0 else -1)
    return [x / scale for x in row]


@dataclass(frozen=True)
class QuotientMatrix:
    """A matrix of rational functions, held over one denominator."""

    numerator: PolyMatrix
    denominator: Polynomial

    @staticmethod
    def of(ring: Ring, cells: Sequence[Sequence[Quotient]], width: int) -> QuotientMatrix:
        common = ring.one
        for bottom in {x.denominator for row in cells for x in row}:
            common = (common * (bottom / gcd(bottom, common))).primitive()
        rows = ([x.numerator * (common / x.denominator) for x in row] for row in cells)
        return PolyMatrix.of(ring, rows, width).over(common)

    @staticmethod
    def constant(ring: Ring, matrix: Matrix) -> QuotientMatrix:
        """Return a matrix of numbers as a matrix of constant functions."""
        return PolyMatrix.constant(ring, matrix).over()

    @property
    def ring(self) -> Ring:
        return self.numerator.ring

    @property
    def shape(self) -> tuple[int, int]:
        return self.numerator.height, self.numerator.width

    def take_rows(self, indices: Iterable[int]) -> QuotientMatrix:
        return self.numerator.take_rows(indices).over(self.denominator).reduced()

    def __add__(self, other: QuotientMatrix) -> QuotientMatrix:
        common = gcd(self.denominator, other.denominator)
        own, others = self.denominator / common, other.denominator / common
        total = self.numerator * others + other.numerator * own
        return total.over(self.denominator * others).reduced()

    def __neg__(self) -> QuotientMatrix:
        return (-self.numerator).over(self.denominator)

    def __sub__(self, other: QuotientMatrix) -> QuotientMatrix:
        return self + -other

    def __matmul__(self, other: QuotientMatrix) -> QuotientMatrix:
        product = self.numerator @ other.numerator
        return product.over(self.denominator * other.denominator).reduced()

    def reduced(self) -> QuotientMatrix:
        """Cancel the factors that all entries share with the denominator."""
        bottom = (self.denominator / gcd(self.denominator, *self.numerator.entries)).primitive()
        cancelled = self.denominator / bottom
        return self.numerator.map(lambda x: x / cancelled if x else x).over(bottom)

    def compose(self, arguments: Sequence[Polynomial]) -> QuotientMatrix:
        """Put a polynomial in place of each variable. Raises ZeroDivisionError at a pole."""
        cells = [[x.compose(arguments) for x in row] for row in self.cells]
        return QuotientMatrix.of(arguments[0].ring, cells, self.shape[1])

    @cached_property
    def cells(self) -> tuple[tuple[Quotient, ...], ...]:
        """Each entry in lowest terms."""
        rows = self.numerator.rows
        return tuple(tuple(Quotient.of(x, self.denominator) for x in row) for row in rows)

    def poles(self) -> tuple[Polynomial, ...]:
        """The irreducible polynomials on whose zeros some entry is undefined."""
        return (self.denominator / gcd(self.denominator, *self.numerator.entries)).factors()

    def to_sympy(self, symbols: Sequence[Any]) -> Any:
        import sympy

        entries = [x.to_sympy(symbols) for row in self.cells for x in row]
        return sympy.ImmutableMatrix(*self.shape, entries)
