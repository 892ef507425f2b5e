"""Checking the witness of an "impossible" before that answer is given.

See "Impossible and not found" in docs/method.md. A witness is no stored certificate, so this module
is not part of the one-file checker. Each function raises RejectedError unless the witness holds.
"""

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

from symdesign.checker.algebra import column, has_rank, is_zero, plus, product, solve
from symdesign.checker.documents import Problem, System, read_problem, read_system
from symdesign.checker.eigenstructure.record import Record, read_record
from symdesign.checker.eigenstructure.signs import Terms, merged
from symdesign.checker.intervals import Interval, decayed, is_positive, total
from symdesign.checker.reading import Vector, read_integer, read_number, read_vector, require


def check_obstacle(problem: dict[str, Any], record: Any, witness: dict[str, Any]) -> None:
    """Check the witness for a problem. `record` is the valid record that a signal is about.

    The kinds that rest on the largest hidden subspace are not checked: that would repeat much of
    the solver here.
    """
    if witness["kind"] == "forced-miss":
        design = read_record(record)
        for miss in (miss for miss in witness["misses"] if miss["violation"]):
            x0 = read_vector(miss["violation"]["x0"], "x0", len(design.x_ss))
            boxes = (zip(low, x0, high, strict=True) for low, high in design.problem.starts)
            require(any(all(a <= x <= b for a, x, b in box) for box in boxes), "x0 is no start")
            _replay(design, design.x_ss, miss["output"], miss["how"], miss["violation"])
    elif check := _ALGEBRAIC.get(witness["kind"]):
        stated = read_problem(problem)
        system = _member(stated, problem, witness["member"])
        check(stated, system, witness, problem.get("goal", {}))


def check_overshoot(record: Any, reference: Any, output: int, violation: dict[str, Any]) -> None:
    """Check that an output of a valid record, counted from 1, overshoots this reference."""
    design = read_record(record)
    r, x_ss = read_vector(reference, "reference", len(design.problem.reference)), design.x_ss
    if r != design.problem.reference:
        require(design.Xr is not None, "the record serves no other reference")
        x_ss = [row[0] for row in product(design.Xr or [], column(r))]
    _replay(design, x_ss, output, "overshoots", violation)


def _replay(design: Record, x_ss: Vector, k: int, how: str, violation: dict[str, Any]) -> None:
    """Follow the error of output k along the signal. The record's V makes it a sum of terms."""
    (n, _, _, modes), discrete = design.problem.sizes, design.problem.discrete
    alpha = solve(design.V, plus(column(read_vector(violation["x0"], "x0", n)), column(x_ss), -1))
    error = merged((alpha[j][0], x) for j, x in design.tuples.items() if design.shown_in[j] == k)
    visited = [[Fraction(0)] * modes]  # the time spent in each mode, after each step of the signal
    for mode, text in violation["signal"]:
        q, time = read_integer(mode, "a mode", 1, modes) - 1, read_number(text, "a duration")
        require(time > 0 and (time.denominator == 1 or not discrete), "a duration is not possible")
        visited.append([spent + time * (i == q) for i, spent in enumerate(visited[-1])])
    start, end = sum(c for c, _ in error), visited.pop()
    sides = [1, -1] if start == 0 else [1 if start > 0 else -1]
    if how == "overshoots":
        # The side that y starts on, or leaves r on, is the one that it must keep.
        is_shown = any(
            _has_sign(-side, error, end, discrete)
            and (start != 0 or any(_has_sign(side, error, x, discrete) for x in visited[1:]))
            for side in sides
        )
    else:
        speeds = [[(c * (discrete - x[q]), x) for c, x in error] for q in range(modes)]
        is_shown = any(_has_sign(-side, f, end, discrete) for side in sides for f in speeds)
    require(is_shown, f"output {k} keeps its guarantee on that signal")


def _has_sign(sign: int, terms: Terms, times: Vector, discrete: bool) -> bool:
    """Whether the sum certainly has this sign after so much time in each mode."""

    def term(c: Fraction, values: tuple[Fraction, ...]) -> Interval:
        factors = (decayed(x, t, discrete) for x, t in zip(values, times, strict=True))
        return prod(factors, start=Interval.of(sign * c))

    return is_positive(lambda: [total(term(*item) for item in terms)], 2)


def _member(problem: Problem, table: dict[str, Any], value: dict[str, Any]) -> System:
    """The system that a witness is about, which must be one that the user described.

    A set may hold more than those: its corners if it is widened, and its radii if ranges or
    sampling had a part in them.
    """
    n, m, p, modes = problem.sizes
    q = read_integer(value["mode"], "mode", 1, modes) - 1
    system = read_system(value["system"], "system", n, m, p)

    def is_near(corner: System) -> bool:
        errors = zip(plus(system.A, corner.A, -1), plus(system.B, corner.B, -1), strict=True)
        rows = zip((a + b for a, b in errors), problem.radii[q], strict=True)
        fits = all(abs(x) <= radius for row in rows for x, radius in zip(*row, strict=True))
        return fits and (system.C, system.D) == (corner.C, corner.D)

    plants = table.get("plant_set", {})
    corners = [] if plants.get("is_widened") else problem.corners[q]
    has_own_radii = not plants.get("ranges") and "continuous_plant" not in table
    is_allowed = system in (problem.modes[q], *corners)
    is_allowed |= has_own_radii and any(map(is_near, corners))
    require(is_allowed, "the plant is not one of the problem's")
    return system


def _unstabilisable(problem: Problem, system: System, witness: Any, _goal: Any) -> None:
    """The rows w A^i span a left invariant subspace that B misses. Its polynomial is f."""
    f = read_vector(witness["eigenvalues"][0]["polynomial"], "polynomial", None)
    rows = [read_vector(witness["w"], "w", len(system.A))]
    for _ in f[1:]:
        rows += product(rows[-1:], system.A)
    require(f[0] == 1 and has_rank(rows[:-1], len(f) - 1), "the rows w A^i are dependent")
    require(is_zero(product([f[::-1]], rows)), "w f(A) is not zero")
    require(is_zero(product(rows, system.B)), "an input reaches these eigenvalues")
    require(not _is_stable(f, problem.discrete), "these eigenvalues are stable")


def _is_stable(f: Vector, discrete: bool) -> bool:
    """The test of Schur and Cohn, or Routh's. The leading coefficient is first, and positive."""
    while len(f) > 1:
        if abs(f[-1]) >= f[0] if discrete else f[1] <= 0:
            return False
        if discrete:
            f = [a - b * f[-1] / f[0] for a, b in zip(f, f[::-1], strict=True)][:-1]
        else:
            padded = [*f, Fraction(0)]
            f = [f[i] - (i % 2 == 0) * f[0] / f[1] * padded[i + 1] for i in range(1, len(f))]
    return True


def _unheld(problem: Problem, system: System, witness: Any, goal: Any) -> None:
    """Each steady state with y = r has g u = c r, but no u within the limits does."""
    n, m, p, _ = problem.sizes
    w, c = [read_vector(witness["w"], "w", n)], [read_vector(witness["c"], "c", p)]
    motion = plus(product(w, system.A), w, -int(problem.discrete))
    require(is_zero(plus(motion, product(c, system.C))), "the state is not eliminated")
    [g] = plus(product(w, system.B), product(c, system.D))
    low = high = Fraction(0)
    for weight, limit in zip(g, goal.get("input_limits", [None] * m), strict=True):
        if weight:
            ends = [weight * x for x in read_vector(limit, "the limit of an input", 2)]
            low, high = low + min(ends), high + max(ends)
    [[needed]] = product(c, column(problem.reference))
    require(not low <= needed <= high, "the reference fits that relation")


_ALGEBRAIC: dict[str, Callable[[Problem, System, Any, Any], None]] = {
    "unstabilisable": _unstabilisable,
    "unheld-reference": _unheld,
    "exceeded-limit": _unheld,
}
