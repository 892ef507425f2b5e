"""`design` and `sweep`."""

from __future__ import annotations

import logging
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Unpack

from symdesign.api.certificates import confirm
from symdesign.api.design import Design
from symdesign.api.problem import ProblemOptions, resolve
from symdesign.budget import Budget
from symdesign.errors import ImpossibleError, InputError, UndecidedError
from symdesign.exact.rational import short_text
from symdesign.formats import entries
from symdesign.formats.messages import located, note
from symdesign.model import Band
from symdesign.synthesis import sweep as sweeping
from symdesign.synthesis.solver import Solution, solve
from symdesign.synthesis.workers import Workers

if TYPE_CHECKING:
    from symdesign.api.sweep import Sweep


def design(
    source: Any = None,
    *,
    seed: int = 0,
    time_limit: float = 30,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Design:
    """Find and prove gains for u = F x + G under which no output overshoots, whatever the switching.

    The source and the options are those of `load`. Whatever they leave open is searched for small
    gains. The result depends on the seed, but not on `workers` (local processes; all cores by
    default) or on an `executor` that replaces them. At the time limit or on Ctrl-C, the best design
    so far is returned with `cut_short` set.

    Raises `ImpossibleError` if the goal is proved out of reach, and `UndecidedError` if nothing was
    found. Where given eigenvalues yield a stable loop all the same, it is the error's `design`.
    """
    problem, budget = resolve(source, options), Budget(time_limit, progress)
    try:
        solution = solve(problem, _seed(seed), Workers(workers, executor), budget)
    except (ImpossibleError, UndecidedError) as error:
        error.design = error.design and _verified(error.design, budget)
        raise
    result = _verified(solution, budget)
    if result.cut_short:
        note("the search was cut short. The design is certified, but smaller gains may exist")
    for warning in result.warnings:
        logging.getLogger("symdesign").warning("warning: %s", warning)
    return result


def sweep(
    source: Any = None,
    *,
    slow: Any = None,
    points: int = 7,
    seed: int = 0,
    time_limit: float = 30,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Sweep:
    """Design for several slow edges of the band, to show what speed costs in gain.

    `slow` lists the edges; otherwise `points` of them are spread around the problem's own. The
    time limit holds for each point. The other arguments are those of `design`.
    """
    from symdesign.api.sweep import Sweep, SweepPoint

    def budget(band: Band) -> Budget:
        prefix = f"slow edge {short_text(band.slow)}: "
        return Budget(time_limit, progress and (lambda message: progress(prefix + message)))

    problem = resolve(source, options)
    with located("slow"):
        edges = points if slow is None else entries.vector(slow)
    bands = sweeping.sweep_bands(problem, edges)
    found = sweeping.sweep(problem, bands, _seed(seed), Workers(workers, executor), budget)
    rows = (
        SweepPoint(x.band, x.solution and _verified(x.solution, Budget()), x.reason) for x in found
    )
    is_short = len(found) < len(bands) or any(
        x.solution and x.solution.was_cut_short for x in found
    )
    return Sweep(problem, tuple(rows)[::-1], is_short)


def _verified(solution: Solution, budget: Budget) -> Design:
    budget.report("checking the record")
    result = Design(solution.design, solution.band, solution.was_cut_short)
    confirm(result.to_json())
    return result


def _seed(seed: int) -> int:
    with located("seed"):
        if (number := entries.whole_number(seed)) < 0:
            raise InputError("it must not be negative")
    return number
