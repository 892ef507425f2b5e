"""From a problem to its best certified design, or to the reason why there is none."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from symdesign.analysis.fragility import rings
from symdesign.analysis.geometry import Split
from symdesign.analysis.obstacles import not_monotonic, unreachable_reference, unstabilisable
from symdesign.analysis.partitions import PAPER_CAP
from symdesign.analysis.steady_state import steady_states
from symdesign.analysis.structure import Structure
from symdesign.budget import Budget, OutOfTimeError
from symdesign.errors import ImpossibleError, UndecidedError
from symdesign.guarantees.outputs import certify
from symdesign.model import Band, Design, Eigenvector, Problem
from symdesign.synthesis import diagnosis
from symdesign.synthesis.bands import bands_to_try
from symdesign.synthesis.hidden import stabilise
from symdesign.synthesis.layouts import CROWDED, Layout, layouts
from symdesign.synthesis.reduction import Choice, Reduction, weighted_plant
from symdesign.synthesis.refutation import is_only_choice, unassignable
from symdesign.synthesis.search.chart import Chart, has_useful_shift
from symdesign.synthesis.search.rounds import search
from symdesign.synthesis.search.shaping import INFEASIBLE
from symdesign.synthesis.subspaces import conjugate_subspaces, hidden_subspaces
from symdesign.synthesis.workers import Workers, one_thread

_ATTEMPTS = 3
"""Searches before "not found": with wider bands where that is allowed, and other seeds."""

_MOST_STATES_FOR_A_RIVAL = 10
"""A smaller V_0 may give smaller gains, but is worth a search only if few states are left."""

_MOST_STATES_FOR_A_LONG_SHOT = 16
"""Beyond this, rebuilding a choice that floating point rejects takes longer than it is worth."""

_GRACE = 3.0
"""Seconds in which the last proposal may be certified after the time limit."""


@dataclass(frozen=True)
class Solution:
    design: Design
    band: Band | None
    """Where the free eigenvalues were placed; None if there were none."""
    was_cut_short: bool = False


def solve(problem: Problem, seed: int, workers: Workers, budget: Budget) -> Solution:
    """Raises `ImpossibleError` or `UndecidedError`, with any stable `Solution` as `design`."""
    structure = Structure(weighted_plant(problem))
    budget.report("checking what the plant allows")
    if reason := (
        unstabilisable(structure)
        or unreachable_reference(structure, problem.reference)
        or unassignable(problem, structure)
    ):
        raise ImpossibleError(reason)
    some_given = any(problem.eigenvalues)
    if (barrier := not_monotonic(problem, structure)) and not some_given:
        raise ImpossibleError(barrier)
    with one_thread():
        solver = _Solver(problem, structure, seed, workers, budget)
        stop = solver.run()
    if solver.best is not None:
        return replace(solver.best, was_cut_short=stop is not None)
    if isinstance(stop, KeyboardInterrupt):
        raise stop
    stable = solver.nearest if some_given else None
    if barrier:
        raise ImpossibleError(barrier, stable)
    if stable is None:
        raise UndecidedError(diagnosis.not_found(problem, structure, solver.findings, stop))
    reason, is_refuted = diagnosis.shortfall(stable.design)
    if is_refuted and is_only_choice(stable.design, structure):
        raise ImpossibleError(f"{reason}. No other eigenvectors have these eigenvalues", stable)
    raise UndecidedError(f"{reason}. No better choice was found, though one may exist", stable)


class _Solver:
    """Holds the best certified design so far, so that a search can end at any moment."""

    def __init__(
        self, problem: Problem, structure: Structure, seed: int, workers: Workers, budget: Budget
    ) -> None:
        self.problem, self.structure = problem, structure
        self.seed, self.workers, self.budget = seed, workers, budget
        self.best: Solution | None = None
        self.nearest: Solution | None = None
        """The stable design that misses the goal on the fewest outputs."""
        self.findings = diagnosis.Findings()
        self._cost = math.inf
        self._common = steady_states(structure.plant, problem.reference)
        self._all_given = sum(len(given or ()) for given in problem.eigenvalues) == problem.plant.n

    def run(self) -> BaseException | None:
        """Returns what cut the search short, if anything did."""
        bands = bands_to_try(self.problem)
        try:
            for attempt in range(_ATTEMPTS):
                band = bands[min(attempt, len(bands) - 1)]
                for is_thorough in (False, True) if attempt == 0 else (True,):
                    if not self._explore(band, attempt, is_thorough):
                        return None
        except (OutOfTimeError, KeyboardInterrupt) as stop:
            return stop
        return None

    def _explore(self, band: Band, attempt: int, is_thorough: bool) -> bool:
        """Returns whether another search could still help."""
        charts = list(self._charts(band, is_thorough))
        hopeful = [chart for chart in charts if not self._is_long_shot(chart, CROWDED)]
        if charts and not hopeful:
            self.findings.crowding = min(_most_per_output(chart.layout) for chart in charts)
            return False
        searchable = [chart for chart in hopeful if _has_freedom(chart.reduction, chart.layout)]
        if searchable:
            for proposals in search(
                searchable, (self.seed, attempt, is_thorough), self.workers, self.budget
            ):
                for cost, chart, choice in proposals:
                    if cost >= self._cost or self._try(chart, choice, cost):
                        break
                if self.budget.remaining <= 0:
                    break
        for chart in charts if self.best is None else ():
            # These vectors are independent even where floating point finds none.
            eigenvectors = tuple(Eigenvector(slot.output, slot.sample) for slot in chart.layout)
            if self._try(
                chart, Choice(eigenvectors, tuple(s.kernel for s in chart.layout)), math.inf
            ):
                break
        if searchable:
            self.budget.check()
        return self.best is None and (bool(searchable) or not self._all_given)

    def _try(self, chart: Chart, choice: Choice, cost: float) -> bool:
        """Rebuild a choice exactly, and keep it if it is proved to meet the goal."""
        if cost > INFEASIBLE and self._is_long_shot(chart, PAPER_CAP):
            return False
        if (design := chart.reduction.build(choice)) is None:
            return False
        design = certify(design, self.budget.with_at_least(_GRACE))
        solution = Solution(design, None if self._all_given else chart.band)
        if diagnosis.meets_goal(solution.design):
            self.best, self._cost = solution, cost
            return True
        missed = len(solution.design.missed_outputs)
        if self.nearest is None or missed < len(self.nearest.design.missed_outputs):
            self.nearest, self.findings.nearest = solution, solution.design
        return False

    def _is_long_shot(self, chart: Chart, most_per_output: int) -> bool:
        """Not if all of V* is hidden: no zeros are left then, and lags alone do not overshoot."""
        return (
            len(chart.layout) > _MOST_STATES_FOR_A_LONG_SHOT
            and _most_per_output(chart.layout) > most_per_output
            and not self._all_given
            and chart.reduction.split.dimension < self.structure.nulling.dimension
        )

    def _charts(self, band: Band, is_thorough: bool) -> Iterator[Chart]:
        problem, plant, seen, found = self.problem, self.structure.plant, set(), False
        splits = hidden_subspaces(problem, self.structure, band)
        if is_thorough:
            splits = chain(splits, conjugate_subspaces(problem, self.structure, band))
        for split in splits:
            left = plant.n - split.dimension
            is_costly = found and not is_thorough and left > _MOST_STATES_FOR_A_RIVAL
            if left == 0 or is_costly or (space := split.basis.image()) in seen:
                continue
            seen.add(space)
            self.budget.report(f"trying a hidden subspace of dimension {split.dimension}")
            for chart in self._charts_modulo(split, band):
                found = True
                yield chart

    def _charts_modulo(self, split: Split, band: Band) -> Iterator[Chart]:
        problem, plant = self.problem, self.structure.plant
        options = layouts(problem, split.quotient(plant), band, self.budget)
        if not options:
            return
        self.findings.has_layout = True
        if (hidden := stabilise(split, band, plant.discrete, self.budget)) is None:
            self.findings.unstable_dimension = split.dimension
            return
        reduction = Reduction(problem, plant, split, hidden, self._common)
        # A band that the user gave should hold all eigenvalues, and none should ring, if possible.
        zeros = [factor for reach in split.inner for factor in reach.fixed]
        strays = problem.goal.band and not all(z.is_within(*band, plant.discrete) for z in zeros)
        strays = strays or any(rings(z, plant.discrete) for z in zeros)
        for layout in options:
            steady = reduction.steady
            if steady is None and any(slot.output == 0 for slot in layout):
                steady = steady_states(plant, problem.reference, self.structure.nulling.project)
            if steady is None:
                self.findings.lacks_steady_state = True
            else:
                yield Chart(reduction, layout, band, steady, INFEASIBLE / 2 if strays else 0)


def _most_per_output(layout: Layout) -> int:
    return max(Counter(slot.output for slot in layout if slot.output).values())


def _has_freedom(reduction: Reduction, layout: Layout) -> bool:
    free = any(slot.family.free or slot.kernel.width > 1 for slot in layout)
    return free or has_useful_shift(reduction, layout)
