"""What a valid certificate is about, and whether its claims meet the goal of its problem.

A reader needs both to judge "proved": a record may be true, yet about another plant or too slow.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from symdesign.checker.documents import Claims, Problem, read_claims, read_problem
from symdesign.checker.goal import open_questions, shortfalls
from symdesign.checker.reading import RejectedError, Vector, shown

_MOST_SHOWN_ENTRIES = 8
_SCOPES = {
    "switching": "under arbitrary switching",
    "each-mode": "in each mode, from t = 0 until the first switch",
}


class GoalVerdict(NamedTuple):
    is_met: bool | None
    """None if the certificate has no design, or holds too little to tell."""
    reasons: list[str]
    """Each way in which the goal is missed, or why that is open."""


def design_record(document: dict[str, Any]) -> dict[str, Any] | None:
    """The design record in a valid certificate: itself, the one that was rounded, or none."""
    return {"design": document, "rounding": document.get("record")}.get(document["kind"])


def judge_goal(document: dict[str, Any], goal: Any = None) -> GoalVerdict:
    """Whether the claims of a valid certificate meet the goal that it states, or this other one.

    A rounded controller with a state has claims of its own, and those are the ones that count.
    """
    if (record := design_record(document)) is None:
        return GoalVerdict(None, [])
    if goal is not None:
        record = record | {"problem": record["problem"] | {"goal": goal}}
    problem = read_problem(record["problem"])
    claims = _claims_of(record, problem)
    if "controller" in record:
        claims = read_claims(document, problem, "strays_by")
    try:
        missed = list(shortfalls(record, problem, claims))
    except RejectedError as error:
        return GoalVerdict(None, [f"the goal cannot be read: {error}"])
    if not missed and (questions := list(open_questions(record, document["kind"] == "rounding"))):
        return GoalVerdict(None, questions)
    return GoalVerdict(not missed, missed)


def subject_lines(document: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """What a valid certificate is about, as pairs of a label and its text."""
    record = design_record(document)
    table = (record or document)["problem"]
    problem = read_problem(table)
    nouns = ("state", "input", "output", "mode")
    sizes = ", ".join(_counted(*pair) for pair in zip(problem.sizes, nouns, strict=True))
    time = "discrete" if problem.discrete else "continuous"
    period = f" with dt = {shown(problem.time_unit)}" * ("dt" in table)
    yield "problem", shown(table["name"]) if table.get("name") else "(no name)"
    yield "plant", f"{sizes}, in {time} time{period}"
    if record is None:
        return
    yield "model", _plants_covered(problem)
    kind = record["controller"]["kind"] if "controller" in record else "static"
    scope = _SCOPES[_claims_of(record, problem).scope]
    yield "control", f"{kind}; the outputs' claims hold {scope}"
    further = len(table.get("initial_states", []))
    starts = [f"x0 = {_entries(problem.starts[0][0])}"]
    starts += [_counted(further, "further state")] * bool(further)
    if "x0_box" in table:
        starts.append("the box from {} to {}".format(*map(_entries, problem.starts[-1])))
    yield "starts", f"{'; '.join(starts)}; towards r = {_entries(problem.reference)}"


def _claims_of(record: dict[str, Any], problem: Problem) -> Claims:
    return read_claims(record, problem, "strays_by" if "controller" in record else "evidence")


def _plants_covered(problem: Problem) -> str:
    corners = max(map(len, problem.corners))
    uncertain = sum(x > 0 for R in problem.radii for row in R for x in row)
    parts = [f"all between {corners} corners a mode"] * (corners > 1)
    parts += [f"{uncertain} of the entries of A and B off by up to their radii"] * bool(uncertain)
    if parts:
        return f"a set of plants: {', with '.join(parts)}"
    return "taken as exact"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _entries(vector: Vector) -> str:
    if len(vector) > _MOST_SHOWN_ENTRIES and not any(vector):
        return "0"
    more = ["..."] * (len(vector) > _MOST_SHOWN_ENTRIES)
    return f"({', '.join([*map(shown, vector[:_MOST_SHOWN_ENTRIES]), *more])})"
