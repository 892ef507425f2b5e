"""What a switch or a disturbance does to a loop that has come to rest. Simulated, not proved."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.model import SETTLING_TOLERANCE, Claims, Controller, Design
from symdesign.simulation.feedback import Array, decay_rates
from symdesign.simulation.loop import STEPS_PER_DOUBLING, Loop, growing_steps, rates
from symdesign.simulation.offset import output_sizes
from symdesign.simulation.performance import has_switch_transient

_NEGLIGIBLE = 1e-7
"""A value this small beside its peak is rounding noise, and a rate this small is an integrator."""

_GROWTH = 1.2
"""A response that still grows by this factor in the last doubling of time is unbounded."""


@dataclass(frozen=True)
class SwitchTransient:
    """The worst of the switches from the steady state of each mode into each other mode."""

    peak_errors: tuple[float, ...]
    """Per output, the largest size of y − r."""
    shares: tuple[float | None, ...]
    """The same as a share of the larger of the reference and the step. None if both are 0."""
    recovery_times: tuple[float | None, ...]
    """When the error is back within 2% of that size for good, to about two digits."""
    peak_inputs: tuple[float, ...]


class Effect(NamedTuple):
    """How far a unit step in a disturbance moves one output, in the worst mode."""

    peak: float
    lasting: float
    """Both are infinite if the output grows without bound."""


@dataclass(frozen=True)
class DisturbanceStep:
    """The effect of one disturbance on each steered output, and then on each watched one."""

    with_feedback: tuple[Effect, ...]
    without_feedback: tuple[Effect, ...]
    peak_inputs: tuple[float, ...]
    """The largest change in each driven input, with feedback."""


@np.errstate(all="ignore")
def switch_transient(design: Design) -> SwitchTransient | None:
    """The transient at a switch of the nominal plant, or None if the guarantees cover switching."""
    if not has_switch_transient(design):
        return None
    problem, plant, loop = design.problem, design.problem.plant, Loop(design)
    modes, steps = range(len(plant.modes)), growing_steps(*rates(design), plant.discrete)
    steady = (loop.closed.steady_state(q, problem.reference) for q in modes)
    starts = loop.at(Matrix.hstack(*filter(None, steady)))
    errors, inputs = np.zeros((len(steps), plant.p)), np.zeros(plant.m)
    for q in modes:
        states = loop.history(q, starts, steps)
        errors = np.maximum(errors, np.abs(loop.outputs(q, states)[:, :, : plant.p]).max(axis=1))
        inputs = np.maximum(inputs, np.abs(loop.u(q, states)).max(axis=(0, 1)))
    sizes, ends = output_sizes(problem), np.cumsum(steps) * to_float(plant.time_unit)
    peaks = np.where(errors.max(axis=0) > _NEGLIGIBLE * sizes, errors.max(axis=0), 0)
    recovered = (ends[:, None] * (errors > sizes * to_float(SETTLING_TOLERANCE))).max(axis=0)
    return SwitchTransient(
        tuple(peaks.tolist()),
        tuple(float(x / size) if size else None for x, size in zip(peaks, sizes, strict=True)),
        tuple(float(x) if size else None for x, size in zip(recovered, sizes, strict=True)),
        tuple(inputs.tolist()),
    )


@np.errstate(all="ignore")
def disturbance_steps(design: Design) -> tuple[DisturbanceStep, ...]:
    """Per disturbance, what a unit step does to the nominal plant, with feedback and without."""
    problem = design.problem
    if not problem.disturbance_names:
        return ()
    own = rates(design)
    closed, inputs = _sizes(Loop(design), *own)
    opened, _ = _sizes(without_feedback(design), *_plant_rates(design, *own))
    peaks = map(tuple, inputs.max(axis=0).tolist())
    return tuple(map(DisturbanceStep, _effects(closed), _effects(opened), peaks))


def without_feedback(design: Design) -> Loop:
    """The design's plant with its driven inputs held at zero."""
    plant = design.problem.plant
    F, G = ((Matrix.zeros(plant.m, width),) * len(plant.modes) for width in (plant.n, 1))
    return Loop(Design(design.problem, Controller("static", F, None, G), Claims()))


def _plant_rates(design: Design, slowest: float, fastest: float) -> tuple[float, float]:
    """The closed loop's range of rates, widened to hold those of the plant alone."""
    plant = design.problem.plant
    rest = Matrix.identity(plant.n) * plant.rest_eigenvalue
    values = np.linalg.eigvals([(mode.A - rest).to_numpy() for mode in plant.modes]).astype(complex)
    found = np.abs([values, decay_rates(values, plant.discrete)])
    found = found[found > _NEGLIGIBLE * found.max()]
    return float(found.min(initial=slowest)), float(found.max(initial=fastest))


def _sizes(loop: Loop, slowest: float, fastest: float) -> tuple[Array, Array]:
    """The sizes of the outputs and of the inputs in the worst mode, by time and by disturbance."""
    plant = loop.closed.plant
    steps = growing_steps(slowest, fastest, plant.discrete)
    runs = [(q, loop.history(q, loop.disturbed(), steps)) for q in range(len(plant.modes))]
    outputs, inputs = ([read(*run) for run in runs] for read in (loop.outputs, loop.u))
    return np.abs(outputs).max(axis=0), np.abs(inputs).max(axis=0)


def _effects(sizes: Array) -> list[tuple[Effect, ...]]:
    """Per disturbance, its effect on each output. The last doubling of time shows what lasts."""
    peaks, lasting = (
        sizes[:-STEPS_PER_DOUBLING].max(axis=0),
        sizes[-STEPS_PER_DOUBLING:].max(axis=0),
    )
    grows = ~(np.isfinite(lasting) & (lasting <= _GROWTH * peaks))
    peaks = np.where(grows, np.inf, np.maximum(peaks, lasting))
    lasting = np.where(grows, np.inf, np.where(lasting > _NEGLIGIBLE * peaks, lasting, 0))
    return [tuple(map(Effect, *row)) for row in zip(peaks.tolist(), lasting.tolist(), strict=True)]
