"""The designs for one kind of controller at one speed, and the choice among them.

Each proposal that could be the best so far is rebuilt exactly, and judged by what its input costs
and by its disk margin. See "Finding a tube" in docs/tube.md.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symdesign.budget import Budget
from symdesign.model import Problem, TubeDesign
from symdesign.model.closed_loop import ClosedLoop
from symdesign.model.controller import Kind
from symdesign.simulation.margins import USUAL_MARGIN, disk_margins
from symdesign.synthesis.tube.deviation import Deviation, Proposal, Setting
from symdesign.synthesis.tube.hidden import forces_overshoot, hiding_slow_zeros, slowest_zero
from symdesign.synthesis.tube.pace import Pace
from symdesign.synthesis.tube.rebuild import rebuilt
from symdesign.synthesis.tube.response import TRUE_SHARE, counts_true_peak, peak_share
from symdesign.synthesis.tube.riccati import riccati_tubes
from symdesign.synthesis.tube.robustness import AMPLE_MARGIN, MARGIN_WEIGHT
from symdesign.synthesis.tube.search import final_tubes, searched_tubes
from symdesign.synthesis.tube.settings import filtered_setting, integral_setting

_MOST_STATES_FOR_INEQUALITIES = 40
"""A program's cost grows with the sixth power of the states. Here one takes about ten seconds."""

_SIZES_FOR_BOTH_WAYS = (15, 22)
"""From the first of these sizes on, one exact mode is designed by Riccati equations, which are much
faster. Up to the second, a dozen programs still fit into the time limit if those fail."""

_LEAST_GAIN = 0.05
"""The final programs end once two in a row have lowered the score, a logarithm, by less."""


class _Leader(NamedTuple):
    """The best proposal of a run, with the figures of its exact design."""

    proposal: Proposal
    cost: float
    """That of the proposal, with the true peak of the input in it where that counts."""
    margin: float

    @property
    def score(self) -> float:
        return self.cost + MARGIN_WEIGHT * max(0, math.log(AMPLE_MARGIN / self.margin))


def is_too_large(problem: Problem) -> bool:
    """Whether the plant needs matrix inequalities, and has too many states for them."""
    return not _is_one_plant(problem) and problem.plant.n > _MOST_STATES_FOR_INEQUALITIES


def _is_one_plant(problem: Problem) -> bool:
    return problem.plant_set is None and len(problem.plant.modes) == 1


class Candidates:
    """Holds the best proved design so far, so that a search can end at any moment."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self._budget = problem, budget
        self.best: TubeDesign | None = None
        self.beyond_limits: TubeDesign | None = None
        """The design that comes nearest to the input limits, and meets the rest of the goal."""
        self._leader: _Leader | None = None
        self._is_brief, self._nearest_cost = False, math.inf

    def run(self, kind: Kind, pace: Pace, is_brief: bool) -> bool:
        """Search, and return whether a design met the goal. It replaces those of earlier runs.

        A brief run ends with the first such design.
        """
        self._leader, self._is_brief = None, is_brief
        for setting in self._settings(kind, pace):
            self._budget.report(f"searching for a tube for the {kind} controller")
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore")  # an inaccurate solution is judged exactly later
                deviation = Deviation(setting)
                for proposal in self._proposals(deviation, pace):
                    if self._try(deviation, proposal) and is_brief:
                        break
            if self._leader is not None:
                return True
        return False

    def _settings(self, kind: Kind, pace: Pace) -> Iterator[Setting]:
        """What to try, the most desirable first.

        Gains that are the same in all modes do not jolt the input at a switch, so the integral kind
        tries those first even if the problem does not ask for them. A brief run skips that.
        """
        problem, must_be_same = self.problem, self.problem.goal.same_gains
        zero = slowest_zero(problem.plant, pace.rate)
        may_show = not forces_overshoot(problem, zero, pace.rate)
        if kind == "filtered":
            yield from filter(None, [may_show and filtered_setting(problem, must_be_same)])
            return
        may_hide = zero is not None and not (problem.plant_set or problem.goal.input_limits)
        is_one_law = must_be_same or len(problem.plant.modes) == 1
        for same_gains in [True] if is_one_law else [False] if self._is_brief else [True, False]:
            setting = integral_setting(problem, same_gains)
            if may_show:
                yield setting
            if may_hide and (hiding := hiding_slow_zeros(setting, pace.rate)):
                yield hiding

    def _proposals(self, deviation: Deviation, pace: Pace) -> Iterator[Proposal]:
        """From the way that suits the plant's size, and from the other way if that has none."""
        ways = [self._by_programs]
        if _is_one_plant(self.problem):
            goal, (fewest, most) = self.problem.goal, _SIZES_FOR_BOTH_WAYS
            has_hard_goal = goal.settling_time or goal.band or goal.input_limits
            if deviation.size < fewest:
                ways = [self._by_programs, self._by_riccati]
            elif deviation.size <= most and has_hard_goal:
                ways = [self._by_riccati, self._by_programs]
            else:
                ways = [self._by_riccati]
        for way in ways:
            if self._leader is None:
                yield from way(deviation, pace)

    def _by_riccati(self, deviation: Deviation, pace: Pace) -> Iterator[Proposal]:
        return riccati_tubes(deviation, pace, self._budget)

    def _by_programs(self, deviation: Deviation, pace: Pace) -> Iterator[Proposal]:
        yield from searched_tubes(deviation, pace, self._budget, self._is_brief)
        if (leader := self._leader) is None:
            return
        if leader.margin < USUAL_MARGIN or counts_true_peak(deviation):
            scores = [leader.score]
            for proposal in final_tubes(deviation, leader.proposal, self._budget):
                yield proposal
                scores.append((self._leader or leader).score)
                if scores[2:] and scores[-3] - scores[-1] < _LEAST_GAIN:
                    return

    def _try(self, deviation: Deviation, proposal: Proposal) -> bool:
        """Rebuild a proposal that could be the best. Returns whether it is."""
        score, cost = self._leader.score if self._leader else math.inf, proposal.cost
        if counts_true_peak(deviation):
            cost += TRUE_SHARE * math.log(peak_share(deviation, proposal))
        if cost >= score or (design := rebuilt(deviation, proposal)) is None:
            return False
        if not design.meets_goal:
            if not (design.missed_outputs or design.late_outputs) and cost < self._nearest_cost:
                self.beyond_limits, self._nearest_cost = design, cost
            return False
        rival = _Leader(proposal, cost, float(np.min(disk_margins(ClosedLoop.of(design)))))
        if rival.score < score:
            self.best, self._leader = design, rival
        return self._leader is rival
