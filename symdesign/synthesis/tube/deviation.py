"""The open-loop deviation system, in floating point, that both searches for a tube work on.

Both kinds of controller come down to ż = A z + B v with errors e = C z + D v, under the feedback
v = F z + H s. For the filtered kind, z = x − x_ss and v = u − u_ss. For the integral kind,
z = (ẋ, y − r) and v = u̇. This follows "The deviation" in docs/tube.md.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.guarantees.tube.claims import step_range
from symdesign.model import Mode, Problem, StateSpace, View
from symdesign.model.controller import Matrices

Array = NDArray[Any]


@dataclass(frozen=True)
class Setting:
    """The exact choices that are made before any search."""

    problem: Problem
    x_ss: Matrix | None
    """The shared steady state for the filtered kind, and None for the integral kind."""
    held_inputs: Matrices
    """Per mode: u_ss for the filtered kind, and u(0) for the integral kind."""
    same_gains: bool
    view: View | None = None
    """Coordinates without the hidden states, in which the search then works."""
    hiding_gains: Matrices = ()
    """Per mode, the gains that keep the hidden states out of the view."""

    @property
    def is_integral(self) -> bool:
        return self.x_ss is None

    def open_loop(self, plant: StateSpace) -> StateSpace:
        """The deviation system of one plant, before any view. A is A − I in discrete time."""
        (n, m), p = plant.B.shape, plant.C.height
        whole = plant.system_matrix(self.problem.plant.rest_eigenvalue)
        A, B = whole.take_columns(range(n)), whole.take_columns(range(n, n + m))
        if not self.is_integral:
            return StateSpace(A.take_rows(range(n)), plant.B, plant.C, plant.D)
        errors = Matrix.identity(n + p).take_rows(range(n, n + p))
        return StateSpace(Matrix.hstack(A, Matrix.zeros(n + p, p)), B, errors, Matrix.zeros(p, m))

    @property
    def nominal_modes(self) -> list[Mode]:
        """The nominal deviation systems, with A in the plant's own form again."""
        systems = map(self.open_loop, self.problem.plant.systems)
        rest = self.problem.plant.rest_eigenvalue
        return [Mode(x.A + Matrix.identity(x.A.height) * rest, x.B) for x in systems]


@dataclass(frozen=True)
class Corner:
    """The deviation system of one corner of one mode."""

    mode: int
    A: Array
    B: Array
    C: Array
    D: Array
    system: Array
    """[A B; C D] of the plant itself."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """Gains and a tube in floating point. The modes share T, and the other fields are per mode."""

    rate: float
    width: float
    """How many steps wide the tube may be at this rate: see `Pace`."""
    beta: float
    T: Array
    """X = T Tᵀ. A thin ellipsoid keeps twice the digits in this form."""
    centres: list[Array]
    F: list[Array]
    H: list[Array]
    kicks: list[Array]
    """For the integral kind, the jump of u at t = 0."""
    multipliers: list[Array]
    shares: Array
    cost: float = math.inf
    """The logarithm of the size of the input, with a penalty if the tube is not yet valid."""


class Deviation:
    """The corners, starts and steps of a setting as arrays, with units that the plant suggests."""

    def __init__(self, setting: Setting) -> None:
        problem = setting.problem
        self.setting, self.discrete = setting, problem.plant.discrete
        self.n, self.m, self.p = problem.plant.n, problem.plant.m, problem.plant.p
        self.modes = range(len(problem.plant.modes))
        self.corners = [self._corner(q, x) for q in self.modes for x in problem.plants.corners[q]]
        self.nominal = [self._corner(q, x) for q, x in enumerate(problem.plant.systems)]
        self.radii = [R.to_numpy() for R in problem.plants.radii]
        self.size = len(self.corners[0].A)
        self.held = [u.to_numpy()[:, 0] for u in setting.held_inputs]
        groups = [range(q, q + 1) if setting.is_integral else self.modes for q in self.modes]
        ranges = [[step_range(problem, k, group) for k in range(self.p)] for group in groups]
        self.steps = np.array([[float(min(x, key=abs)) for x in row] for row in ranges])
        """Per mode and output, the smallest step among the starts, or zero if it has none."""
        self.is_driven = any(problem.steps)
        """Whether the filter has anywhere to go. If not, H is zero."""
        self.may_kick = setting.is_integral and self.is_driven and bool(problem.goal.input_limits)
        """Whether u may jump at t = 0. An ellipsoid is symmetric, so one that must hold u = 0 and
        the peak of u proves little. With a jump, the tube can lie well inside the limits."""
        self.is_at_rest = not any(z.any() for x in self.corners for z in self._own_starts(x))
        """Whether the plant starts in its steady state, as a regulator does."""

    def _corner(self, q: int, plant: StateSpace) -> Corner:
        system, view = self.setting.open_loop(plant), self.setting.view
        if view is not None:
            A, B, C, D = system
            system = StateSpace(view.project @ A @ view.lift, view.project @ B, C @ view.lift, D)
        whole = plant.system_matrix(self.setting.problem.plant.rest_eigenvalue)
        A_, B_, C_, D_ = (M.to_numpy() for M in system)
        return Corner(q, A_, B_, C_, D_, whole.to_numpy())

    def whole_gain(self, q: int, F: Array) -> Array:
        """A gain on the coordinates of the view, as a gain on all of z."""
        if (view := self.setting.view) is None:
            return F
        return F @ view.project.to_numpy() + self.setting.hiding_gains[q].to_numpy()

    def starts(self, corner: Corner, guess: Proposal | None = None) -> list[Array]:
        """Per start, the set of z(0): a column for its centre, then its half-sides.

        For the integral kind, any start but x0 depends on the gain, for which a guess must do.
        A plant at rest would suit any gains. It is given the starts that a push from each
        disturbance leaves, or from each input if it has none.
        """
        if not self.is_at_rest:
            return self._own_starts(corner, guess)
        pushes = self.disturbances(corner.mode)
        pushes = pushes if pushes.any() else corner.B
        return [np.outer(push, np.eye(2 * self.n + 1)[0]) for push in pushes.T]

    def _own_starts(self, corner: Corner, guess: Proposal | None = None) -> list[Array]:
        setting, n, q, found = self.setting, self.n, corner.mode, []
        gain = self.whole_gain(q, guess.F[q])[:, :n] if guess else np.zeros((self.m, n))
        for x in self._boxes:
            if not setting.is_integral:
                found.append(np.hstack([x, np.zeros((n, n))]))
                continue
            u = gain @ x
            u[:, 0] += self.held[q] - gain @ self._boxes[0][:, 0] + (guess.kicks[q] if guess else 0)
            both = np.vstack([x, u])
            sides = np.eye(n + self.p, n) * (self.radii[q] @ np.abs(both).sum(axis=1))
            z = np.hstack([corner.system @ both, sides])
            z[n:, 0] -= self._reference
            found.append(self._in_view(z))
        return found

    @cached_property
    def offsets(self) -> list[Array]:
        """Per start of the integral kind, x − x0 where the gain on z reads x, as in `starts`."""
        if self.is_at_rest or not self.setting.is_integral:
            return []
        x0 = np.outer(self._boxes[0][:, 0], np.eye(self.n + 1)[0])
        return [self._in_view(np.pad(x - x0, ((0, self.p), (0, self.n)))) for x in self._boxes]

    def disturbances(self, q: int) -> Array:
        """Per disturbance, how a unit step in it pushes ż, or for the integral kind z itself."""
        problem = self.setting.problem
        _, B, _, D = (M.to_numpy() for M in (problem.whole_plant or problem.plant).systems[q])
        pushes = np.vstack([B, D[: self.p]]) if self.setting.is_integral else B
        return self._in_view(pushes[:, self.m :])

    def _in_view(self, z: Array) -> Array:
        return z if self.setting.view is None else self.setting.view.project.to_numpy() @ z

    @cached_property
    def _reference(self) -> Array:
        return Matrix.column(self.setting.problem.reference).to_numpy()[:, 0]

    @cached_property
    def _boxes(self) -> list[Array]:
        origin = self.setting.x_ss or Matrix.zeros(self.n, 1)
        return [box.centre_and_sides(origin).to_numpy() for box in self.setting.problem.starts]

    def input_rows(self, corner: Corner) -> Array:
        """For the integral kind, rows that give u − u_ss from z, since [A B; C D] gives z from it.

        With spare inputs they give only the part of u that z determines.
        """
        rows, view = _inverse(corner.system)[self.n :], self.setting.view
        return rows @ view.lift.to_numpy() if view else rows

    @cached_property
    def steady_inputs(self) -> list[Array]:
        """Per nominal mode, the input that holds y = r. Zero for a plant at rest: its starts are
        pushes of no particular size, which u_ss cannot be compared with."""
        if self.is_at_rest or not self.setting.is_integral:
            return [u * (not self.is_at_rest) for u in self.held]
        modes = zip(self.held, self.nominal, strict=True)
        return [u - self.input_rows(x) @ self.starts(x)[0][:, 0] for u, x in modes]

    @cached_property
    def kick_directions(self) -> Array:
        """Per input: 1 or −1 if it has to rise or fall in every mode, and otherwise 0.

        A change that is far smaller than those of the other inputs, or than the limits, is noise.
        """
        changes = (np.array(self.steady_inputs) - self.held) * self.input_weights
        noise = 1e-6 * max(np.abs(changes).max(), 1)
        return np.asarray((changes > noise).all(axis=0) * 1.0 - (changes < -noise).all(axis=0))

    @cached_property
    def input_weights(self) -> Array:
        """What a unit of each input counts for the user: by its limits, or else by its weight."""
        goal = self.setting.problem.goal
        if goal.input_limits and all(goal.input_limits):
            return np.array([1 / to_float(x.high - x.low) for x in goal.input_limits if x])
        return Matrix.column(goal.input_weights or [1] * self.m).to_numpy()[:, 0]

    def units(self, rate: float, follows_weights: bool = False) -> Units:
        """Sizes for the states, inputs and outputs in a response at this rate.

        They come from the transfer functions near that rate, so that they change with the units of
        the plant just as the response does. The searches then do not depend on those units. With
        `follows_weights`, the inputs' sizes keep the proportions of the user's weights instead.
        """
        points = rate * np.array([0.7 + 0.7j, 0.5 + 3j])
        points = np.expm1(points) if self.discrete else points
        moved, shown, free = [], [], []
        for x in self.nominal:
            start = np.abs(np.hstack(self.starts(x))).max(axis=1)
            for point in points:
                response = np.linalg.solve(
                    point * np.eye(self.size) - x.A, np.column_stack([x.B, start * rate])
                )
                moved.append(np.abs(response[:, :-1]))
                shown.append(np.abs(x.C @ response[:, :-1] + x.D))
                free.append(
                    np.maximum(start, np.abs(response[:, -1])) if not self.is_driven else start
                )
        steps, start = np.abs(self.steps).max(axis=0), np.max(free, axis=0)
        stepless = steps.max() or float((np.abs(self.nominal[0].C) @ start).max()) or 1.0
        outputs = np.where(steps > 0, steps, stepless)
        effects = (np.max(shown, axis=0) / outputs[:, None]).max(axis=0)
        inputs = 1 / np.where(effects > 0, effects, effects.max() or 1)
        if follows_weights:
            inputs = (inputs * self.input_weights).min() / self.input_weights
        states = np.maximum((np.max(moved, axis=0) * inputs).max(axis=1), start)
        return Units(np.where(states > 0, states, np.median(states) or 1), inputs, outputs)


def _inverse(system: Array) -> Array:
    """A pseudo-inverse that badly scaled rows and columns do not spoil."""
    columns = np.maximum(np.abs(system).max(axis=0), 1e-300)
    rows = np.maximum(np.abs(system / columns).max(axis=1), 1e-300)
    scaled = np.linalg.pinv(system / columns / rows[:, None], 1e-13)
    return np.asarray(scaled / rows / columns[:, None])


@dataclass(frozen=True)
class Units:
    """A typical size of each entry of z, v and e."""

    states: Array
    inputs: Array
    outputs: Array

    def scaled(self, corner: Corner) -> Corner:
        """The corner in these units."""
        z, v, e = self.states, self.inputs, self.outputs[:, None]
        A, B = corner.A * z / z[:, None], corner.B * v / z[:, None]
        return replace(corner, A=A, B=B, C=corner.C * z / e, D=corner.D * v / e)
