"""What is proved about rounded gains, as plain text."""

from symdesign.exact import Rational
from symdesign.guarantees.rounding import relative_bound
from symdesign.model import Design
from symdesign.model.gains import Assessment
from symdesign.views.text import bound_text, table

_LOOSE = Rational(1, 20)


def assessment_text(design: Design, found: Assessment) -> str:
    subject = found.gains.description
    if not (rows := bound_rows(design, found)):
        return f"Not proved: stability under switching, for {subject} (u = F x + G)."
    samples = " at the samples" * design.problem.plant.discrete
    head = f"Proved for {subject} (u = F x + G): stable under arbitrary switching, and{samples}"
    is_loose = (relative_bound(design, found) or 0) > _LOOSE
    advice = "\nThat is more than 5% of a step. More digits tighten it; a tolerance sets a limit."
    return f"{head}\n{table(rows, '<>')}{advice * is_loose}"


def bound_rows(design: Design, found: Assessment) -> list[tuple[str, str, str, str]]:
    """Empty if stability was not proved."""
    if found.overshoot is None or found.offset is None:
        return []
    rows = [("output", "overshoot at most", "of the step", "offset at most")]
    columns = (
        design.problem.plant.output_names,
        found.overshoot,
        design.problem.steps,
        found.offset,
    )
    for name, overshoot, step, offset in zip(*columns, strict=True):
        share = _bound(overshoot / abs(step)) if step != 0 else "-"
        rows.append((name, _bound(overshoot), share, _bound(offset)))
    return rows


def _bound(value: Rational) -> str:
    return bound_text(value, 3)
