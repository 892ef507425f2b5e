"""The search for a static design, from the hidden subspaces to the best design that is proved.

One *pass* lists the hidden subspaces (`subspaces`), stabilises each (`hidden`), lays out the other
eigenvectors (`layouts`), and searches over their free numbers (`search`). Each proposal is rebuilt
exactly (`reduction`) and proved. If nothing is found, further passes use wider bands and other
seeds. "What you fix, and what is searched" in docs/design.md gives the user's view.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat
from typing import NamedTuple

from symdesign.analysis.fragility import rings
from symdesign.analysis.geometry import Split
from symdesign.analysis.partitions import PAPER_CAP
from symdesign.analysis.steady_state import steady_states
from symdesign.analysis.structure import Structure
from symdesign.budget import Budget, OutOfTimeError
from symdesign.guarantees.eigenstructure.claims import certify
from symdesign.guarantees.eigenstructure.inputs import overrun
from symdesign.model import Eigenvector, Problem, StaticDesign
from symdesign.synthesis.eigenstructure import diagnosis
from symdesign.synthesis.eigenstructure.aims import Aims, has_limits
from symdesign.synthesis.eigenstructure.bands import bands_to_try
from symdesign.synthesis.eigenstructure.hidden import HiddenDynamics, stabilise
from symdesign.synthesis.eigenstructure.hidden.pairs import paired_subspaces
from symdesign.synthesis.eigenstructure.layouts import CROWDED, Layout, layouts
from symdesign.synthesis.eigenstructure.reduction import Choice, Reduction, weighted_plant
from symdesign.synthesis.eigenstructure.search.parametrisation import Parametrisation
from symdesign.synthesis.eigenstructure.search.penalties import INFEASIBLE
from symdesign.synthesis.eigenstructure.search.schedule import search
from symdesign.synthesis.eigenstructure.subspaces import conjugate_subspaces, hidden_subspaces
from symdesign.synthesis.eigenstructure.units import from_units, in_units, natural_units
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.workers import Workers

_PASSES = ((0, False), (0, True), (1, True), (2, True))
"""The passes before "not found": the number of the band and seed, and whether to be thorough."""

_MOST_STATES_FOR_A_RIVAL = 10
"""Once one V_0 works, a smaller one is worth a search only if it leaves at most so many states."""

_MOST_STATES_FOR_A_LONG_SHOT = 16
"""Beyond this, rebuilding a choice that floating point rejects takes longer than it is worth."""

_CAUTIOUS_SEARCHES = 3
"""The second one nearly always fits the limits, as it knows how much the proof overstates."""
_EXTRA_CAUTION = 1.01
"""The next design differs a little from the last, and so does the excess of its proof."""

_WORTHWHILE = 0.5
"""The cost of a settling time that is an eighth longer. Less is not worth another search."""

_QUICK_ROUNDS = 2
"""A quick search gives up if these rounds of its first pass, about a second, prove nothing."""

_GRACE = 3.0
"""Seconds in which the last proposals may be certified after the time limit."""


class _Overrun(NamedTuple):
    """A design whose proved inputs move too far by this factor, though its samples did not."""

    cost: float
    factor: float
    candidate: Parametrisation


class Exploration:
    """Holds the best certified design so far, so that a search can end at any moment.

    With `quick`, it gives up after a small and fixed amount of work if it has no design by then.
    """

    def __init__(
        self,
        problem: Problem,
        structure: Structure,
        seed: int,
        workers: Workers,
        budget: Budget,
        quick: bool = False,
    ) -> None:
        self.best: Solution[StaticDesign] | None = None
        self.nearest: Solution[StaticDesign] | None = None
        """The stable design that comes closest to the goal."""
        self.findings = diagnosis.Findings()
        self._seed, self._workers, self._budget, self._is_quick = seed, workers, budget, quick
        self._original, self._bands, self._units = problem, bands_to_try(problem), None
        if problem.goal.objective != "gain":
            self._units = natural_units(structure.plant, self._bands[0])
            problem = in_units(problem, self._units)
            structure = Structure(weighted_plant(problem))
        self._problem, self._structure, self._cost = problem, structure, math.inf
        self._common = steady_states(structure.plant, problem.reference)
        given = sum(len(group or ()) for group in problem.eigenvalues)
        self._all_given = given + 2 * len(problem.hidden_pairs) == problem.plant.n
        self._last_chance: Budget | None = None
        """The one period of grace that all proposals after the time limit share."""
        self._overruns: list[_Overrun] = []

    def run(self) -> BaseException | None:
        """Search until a design is found. Returns what cut the search short, if anything did."""
        try:
            for attempt, is_thorough in _PASSES:
                if self._lacks_only_input() and attempt != 1:
                    continue
                band = self._bands[min(attempt, len(self._bands) - 1)]
                aims = Aims(self._problem, band, is_first=not is_thorough)
                if not self._explore(aims, attempt, is_thorough) or self._is_quick:
                    return None
        except (OutOfTimeError, KeyboardInterrupt) as stop:
            return stop
        return None

    def _lacks_only_input(self) -> bool:
        """Whether the nearest design is as fast as asked, and fails only on its input limits.

        Of the further passes, only the next wider band is then likely to help. The time of the
        others is better spent on another kind of controller.
        """
        if self.nearest is None or self._problem.goal.settling_time is None:
            return False
        design = self.nearest.design
        return bool(design.exceeded_inputs) and not (design.missed_outputs or design.late_outputs)

    def _explore(self, aims: Aims, attempt: int, is_thorough: bool) -> bool:
        """Make one pass. Returns whether another one could still help."""
        candidates = list(self._candidates(aims, is_thorough))
        hopeful = [x for x in candidates if not self._is_long_shot(x, CROWDED)]
        if candidates and not hopeful:
            self.findings.crowding = min(_most_per_output(x.layout) for x in candidates)
            return False
        is_plain = len(self._problem.plant.modes) == 1 and not any(self._problem.fixed_counts)
        if is_plain and not self.findings.has_layout:
            return False  # one mode has as many eigenvectors in any other band
        if searchable := [x for x in hopeful if x.has_freedom]:
            self._search_within_limits(searchable, (self._seed, attempt, is_thorough))
        for candidate in candidates if self.best is None else ():
            if self.nearest and candidate.has_freedom and has_limits(self._problem):
                continue  # a random choice keeps no limits that the search could not
            # The layout's own sample is independent even where floating point finds nothing.
            eigenvectors = tuple(Eigenvector(x.output, x.sample) for x in candidate.layout)
            choice = Choice(eigenvectors, tuple(slot.kernel for slot in candidate.layout))
            if self._try(candidate, choice, math.inf, is_within_limits=False):
                break
        if searchable:
            self._budget.check()
        return self.best is None and (bool(searchable) or not self._all_given)

    def _search_within_limits(
        self, candidates: list[Parametrisation], seed: tuple[int, ...]
    ) -> None:
        """Search, and again with more caution while a better design fails only on its inputs.

        The search samples the inputs, and the proof can give wider bounds than the samples show.
        """
        for _ in range(_CAUTIOUS_SEARCHES):
            self._overruns = []
            self._search(candidates, seed)
            if not self._overruns:
                return
            cost, factor, candidate = min(self._overruns, key=lambda x: x.cost)
            if self.best and not (candidate.aims.seeks_speed and cost < self._cost - _WORTHWHILE):
                return
            self._budget.check()
            aims = replace(candidate.aims, overrun=candidate.aims.overrun * factor * _EXTRA_CAUTION)
            candidates = [replace(candidate, aims=aims)]

    def _search(self, candidates: list[Parametrisation], seed: tuple[int, ...]) -> None:
        """After each round of the schedule, prove the best proposal that can be proved."""
        for number, proposals in enumerate(
            search(candidates, seed, self._workers, self._budget), 1
        ):
            for rank, (cost, is_within_limits, candidate, choice) in enumerate(proposals):
                if rank and not is_within_limits:
                    continue  # bounds take long to prove, and these would almost surely fail
                if cost >= self._cost or self._try(candidate, choice, cost, is_within_limits):
                    break
            gives_up = self._is_quick and self.best is None and number == _QUICK_ROUNDS
            if gives_up or self._budget.remaining <= 0:
                break

    def _try(
        self, candidate: Parametrisation, choice: Choice, cost: float, is_within_limits: bool
    ) -> bool:
        """Rebuild a choice exactly, and keep it if it is proved to meet the goal."""
        if cost > INFEASIBLE and self._is_long_shot(candidate, PAPER_CAP):
            return False
        budget = self._last_chance or self._budget.with_at_least(_GRACE)
        if self._budget.remaining <= 0:
            self._last_chance = budget
        budget.check()
        if (design := candidate.reduction.build(choice)) is None:
            return False
        design = certify(design, budget)
        if self._units is not None:
            design = from_units(design, self._original, self._units)
        solution = Solution(design, None if self._all_given else candidate.band)
        if design.meets_goal:
            self.best, self._cost, self._overruns = solution, cost, []
            return True
        is_good = not (design.missed_outputs or design.late_outputs)
        if is_good and is_within_limits and 1 < (factor := overrun(design)) < math.inf:
            self._overruns.append(_Overrun(cost, factor, candidate))
        if self.nearest is None or _distance(design) < _distance(self.nearest.design):
            self.nearest, self.findings.nearest = solution, design
        return False

    def _is_long_shot(self, candidate: Parametrisation, most_per_output: int) -> bool:
        """Whether a layout has so many eigenvalues in one output that a search is likely to fail.

        It is not, if all of V* is hidden. No zeros are left then, and lags alone do not overshoot.
        """
        return (
            len(candidate.layout) > _MOST_STATES_FOR_A_LONG_SHOT
            and _most_per_output(candidate.layout) > most_per_output
            and not self._all_given
            and candidate.reduction.split.dimension < self._structure.nulling.dimension
        )

    def _candidates(self, aims: Aims, is_thorough: bool) -> Iterator[Parametrisation]:
        """The layouts for each hidden subspace. A thorough pass includes the costly subspaces."""
        problem, structure, seen, found = self._problem, self._structure, set(), False
        splits = hidden_subspaces(problem, structure, aims.band)
        if is_thorough:
            splits = chain(splits, conjugate_subspaces(problem, structure, aims.band))
        given = paired_subspaces(problem.hidden_pairs, structure)
        for split, hidden in given if problem.hidden_pairs else zip(splits, repeat(None)):
            self._budget.check()
            left = problem.plant.n - split.dimension
            is_costly = found and not is_thorough and left > _MOST_STATES_FOR_A_RIVAL
            if left == 0 or is_costly or (space := split.basis.image()) in seen:
                continue
            seen.add(space)
            self._budget.report(f"trying a hidden subspace of dimension {split.dimension}")
            for candidate in self._candidates_modulo(split, hidden, aims):
                found = True
                yield candidate

    def _candidates_modulo(
        self, split: Split, hidden: HiddenDynamics | None, aims: Aims
    ) -> Iterator[Parametrisation]:
        """The layouts beside one hidden subspace, if the modes can be made stable on it."""
        problem, plant, band = self._problem, self._structure.plant, aims.band
        options = layouts(problem, split.quotient(plant), band, self._budget)
        if not options:
            return
        self.findings.has_layout = True
        lowers_gain = not aims.needs_responses
        hidden = hidden or stabilise(split, aims.hidden_region, lowers_gain, self._budget)
        if hidden is None:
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
                steady = steady_states(plant, problem.reference, self._structure.nulling.project)
            if steady is None:
                self.findings.lacks_steady_state = True
            else:
                yield Parametrisation(
                    reduction, layout, aims, steady, bool(strays) * INFEASIBLE / 2
                )


def _distance(design: StaticDesign) -> tuple[float, ...]:
    """How far a design is from its goal. The guarantees count first, and the limits last."""
    if not has_limits(design.problem):
        return (len(design.missed_outputs),)
    return len(design.missed_outputs), len(design.late_outputs), overrun(design) or math.inf


def _most_per_output(layout: Layout) -> int:
    """The largest number of eigenvalues that one output shows."""
    return max(Counter(slot.output for slot in layout if slot.output).values())
