"""The figures of a design's step response, simulated, and the time that it takes to show them."""

import math
from dataclasses import dataclass

import numpy as np

from symdesign.errors import UndecidedError
from symdesign.exact import Rational
from symdesign.exact.rational import from_float, round_up, to_float
from symdesign.model import SETTLING_TOLERANCE, Design, StaticDesign
from symdesign.simulation import signals
from symdesign.simulation.feedback import Array
from symdesign.simulation.flow import States
from symdesign.simulation.loop import Loop, growing_steps, rates

_DWELLS = (1, 7, 31)
"""In steps, for the periodic signals that are tried: fast, medium and slow, and not in time."""

_HALVINGS = 24
"""Of the step in which an output settles. They give the time to seven digits."""

_ROOM_BEFORE_A_SWITCH = 1.8
"""Settling times. The error is then near 0.1% of the step, and no longer blurs the transient."""

_MOST_SWITCHES_SHOWN = 4
"""Where each switch has a transient of its own. More would make the step too narrow to read."""


@dataclass(frozen=True)
class Performance:
    """The response of the nominal plant from x0, simulated in floating point.

    Each figure is the worst over each mode alone and, if the guarantees hold under switching, a few
    periodic signals. It is NaN if the design's numbers are beyond floating point.

    Attributes
    ----------
    settling_times : tuple of float or None
        Per output, when the error comes within 2% of its step for good. None for a zero step.
    undershoots : tuple of float or None
        How far each output goes the wrong way, as a share of its step. None for a zero step.
    peak_errors : tuple of float
        The largest size of y − r, which also tells how far an output without a step strays.
    peak_inputs : tuple of float
        The largest size of each input.
    condition : float
        The condition number of V, with columns of unit length. NaN if the controller has a state.
    peak_watched : tuple of float
        The largest size of each watched output.

    Examples
    --------
    >>> import symdesign
    >>> design = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]})
    >>> round(design.performance.settling_times[0], 2), design.performance.peak_inputs
    (1.96, (2.0,))
    """

    settling_times: tuple[float | None, ...]
    undershoots: tuple[float | None, ...]
    peak_errors: tuple[float, ...]
    peak_inputs: tuple[float, ...]
    condition: float
    peak_watched: tuple[float, ...] = ()


def has_switch_transient(design: Design) -> bool:
    """Whether the plant has several modes, and the guarantees end at the first switch."""
    return design.claims.scope == "each-mode" and len(design.problem.plant.modes) > 1


@np.errstate(all="ignore")
def performance(design: Design) -> Performance:
    """Simulate the step on time steps that grow, so that stiff loops cost no more than others."""
    plant, loop = design.problem.plant, Loop(design)
    try:
        steps = growing_steps(*rates(design), plant.discrete)
    except UndecidedError:
        per_output, watched = (math.nan,) * plant.p, (math.nan,) * (loop.closed.plant.p - plant.p)
        inputs = (math.nan,) * plant.m
        return Performance(per_output, per_output, per_output, inputs, _condition(design), watched)
    # The arrays have an index for the step, and then one for the signal.
    count, index = len(plant.modes), np.arange(len(steps))
    dwells = _DWELLS if count > 1 and not has_switch_transient(design) else ()
    alone = [np.full_like(index, q) for q in range(count)]
    modes = np.transpose([*alone, *(index // dwell % count for dwell in dwells)])
    states = np.tile(loop.start, (*modes.shape, 1))
    for i, step in enumerate(steps[:-1]):
        for q in range(count):
            states[i + 1, modes[i] == q] = loop.advance(q, states[i, modes[i] == q], step)
    outputs, u = np.empty((*modes.shape, loop.closed.plant.p)), np.empty((*modes.shape, plant.m))
    for q in range(count):
        here = modes == q
        outputs[here], u[here] = loop.outputs(q, states[here]), loop.u(q, states[here])

    def settling_time(k: int, limit: float) -> float:
        outside = np.argwhere(~(np.abs(outputs[:, :, k]) <= limit))
        if len(outside) == 0:  # through D, an output can jump straight to r
            return 0.0
        i = outside[-1, 0]
        last = max(
            _last_outside(loop, modes[i, s], states[i, s : s + 1], steps[i], k, limit)
            for s in outside[outside[:, 0] == i, 1]
        )
        return to_float(plant.time_unit) * float(steps[:i].sum() + last + plant.discrete)

    limits = [to_float(abs(step) * SETTLING_TOLERANCE) for step in design.problem.steps]
    peaks = tuple(np.abs(outputs).max(axis=(0, 1)).tolist())
    return Performance(
        settling_times=tuple(settling_time(k, x) if x else None for k, x in enumerate(limits)),
        undershoots=excursions(design, outputs[:, :, : plant.p].reshape(-1, plant.p))[0],
        peak_errors=peaks[: plant.p],
        peak_inputs=tuple(np.abs(u).max(axis=(0, 1)).tolist()),
        condition=_condition(design),
        peak_watched=peaks[plant.p :],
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


def natural_horizon(design: Design, room: float = 1.2) -> Rational:
    """A round duration, or number of samples, of about `room` times the slowest settling time."""
    plant, slowest = design.problem.plant, rates(design)[0]
    times = list(performance(design).settling_times)
    if design.problem.plant_set is not None:  # other plants of the set may take longer
        times += [to_float(x.settled_by) for x in design.claims.outputs if x.settled_by]
    settled = max(filter(None, times), default=0) / to_float(plant.time_unit)
    end = from_float(room * settled if 0 < settled < math.inf else 5 / slowest)
    horizon = round_up(end, 1) if round_up(end, 1) <= end * Rational(5, 4) else round_up(end, 2)
    return max(Rational(horizon.ceil()), Rational(10)) if plant.discrete else horizon


def natural_timing(design: Design, horizon: Rational | None = None) -> tuple[Rational, Rational]:
    """The dwell time and the horizon of a run for which the user gives no dwell time.

    Guarantees that hold under switching are shown under many switches. Those that end at the first
    switch get the time to settle before it, and so does each transient after a switch.
    """
    plant = design.problem.plant
    if has_switch_transient(design):
        dwell = natural_horizon(design, _ROOM_BEFORE_A_SWITCH)
        return dwell, horizon or dwell * (1 + min(len(plant.modes), _MOST_SWITCHES_SHOWN))
    horizon = horizon or natural_horizon(design)
    return signals.natural_dwell(horizon, len(plant.modes), plant.discrete), horizon


def natural_signal(design: Design) -> signals.Signal:
    """The periodic signal that shows a design best: see `natural_timing`."""
    dwell, horizon = natural_timing(design)
    return signals.until(horizon, signals.periodic([dwell] * len(design.problem.plant.modes)))


def _last_outside(loop: Loop, q: int, state: States, step: float, k: int, limit: float) -> float:
    """The last time within a step at which error k is seen above the limit, found by bisection."""
    time = 0.0
    for _ in range(int(math.log2(step)) if loop.closed.plant.discrete else _HALVINGS):
        later = loop.advance(q, state, step := step / 2)
        if abs(loop.outputs(q, later)[0, k]) > limit:
            state, time = later, time + step
    return time


def _condition(design: Design) -> float:
    """The condition number of V, from its exact inverse: doubles cannot tell one past 1e16."""
    if not isinstance(design, StaticDesign):
        return math.nan
    V, W = design.V.to_numpy(), design.V_inverse.to_numpy()
    lengths = np.linalg.norm(V, axis=0)
    factors = V / lengths, W * lengths[:, None]
    if not np.isfinite(factors).all():
        return math.inf
    return math.prod(float(np.linalg.norm(factor, 2)) for factor in factors)
