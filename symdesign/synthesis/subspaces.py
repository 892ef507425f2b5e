"""Candidates for the hidden subspace V_0. The paper's method is the case V_0 = {0}."""

from collections.abc import Callable, Iterator

from symdesign.analysis.fragility import rings
from symdesign.analysis.geometry import Split, largest_invariant, without_zeros
from symdesign.analysis.pencil import Pencil
from symdesign.analysis.structure import Structure
from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor
from symdesign.model import Band, Problem
from symdesign.synthesis.bands import spread

_ANCHORS = (0.3, 0.6, 0.1, 0.8, 0.45, 0.2, 0.95, 0.0)
"""Places in the band at which conjugate tuples are sought."""


def hidden_subspaces(problem: Problem, structure: Structure, band: Band) -> Iterator[Split]:
    """The largest stable one, its part whose zeros lie in the band, and {0}."""
    plant = structure.plant
    if may_hide_subspace(problem):
        yield structure.stable_nulling
        yield without_zeros(structure.stable_nulling, _in_band(band, plant.discrete))
    yield Split(plant.modes, Matrix.zeros(plant.n, 0))


def may_hide_subspace(problem: Problem) -> bool:
    """Not if the hidden eigenvalues are given, or if nothing is left to hide."""
    visible = sum(1 if count is None else count for count in problem.fixed_counts[1:])
    return problem.eigenvalues[0] is None and visible < problem.plant.n


def conjugate_subspaces(problem: Problem, structure: Structure, band: Band) -> Iterator[Split]:
    """Growing sums of the eigenvectors of conjugate hidden tuples.

    With a rational eigenvalue in all other modes, the eigenvalues that one mode can pair with it
    are its zeros on the remaining space. They may be irrational, but together they span a
    rational subspace, on which the closed loops commute.
    """
    plant, pencil = structure.plant, structure.pencils[0]
    if len(plant.modes) == 1 or not may_hide_subspace(problem):
        return
    for q, mode in enumerate(plant.modes):
        others = Pencil(
            pencil.L[:q] + pencil.L[q + 1 :], pencil.LA[:q] + pencil.LA[q + 1 :], pencil.C
        )
        total = Matrix.zeros(plant.n, 0)
        for position in _ANCHORS:
            space = others.kernel((spread(band, plant, position),) * len(others.L))
            split = Split([mode], largest_invariant([mode], space))
            larger = Matrix.hstack(
                total, without_zeros(split, _in_band(band, plant.discrete)).basis
            )
            if total.width < larger.width == larger.rank():
                total = larger
                yield Split(plant.modes, total)


def _in_band(band: Band, discrete: bool) -> Callable[[Factor], bool]:
    return lambda factor: factor.is_within(*band, discrete) and not rings(factor, discrete)
