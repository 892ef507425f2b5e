"""One mode's Rosenbrock matrix R = [λI − A, B; C_(k), 0], and its kernel [N; M].

Row operations leave the kernel and the echelon form as they are, so R is held as

    [ L (λI − A)   0  ]
    [ C_(k)        0  ]
    [ rows of [λI − A, B] on which the independent columns of B are invertible ].
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symdesign.budget import Budget
from symdesign.exact.echelon import Echelon, echelon, solve
from symdesign.exact.lattice import short_left_kernel
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, gcd
from symdesign.model.parametric import ParametricPlant


@dataclass(frozen=True)
class ModeRows:
    """The rows of R that are the same for every k."""

    plant: ParametricPlant
    q: int
    """The mode, counted from 0."""

    @cached_property
    def pencil(self) -> PolyMatrix:
        """L (λI − A), with L B = 0."""
        A, B, ring = self.plant.A[self.q], self.plant.B[self.q].numerator, self.plant.ring
        if not self.plant.parameters:
            L = PolyMatrix.constant(ring, short_left_kernel(B.to_matrix()))
        else:  # sparse, so that a parameter reaches few rows
            L = echelon(B.T).basis().T
        rows = L * (ring.variable(self.q) * A.denominator) - L @ A.numerator
        return _cancelled(rows, A.denominator)

    @cached_property
    def inputs(self) -> tuple[int, ...]:
        """The first independent columns of B."""
        return self._B_form.pivots

    @cached_property
    def input_rows(self) -> PolyMatrix:
        """The rows of [λI − A, B] that determine the input, cleared of denominators."""
        A, B, ring = self.plant.A[self.q], self.plant.B[self.q], self.plant.ring
        diagonal = PolyMatrix.identity(ring, self.plant.n) * (ring.variable(self.q) * A.denominator)
        left = (diagonal - A.numerator) * B.denominator
        right = B.numerator.take_columns(self.inputs) * A.denominator
        rows = PolyMatrix.hstack(left, right).take_rows(self._B_form.rows)
        return _cancelled(rows, A.denominator * B.denominator)

    @cached_property
    def _B_form(self) -> Echelon:
        return echelon(self.plant.B[self.q].numerator)


def _cancelled(matrix: PolyMatrix, denominator: Polynomial) -> PolyMatrix:
    """Divide each row by the factors that it shares with the denominator it was cleared of."""
    if denominator.is_constant():
        return matrix
    divisors = ((row, gcd(denominator, *row)) for row in matrix.rows)
    rows = ([x / divisor for x in row] for row, divisor in divisors)
    return PolyMatrix.of(matrix.ring, rows, matrix.width)


@dataclass(frozen=True)
class Rosenbrock:
    """R for one mode and one k, with its echelon form. See section 1 of docs/method.md."""

    mode: ModeRows
    R: PolyMatrix
    """Independent rows only."""
    form: Echelon

    @staticmethod
    def of(mode: ModeRows, C: PolyMatrix, budget: Budget) -> Rosenbrock:
        top = PolyMatrix.vstack(mode.pencil, C)
        padded = PolyMatrix.hstack(top, PolyMatrix.zeros(C.ring, top.height, len(mode.inputs)))
        R = PolyMatrix.vstack(padded, mode.input_rows)
        form = echelon(R, budget)
        return Rosenbrock(mode, R.take_rows(form.rows), form)

    @property
    def n(self) -> int:
        return self.mode.plant.n

    @cached_property
    def N(self) -> QuotientMatrix:
        """The top of the kernel basis: the eigenvectors that feedback can give this mode."""
        return self.form.kernel.take_rows(range(self.n)).over(self.form.minor)

    @cached_property
    def M(self) -> QuotientMatrix:
        """The bottom of the kernel basis. An input that depends on earlier ones gets a zero row."""
        kernel, inputs = self.form.kernel, self.mode.plant.B[self.mode.q].shape[1]
        used = dict(zip(self.mode.inputs, kernel.rows[self.n :], strict=True))
        rows = (used.get(i, [kernel.ring.zero] * kernel.width) for i in range(inputs))
        return PolyMatrix.of(kernel.ring, rows, kernel.width).over(self.form.minor)

    @property
    def annihilator(self) -> PolyMatrix:
        """Independent rows whose kernel is im N."""
        rows = self.R.take_rows(range(self.R.height - len(self.mode.inputs)))
        return rows.take_columns(range(self.n))

    def coordinates(self, vectors: PolyMatrix, budget: Budget) -> QuotientMatrix:
        """Solve N X = vectors.

        The kernel basis is the identity on its free rows. So X consists of those rows of the
        vectors, stacked on the inputs that they need.
        """
        rows = self.mode.input_rows
        scale, U = solve(rows.take_columns([*range(self.n, rows.width), *range(self.n)]), budget)
        lifted = PolyMatrix.vstack(PolyMatrix.identity(U.ring, self.n) * scale, -U)
        return (lifted.take_rows(self.form.free) @ vectors).over(scale)
