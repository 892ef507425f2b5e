"""Candidates for the hidden subspace V_0, on which the modes need share no eigenvectors.

Feedback keeps such a subspace invariant and out of the outputs, as section 7 of docs/method.md
describes. The paper's method is the case V_0 = {0}.
"""

import cmath
from collections.abc import Callable, Iterator

from symdesign.analysis.fragility import rings
from symdesign.analysis.geometry import Split, largest_invariant, without_zeros
from symdesign.analysis.pencil import Pencil
from symdesign.analysis.structure import Structure
from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor
from symdesign.model import Band, Problem
from symdesign.synthesis.eigenstructure.bands import spread

_ANCHORS = (0.3, 0.6, 0.1, 0.8, 0.45, 0.2, 0.95, 0.0)
"""Places in the band at which conjugate tuples are sought: the middle first, then the edges."""
_LEAST_DAMPING = 0.3
"""A pole with less damping rings for several periods once its cancellation is inexact."""


def hidden_subspaces(problem: Problem, structure: Structure, band: Band) -> Iterator[Split]:
    """The largest stable subspace, its parts without unwelcome zeros, and {0}.

    Hiding a zero cancels it. That is unwelcome if it lies outside the band, and for the objective
    "balanced" also if it is lightly damped. The search decides whether it pays all the same.
    """
    plant = structure.plant
    if may_hide_subspace(problem):
        yield structure.stable_nulling
        yield without_zeros(structure.stable_nulling, _in_band(band, plant.discrete))
        if problem.goal.objective != "gain":
            yield without_zeros(structure.stable_nulling, _well_damped(plant.discrete))
    yield Split(plant.modes, Matrix.zeros(plant.n, 0))


def may_hide_subspace(problem: Problem) -> bool:
    """Whether the design chooses V_0: no hidden eigenvalue is given, and states are left over."""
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
    """The test that zeros lie in the band, and do not make the input ring."""
    return lambda factor: factor.is_within(*band, discrete) and not rings(factor, discrete)


def _well_damped(discrete: bool) -> Callable[[Factor], bool]:
    """The test that zeros have a damping ratio of at least `_LEAST_DAMPING`."""

    def accept(factor: Factor) -> bool:
        poles = (cmath.log(z) if discrete else z for z in factor.roots() if z)
        return all(-s.real >= _LEAST_DAMPING * abs(s) for s in poles)

    return accept
