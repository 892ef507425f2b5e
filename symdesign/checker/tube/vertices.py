"""The closed loop at one corner of one mode, in the deviation z that is to decay.

The filter gives r − ρ = s·(r − ρ(0)), where s decays from 1. Every matrix here acts on (z, s).
For the filtered kind z = x − x_ss. For the integral kind z = (ẋ, y − r).
"""

from fractions import Fraction
from typing import NamedTuple

from symdesign.checker.algebra import (
    beside,
    column,
    diagonal,
    inner,
    is_zero,
    plus,
    product,
    scaled,
    transpose,
)
from symdesign.checker.documents import System
from symdesign.checker.reading import Matrix, Vector, require, require_equal
from symdesign.checker.tube.record import Controller, TubeRecord


class Start(NamedTuple):
    """The points centre + Σ ±side that one box of initial states and the model error allow."""

    z: Matrix
    """A row for the centre, then one per state of the box, then one per row of the model error."""
    u: Matrix
    """The input at t = 0, likewise. Only the integral kind needs it."""


class Vertex(NamedTuple):
    mode: int
    motion: Matrix
    """ż, or z⁺ − z in discrete time."""
    errors: Matrix
    """y − r."""
    inputs: Matrix
    """u − rest_input for the filtered kind, and u̇ (or u⁺ − u) for the integral kind."""
    sources: Matrix
    """What an error in [A B] multiplies, before it is added to the first n entries of `motion`."""
    radii: Matrix
    starts: list[Start]
    rest_input: Vector
    drift: Matrix
    """What is added to `motion` if x_ss is no exact rest point: a centre, then sides, as rows."""
    bias: Vector
    """What is added to `errors` then."""


def vertices(record: TubeRecord, controller: Controller) -> list[Vertex]:
    build = _integral_vertex if controller.is_integral else _filtered_vertex
    numbered = enumerate(record.problem.corners)
    return [build(record, controller, q, corner) for q, corners in numbered for corner in corners]


def _filtered_vertex(record: TubeRecord, controller: Controller, q: int, plant: System) -> Vertex:
    problem, law, x_ss = record.problem, controller.laws[q], column(record.x_ss)
    n, r, radii = len(x_ss), column(problem.reference), problem.radii[q]
    A = plus(plant.A, diagonal([1] * n), -problem.discrete)
    inputs = beside(law.F, product(law.Kf, plus(column(controller.start), r, -1)))
    sources = diagonal([1] * (n + 1))[:n] + inputs
    rest = x_ss + plus(product(law.F, x_ss), product(plus(law.Kf, law.Kr), r))  # (x_ss, u_q)
    drift = transpose(product(beside(A, plant.B), rest)) + _error_sides(radii, rest)
    (bias,) = transpose(plus(product(beside(plant.C, plant.D), rest), r, -1))
    starts = []
    for centre, *sides in (_box_rows(*box) for box in problem.starts):
        z = [*plus([centre], [record.x_ss], -1), *sides, *diagonal([0] * n)]
        starts.append(Start(z, []))
    motion, errors = (
        product(beside(A, plant.B), sources),
        product(beside(plant.C, plant.D), sources),
    )
    return Vertex(
        q, motion, errors, inputs, sources, radii, starts, transpose(rest)[0][n:], drift, bias
    )


def _integral_vertex(record: TubeRecord, controller: Controller, q: int, plant: System) -> Vertex:
    problem, law, (n, m, p, _) = record.problem, controller.laws[q], record.problem.sizes
    r, radii, unit = column(problem.reference), problem.radii[q], diagonal([1] * (n + p + 1))
    A = plus(plant.A, diagonal([1] * n), -problem.discrete)
    whole = beside(A, plant.B) + beside(plant.C, plant.D)  # from (x, u) to (ẋ, y)
    gap = plus(r, column(controller.start[p:]), -1)
    inputs = beside(law.F, law.Ki, scaled(product(law.Kf, gap), controller.rate))
    sources = unit[:n] + inputs
    constant = product(beside(law.Ki, law.Kf, law.Kr), column(controller.start) + r)
    starts = []
    for box in problem.starts:
        x = _box_rows(*box)
        u = product(x, transpose(law.F))
        u[0] = plus([u[0]], transpose(constant))[0]
        z = product(beside(x, u), transpose(whole))
        z[0] = plus([z[0]], [[Fraction(0)] * n + problem.reference], -1)[0]
        sides = [row + [Fraction(0)] * p for row in _error_sides(radii, transpose(beside(x, u)))]
        starts.append(Start(z + sides, u + [[Fraction(0)] * m] * n))
    zero = [Fraction(0)]
    return Vertex(
        q,
        product(whole, sources),
        unit[n:-1],
        inputs,
        sources,
        radii,
        starts,
        zero * m,
        [],
        zero * p,
    )


def _box_rows(lower: Vector, upper: Vector) -> Matrix:
    """The centre, then a half-side per state."""
    ends = list(zip(lower, upper, strict=True))
    return [[(a + b) / 2 for a, b in ends], *diagonal([(b - a) / 2 for a, b in ends])]


def _error_sides(radii: Matrix, points: Matrix) -> Matrix:
    """Half-sides of a box that holds the error in [A B] times any signed sum of these columns."""
    sizes = [sum(map(abs, row), Fraction(0)) for row in points]
    return diagonal([inner(row, sizes) for row in radii])


def seen_through(vertex: Vertex, project: Matrix, lift: Matrix) -> tuple[Vertex, Matrix]:
    """The vertex in the coordinates `project` z, and the part of their motion that those miss."""
    zero, one = [Fraction(0)], [Fraction(1)]
    wide_lift = [row + zero for row in lift] + [zero * len(project) + one]
    wide_project = [row + zero for row in project] + [zero * len(lift) + one]
    motion = product(project, vertex.motion)
    seen = vertex._replace(
        motion=product(motion, wide_lift),
        errors=product(vertex.errors, wide_lift),
        starts=[Start(product(z, transpose(project)), u) for z, u in vertex.starts],
    )
    require_equal(vertex.errors, product(seen.errors, wide_project), "the errors in the view")
    require(is_zero(vertex.radii), "a view needs a model without radii")
    return seen, [row[:-1] for row in plus(motion, product(seen.motion, wide_project), -1)]
