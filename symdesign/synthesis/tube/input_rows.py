"""The rows with which a tube bounds the input of an integral controller.

The tube bounds u̇, and a row k turns that into a bound on u: see "Input bounds" in docs/tube.md.
Any row gives a valid bound. A small convex program finds the one that gives the least.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from symdesign.synthesis.tube.deviation import Array, Corner, Deviation, Proposal


@lru_cache(maxsize=32)  # a proposal is rebuilt, and is also the start of the next program
def input_rows(deviation: Deviation, proposal: Proposal) -> list[Array] | None:
    """Per mode, a row for each input's lower bound and one for its upper, if they are needed."""
    setting = deviation.setting
    if not (setting.is_integral and setting.problem.goal.input_limits) or setting.view:
        return None
    found = []
    for q, nominal in enumerate(deviation.nominal):
        corners = [corner for corner in deviation.corners if corner.mode == q]
        # For one exact plant, u + k z is constant with this k. It tells how large the rows are.
        guesses = -np.linalg.solve((nominal.A + nominal.B @ proposal.F[q]).T, proposal.F[q].T).T
        rows = [
            _best_row(deviation, proposal, corners, i, sign, sign * guesses[i])
            for i in range(deviation.m)
            for sign in (-1, 1)
        ]
        found.append(np.array(rows))
    return found


def _best_row(
    deviation: Deviation, proposal: Proposal, corners: list[Corner], i: int, sign: int, guess: Array
) -> Array:
    import cvxpy

    cp: Any = cvxpy
    q, n, rate, T = corners[0].mode, deviation.n, proposal.rate, proposal.T
    F, H, a = proposal.F[q], proposal.H[q], proposal.centres[q]
    unit = float(np.linalg.norm(guess @ T) + abs(guess @ a)) or 1.0
    scaled, k0 = cp.Variable(len(a)), cp.Variable()
    k = scaled @ np.linalg.inv(T)  # in units of `unit`, like k0 and the bound
    sources, offsets = np.vstack([np.eye(n, len(a)), F]), np.concatenate([np.zeros(n), H])
    sizes = np.abs(sources @ a + offsets) + np.linalg.norm(sources @ T, axis=1)
    error, constraints, firsts = cp.abs(k[:n]) @ (deviation.radii[q] @ sizes), [], []
    for corner in corners:
        slope = k @ (corner.A + corner.B @ F) + sign * F[i] / unit
        highest = slope @ a + cp.norm(slope @ T) + k @ corner.B @ H + sign * H[i] / unit + error
        constraints.append(highest / rate <= k0)
        firsts += [k @ z[:, 0] + cp.norm1(k @ z[:, 1:]) for z in deviation.starts(corner, proposal)]
    bound = cp.max(cp.hstack(firsts)) + k0 + cp.pos(cp.norm(scaled) - k @ a - k0)
    try:
        cp.Problem(cp.Minimize(bound), constraints).solve(solver=cp.CLARABEL)
    except cp.SolverError:
        return guess
    return guess if k.value is None else np.asarray(k.value * unit)
