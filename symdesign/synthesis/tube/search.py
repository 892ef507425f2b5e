"""The search for a tube by a sequence of semidefinite programs.

Each program improves the last proposal at a fixed width of the tube and a fixed contraction β.
A pattern search over those two numbers goes on from the best proposal so far. It counts programs,
not seconds, so its result does not depend on the machine's speed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from symdesign.budget import Budget
from symdesign.synthesis.tube.deviation import Deviation, Proposal
from symdesign.synthesis.tube.effort import Effort
from symdesign.synthesis.tube.pace import Pace
from symdesign.synthesis.tube.program import Aim, improved, is_valid
from symdesign.synthesis.tube.riccati import regulated, rest_point

_WIDTHS = (1.12, 1.3, 1.6, 2.2, 3.5, 6.0, 12.0, 30.0)
_BETAS = (0.03, 0.07, 0.15, 0.3, 0.6, 1.2, 2.4)
"""In units of λ. Model error and switching need more contraction than one exact plant does."""

_FIRST = (3, 3)
"""Indices of the width and of β in the middle of what published plants have needed."""

_FAR_PLACES = ((3, 5), (5, 4), (5, 1), (1, 5))
"""Tried in turn where no neighbour helps and no proposal is valid yet. The slack that a program
needs has local minima on the grid, so a valid tube may lie well away from the best invalid one."""

_ROUNDS = 10
"""The most programs at one width and β. Each may change the ellipsoid's axes about five times."""

_PROGRAMS = ((8, 24), (12, 18), (math.inf, 14))
"""How many programs a search may solve, up to each size of z. Larger ones take seconds in all."""

_MORE_WHILE_INVALID = 10
"""So many more are allowed for as long as there is no valid proposal at all."""

_BRIEF_PROGRAMS = 12
"""For a search that only asks whether there is a design. Most have one after five."""

_FINAL_ROUNDS = 8
"""On published plants, the margin stops growing after four, and the peak falling after eight."""

_PROGRESS = 0.03
"""A program or a move that lowers the cost, a logarithm, by less than this has not helped."""


def searched_tubes(
    deviation: Deviation, pace: Pace, budget: Budget, is_brief: bool
) -> Iterator[Proposal]:
    """Every valid proposal that the search meets. A brief search is the start of a whole one."""
    rate, width = pace.choice(_WIDTHS[_FIRST[0]])
    if (best := _first_guess(deviation, rate, width)) is None:
        return
    programs = next(count for size, count in _PROGRAMS if deviation.size <= size)
    programs, extra = (_BRIEF_PROGRAMS, 0) if is_brief else (programs, _MORE_WHILE_INVALID)
    effort, place, visited = Effort(deviation, rate), _FIRST, set()
    moves = [(0, 0), (0, -1), (-1, 0), (0, 1), (1, 0)]
    while (allowed := programs + extra * (not is_valid(best))) > 0:
        targets = [((place[0] + i, place[1] + j), (i, j)) for i, j in moves]
        targets += [] if is_brief or is_valid(best) else [(far, (0, 0)) for far in _FAR_PLACES]
        fresh = (x for x in targets if x[0] not in visited and _is_on_the_grid(*x[0]))
        if (step := next(fresh, None)) is None:
            return
        (target, move), last, cost = step, best, math.inf
        visited.add(target)
        aim = Aim(*pace.choice(_WIDTHS[target[0]]), _BETAS[target[1]])
        for round_ in range(min(_ROUNDS, allowed)):
            programs -= 1
            if (found := improved(deviation, effort, last, aim, budget)) is None:
                break
            if is_valid(found):
                yield found
            gain, last, cost = cost - found.cost, found, found.cost
            is_behind = round_ > 0 and cost - 2 * gain > best.cost and is_valid(found)
            if gain < _PROGRESS * (1 if is_valid(found) else 3) or is_behind:
                break
        if cost < best.cost - _PROGRESS:
            best, place = last, target
            moves.sort(key=lambda other: other != move)  # go on in the direction that helped


def final_tubes(deviation: Deviation, last: Proposal, budget: Budget) -> Iterator[Proposal]:
    """Proposals near a valid one, each with a larger disk margin or a smaller true peak."""
    aim = Aim(last.rate, last.width, last.beta / last.rate, is_final=True)
    effort = Effort(deviation, last.rate)
    for _ in range(_FINAL_ROUNDS):
        found = improved(deviation, effort, last, aim, budget)
        if found is None or not is_valid(found):
            return
        yield (last := found)


def _is_on_the_grid(width: int, beta: int) -> bool:
    return 0 <= width < len(_WIDTHS) and 0 <= beta < len(_BETAS)


def _first_guess(deviation: Deviation, rate: float, width: float) -> Proposal | None:
    """A regulator for each mode, and an ellipsoid that is shaped like their responses.

    None if no regulator is as fast as the filter, as when no input moves some slow eigenvalue.
    """
    units, shapes, F, H, centres = deviation.units(rate), [], [], [], []
    for corner in deviation.nominal:
        scaled = units.scaled(corner)
        points = np.hstack(deviation.starts(corner)) / units.states[:, None]
        errors = -deviation.steps[corner.mode] / units.outputs
        try:
            loop = regulated(scaled, rate, 1.0, deviation.discrete)
            centre, push = rest_point(loop, scaled, errors, points[:, 0] * deviation.is_driven)
            points[:, :: 2 * deviation.n + 1] -= centre[:, None]
            # The two small terms keep the ellipsoid from being flat.
            spread = (
                points @ points.T + 0.01 * loop.drive @ loop.drive.T + 1e-3 * np.eye(len(centre))
            )
            shape = loop.lyapunov(spread, is_dual=True)
            level = np.sum(points * np.linalg.solve(shape, points), axis=0).max()
            shapes.append(np.linalg.cholesky(shape * max(level, 0.1)))
        except (np.linalg.LinAlgError, ValueError):
            return None
        F.append(loop.F * units.inputs[:, None] / units.states)
        H.append(push * units.inputs)
        centres.append(centre * units.states)
    mean = np.linalg.qr(np.hstack(shapes).T).R.T / math.sqrt(len(shapes))
    T = units.states[:, None] * mean
    kicks, shares = [np.zeros(deviation.m)] * len(F), np.ones(2 * deviation.n + 1)
    multipliers = [np.ones_like(R) for R in deviation.radii]
    return Proposal(rate, width, rate, T, centres, F, H, kicks, multipliers, shares)
