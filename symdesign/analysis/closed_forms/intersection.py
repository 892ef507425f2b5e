"""T, E, Q and the excluded curves of two modes: the echelon form of [N_1 N_2 I].

The entries of N_1 and N_2 are long rational functions, so that matrix is never formed. With Π_1 the
annihilator of im N_1, it has the same dependencies among its columns as

    [ R_2        0   ]
    [ (Π_1 0)    Π_1 ],

whose entries are linear. A kernel vector (v, u, c) says that v lies in im N_2 and v + c in im N_1.
The pivot columns of R_2 stand first, and each column after them is one of [N_2 I].
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symdesign.analysis.closed_forms.rosenbrock import Rosenbrock
from symdesign.budget import Budget
from symdesign.exact.echelon import Echelon, echelon
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, Quotient


@dataclass(frozen=True)
class Intersection:
    """The intersection of im N_1 and im N_2, as in section 1 of docs/method.md."""

    first: Rosenbrock
    second: Rosenbrock

    def T(self, budget: Budget) -> QuotientMatrix:
        """Return the row operations T that bring [N_1 N_2 I] to echelon form."""
        reduced = self._reduced(echelon(self._system, budget), budget)
        last = range(reduced.shape[1] - self.first.n, reduced.shape[1])
        return reduced.numerator.take_columns(last).over(reduced.denominator)

    def E(self, budget: Budget) -> QuotientMatrix:
        """Return the echelon form E = T [N_1 N_2]."""
        reduced = self._reduced(self._without_identity(budget), budget)
        rank, width = reduced.shape
        zeros = PolyMatrix.zeros(self._system.ring, self.first.n - rank, width)
        return PolyMatrix.vstack(reduced.numerator, zeros).over(reduced.denominator)

    def Q(self, budget: Budget) -> QuotientMatrix:
        """Return Q = N_1 E12, whose columns span the intersection."""
        form, ring, n = self._without_identity(budget), self._system.ring, self.first.n
        shared = dict(zip(form.free, self._sums(form).T.rows, strict=True))
        of_N2 = range(self.second.R.height, self.second.R.width)
        return PolyMatrix.of(ring, (shared.get(j, [ring.zero] * n) for j in of_N2), n).T.over(
            form.minor
        )

    def singular_curves(self, budget: Budget) -> tuple[Polynomial, ...]:
        """Return the factors of det T⁻¹, on whose zeros T is undefined although N_q may not be.

        T⁻¹ is the pivot columns of [N_1 N_2 I], and its determinant is a quotient of three minors.
        """
        minor = echelon(self._system, budget, whole=False).minor
        inverse = Quotient.of(minor, self.first.form.minor * self.second.form.minor)
        return inverse.numerator.factors()

    @cached_property
    def _order(self) -> list[int]:
        """The columns of R_2, with its pivots first."""
        return [*self.second.form.pivots, *self.second.form.free]

    @cached_property
    def _adder(self) -> PolyMatrix:
        """The matrix that takes (v, u, c) to v + c."""
        ring, n = self.second.R.ring, self.first.n
        v = PolyMatrix.identity(ring, len(self._order)).take_rows(range(n))
        return PolyMatrix.hstack(v.take_columns(self._order), PolyMatrix.identity(ring, n))

    @cached_property
    def _system(self) -> PolyMatrix:
        """The block matrix in this module's docstring."""
        R = self.second.R.take_columns(self._order)
        top = PolyMatrix.hstack(R, PolyMatrix.zeros(R.ring, R.height, self.first.n))
        return PolyMatrix.vstack(top, self.first.annihilator @ self._adder)

    def _without_identity(self, budget: Budget) -> Echelon:
        return echelon(self._system.take_columns(range(len(self._order))), budget)

    def _sums(self, form: Echelon) -> PolyMatrix:
        """Return v + c for each vector of the kernel."""
        return self._adder.take_columns(range(form.kernel.height)) @ form.kernel

    def _reduced(self, form: Echelon, budget: Budget) -> QuotientMatrix:
        """The non-zero rows of the echelon form of [N_1 N_2] or of [N_1 N_2 I], from the kernel."""
        ring, skipped = self._system.ring, self.second.R.height
        top = self.first.coordinates(self._sums(form), budget)
        bottom = -form.kernel.take_rows(form.pivots[skipped:]) * top.denominator
        denominator = form.minor * top.denominator
        rank, count = top.shape[0] + bottom.height, top.shape[0]
        units = (PolyMatrix.identity(ring, rank) * denominator).rows
        columns = dict(zip(form.free, PolyMatrix.vstack(top.numerator, bottom).T.rows, strict=True))
        columns |= dict(zip(form.pivots[skipped:], units[count:], strict=True))
        rest = (columns[j] for j in range(skipped, form.kernel.height))
        return PolyMatrix.of(ring, [*units[:count], *rest], rank).T.over(denominator)
