"""Checking a design's tubes exactly, and reading its claims off them.

z(t) lies in s(t) times an ellipsoid, so each error and each input lies in s(t) times an interval.
This follows "What is read off a tube" in docs/tube.md.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from symdesign.exact import Matrix, Rational
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.rational import ZERO, round_up
from symdesign.guarantees.tube.ellipsoids import (
    half_width,
    holds,
    is_clearly_positive,
    is_invariant,
)
from symdesign.guarantees.tube.vertices import Vertex, vertices
from symdesign.model import (
    SETTLING_TOLERANCE,
    Claims,
    Guarantee,
    OutputClaim,
    Problem,
    Range,
    Tube,
    TubeDesign,
)

_DIGITS = 4
"""Of a claimed bound. It is rounded outwards, so more would only be harder to read."""


@dataclass
class Cover:
    """One tube with the vertices that it covers, in the tube's own coordinates."""

    tube: Tube
    modes: range
    whole: list[Vertex]
    """The vertices before any view is applied."""
    vertices: list[Vertex]
    leaks: list[Matrix]
    """Per vertex, how hidden states move those of the view. Zero for exact gains."""
    slack: Rational = ZERO
    """How far rounded gains may push z off the tube, in the norm of X⁻¹."""

    @property
    def X(self) -> Matrix:
        return self.tube.contraction.X

    @property
    def is_at_rest(self) -> bool:
        """Whether z starts at zero and nothing drives it, so that it stays there."""
        drives = (row[-1] for vertex in self.vertices for row in vertex.inputs.rows)
        return not any(drives) and all(z.is_zero() for v in self.vertices for z in v.starts)

    def span(self, row: Matrix) -> Range:
        """The values that row·(z, s)/s can take."""
        if self.is_at_rest:
            return Range(row.entries[-1], row.entries[-1])
        middle = (row @ Matrix.vstack(self.tube.centre, Matrix.identity(1)))[0, 0]
        width = half_width(self.X, row)
        return Range(middle - width, middle + width)

    def size(self, row: Matrix) -> Rational:
        """The largest size of row·(z, s)/s."""
        return max(map(abs, self.span(row)))

    def shift(self, vertex: Vertex, k: int) -> Rational:
        """How far error k can be from what the tube says of it. It is zero for exact gains."""
        return abs(vertex.bias[k, 0]) + self.slack * half_width(
            self.X, vertex.errors.take_rows([k])
        )


def certify(design: TubeDesign) -> TubeDesign | None:
    """The design with all that its tubes prove, or None if they do not hold."""
    covers = checked_covers(design)
    if covers is None or not all(
        M.is_zero()
        for c in covers
        for M in (*c.leaks, *(x for v in c.whole for x in (v.drift, v.bias)))
    ):
        return None
    return replace(design, claims=read_claims(design, covers))


def checked_covers(design: TubeDesign) -> list[Cover] | None:
    """The tubes with their vertices, if the loop is proved stable and to stay in them."""
    problem, evidence, rate = design.problem, design.evidence, design.controller.filter_rate
    every, discrete = vertices(problem, design.controller, evidence.x_ss), problem.plant.discrete
    covers = []
    for index, tube in enumerate(evidence.tubes):
        modes = design.modes_of(index)
        whole = [vertex for vertex in every if vertex.mode in modes]
        seen = [v.seen_through(tube.view) if tube.view else (v, Matrix.zeros(0, 0)) for v in whole]
        cover = Cover(tube, modes, whole, [v for v, _ in seen], [leak for _, leak in seen])
        pairs = ((v, tube.contraction.multipliers[modes.index(v.mode)]) for v in cover.vertices)
        centre = Matrix.hstack(tube.centre, Matrix.zeros(cover.X.height, len(tube.shares) - 1))
        starts = {start - centre for vertex in cover.vertices for start in vertex.starts}
        if not (
            all(holds(cover.X, start, tube.shares) for start in starts)
            and all(
                is_invariant(v, tube.contraction, mu, tube.centre, rate, discrete)
                for v, mu in pairs
            )
        ):
            return None
        covers.append(cover)
    return covers if _is_stable(design, every) else None


def _is_stable(design: TubeDesign, every: list[Vertex]) -> bool:
    """With s = 0 and the centre at the origin, the tube's inequality is Lyapunov's."""
    contraction, discrete = design.evidence.stability, design.problem.plant.discrete
    size = contraction.X.height
    without_s, origin = Matrix.diagonal([1] * size + [0]), Matrix.zeros(size, 1)
    free = (replace(v, motion=v.motion @ without_s, sources=v.sources @ without_s) for v in every)
    return is_clearly_positive(contraction.X) and all(
        is_invariant(v, contraction, contraction.multipliers[v.mode], origin, ZERO, discrete)
        for v in free
    )


def read_claims(design: TubeDesign, covers: list[Cover]) -> Claims:
    """All that the checked tubes prove. Inputs are bounded only if the goal limits them."""
    problem, is_integral = design.problem, design.controller.kind == "integral"
    outputs = tuple(_output_claim(design, covers, k) for k in range(problem.plant.p))
    is_bounded = problem.goal.input_limits and not any(cover.tube.view for cover in covers)
    bounds = (
        tuple(_input_bound(design, covers, i) for i in range(problem.plant.m))
        if is_bounded
        else None
    )
    return Claims(outputs, "each-mode" if is_integral else "switching", bounds)


def step_range(problem: Problem, k: int, modes: range) -> Range:
    """The values of r − C x0 for output k, from 0, over all starts and the modes' corners."""
    ends = []
    for row in {corner.C.take_rows([k]) for q in modes for corner in problem.plants.corners[q]}:
        for box in problem.starts:
            step = problem.reference[k] - (row @ Matrix.column(box.centre))[0, 0]
            spread = (row.map(abs) @ Matrix.column(box.radius))[0, 0]
            ends += [step - spread, step + spread]
    return Range(min(ends), max(ends))


def _output_claim(design: TubeDesign, covers: list[Cover], k: int) -> OutputClaim:
    steps = [step_range(design.problem, k, cover.modes) for cover in covers]
    cases = [
        (c, step, v.errors.take_rows([k]), c.shift(v, k))
        for c, step in zip(covers, steps, strict=True)
        for v in c.vertices
    ]
    if not any(end for step in steps for end in step):
        stray = max(cover.size(row) + shift for cover, _, row, shift in cases)
        return OutputClaim(Guarantee.NONE, strays_by=round_up(stray, _DIGITS))
    shares = []  # of the tube's size that is left when the output has settled
    for cover, step, row, shift in cases:
        sides = (*cover.span(row), -step.low, -step.high)
        if not (min(sides) > 0 or max(sides) < 0):
            return OutputClaim(Guarantee.NONE)
        shares.append((SETTLING_TOLERANCE * min(map(abs, step)) - shift) / cover.size(row))
    time = _time_to_reach(design, min(shares)) if min(shares) > 0 else None
    return OutputClaim(Guarantee.NON_OVERSHOOTING, time)


def _time_to_reach(design: TubeDesign, share: Rational) -> Rational:
    """A time of three digits, or a whole number of samples, from which s(t) is below the share."""
    plant, rate, goal = (
        design.problem.plant,
        design.controller.filter_rate,
        design.problem.goal.settling_time,
    )
    with precision(128):
        pace = -Ball(1 - rate).log() if plant.discrete else Ball(rate)
        time = max(midpoint((-Ball(share).log() / pace).upper()), ZERO) + 1 / (rate * 10**12)
    if plant.discrete:
        return time.ceil() * plant.time_unit
    short = round_up(time, 3)
    return goal if goal is not None and time <= goal < short else short


def _input_bound(design: TubeDesign, covers: list[Cover], i: int) -> Range:
    """Rounded outwards, but never past a limit that the unrounded bound keeps."""
    limit, ends = (design.problem.goal.input_limits or ())[i], []
    for sign, allowed in zip((-1, 1), limit or (None, None), strict=True):
        if design.controller.kind == "integral":
            peak = max(
                _integral_peak(cover, i, sign, design.controller.filter_rate) for cover in covers
            )
        else:
            peak = max(_filtered_peak(cover, i, sign) for cover in covers)
        short = sign * round_up(peak, _DIGITS)
        ends.append(
            allowed if allowed is not None and peak <= sign * allowed < sign * short else short
        )
    return Range(*ends)


def _filtered_peak(cover: Cover, i: int, sign: int) -> Rational:
    """The most that sign·u_i can be. It differs from its rest by s times a value on the tube."""
    rows = ((vertex, vertex.inputs.take_rows([i])) for vertex in cover.vertices)
    return max(
        sign * (vertex.rest_input[i, 0] + end) + cover.slack * half_width(cover.X, row)
        for vertex, row in rows
        for end in (ZERO, *cover.span(row))
    )


def _integral_peak(cover: Cover, i: int, sign: int, rate: Rational) -> Rational:
    """The most that sign·u_i can be, by a row k and a k0 with which sign·u_i + k z + k0 s falls."""
    k = (cover.tube.input_rows or Matrix.zeros(0, 0)).take_rows([2 * i + (sign > 0)])
    rises, firsts = [], []
    for vertex in cover.vertices:
        slope = k @ vertex.motion + vertex.inputs.take_rows([i]) * sign
        reach = k.take_columns(range(vertex.radii.height)).map(abs) @ vertex.radii
        errors = (
            x * cover.size(vertex.sources.take_rows([j])) for j, x in enumerate(reach.entries) if x
        )
        rises.append(cover.span(slope).high + sum(errors, ZERO))
        for z, u in zip(vertex.starts, vertex.first_inputs, strict=True):
            centre, *sides = (u.take_rows([i]) * sign + k @ z).entries
            firsts.append(centre + sum(map(abs, sides), ZERO))
    k0 = max(rises) / rate
    lowest = cover.span(Matrix.hstack(k, Matrix.of([[k0]]))).low
    return max(firsts) + k0 + max(ZERO, -lowest)
