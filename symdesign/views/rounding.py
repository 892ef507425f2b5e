"""What is proved about rounded gains, as plain text."""

from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, round_up
from symdesign.model import Design, Precision
from symdesign.model.gains import Assessment
from symdesign.views.text import counted, table


def precision_text(precision: Precision | None) -> str:
    if precision is None:
        return "these gains"
    if isinstance(precision, str):
        return f"the gains in {precision} precision"
    return f"the gains with {counted(precision, 'significant digit')}"


def assessment_text(design: Design, found: Assessment) -> str:
    subject = precision_text(found.gains.precision)
    if found.overshoot is None or found.offset is None:
        return f"Not proved: stability under switching, for {subject} (u = F x + G)."
    rows = [("output", "overshoot at most", "of the step", "offset at most")]
    columns = (
        design.problem.plant.output_names,
        found.overshoot,
        design.problem.steps,
        found.offset,
    )
    for name, overshoot, step, offset in zip(*columns, strict=True):
        rows.append(
            (
                name,
                _bound(overshoot),
                _bound(overshoot / abs(step)) if step != 0 else "-",
                _bound(offset),
            )
        )
    samples = " at the samples" * design.problem.plant.discrete
    head = f"Proved for {subject} (u = F x + G): stable under arbitrary switching, and{samples}"
    return f"{head}\n{table(rows, '<>')}"


def _bound(value: Rational) -> str:
    return approximate_text(round_up(value, 3))
