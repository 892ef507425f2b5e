"""How much error in gain and phase a loop tolerates, and what an error in the model does to y.

Let S be the sensitivity at the plant's input, with the controller's own dynamics in the loop. The
disk margin of input i is α = 1 / max |S_ii − 1/2|, with the maximum over all frequencies. "Margins"
in docs/simulate-and-report.md says how to read it. These figures are computed in floating point,
for each mode of the nominal plant alone. They are not proved.
"""

import math
from dataclasses import dataclass

import numpy as np

from symdesign.model import Design
from symdesign.model.closed_loop import ClosedLoop
from symdesign.simulation.feedback import Array, Feedback
from symdesign.simulation.offset import output_sizes, steady_offsets

USUAL_MARGIN = 0.7
"""The disk margin that practice asks for: about half to twice the gain, or 39° of phase."""

POOR_MARGIN = 0.5
"""Below this disk margin, less than 30° of phase is left, and a design gets a warning."""

_POINTS_PER_DECADE = 12
"""Enough to bracket the peak of any pole whose damping ratio is above `_LIGHT_DAMPING`."""

_LIGHT_DAMPING = 0.2
"""A pole with a smaller damping ratio has a peak so narrow that it gets points of its own."""

_PEAKS = 3
"""How many local maxima of the grid are refined per input. The grid is never far off."""

_REFINEMENTS = 16
"""Golden-section steps. They shrink a bracket 2,000 times, which leaves six digits of the peak."""

_GOLDEN = (3 - math.sqrt(5)) / 2
"""The share of a bracket by which a golden-section search steps."""

_MOST_ENTRIES = 2**20
"""Of the matrices that are solved in one batch, which then takes 16 MB."""


@dataclass(frozen=True)
class Margins:
    """How far the real plant may differ from the model. Computed in floating point, not proved.

    Each margin is for one input at a time, in one mode of the nominal plant, with all other loops
    closed. A figure is NaN if the design's numbers are beyond floating point.

    Attributes
    ----------
    disk_margins : tuple of tuple of float
        Per mode, the disk margin of each input, from 0 to 2. Practice asks for about 0.7.
    offsets : tuple of float
        Per output, the largest lasting error that was found with each entry of A and B off by 1%.
        It is infinite if such an error was found to make the loop unstable.
    relative_offset : float
        The largest of those, as a share of the output's reference, or of its step if that is
        larger. Outputs for which both are zero do not count.

    Examples
    --------
    >>> import symdesign
    >>> margins = symdesign.design(A=-1, B=1, C=1, eigenvalues={"y1": [-0.5]}).margins
    >>> round(margins.disk_margin, 3), round(margins.phase_margin)
    (0.667, 37)
    >>> [round(factor, 3) for factor in margins.gain_range]
    [0.5, 2.0]
    """

    disk_margins: tuple[tuple[float, ...], ...]
    offsets: tuple[float, ...]
    relative_offset: float

    @property
    def disk_margin(self) -> float:
        """The smallest disk margin of any input in any mode."""
        return float(np.min(self.disk_margins))

    @property
    def gain_range(self) -> tuple[float, float]:
        """The factors (low, high) between which the gain of any one input may lie."""
        return gain_range(self.disk_margin)

    @property
    def phase_margin(self) -> float:
        """The degrees by which the phase of any one input may be off, either way."""
        return phase_margin(self.disk_margin)


def gain_range(disk_margin: float) -> tuple[float, float]:
    """The gain factors that a disk margin allows. A margin of 2 allows all positive ones."""
    low = (2 - disk_margin) / (2 + disk_margin)
    return (0.0, math.inf) if low < 1e-6 else (low, 1 / low)


def phase_margin(disk_margin: float) -> float:
    """The error in phase that a disk margin allows, in degrees."""
    return math.degrees(2 * math.atan(disk_margin / 2))


@np.errstate(all="ignore")
def margins(design: Design) -> Margins:
    """The margins of a design whose loop is stable, and the offset that a 1% model error causes."""
    problem, loop = design.problem, ClosedLoop.of(design)
    try:
        disks, offsets = disk_margins(loop), steady_offsets(loop, problem.reference)
    except (np.linalg.LinAlgError, OverflowError):  # the numbers do not fit into doubles
        unknown = ((math.nan,) * loop.m,) * len(loop.plant.modes)
        return Margins(unknown, (math.nan,) * loop.p, math.nan)
    sizes = output_sizes(problem)
    shares = np.where(np.isinf(offsets), np.inf, np.where(sizes > 0, offsets / sizes, 0))
    return Margins(disks, tuple(offsets.tolist()), float(shares.max()))


def disk_margins(loop: ClosedLoop) -> tuple[tuple[float, ...], ...]:
    """Per mode of a stable loop, the disk margin of each input."""
    modes = (Feedback.of(loop, q).balanced() for q in range(len(loop.plant.modes)))
    return tuple(tuple((1 / _peaks(mode)).tolist()) for mode in modes)


def _peaks(loop: Feedback) -> Array:
    """Per input, the maximum of |S_ii − 1/2|: found on a grid, and refined near its highest points.

    It is never below 1/2, since S_ii is 1 at infinity.
    """
    grid = _frequencies(loop)
    heights = _distances(loop, grid)
    peaks = np.maximum(heights.max(axis=0), 0.5)
    for i, height in enumerate(heights.T):
        padded = np.concatenate([[0], height, [0]])
        is_top = (height >= padded[:-2]) & (height >= padded[2:]) & (height > 0.8 * peaks[i])
        tops = np.flatnonzero(is_top)
        for j in tops[np.argsort(-height[tops])][:_PEAKS]:
            bracket = grid[max(j - 1, 0)], grid[j], grid[min(j + 1, len(grid) - 1)]
            peaks[i] = max(peaks[i], _refined(loop, i, bracket, height[j]))
    return np.asarray(peaks)


def _frequencies(loop: Feedback) -> Array:
    """Zero, a logarithmic grid around the closed loop's poles, and points across each resonance."""
    poles = np.linalg.eigvals(loop.closed).astype(complex)
    if loop.discrete:
        poles = np.log(1 + poles[np.abs(1 + poles) > 1e-3])  # the others are as good as deadbeat
    sizes = np.abs(poles[poles != 0])
    high = math.pi if loop.discrete else 100 * sizes.max(initial=1e-100)
    low = min(sizes.min(initial=high), high) / 100
    count = math.ceil(_POINTS_PER_DECADE * math.log10(high / low))
    light = poles[np.abs(poles.real) < _LIGHT_DAMPING * poles.imag]
    across = light.imag[:, None] + np.outer(light.real, [-2, -0.7, 0, 0.7, 2])
    grid = np.concatenate([[0], np.geomspace(low, high, count), across.ravel()])
    return np.unique(grid.clip(0, high))


def _distances(loop: Feedback, frequencies: Array) -> Array:
    """|S_ii − 1/2|, with a row per frequency and a column per input."""
    order, bordered = len(loop.A), loop.bordered
    points = np.expm1(1j * frequencies) if loop.discrete else 1j * frequencies
    shift = np.diag(np.arange(len(bordered)) < order)
    added = np.eye(len(bordered))[None, :, order:]  # v, in the equation u = K z + v
    found = []
    for batch in np.array_split(points, math.ceil(len(points) * bordered.size / _MOST_ENTRIES)):
        S = np.linalg.solve(batch[:, None, None] * shift - bordered, added)[:, order:]
        found.append(np.abs(np.diagonal(S, axis1=1, axis2=2) - 0.5))
    return np.vstack(found)


def _refined(loop: Feedback, i: int, bracket: tuple[float, float, float], height: float) -> float:
    """The local maximum of |S_ii − 1/2| in a bracket (low, best, high), by golden sections."""
    low, best, high = bracket
    for _ in range(_REFINEMENTS):
        trial = best + _GOLDEN * (high - best if high - best > best - low else low - best)
        if (found := float(_distances(loop, np.array([trial]))[0, i])) > height:
            low, high = (best, high) if trial > best else (low, best)
            best, height = trial, found
        else:
            low, high = (low, trial) if trial > best else (trial, high)
    return height
