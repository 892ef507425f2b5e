"""An evolution strategy with covariance matrix adaptation (CMA-ES, after N. Hansen's tutorial).

It is written here because a run must score a whole population in one numpy call, pause and resume
in another process, and import nothing slow.
"""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_MOST_ADAPTED = 200
"""Dimensions beyond which the covariance would take longer to learn than the search lasts."""


class Run:
    """The whole state of one seeded minimisation. `best` is the point with the lowest `cost`."""

    def __init__(self, size: int, seed: tuple[int, ...]) -> None:
        self.rng = np.random.default_rng(seed)
        self.mean, self.step = self.rng.uniform(-1.2, 1.2, size), 0.7
        self.covariance, self.root = np.eye(size), np.eye(size)
        self.step_path, self.shape_path = np.zeros(size), np.zeros(size)
        self.best, self.cost = self.mean, math.inf
        self.generation = self.last_gain = 0

    def starting_at(self, point: Array, step: float) -> Run:
        """This new run, set to search around a point instead of a random one."""
        self.mean, self.best, self.step = point, point, step
        return self

    @property
    def has_converged(self) -> bool:
        """Whether the cost has stopped falling, or the steps have become too small to matter."""
        stalled = self.generation - self.last_gain > 30 + 6 * len(self.mean)
        return stalled or self.step * float(np.abs(self.root).max(initial=0)) < 1e-4

    def _breed(self, costs: Callable[[Array], Array]) -> None:
        """Draw and score one generation, and learn from its better half."""
        size = len(self.mean)
        noise = self.rng.standard_normal((population(size), size))
        moves = noise @ self.root.T
        points = self.mean + self.step * moves
        scores = costs(points)
        elite = np.argsort(scores, kind="stable")[: len(scores) // 2]
        self.generation += 1
        if scores[elite[0]] < self.cost - 1e-3:
            self.last_gain = self.generation
        if scores[elite[0]] < self.cost:
            self.best, self.cost = points[elite[0]], float(scores[elite[0]])
        self._adapt(noise[elite], moves[elite])

    def _adapt(self, noise: Array, moves: Array) -> None:
        """The standard updates, with the tutorial's default learning rates."""
        n = len(self.mean)
        weights = np.log(len(moves) + 0.5) - np.log(np.arange(1, len(moves) + 1))
        weights /= weights.sum()
        mass = 1 / float(weights @ weights)
        self.mean = self.mean + self.step * (weights @ moves)

        rate = (mass + 2) / (n + mass + 5)
        damping = 1 + rate + 2 * max(0.0, math.sqrt((mass - 1) / (n + 1)) - 1)
        self.step_path *= 1 - rate
        self.step_path += math.sqrt(rate * (2 - rate) * mass) * (weights @ noise)
        length = float(np.linalg.norm(self.step_path)) / (math.sqrt(n) * (1 - 1 / (4 * n)))
        self.step = min(self.step * math.exp(min(rate / damping * (length - 1), 1)), 10)
        if n > _MOST_ADAPTED:
            return

        rate = (4 + mass / n) / (n + 4 + 2 * mass / n)
        self.shape_path *= 1 - rate
        self.shape_path += (length < 2) * math.sqrt(rate * (2 - rate) * mass) * (weights @ moves)
        one = 2 / ((n + 1.3) ** 2 + mass)
        many = min(1 - one, 2 * (mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))
        self.covariance *= 1 - one - many
        self.covariance += one * np.outer(self.shape_path, self.shape_path)
        self.covariance += many * (moves.T * weights) @ moves
        if self.generation % (1 + n // 10) == 0:
            values, vectors = np.linalg.eigh(self.covariance)
            self.root = (vectors * np.sqrt(np.maximum(values, 1e-16))) @ vectors.T


def population(size: int) -> int:
    """Points per generation: more than usual, since numpy scores many nearly as fast as few."""
    return min(16 + size, 48)


def advance(run: Run, costs: Callable[[Array], Array], generations: int, deadline: float) -> Run:
    """A copy of the run, some generations on. It breeds once at least, however late it is.

    `deadline` is on the wall clock, which unlike a monotonic one means the same on every worker.
    """
    run = copy.deepcopy(run)
    for _ in range(generations):
        run._breed(costs)
        if run.has_converged:
            break
        if time.time() > deadline:
            break
    return run
