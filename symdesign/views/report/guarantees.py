"""The report's first section: what is proved, under which conditions, and any warnings."""

from collections.abc import Iterator

from symdesign.exact.rational import short_text
from symdesign.model import Design, Guarantee
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.performance import has_switch_transient
from symdesign.simulation.trajectory import Trajectory
from symdesign.views.claims import condition_rows, guarantee_text, shortfalls
from symdesign.views.report.blocks import Block, Heading, Table, minus
from symdesign.views.report.controller import law
from symdesign.views.text import bound_text
from symdesign.views.warnings import run_warnings, warnings

_MEANINGS = {
    Guarantee.NON_OVERSHOOTING: "Non-overshooting: from x_0, the error y − r never changes sign.",
    Guarantee.MONOTONIC_FROM_X0: "Monotonic from x_0: the output only ever moves towards r.",
    Guarantee.MONOTONIC: "Monotonic: from every state, the output only ever moves towards r.",
    Guarantee.NONE: "None: the output tends to r, but may overshoot.",
}


def guarantee_blocks(appraisal: Appraisal, run: Trajectory) -> Iterator[Block]:
    """The claims in a sentence and a table, what their words mean, their conditions, and warnings.

    `run` is the plotted response, which may show an overshoot between the samples.
    """
    design = appraisal.design
    yield Heading("Guarantees")
    yield _statement(design)
    yield Table(list(_output_rows(design)), "<><<<>")
    found = {claim.guarantee for claim in design.claims.outputs if claim.strays_by is None}
    meanings = [text for word, text in _MEANINGS.items() if word in found]
    if any(claim.strays_by is not None for claim in design.claims.outputs):
        meanings.append("An output that starts at r has no step, so its error is bounded instead.")
    yield " ".join([*meanings, "From “settled by” on, the error stays within 2% of its step."])
    remarks = [
        *condition_rows(design),
        *(("goal missed", clause) for clause in shortfalls(design)),
        *(("warning", text) for text in warnings(appraisal) + run_warnings(run)),
    ]
    if remarks:
        yield Table(remarks, has_head=False)


def _statement(design: Design) -> str:
    """The sentences that the table of outputs completes."""
    problem, kind = design.problem, design.controller.kind
    controller = "state feedback" if kind == "static" else f"{kind} controller"
    plants = " for every plant of the set" * (problem.plant_set is not None)
    switching = " under arbitrary switching" * (len(problem.plant.modes) > 1)
    samples = " at the samples" * problem.plant.discrete
    opening = (
        f"With the {controller} {law(design)}, it is proved{plants} "
        f"that the loop is stable{switching}"
    )
    if has_switch_transient(design):
        return (
            f"{opening}. In each mode, from t = 0 until the first switch, y tends to r and each "
            f"output does as follows{samples}. After a switch, only stability is proved."
        )
    return f"{opening}, that y tends to r, and that each output does as follows{samples}."


def _output_rows(design: Design) -> Iterator[tuple[str, ...]]:
    """A heading, and for each output its goal beside what is proved."""
    problem = design.problem
    yield "output", "r", "goal", "guarantee", "status", "settled by"
    for k, claim in enumerate(design.claims.outputs):
        status = "proved" + ", goal missed" * (k + 1 in design.missed_outputs)
        is_empty = claim.guarantee is Guarantee.NONE and claim.strays_by is None
        yield (
            problem.plant.output_names[k],
            minus(short_text(problem.reference[k])),
            problem.goal.guarantees[k].value,
            guarantee_text(claim),
            "not proved" if is_empty else status,
            "–" if claim.settled_by is None else bound_text(claim.settled_by),
        )
