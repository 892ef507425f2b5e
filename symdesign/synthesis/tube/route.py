"""From a problem to its best design with a tube, or to what could be had instead.

This module decides the speed, and what to try when the goal is not met. `candidates` finds the
designs for one speed. See "When no tube is found" in docs/tube.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from symdesign.budget import Budget, OutOfTimeError
from symdesign.exact import Rational
from symdesign.exact.rational import from_float, round_significant, to_float
from symdesign.guarantees.tube.claims import step_range
from symdesign.model import Problem, TubeDesign
from symdesign.model.controller import Kind
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.tube.candidates import Candidates, is_too_large
from symdesign.synthesis.tube.hidden import decay_rate, slowest_zero
from symdesign.synthesis.tube.pace import Pace, natural_pace
from symdesign.synthesis.tube.settings import filtered_setting

_SLOWER = (1, 3, 10, 30, 300)
"""Without a speed in the goal, these multiples of the plant's own settling time are tried."""

_SLOWER_WITH_LIMITS = (3_000, 30_000)
"""And then these, since tight input limits may allow only a crawl."""

_SLOWER_THAN_A_ZERO = (2, 5, 30)
"""In place of those, multiples of the time that a slow zero takes to settle."""

_DOUBLINGS = (1, 2, 4, 8, 16)
"""The search for the fastest design within the limits halves or doubles the time this often."""

_RESOLUTION = 1 / 8
"""In doublings. It leaves the fastest design within 9% of the speed at which the search fails."""

_LONGER = (Rational(3, 2), Rational(3), Rational(10), Rational(30))
_SHARES = tuple(Rational(1, x) for x in (2, 4, 10))
"""The multiples of the settling time, and the shares of the model error, tried after a failure."""


@dataclass(frozen=True)
class NoTube:
    """Why the tube route has no design, and the designs that it has for easier problems."""

    cause: Literal["steady-state", "starts", "size"] | None = None
    """Set if no search was made: the plants share no steady state, an output starts on both sides
    of r, or the plant is too large for matrix inequalities."""
    slow_zero: complex | None = None
    stop: OutOfTimeError | None = None
    other_kind: TubeDesign | None = None
    """A design of the kind that the problem did not ask for."""
    beyond_limits: TubeDesign | None = None
    """A design that meets all of the goal but the input limits."""
    slower: TubeDesign | None = None
    less_error: tuple[Rational, TubeDesign] | None = None
    """A share of the stated model error, and a design that meets the goal for that much."""

    @property
    def designs(self) -> list[TubeDesign]:
        """Every design that the message will speak of, for the checker to confirm."""
        found = (
            self.other_kind,
            self.beyond_limits,
            self.slower,
            self.less_error and self.less_error[1],
        )
        return [design for design in found if design]


def solve(problem: Problem, kinds: Sequence[Kind], budget: Budget) -> Solution[TubeDesign]:
    """The best design of the first of these kinds that has one, or else `NoDesignError`."""
    search, failure = Candidates(problem, budget), NoTube(_cause(problem, kinds))
    try:
        if failure.cause is None and (found := _find(search, kinds, is_brief=False)):
            return Solution(found, slow_zero=_pace_setter(found))
        failure = replace(failure, beyond_limits=search.beyond_limits)
        for failure in _alternatives(problem, kinds, failure, budget):  # noqa: B007, B020
            pass
    except (OutOfTimeError, KeyboardInterrupt) as stop:
        if search.best is not None:
            return Solution(search.best, was_cut_short=True)
        if isinstance(stop, KeyboardInterrupt):
            raise
        failure = replace(failure, stop=stop)
    raise NoDesignError(failure)


def first_design(problem: Problem, kinds: Sequence[Kind], budget: Budget) -> TubeDesign | None:
    """The first design that meets the goal, however good it is. None also at the time limit."""
    with suppress(OutOfTimeError):
        return find_design(problem, kinds, budget)
    return None


def find_design(
    problem: Problem, kinds: Sequence[Kind], budget: Budget, *, is_brief: bool = True
) -> TubeDesign | None:
    """A design that meets the goal, or None without any search for easier goals.

    A brief search stops at the first design. A full one gives the same design as `solve`.
    """
    return None if _cause(problem, kinds) else _find(Candidates(problem, budget), kinds, is_brief)


def _find(search: Candidates, kinds: Sequence[Kind], is_brief: bool) -> TubeDesign | None:
    """Search at the goal's speed. If it has none, at the fastest that the limits allow, or else at
    the plant's own."""
    goal, pace = search.problem.goal, natural_pace(search.problem)
    seeks_speed = bool(goal.input_limits and any(search.problem.steps) and not is_brief)

    def is_found(kind: Kind, is_first_enough: bool, factor: float) -> bool:
        return search.run(kind, replace(pace, time=pace.time * factor), is_first_enough)

    for kind in kinds:
        if goal.settling_time or goal.band:
            factors = [1.0]
        elif seeks_speed:
            factors = _least_factor(partial(is_found, kind, True), pace.discrete)
        else:
            factors = _slower(search.problem, pace)
        if any(is_found(kind, is_brief, factor) for factor in factors) or search.best:
            break
    return search.best


def _slower(problem: Problem, pace: Pace) -> list[float]:
    """The multiples of the plant's own settling time to try, if the goal leaves the speed open.

    A tube is hardly ever faster than the slowest zero, so the search soon goes to slower ones.
    """
    if (zero := slowest_zero(problem.plant, pace.rate)) is None:
        return [*_SLOWER, *(_SLOWER_WITH_LIMITS if problem.goal.input_limits else ())]
    return [1, *(x * _slowdown(problem, pace, zero) for x in _SLOWER_THAN_A_ZERO)]


def _slowdown(problem: Problem, pace: Pace, zero: complex | None) -> float:
    """How many times longer than the pace a motion at this zero takes to settle."""
    return 0 if zero is None else pace.rate / decay_rate(zero, problem.plant.discrete)


def _pace_setter(design: TubeDesign) -> complex | None:
    """A zero that is hardly faster than the filter, if the goal left the speed to the search."""
    problem, rate = design.problem, to_float(design.controller.filter_rate)
    if problem.goal.settling_time or problem.goal.band or design.evidence.tubes[0].view:
        return None
    return slowest_zero(problem.plant, _SLOWER_THAN_A_ZERO[0] * rate)


def _least_factor(is_found: Callable[[float], bool], discrete: bool) -> list[float]:
    """About the least factor on the settling time that has a design, if any has.

    In continuous time, limits that allow any speed leave the plant's own.
    """
    direction, last = -1 if is_found(1) else 1, 0.0
    for doublings in (direction * count for count in _DOUBLINGS):
        if is_found(2.0**doublings) == (direction > 0):
            break
        last = doublings
    else:
        return [] if direction > 0 else [2.0**last if discrete else 1.0]
    low, high = sorted((last, doublings))
    while high - low > _RESOLUTION:
        middle = (low + high) / 2
        low, high = (low, middle) if is_found(2.0**middle) else (middle, high)
    return [2.0**high]


def _cause(
    problem: Problem, kinds: Sequence[Kind]
) -> Literal["steady-state", "starts", "size"] | None:
    """What rules a tube out before any search."""
    if "integral" not in kinds and filtered_setting(problem, problem.goal.same_gains) is None:
        return "steady-state"
    for k in range(problem.plant.p):
        ranges = [step_range(problem, k, range(q, q + 1)) for q in range(len(problem.plant.modes))]
        if any(low * high <= 0 for low, high in ranges) and any(x for ends in ranges for x in ends):
            return "starts"
    return "size" if is_too_large(problem) else None


def _alternatives(
    problem: Problem, kinds: Sequence[Kind], failure: NoTube, budget: Budget
) -> Iterator[NoTube]:
    """The failure, with more and more of what easier problems allow. Time may end at any point."""
    goal, pace = problem.goal, natural_pace(problem)
    budget.report("no design yet; trying easier goals")
    if problem.controller != "any" and failure.cause in (None, "steady-state"):
        other: Kind = "integral" if problem.controller == "filtered" else "filtered"
        found = find_design(replace(problem, goal=replace(goal, controller=other)), [other], budget)
        yield (failure := replace(failure, other_kind=found))
    if failure.cause or failure.other_kind:
        return
    if goal.settling_time or goal.band:
        yield (failure := replace(failure, slow_zero=slowest_zero(problem.plant, pace.rate)))
    needed = _slowdown(problem, pace, failure.slow_zero)
    if goal.settling_time is not None:
        too_short = goal.settling_time * from_float(max(needed, 1), 2)
        for slower in _slower_designs(problem, kinds, too_short, budget):
            yield (failure := replace(failure, slower=slower))
    for share in _SHARES if problem.plant_set and needed < 1 else ():
        plants = problem.plants.shrunk(problem.plant, share)
        if found := find_design(replace(problem, plant_set=plants), kinds, budget):
            yield replace(failure, less_error=(share, found))
            return


def _slower_designs(
    problem: Problem, kinds: Sequence[Kind], too_short: Rational, budget: Budget
) -> Iterator[TubeDesign]:
    """A design for a longer settling time, and then any for times nearer to the one that failed."""

    def design_for(time: Rational) -> TubeDesign | None:
        goal = replace(problem.goal, settling_time=round_significant(time, 2))
        return find_design(replace(problem, goal=goal), kinds, budget)

    for enough in [too_short * factor for factor in _LONGER]:
        if found := design_for(enough):
            yield found
            break
        too_short = enough
    while found and enough > _LONGER[0] * too_short:
        middle = too_short * from_float(to_float(enough / too_short) ** 0.5, 3)
        if nearer := design_for(middle):
            yield nearer
        too_short, enough = (too_short, middle) if nearer else (middle, enough)
