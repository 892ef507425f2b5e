"""The margins, inputs and disturbance responses of many designs at once, and what they cost.

These are the terms of the objective "balanced", and the test of the input limits. None of them
changes with the units of the states. "What the search aims for" in docs/design.md describes them.

Arrays are indexed by design (p) and mode (q) first, and by time or frequency last.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.modal import (
    Coordinates,
    Loops,
    Numbers,
    Part,
    modal_parts,
)
from symdesign.synthesis.eigenstructure.search.penalties import broken

# The weights multiply logarithms, so their ratios are rates of exchange between percentages.
_INPUT_WEIGHT = 0.6
"""The measure for the others: twice the peak input costs 0.4."""
_MARGIN_WEIGHT = 0.5
"""A good disk margin counts about as much as the peak input."""
_POOR_MARGIN_WEIGHT = 1.5
"""Added for margins from 0.3 to 1. There, twice the margin is worth ten times the input."""
_POOR_MARGINS = (0.3, 1.0)
"""A margin of 1 allows a third to three times the gain, which leaves room above the usual one.
Below 0.3 a design is fragile anyway, and a huge input would buy nothing of use."""
_SENSITIVITY_WEIGHT = 0.6
"""A large offset under model error is worth halving if that takes less than twice the input."""
_FREE_SENSITIVITY = 3.0
"""Percent of offset per percent of model error. A plant without feedback has about this much."""
_DISTURBANCE_WEIGHT = 0.5
"""Just below that of the input, so that a step's peak input does not grow without end for it."""
_REGULATOR_WEIGHT = 1.2
"""In its place where there is no step. Rejecting disturbances is then all that feedback is for."""
_WORSE_WEIGHT = 2.0
"""Added where feedback makes the effect of a disturbance larger than it is without."""
_NEGLIGIBLE_EFFECT = 0.05
"""Of a disturbance's peak without feedback. Rejecting it further than this is worth little."""


class Disturbances(NamedTuple):
    """Inputs that the controller does not drive, and what a unit step in each does without it."""

    E: Array
    """(q, ·, d): their columns of B."""
    direct: Array
    """(q, ·, d): their columns of D."""
    peak: Array
    """(d,): the largest error of any output without feedback."""
    offset: Array
    """(d,): the largest error that stays. It equals the peak if the plant is not stable."""
    strength: Array
    """(d,): the size of an input that moves the states about as much as the step does."""


class _Steps(NamedTuple):
    """(p, d): the effects of a unit step in each disturbance, in the worst mode."""

    peak: Array
    offset: Array
    """The largest error of any output, and the largest one that stays."""
    inputs: Array
    """The peak of any input."""


class Limits(NamedTuple):
    """The range of each input, with infinite ends where it has none."""

    low: Array
    high: Array
    caution: float
    """The factor by which the proof is expected to overstate how far an input moves."""

    def excess(self, held: Array, below: Array, above: Array) -> Array:
        """The sum over the inputs of how far each passes a limit, as a share of its range."""
        low, high = held + self.caution * below, held + self.caution * above
        beyond = np.maximum(np.maximum(self.low - low, high - self.high), 0).max(axis=1)
        return np.asarray((beyond / (self.high - self.low)).sum(axis=1) - 1e-12)


@dataclass(frozen=True)
class Performance:
    """The data from which the responses of a design follow. Inputs are weighted."""

    A: Array
    B: Array
    C: Array
    discrete: bool
    frame: Coordinates
    holds: Array
    """(q, ·, ·): the map from the steady state to the input that holds it."""
    x_ss: Array
    shifts: Array
    """Columns along which the steady state is free."""
    starts: Array
    """Columns: the initial states. The last is the centre of the box, if there is one."""
    sides: Array
    """Columns: the half-sides of the box."""
    output_sizes: Array
    """Per output, the size against which an offset is measured."""
    times: Array
    """These begin at zero, and end when everything has come to rest."""
    frequencies: Array
    disturbances: Disturbances | None
    limits: Limits | None
    is_regulator: bool
    """Whether the plant starts at rest at r, so that only a disturbance calls for any input."""
    weight: float
    """Of all terms but the limits. It is zero for the objective "gain"."""
    usual_margin: float
    """A disk margin below this costs extra."""

    @property
    def response_size(self) -> int:
        """How many values of the inputs are sampled for one design."""
        modes, _, m = self.B.shape
        return int(modes**2 * m * (self.starts.shape[1] + self.sides.shape[1]) * len(self.times))

    def costs(self, loops: Loops, shifts: Array) -> Array:
        """The cost of each design, given how far it moves the steady state along `shifts`."""
        x_ss = (self.x_ss + shifts @ self.shifts.T)[:, None, :, None]
        u_ss = self.holds @ x_ss
        parts = self._parts(loops, x_ss, u_ss)
        held, (low, high) = u_ss[..., 0], self._input_moves(parts)
        penalty = np.zeros(len(shifts))
        if self.limits is not None:
            penalty = broken(self.limits.excess(held, low, high))
        if not self.weight:
            return penalty
        peak = np.maximum(np.abs(held + low), np.abs(held + high)).max(axis=(1, 2))
        steps = self.disturbances and self._after_steps(parts, self.disturbances)
        if self.disturbances and steps and self.is_regulator:
            peak = 1 + (steps.inputs / self.disturbances.strength).max(axis=1)
        total = _INPUT_WEIGHT * np.log(peak + 1e-300)
        total += _margin_cost(margins := self._disk_margins(parts))
        sensitivity = self._sensitivity(loops, x_ss, u_ss)
        total += _SENSITIVITY_WEIGHT * np.log1p(sensitivity / _FREE_SENSITIVITY)
        if self.disturbances and steps:
            weight = _REGULATOR_WEIGHT if self.is_regulator else _DISTURBANCE_WEIGHT
            total += _disturbance_cost(steps, self.disturbances, weight)
        # Even the fastest design should not be fragile, so a poor margin keeps some of its weight.
        poor = np.log(np.minimum(margins.min(axis=(1, 2)) / self.usual_margin, 1))
        return np.asarray(penalty + self.weight * total - (1 - self.weight) * _MARGIN_WEIGHT * poor)

    @property
    def _motion(self) -> Array:
        """A, or A − I in discrete time."""
        return np.asarray(self.A - self.discrete * np.eye(len(self.x_ss)))

    def _parts(self, loops: Loops, x_ss: Array, u_ss: Array) -> list[Part]:
        """One transfer matrix that holds all that is needed.

        Its rows are the inputs that each mode's gain would give, and then the outputs. Its columns
        are the plant's inputs, the disturbances, the drift at x_ss, the starts and the half-sides.
        """
        count, modes, _, n = loops.gains.shape

        def each(M: Array) -> Array:
            return np.broadcast_to(M, (count, modes, n, M.shape[-1]))

        rows = loops.gains.reshape(count, -1, n), np.broadcast_to(self.C, (count, *self.C.shape))
        E = self.B[..., :0] if self.disturbances is None else self.disturbances.E
        columns = self.B, E, self._motion @ x_ss + self.B @ u_ss, self.starts - x_ss, self.sides
        L, R = np.concatenate(rows, axis=1)[:, None], np.concatenate(list(map(each, columns)), 3)
        return modal_parts(loops, self.A, self.B, self.frame, L, R)

    def _decays(self, values: Numbers) -> Array:
        """How each of a column of eigenvalues decays over the times."""
        return np.asarray(values**self.times if self.discrete else np.exp(values * self.times))

    def _input_moves(self, parts: list[Part]) -> tuple[Array, Array]:
        """(p, q, ·): how far each input gets below and above its steady value in each mode.

        The state follows one mode from any start, and any mode may then take over. Where there
        are limits, an oscillation counts with its first amplitude throughout, as in the proof.
        """
        count, sides, p = self.starts.shape[1], self.sides.shape[1], len(self.C)
        moves, centre, width = np.zeros(1), np.zeros(1), np.zeros(1)
        for part in parts:
            values, left = part.values[..., None], part.left[:, :, :-p]
            # A drift d moves the point of rest by −d/λ, and the start is measured from there.
            rest = part.right[..., -count - sides - 1, None] / (self.discrete - values)
            right = part.right[..., -count - sides :] - rest * (np.arange(count + sides) < count)
            centre = centre + (left @ rest).real
            if self.limits is not None:
                rings = (values.imag != 0) | (self.discrete & (values.real < 0))
                amplitudes = np.abs(left) @ np.abs(right * rings)
                width = width + self._over_the_box(amplitudes[..., :count], amplitudes)
                values, left, right = values.real, left.real, (right * ~rings).real
            moves = moves + _responses(left, right, self._decays(values))
        low, high = moves[:, :, :, :count], moves[:, :, :, :count]
        if sides:
            spread = self._over_the_box(np.zeros(low.shape), np.abs(moves))
            low, high = low - spread, high + spread
        shape = len(moves), len(self.B), -1
        return (
            (centre + low.min(axis=4) - width).min(axis=(1, 3)).reshape(shape),
            (centre + high.max(axis=4) + width).max(axis=(1, 3)).reshape(shape),
        )

    def _over_the_box(self, per_start: Array, sizes: Array) -> Array:
        """`per_start`, with the sizes along all half-sides added to the last start: the box."""
        total = per_start.copy()
        total[:, :, :, -1] += sizes[:, :, :, self.starts.shape[1] :].sum(axis=3)
        return total

    def _disk_margins(self, parts: list[Part]) -> Array:
        """(p, q, ·): at each input, 1 / max |S_ii − 1/2| with S = I + F (sI − A − B F)⁻¹ B."""
        modes, _, m = self.B.shape
        hidden = parts[-1].values  # a lightly damped pole has a peak between the grid's points
        grid = np.broadcast_to(self.frequencies, (*hidden.shape[:2], len(self.frequencies)))
        if np.iscomplexobj(hidden):
            peaks = np.sort(np.angle(hidden) if self.discrete else hidden.imag)
            grid = np.concatenate([grid, peaks[..., -(hidden.shape[2] // 2) :]], axis=2)
        s = (np.exp(1j * grid) if self.discrete else 1j * grid)[:, :, None, :]
        total, own = np.array(0.5), np.arange(modes)
        for part in parts:
            left = part.left[:, :, : modes * m].reshape(*part.left.shape[:2], modes, m, -1)
            residues = left[:, own % left.shape[1], own] * part.right[..., :m].swapaxes(2, 3)
            total = total + residues @ (1 / (s - part.values[..., None]))
        return np.asarray(1 / np.maximum(np.abs(total).max(axis=3), 0.5))

    def _sensitivity(self, loops: Loops, x_ss: Array, u_ss: Array) -> Array:
        """The largest offset of an output, per relative error in every entry of A and B.

        An error δ in the motion at the steady state moves y by −C (A + B F)⁻¹ δ. The hidden
        subspace adds nothing to that, since C is zero on it.
        """
        shown = (self.C @ self.frame.lift @ loops.V)[:, None]
        lags = shown / (loops.eigenvalues[:, :, None, :] - self.discrete)
        effect = lags @ (loops.W @ self.frame.to_visible)[:, None]
        error = np.abs(self._motion) @ np.abs(x_ss) + np.abs(self.B) @ np.abs(u_ss)
        return np.asarray(((np.abs(effect) @ error)[..., 0] / self.output_sizes).max(axis=(1, 2)))

    def _after_steps(self, parts: list[Part], disturbances: Disturbances) -> _Steps:
        """What a unit step in each disturbance does under feedback."""
        m, p, moves = self.B.shape[2], len(self.C), np.zeros(1)
        for part in parts:
            steps = part.right[..., m : m + len(disturbances.peak)]
            values = part.values[..., None]
            growth = (self._decays(values) - 1) / (values - self.discrete)
            moves = moves + _responses(part.left, steps, growth)
        errors = np.abs(moves[:, :, -p:] + disturbances.direct[..., None]).max(axis=(1, 2))
        inputs = np.abs(moves[:, :, :-p]).max(axis=(1, 2, 4))
        return _Steps(errors.max(axis=2), errors[:, :, -1], inputs)


def _disturbance_cost(steps: _Steps, disturbances: Disturbances, weight: float) -> Array:
    """The cost of the peak error and the lasting error, beside those without feedback."""
    peak, offset = steps.peak / disturbances.peak, steps.offset / disturbances.peak
    worse = np.maximum(peak - 1, 0)
    worse += np.maximum(offset - disturbances.offset / disturbances.peak, 0)
    total = weight * np.log(peak + offset + _NEGLIGIBLE_EFFECT)
    return np.asarray((total + _WORSE_WEIGHT * np.log1p(worse / _NEGLIGIBLE_EFFECT)).mean(axis=1))


def _responses(left: Array, right: Array, decays: Array) -> Array:
    """(p, q, row, column, time): the sum over the eigenvalues of left · right · decay."""
    terms = right[..., None] * decays[..., None, :]
    total = (left @ terms.reshape(*terms.shape[:3], -1)).real
    return np.asarray(total.reshape(*total.shape[:3], *terms.shape[3:]))


def _margin_cost(margins: Array) -> Array:
    """The cost of the worst margin. The others count a little, so that none is neglected."""
    costs = -_MARGIN_WEIGHT * np.log(margins)
    costs -= _POOR_MARGIN_WEIGHT * np.log(np.clip(margins, *_POOR_MARGINS))
    return np.asarray(0.9 * costs.max(axis=(1, 2)) + 0.1 * costs.mean(axis=(1, 2)))
