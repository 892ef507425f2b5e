"""The exact Lyapunov test for the hidden dynamics, from section 7 of docs/method.md."""

from collections.abc import Iterable

from symdesign.exact import Matrix
from symdesign.exact.spectrum import is_positive_definite


def is_common_lyapunov(P: Matrix, dynamics: Iterable[Matrix], discrete: bool) -> bool:
    """Whether P > 0, and HᵀP + P H < 0 (in discrete time HᵀP H − P < 0) for every H."""

    def decrease(H: Matrix) -> Matrix:
        PH = P @ H
        return P - H.T @ PH if discrete else -(PH + PH.T)

    return P == P.T and all(map(is_positive_definite, [P, *map(decrease, dynamics)]))
