"""What is proved of a design, in words: under which conditions, and where the goal is missed."""

from collections.abc import Iterator
from dataclasses import replace

from symdesign.exact import Matrix
from symdesign.exact.rational import ONE, short_text
from symdesign.model import Design, OutputClaim, Problem, StaticDesign
from symdesign.model.model_error import widened
from symdesign.simulation.performance import has_switch_transient
from symdesign.text import counted, listed, printable
from symdesign.views.text import bound_text, interval_text

_DIGITS = 4
"""Of the proved bounds on errors and inputs, which are rounded outwards."""


def scope_text(design: Design) -> str:
    """The opening of the sentence that the table of guarantees completes."""
    problem, plant = design.problem, design.problem.plant
    plants = " for every plant of the set" * (problem.plant_set is not None)
    samples = ", at the samples" * plant.discrete
    if has_switch_transient(design):
        return (
            f"Proved{plants}{samples}: the loop is stable under arbitrary switching.\n"
            "In each mode, from t = 0 until the first switch, y tends to r, and"
        )
    switching = ", under arbitrary switching" * (len(plant.modes) > 1)
    return f"Proved{plants}{switching}{samples}: the loop is stable, y tends to r, and"


def guarantee_text(claim: OutputClaim) -> str:
    """An output's guarantee, or the bound on its error if it starts at r."""
    if claim.strays_by is None:
        return claim.guarantee.value
    return f"strays by at most {bound_text(claim.strays_by, _DIGITS)}"


def condition_rows(design: Design) -> Iterator[tuple[str, str]]:
    """Labelled lines: the proved bounds on the inputs, and which starts and plants are covered."""
    problem, plant = design.problem, design.problem.plant
    limits = problem.goal.input_limits or (None,) * plant.m
    for name, bounds, limit in zip(
        plant.input_names, design.claims.input_bounds or (), limits, strict=False
    ):
        allowed = f" (limit: {short_text(limit.low)} to {short_text(limit.high)})" if limit else ""
        yield f"input {name}", f"stays within {interval_text(bounds, _DIGITS)}{allowed}"
    if problem.plant_set is not None:
        yield "set of plants", plant_set_text(problem)
    if len(problem.starts) > 1:
        count = len(problem.initial_states)
        further = [counted(count, "further state")] if count else []
        yield "holds from", listed(["x0", *further, *["the whole box"] * bool(problem.x0_box)])
    if names := _steps_that_can_vanish(design):
        yield (
            "settled by",
            f"the box reaches r in {listed(names)}, so 2% is of the box's largest step",
        )
    if names := _stepless_from_a_start(design):
        yield "settled by", f"does not apply to the starts where {listed(names)} is at r"
    if disturbances := problem.disturbance_names:
        yield "disturbances", f"the guarantees are for {listed(disturbances)} at zero"
    if problem.continuous_plant is not None:
        yield "sampling", "nothing is proved between the samples; a simulation shows y there"
        if len(plant.modes) > 1:
            yield "switching", "the mode may change only at the samples"
    if problem.rounded_digits is not None:
        yield "model", f"rounded to {counted(problem.rounded_digits, 'digit')} before the design"


def plant_set_text(problem: Problem) -> str:
    """The ranges of the parameters, and how far the entries of A and B may be off."""
    plants, plant = problem.plants, problem.plant
    parts = [
        f"{printable(name)} from {short_text(low)} to {short_text(high)}"
        for name, (low, high) in plants.ranges
    ]
    if not parts and (count := max(map(len, plants.corners))) > 1:
        parts.append(f"all between {count} corners")
    widest = max(R.largest() for R in plants.radii)
    is_sampled = problem.continuous_plant is not None
    if widest != 0 and (is_sampled or (plants.is_widened and min(map(len, plants.corners)) == 1)):
        # These radii enclose the ranges and any stated error. They leave no room for a further one.
        matrices = f"{'the sampled ' * is_sampled}A and B"
        return "; ".join(
            [*parts, f"enclosed by radii of up to {bound_text(widest, 3)} in {matrices}"]
        )
    bare = replace(plants, radii=tuple(R * 0 for R in plants.radii))
    sizes = widened(bare, plant.discrete, ONE, ONE).radii
    has_definitions = any(
        not any(size) and any(row)
        for mode, S in zip(plant.systems, sizes, strict=True)
        for row, size in zip(
            (mode.A - Matrix.identity(plant.n) * plant.rest_eigenvalue).rows, S.rows, strict=True
        )
    )
    for letter, columns in (("A", range(plant.n)), ("B", range(plant.n, plant.n + plant.m))):
        radii, whole = (Matrix.vstack(*x).take_columns(columns) for x in (plants.radii, sizes))
        if radii.is_zero():
            continue
        share = radii.largest() / (whole.largest() or ONE)
        if radii != whole * share:
            parts.append(f"entries of {letter} off by up to their radii")
            continue
        name = letter + " − I" * (letter == "A" and plant.discrete)
        but = " (not in rows that define a state)" * (letter == "A" and has_definitions)
        parts.append(f"entries of {name} off by up to {short_text(100 * share)}%{but}")
    return "; ".join(parts) or "the nominal plant alone"


def shortfalls(design: Design) -> Iterator[str]:
    """A clause for each part of the goal that the claims do not meet."""
    goal, plant, claims = design.problem.goal, design.problem.plant, design.claims
    for k in design.missed_outputs:
        name = printable(plant.output_names[k - 1])
        yield f"{name} is not proved to be {goal.guarantees[k - 1].value}"
    for k in design.late_outputs:
        proved, asked = claims.outputs[k - 1].settled_by, goal.settling_time
        if proved is not None and asked is not None:
            name = printable(plant.output_names[k - 1])
            yield f"{name} is proved to settle by {bound_text(proved)}, not by {short_text(asked)}"
    for i in design.exceeded_inputs:
        yield f"{printable(plant.input_names[i - 1])} is not proved to keep within its limit"
    if isinstance(design, StaticDesign) and goal.partition not in (None, design.partition):
        yield f"the partition is {design.partition}, not {goal.partition}"


def _steps_that_can_vanish(design: Design) -> list[str]:
    """The outputs with a settling time for which some state of the box has y = r."""
    problem, names = design.problem, []
    if (box := problem.x0_box) is None:
        return []
    for k, claim in enumerate(design.claims.outputs):
        for C in {system.C for system in problem.plant.systems}:
            centre = sum(c * x for c, x in zip(C.rows[k], box.centre, strict=True))
            spread = sum(abs(c) * x for c, x in zip(C.rows[k], box.radius, strict=True))
            if claim.settled_by is not None and 0 < spread >= abs(problem.reference[k] - centre):
                names.append(problem.plant.output_names[k])
                break
    return names


def _stepless_from_a_start(design: Design) -> list[str]:
    """The outputs with a settling time that are at r throughout one of the starts."""
    problem, names = design.problem, []
    for k, (claim, row) in enumerate(zip(design.claims.outputs, problem.plant.C.rows, strict=True)):
        is_at_r = (
            sum(c * x for c, x in zip(row, box.centre, strict=True)) == problem.reference[k]
            and not any(c * x for c, x in zip(row, box.radius, strict=True))
            for box in problem.starts
        )
        if claim.settled_by is not None and any(is_at_r):
            names.append(problem.plant.output_names[k])
    return names
