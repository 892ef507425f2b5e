"""Whether "any" should pass over static gains that are proved, but of no use in practice.

Modes that must share their eigenvectors can leave static gains no choice but to cancel every zero,
with a huge input or with hardly any margin. See "Which controller" in docs/design.md.
"""

from __future__ import annotations

from dataclasses import replace

from symdesign.budget import Budget, OutOfTimeError
from symdesign.exact.rational import ZERO
from symdesign.model import Design
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.margins import POOR_MARGIN
from symdesign.synthesis.obstacles import open_kinds
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.workers import one_thread

_USELESS_MARGIN = 0.25
"""Below this disk margin, 14° of phase lag can destabilise the loop."""

_WASTE = 4
"""So many times the peak input is more than the simplicity of static gains is worth."""

_MOST_STATES_FOR_PEAKS = 12
"""Up to here, the search for a filtered controller to compare with takes a few seconds."""

_SLOWER = 2
"""If the goal leaves the speed open, the other design may take so many times as long to settle."""


def reconsidered(static: Solution[Design], budget: Budget) -> Solution[Design]:
    """These static gains, or a far better controller with a state."""
    problem, own = static.design.problem, Appraisal(static.design)
    plant, goal = problem.plant, problem.goal
    if static.was_cut_short or goal.objective == "gain":
        return static
    is_useless = own.margins.disk_margin < _USELESS_MARGIN
    has_little_choice = len(plant.modes) > 1 and plant.m <= plant.p
    may_waste = has_little_choice and plant.n <= _MOST_STATES_FOR_PEAKS and not goal.input_limits
    if not (is_useless or may_waste):
        return static
    # Only a useless margin justifies the integral kind, whose claims end at the first switch.
    kinds = open_kinds(problem) if is_useless else open_kinds(problem, ["filtered"])
    if not kinds:
        return static
    from symdesign.synthesis.tube.route import find_design

    try:
        with one_thread():
            other = find_design(problem, kinds, budget, is_brief=False)
    except (OutOfTimeError, KeyboardInterrupt):
        return replace(static, was_cut_short=True)
    if other is None or not (goal.settling_time or _is_about_as_fast(other, static.design)):
        return static
    rival = Appraisal(other)
    margin = rival.margins.disk_margin
    if is_useless:
        is_better = margin >= _USELESS_MARGIN
    else:
        peak, own_peak = (max(x.performance.peak_inputs) for x in (rival, own))
        is_better = margin >= POOR_MARGIN and _WASTE * peak < own_peak
    return Solution(other, passed_over=own) if is_better else static


def _is_about_as_fast(design: Design, other: Design) -> bool:
    time, other_time = (
        max(claim.settled_by or ZERO for claim in x.claims.outputs) for x in (design, other)
    )
    return bool(time <= _SLOWER * other_time)
