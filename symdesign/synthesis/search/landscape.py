"""The cost of every design of one layout, in floating point: about the logarithm of its gain.

A design is a row of *settings*: its free eigenvalues, then the coordinates of its eigenvectors in
their kernels, then the shift of its steady state.
"""

import math
from dataclasses import dataclass

import numpy as np

from symdesign.synthesis.search.evolution import Array
from symdesign.synthesis.search.shaping import Shape, broken

_FREE_CONDITION = 300.0
"""The condition of V up to which only the gain counts."""
_MOST_CONDITION = 1e13
"""Beyond this, doubles say nothing about a design."""
_TYPICAL = 0.05
"""The weight of the mean gain, so that entries below the largest stay small too."""
_UNUSABLE = 1e6
_SNAP_LOSS = 0.015
"""The share of the gain that short decimals may cost."""


@dataclass(frozen=True)
class Tie:
    """An eigenvalue that follows from a setting, or is a constant."""

    vector: int
    mode: int
    setting: int | None
    numerator: Array
    denominator: Array


@dataclass(frozen=True)
class Landscape:
    """Indices: design p, eigenvector i, mode q. Everything is modulo V_0, apart from the gains."""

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
    least_gain: float
    """A gain too small to matter."""
    offsets: Array
    """(·, s): x0 − x_ss for each initial state."""
    spread: Array
    shifts: Array
    """Columns along which the steady state is free, on the scale of the offsets."""
    shapes: list[Shape]
    bias: float

    @property
    def size(self) -> int:
        return len(self.free[0]) + len(self.coordinates[0]) + int(self.shifts.shape[1])

    def __call__(self, points: Array) -> Array:
        return np.asarray(self.costs(self.settings(points)) + 1e-5 * (points**2).mean(axis=1))

    def settings(self, points: Array) -> Array:
        """From unbounded points: eigenvalues fold into the band, and the rest spans decades."""
        count, rest = len(self.free[0]), float(self.discrete)
        fast, slow = (rest - edge for edge in self.band)
        result = np.sinh(np.clip(1.5 * points, -30, 30))
        result[:, :count] = rest - slow * (fast / slow) ** ((1 + np.sin(points[:, :count])) / 2)
        for group in self.ordered:
            result[:, group] = np.sort(result[:, group], axis=1)
        return np.asarray(result)

    def costs(self, settings: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                return np.nan_to_num(self._costs(settings), nan=_UNUSABLE, posinf=_UNUSABLE)
            except np.linalg.LinAlgError:
                if len(settings) == 1:
                    return np.array([_UNUSABLE])
                return np.concatenate([self.costs(row[None]) for row in settings])

    def snapped(self, point: Array) -> list[tuple[float, Array]]:
        """The point as the shortest decimals that cost little more, and as long ones."""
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
        size = abs(value - (self.discrete and is_eigenvalue))
        short = round(float(value), digits - 1 - math.floor(math.log10(size))) if size else value
        return min(max(short, self.band[0]), self.band[1]) if is_eigenvalue else short

    def _costs(self, settings: Array) -> Array:
        count, last = len(self.free[0]), self.size - self.shifts.shape[1]
        eigenvalues, outside = self._eigenvalues(settings)
        V = self._eigenvectors(eigenvalues, settings[:, count:last])
        W = np.linalg.inv(V)
        loops = (V[:, None] * eigenvalues.transpose(0, 2, 1)[:, :, None, :]) @ W[:, None]
        gains = self.allocations @ loops @ self.project + self.fixed_gains
        condition = np.sqrt((W**2).sum(axis=(1, 2)))
        largest, typical = np.abs(gains).max(axis=(1, 2, 3)), np.abs(gains).mean(axis=(1, 2, 3))
        total = np.log(largest + self.least_gain) + _TYPICAL * np.log(typical + self.least_gain)
        total += self.bias + broken(outside) + broken(np.log(condition / _MOST_CONDITION))
        total += 0.01 * np.log(condition) + 0.2 * np.log(np.maximum(condition / _FREE_CONDITION, 1))
        total += 0.1 * np.log1p(np.abs(settings[:, last:]).sum(axis=1))
        offsets = self.offsets - (settings[:, last:] @ self.shifts.T)[:, :, None]
        W = W * np.einsum("iv,pvi->pi", self.readouts, V)[:, :, None]
        alpha, spread = (_denoised_product(W, x) for x in (offsets, self.spread))
        rates = np.log(np.maximum(eigenvalues, 1e-300)) if self.discrete else eigenvalues
        for shape in self.shapes:
            own = (x[:, shape.columns] for x in (rates, self.discrete - eigenvalues, alpha, spread))
            total += shape.penalty(*own)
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


def _denoised_product(W: Array, x: Array) -> Array:
    """W x, with zeros where the result is rounding error: such terms are absent by structure."""
    product = W @ x
    noise = (
        1e-11
        * np.abs(W).max(axis=2, keepdims=True)
        * np.abs(x).max(axis=-2, keepdims=True, initial=0)
    )
    return np.where(np.abs(product) > noise, product, 0.0)
