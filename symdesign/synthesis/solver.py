"""The choice among the design routes. See "Which controller" in docs/design.md."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from symdesign.budget import Budget
from symdesign.errors import InputError
from symdesign.model import Design, Guarantee, Problem
from symdesign.synthesis.eigenstructure import route as eigenstructure
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.obstacles import find_obstacle, open_kinds
from symdesign.synthesis.second_opinion import reconsidered
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.workers import Workers, one_thread
from symdesign.text import option

_HINDRANCES = {
    "outputs": "static gains need one C for all modes, and D = 0",
    "plant_set": "static gains are proved for an exact model only, not for a set of plants",
    "same_gains": "static gains are designed for each mode separately, so they cannot be the same",
}


def solve(problem: Problem, seed: int, workers: Workers, budget: Budget) -> Solution[Design]:
    """A design with the controller that the problem asks for. Raises `NoDesignError` otherwise.

    For "any", the kinds are tried from the simplest on, which also puts the stronger claim first.
    """
    choice, hindrance = problem.controller, problem.static_hindrance
    if choice == "static" or (choice == "any" and not hindrance and _needs_static_gains(problem)):
        if hindrance:
            raise InputError(f"{_HINDRANCES[hindrance]}. Use {option('controller', 'any')}")
        return eigenstructure.solve(problem, seed, workers, budget)
    if _is_monotonic(problem):
        cause = f", and {_HINDRANCES[hindrance]}" if hindrance else ""
        raise InputError(
            f"only static gains can be proved monotonic{cause}. "
            f"Ask for {option('guarantee', 'non-overshooting')}"
        )
    problem = _without_eigenstructure(problem)
    if choice != "any" or hindrance:
        return _by_tube(problem, budget)
    with suppress(NoDesignError):
        static = eigenstructure.solve(problem, seed, workers, budget, quick=True)
        return reconsidered(static, budget)
    try:
        return _by_tube(problem, budget)
    except NoDesignError:
        with suppress(NoDesignError):
            return eigenstructure.solve(problem, seed, workers, budget)
        raise


def way_forward(problem: Problem, budget: Budget) -> Design | None:
    """A controller with a state for a problem on which static gains have failed, if one is at hand.

    It keeps the problem's speed and limits, and leaves out what only static gains can have.
    """
    from symdesign.synthesis.tube.route import first_design

    goal = replace(problem.goal, guarantees=(), controller="any")
    freed = _without_eigenstructure(replace(problem, goal=goal))
    if budget.remaining <= 0 or not (kinds := open_kinds(freed)):
        return None
    with one_thread():
        return first_design(freed, kinds, budget)


def _by_tube(problem: Problem, budget: Budget) -> Solution[Design]:
    from symdesign.synthesis.tube import route as tube

    budget.report("checking what the plant allows")
    if not (kinds := open_kinds(problem)):
        raise NoDesignError(find_obstacle(problem, problem.controller))
    with one_thread():
        return tube.solve(problem, kinds, budget)


def _needs_static_gains(problem: Problem) -> bool:
    """Whether the goal asks for something that only an eigenstructure can give."""
    return _is_monotonic(problem) or any(count is not None for count in problem.fixed_counts)


def _is_monotonic(problem: Problem) -> bool:
    return any(goal is not Guarantee.NON_OVERSHOOTING for goal in problem.goal.guarantees)


def _without_eigenstructure(problem: Problem) -> Problem:
    """The problem without its given eigenvalues and partition, which a tube has no use for."""
    goal = replace(problem.goal, partition=None)
    return replace(problem, eigenvalues=(), hidden_pairs=(), goal=goal)
