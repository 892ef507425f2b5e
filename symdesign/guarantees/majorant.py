"""Bounds on sizes that obey ṡ ≤ M_q s + f_q under arbitrary switching, for Metzler matrices M_q.

This is floating point: it finds the bounds, with a little slack, and the checker proves them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SLACK = 1e-6
_MOST_SWEEPS = 4000


@dataclass(frozen=True)
class Majorant:
    matrices: Array
    """(q, i, j). In discrete time they give the change from one sample to the next."""
    forcing: Array
    discrete: bool

    @property
    def rates(self) -> Array:
        """(q, i): the diagonals."""
        return np.diagonal(self.matrices, axis1=1, axis2=2)

    def invariant(self, least: Array) -> Array | None:
        """About the smallest b ≥ least with M_q b + f_q ≤ 0 for all q, or None if none is found."""
        if not (np.isfinite(self.matrices).all() and (self.rates < 0).all()):
            return None
        b = least * (1 + SLACK)
        for _ in range(_MOST_SWEEPS):
            level = self._level(b)
            if (level * (1 + SLACK) <= b).all():
                return b if np.isfinite(b).all() else None
            b = np.maximum(b, level * (1 + 100 * SLACK))
        return None

    def stages(self, b: Array, times: Array) -> Array:
        """From an invariant b: bounds that hold from time zero on, and from each of the times on."""
        result = [b]
        for step in np.diff(times, prepend=0):
            level, left = self._level(result[-1]), self.decay(self.rates.max(axis=0), step)
            result.append(np.minimum(result[-1], level + (result[-1] - level) * left))
        return np.array(result)

    def decay(self, rate: Array | float, time: Array | float) -> Array:
        return np.asarray(np.power(1 + rate, time) if self.discrete else np.exp(rate * time))

    def _level(self, b: Array) -> Array:
        """The size that the others and the forcing can sustain, in the worst mode."""
        coupling = self.matrices * (1 - np.eye(len(b)))
        return np.asarray(((coupling @ b + self.forcing) / -self.rates).max(axis=0))
