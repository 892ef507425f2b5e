"""One response of the closed loop, sampled."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from symdesign import limits
from symdesign.errors import UndecidedError
from symdesign.exact import Matrix
from symdesign.exact.rational import ZERO, to_float
from symdesign.guarantees.settling import TOLERANCE
from symdesign.model import Design, Gains
from symdesign.simulation.loop import Array, Loop, rates
from symdesign.simulation.signals import Signal

_SAMPLES = 1001
_MOST_EXTRA = 4000
"""Samples added in all for transients that are too fast for the even ones."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A row per sample. In continuous time a switch has two rows, so that the inputs can jump."""

    design: Design
    gains: Gains | None
    signal: Signal
    elapsed: Array
    """In samples, for discrete time."""
    modes: NDArray[np.int64]
    """Counted from 1."""
    x: Array
    u: Array
    errors: Array

    @property
    def t(self) -> Array:
        return self.elapsed * to_float(self.design.problem.plant.time_unit)

    @property
    def r(self) -> Array:
        return Matrix.column(self.design.problem.reference).to_numpy()[:, 0]

    @property
    def y(self) -> Array:
        return self.errors + self.r

    @property
    def settling_times(self) -> tuple[float | None, ...]:
        """When each error comes within 2% of its step; None with no step, or if it ends outside."""
        problem, t = self.design.problem, self.t
        times: list[float | None] = []
        for e, step in zip(np.abs(self.errors.T), problem.steps, strict=True):
            excess = e - to_float(abs(step) * TOLERANCE)
            if step == 0 or excess[0] <= 0 or excess[-1] > 0:
                times.append(None)
                continue
            i = np.flatnonzero(excess > 0)[-1]
            share = 1 if problem.plant.discrete else excess[i] / (excess[i] - excess[i + 1])
            times.append(float(t[i] + share * (t[i + 1] - t[i])))
        return tuple(times)


@np.errstate(all="ignore")
def trajectory(
    design: Design, signal: Signal, gains: Gains | None = None, samples: int | None = None
) -> Trajectory:
    """At `samples` even times, at each switch, and densely where a fast transient follows one."""
    plant, loop = design.problem.plant, Loop(design, gains)
    starts = [loop.start]
    for q, duration in signal[:-1]:
        starts.append(loop.advance(q, starts[-1], to_float(duration)))
    edges = list(map(to_float, accumulate((time for _, time in signal), initial=ZERO)))
    stays = _discrete_times(edges, samples) if plant.discrete else _times(design, edges, samples)
    stay = np.repeat(range(len(signal)), [len(times) for times in stays])
    elapsed, modes = np.concatenate(stays), np.array([q for q, _ in signal])[stay]
    states, since = np.vstack(starts)[stay], elapsed - np.array(edges)[stay]
    u = np.empty((len(elapsed), plant.m))
    for q in range(len(plant.modes)):
        rows = modes == q
        states[rows] = loop.advance(q, states[rows], since[rows])
        u[rows] = loop.u(q, states[rows])
    x, errors = loop.x(states), loop.errors(states)
    if not (fine := (np.abs(np.hstack([x, u, errors])) < 1e300).all(axis=1)).all():
        raise UndecidedError(
            "the response leaves the range of floating point at t = "
            f"{elapsed[fine.argmin()] * to_float(plant.time_unit):.4g}; shorten the horizon"
        )
    return Trajectory(design, gains, signal, elapsed, modes + 1, x, u, errors)


def _discrete_times(edges: list[float], samples: int | None) -> list[Array]:
    """Per stay. Every sample is shown, unless fewer are asked for or the limit is passed."""
    count = int(min(edges[-1] + 1, samples or limits.SAMPLES))
    times = np.union1d(np.linspace(0, edges[-1], count).round(), edges)
    return np.split(times, np.searchsorted(times, edges[1:-1]))


def _times(design: Design, edges: list[float], samples: int | None) -> list[Array]:
    """Per stay, with both its ends."""
    count = samples or _SAMPLES
    even, spacing = np.arange(count) * edges[-1] / (count - 1), edges[-1] / (count - 1)
    doublings = math.log2(spacing) + math.log2(rates(design)[1])
    extra = min(int(4 * (doublings + 6)), _MOST_EXTRA // len(edges)) * (doublings > -2)
    early = spacing * 2 ** np.linspace(-doublings - 4, 2, extra, endpoint=False)
    stays = []
    for start, end in pairwise(edges):
        close = 1e-6 * min(spacing, end - start)
        first, last = np.searchsorted(even, [start + close, end - close])
        inner = np.concatenate([even[first:last], start + early[start + early < end]])
        stays.append(np.union1d(inner, [start, end]))
    return stays
