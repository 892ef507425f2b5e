"""What a static design lacks, or what a search that found nothing ran into, as data.

See "Impossible and not found" in docs/method.md. `views.not_found` has the words.
"""

from dataclasses import dataclass, replace
from typing import Literal

from symdesign.analysis.noise import has_computed_entries
from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import Obstacle, RulesOut
from symdesign.exact.spectrum import Factor
from symdesign.guarantees.eigenstructure.outputs import Error, Violation, violation
from symdesign.guarantees.eigenstructure.sums import are_ordered
from symdesign.model import Eigenvalues, Guarantee, Problem, StaticDesign
from symdesign.synthesis.eigenstructure.refutation import is_only_choice


@dataclass
class Findings:
    """How far a search got. The route fills this in as it goes."""

    has_layout: bool = False
    """Whether enough independent eigenvectors were found."""
    unstable_dimension: int = 0
    """The dimension of a hidden subspace for which no common Lyapunov matrix was found."""
    lacks_steady_state: bool = False
    crowding: int = 0
    """How many eigenvalues some output needs, if those are too many to search."""
    nearest: StaticDesign | None = None
    """The stable design that came closest to the goal."""


@dataclass(frozen=True)
class Miss:
    """How one output of a design, counted from 0, falls short of the guarantee asked for."""

    output: int
    how: Literal["overshoots", "moves-away", "several-eigenvalues", "undecided"]
    violation: Violation | None = None
    """The start and the switching signal on which it overshoots or moves away from r."""


@dataclass(frozen=True)
class ForcedMiss(Obstacle):
    """The given eigenvalue tuples fix every error, and some error misses its guarantee."""

    rules_out = RulesOut.GIVEN

    misses: tuple[Miss, ...]
    better_pairing: tuple[tuple[Eigenvalues, ...] | None, ...] | None = None
    """The same eigenvalues in other tuples, as in `Problem.eigenvalues`, if those meet the goal."""


@dataclass(frozen=True)
class NotFound:
    """The static route found no design, and no proof that there is none."""

    findings: Findings
    misses: tuple[Miss, ...]
    """Those of the nearest design."""
    stop: BaseException | None
    """What cut the search short, if anything did."""
    zeros: tuple[tuple[Factor, ...], ...]
    """Per mode, the factors that have unstable zeros."""
    has_computed_entries: bool


def diagnose(
    structure: Structure, findings: Findings, stop: BaseException | None
) -> ForcedMiss | NotFound:
    """Why a search ended without a design that meets the goal."""
    nearest = findings.nearest
    misses = tuple(_miss(nearest, k) for k in nearest.missed_outputs) if nearest else ()
    proved = tuple(miss for miss in misses if miss.how != "undecided")
    if nearest and proved and is_only_choice(nearest, structure):
        return ForcedMiss(proved)
    zeros = tuple(tuple(structure.unstable(factors)) for factors in structure.zeros)
    return NotFound(findings, misses, stop, zeros, has_computed_entries(structure.plant))


def in_order(problem: Problem) -> Problem | None:
    """The problem with each output's eigenvalues paired by speed, or None if they already are.

    Each mode keeps its spectrum, but its fastest eigenvalue joins the other modes' fastest, and so
    on. Switching then cannot change which term of an error lasts longest.
    """
    hidden, *visible = problem.eigenvalues
    if all(are_ordered(sorted(tuples or ())) for tuples in visible):
        return None
    paired = (
        tuples and tuple(zip(*map(sorted, zip(*tuples, strict=True)), strict=True))
        for tuples in visible
    )
    return replace(problem, eigenvalues=(hidden, *paired))


def _miss(design: StaticDesign, k: int) -> Miss:
    """Look for a witness that output k, counted from 1, misses its guarantee."""
    problem, error = design.problem, Error.of(design, k)
    goal = problem.goal.guarantees[k - 1]
    if found := violation(error, problem.starts, Guarantee.NON_OVERSHOOTING):
        return Miss(k - 1, "overshoots", found)
    if goal is Guarantee.MONOTONIC:
        return Miss(k - 1, "several-eigenvalues")
    if goal is Guarantee.MONOTONIC_FROM_X0 and (found := violation(error, problem.starts, goal)):
        return Miss(k - 1, "moves-away", found)
    return Miss(k - 1, "undecided")
