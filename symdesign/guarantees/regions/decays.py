"""Bounds on the factors w_i(τ) of an error's terms, where the eigenvalues vary over a box.

τ holds the time spent in each mode, and w_i is defined in sections 5 and 8 of docs/method.md. Each
w_i grows with every eigenvalue, so it lies between its values for the fastest and the slowest ones.
The exception is a negative eigenvalue in discrete time, so powers are bounded as intervals.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symdesign.exact import Rational
from symdesign.exact.balls import Ball
from symdesign.exact.rational import ZERO, binary_value, to_float
from symdesign.guarantees.eigenstructure.sums import Times
from symdesign.model import Eigenvalues

Floats = NDArray[np.float64]

_DURATIONS = np.geomspace(0.01, 3e4, 110)
"""The lengths of the signals that are tried, in time constants of the fastest term. Steps of 15%
miss the bottom of a dip by under 1% of its terms, and the longest outlasts stiff plants."""

_MOST_SHARES = 20
"""In how many ways the time is shared among the modes, at most, beside each mode alone."""

_LEAST_EXPONENT = -300
"""Smaller factors are rounded up to e to this power: subnormal floats slow every product down."""


class Trials(NamedTuple):
    """The factors at trial times, as floats, with a row per term and a column per time.

    Each column has its own scale, so that the slowest term does not underflow.
    """

    times: Floats
    """With a row per mode."""
    least: Floats
    most: Floats
    middle: Floats
    """For the eigenvalues half-way between their bounds."""
    curvature: Floats
    """How far `most` lies above the tangent at `least`. Zero in discrete time, which needs none."""


@dataclass(frozen=True)
class Decays:
    """The range of each eigenvalue of one output on a box, with a tuple per term."""

    fastest: tuple[Eigenvalues, ...]
    """The lower bounds."""
    slowest: tuple[Eigenvalues, ...]
    """The upper bounds."""
    discrete: bool

    @property
    def can_alternate(self) -> bool:
        """Whether a factor may be negative."""
        return self.discrete and any(x < 0 for values in self.fastest for x in values)

    @property
    def can_vanish(self) -> bool:
        """Whether a factor may be zero, as in a deadbeat loop."""
        pairs = zip(sum(self.fastest, ()), sum(self.slowest, ()), strict=True)
        return self.discrete and any(low <= 0 <= high for low, high in pairs)

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The terms from fastest to slowest, as far as the middle of the box has such an order."""
        speeds = [sum(a + b, ZERO) for a, b in zip(self.fastest, self.slowest, strict=True)]
        return tuple(sorted(range(len(speeds)), key=speeds.__getitem__))

    @cached_property
    def trials(self) -> Trials:
        """The factors on a grid of times that covers the time scales of the terms."""
        low, high = (
            np.array([[to_float(x) for x in values] for values in bounds])
            for bounds in (self.fastest, self.slowest)
        )
        return _power_trials(low, high) if self.discrete else _exponential_trials(low, high)

    def time(self, trial: int) -> Times:
        """Return one of the trial times, exactly."""
        return tuple(binary_value(t) for t in self.trials.times[:, trial])

    def enclose(self, time: Times) -> list[tuple[Ball, Ball]]:
        """Return a lower and an upper bound on each factor w_i(τ)."""
        terms = zip(self.fastest, self.slowest, strict=True)
        if self.discrete:
            return [_power_range(lows, highs, time) for lows, highs in terms]
        return [(_exponential(lows, time), _exponential(highs, time)) for lows, highs in terms]


def _exponential(eigenvalues: Eigenvalues, time: Times) -> Ball:
    return Ball(sum((x * t for x, t in zip(eigenvalues, time, strict=True)), ZERO)).exp()


def _power_range(lows: Eigenvalues, highs: Eigenvalues, time: Times) -> tuple[Ball, Ball]:
    """Bound Π_q λ_q^τ_q. A power has its extremes at the ends of λ's range, or nearest to zero."""
    least = most = Ball(1)
    for low, high, samples in zip(lows, highs, time, strict=True):
        if samples:
            places: set[Rational] = {low, high, min(max(low, ZERO), high)}
            products = [Ball(x) ** int(samples.p) * w for x in places for w in (least, most)]
            least, most = min(x.lower() for x in products), max(x.upper() for x in products)
    return least, most


def _exponential_trials(low: Floats, high: Floats) -> Trials:
    """Return the trials in continuous time. The bounds have a row per term, a column per mode."""
    speed = np.abs(low).max(axis=0).clip(1e-300, 1e300)
    times = _unit_times(len(speed)) / speed[:, None]
    low, high = low @ times, high @ times
    least, most = (np.exp(np.maximum(x - high.max(axis=0), _LEAST_EXPONENT)) for x in (low, high))
    return Trials(times, least, most, np.sqrt(least * most), most - least * (1 + high - low))


def _power_trials(low: Floats, high: Floats) -> Trials:
    """Return the trials in discrete time, by the method of `_power_range`."""
    nearest_to_zero = np.clip(0, low, high)
    size = np.maximum(np.maximum(-low, high), 1e-300)
    speed = -np.log(np.abs(nearest_to_zero).min(axis=0).clip(1 / np.e, 1 - 1e-15))
    times = np.round(_unit_times(len(speed)) / speed[:, None])
    exponents = np.log(size) @ times
    least = most = middle = np.exp(np.maximum(exponents - exponents.max(axis=0), _LEAST_EXPONENT))
    places = np.array([low, high, nearest_to_zero, (low + high) / 2]) / size
    for q, samples in enumerate(times):
        powers = places[:, :, q, None] ** samples
        products = np.concatenate([powers * least, powers * most])
        least, most, middle = products.min(axis=0), products.max(axis=0), middle * powers[-1]
    return Trials(times, least, most, middle, np.zeros_like(most))


@cache
def _unit_times(modes: int) -> Floats:
    """Return the time zero, and each of `_DURATIONS` shared among the modes in several ways."""
    shares = np.eye(modes)
    for levels in ((0, 1), (0, 0.3, 1), (0, 0.1, 0.25, 0.45, 0.7, 1)):
        if len(levels) ** modes - (len(levels) - 1) ** modes <= _MOST_SHARES + modes:
            shares = np.array([x for x in product(levels, repeat=modes) if max(x) == 1], float)
    return np.hstack([np.zeros((modes, 1)), np.kron(shares.T, _DURATIONS)])
