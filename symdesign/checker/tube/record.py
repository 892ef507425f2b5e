"""The record of a controller with a state, as typed data. Nothing here checks a claim."""

from fractions import Fraction
from typing import Any, NamedTuple

from symdesign.checker.algebra import beside, diagonal, is_zero, scaled
from symdesign.checker.documents import Claims, Problem, read_claims, read_problem, read_system
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrix,
    read_number,
    read_optional,
    read_table,
    read_vector,
    require,
    require_equal,
)
from symdesign.checker.version import FORMAT


class Law(NamedTuple):
    """u = F x + Ki ξ + Kf ρ + Kr r in one mode. Without integral action, Ki has no columns."""

    F: Matrix
    Ki: Matrix
    Kf: Matrix
    Kr: Matrix


class Controller(NamedTuple):
    """ξ̇ = y − r and ρ̇ = rate·(r − ρ). In discrete time, these are the changes per sample."""

    is_integral: bool
    laws: list[Law]
    rate: Fraction
    start: Vector


class Contraction(NamedTuple):
    X: Matrix
    beta: Fraction
    multipliers: list[Matrix]


class Tube(NamedTuple):
    modes: list[int]
    contraction: Contraction
    centre: Vector
    shares: Vector
    view: tuple[Matrix, Matrix] | None
    """The projection that leaves the hidden states out, and the lift that goes back."""
    input_rows: Matrix | None


class TubeRecord(NamedTuple):
    problem: Problem
    controller: Controller
    claims: Claims
    x_ss: Vector
    stability: Contraction
    tubes: list[Tube]


def read_tube_record(value: Any) -> TubeRecord:
    keys = "format kind problem controller scope outputs input_bounds evidence"
    table = read_table(value, "the record", keys)
    read_integer(table["format"], "format", 2, FORMAT)
    require(table["kind"] == "design", "it must be a design record")
    problem = read_problem(table["problem"])
    require(not (problem.given or problem.hidden_pairs), "a tube takes no given eigenvalues")
    controller, (n, _, p, count) = read_controller(table["controller"], problem), problem.sizes
    is_integral, modes = controller.is_integral, list(range(count))
    evidence = read_table(
        table["evidence"], "evidence", "stability tubes" + " x_ss" * (not is_integral)
    )
    size, groups = n + p * is_integral, [[q] for q in modes] if is_integral else [modes]
    tubes = read_list(evidence["tubes"], "tubes", len(groups), as_is)
    stability = read_table(evidence["stability"], "stability", "X beta multipliers")
    return TubeRecord(
        problem,
        controller,
        read_claims(table, problem, "strays_by"),
        [] if is_integral else read_vector(evidence["x_ss"], "x_ss", n),
        _read_contraction(stability, problem, size, modes),
        [_read_tube(x, problem, size, group) for x, group in zip(tubes, groups, strict=True)],
    )


def read_controller(value: Any, problem: Problem) -> Controller:
    """Each mode must be the state-space system of the stated kind, from (x, y, r) to u."""
    table, (n, m, p, count) = read_table(value, "controller", "kind start modes"), problem.sizes
    require(table["kind"] in ("filtered", "integral"), "the controller is of an unknown kind")
    integrators = p * (table["kind"] == "integral")
    order, rest = integrators + p, int(problem.discrete)
    systems = read_list(
        table["modes"],
        "controller.modes",
        count,
        lambda x, at: read_system(x, at, order, n + 2 * p, m),
    )
    rate, one = rest - systems[0].A[-1][-1], diagonal([1] * p)
    require(rate > 0 and not (problem.discrete and rate >= 1), "the filter's rate is out of range")
    A = diagonal([rest] * integrators + [rest - rate] * p)
    drives = beside(one, scaled(one, -1))[:integrators] + beside(scaled(one, 0), scaled(one, rate))
    B = [[Fraction(0)] * n + row for row in drives]

    def part(M: Matrix, first: int, end: int | None) -> Matrix:
        return [row[first:end] for row in M]

    for system in systems:
        require_equal([system.A, system.B], [A, B], "the controller's [A, B]")
        require(is_zero(part(system.D, n, n + p)), "the controller's D must be zero for y")
    laws = [
        Law(
            part(D, 0, n), part(C, 0, integrators), part(C, integrators, None), part(D, n + p, None)
        )
        for _, _, C, D in systems
    ]
    return Controller(bool(integrators), laws, rate, read_vector(table["start"], "start", order))


def _read_contraction(
    table: dict[str, Any], problem: Problem, size: int, modes: list[int]
) -> Contraction:
    n, m, _, _ = problem.sizes
    beta = read_number(table["beta"], "beta")
    require(beta > 0, "beta must be positive")
    zero = [[Fraction(0)] * (n + m)] * n  # null will do for a mode without radii

    def read_multipliers(item: Any, place: str) -> Matrix:
        return zero if item is None else read_matrix(item, place, n, n + m)

    multipliers = read_list(table["multipliers"], "multipliers", len(modes), read_multipliers)
    return Contraction(read_matrix(table["X"], "X", size, size), beta, multipliers)


def _read_tube(value: Any, problem: Problem, whole: int, modes: list[int]) -> Tube:
    table = read_table(value, "a tube", "X beta multipliers centre shares view input_rows")
    centre, (n, m, _, _) = read_vector(table["centre"], "centre", None), problem.sizes
    size, shares = len(centre), read_vector(table["shares"], "shares", 2 * n + 1)
    require(0 < size <= whole and min(shares) > 0, "a tube needs a centre, and positive shares")

    def read_view(item: Any, place: str) -> tuple[Matrix, Matrix]:
        view = read_table(item, place, "project lift")
        project = read_matrix(view["project"], "project", size, whole)
        return project, read_matrix(view["lift"], "lift", whole, size)

    view = read_optional(table["view"], "view", read_view)
    require(view is not None or size == whole, f"centre needs {whole} entries")
    rows = read_optional(
        table["input_rows"], "input_rows", lambda x, at: read_matrix(x, at, 2 * m, size)
    )
    return Tube(modes, _read_contraction(table, problem, size, modes), centre, shares, view, rows)
