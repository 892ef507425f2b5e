"""A plant and a controller joined into one system per mode, in exact numbers.

Simulation, the margins and the writers need no more of a design than this.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symdesign.exact import Matrix
from symdesign.model.controller import Controller
from symdesign.model.design import Design
from symdesign.model.plant import Plant, StateSpace, Vector


@dataclass(frozen=True)
class ClosedLoop:
    """The plant under the controller. Each mode is a system with these signals, in this order:

    =======  ==========================================================================
    state    the plant's state x, and then the controller's
    inputs   the reference r, the disturbances d, and a signal v that is added to u
    outputs  the steered outputs y, the watched outputs, and the plant's driven input u
    =======  ==========================================================================

    The transfer function from v to u is the sensitivity, from which the margins are read. The
    constant G of static gains enters through v as well: see `held_inputs`.
    """

    plant: Plant
    """The whole plant: disturbances follow the driven inputs, and watched outputs the steered."""
    controller: Controller
    p: int
    """The number of steered outputs."""

    @staticmethod
    def of(design: Design, controller: Controller | None = None) -> ClosedLoop:
        """The design's nominal plant, under its own controller or under another."""
        problem = design.problem
        plant = problem.whole_plant or problem.plant
        return ClosedLoop(plant, controller or design.controller, problem.plant.p)

    @property
    def m(self) -> int:
        """The number of driven inputs."""
        return self.controller.F[0].height

    @property
    def order(self) -> int:
        """The number of states, the controller's included."""
        return self.plant.n + self.controller.order

    @property
    def d_columns(self) -> range:
        """Where the disturbances are among the inputs. The reference has the first p places."""
        return range(self.p, self.p + self.plant.m - self.m)

    @property
    def v_columns(self) -> range:
        """Where v is among the inputs."""
        return range(self.d_columns.stop, self.p + self.plant.m)

    @property
    def u_rows(self) -> range:
        """Where u is among the outputs. The plant's own outputs come before it."""
        return range(self.plant.p, self.plant.p + self.m)

    @cached_property
    def opened(self) -> tuple[StateSpace, ...]:
        """Each mode with the loop cut at the plant's input.

        In the place of v is the input that the plant receives, and in the place of u is the input
        that the controller asks for.
        """
        driven = self.plant.leading(self.m, self.p)
        return tuple(
            self._open(system, self.controller.system(q, driven))
            for q, system in enumerate(self.plant.systems)
        )

    @cached_property
    def systems(self) -> tuple[StateSpace, ...]:
        """Each mode with the loop closed."""
        return tuple(map(self._close, self.opened))

    def held_inputs(self, q: int, reference: Vector) -> Matrix:
        """The constant column (r, d, v) that drives mode q when there is no disturbance.

        Static gains run as u = F x + G, whatever Kr is, so they get v = G and no r.
        """
        if self.controller.kind == "static":
            return Matrix.vstack(Matrix.zeros(self.v_columns.start, 1), self.controller.G[q])
        return Matrix.column([*reference, *[0] * self.plant.m])

    def steady_state(self, q: int, reference: Vector) -> Matrix | None:
        """The state at which mode q comes to rest, or None if there is none."""
        system = self.systems[q]
        rest = Matrix.identity(self.order) * self.plant.rest_eigenvalue
        return (rest - system.A).solve(system.B @ self.held_inputs(q, reference))

    def _open(self, plant: StateSpace, law: StateSpace) -> StateSpace:
        """One mode of the plant, with the controller `law` reading (x, y, r) from it."""
        n, m, p, order = self.plant.n, self.m, self.p, self.controller.order
        d_then_u = [*range(m, self.plant.m), *range(m)]
        width = p + self.plant.m
        B = Matrix.hstack(Matrix.zeros(n, p), plant.B.take_columns(d_then_u))
        C = Matrix.hstack(plant.C, Matrix.zeros(self.plant.p, order))
        D = Matrix.hstack(Matrix.zeros(self.plant.p, p), plant.D.take_columns(d_then_u))
        # The controller reads (x, y, r) = from_state · state + from_inputs · inputs.
        x = Matrix.identity(n + order).take_rows(range(n))
        r = Matrix.identity(width).take_rows(range(p))
        from_state = Matrix.vstack(x, C.take_rows(range(p)), Matrix.zeros(p, n + order))
        from_inputs = Matrix.vstack(Matrix.zeros(n, width), D.take_rows(range(p)), r)
        own = Matrix.identity(n + order).take_rows(range(n, n + order))
        return StateSpace(
            Matrix.vstack(plant.A @ x, law.A @ own + law.B @ from_state),
            Matrix.vstack(B, law.B @ from_inputs),
            Matrix.vstack(C, law.C @ own + law.D @ from_state),
            Matrix.vstack(D, law.D @ from_inputs),
        )

    def _close(self, opened: StateSpace) -> StateSpace:
        """Feed the request back. It never depends on y directly, so no equation needs solving."""
        A, B, C, D = opened
        request_C, request_D = C.take_rows(self.u_rows), D.take_rows(self.u_rows)
        into_state, into_outputs = B.take_columns(self.v_columns), D.take_columns(self.v_columns)
        u = Matrix.identity(D.height).take_columns(self.u_rows)
        v = Matrix.identity(D.width).take_rows(self.v_columns)
        return StateSpace(
            A + into_state @ request_C,
            B + into_state @ request_D,
            C + into_outputs @ request_C,
            D + into_outputs @ request_D + u @ v,
        )
