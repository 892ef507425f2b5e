"""One response of the closed loop under a switching signal, sampled."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symdesign import limits
from symdesign.errors import UndecidedError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, to_float
from symdesign.model import SETTLING_TOLERANCE, Design, Gains
from symdesign.simulation.between import Between, between_samples
from symdesign.simulation.feedback import Array
from symdesign.simulation.flow import States
from symdesign.simulation.loop import Loop, rates
from symdesign.simulation.performance import excursions, has_switch_transient
from symdesign.simulation.plants import drawn_plants
from symdesign.simulation.signals import Signal, until
from symdesign.simulation.transients import without_feedback

_SAMPLES = 1001
"""Evenly spaced samples by default: about one for each pixel across a plot."""

_MOST_EXTRA = 4000
"""Samples added in all for transients that are too fast for the even ones."""

_MOST_PERIODS = 20_000
"""Sampling periods in which a continuous plant is followed. No plot can show more."""


class _Readings(NamedTuple):
    """The signals of one run, with a row per sample."""

    outputs: Array
    """The errors y − r, and then the watched outputs."""
    u: Array
    x: Array


class Disturbed(NamedTuple):
    """The change in each output, watched ones last, after a unit step in one disturbance."""

    with_feedback: Array
    without_feedback: Array
    u: Array
    """The change in the driven inputs, with feedback."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A row per sample. In continuous time a switch has two rows, so that the inputs can jump."""

    design: Design
    gains: Gains | None
    signal: Signal
    elapsed: Array
    """The time, which counts samples in discrete time."""
    modes: NDArray[np.int64]
    """Counted from 1."""
    x: Array
    u: Array
    errors: Array
    watched: Array
    family: tuple[Trajectory, ...] = ()
    """The same run for plants drawn from the problem's set. They have no watched outputs."""
    disturbed: tuple[Disturbed, ...] = ()
    """Per disturbance, under the same switching signal."""
    between: Between | None = None
    """For a sampled plant, the continuous one."""

    @property
    def t(self) -> Array:
        """The time, in the unit of `dt` if there is one."""
        return self.elapsed * to_float(self.design.problem.plant.time_unit)

    @property
    def r(self) -> Array:
        """The reference, with an entry per steered output."""
        return Matrix.column(self.design.problem.reference).to_numpy()[:, 0]

    @property
    def y(self) -> Array:
        """The steered outputs."""
        return self.errors + self.r

    @property
    def is_at_rest(self) -> bool:
        """Whether nothing moves in this run, as with a regulator that starts at r = 0."""
        return not (self.errors.any() or self.x.any() or self.u.any())

    @property
    def step_rows(self) -> int:
        """How many rows belong to the step, and so count for its overshoot and its settling time.

        That is all of them, unless the guarantees end at the first switch and the outputs have
        settled by then. What follows is then the transient of the switch.
        """
        if not has_switch_transient(self.design) or len(self.signal) == 1:
            return len(self.elapsed)
        count = int(np.flatnonzero(np.diff(self.modes))[0]) + 1
        within = self._settled_within
        has_settled = ((np.abs(self.errors[count - 1]) <= within) | (within == 0)).all()
        return count if has_settled else len(self.elapsed)

    @property
    def undershoots(self) -> tuple[float | None, ...]:
        """How far each output goes the wrong way, as a share of its step; None with no step."""
        return excursions(self.design, self.errors[: self.step_rows])[0]

    @property
    def overshoots(self) -> tuple[float | None, ...]:
        """How far each output passes r, as a share of its step; None with no step."""
        return excursions(self.design, self.errors[: self.step_rows])[1]

    @property
    def errors_after_switch(self) -> tuple[float, ...] | None:
        """The largest size of each error after the step's rows; None if there are no others."""
        later = np.abs(self.errors[self.step_rows :])
        return tuple(later.max(axis=0).tolist()) if len(later) else None

    @property
    def overshoots_between(self) -> tuple[float | None, ...] | None:
        """The overshoots of the continuous plant, if the design is for a sampled one."""
        if self.between is None:
            return None
        rows = self.between.elapsed <= self.elapsed[self.step_rows - 1]
        return excursions(self.design, self.between.outputs[rows, : len(self.r)])[1]

    @property
    def settling_times(self) -> tuple[float | None, ...]:
        """When each error comes within 2% of its step; None with no step, or if it ends outside."""
        t, discrete = self.t, self.design.problem.plant.discrete
        times: list[float | None] = []
        for e, limit in zip(self.errors[: self.step_rows].T, self._settled_within, strict=True):
            excess = np.abs(e) - limit
            if limit == 0 or excess[-1] > 0:
                times.append(None)
            elif excess.max() <= 0:
                times.append(0.0)
            else:
                i = np.flatnonzero(excess > 0)[-1]
                share = 1 if discrete else excess[i] / (excess[i] - excess[i + 1])
                times.append(float(t[i] + share * (t[i + 1] - t[i])))
        return tuple(times)

    @property
    def _settled_within(self) -> Array:
        return np.array([to_float(abs(x) * SETTLING_TOLERANCE) for x in self.design.problem.steps])


class _Schedule:
    """The times at which a run under a switching signal is sampled, and the mode at each."""

    def __init__(self, design: Design, signal: Signal, samples: int | None) -> None:
        edges = list(map(to_float, accumulate((time for _, time in signal), initial=ZERO)))
        is_discrete = design.problem.plant.discrete
        stays = _discrete_times(edges, samples) if is_discrete else _times(design, edges, samples)
        self._signal = signal
        self._stay = np.repeat(range(len(signal)), [len(times) for times in stays])
        self.elapsed = np.concatenate(stays)
        self.modes = np.array([q for q, _ in signal])[self._stay]
        self._since_switch = self.elapsed - np.array(edges)[self._stay]

    def run(self, loop: Loop, start: States | None = None) -> _Readings:
        """The loop's signals at these times, from its own start or from another row of states."""
        at_switches = [loop.start if start is None else start]
        for q, duration in self._signal[:-1]:
            at_switches.append(loop.advance(q, at_switches[-1], to_float(duration)))
        states = np.vstack(at_switches)[self._stay]
        outputs, u = (np.empty((len(states), x)) for x in (loop.closed.plant.p, loop.closed.m))
        for q in np.unique(self.modes).tolist():
            rows = self.modes == q
            states[rows] = loop.advance(q, states[rows], self._since_switch[rows])
            outputs[rows], u[rows] = loop.outputs(q, states[rows]), loop.u(q, states[rows])
        return _Readings(outputs, u, loop.x(states))


@np.errstate(all="ignore")
def trajectory(
    design: Design, signal: Signal, gains: Gains | None = None, samples: int | None = None
) -> Trajectory:
    """The response at `samples` even times, at each switch, and densely in fast transients."""
    plant = design.problem.plant
    controller = None if gains is None else gains.controller
    schedule, nominal = _Schedule(design, signal, samples), Loop(design, controller)

    def response(loop: Loop) -> Trajectory:
        outputs, u, x = schedule.run(loop)
        if not (fine := (np.abs(np.hstack([outputs, u, x])) < 1e300).all(axis=1)).all():
            time = schedule.elapsed[fine.argmin()] * to_float(plant.time_unit)
            raise UndecidedError(
                f"the response leaves the range of floating point at t = {time:.4g}; "
                "shorten the horizon"
            )
        errors, watched = np.hsplit(outputs, [plant.p])
        modes = schedule.modes + 1
        return Trajectory(design, gains, signal, schedule.elapsed, modes, x, u, errors, watched)

    return replace(
        response(nominal),
        family=tuple(response(Loop(design, controller, x)) for x in drawn_plants(design.problem)),
        disturbed=_disturbed(design, nominal, schedule),
        between=_between(design, nominal, signal),
    )


def _disturbed(design: Design, loop: Loop, schedule: _Schedule) -> tuple[Disturbed, ...]:
    """The run after a unit step in each disturbance, with the controller and without it."""
    if not loop.closed.d_columns:
        return ()
    closed, opened = (
        [schedule.run(each, row[None]) for row in each.disturbed()]
        for each in (loop, without_feedback(design))
    )
    return tuple(Disturbed(a.outputs, b.outputs, a.u) for a, b in zip(closed, opened, strict=True))


def _between(design: Design, loop: Loop, signal: Signal) -> Between | None:
    """The continuous plant's response, from a run that leaves no sample out."""
    if (continuous := design.problem.continuous_plant) is None:
        return None
    periods = min(sum((time for _, time in signal), ZERO), Rational(_MOST_PERIODS))
    schedule = _Schedule(design, until(periods, signal), None)
    _, u, x = schedule.run(loop)
    return between_samples(design.problem, continuous, schedule.modes, x, u)


def _discrete_times(edges: list[float], samples: int | None) -> list[Array]:
    """The samples of each interval between two switches: all, unless fewer are asked for."""
    count = int(min(edges[-1] + 1, samples or limits.SAMPLES))
    times = np.union1d(np.linspace(0, edges[-1], count).round(), edges)
    return np.split(times, np.searchsorted(times, edges[1:-1]))


def _times(design: Design, edges: list[float], samples: int | None) -> list[Array]:
    """The sample times of each interval between two switches, ends included.

    If the fastest motion would slip between the even times, a geometric series of early times is
    added after each switch, four to a doubling.
    """
    count = samples or _SAMPLES
    even, spacing = np.arange(count) * edges[-1] / (count - 1), edges[-1] / (count - 1)
    doublings = math.log2(spacing) + math.log2(rates(design)[1])
    extra = min(int(4 * (doublings + 6)), _MOST_EXTRA // len(edges)) * (doublings > -2)
    early = spacing * 2 ** np.linspace(-doublings - 4, 2, extra, endpoint=False)
    stays = []
    for start, end in pairwise(edges):
        close = 1e-6 * min(spacing, end - start)
        first, last = np.searchsorted(even, [start + close, end - close])
        inner = np.concatenate([even[first:last], start + early[start + early < end]])
        stays.append(np.union1d(inner, [start, end]))
    return stays
