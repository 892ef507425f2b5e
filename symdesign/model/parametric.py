"""A plant whose entries may be rational functions of named parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symdesign.exact import Matrix
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Ring
from symdesign.model.plant import Plant


def eigenvalue_ring(modes: int, parameters: Sequence[str] = ()) -> Ring:
    """The variables of the closed forms: l1, l2, … for the eigenvalues, then the parameters."""
    return Ring((*(f"l{q}" for q in range(1, modes + 1)), *parameters))


@dataclass(frozen=True)
class ParametricPlant:
    """A, B and C in the `eigenvalue_ring`. A plant of numbers is the case of no parameters."""

    A: tuple[QuotientMatrix, ...]
    B: tuple[QuotientMatrix, ...]
    C: QuotientMatrix

    @staticmethod
    def of(plant: Plant) -> ParametricPlant:
        """A plant of numbers, with each entry as a constant function."""
        ring = eigenvalue_ring(len(plant.modes))

        def lift(matrix: Matrix) -> QuotientMatrix:
            return PolyMatrix.constant(ring, matrix).over()

        A, B = (lift(mode.A) for mode in plant.modes), (lift(mode.B) for mode in plant.modes)
        return ParametricPlant(tuple(A), tuple(B), lift(plant.C))

    @property
    def ring(self) -> Ring:
        """The polynomials in the eigenvalues and the parameters."""
        return self.C.numerator.ring

    @property
    def modes(self) -> int:
        """The number of modes."""
        return len(self.A)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in the order of the ring."""
        return self.ring.names[self.modes :]

    @property
    def n(self) -> int:
        """The number of states."""
        return self.C.shape[1]

    @property
    def p(self) -> int:
        """The number of outputs."""
        return self.C.shape[0]

    def C_without(self, k: int) -> PolyMatrix:
        """C_(k), with each row cleared of its denominators."""
        return self.C.numerator.take_rows(i for i in range(self.p) if i != k - 1).primitive_rows()
