"""Scoring the response of one output, for a whole population of designs at once.

Arrays are indexed by design (p), grid point (g), term (d), initial state (s) and mode (q).
"""

from dataclasses import dataclass

import numpy as np

from symdesign.synthesis.search.evolution import Array

INFEASIBLE = 25.0
"""Added for any broken requirement. Costs are logarithms of gains, so no gain makes up for it."""

_WANTED_MARGIN = 0.1
"""Of the step, on the scale of the slowest term: the distance to keep from the edge of X0."""
_LEAST_MARGIN = 0.01
"""Below this, a dip between two grid points is likely."""
_FREE_UNDERSHOOT = 0.2
_NOISE = 1e-9


@dataclass(frozen=True)
class Shape:
    """What one output must do."""

    columns: list[int]
    steps: Array
    """e(0) from each initial state; the last is the centre of the box, if there is one."""
    units: Array
    """From each, the largest step of any output: the measure for an output that has none."""
    grid: Array
    """Times in each mode, (g, q). The first is zero, and the last is long in one mode."""
    monotonic: bool
    settling: tuple[float, float] | None
    """The time, and the share of the step that may be left then."""

    def penalty(self, rates: Array, speeds: Array, alpha: Array, spread: Array) -> Array:
        """`rates` are the exponents (p, d, q), and `speeds` turn e into its rate of decay.

        `alpha` (p, d, s) has its noise set to zero; `spread` (p, d, j) spans the box.
        """
        exponents = np.einsum("gq,pdq->pgd", self.grid, rates)
        total = np.zeros(len(rates))
        for s, step in enumerate(self.steps):
            width = spread if s == len(self.steps) - 1 else spread[:, :, :0]
            total = np.maximum(total, self._from_state(exponents, speeds, alpha[:, :, s], width, s))
            if self.settling is not None and step != 0:
                time, share = self.settling
                left = np.maximum(alpha[:, :, s] / step, 0) * np.exp(rates.max(axis=2) * time)
                total += broken(np.log(left.sum(axis=1) / share + 1e-300) + 0.002)
        return total

    def _from_state(
        self, exponents: Array, speeds: Array, alpha: Array, spread: Array, s: int
    ) -> Array:
        step, present = self.steps[s], (alpha != 0) | spread.any(axis=2)
        lead = np.where(present[:, None, :], exponents, -1e300).max(axis=2, keepdims=True)
        terms = np.exp(np.minimum(exponents - lead, 0))  # each divided by the slowest
        error = np.einsum("pgd,pd->pg", terms, alpha)
        sign = np.sign(step) if step else np.sign(error[:, -1:])
        scale = np.maximum(abs(step), 1e-4 * np.abs(alpha).sum(axis=1)) + 1e-300
        margin = (sign * error - np.abs(terms @ spread).sum(axis=2)).min(axis=1) / scale
        total = broken((_LEAST_MARGIN if step else -_NOISE) - margin)
        if step:
            total += 2 * np.clip(_WANTED_MARGIN - margin, 0, _WANTED_MARGIN)
        if unit := abs(step) or self.units[s]:
            dip = ((np.abs(error) * np.exp(lead[:, :, 0])).max(axis=1) - abs(step)) / unit
            total += 0.7 * np.log1p(np.maximum(dip - _FREE_UNDERSHOOT, 0))
        if self.monotonic:
            slopes = alpha[:, :, None] * speeds
            loss = np.abs(np.einsum("pgd,pdj,pdq->pgqj", terms, spread, speeds)).sum(axis=3)
            fall = np.reshape(sign, (-1, 1, 1)) * (terms @ slopes) - loss
            share = (fall / (terms @ np.abs(slopes) + 1e-300)).min(axis=2)
            # A chain of lags starts flat, so the margin asked for grows as its slope does.
            started = np.where(terms < 1, 1 - terms, 1).prod(axis=2) * (terms < 1).any(axis=2)
            wanted = _LEAST_MARGIN * started * present.any(axis=1, keepdims=True) - _NOISE
            total += broken((wanted - share).max(axis=1))
        return np.asarray(total)


def broken(excess: Array) -> Array:
    """Zero where a requirement is met, and otherwise large, with a slope that leads back."""
    return np.where(excess > 0, INFEASIBLE + 5 * np.log1p(10 * np.maximum(excess, 0)), 0.0)
