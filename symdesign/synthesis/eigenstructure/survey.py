"""What a plant allows, short of choosing eigenvalues: the facts that `analyze` reports.

"What a plant allows" in docs/design.md lists them, and `views.analysis` has the words.
"""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

from symdesign.analysis.geometry import output_nulling, with_plain_output
from symdesign.analysis.obstacles import against_monotonic, members
from symdesign.analysis.ranks import GenericSpan, generic_span
from symdesign.analysis.steady_state import SteadyStates, steady_states
from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import NotMonotonic, Obstacle
from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor
from symdesign.model import Plant, Problem
from symdesign.synthesis.eigenstructure.bands import bands_to_try
from symdesign.synthesis.eigenstructure.layouts import layouts
from symdesign.synthesis.eigenstructure.subspaces import conjugate_subspaces, hidden_subspaces
from symdesign.synthesis.obstacles import obstacles


@dataclass(frozen=True)
class Route:
    """A partition for which independent eigenvectors were found."""

    partition: tuple[int, ...]
    hidden_dimension: int
    """The dimension of the subspace that is hidden as a whole, without common eigenvectors."""
    has_special_tuples: bool
    """Whether some eigenvalue in one mode dictates its partner in another."""


@dataclass(frozen=True)
class Survey:
    """The facts about a problem's nominal plant, and what stands in the way of its goal.

    Shared eigenvectors need y = C x with one C. For any other plant, `spans` is empty, and `R_star`
    and `route` are None.
    """

    problem: Problem
    spans: tuple[GenericSpan, ...]
    """For k = 0 … p, the span of the eigenvectors that show in output k alone, or in none."""
    generic_rank: int
    """The dimension that generic eigenvectors span, over all k. The paper's method needs n."""
    steady: SteadyStates | None
    """The steady states that all modes share outright."""
    rests_modulo_hidden: bool
    """Whether the modes share a steady state at least up to states that the outputs cannot see."""
    against_monotonic: tuple[NotMonotonic | None, ...]
    """Per output, why it cannot be monotonic from every state."""
    fixed: tuple[tuple[Factor, ...], ...]
    """Per mode, the eigenvalues that no input reaches."""
    zeros: tuple[tuple[Factor, ...], ...]
    V_star: Matrix
    stable_dimension: int
    """The dimension of the largest rational part of V* that each mode can make stable."""
    R_star: tuple[Matrix, ...] | None
    """For k = 0 … p, if there is one mode."""
    obstacle: Obstacle | None
    """What rules out the kind of controller that the problem asks for."""
    static_obstacle: Obstacle | None
    """What rules out static gains, whatever the problem asks for."""
    route: Route | None
    """None also if static gains are ruled out, or cannot take the problem."""


def survey(problem: Problem, budget: Budget) -> Survey:
    """Compute, exactly, all that `analyze` reports."""
    plant, own, spans = problem.plant, Structure(problem.plant), []
    is_plain, states = plant.has_plain_output, range(plant.n)
    for k, pencil in enumerate(own.pencils if is_plain else ()):
        budget.report(f"certifying d_({k})")
        spans.append(generic_span(pencil, budget))
    budget.report("finding zeros and hidden subspaces")
    plain = own if is_plain else Structure(with_plain_output(plant))
    steady = steady_states(plain.plant, problem.reference)
    relaxed = steady or steady_states(plain.plant, problem.reference, plain.nulling.project)
    spanned = (span.Y.kernel() for span in spans)
    found = list(obstacles(problem, "static", own))
    return Survey(
        problem,
        spans=tuple(spans),
        generic_rank=Matrix.hstack(Matrix.zeros(plant.n, 0), *spanned).rank(),
        steady=steady and replace(steady, x=steady.x.take_rows(states)),
        rests_modulo_hidden=relaxed is not None,
        against_monotonic=tuple(_against_monotonic(problem, k) for k in range(plant.p)),
        fixed=tuple(reach.fixed for reach in own.reaches),
        zeros=plain.zeros,
        V_star=plain.nulling.basis.take_rows(states),
        stable_dimension=plain.stable_nulling.dimension,
        R_star=_reachable_subspaces(plant) if is_plain and len(plant.modes) == 1 else None,
        obstacle=next((x for x in found if x.rules_out.covers(problem.controller)), None),
        static_obstacle=next(iter(found), None),
        route=None if found or problem.static_hindrance else _route(own, budget),
    )


def _reachable_subspaces(plant: Plant) -> tuple[Matrix, ...]:
    """For k = 0 … p, the states that the inputs can reach while all outputs but k stay at zero."""
    splits = (output_nulling(plant, k) for k in range(plant.p + 1))
    return tuple(split.basis @ split.inner[0].space for split in splits)


def _against_monotonic(problem: Problem, k: int) -> NotMonotonic | None:
    found = (against_monotonic(x, [k], problem.plant.discrete) for x in members(problem))
    return next(filter(None, found), None)


def _route(structure: Structure, budget: Budget) -> Route | None:
    """The first partition that `design` would try, if the user had fixed nothing."""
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
