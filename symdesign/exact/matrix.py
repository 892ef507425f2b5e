"""An immutable matrix of rationals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq_mat, fmpz, fmpz_mat

from symdesign.exact import rational
from symdesign.exact.rational import Rational

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Scalar = Rational | int


class Matrix:
    """A rational matrix. Either dimension may be zero; a subspace is a matrix of basis columns."""

    def __init__(self, raw: fmpq_mat) -> None:
        self.raw = raw
        """The flint matrix, for this layer alone. Never change it."""
        self.height: int = raw.nrows()
        self.width: int = raw.ncols()

    @staticmethod
    def of(rows: Iterable[Iterable[Scalar]], width: int = 0) -> Matrix:
        """Make a matrix from its rows. `width` counts only if there are none."""
        table = [list(row) for row in rows]
        width = len(table[0]) if table else width
        return Matrix(fmpq_mat(len(table), width, [x for row in table for x in row]))

    @staticmethod
    def column(entries: Iterable[Scalar]) -> Matrix:
        return Matrix.of([[x] for x in entries], 1)

    @staticmethod
    def zeros(height: int, width: int) -> Matrix:
        return Matrix(fmpq_mat(height, width))

    @staticmethod
    def diagonal(entries: Sequence[Scalar]) -> Matrix:
        raw = fmpq_mat(len(entries), len(entries))
        for i, x in enumerate(entries):
            raw[i, i] = x
        return Matrix(raw)

    @staticmethod
    def identity(size: int) -> Matrix:
        return Matrix.diagonal([1] * size)

    @staticmethod
    def from_floats(array: NDArray[np.float64], digits: int | None = None) -> Matrix:
        """Read each double as a decimal, as `rational.from_float` does."""
        rows = [[rational.from_float(x, digits) for x in row] for row in array.tolist()]
        return Matrix.of(rows, array.shape[1])

    @staticmethod
    def vstack(*blocks: Matrix) -> Matrix:
        return Matrix.of([row for block in blocks for row in block.rows], blocks[0].width)

    @staticmethod
    def hstack(*blocks: Matrix) -> Matrix:
        return Matrix.vstack(*(block.T for block in blocks)).T

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @cached_property
    def entries(self) -> tuple[Rational, ...]:
        """All entries, row after row."""
        return tuple(self.raw.entries())

    @cached_property
    def rows(self) -> tuple[tuple[Rational, ...], ...]:
        entries, width = self.entries, self.width
        return tuple(entries[i * width : (i + 1) * width] for i in range(self.height))

    @property
    def T(self) -> Matrix:
        return Matrix(self.raw.transpose())

    def __getitem__(self, index: tuple[int, int]) -> Rational:
        return self.raw[index]

    def take_rows(self, indices: Iterable[int]) -> Matrix:
        return Matrix.of([self.rows[i] for i in indices], self.width)

    def take_columns(self, indices: Iterable[int]) -> Matrix:
        chosen = list(indices)
        return Matrix.of([[row[j] for j in chosen] for row in self.rows], len(chosen))

    def map(self, function: Callable[[Rational], Scalar]) -> Matrix:
        return Matrix.of([map(function, row) for row in self.rows], self.width)

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix(self.raw + other.raw)

    def __sub__(self, other: Matrix) -> Matrix:
        return Matrix(self.raw - other.raw)

    def __neg__(self) -> Matrix:
        return Matrix(-self.raw)

    def __mul__(self, factor: Scalar) -> Matrix:
        return Matrix(self.raw * factor)

    def __matmul__(self, other: Matrix) -> Matrix:
        return Matrix(self.raw * other.raw)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self.raw == other.raw

    def __hash__(self) -> int:
        return hash((self.shape, self.entries))

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix.of, (self.rows, self.width)

    def __repr__(self) -> str:
        return "[" + "; ".join(" ".join(map(str, row)) for row in self.rows) + "]"

    def is_zero(self) -> bool:
        return self == Matrix.zeros(*self.shape)

    def largest(self) -> Rational:
        """The largest absolute value of an entry."""
        return max(map(abs, self.entries), default=rational.ZERO)

    def rank(self) -> int:
        return int(self.raw.rank())

    def det(self) -> Rational:
        return self.raw.det()

    def inverse(self) -> Matrix:
        """Return the inverse. Raises ZeroDivisionError if there is none."""
        return self._inverse

    @cached_property
    def _inverse(self) -> Matrix:
        # flint clears denominators by rows, while here it is the columns that have their own.
        return Matrix(self.raw.transpose().inv().transpose())

    def rref(self) -> tuple[Matrix, tuple[int, ...]]:
        """The reduced row-echelon form and its pivot columns."""
        raw, rank = self.raw.rref()
        return Matrix(raw), pivot_columns(raw, rank)

    def pivots(self) -> tuple[int, ...]:
        """The first columns that form a basis of the image."""
        return self.rref()[1]

    def image(self) -> Matrix:
        """The canonical basis of the image: equal subspaces give equal matrices."""
        echelon, pivots = self.T.rref()
        return echelon.take_rows(range(len(pivots))).T

    def kernel(self) -> Matrix:
        """Return a basis of the kernel. Each column has a 1 in one free variable."""
        echelon, pivots = self.rref()
        free = [j for j in range(self.width) if j not in pivots]
        basis = fmpq_mat(self.width, len(free))
        for column, j in enumerate(free):
            basis[j, column] = 1
            for i, pivot in enumerate(pivots):
                basis[pivot, column] = -echelon[i, j]
        return Matrix(basis)

    def left_kernel(self) -> Matrix:
        """Independent rows Y with Y·self = 0."""
        return self.T.kernel().T

    def solve(self, right: Matrix) -> Matrix | None:
        """An X with self·X = right whose free variables are zero, or None if there is none."""
        echelon, pivots = Matrix.hstack(self, right).rref()
        if pivots and pivots[-1] >= self.width:
            return None
        rows = {pivot: echelon.rows[i][self.width :] for i, pivot in enumerate(pivots)}
        return Matrix.of([rows.get(j, [0] * right.width) for j in range(self.width)], right.width)

    def spans(self, other: Matrix) -> bool:
        """Whether the image of `other` lies in the image of this matrix."""
        return Matrix.hstack(self, other).rank() == self.rank()

    def pseudo_inverse(self) -> Matrix:
        """The Moore-Penrose inverse, from the rank factorisation self = left·right."""
        echelon, pivots = self.rref()
        left, right = self.take_columns(pivots), echelon.take_rows(range(len(pivots)))
        return right.T @ (left.T @ self @ right.T).inverse() @ left.T

    def primitive_rows(self) -> Matrix:
        """Each row scaled to integers with no common factor."""
        rows = []
        for row in self.rows:
            content = rational.ZERO
            for x in row:
                content = content.gcd(x)
            rows.append([x / content for x in row] if content != 0 else list(row))
        return Matrix.of(rows, self.width)

    def integer_multiple(self) -> tuple[fmpz_mat, fmpz]:
        """The integer matrix and the common denominator, for this layer alone."""
        return self.raw.numer_denom()

    def to_numpy(self) -> NDArray[np.float64]:
        """Return the entries as correctly rounded doubles."""
        import numpy as np

        return np.array([rational.to_float(x) for x in self.entries], float).reshape(self.shape)

    def to_sympy(self) -> Any:
        import sympy

        return sympy.ImmutableMatrix(*self.shape, [rational.to_sympy(x) for x in self.entries])

    def to_strings(self) -> list[list[str]]:
        """Rows of exact numbers such as "-7/3", of any length."""
        return [[str(x) for x in row] for row in self.rows]


def pivot_columns(echelon: Any, rank: int) -> tuple[int, ...]:
    """Where each row of a flint matrix in echelon form begins."""
    pivots, j = [], 0
    for i in range(rank):
        while echelon[i, j] == 0:
            j += 1
        pivots.append(j)
    return tuple(pivots)
