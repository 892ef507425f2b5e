"""The figures of a design that are not proved, as rows of text for the summary and the report."""

import math
from collections.abc import Iterator

from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.margins import gain_range, phase_margin
from symdesign.simulation.performance import has_switch_transient
from symdesign.simulation.transients import Effect
from symdesign.views.text import straying

Row = tuple[str, ...]

_MOST_NAMED_INPUTS = 8
"""With more inputs, only the largest peak is shown, so that the line stays short."""

_WIDEST_GAIN = 500
"""A wider range of gains is shown as this one. No actuator is off by more."""


def percent(share: float) -> str:
    """A share to about three digits, with no exponent for a large one."""
    return f"{share:.0%}" if 1 <= share < 1e4 else f"{100 * share:.3g}%"


def gain_text(disk_margin: float) -> str:
    """The gain factors that a disk margin allows, with enough digits to tell them from 1."""
    low, high = gain_range(disk_margin)
    if low == 0:
        return "×0 to ×∞"
    low, high = max(low, 1 / _WIDEST_GAIN), min(high, _WIDEST_GAIN)
    digits = min(1 - math.floor(math.log10(min(max(disk_margin, 1e-12), 0.5))), 9)
    return f"×{low:.{digits}g} to ×{high:.{digits + 1}g}"


def phase_text(disk_margin: float) -> str:
    """The error in phase that a disk margin allows."""
    return f"±{phase_margin(disk_margin):.2g}°"


def offset_text(share: float) -> str:
    """The offset that a model error causes, as a share of the set-point."""
    return "unstable" if share == math.inf else percent(share) if share else "none"


def conditions_text(appraisal: Appraisal) -> str:
    """Words to append to "Simulated from x0" that say which plant ran, and under which signals."""
    design = appraisal.design
    plant = " for the nominal plant" * (design.problem.plant_set is not None)
    if has_switch_transient(design):
        return f"{plant}, worst of the modes"
    return plant + ", worst of several switching signals" * (len(design.problem.plant.modes) > 1)


def performance_rows(appraisal: Appraisal) -> list[Row]:
    """A heading, and each output's settling time, its undershoot, and what a switch does to it."""
    found, switch = appraisal.performance, appraisal.switch
    rows: list[Row] = [("output", "settling time", "undershoot")]
    names = appraisal.design.problem.plant.output_names
    for k, (name, time) in enumerate(zip(names, found.settling_times, strict=True)):
        under = found.undershoots[k]
        wrong_way = straying(found.peak_errors[k]) if under is None else f"{under:.1%}"
        rows.append((name, _time(time), wrong_way))
    if switch is None:
        return rows
    added = [("error at a switch", "recovered after")]
    for peak, share, time in zip(
        switch.peak_errors, switch.shares, switch.recovery_times, strict=True
    ):
        error = f"{peak:.3g}" + (f" ({percent(share)})" if share else "")
        added.append((error, f"{time:.3g}" if time else "-"))
    return [row + more for row, more in zip(rows, added, strict=True)]


def robustness_rows(appraisal: Appraisal) -> Iterator[tuple[str, str]]:
    """Labelled figures: the peaks of the inputs and watched outputs, the margins and the offset."""
    problem, found, margins = appraisal.design.problem, appraisal.performance, appraisal.margins
    yield "peak input", _peaks(problem.plant.input_names, found.peak_inputs)
    if appraisal.switch is not None:
        yield "  at a switch", _peaks(problem.plant.input_names, appraisal.switch.peak_inputs)
    for name, step in zip(problem.disturbance_names, appraisal.disturbances, strict=False):
        yield f"  per unit of {name}", _peaks(problem.plant.input_names, step.peak_inputs)
    for name, peak in zip(problem.watched_names, found.peak_watched, strict=True):
        yield f"peak of {name}", f"{peak:.4g} (watched)"
    if not math.isnan(margin := margins.disk_margin):
        where = ", at any one input" * (problem.plant.m > 1)
        ranges = f"gain {gain_text(margin)}, or phase {phase_text(margin)}"
        yield "margins", f"{ranges}{where} (disk margin {margin:.3g})"
        offset = offset_text(margins.relative_offset)
        meanings = {"unstable": "can make the loop unstable", "none": "leaves no offset"}
        yield "1% error in A, B", meanings.get(offset, f"leaves an offset of up to {offset}")


def disturbance_rows(appraisal: Appraisal) -> list[Row]:
    """A heading, and what a unit step in each disturbance does; no rows if there is none."""
    problem, rows = appraisal.design.problem, list[Row]()
    outputs = (problem.whole_plant or problem.plant).output_names
    for name, step in zip(problem.disturbance_names, appraisal.disturbances, strict=False):
        effects = zip(outputs, step.with_feedback, step.without_feedback, strict=True)
        rows += [(name, y, *_effect(closed), *_effect(opened)) for y, closed, opened in effects]
    heading = ("unit step in", "moves", "peak", "lasting", "no feedback: peak", "lasting")
    return [heading, *rows] if rows else []


def _time(time: float | None) -> str:
    return "-" if time is None else f"{time:.3g}"


def _peaks(names: tuple[str, ...], peaks: tuple[float, ...]) -> str:
    if not 1 < len(peaks) <= _MOST_NAMED_INPUTS:
        return f"{max(peaks):.4g}"
    return ", ".join(f"{name} {peak:.4g}" for name, peak in zip(names, peaks, strict=True))


def _effect(effect: Effect) -> Iterator[str]:
    return ("unbounded" if x == math.inf else f"{x:.3g}" for x in effect)
