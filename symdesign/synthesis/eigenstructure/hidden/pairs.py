"""The hidden subspace for complex eigenvalues that the user gave, and the feedback on it.

A conjugate pair σ_q ± iω_q with the shared eigenvector v = a + ib spans the real plane of a and b.
There, the closed loop of mode q is [σ_q ω_q; −ω_q σ_q], which shrinks the Euclidean norm. So the
planes of all pairs make a hidden subspace (section 7 of docs/method.md) that needs no search for a
Lyapunov matrix.
"""

import random
from collections.abc import Iterator

from symdesign.analysis.geometry import Split
from symdesign.analysis.pencil import Pencil
from symdesign.analysis.structure import Structure
from symdesign.exact import Matrix
from symdesign.model.problem import Complex
from symdesign.synthesis.eigenstructure.hidden import HiddenDynamics

Pair = tuple[Complex, ...]
"""One eigenvalue per mode. The conjugate tuple is implied."""

_DRAWS = 4
"""Where an eigenvector is not unique, the search chooses among this many random ones."""


def paired_subspaces(
    pairs: tuple[Pair, ...], structure: Structure
) -> Iterator[tuple[Split, HiddenDynamics]]:
    """Subspaces on which the closed loops have exactly these eigenvalues, with their feedback."""
    plant, rng = structure.plant, random.Random(0)
    kernels = [complex_kernel(structure.pencils[0], pair) for pair in pairs]
    for _ in range(_DRAWS):
        vectors = [K @ Matrix.column(rng.randint(1, 99) for _ in range(K.width)) for K in kernels]
        halves = range(plant.n), range(plant.n, 2 * plant.n)
        planes = Matrix.hstack(*(v.take_rows(half) for v in vectors for half in halves))
        if planes.rank() == planes.width:
            split = Split(plant.modes, planes)
            yield split, _feedback(split, planes, pairs)


def complex_kernel(pencil: Pencil, pair: Pair) -> Matrix:
    """The eigenvectors a + ib at a complex tuple, as a basis of real columns with a above b."""
    real = pencil.at(tuple(value.real for value in pair))
    blocks = (L * value.imag for L, value in zip(pencil.L, pair, strict=True))
    imag = Matrix.vstack(*blocks, Matrix.zeros(*pencil.C.shape))
    return Matrix.vstack(Matrix.hstack(real, -imag), Matrix.hstack(imag, real)).kernel()


def _feedback(split: Split, planes: Matrix, pairs: tuple[Pair, ...]) -> HiddenDynamics:
    """The least feedback under which each plane turns and shrinks as its pair says."""
    to_planes = planes.pseudo_inverse() @ split.basis
    gains, outwards = [], split.basis.pseudo_inverse()
    for q, (reach, friend) in enumerate(zip(split.inner, split.friends, strict=True)):
        rotations = Matrix.zeros(planes.width, planes.width)
        for i, (real, imag) in enumerate(pair[q] for pair in pairs):
            plane = Matrix.identity(planes.width).take_rows([2 * i, 2 * i + 1])
            rotations += plane.T @ Matrix.of([[real, imag], [-imag, real]]) @ plane
        H = to_planes.inverse() @ rotations @ to_planes
        gains.append(friend + reach.mode.B.pseudo_inverse() @ (H - reach.mode.A) @ outwards)
    return HiddenDynamics(tuple(gains), to_planes.T @ to_planes)
