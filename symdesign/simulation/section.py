"""A two-dimensional slice of X0, as convex polygons.

For one sign of one error, each τ asks for a half-plane: the error there must have that sign.
Here τ holds the time spent in each mode. See "A slice of X0" in docs/simulate-and-report.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
from numpy.typing import ArrayLike

from symdesign.exact import Matrix
from symdesign.guarantees.eigenstructure.initial_set import conditions
from symdesign.guarantees.eigenstructure.outputs import Error
from symdesign.model import StaticDesign
from symdesign.simulation.envelope import exponents
from symdesign.simulation.feedback import Array

Polygon = Array
"""A row per corner."""

_TIMES = 400
"""Sampled times per mode. Each gives a tangent to a curved border, and so many look smooth."""

_MIXTURES = 200
"""Pairs of modes in which time is mixed: all pairs of up to 20 modes."""

_MOST_CUTS = 300
"""Per polygon. The deepest cuts come first, so later ones would not show."""


@dataclass(frozen=True, eq=False)
class Section:
    """The plane of two states through x0, within a window."""

    states: tuple[int, int]
    window: Array
    """For each of the two states, its lowest and highest value."""
    outputs: dict[int, list[Polygon]]
    """Where no overshoot was found, for each output k that overshoots somewhere in the window."""
    unrefuted: list[Polygon]
    """Where that is so for all outputs."""
    inside: list[Polygon]
    """Where the conditions for X0 hold. If they `are_exact`, it is all of `unrefuted`."""
    are_exact: bool


def natural_states(design: StaticDesign) -> tuple[int, int]:
    """The first two states on which the conditions for X0 depend, if there are any."""
    plant = design.problem.plant
    forms = (Error.of(design, k).forms for k in range(1, plant.p + 1))
    rows = [row for form in forms if form.height > 1 for row in form.rows]
    first, second, *_ = sorted(range(plant.n), key=lambda j: not any(row[j] for row in rows))
    return first, second


def section(
    design: StaticDesign, states: tuple[int, int], edges: ArrayLike | None = None
) -> Section:
    """The slice of X0 along two states. Without `edges`, the window reaches well past x_ss."""
    x0 = Matrix.column(design.problem.x0)
    centre, way = (x.to_numpy()[list(states), 0] for x in (x0, design.x_ss - x0))
    reach = np.where(np.abs(way) > 1e-3 * np.abs(way).max(), np.abs(way), np.abs(way).max() or 1)
    window = np.array(centre[:, None] + np.outer(reach, [-4, 4]) if edges is None else edges)
    frame = np.transpose([window[0, [0, 1, 1, 0]], window[1, [0, 0, 1, 1]]])
    inside, unrefuted, outputs, are_exact = [frame], [frame], {}, True
    for k in range(1, design.problem.plant.p + 1):
        error, own = Error.of(design, k), conditions(design, k)
        if (d := len(error.tuples)) <= 1:
            continue
        slopes = own.forms.take_columns(states).to_numpy()
        offsets = (own.forms @ (x0 - design.x_ss)).to_numpy()[:, 0] - slopes @ centre
        alpha = np.column_stack([slopes, offsets])
        necessary = _sampled_terms(error) @ alpha
        sufficient = np.triu(np.ones((d, d))) @ alpha if own.is_ordered else alpha
        parts = _one_signed([frame], necessary)
        if not any(part is frame for part in parts):
            outputs[k] = parts
        unrefuted = _one_signed(unrefuted, necessary)
        inside = _one_signed(inside, necessary if own.is_exact else sufficient)
        are_exact &= own.is_exact
    return Section(states, window, outputs, unrefuted, inside, are_exact)


def _sampled_terms(error: Error) -> Array:
    """The exponentials at many τ, in each mode alone and in pairs of modes, the largest being 1."""
    rates = exponents(Matrix.of(error.tuples), error.discrete)
    gaps = np.abs(rates[:, :, None] - rates[:, None, :])
    gaps = gaps[gaps > 0] if gaps.any() else np.ones(1)
    times = np.append(0, np.geomspace(0.002 / gaps.max(), 30 / gaps.min(), _TIMES))
    times = np.unique(times.round()) if error.discrete else times
    powers = [np.outer(times, rate) for rate in rates]
    coarse = [x[:: max(len(times) // 40, 1)] for x in powers]
    pairs = islice(combinations(coarse, 2), _MIXTURES)
    found = np.vstack([*powers, *((a[:, None] + b).reshape(-1, a.shape[1]) for a, b in pairs)])
    return np.asarray(np.exp(found - found.max(axis=1, keepdims=True)))


def _one_signed(polygons: Sequence[Polygon], rows: Array) -> list[Polygon]:
    """The parts where rows · (a, b, 1) has one sign throughout."""
    signs = (1, -1) if rows.any() else (1,)
    parts = (_within(polygon, sign * rows) for polygon in polygons for sign in signs)
    return [part for part in parts if len(part) >= 3]


def _within(polygon: Polygon, rows: Array) -> Polygon:
    """Cut by the half-plane that cuts deepest, until none cuts visibly."""
    sizes = np.abs(rows[:, :2]) @ np.ptp(polygon, axis=0)
    rows = rows / np.maximum(sizes, 1e-12 * np.abs(rows[:, 2]) + 1e-300)[:, None]
    for _ in range(_MOST_CUTS):
        heights = rows[:, :2] @ polygon.T + rows[:, 2:]
        if heights.min(initial=0) > -1e-5:
            break
        here, corners = heights[heights.min(axis=1).argmin()], []
        for a, b, p, q in zip(
            here, np.roll(here, -1), polygon, np.roll(polygon, -1, 0), strict=True
        ):
            corners += [p] if a >= 0 else []
            corners += [p + (q - p) * a / (a - b)] if a * b < 0 else []
        polygon = np.reshape(corners, (-1, 2))
    return polygon
