"""Designs for a range of slow edges of the band: what speed costs in gain."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from symdesign.analysis.obstacles import obstacle
from symdesign.analysis.structure import Structure
from symdesign.budget import Budget
from symdesign.errors import ImpossibleError, InputError, UndecidedError
from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, from_float, round_significant, to_float
from symdesign.model import Band, Problem
from symdesign.synthesis.bands import bands_to_try
from symdesign.synthesis.solver import Solution, solve
from symdesign.synthesis.workers import Workers

_SLOWER, _FASTER = 4, 8
"""How far the default range reaches to either side of the problem's own slow edge."""


class Point(NamedTuple):
    band: Band
    solution: Solution | None
    reason: str = ""
    """Why there is no solution."""


def sweep_bands(problem: Problem, edges: Sequence[Rational] | int) -> list[Band]:
    """Bands with one fast edge and these slow ones, or this many of them; the fastest first."""
    if all(given is not None for given in problem.eigenvalues[1:]):
        raise InputError(
            "the problem gives every output's eigenvalues, so the band does not set its speed; "
            "leave them out (--eigenvalues free)"
        )
    rest, (fast, slow) = problem.plant.rest_eigenvalue, bands_to_try(problem)[0]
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
    """One point per band; fewer after Ctrl-C. A faster design with less gain serves both."""
    if reason := obstacle(problem, Structure(problem.plant)):
        raise ImpossibleError(reason)
    points: list[Point] = []
    best: Solution | None = None
    for band in bands:
        here = replace(problem, goal=replace(problem.goal, band=band, settling_time=None))
        found, reason, time = None, "", budget(band)
        try:
            found = solve(here, seed, workers, time)
        except UndecidedError as error:
            reason = str(error)
        except KeyboardInterrupt:
            if not points:
                raise
            break
        if found and (best is None or found.design.weighted_gain < best.design.weighted_gain):
            best = found
        solution = best and replace(best, design=replace(best.design, problem=here), band=band)
        points.append(Point(band, solution, "" if best else reason))
        if found and found.was_cut_short and time.remaining > 0:
            break  # by Ctrl-C
    return points
