"""The closed loop at each corner of each mode, written in the deviation z that has to decay.

The reference filter gives r − ρ = s·(r − ρ(0)), where s decays from 1. The matrices here act on the
stacked vector (z, s). This follows "The deviation" in docs/tube.md.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from symdesign.exact import Matrix
from symdesign.model import Controller, Problem, StateSpace, View


@dataclass(frozen=True)
class Vertex:
    """One corner of one mode under the controller.

    A set of points is a matrix whose first column is its centre and whose other columns are
    half-sides: it holds every centre + Σ t_j·side_j with |t_j| ≤ 1.
    """

    mode: int
    motion: Matrix
    """ż, or z⁺ − z in discrete time."""
    errors: Matrix
    """y − r."""
    inputs: Matrix
    """u − `rest_input` for the filtered kind, and the rate of change of u for the integral kind."""
    sources: Matrix
    """What an error in [A B] multiplies. The product adds to the first n entries of `motion`."""
    radii: Matrix
    starts: tuple[Matrix, ...]
    """Per start of the problem, the set of z(0)."""
    first_inputs: tuple[Matrix, ...]
    """Per start, the set of u(0), side for side. Only the integral kind has them."""
    rest_input: Matrix
    drift: Matrix
    """The set of what is added to `motion`, if rounded gains do not rest at x_ss."""
    bias: Matrix
    """What is then added to `errors`."""

    def seen_through(self, view: View) -> tuple[Vertex, Matrix]:
        """The vertex in the view's coordinates, and how the rest of z leaks into their motion."""
        lift, project = (with_s(M) for M in (view.lift, view.project))
        motion = view.project @ self.motion
        starts = tuple(view.project @ start for start in self.starts)
        seen = replace(self, motion=motion @ lift, errors=self.errors @ lift, starts=starts)
        return seen, (motion - seen.motion @ project).take_columns(range(view.lift.height))


def vertices(problem: Problem, controller: Controller, x_ss: Matrix | None) -> list[Vertex]:
    """Every corner of every mode. `x_ss` is the steady state of a filtered controller."""
    return [
        _integral(problem, controller, q, corner)
        if x_ss is None
        else _filtered(problem, controller, q, corner, x_ss)
        for q, corners in enumerate(problem.plants.corners)
        for corner in corners
    ]


def with_s(M: Matrix, last_column: Matrix | None = None) -> Matrix:
    """[M c; 0 1]: the matrix that also carries s along, and adds it times a column c."""
    top = Matrix.hstack(M, last_column or Matrix.zeros(M.height, 1))
    return Matrix.vstack(top, Matrix.of([[0] * M.width + [1]]))


def _filtered(
    problem: Problem, controller: Controller, q: int, plant: StateSpace, x_ss: Matrix
) -> Vertex:
    """z = x − x_ss."""
    n, r, radii = x_ss.height, Matrix.column(problem.reference), problem.plants.radii[q]
    F, Kf, whole = (
        controller.F[q],
        controller.Kf[q],
        plant.system_matrix(problem.plant.rest_eigenvalue),
    )
    inputs = Matrix.hstack(F, Kf @ (Matrix.column(controller.start) - r))
    sources = Matrix.vstack(Matrix.identity(n + 1).take_rows(range(n)), inputs)
    rest_input = F @ x_ss + Kf @ r + controller.feedforward(q, problem.reference)
    rest = Matrix.vstack(x_ss, rest_input)
    moving, shown = whole.take_rows(range(n)), whole.take_rows(range(n, whole.height))
    starts = tuple(
        Matrix.hstack(box.centre_and_sides(x_ss), Matrix.zeros(n, n)) for box in problem.starts
    )
    drift = Matrix.hstack(moving @ rest, _error_sides(radii, rest))
    return Vertex(
        q,
        moving @ sources,
        shown @ sources,
        inputs,
        sources,
        radii,
        starts,
        (),
        rest_input,
        drift,
        shown @ rest - r,
    )


def _integral(problem: Problem, controller: Controller, q: int, plant: StateSpace) -> Vertex:
    """z = (ẋ, y − r). No steady state appears, so none has to be known."""
    (n, m), p, r = plant.B.shape, plant.C.height, Matrix.column(problem.reference)
    F, Ki, Kf, radii = controller.F[q], controller.Ki[q], controller.Kf[q], problem.plants.radii[q]
    whole, unit = plant.system_matrix(problem.plant.rest_eigenvalue), Matrix.identity(n + p + 1)
    xi, rho = Matrix.column(controller.start[:p]), Matrix.column(controller.start[p:])
    inputs = Matrix.hstack(F, Ki, Kf @ (r - rho) * controller.filter_rate)
    sources = Matrix.vstack(unit.take_rows(range(n)), inputs)
    constant = Ki @ xi + Kf @ rho + controller.feedforward(q, problem.reference)
    starts, first_inputs = [], []
    for box in problem.starts:
        x = box.centre_and_sides(Matrix.zeros(n, 1))
        u = _moved(F @ x, constant)
        both = Matrix.vstack(x, u)
        z = _moved(whole @ both, Matrix.vstack(Matrix.zeros(n, 1), -r))
        starts.append(
            Matrix.hstack(z, Matrix.vstack(_error_sides(radii, both), Matrix.zeros(p, n)))
        )
        first_inputs.append(Matrix.hstack(u, Matrix.zeros(m, n)))
    errors, zeros = (
        unit.take_rows(range(n, n + p)),
        (Matrix.zeros(size, 1) for size in (m, n + p, p)),
    )
    return Vertex(
        q,
        whole @ sources,
        errors,
        inputs,
        sources,
        radii,
        tuple(starts),
        tuple(first_inputs),
        *zeros,
    )


def _moved(points: Matrix, shift: Matrix) -> Matrix:
    return points + Matrix.hstack(shift, Matrix.zeros(points.height, points.width - 1))


def _error_sides(radii: Matrix, points: Matrix) -> Matrix:
    """The half-sides of a box that holds the error in [A B] times any of these points (x, u)."""
    return Matrix.diagonal((radii @ points.map(abs) @ Matrix.column([1] * points.width)).entries)
