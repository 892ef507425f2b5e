"""The cost of every design of one layout, in floating point.

A design is a row of *settings*: its free eigenvalues, then the coordinates of its eigenvectors in
their kernels, then the shift of its steady state. Settings for the hidden feedback may follow.
From them come V, the gains (section 4 of docs/method.md) and the terms of each error. The cost is a
weighted sum of logarithms, plus penalties; "What the search aims for" in docs/design.md lists them.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.hidden_feedback import HiddenFeedback
from symdesign.synthesis.eigenstructure.search.modal import Loops, Spectrum
from symdesign.synthesis.eigenstructure.search.penalties import (
    INFEASIBLE,
    OutputGoal,
    Terms,
    broken,
)
from symdesign.synthesis.eigenstructure.search.performance import Performance

_FREE_CONDITION = 300.0
"""The condition of V up to which it costs next to nothing: rounded gains then lose few digits."""
_MOST_CONDITION = 1e13
"""Beyond this, doubles say nothing about a design."""
_TYPICAL = 0.05
"""The weight of the mean gain, so that entries below the largest stay small too."""
_MINOR_GAIN_WEIGHT = 0.1
"""Where the aim is another, the gain only restrains entries that the steps do not excite."""
_SPEED_WEIGHT = 4.0
"""For the fastest design. It is below the slope of `broken`, so speed never pays for a limit."""
_UNUSABLE = 1e6
"""The cost of a design that floating point cannot evaluate."""
_SNAP_LOSS = 0.015
"""What short decimals may add to the cost: 1.5% of the gain, which nobody would notice."""


@dataclass(frozen=True)
class Tie:
    """An eigenvalue that is a rational function of one setting, or a constant."""

    vector: int
    mode: int
    setting: int | None
    numerator: Array
    denominator: Array


@dataclass(frozen=True)
class Objective:
    """The function that a search minimises. It scores a whole population in one call.

    Arrays are indexed by design (p), eigenvector (i) and mode (q). Apart from the gains, everything
    is modulo the hidden subspace V_0.
    """

    band: tuple[float, float]
    discrete: bool
    free: tuple[list[int], list[int]]
    """The eigenvector and the mode of each free eigenvalue."""
    ordered: list[list[int]]
    """Settings that are kept ascending, so that one order holds in all modes."""
    ties: list[Tie]
    systems: Array
    """(i, 1 + q, ·, ·): eigenvector i solves (systems[i, 0] + Σ λ_q systems[i, q]) v = side[i]."""
    side: Array
    coordinates: tuple[list[int], list[int]]
    """The places in `side` that are settings."""
    readouts: Array
    """(i, ·): the row of C in which eigenvector i shows."""
    allocations: Array
    project: Array
    fixed_gains: Array
    """F_q is allocations[q] · (its closed loop modulo V_0) · project + fixed_gains[q]."""
    least_gain: float
    """A gain too small to matter."""
    offsets: Array
    """(·, s): x0 − x_ss for each initial state."""
    spread: Array
    """Columns: the half-sides of the box of initial states."""
    shifts: Array
    """Columns along which the steady state is free, on the scale of the offsets."""
    outputs: list[OutputGoal]
    bias: float
    """The cost of the layout itself."""
    performance: Performance | None
    """None if only the gain counts, and the inputs have no limits."""
    hidden: HiddenFeedback
    seeks_speed: bool
    """Whether the settling time outweighs all other costs."""

    @property
    def size(self) -> int:
        """The number of settings, without those for the hidden feedback."""
        return len(self.free[0]) + len(self.coordinates[0]) + int(self.shifts.shape[1])

    def __call__(self, points: Array) -> Array:
        """The costs of unbounded points. A slight pull to zero keeps idle ones from drifting."""
        return np.asarray(self.costs(self.settings(points)) + 1e-5 * (points**2).mean(axis=1))

    def settings(self, points: Array) -> Array:
        """The settings of unbounded points: eigenvalues fold into the band, others span decades."""
        count, rest = len(self.free[0]), float(self.discrete)
        fast, slow = (rest - edge for edge in self.band)
        result = np.sinh(np.clip(1.5 * points, -30, 30))
        result[:, :count] = rest - slow * (fast / slow) ** ((1 + np.sin(points[:, :count])) / 2)
        for group in self.ordered:
            result[:, group] = np.sort(result[:, group], axis=1)
        return np.asarray(result)

    def costs(self, settings: Array) -> Array:
        """The cost of each row of settings."""
        with np.errstate(all="ignore"):
            try:
                return np.nan_to_num(self._costs(settings), nan=_UNUSABLE, posinf=_UNUSABLE)
            except np.linalg.LinAlgError:
                if len(settings) == 1:
                    return np.array([_UNUSABLE])
                return np.concatenate([self.costs(row[None]) for row in settings])

    def is_within_limits(self, settings: Array) -> bool:
        """Whether the limits on the inputs add nothing to the cost of one row of settings."""
        if self.performance is None or self.performance.limits is None:
            return True
        free = replace(self, performance=replace(self.performance, limits=None))
        return bool(self.costs(settings[None])[0] < free.costs(settings[None])[0] + INFEASIBLE / 2)

    def snapped(self, point: Array) -> list[tuple[float, Array]]:
        """The point's settings with their cost: as the shortest good decimals, and as long ones."""
        exact, count = self.settings(point[None])[0], len(self.free[0])
        limit = self.costs(exact[None])[0] + _SNAP_LOSS
        longest = np.array([self._rounded(x, 8, i < count) for i, x in enumerate(exact)])
        current = longest
        for i in range(len(exact)):
            options = np.tile(current, (8, 1))
            options[:, i] = [self._rounded(exact[i], digits, i < count) for digits in range(1, 9)]
            if i >= count:
                options = np.vstack([np.where(np.arange(len(exact)) == i, 0.0, current), options])
            good = self.costs(options) <= limit - _SNAP_LOSS * (1 - (i + 1) / len(exact)) / 2
            current = options[np.argmax(good)] if good.any() else current
        return [(float(self.costs(row[None])[0]), row) for row in (current, longest)]

    def _rounded(self, value: float, digits: int, is_eigenvalue: bool) -> float:
        """A setting with this many digits. A discrete eigenvalue counts them from 1."""
        size = abs(value - (self.discrete and is_eigenvalue))
        short = round(float(value), digits - 1 - math.floor(math.log10(size))) if size else value
        return min(max(short, self.band[0]), self.band[1]) if is_eigenvalue else short

    def _costs(self, settings: Array) -> Array:
        """The sum of all terms, for each row of settings. A singular V raises `LinAlgError`."""
        count, last = len(self.free[0]), self.size - self.shifts.shape[1]
        shifts, feedback = settings[:, last : self.size], settings[:, self.size :]
        eigenvalues, outside = self._eigenvalues(settings)
        V = self._eigenvectors(eigenvalues, settings[:, count:last])
        W, by_mode = np.asarray(np.linalg.inv(V), float), eigenvalues.transpose(0, 2, 1)
        loops = (V[:, None] * by_mode[:, :, None, :]) @ W[:, None]
        gains = self.allocations @ loops @ self.project + self.fixed_gains
        total = np.asarray(self.bias + broken(outside) + _condition_cost(W))
        total += 0.1 * np.log1p(np.abs(shifts).sum(axis=1))
        if self.performance is not None:
            if feedback.size:
                changes, hidden, penalty = self.hidden.evaluate(feedback)
            else:
                changes, hidden, penalty = self._unchanged_feedback
            gains = gains + changes
            total += penalty + self.performance.costs(Loops(gains, by_mode, V, W, hidden), shifts)
        total += self._gain_cost(gains)
        total += self._output_cost(eigenvalues, V, W, shifts)
        return total

    @cached_property
    def _unchanged_feedback(self) -> tuple[Array, Spectrum, Array]:
        """What `HiddenFeedback.evaluate` gives for no change, which is known to be stable."""
        spectrum = Spectrum.of(self.hidden.H[None])
        slowness = self.hidden.slowness(spectrum) if self.hidden.H.size else np.zeros(1)
        return np.zeros(1), spectrum, slowness

    def _gain_cost(self, gains: Array) -> Array:
        """The logarithm of the largest gain. It weighs little unless small gains are the aim."""
        largest, typical = np.abs(gains).max(axis=(1, 2, 3)), np.abs(gains).mean(axis=(1, 2, 3))
        total = np.log(largest + self.least_gain) + _TYPICAL * np.log(typical + self.least_gain)
        is_minor = self.seeks_speed or (self.performance and self.performance.weight)
        return np.asarray(total * (_MINOR_GAIN_WEIGHT if is_minor else 1))

    def _output_cost(self, eigenvalues: Array, V: Array, W: Array, shifts: Array) -> Array:
        """The penalties of all outputs, and the cost of the slowest one if speed is the aim."""
        offsets = self.offsets - (shifts @ self.shifts.T)[:, :, None]
        W = W * np.einsum("iv,pvi->pi", self.readouts, V)[:, :, None]
        alpha, spread = (_denoised_product(W, x) for x in (offsets, self.spread))
        rates = np.log(np.maximum(eigenvalues, 1e-300)) if self.discrete else eigenvalues
        total, slowest = np.zeros((2, len(V)))
        for goal in self.outputs:
            own = (x[:, goal.columns] for x in (rates, self.discrete - eigenvalues, alpha, spread))
            penalty, time = goal.penalty(Terms(*own), self.seeks_speed)
            total, slowest = total + penalty, np.maximum(slowest, time)
        if slowest.any():  # no design takes less than one sample
            total += _SPEED_WEIGHT * np.log(np.maximum(slowest, self.discrete))
        return np.asarray(total)

    def _eigenvalues(self, settings: Array) -> tuple[Array, Array]:
        """All tuples (p, i, q), and how far the tied eigenvalues lie outside the band."""
        values = np.empty((len(settings), len(self.side), len(self.allocations)))
        values[:, *self.free] = settings[:, : len(self.free[0])]
        outside, (fast, slow) = np.zeros(len(settings)), self.band
        for tie in self.ties:
            x = 0.0 if tie.setting is None else settings[:, tie.setting]
            value = np.polyval(tie.numerator, x) / np.polyval(tie.denominator, x)
            values[:, tie.vector, tie.mode] = value
            if tie.setting is not None:
                outside += np.maximum(np.maximum(fast - value, value - slow), 0) / abs(
                    self.discrete - slow
                )
        return values, outside

    def _eigenvectors(self, eigenvalues: Array, coordinates: Array) -> Array:
        """V (p, ·, i), with columns of unit length."""
        side = np.tile(self.side, (len(eigenvalues), 1, 1))
        side[:, *self.coordinates] = coordinates
        systems = self.systems[:, 0] + np.einsum("piq,iqab->piab", eigenvalues, self.systems[:, 1:])
        vectors = np.linalg.solve(systems, side[..., None])[..., 0]
        return np.asarray(vectors / np.linalg.norm(vectors, axis=2, keepdims=True)).transpose(
            0, 2, 1
        )


def _condition_cost(W: Array) -> Array:
    """The cost of nearly dependent eigenvectors. V has unit columns, so W gives its condition."""
    condition = np.sqrt((W**2).sum(axis=(1, 2)))
    total = 0.01 * np.log(condition) + 0.2 * np.log(np.maximum(condition / _FREE_CONDITION, 1))
    return np.asarray(total + broken(np.log(condition / _MOST_CONDITION)))


def _denoised_product(W: Array, x: Array) -> Array:
    """W x, with zeros where the result is rounding error: such terms are absent by structure."""
    product = W @ x
    noise = (
        1e-11
        * np.abs(W).max(axis=2, keepdims=True)
        * np.abs(x).max(axis=-2, keepdims=True, initial=0)
    )
    return np.where(np.abs(product) > noise, product, 0.0)
