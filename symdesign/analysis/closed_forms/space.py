"""The closed forms of one k, as in sections 1 and 2 of docs/method.md.

Each is computed when it is first asked for, and then kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from symdesign.analysis.closed_forms.intersection import Intersection
from symdesign.analysis.closed_forms.points import SingularPoint, isolated_points
from symdesign.analysis.closed_forms.rosenbrock import ModeRows, Rosenbrock
from symdesign.budget import UNLIMITED, Budget
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.exact.divisor import minors_divisor
from symdesign.exact.echelon import Echelon, echelon, propose
from symdesign.exact.modular import independent_columns
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Exponents, Polynomial, ordered
from symdesign.model import Eigenvalues
from symdesign.model.parametric import ParametricPlant
from symdesign.text import option

USUAL = ("N", "M", "T", "E", "Q", "P", "D", "excluded", "rank_drop")
PARTS = (*USUAL, "points")
"""The attributes of a `Space` that a user can ask for, in the order in which they are shown."""


@dataclass(frozen=True)
class Query:
    """What holds at one tuple."""

    k: int
    eigenvalues: Eigenvalues
    excluded: tuple[Polynomial, ...]
    """The excluded curves through it."""
    rank_drop: tuple[Polynomial, ...]
    eigenvectors: PolyMatrix
    generic_dimension: int

    @property
    def is_rank_drop(self) -> bool:
        return self.eigenvectors.width > self.generic_dimension


class Space:
    """The eigenvectors that show in output k alone, or in none for k = 0.

    Parameters count as generic: a factor that holds no eigenvalue is no curve. T, E and Q belong to
    two modes, and are None for any other number.
    """

    def __init__(self, modes: Sequence[ModeRows], k: int) -> None:
        self.plant = modes[0].plant
        self.k = k
        self._modes = modes
        self._C = self.plant.C_without(k)
        self._budget = UNLIMITED

    def compute(self, parts: Iterable[str], budget: Budget) -> None:
        """Find these parts, and d, within the budget. Any others have no limit."""
        try:
            for part in (*parts, "d"):
                budget.check()
                self._budget = _Labelled(budget, f"k = {self.k}, {part}")
                self._budget.report("starting")
                getattr(self, part)
        finally:
            self._budget = UNLIMITED

    @cached_property
    def pencil(self) -> PolyMatrix:
        """The matrix whose kernel is the shared eigenvectors, at every tuple."""
        return PolyMatrix.vstack(*(mode.pencil for mode in self._modes), self._C)

    @cached_property
    def P(self) -> QuotientMatrix:
        """The pencil's Cramer basis, each column free of common factors."""
        return self._form.basis().over()

    @property
    def dimension(self) -> int:
        """The dimension of the kernel at a generic tuple."""
        return self._form.kernel.width

    @cached_property
    def D(self) -> dict[Exponents, PolyMatrix]:
        """The non-zero coefficients of P, by the powers of the eigenvalues."""
        return self.P.numerator.collect(self.plant.modes)

    @cached_property
    def d(self) -> int:
        """The rank of the coefficient stack. It lies in ker C_(k), which often settles it."""
        ceiling = self.plant.n - len(propose(self._C, 0)[0])
        if self.dimension in (0, ceiling):
            return self.dimension
        if self.plant.parameters:
            stack = PolyMatrix.hstack(*self.D.values()).T
            is_full = len(propose(stack, 0)[0]) == ceiling
            return ceiling if is_full else len(echelon(stack, self._budget).pivots)
        numbers = Matrix.vstack(*self.P.numerator.T.coefficients().values())
        return ceiling if len(independent_columns(numbers)) == ceiling else numbers.rank()

    @cached_property
    def N(self) -> tuple[QuotientMatrix, ...]:
        return tuple(mode.N for mode in self._rosenbrock)

    @cached_property
    def M(self) -> tuple[QuotientMatrix, ...]:
        return tuple(mode.M for mode in self._rosenbrock)

    @cached_property
    def T(self) -> QuotientMatrix | None:
        return self._pair.T(self._budget) if self._pair else None

    @cached_property
    def E(self) -> QuotientMatrix | None:
        return self._pair.E(self._budget) if self._pair else None

    @cached_property
    def Q(self) -> QuotientMatrix | None:
        return self._pair.Q(self._budget) if self._pair else None

    @cached_property
    def excluded(self) -> tuple[Polynomial, ...]:
        """The poles of each N_q and of T. Without a T, the pencil's echelon form stands in."""
        if self._pair:
            own = self._pair.singular_curves(self._budget)
        else:
            own = self._form.kernel.over(self._form.minor).poles()
        return self._curves([*own, *(f for N in self.N for f in N.poles())])

    @cached_property
    def rank_drop(self) -> tuple[Polynomial, ...]:
        """The irreducible polynomials on whose zeros the kernel grows."""
        return self._curves(minors_divisor(self.pencil, self._budget, self._form))

    @cached_property
    def points(self) -> tuple[SingularPoint, ...]:
        """The real points off those curves at which the kernel grows."""
        if self.plant.modes != 2:
            raise InputError(
                "isolated points are found for two modes only; rank_drop has one mode's zeros, "
                f"and {option('at')} tests any tuple"
            )
        if self.plant.parameters:
            raise InputError(
                "isolated points need numbers; give the parameters values, and "
                + option("numeric", True)
            )
        return isolated_points(self.pencil, len(self._form.pivots), self.rank_drop, self._budget)

    def at(self, eigenvalues: Eigenvalues) -> Query:
        """Find the eigenvectors of one tuple, and the curves through it."""

        def through(curves: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
            return tuple(f for f in curves if not f.fix(eigenvalues))

        basis = echelon(self.pencil.fix(eigenvalues)).basis()
        curves = through(self.excluded), through(self.rank_drop)
        return Query(self.k, eigenvalues, *curves, basis, self.dimension)

    @cached_property
    def _form(self) -> Echelon:
        return echelon(self.pencil, self._budget)

    @cached_property
    def _rosenbrock(self) -> tuple[Rosenbrock, ...]:
        return tuple(Rosenbrock.of(mode, self._C, self._budget) for mode in self._modes)

    @cached_property
    def _pair(self) -> Intersection | None:
        return Intersection(*self._rosenbrock) if self.plant.modes == 2 else None

    def _curves(self, factors: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
        """Keep the factors that hold an eigenvalue, and not only parameters."""
        return ordered(f for f in factors if any(f.degrees[: self.plant.modes]))


def spaces(plant: ParametricPlant) -> tuple[Space, ...]:
    """Return a `Space` for each k = 0 … p. Nothing is computed yet."""
    modes = [ModeRows(plant, q) for q in range(plant.modes)]
    return tuple(Space(modes, k) for k in range(plant.p + 1))


class _Labelled(Budget):
    """The same deadline, with a label in front of each report."""

    def __init__(self, budget: Budget, label: str) -> None:
        super().__init__(progress=lambda message: budget.report(f"{label}: {message}"))
        self._whole = budget

    def check(self) -> None:
        self._whole.check()
