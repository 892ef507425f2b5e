"""Whether the claims of a record meet the goal of its problem. This proves no claim itself."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from symdesign.checker.algebra import column, product
from symdesign.checker.documents import GUARANTEES, Claims, Problem
from symdesign.checker.reading import (
    as_is,
    read_list,
    read_number,
    read_optional,
    read_table,
    read_vector,
    require,
    shown,
)

_GOAL_KEYS = """guarantee partition band settling_time input_weights controller same_gains
    input_limits objective"""


def settling_statement(subject: str, time: Fraction, reaches_r: bool) -> str:
    """The claim of a settling time, in words. `reaches_r` tells that the box's step can vanish.

    An output may start at r and still move. It has no step then, and nothing is claimed of it.
    """
    box = " (from the box, which reaches r: of its largest step)" * reaches_r
    return f"{subject} stays within 2% of its step{box}, if it has one, from t = {shown(time)} on"


def shortfalls(record: dict[str, Any], problem: Problem, claims: Claims) -> Iterator[str]:
    """Each way in which the claims fall short of the goal."""
    goal = read_table(record["problem"].get("goal", {}), "problem.goal", "", _GOAL_KEYS)
    _, m, p, _ = problem.sizes
    wanted = read_list(goal.get("guarantee", [GUARANTEES[1]] * p), "goal.guarantee", p, as_is)
    require(all(word in GUARANTEES for word in wanted), "the goal has an unknown guarantee")
    time = read_optional(goal.get("settling_time"), "goal.settling_time", read_number)
    for k, (output, word) in enumerate(zip(claims.outputs, wanted, strict=True)):
        subject, has_step = f"output {k + 1} ({shown(output.name)})", _has_step(problem, k)
        is_bounded = output.strays_by is not None and word == GUARANTEES[1]
        if GUARANTEES.index(output.guarantee) < GUARANTEES.index(word) and not is_bounded:
            yield f"{subject} is not proved {word}"
        is_late = output.settled_by is None or (time is not None and output.settled_by > time)
        if time is not None and has_step and is_late and record["format"] > 1:
            yield f"{subject} is not proved to settle by {shown(time)}"
    limits = read_list(goal.get("input_limits", [None] * m), "goal.input_limits", m, as_is)
    for i, item in enumerate(limits):
        if item is not None:
            (low, high), bounds = read_vector(item, "goal.input_limits", 2), claims.input_bounds
            if bounds is None or bounds[i][0] < low or bounds[i][1] > high:
                yield f"input {i + 1} is not proved to stay in [{shown(low)}, {shown(high)}]"
    if "partition" in goal and goal["partition"] != record.get("partition"):
        yield "the partition is not the one asked for"
    kind = record["controller"]["kind"] if "controller" in record else "static"
    if goal.get("controller", "any") not in ("any", kind):
        yield f"the controller is {kind}, and not of the kind asked for"
    laws = (
        [record[key] for key in ("F", "G")] if kind == "static" else [record["controller"]["modes"]]
    )
    if goal.get("same_gains") and any(law != modes[0] for modes in laws for law in modes):
        yield "the gains differ between the modes"


def open_questions(record: dict[str, Any], is_rounded: bool) -> Iterator[str]:
    """Each demand of the goal for which this kind of certificate has no place to make a claim."""
    goal = record["problem"].get("goal", {})
    has_time = goal.get("settling_time") is not None
    if record["format"] == 1 and has_time:
        yield "the goal has a settling time, but format 1 proves none; design again to get one"
    elif is_rounded and "controller" not in record:
        if has_time:
            yield "the settling time is proved for the exact gains, and not for the rounded ones"
        if any(goal.get("input_limits", [])):
            yield "the input limits are proved for the exact gains, and not for the rounded ones"


def _has_step(problem: Problem, k: int) -> bool:
    """Whether output k, counted from 0, is away from r before the step in any start."""
    for corner in (corner for corners in problem.corners for corner in corners):
        for lower, upper in problem.starts:
            varies = any(c and a != b for c, a, b in zip(corner.C[k], lower, upper, strict=True))
            if varies or product([corner.C[k]], column(lower))[0][0] != problem.reference[k]:
                return True
    return False
