"""The report's sections on what floating point shows: the responses, and the robustness."""

import math
from collections.abc import Iterator

from symdesign.exact.rational import short_text
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.trajectory import Trajectory
from symdesign.views import appraisal as figures
from symdesign.views.report.blocks import Block, Heading, Picture, Table
from symdesign.views.responses.plot import response_figure

_MOST_MARGINS = 24
"""Rows of the table of margins, about half a page. Beyond that, only the smallest is shown."""


def response_blocks(
    appraisal: Appraisal, run: Trajectory, envelope: Envelope | None
) -> Iterator[Block]:
    """The step response, the transient at a switch, and the effect of each disturbance."""
    yield Heading("Responses")
    yield (
        f"These values are simulated from x_0{figures.conditions_text(appraisal)}. "
        "They come from floating point, and are no part of the proof."
        + " The last two columns are for the worst switch from one mode’s steady state."
        * (appraisal.switch is not None)
    )
    yield Table(figures.performance_rows(appraisal), "<>")
    if rows := figures.disturbance_rows(appraisal):
        worst = ", in the worst mode" * (len(appraisal.design.problem.plant.modes) > 1)
        yield f"A unit step in a disturbance moves the outputs this far{worst}:"
        yield Table(rows, "<<>")
    yield Picture("responses", response_figure(run, envelope), _caption(run, envelope))


def robustness_blocks(appraisal: Appraisal) -> Iterator[Block]:
    """The peak inputs, the margins of each input in each mode, and the effect of a model error."""
    plant, margins = appraisal.design.problem.plant, appraisal.margins
    yield Heading("Effort and margins")
    yield (
        "These figures are computed in floating point, and not proved. A disk margin says how far "
        "the gain or the phase of one input may change before a mode’s loop turns unstable. "
        "Practice asks for about 0.7."
    )
    # In the summary, an indented label continues "peak input". A table shows no indentation.
    facts = [
        (f"peak input {label.strip()}" if label.startswith(" ") else label, text)
        for label, text in figures.robustness_rows(appraisal)
    ]
    yield Table(facts, has_head=False)
    if 1 < plant.m * len(plant.modes) <= _MOST_MARGINS and not math.isnan(margins.disk_margin):
        rows = [
            (str(q), name, f"{margin:.3g}", figures.gain_text(margin), figures.phase_text(margin))
            for q, own in enumerate(margins.disk_margins, 1)
            for name, margin in zip(plant.input_names, own, strict=True)
        ]
        yield Table([("mode", "input", "disk margin", "gain", "phase"), *rows], "><>")


def _caption(run: Trajectory, envelope: Envelope | None) -> str:
    """What the plot of the responses shows, in a sentence for each part that it has."""
    if run.is_at_rest and run.disturbed:
        return "The response to a unit step in a disturbance. Without one, nothing moves."
    plant, text = run.design.problem.plant, "The response with the exact gains"
    if len(run.signal) > 1:
        dwell = short_text(run.signal[0][1]) + " samples" * plant.discrete
        text += f", with the mode changing at intervals of {dwell}"
    shading = envelope is not None and len(plant.modes) > 1
    sentences = [
        text,
        "The shading bounds the outputs under all switching signals" * shading,
        f"The thin lines are {len(run.family)} plants drawn from the set" * bool(run.family),
        "The lowest panels show a unit step in a disturbance" * bool(run.disturbed),
    ]
    return ". ".join(filter(None, sentences)) + "."
