"""One mode of a feedback loop in doubles, as the margins and the steady-state offset need it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symdesign.exact import Matrix
from symdesign.model.closed_loop import ClosedLoop

Array = NDArray[np.float64]

_BALANCING_SWEEPS = 8
"""Balancing only has to be rough, and a few sweeps bring the scales within a small factor."""


@dataclass(frozen=True, eq=False)
class Feedback:
    """The loop ż = A z + B u with u = K z, where z holds the plant's and the controller's states.

    In discrete time, A stands for A − I, and ż for z⁺ − z. The three matrices are rounded apart,
    because A + B K would lose the plant's own entries beside large gains.
    """

    A: Array
    B: Array
    K: Array
    discrete: bool

    @staticmethod
    def of(loop: ClosedLoop, q: int) -> Feedback:
        """Mode q of a closed loop, counted from 0."""
        A, B, C, _ = loop.opened[q]
        return Feedback(
            (A - Matrix.identity(loop.order) * loop.plant.rest_eigenvalue).to_numpy(),
            B.take_columns(loop.v_columns).to_numpy(),
            C.take_rows(loop.u_rows).to_numpy(),
            loop.plant.discrete,
        )

    @property
    def closed(self) -> Array:
        """A + B K."""
        return self.A + self.B @ self.K

    @property
    def bordered(self) -> Array:
        """The matrix [A B; K −I] of the equations in (z, u), which never forms A + B K."""
        return np.block([[self.A, self.B], [self.K, -np.eye(len(self.K))]])

    def decay_rates(self, eigenvalues: NDArray[Any]) -> Array:
        """How fast each eigenvalue of A + B K dies out. A rate is negative if it grows."""
        return decay_rates(eigenvalues, self.discrete)

    def is_stable(self) -> bool:
        """Whether every eigenvalue of the closed loop dies out, as far as doubles can tell."""
        return bool((self.decay_rates(np.linalg.eigvals(self.closed)) > 0).all())

    def plus(self, error: Array) -> Feedback:
        """The loop with an error added to [A B]."""
        order = len(self.A)
        return replace(self, A=self.A + error[:, :order], B=self.B + error[:, order:])

    def balanced(self) -> Feedback:
        """The loop in units of the states and inputs that make its rows and columns alike in size.

        That keeps the eigenvalues and each input's own sensitivity, and helps the linear solver.
        """
        matrix, order = self.bordered, len(self.A)
        scales, sizes = np.ones(len(matrix)), np.abs(matrix) * (1 - np.eye(len(matrix)))
        for _ in range(_BALANCING_SWEEPS):
            for i in range(len(matrix)):
                row, column = sizes[i] @ scales / scales[i], sizes[:, i] @ (scales[i] / scales)
                if row > 0 and column > 0:
                    scales[i] *= 2.0 ** np.round((np.log2(row) - np.log2(column)) / 2)
        top, bottom = np.vsplit(matrix * scales / scales[:, None], [order])
        return Feedback(top[:, :order], top[:, order:], bottom[:, :order], self.discrete)


def decay_rates(eigenvalues: NDArray[Any], discrete: bool) -> Array:
    """−Re λ for each eigenvalue λ. In discrete time, given λ − 1, it is (1 − |λ|²)/2."""
    return np.asarray(-eigenvalues.real - (np.abs(eigenvalues) ** 2 / 2 if discrete else 0))
