"""What is proved about rounded gains, in words. Exports and the report share these pieces."""

from collections.abc import Iterator
from typing import NamedTuple

from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text
from symdesign.guarantees.rounding import loses_goal
from symdesign.guarantees.shares import relative_bound
from symdesign.model import Design, Guarantee, OutputClaim
from symdesign.model.gains import DOUBLE_DIGITS, MOST_DIGITS, Assessment
from symdesign.simulation.performance import has_switch_transient
from symdesign.text import counted, listed, option
from symdesign.views.text import bound_text, interval_text, table
from symdesign.writing.gains.contents import LAWS

_LOOSE = Rational(1, 20)
"""A bound above this share of a step would show in a plot, so it earns a remark."""

OPPOSITE_SIGN = "they look like a K for u = −K x, so give F = −K"
"""The advice for gains that are close to minus those of the design."""


class RoundedOutput(NamedTuple):
    """What is proved of one output under rounded gains."""

    name: str
    overshoot: Rational
    offset: Rational
    claim: OutputClaim


def assessment_text(design: Design, found: Assessment) -> str:
    """What `export` and `verify` print about gains."""
    problem, gains = design.problem, found.gains
    subject = f"{gains.description} ({LAWS[gains.controller.kind]})"
    if not (rows := bound_rows(design, found)):
        return (
            f"Not proved for {subject}:\nThe loop may or may not be {stable_text(design)}. "
            "These numbers are too far from the design's for its proof to carry over."
        )
    plants = " for every plant of the set" * bool(problem.plant_set)
    bounds = f".\nThese bounds hold {x}" if (x := scope_text(design)) else ", and these bounds hold"
    lines = [
        f"Proved for {subject}:",
        f"The loop is {stable_text(design)}{plants}{bounds}:",
        table(rows, "<>"),
    ]
    lines += [f"  {name} stays within {interval}" for name, interval in input_ranges(design, found)]
    if problem.goal.settling_time or problem.goal.input_limits:
        lines.append(exact_only_text(design, found))
    if loses_goal(design, found):
        lines.append(
            "So rounded, the gains are not proved to meet the goal. Use more digits: "
            f"{option('tolerance', 0.001)}, with no other precision, looks for enough."
        )
    if not gains.may_run_as_doubles:
        lines.append("This holds for the numbers with every digit, and not once they are doubles.")
    if (relative_bound(design, found) or 0) > _LOOSE:
        lines.append(
            "That is more than 5% of a step. More digits give a tighter bound, and "
            f"{option('tolerance', 0.001)} finds enough of them."
        )
    return "\n".join(filter(None, lines))


def stable_text(design: Design) -> str:
    """The stability that every proof includes. With one mode, there is no switching to mention."""
    return "stable" + " under arbitrary switching" * (len(design.problem.plant.modes) > 1)


def scope_text(design: Design) -> str:
    """When the bounds hold, if not at all times under arbitrary switching."""
    limits = ["until the first switch"] * has_switch_transient(design)
    limits += ["with no disturbance"] * bool(design.problem.disturbance_names)
    return ", ".join(["at the samples"] * design.problem.plant.discrete + limits)


def rounded_outputs(design: Design, found: Assessment) -> list[RoundedOutput]:
    """Each output with its bounds. The list is empty if stability was not proved."""
    if found.overshoot is None or found.offset is None:
        return []
    names = design.problem.plant.output_names
    claims = found.claims.outputs if found.claims else [OutputClaim(Guarantee.NONE)] * len(names)
    columns = zip(names, found.overshoot, found.offset, claims, strict=True)
    return [RoundedOutput(*row) for row in columns]


def bound_rows(design: Design, found: Assessment) -> list[tuple[str, ...]]:
    """A table of the bounds under its head. It is empty if stability was not proved."""
    if not (outputs := rounded_outputs(design, found)):
        return []
    rows = [("output", "overshoot at most", "of the step", "offset at most", "settled by")]
    for (name, overshoot, offset, claim), step in zip(outputs, design.problem.steps, strict=True):
        passes = _bound(overshoot)
        if claim.strays_by is not None:
            passes = f"strays by {_bound(claim.strays_by)}"
        share = _bound(overshoot / abs(step)) if step != 0 else "-"
        time = "-" if claim.settled_by is None else bound_text(claim.settled_by)
        rows.append((name, passes, share, _bound(offset), time))
    has_times = any(output.claim.settled_by is not None for output in outputs)
    return [row if has_times else row[:-1] for row in rows]


def input_ranges(design: Design, found: Assessment) -> Iterator[tuple[str, str]]:
    """The name and the range of each input, if ranges are proved for the rounded gains."""
    bounds = found.claims and found.claims.input_bounds
    for name, interval in zip(design.problem.plant.input_names, bounds or (), strict=False):
        yield name, interval_text(interval, 6)


def exact_only_text(design: Design, found: Assessment) -> str:
    """A sentence on the design's claims that rounding has left without a proof, if any."""
    pairs = zip(design.claims.outputs, rounded_outputs(design, found), strict=True)
    is_timed = all(a.settled_by is None or b.claim.settled_by is not None for a, b in pairs)
    is_limited = not design.claims.input_bounds or any(input_ranges(design, found))
    lost = ["settling times"] * (not is_timed) + ["bounds on the inputs"] * (not is_limited)
    return f"The design's {listed(lost)} are proved for its exact gains only." if lost else ""


def shortfall_text(found: Assessment, tolerance: Rational | None) -> str:
    """What could not be proved of gains that do not suffice."""
    subject = f"for {found.gains.description}"
    if found.overshoot is None or tolerance is None:
        return f"{subject}, stability could not be proved"
    share = approximate_text(tolerance)
    return f"{subject}, overshoot and offset could not be proved below {share} of the step"


def remedy_text(better: Assessment | None) -> str:
    """How to export gains that suffice, given the shortest such rounding if there is one."""
    if better is None:
        return f"not even {MOST_DIGITS} digits of the design's gains would do"
    count = int(better.gains.precision or 0)
    formats = " as .json, .csv or .tex" * (count > DOUBLE_DIGITS)
    how = f"export {option('digits', count)}"
    return f"{counted(count, 'digit')} of the design's gains would do{formats} ({how})"


def _bound(value: Rational) -> str:
    return bound_text(value, 3)
