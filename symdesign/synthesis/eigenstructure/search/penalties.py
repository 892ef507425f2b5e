"""Penalties for an output that overshoots, dips or settles late, for many designs at once.

The error of an output is Σ α_i exp(λ_i · τ), where τ holds the time spent in each mode (section 5
of docs/method.md). This module samples it on a grid of such times, and so estimates what
`guarantees.eigenstructure` later proves.

Arrays are indexed by design (p), grid point (g), term (d), initial state (s), half-side of the box
of initial states (j) and mode (q).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symdesign.synthesis.eigenstructure.search.evolution import Array

INFEASIBLE = 25.0
"""Added for any broken requirement. All other costs are logarithms, so none makes up for it."""

_WANTED_MARGIN = 0.1
"""How far x0 should lie from the edge of X0: a share of the step, relative to the slowest term."""
_LEAST_MARGIN = 0.01
"""With a smaller margin than this, the error is likely to change sign between two grid points."""
_FREE_UNDERSHOOT = 0.2
"""Undershoot up to this share of the step costs nothing, since an unstable zero forces some."""
_SETTLING_SLACK = 0.002
"""The share of the 2% that stays unused, so that rounding errors cannot spoil the proof."""
_NOISE = 1e-9
"""A margin that is exactly zero by structure may come out this far below zero."""
_BISECTIONS = 14
"""These find a settling time to 0.1%, among times that span seven decades."""


class Terms(NamedTuple):
    """The terms of one output's error."""

    rates: Array
    """(p, d, q): the exponents, which in discrete time are the logarithms of the eigenvalues."""
    speeds: Array
    """(p, d, q): the factors that turn a term into its rate of decay."""
    alpha: Array
    """(p, d, s): the coefficients, with exact zeros where a term is absent."""
    spread: Array
    """(p, d, j): how the coefficients of the last start change along each half-side of the box."""


@dataclass(frozen=True)
class OutputGoal:
    """What one output must do, and the penalty for a design in which it does not."""

    columns: list[int]
    """The eigenvectors that this output shows."""
    steps: Array
    """The error at t = 0 from each initial state. The last is the box's centre, if there is one."""
    step_spread: Array
    """How that error changes along each half-side of the box."""
    units: Array
    """From each state, the largest step of any output: the measure for an output that has none."""
    grid: Array
    """(g, q): times in each mode. The first row is zero, and the last is long in one mode."""
    monotonic: bool
    settling_time: float | None
    tolerance: float
    """The share of the step that may be left at the settling time."""
    credits_monotonic: bool
    """Whether an error that looks monotonic gets the shorter settling time that the proof gives."""

    def penalty(self, terms: Terms, times_it: bool = False) -> tuple[Array, Array]:
        """The penalty of each design, and its settling time if `times_it`, or else zero."""
        total, times = np.zeros((2, len(terms.rates)))
        is_timed = times_it or self.settling_time is not None
        with_slopes = self.monotonic or (self.credits_monotonic and is_timed)
        is_monotonic = np.full(len(total), self.credits_monotonic)
        starts = [self._from_start(terms, s) for s in range(len(self.steps))]
        if len(self.columns) == 1 and (self.credits_monotonic or not self.step_spread.any()):
            shapes = [(total, total)] * len(starts)  # a single term is monotonic from any state
        else:
            exponents = np.einsum("gq,pdq->pgd", self.grid, terms.rates)
            shapes = [self._shape(exponents, x, s, with_slopes) for s, x in enumerate(starts)]
        for _, lack in shapes:
            is_monotonic &= lack <= 0
        for s, (start, (shape, _)) in enumerate(zip(starts, shapes, strict=True)):
            total = np.maximum(total, shape)
            step = np.append(self.steps[s], self.step_spread[: start.spread.shape[2]])
            if is_timed and step.any():
                bound = _SettlingBound(start, step, self.tolerance, is_monotonic)
                if self.settling_time is None:
                    times = np.maximum(times, bound.settling_time())
                else:
                    total += broken(bound.excess(np.full(len(total), self.settling_time)))
        return total, times

    def _from_start(self, terms: Terms, s: int) -> Terms:
        """The terms from start s alone. Only the last start can be a box."""
        spread = terms.spread if s == len(self.steps) - 1 else terms.spread[:, :, :0]
        return terms._replace(alpha=terms.alpha[:, :, s : s + 1], spread=spread)

    def _shape(
        self, exponents: Array, start: Terms, s: int, with_slopes: bool
    ) -> tuple[Array, Array]:
        """The penalty for overshoot and undershoot, and by how much the error is not monotonic."""
        alpha, spread = start.alpha[:, :, 0], start.spread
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
        if not with_slopes:
            return total, np.ones(len(total))
        slopes = start.alpha * start.speeds
        loss = np.abs(np.einsum("pgd,pdj,pdq->pgqj", terms, spread, start.speeds)).sum(axis=3)
        fall = np.reshape(sign, (-1, 1, 1)) * (terms @ slopes) - loss
        share = (fall / (terms @ np.abs(slopes) + 1e-300)).min(axis=2)
        # A chain of lags starts flat, so the margin asked for grows as its slope does.
        started = np.where(terms < 1, 1 - terms, 1).prod(axis=2) * (terms < 1).any(axis=2)
        wanted = _LEAST_MARGIN * started * present.any(axis=1, keepdims=True) - _NOISE
        lack = (wanted - share).max(axis=1)
        return total + broken(lack) if self.monotonic else total, lack


class _SettlingBound:
    """The bound of `guarantees.eigenstructure.settling`, in floating point, for one start.

    A function on the box is an array along the last axis: its value at the centre, and then its
    change along each half-side.
    """

    def __init__(self, start: Terms, step: Array, tolerance: float, is_monotonic: Array) -> None:
        self._slowest, self._fastest = start.rates.max(axis=2), start.rates.min(axis=2)
        alpha = np.concatenate([start.alpha, start.spread], axis=2)
        size, width = abs(step[0]), np.abs(step[1:]).sum()
        # A box on both sides of r needs a bound on both. One that only reaches r has one side.
        signs = [1, -1] if width > size * (1 + _NOISE) else [np.sign(step[0])]
        alpha = np.array([sign * alpha for sign in signs])
        if width >= size * (1 - _NOISE):  # the step can vanish, so the largest one is the measure
            step = np.append(size + width, 0 * step[1:])
        self._allowed = tolerance * np.sign(step[0]) * step
        spread = np.abs(alpha[..., 1:]).sum(axis=-1, keepdims=True)
        low, high = alpha[..., :1] - spread, alpha[..., :1] + spread
        chord = np.concatenate([spread, alpha[..., 1:]], axis=-1) * high / (high - low)
        self._positive = np.where(low >= 0, alpha, np.where(high <= 0, 0.0, chord))
        self._negative = (alpha - self._positive) * is_monotonic[:, None, None]

    def excess(self, times: Array) -> Array:
        """Positive if the error is not shown to have settled: about the logarithm of the ratio."""
        left = np.einsum("npdj,pd->npj", self._positive, np.exp(self._slowest * times[:, None]))
        left += np.einsum("npdj,pd->npj", self._negative, np.exp(self._fastest * times[:, None]))
        worst = left[..., 0] + np.abs(left - self._allowed)[..., 1:].sum(axis=2)
        ratio = np.maximum(worst.max(axis=0), 0) / self._allowed[0]
        return np.asarray(np.log(ratio + 1e-300) + _SETTLING_SLACK)

    def settling_time(self) -> Array:
        """The time at which the excess reaches zero, by bisection of its logarithm."""
        low, high = -0.1 / self._slowest.min(axis=1), -50 / self._slowest.max(axis=1)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            is_late = self.excess(middle) > 0
            low, high = np.where(is_late, middle, low), np.where(is_late, high, middle)
        return np.asarray(high)


def broken(excess: Array) -> Array:
    """Zero where a requirement is met, and otherwise large, with a slope that leads back."""
    return np.where(excess > 0, INFEASIBLE + 5 * np.log1p(10 * np.maximum(excess, 0)), 0.0)
