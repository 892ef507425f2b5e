"""Lowering the gain of a hidden feedback that already works, for the objective "gain".

Riccati equations and matrix inequalities find a feedback, but minimise only a stand-in for its
size. From there, this searches on the largest gain itself, keeping the eigenvalues in the band
and, for several modes, moving the Lyapunov matrix along.
"""

import time
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from symdesign.budget import Budget
from symdesign.synthesis.eigenstructure.hidden.inequalities import Proposal
from symdesign.synthesis.eigenstructure.search.evolution import Array, Run, advance
from symdesign.synthesis.eigenstructure.search.hidden_feedback import CERTIFIED_SHARE, growth
from symdesign.synthesis.eigenstructure.search.penalties import broken
from symdesign.synthesis.eigenstructure.search.regions import Region

_MOST_SETTINGS = 150
"""With more, the generations below are too few to lower the gain."""
_GENERATIONS = 700
"""About a second of work for a small plant."""


@dataclass(frozen=True)
class Inner:
    """One mode on V_0. Its closed loop is H + B K, and its gain is `base` + K·outwards."""

    H: Array
    B: Array
    base: Array
    movable: tuple[Array, Array, Array]
    """H and B on the reachable space, and that space's basis."""


def refined(
    start: Proposal, modes: list[Inner], outwards: Array, region: Region, budget: Budget
) -> Proposal | None:
    """A feedback with a smaller largest gain, or None if none is found or there are too many gains.

    For one mode, the P that comes back is no Lyapunov matrix: the caller computes a new one.
    """
    gains, P = start
    inputs = [scipy.linalg.orth(mode.B.T) for mode in modes]
    amounts = [U.T @ K for U, K in zip(inputs, gains, strict=True)]
    first, size = np.concatenate([x.ravel() for x in amounts]), len(P)
    rows, columns = np.tril_indices(size if len(modes) > 1 else 0)
    if not first.any() or len(first) + len(rows) > _MOST_SETTINGS:
        return None
    scale = np.abs(first) + 0.3 * np.median(np.abs(first[first != 0]))
    root = np.linalg.cholesky(P).T if len(rows) else np.eye(size)

    def unpack(points: Array) -> tuple[list[Array], Array]:
        parts = np.split(
            first + scale * points[:, : len(first)],
            np.cumsum([x.size for x in amounts])[:-1],
            axis=1,
        )
        K = [
            U @ x.reshape(len(points), U.shape[1], size) for U, x in zip(inputs, parts, strict=True)
        ]
        change = np.tile(np.eye(size), (len(points), 1, 1))
        change[:, rows, columns] += points[:, len(first) :]
        return K, change @ root

    rest = float(region.discrete)
    decay = min(
        rest - region.slow,
        *(
            rest - region.sizes(np.linalg.eigvals(m.H + m.B @ K)).max()
            for m, K in zip(modes, gains, strict=True)
        ),
    )

    def costs(points: Array) -> Array:
        (K, R), largest, excess = unpack(points), np.zeros(len(points)), np.zeros(len(points))
        for mode, gain in zip(modes, K, strict=True):
            largest = np.maximum(largest, np.abs(mode.base + gain @ outwards).max(axis=(1, 2)))
            A, B, basis = mode.movable
            sizes = region.sizes(np.linalg.eigvals(A + B @ gain @ basis))
            excess += region.outside(sizes).sum(axis=1)
            if len(rows):
                rate = growth(R @ (mode.H + mode.B @ gain) @ np.linalg.inv(R), region.discrete)
                excess += np.maximum(rate + decay / CERTIFIED_SHARE, 0)
        return np.asarray(np.log(largest) + broken(excess / decay))

    count = len(first) + len(rows)
    run = Run(count, (0,)).starting_at(np.zeros(count), 0.05)
    run = advance(run, costs, _GENERATIONS, time.time() + budget.remaining)
    if run.cost >= costs(0 * run.best[None])[0]:
        return None
    K, R = unpack(run.best[None])
    return [gain[0] for gain in K], R[0].T @ R[0]
