"""The eigenstructure route: from a problem to its best static design, or to why there is none.

It first looks for a proof that there is no design, then searches (`exploration`), and last
explains a failure (`diagnosis`). docs/method.md has the mathematics.
"""

from contextlib import suppress
from dataclasses import replace

from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import NotMonotonic
from symdesign.budget import Budget
from symdesign.errors import UndecidedError
from symdesign.model import Problem, StaticDesign
from symdesign.synthesis.eigenstructure import diagnosis
from symdesign.synthesis.eigenstructure.exploration import Exploration
from symdesign.synthesis.eigenstructure.reduction import weighted_plant
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.obstacles import obstacles
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.workers import Workers, one_thread

_MOST_STATES_FOR_QUICK = 40
"""With more states, factoring the polynomial of the zeros takes seconds before any search begins.
A plant with spare inputs seldom has zeros, so this limit does not apply to it."""


def solve(
    problem: Problem, seed: int, workers: Workers, budget: Budget, quick: bool = False
) -> Solution[StaticDesign]:
    """The best static design that is found. Raises `NoDesignError` if none meets the goal.

    Where given eigenvalues yield a stable loop all the same, its `Solution` goes with the error.
    With `quick`, the search gives up after a small and fixed amount of work unless it has a design
    by then. If it has, the result is the same as without.
    """
    plant = problem.plant
    if quick and plant.n > _MOST_STATES_FOR_QUICK and plant.m <= plant.p:
        raise NoDesignError(UndecidedError("the plant is too large for a quick static search"))
    structure = Structure(weighted_plant(problem))
    budget.report("checking what the plant allows")
    some_given, found = any(problem.eigenvalues), obstacles(problem, "static", structure)
    obstacle = next(found, None)
    # If only the guarantee is out of reach, the given eigenvalues still yield a loop to hand over.
    if obstacle and not (some_given and isinstance(obstacle, NotMonotonic) and not any(found)):
        raise NoDesignError(obstacle)
    with one_thread():
        solver = Exploration(problem, structure, seed, workers, budget, quick)
        stop = solver.run()
    if solver.best is not None:
        return replace(solver.best, was_cut_short=stop is not None)
    if isinstance(stop, KeyboardInterrupt):
        raise stop
    reason = obstacle or diagnosis.diagnose(structure, solver.findings, stop)
    if isinstance(reason, diagnosis.ForcedMiss) and (other := diagnosis.in_order(problem)):
        with suppress(NoDesignError):
            solve(other, seed, workers, budget)
            reason = replace(reason, better_pairing=other.eigenvalues)
    raise NoDesignError(reason, solver.nearest if some_given else None)
