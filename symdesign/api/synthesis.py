"""`design`."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import Any, Unpack

from symdesign import model
from symdesign.analysis.fragility import has_large_gains
from symdesign.analysis.witnesses import Obstacle
from symdesign.api.certificates import confirm
from symdesign.api.design import Design
from symdesign.api.options import ProblemOptions, with_problem_options
from symdesign.api.problem import resolve
from symdesign.api.refusal import refusal
from symdesign.budget import Budget
from symdesign.reading import entries
from symdesign.reading.messages import note
from symdesign.synthesis.eigenstructure.diagnosis import ForcedMiss, NotFound
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.solver import solve, way_forward
from symdesign.synthesis.workers import Workers
from symdesign.views.warnings import passed_over_text


@with_problem_options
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
    """Find and prove a controller that brings the outputs to their set-point without overshoot.

    By default the controller is the static state feedback u = F x + G, where F is the negative of
    the K that `place` and `lqr` return. ``controller="any"`` also allows a reference filter and
    integral action, which serve many more plants. Whatever the problem leaves open is chosen for
    good margins and a small input.

    Parameters
    ----------
    source : path, str, Problem, mapping, system, or a list with one of these per mode
        The plant or the whole problem, in any form that `load` takes. Matrices come as one
        tuple ``(A, B, C)``, or as keywords.
    seed : int, default 0
        The seed of the static search. The same seed gives the same design.
    time_limit : float, default 30
        Seconds. At the limit, or on Ctrl-C, the best design so far comes with `cut_short` set.
    workers : int, optional
        The number of local processes, by default one per core up to 8.
        It does not change the result.
    executor : concurrent.futures.Executor, optional
        Runs the jobs of the static search in place of local processes.
    progress : callable, optional
        Called now and then with a line of text that says what is going on.
    {problem_options}

    Returns
    -------
    Design
        The controller with its claims. They meet the goal, and have passed the checker.

    Raises
    ------
    InputError
        If the problem cannot be read, or its parts do not fit together.
    ImpossibleError
        If the goal is proved out of reach for the kind of controller that was asked for.
    UndecidedError
        If no design was found. Both errors name another kind of controller if that has a design.
        If given eigenvalues yield a stable loop all the same, it is the error's `design`.

    Examples
    --------
    A cart, first with static gains, and then for a mass that is only known to lie in a range:

    >>> import symdesign
    >>> cart = symdesign.design(A=[[0, 1], [0, -1]], B=[0, 1], C=[1, 0], settling_time=3)
    >>> cart.kind, cart.scope
    ('static', 'switching')
    >>> robust = symdesign.design(
    ...     A=[[0, 1], [0, "-1/m"]], B=[0, "1/m"], C=[1, 0],
    ...     parameters={"m": [1, 2]}, controller="integral", settling_time=3,
    ... )
    >>> robust.guarantees["y1"], bool(robust.settled_by["y1"] <= 3)
    ('non-overshooting', True)
    """
    problem, budget = resolve(source, options), Budget(time_limit, progress)
    try:
        solution = solve(problem, entries.seed(seed), Workers(workers, executor), budget)
    except NoDesignError as failure:
        nearest = failure.nearest and verified(failure.nearest)
        is_static = isinstance(failure.reason, NotFound | Obstacle)
        has_remedy = isinstance(failure.reason, ForcedMiss) and failure.reason.better_pairing
        offer = way_forward(problem, budget) if is_static and not has_remedy else None
        raise refusal(problem, failure.reason, nearest, offer) from None
    budget.report("checking the record")
    result = verified(solution)
    for text in _notes(problem, solution):
        note(text)
    for warning in result.warnings:
        logging.getLogger("symdesign").warning("warning: %s", warning)
    return result


def verified(solution: Solution[model.Design]) -> Design:
    """The public design for a solution, once the checker has accepted its record."""
    result = Design(solution.design, solution.band, solution.was_cut_short)
    confirm(result.to_json())
    return result


def _notes(problem: model.Problem, solution: Solution[model.Design]) -> Iterator[str]:
    """What the user should know of the search, beside the design itself."""
    found, goal = solution.design, problem.goal
    if solution.was_cut_short:
        yield "the search was cut short. The design is proved, but a better one may exist"
    if found.problem.fixed_counts != problem.fixed_counts:
        yield "given eigenvalues and partitions are for static gains, so they were left out"
    if solution.passed_over is not None:
        yield passed_over_text(solution.passed_over)
    if solution.slow_zero is not None:
        from symdesign.views.no_tube import slow_zero_text

        yield str(slow_zero_text(problem, solution.slow_zero))
    is_default = solution.band and not (goal.band or goal.settling_time)
    if is_default and isinstance(found, model.StaticDesign) and has_large_gains(found):
        yield "these gains are large for the plant; `sweep` shows what a slower band would save"
