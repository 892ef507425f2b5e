"""Bounds on a vector s ≥ 0 that obeys ṡ ≤ M_q s + f_q under arbitrary switching.

No M_q has a negative entry off its diagonal. This follows "The ceiling" and "Stages" in
docs/rounding-certificate.md, in floating point and with a little slack. The checker repeats it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SLACK = 1e-6
"""The relative room in each inequality: far above rounding noise, yet too small to show."""
_RESOLUTION, _UNDERFLOW = 1e-15, 1e-100
"""These keep a bound above the checker's where a double would lose a term that a decimal keeps."""
TINY = 1e-280
"""Stands for a size that is positive, but may be too small for a double."""
_MOST_SWEEPS = 4000
"""Enough for the ceiling to converge where the sizes feed back up to about 99% of each other."""
_STAGES = 96
"""More stages follow the decay more closely, but the checker's time grows in proportion."""
_PASSES = 2
"""How often each stage's bound is tightened. The certificate format fixes this number."""


@dataclass(frozen=True)
class Majorant:
    """The linear system that bounds the sizes s from above."""

    matrices: Array
    """M_q for each mode. In discrete time they give the change from one sample to the next."""
    forcing: Array
    """f_q for each mode."""
    discrete: bool

    @property
    def rates(self) -> Array:
        """The diagonal of each mode's matrix: how fast each size decays by itself."""
        return np.diagonal(self.matrices, axis1=1, axis2=2)

    def paced(self, pace: Array) -> Majorant:
        """The system with mode q run pace[q] times as fast. That changes no path, only timing."""
        return Majorant(
            self.matrices * pace[:, None, None], self.forcing * pace[:, None], self.discrete
        )

    def invariant(self, least: Array) -> Array | None:
        """About the smallest b ≥ least with M_q b + f_q ≤ 0 for all q, or None if none is found."""
        if not (np.isfinite(self.matrices).all() and (self.rates < 0).all()):
            return None
        b = least * (1 + SLACK)
        for _ in range(_MOST_SWEEPS):
            is_fed = (self._coupling @ (b > 0) + self.forcing).any(axis=0)
            level = np.maximum(self._level(b), TINY * is_fed)
            if not np.isfinite(level).all():
                break
            if (level * (1 + SLACK) <= b).all():
                return b
            b = np.maximum(b, level * (1 + 100 * SLACK))
        return None

    def course(self, now: Array, ceiling: Array) -> tuple[Array, Array]:
        """The end times of the stages, and a bound on the sizes during each and after the last.

        `now` bounds the sizes at time zero, and `ceiling` bounds them for all time.
        """
        times, bounds, ever = self._times(), [], ceiling
        slowest, fastest = map(self._exponent, (self.rates.max(axis=0), self.rates.min(axis=0)))
        for step in np.diff(times, prepend=0):
            during = ever = np.minimum(ever, np.maximum(now, self._level(ever)))
            left, gained = np.exp(slowest * step) + _RESOLUTION, -np.expm1(fastest * step)
            for _ in range(_PASSES):
                level = self._level(during)
                falling, rising = level + (now - level) * left, now + (level - now) * gained
                end = np.where(now > level, falling, rising)
                during = np.minimum(during, np.maximum(now, end))
            bounds.append(during)
            now = np.minimum(end, during)
        least = np.maximum(_UNDERFLOW * ceiling, TINY * (ceiling > 0))
        return times, np.maximum([*bounds, ever], least)

    def _times(self) -> Array:
        """Times from a fraction of the fastest time constant until the slowest term is gone."""
        times = np.geomspace(0.1 / -self.rates.min(), 400 / -self.rates.max(), _STAGES)
        return np.unique(np.ceil(times) if self.discrete else [float(f"{t:.3g}") for t in times])

    def _exponent(self, rate: Array) -> Array:
        """The exponent per unit of time, or per sample, that goes with each rate."""
        return np.asarray(np.log1p(rate) if self.discrete else rate)

    def _level(self, b: Array) -> Array:
        """For each size, the value that sizes b and the forcing can sustain in the worst mode."""
        return np.asarray(((self._coupling @ b + self.forcing) / -self.rates).max(axis=0))

    @cached_property
    def _coupling(self) -> Array:
        """The matrices without their diagonals."""
        return self.matrices * (1 - np.eye(self.matrices.shape[1]))


def contracted(matrices: Array) -> Array | None:
    """A vector b > 0 with M_q b < 0 for all q, which proves stability; None if none is found."""
    unforced = Majorant(matrices, np.zeros(matrices.shape[:2]), discrete=False)
    return unforced.invariant(np.ones(matrices.shape[1]))
