"""`design`."""

from __future__ import annotations

import logging
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, Unpack

from symdesign.analysis.fragility import has_large_gains
from symdesign.api.certificates import confirm
from symdesign.api.design import Design
from symdesign.api.problem import ProblemOptions, resolve
from symdesign.budget import Budget
from symdesign.errors import ImpossibleError, UndecidedError
from symdesign.formats import entries
from symdesign.formats.messages import note
from symdesign.synthesis.solver import Solution, solve
from symdesign.synthesis.workers import Workers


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
    """Find and prove gains for u = F x + G with no overshoot, whatever the switching.

    The source and the options are those of `load`. Whatever they leave open is searched for small
    gains. The result depends on the seed, but not on `workers` (local processes; all cores by
    default) or on an `executor` that replaces them. At the time limit or on Ctrl-C, the best design
    so far is returned with `cut_short` set.

    Raises `ImpossibleError` if the goal is proved out of reach, and `UndecidedError` if nothing was
    found. Where given eigenvalues yield a stable loop all the same, it is the error's `design`.
    """
    problem, budget = resolve(source, options), Budget(time_limit, progress)
    try:
        solution = solve(problem, entries.seed(seed), Workers(workers, executor), budget)
    except (ImpossibleError, UndecidedError) as error:
        error.design = error.design and verified(error.design)
        raise
    budget.report("checking the record")
    result = verified(solution)
    if result.cut_short:
        note("the search was cut short. The design is certified, but smaller gains may exist")
    is_default = solution.band and not (problem.goal.band or problem.goal.settling_time)
    if is_default and has_large_gains(solution.design):
        note("these gains are large for the plant; `sweep` shows what a slower band would save")
    for warning in result.warnings:
        logging.getLogger("symdesign").warning("warning: %s", warning)
    return result


def verified(solution: Solution) -> Design:
    result = Design(solution.design, solution.band, solution.was_cut_short)
    confirm(result.to_json())
    return result
