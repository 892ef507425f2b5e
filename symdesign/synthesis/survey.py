"""What a plant allows, short of choosing eigenvalues: the facts that `analyze` reports."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain

from symdesign.analysis.geometry import output_nulling
from symdesign.analysis.obstacles import against_monotonic, obstacle
from symdesign.analysis.ranks import GenericSpan, generic_span
from symdesign.analysis.steady_state import SteadyStates, steady_states
from symdesign.analysis.structure import Structure
from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor
from symdesign.model import Problem
from symdesign.synthesis.bands import bands_to_try
from symdesign.synthesis.layouts import layouts
from symdesign.synthesis.subspaces import conjugate_subspaces, hidden_subspaces


@dataclass(frozen=True)
class Route:
    """A partition for which independent eigenvectors were found."""

    partition: tuple[int, ...]
    hidden_dimension: int
    """Of the subspace that is hidden as a whole, without common eigenvectors."""
    has_special_tuples: bool


@dataclass(frozen=True)
class Survey:
    problem: Problem
    spans: tuple[GenericSpan, ...]
    generic_rank: int
    """The dimension that generic eigenvectors span, over all k. The paper's method needs n."""
    steady: SteadyStates | None
    """Those that all modes share outright."""
    rests_modulo_hidden: bool
    against_monotonic: tuple[str | None, ...]
    """Per output, why it cannot be monotonic from every state."""
    fixed: tuple[tuple[Factor, ...], ...]
    """Per mode, the eigenvalues that no input reaches."""
    zeros: tuple[tuple[Factor, ...], ...]
    V_star: Matrix
    stable_dimension: int
    """Of the largest rational part of V* that each mode can make stable."""
    R_star: tuple[Matrix, ...] | None
    """For k = 0 … p, if there is one mode."""
    obstacle: str | None
    route: Route | None


def survey(problem: Problem, budget: Budget) -> Survey:
    plant, structure, spans = problem.plant, Structure(problem.plant), []
    for k, pencil in enumerate(structure.pencils):
        budget.report(f"certifying d_({k})")
        spans.append(generic_span(pencil, budget))
    budget.report("finding zeros and hidden subspaces")
    steady = steady_states(plant, problem.reference)
    relaxed = steady or steady_states(plant, problem.reference, structure.nulling.project)
    splits = (output_nulling(plant, k) for k in range(plant.p + 1))
    barrier = obstacle(problem, structure)
    return Survey(
        problem,
        spans=tuple(spans),
        generic_rank=Matrix.hstack(*(span.Y.kernel() for span in spans)).rank(),
        steady=steady,
        rests_modulo_hidden=relaxed is not None,
        against_monotonic=tuple(against_monotonic(structure, [k]) for k in range(plant.p)),
        fixed=tuple(reach.fixed for reach in structure.reaches),
        zeros=structure.zeros,
        V_star=structure.nulling.basis,
        stable_dimension=structure.stable_nulling.dimension,
        R_star=None if plant.modes[1:] else tuple(s.basis @ s.inner[0].space for s in splits),
        obstacle=barrier,
        route=None if barrier else _route(structure, budget),
    )


def _route(structure: Structure, budget: Budget) -> Route | None:
    """The first that `design` would try, were nothing fixed."""
    plant, free = structure.plant, Problem(structure.plant)
    band = bands_to_try(free)[-1]
    splits = (find(free, structure, band) for find in (hidden_subspaces, conjugate_subspaces))
    for split in chain.from_iterable(splits):
        budget.report(f"looking for eigenvectors beside {split.dimension} hidden states")
        if split.dimension == plant.n:
            continue
        for layout in layouts(free, split.quotient(plant), band, budget):
            counts = Counter(slot.output for slot in layout)
            counts[0] += split.dimension
            is_special = any(any(slot.family.links) for slot in layout)
            return Route(tuple(counts[k] for k in range(plant.p + 1)), split.dimension, is_special)
    return None
