"""Designs for a range of slow edges of the band: what speed costs.

The slow edge sets the pace of every route: static gains place their eigenvalues beyond it, and a
controller with a state makes its reference filter that fast. See "Gain against speed" in
docs/design.md.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from symdesign.budget import Budget
from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, from_float, round_significant, to_float
from symdesign.model import Band, Design, Problem
from symdesign.synthesis.eigenstructure.bands import own_band
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.obstacles import find_obstacle
from symdesign.synthesis.solution import Solution
from symdesign.synthesis.solver import solve
from symdesign.synthesis.workers import Workers
from symdesign.text import option

_SLOWER, _FASTER = 4, 8
"""How far the default range reaches to either side of the problem's own slow edge."""


class Point(NamedTuple):
    """One band, and what was found for it."""

    band: Band
    solution: Solution[Design] | None
    reason: object = None
    """Why there is no solution, as in `NoDesignError`."""


def sweep_bands(problem: Problem, edges: Sequence[Rational] | int) -> list[Band]:
    """Bands with one fast edge and these slow ones, or this many of them; the fastest first."""
    uses_eigenvalues = problem.controller in ("static", "any") and not problem.static_hindrance
    if uses_eigenvalues and all(given is not None for given in problem.eigenvalues[1:]):
        raise InputError(
            "the problem gives every output's eigenvalues, so the band does not set its speed; "
            f"leave them out with {option('eigenvalues', 'free')}"
        )
    rest, (fast, slow) = problem.plant.rest_eigenvalue, own_band(problem)
    if problem.goal.band is None and not problem.plant.discrete:
        speed_up = _FASTER // 2 if isinstance(edges, int) else min([slow, *edges]) / slow
        fast = round_significant(fast * speed_up, 2)
    if isinstance(edges, int):
        if not 2 <= edges <= 1000:
            raise InputError(f"a sweep takes 2 to 1000 points, not {edges}")
        low, high = (rest - slow) / _SLOWER, min((rest - slow) * _FASTER, (rest - fast) / 2)
        steps = (from_float(to_float(high / low) ** (i / (edges - 1))) for i in range(edges))
        edges = [rest - round_significant(low * step, 2) for step in steps]
    if not edges:
        raise InputError("slow: give at least one slow edge")
    for edge in edges:
        if not (fast <= edge and problem.plant.is_assignable(edge)):
            span = f"between the fast edge {approximate_text(fast)} and {rest}"
            raise InputError(f"the slow edge {approximate_text(edge)} must lie {span}")
    return [Band(fast, edge) for edge in sorted(set(edges))]


def solve_bands(
    problem: Problem,
    bands: Sequence[Band],
    seed: int,
    workers: Workers,
    budget: Callable[[Band], Budget],
) -> list[Point]:
    """One point per band, the fastest first; fewer after Ctrl-C.

    A design for a faster band also lies in a slower one. It stands in where the slower search finds
    nothing, and where the aim is small gains and it has smaller ones.
    """
    if obstacle := find_obstacle(problem, problem.controller):
        raise NoDesignError(obstacle)
    points: list[Point] = []
    best: Solution[Design] | None = None
    for band in bands:
        here = replace(problem, goal=replace(problem.goal, band=band, settling_time=None))
        found, reason, time = None, None, budget(band)
        try:
            found = solve(here, seed, workers, time)
        except NoDesignError as failure:
            reason = failure.reason
        except UndecidedError as error:
            reason = error
        except KeyboardInterrupt:
            if not points:
                raise
            break
        if found and not (best and _has_smaller_gains(best, found)):
            best = found
        solution = best and replace(best, design=replace(best.design, problem=here), band=band)
        points.append(Point(band, solution, None if best else reason))
        if found and found.was_cut_short and time.remaining > 0:
            break  # by Ctrl-C
    return points


def _has_smaller_gains(faster: Solution[Design], slower: Solution[Design]) -> bool:
    """Whether small gains are the aim, and the faster design meets it at least as well."""
    is_aim = slower.design.problem.goal.objective == "gain"
    return is_aim and bool(faster.design.weighted_gain <= slower.design.weighted_gain)
