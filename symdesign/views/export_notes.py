"""The notes in a file of gains: how to run the controller, and what is proved of these numbers.

They are ASCII but for a user's own text, so that any compiler or editor shows them.
"""

from collections.abc import Iterable, Iterator

from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, decimal_text
from symdesign.model import Controller, Design, Problem
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.simulation.transients import SwitchTransient
from symdesign.text import printable
from symdesign.views.claims import plant_set_text
from symdesign.views.rounding import (
    exact_only_text,
    input_ranges,
    rounded_outputs,
    scope_text,
    stable_text,
)
from symdesign.views.text import bound_text
from symdesign.writing.gains.contents import LAWS


def export_notes(design: Design, found: Assessment, switch: SwitchTransient | None) -> list[str]:
    """The lines of the notes. Each is printable, and a user's text never begins one.

    `switch` is the simulated transient at a switch, for a design whose guarantees end there.
    """
    problem, controller = design.problem, found.gains.controller
    lines = [
        *(_stateful_law(controller, problem) if controller.order else _static_law()),
        *_problem(problem),
        *_reference(controller, problem),
    ]
    if not found.gains.may_run_as_doubles:
        lines.append("Use every digit: these numbers are not meant to be read as doubles.")
    return list(map(printable, [*lines, *_proof(design, found), *_switch(problem, switch)]))


def _static_law() -> Iterator[str]:
    yield f"State feedback {LAWS['static']} (not u = -K x), written by symdesign."
    yield "In mode q, counted from 1, F is Fq and G is Gq."


def _stateful_law(controller: Controller, problem: Problem) -> Iterator[str]:
    """The law of a controller with a state, in the names of the file's variables."""

    def change(state: str) -> str:
        return f"{state}[k+1] = {state}[k] +" if problem.plant.discrete else f"d{state}/dt ="

    kind, law = controller.kind, LAWS[controller.kind]
    yield f"{kind.title()} controller {law} (not u = -K x), written by symdesign."
    yield "It has a state of its own, so these are not static gains. Fx is the design's F."
    if controller.Ki:
        yield f"xi integrates the error: {change('xi')} y - r."
    yield f"rho is the filtered reference: {change('rho')} filter_rate (r - rho)."
    yield f"At t = 0, {'(xi, rho)' if controller.Ki else 'rho'} is controller_start."
    if len(controller.F) == 1:
        yield "There is one mode, with the number 1. So Fx is Fx1, and so on."
        return
    yield "In mode q, counted from 1, Fx is Fxq, and so on. The state carries over at a switch."
    if problem.goal.same_gains:
        yield "All modes have the same gains, so the controller need not know the mode."


def _problem(problem: Problem) -> Iterator[str]:
    """Which problem the file is for: its signals, its time base and its set of plants."""
    plant = problem.plant
    for label, text in (("Problem", problem.name), ("Source", problem.source)):
        if text:
            yield f"{label}: {text}"
    yield f"States: {', '.join(plant.state_names)}"
    yield f"Inputs: {', '.join(plant.input_names)}"
    yield f"Outputs: {', '.join(plant.output_names)}"
    if watched := problem.watched_names:
        yield f"Watched, and no part of y: {', '.join(watched)}"
    if disturbances := problem.disturbance_names:
        yield f"Disturbances, and no part of u: {', '.join(disturbances)}"
    period = _numbers([plant.time_unit])
    if problem.continuous_plant:
        yield f"Sampled with the period {period}: hold u from each sample to the next."
        if len(plant.modes) > 1:
            yield "The mode may change only at the samples."
    elif plant.discrete:
        yield f"Discrete time{f', with dt = {period}' if plant.dt else ''}."
    if problem.rounded_digits:
        yield f"The model was rounded to {problem.rounded_digits} digits before the design."
    if problem.plant_set:
        yield f"The set of plants: {plant_set_text(problem)}."


def _reference(controller: Controller, problem: Problem) -> Iterator[str]:
    """For which reference the bounds hold, and how to follow another."""
    reference = f"the reference r = ({_numbers(problem.reference)})"
    if controller.order:
        yield f"The bounds below are for {reference}. Stability holds for any."
        return
    yield f"G is for {reference}."
    if controller.Kr:
        yield "For another reference, G = Kr r, with Kr = Krq. The bounds are for Gq alone."
    else:
        yield "There is no Kr, for the design cannot hold every reference."


def _proof(design: Design, found: Assessment) -> Iterator[str]:
    """What is proved of exactly these numbers, and what is not."""
    problem, subject = design.problem, found.gains.description
    if found.overshoot is None:
        yield f"NOT PROVED: nothing is known of {subject}, not even stability."
        return
    plants = ", for every plant of the set" * bool(problem.plant_set)
    yield f"Proved for {subject}{plants}: {stable_text(design)}."
    others = " and the problem's other initial states" * (len(problem.starts) > 1)
    scope = f", {text}" if (text := scope_text(design)) else ""
    yield f"From x0 = ({_numbers(problem.x0)}){others}, in the outputs' units{scope}:"
    for name, overshoot, offset, claim in rounded_outputs(design, found):
        passes = f"overshoots by at most {decimal_text(overshoot)}"
        if claim.strays_by is not None:
            passes = f"starts at r, strays by at most {bound_text(claim.strays_by)}"
        yield f"Output {name} {passes}, and ends within {decimal_text(offset)} of r."
        if claim.settled_by is not None:
            yield f"It stays within 2% of its step from t = {bound_text(claim.settled_by)} on."
    for name, interval in input_ranges(design, found):
        yield f"Input {name} stays within {interval}."
    if design.claims.scope == "each-mode":
        cause = "a switch" if len(problem.plant.modes) > 1 else "a change in the plant"
        yield f"After {cause}, or a step in the load, only stability is proved."
    if exact_only := exact_only_text(design, found):
        yield exact_only
    yield "Rounding in the controller's own arithmetic is not covered."


def _switch(problem: Problem, switch: SwitchTransient | None) -> Iterator[str]:
    """The simulated transient at a switch, if the guarantees end there."""
    if switch is None:
        return
    yield "Simulated with the exact gains, and not proved: the worst switch from a steady state."
    outputs = zip(
        problem.plant.output_names, switch.peak_errors, switch.recovery_times, strict=True
    )
    for name, peak, time in outputs:
        recovery = f", and recovers after {time:.3g}" if time else ""
        yield f"Output {name} then strays from r by up to {peak:.3g}{recovery}."
    for name, peak in zip(problem.plant.input_names, switch.peak_inputs, strict=True):
        yield f"Input {name} then reaches {peak:.4g} in size."


def _numbers(values: Iterable[Rational]) -> str:
    return ", ".join(approximate_text(x, DOUBLE_DIGITS) for x in values)
