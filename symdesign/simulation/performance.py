"""The figures that an engineer judges a design by, simulated."""

import math
from dataclasses import dataclass

import numpy as np

from symdesign.errors import UndecidedError
from symdesign.exact import Rational
from symdesign.exact.rational import from_float, round_up, to_float
from symdesign.guarantees.settling import TOLERANCE
from symdesign.model import Design, Plant
from symdesign.simulation.loop import Array, Loop, States, rates

_STEPS_PER_DOUBLING = 24
_DWELLS = (1, 7, 31)
"""In steps, for the periodic signals that are tried beside each mode alone."""

_HALVINGS = 24


@dataclass(frozen=True)
class Performance:
    """The worst over each mode alone and a few periodic signals, from x0. None for a zero step."""

    settling_times: tuple[float | None, ...]
    """When each error comes within 2% of its step for good."""
    undershoots: tuple[float | None, ...]
    """How far each output goes the wrong way, as a share of its step."""
    peak_errors: tuple[float, ...]
    """The largest |y − r|, which also tells how far an output without a step strays."""
    peak_inputs: tuple[float, ...]
    condition: float
    """Of V, with columns of unit length."""


@np.errstate(all="ignore")
def performance(design: Design) -> Performance:
    """Simulates on steps that grow with time, and bisects the one in which an output settles."""
    plant, loop = design.problem.plant, Loop(design)
    try:
        steps = _steps(design)
    except UndecidedError:
        unknown = (math.nan,) * plant.p
        return Performance(unknown, unknown, unknown, (math.nan,) * plant.m, _condition(design))
    count, index = len(plant.modes), np.arange(len(steps))
    periodic = [index // dwell % count for dwell in _DWELLS] if count > 1 else []
    modes = np.transpose([*(np.full_like(index, q) for q in range(count)), *periodic])
    states = np.tile(loop.start, (len(steps), modes.shape[1], 1))
    for i, step in enumerate(steps[:-1]):
        for q in range(count):
            states[i + 1, modes[i] == q] = loop.advance(q, states[i, modes[i] == q], step)
    errors = loop.errors(states)
    times: list[float | None] = []
    for k, size in enumerate(np.abs(list(map(to_float, design.problem.steps)))):
        limit = size * to_float(TOLERANCE)
        outside = np.argwhere(~(np.abs(errors[:, :, k]) <= limit))
        if size == 0 or len(outside) == 0:
            times.append(None)
            continue
        i = outside[-1, 0]
        last = max(
            _last_outside(loop, modes[i, s], states[i, s : s + 1], steps[i], k, limit, plant)
            for s in outside[outside[:, 0] == i, 1]
        )
        times.append(to_float(plant.time_unit) * float(steps[:i].sum() + last + plant.discrete))
    inputs = np.vstack([loop.u(q, states[modes == q]) for q in range(count)])
    return Performance(
        settling_times=tuple(times),
        undershoots=excursions(design, errors.reshape(-1, plant.p))[0],
        peak_errors=tuple(np.abs(errors).max(axis=(0, 1)).tolist()),
        peak_inputs=tuple(np.abs(inputs).max(axis=0).tolist()),
        condition=_condition(design),
    )


def excursions(
    design: Design, errors: Array
) -> tuple[tuple[float | None, ...], tuple[float | None, ...]]:
    """Per output, the undershoot and the overshoot in these samples, as shares of the step."""
    steps = map(to_float, design.problem.steps)
    gone = [1 + e / step if step else None for e, step in zip(errors.T, steps, strict=True)]
    return (
        tuple(None if x is None else max(0.0, round(-float(x.min()), 9)) for x in gone),
        tuple(None if x is None else max(0.0, round(float(x.max()) - 1, 9)) for x in gone),
    )


def natural_horizon(design: Design) -> Rational:
    """A round duration, or number of samples, in which every output settles with room to spare."""
    plant, slowest = design.problem.plant, rates(design)[0]
    settled = max(filter(None, performance(design).settling_times), default=0) / to_float(
        plant.time_unit
    )
    end = from_float(1.2 * settled if 0 < settled < math.inf else 5 / slowest)
    horizon = round_up(end, 1) if round_up(end, 1) <= end * Rational(5, 4) else round_up(end, 2)
    return max(Rational(horizon.ceil()), Rational(10)) if plant.discrete else horizon


def _steps(design: Design) -> Array:
    """Powers of two, from far below the fastest time constant to past the slowest."""
    slowest, fastest = rates(design)
    first = 0 if design.problem.plant.discrete else math.floor(math.log2(0.01 / fastest))
    last = max(math.ceil(math.log2(1 / slowest)), first)
    return np.repeat(2.0 ** np.array([first, *range(first, last + 1)]), _STEPS_PER_DOUBLING)


def _last_outside(
    loop: Loop, q: int, state: States, step: float, k: int, limit: float, plant: Plant
) -> float:
    """The last time within a step at which error k is seen above the limit."""
    time = 0.0
    for _ in range(int(math.log2(step)) if plant.discrete else _HALVINGS):
        later = loop.advance(q, state, step := step / 2)
        if abs(loop.errors(later)[0, k]) > limit:
            state, time = later, time + step
    return time


def _condition(design: Design) -> float:
    """By the exact inverse, since floating point cannot tell a condition past 1e16."""
    V, W = design.V.to_numpy(), design.V_inverse.to_numpy()
    lengths = np.linalg.norm(V, axis=0)
    factors = V / lengths, W * lengths[:, None]
    if not np.isfinite(factors).all():
        return math.inf
    return math.prod(float(np.linalg.norm(factor, 2)) for factor in factors)
