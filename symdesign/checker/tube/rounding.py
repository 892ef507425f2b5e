"""The claims about a controller with a state whose gains are rounded.

The record's tubes are checked again with the rounded gains. Two things are no longer exact, and
each pushes z off the tube by a little: the filtered kind drifts at x_ss, and the hidden states of
the integral kind leak into the view. A push whose level is at most push² moves z by at most
push/decay, where the norm of X⁻¹ shrinks at the rate `decay`.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from symdesign.checker.algebra import (
    is_zero,
    plus,
    product,
    require_positive_definite,
    scaled,
    transpose,
)
from symdesign.checker.documents import Claim, read_claims
from symdesign.checker.reading import (
    Vector,
    as_is,
    read_list,
    read_number,
    read_table,
    read_vector,
    require,
    shown,
)
from symdesign.checker.tube.design import TubeCheck
from symdesign.checker.tube.ellipsoids import require_inside
from symdesign.checker.tube.record import read_controller, read_tube_record


def tube_rounding_claims(document: Any) -> Iterator[Claim]:
    keys = "format kind record overshoot offset readings scope outputs input_bounds"
    table = read_table(document, "the certificate", keys)
    record = read_tube_record(table["record"])
    problem, p = record.problem, len(record.problem.C)
    claims = read_claims(table, problem, "strays_by")
    overshoot, offset = (read_vector(table[key], key, p) for key in ("overshoot", "offset"))
    readings = read_list(table["readings"], "readings", None, as_is)
    require(bool(readings), "readings is empty")
    is_bounded = (x.guarantee != "none" or x.strays_by is not None for x in claims.outputs)
    require(all(is_bounded), "each output needs a guarantee, or a bound on how far it strays")
    yield from TubeCheck(record, record.controller).design_claims()
    for i, item in enumerate(readings, 1):
        reading = read_table(item, "a reading", "controller pushes reach")
        controller = read_controller(reading["controller"], problem)
        require(controller.is_integral == record.controller.is_integral, "the kinds differ")
        check = TubeCheck(record, controller)
        pushes = read_vector(reading["pushes"], "pushes", len(check.tubes))
        own: list[Claim] = [
            *check.invariance_claims(),
            (
                "the rounding pushes the state off the tube by no more than is stated",
                partial(_require_pushes, check, pushes, read_number(reading["reach"], "reach")),
            ),
            *check.response_claims(claims, "keeps to its side of r, but for that push"),
        ]
        for k, (a, b) in enumerate(zip(overshoot, offset, strict=True)):
            has_side = claims.outputs[k].guarantee != "none"  # one that starts at r only strays
            passes = f"overshoots by at most {shown(a)}, and " * has_side
            text = f"output {k + 1} {passes}ends within {shown(b)} of r"
            own.append((text, partial(_require_shift, check, k, a, b)))
        yield from ((f"rounded gains, reading {i}: {text}", prove) for text, prove in own)


def _require_pushes(check: TubeCheck, pushes: Vector, reach: Fraction) -> None:
    """Prove the bound on each tube's push, and give the tube the slack that follows from it.

    A leak grows with the hidden states. Those stay at a Lyapunov level below reach², if they start
    there and if the filter drives them no harder than that level decays. Once any vertex leaks,
    that is needed at all of them: a switch or a mean brings one's hidden states to another's leak.
    """
    rate, (lyapunov, beta, _) = check.controller.rate, check.record.stability
    bounded = scaled(lyapunov, reach**2)
    for loops, push in zip(check.tubes, pushes, strict=True):
        allowed, has_leak = scaled(loops.X, push**2), not all(map(is_zero, loops.leaks))
        for vertex, leak in zip(loops.whole, loops.leaks, strict=True):
            require(loops.tube.view is None or is_zero(vertex.drift), "a view allows no drift")
            require_inside(allowed, vertex.drift, [Fraction(1)] * len(vertex.drift), "the drift")
            if has_leak:
                drive = [[2 * row[-1] / beta for row in vertex.motion]]
                for rows in (drive, *(start.z for start in vertex.starts)):
                    require_inside(bounded, rows, [Fraction(1)] * len(rows), "the hidden states")
                room = plus(allowed, product(leak, bounded, transpose(leak)), -1)
                require_positive_definite(room, "the room for the leak")
        decay = rate + (1 - rate * check.problem.discrete) * loops.tube.contraction.beta / 2
        loops.slack = abs(push) / decay


def _require_shift(check: TubeCheck, k: int, overshoot: Fraction, offset: Fraction) -> None:
    """A stable loop with integral action ends at r exactly, whatever its gains."""
    derived = max(loops.shift(vertex, k) for loops, vertex in check.pairs)
    lasting = Fraction(0) if check.controller.is_integral else derived
    for what, claimed, bound in (("overshoot", overshoot, derived), ("offset", offset, lasting)):
        require(bound <= claimed, f"{what}: claimed {shown(claimed)}, derived {shown(bound)}")
