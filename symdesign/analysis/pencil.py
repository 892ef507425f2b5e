"""The pencil whose kernel holds the eigenvectors that all modes can share.

    [ L_1 (λ_1 I − A_1) ; … ; L_N (λ_N I − A_N) ; C_(k) ],   with L_q B_q = 0.

It is valid at every tuple, for any number of modes and any rank of B_q.

See "The pencil" in docs/method.md.
"""

from __future__ import annotations

from dataclasses import dataclass

from symdesign.exact import Matrix
from symdesign.model import Eigenvalues, Plant


@dataclass(frozen=True)
class Pencil:
    """The constant parts of the pencil: per mode L_q and L_q A_q, and the rows C_(k)."""

    L: tuple[Matrix, ...]
    LA: tuple[Matrix, ...]
    C: Matrix

    @property
    def n(self) -> int:
        """The number of states."""
        return self.C.width

    @property
    def degrees(self) -> tuple[int, ...]:
        """Per mode, a bound on the degree of any minor in λ_q."""
        return tuple(L.height for L in self.L)

    def at(self, eigenvalues: Eigenvalues) -> Matrix:
        """The pencil's matrix at one eigenvalue tuple."""
        blocks = zip(self.L, self.LA, eigenvalues, strict=True)
        return Matrix.vstack(*(L * value - LA for L, LA, value in blocks), self.C)

    def kernel(self, eigenvalues: Eigenvalues) -> Matrix:
        """A basis of the eigenvectors that all modes can share with these eigenvalues."""
        return self.at(eigenvalues).kernel()


def pencils(plant: Plant) -> tuple[Pencil, ...]:
    """The plant's pencils for k = 0 … p. Pencil k keeps every output but y_k at zero."""
    L = tuple(mode.B.left_kernel() for mode in plant.modes)
    LA = tuple(rows @ mode.A for rows, mode in zip(L, plant.modes, strict=True))
    return tuple(Pencil(L, LA, plant.C_without(k)) for k in range(plant.p + 1))
