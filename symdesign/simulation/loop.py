"""The closed loop of a design, ready to be moved on in time and read."""

import math
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from symdesign.errors import UndecidedError
from symdesign.exact import Matrix
from symdesign.guarantees.eigenstructure.initial_set import serving
from symdesign.model import Claims, Controller, Design, Plant, StaticDesign, Vector
from symdesign.model.closed_loop import ClosedLoop
from symdesign.simulation.feedback import Array, Feedback, decay_rates
from symdesign.simulation.flow import DOUBLE_BITS, Flow, States, log2_above

AnyDesign = TypeVar("AnyDesign", bound=Design)

STEPS_PER_DOUBLING = 24
"""Of the steps that grow with time. They then find the height of a peak to about 0.1%."""

_RANGE = 1e100
"""Rates and their reciprocals stay below this, so that products of three still fit a double."""

_MOST_LOST = 24
"""Bits that may cancel in x = V z before doubles give way to longer numbers."""


def retargeted(design: AnyDesign, x0: Vector, reference: Vector) -> AnyDesign:
    """The same controller from another state, for another reference. Its claims do not carry over.

    Static gains get G = Kr·reference. A controller with a state keeps its stored start.
    """
    problem = design.problem
    if (x0, reference) == (problem.x0, problem.reference):
        return design
    if isinstance(design, StaticDesign):
        static = serving(design, reference)
        design = replace(design, controller=static.controller, evidence=static.evidence)
    problem = replace(problem, x0=x0, reference=reference)
    return replace(design, problem=problem, claims=Claims(scope=design.claims.scope))


class _Coordinates(NamedTuple):
    """The loop's state is V z + origin."""

    V: Matrix
    V_inverse: Matrix
    origin: Matrix
    dynamics: tuple[Matrix, ...]
    """Per mode, the closed loop's A in these coordinates."""
    bits: int
    """The precision in which z must be held."""


class Loop(Flow):
    """A design's closed loop, or that with another controller or another plant in its place.

    A row of states is (z, d, c). It holds the loop's state, the constant disturbances, and the
    factor c on the reference: 1 for a set-point, and 0 for the effect of a disturbance alone.
    All matrices are formed exactly and rounded last, so that large gains do not cancel.
    """

    def __init__(
        self, design: Design, controller: Controller | None = None, plant: Plant | None = None
    ) -> None:
        problem = design.problem
        self.closed = closed = ClosedLoop.of(design, controller)
        if plant is not None:
            self.closed = closed = replace(closed, plant=plant)
        if isinstance(design, StaticDesign) and plant is None:
            self._coordinates = _along_eigenvectors(design, closed.controller)
        else:
            one, zero = Matrix.identity(closed.order), Matrix.zeros(closed.order, 1)
            dynamics = tuple(system.A for system in closed.systems)
            self._coordinates = _Coordinates(one, one, zero, dynamics, DOUBLE_BITS)
        modes = range(len(closed.systems))
        motions = [self._motion(q, problem.reference) for q in modes]
        super().__init__(motions, closed.plant.discrete, self._coordinates.bits)
        self._readouts = [self.rounded(self._readout(q, problem.reference).T) for q in modes]
        V, _, origin, *_ = self._coordinates
        state = Matrix.hstack(V, Matrix.zeros(closed.order, len(closed.d_columns)), origin)
        self._x = self.rounded(state.take_rows(range(closed.plant.n)).T)
        self.start = self.at(Matrix.column([*problem.x0, *closed.controller.start]))
        """The one row at t = 0."""

    def at(self, states: Matrix) -> States:
        """A row for each column (x, controller's state), under the reference and no disturbance."""
        ones = Matrix.of([[1] * states.width])
        z = self._coordinates.V_inverse @ (states - self._coordinates.origin @ ones)
        calm = Matrix.zeros(len(self.closed.d_columns), states.width)
        return self.rounded(Matrix.vstack(z, calm, ones).T)

    def disturbed(self) -> States:
        """A row per disturbance. From it, all readings are the change that a unit step makes."""
        order, count = self.closed.order, len(self.closed.d_columns)
        return self.rounded(
            Matrix.identity(order + count + 1).take_rows(range(order, order + count))
        )

    def x(self, states: States) -> Array:
        """The plant's state."""
        return self.read(states, self._x)

    def outputs(self, q: int, states: States) -> Array:
        """The errors y − r in mode q, and then the watched outputs."""
        return self.read(states, self._readouts[q][:, : self.closed.plant.p])

    def u(self, q: int, states: States) -> Array:
        """The driven inputs in mode q."""
        return self.read(states, self._readouts[q][:, self.closed.plant.p :])

    def history(self, q: int, states: States, steps: Array) -> States:
        """The rows at the beginning of each step in mode q, stacked along a new first axis."""
        found = [states]
        for step in steps[:-1]:
            found.append(self.advance(q, found[-1], step))
        return np.array(found)

    def _motion(self, q: int, reference: Vector) -> Matrix:
        """The matrix that moves (z, d, c) in mode q. Its rows for d and c are zero."""
        closed, (_, inverse, origin, dynamics, _) = self.closed, self._coordinates
        A, B, _, _ = closed.systems[q]
        rest = Matrix.identity(closed.order) * closed.plant.rest_eigenvalue
        drift = (A - rest) @ origin + B @ closed.held_inputs(q, reference)
        pushes = inverse @ Matrix.hstack(B.take_columns(closed.d_columns), drift)
        top = Matrix.hstack(dynamics[q] - rest, pushes)
        return Matrix.vstack(top, Matrix.zeros(pushes.width, top.width))

    def _readout(self, q: int, reference: Vector) -> Matrix:
        """The matrix from (z, d, c) to y − r, the watched outputs and u, in mode q."""
        closed, (V, _, origin, *_) = self.closed, self._coordinates
        _, _, C, D = closed.systems[q]
        target = Matrix.column([*reference, *[0] * (C.height - closed.p)])
        constant = C @ origin + D @ closed.held_inputs(q, reference) - target
        return Matrix.hstack(C @ V, D.take_columns(closed.d_columns), constant)


def _along_eigenvectors(design: StaticDesign, controller: Controller) -> _Coordinates:
    """The coordinates in which static gains make the loop triangular, however large they are."""
    problem, V, inverse = design.problem, design.V, design.V_inverse
    dynamics = design.triangular
    if controller.F != design.F:
        changes = zip(dynamics, problem.plant.modes, controller.F, design.F, strict=True)
        dynamics = tuple(J + inverse @ mode.B @ ((F - own) @ V) for J, mode, F, own in changes)
    # The bits lost are those by which the terms of x0 − x_ss = V z, or of y − r, exceed their sum.
    z, lost = inverse @ (Matrix.column(problem.x0) - design.x_ss), 0
    for readout in (V, problem.plant.C @ V):
        if (size := (readout @ z).largest() or design.x_ss.largest()) != 0:
            lost = max(lost, log2_above((readout.map(abs) @ z.map(abs)).largest() / size))
    bits = DOUBLE_BITS if lost <= _MOST_LOST else 2 * (DOUBLE_BITS + lost)
    return _Coordinates(V, inverse, design.x_ss, dynamics, bits)


def rates(design: Design) -> tuple[float, float]:
    """The slowest decay and the fastest motion of the closed loops, per unit of time or sample."""
    plant = design.problem.plant
    if isinstance(design, StaticDesign):
        rest = Matrix.identity(plant.n) * plant.rest_eigenvalue
        motions = [(J - rest).to_numpy() for J in design.triangular]
    else:
        closed = ClosedLoop.of(design)
        motions = [Feedback.of(closed, q).closed for q in range(len(plant.modes))]
    found = np.linalg.eigvals(np.nan_to_num(motions).clip(-_RANGE, _RANGE)).astype(complex)
    slowest = float(np.abs(decay_rates(found, plant.discrete)).min())
    fastest = float(np.abs(found).max())
    if not 1 / _RANGE < min(slowest, fastest) <= fastest < _RANGE:
        raise UndecidedError("these time scales are beyond floating point; rescale the time")
    return slowest, fastest


def growing_steps(slowest: float, fastest: float, discrete: bool) -> Array:
    """Time steps that resolve the fastest rate at first, and outlast the slowest 48 times over.

    Each is a power of two, which `Flow` takes in one product.
    """
    first = 0 if discrete else math.floor(math.log2(0.01 / fastest))
    last = max(math.ceil(math.log2(1 / slowest)), first)
    return np.repeat(2.0 ** np.array([first, *range(first, last + 1)]), STEPS_PER_DOUBLING)
