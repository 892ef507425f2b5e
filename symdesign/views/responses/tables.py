"""A trajectory as a short summary, as CSV and as JSON."""

import math
from collections.abc import Iterator
from itertools import starmap
from typing import Any

import numpy as np

from symdesign.exact.rational import short_text, to_float
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.feedback import Array
from symdesign.simulation.performance import has_switch_transient
from symdesign.simulation.trajectory import Trajectory
from symdesign.text import counted, printable
from symdesign.views.appraisal import percent
from symdesign.views.text import straying, table
from symdesign.writing.gains.plain import text_cell

_ROWS = 11
"""Of the table of samples: the start, and each tenth of the horizon."""


def summary(run: Trajectory, envelope: Envelope | None) -> str:
    """A few samples, the measures of each output, and a paragraph on whatever else ran."""
    problem = run.design.problem
    name = f"{printable(problem.name)}: simulated" if problem.name else "Simulated"
    head = f"{name} with {_conditions(run)} (floating point, not proved)"
    if run.is_at_rest and run.disturbed:
        return "\n\n".join(
            [head, "The loop rests at zero until it is disturbed.", *_disturbances(run)]
        )
    blocks = [
        head,
        table(_samples(run, envelope), ">"),
        table(_measures(run), "<>"),
        table([("peak input", f"{np.abs(run.u).max():.4g}")]),
        *_scope(run),
        *_family(run),
        *_disturbances(run),
    ]
    if envelope is not None:
        blocks.append(
            "Least and most bound the response with the exact gains under all switching, and lie "
            f"within {max(envelope.gap):.2g} of values that some signal attains."
        )
    return "\n\n".join(blocks)


def _conditions(run: Trajectory) -> str:
    """Which gains ran, and under which signal."""
    gains = "the exact gains" if run.gains is None else run.gains.description
    if len(run.design.problem.plant.modes) == 1:
        return gains
    if len(run.signal) == 1:
        return f"{gains}, in mode {run.modes[0]} alone"
    return f"{gains}, switching {counted(len(run.signal) - 1, 'time')}"


def _scope(run: Trajectory) -> Iterator[str]:
    """Where the guarantees end, if they do so within this run."""
    if has_switch_transient(run.design) and len(run.signal) > 1:
        time = short_text(run.signal[0][1] * run.design.problem.plant.time_unit)
        measured = (
            "The step is measured up to there; each switch then acts like a step in the load."
            if run.errors_after_switch is not None
            else "The outputs have not settled by then, so the whole run is measured."
        )
        yield f"The guarantees hold until the first switch, at t = {time}.\n{measured}"


def _family(run: Trajectory) -> Iterator[str]:
    """The worst measures among the plants that were drawn from the set."""
    if not run.family:
        return
    rows = [("output", "overshoot", "undershoot", "settling time")]
    for k, name in enumerate(run.design.problem.plant.output_names):
        times = [other.settling_times[k] for other in run.family]
        cells = _cells(
            max(
                (x for other in run.family if (x := other.overshoots[k]) is not None), default=None
            ),
            max((other.undershoots[k] or 0) for other in run.family),
            None if None in times else max(x or 0 for x in times),
            max(np.abs(other.errors[:, k]).max() for other in run.family),
        )
        rows.append((name, *cells))
    peak = max(np.abs(other.u).max() for other in run.family)
    yield (
        f"That is the nominal plant. The worst of {len(run.family)} plants from the set, corners "
        f"among them, with a peak input of {peak:.4g}:\n{table(rows, '<>')}"
    )


def _disturbances(run: Trajectory) -> Iterator[str]:
    """What a unit step in each disturbance does within the horizon."""
    problem = run.design.problem
    outputs = problem.plant.output_names + problem.watched_names
    heading = ("unit step in", "moves", "peak", "at the end", "no feedback: peak", "at the end")
    rows: list[tuple[str, ...]] = [heading]
    for name, runs in zip(problem.disturbance_names, run.disturbed, strict=True):
        for k, output in enumerate(outputs):
            sizes = (np.abs(y[:, k]) for y in (runs.with_feedback, runs.without_feedback))
            cells = (x for y in sizes for x in _rounded(np.array([y.max(), y[-1]]), 3))
            rows.append((name, output, *cells))
    if run.disturbed:
        yield table(rows, "<<>")


def _samples(run: Trajectory, envelope: Envelope | None) -> Iterator[tuple[str, ...]]:
    """A heading, and the outputs at evenly spaced times."""
    problem = run.design.problem
    even = np.linspace(0, run.elapsed[-1], _ROWS) * (1 + 1e-12)
    rows = np.unique(np.searchsorted(run.elapsed, even, "right") - 1)
    columns: list[tuple[str, Any]] = [("t", run.t)]
    if len(problem.plant.modes) > 1:
        columns.append(("mode", run.modes))
    for k, name in enumerate(problem.plant.output_names):
        columns.append((name, run.y[:, k]))
        if envelope is not None:
            columns += [("least", envelope.lower[:, k]), ("most", envelope.upper[:, k])]
    columns += zip(problem.watched_names, run.watched.T, strict=True)
    cells = ((name, *_rounded(values[rows])) for name, values in columns)
    return zip(*cells, strict=True)


def _rounded(values: Array, digits: int = 5) -> Iterator[str]:
    """The values as text, in which rounding noise shows as zero."""
    noise = 1e-12 * np.abs(values[np.isfinite(values)]).max(initial=0)
    return (f"{0 if abs(x) <= noise else x:.{digits}g}" for x in values)


def _measures(run: Trajectory) -> Iterator[tuple[str, ...]]:
    """A heading, and each steered output's overshoot, undershoot and settling time."""
    problem, peaks = run.design.problem, np.abs(run.errors[: run.step_rows]).max(axis=0)
    measures = zip(run.overshoots, run.undershoots, run.settling_times, peaks, strict=True)
    columns = [
        ("output", *problem.plant.output_names),
        ("r", *map(short_text, problem.reference)),
        *zip(("overshoot", "undershoot", "settling time"), *starmap(_cells, measures), strict=True),
    ]
    if (between := run.overshoots_between) is not None:
        shares = ("-" if x is None else percent(x) for x in between)
        columns.append(("overshoot between samples", *shares))
    if (after := run.errors_after_switch) is not None:
        columns.append(("error at a switch", *(f"{x:.3g}" for x in after)))
    return zip(*columns, strict=True)


def _cells(
    overshoot: float | None, undershoot: float | None, time: float | None, peak: float
) -> tuple[str, str, str]:
    """One output's measures as text. Without a step, only its largest error means anything."""
    if overshoot is None:
        return "-", straying(peak), "-"
    return percent(overshoot), f"{undershoot:.1%}", "not yet" if time is None else f"{time:.3g}"


def sheet(run: Trajectory, envelope: Envelope | None) -> str:
    """One line of names, then a line per sample. Each number reads back as the same double."""
    plant = run.design.problem.plant
    groups = [
        ("output", "", plant.output_names, run.y),
        ("output", "_ref", plant.output_names, np.broadcast_to(run.r, run.errors.shape)),
        ("input", "", plant.input_names, run.u),
        ("state", "", plant.state_names, run.x),
    ]
    if envelope is not None:
        groups.append(("output", "_lower", plant.output_names, envelope.lower))
        groups.append(("output", "_upper", plant.output_names, envelope.upper))
    groups.append(("output", "", run.design.problem.watched_names, run.watched))
    columns = {"t": run.t.tolist(), "mode": run.modes.tolist()}
    for kind, suffix, names, values in groups:
        for name, column in zip(names, values.T.tolist(), strict=True):
            heading = printable(name) + suffix
            while heading in columns:
                heading += f"_{kind}"
            columns[heading] = column
    rows = [
        map(text_cell, columns),
        *(map(repr, row) for row in zip(*columns.values(), strict=True)),
    ]
    return "".join(",".join(row) + "\n" for row in rows)


def document(run: Trajectory, envelope: Envelope | None) -> dict[str, Any]:
    """What `simulate --json` prints."""
    plant = run.design.problem.plant
    arrays = {"t": run.t, "mode": run.modes, "y": run.y, "r": run.r, "u": run.u, "x": run.x}
    return {
        "output_names": list(plant.output_names),
        "input_names": list(plant.input_names),
        "state_names": list(plant.state_names),
        "signal": [[q + 1, to_float(duration)] for q, duration in run.signal],
        **_measured(run),
        **{key: values.tolist() for key, values in arrays.items()},
        "envelope": envelope
        and {
            "lower": envelope.lower.tolist(),
            "upper": envelope.upper.tolist(),
            "gap": list(envelope.gap),
        },
        **dict(_further_keys(run)),
    }


def _measured(run: Trajectory) -> dict[str, list[float | None]]:
    """The three measures of the step, each with an entry per output."""
    return {
        "overshoots": list(run.overshoots),
        "undershoots": list(run.undershoots),
        "settling_times": list(run.settling_times),
    }


def _further_keys(run: Trajectory) -> Iterator[tuple[str, Any]]:
    """The keys that only some problems have."""
    problem = run.design.problem
    if names := problem.watched_names:
        yield "watched_names", list(names)
        yield "watched", run.watched.tolist()
    if (after := run.errors_after_switch) is not None:
        yield "errors_after_switch", list(after)
    if (between := run.overshoots_between) is not None:
        yield "overshoots_between_samples", list(between)
    if run.family:
        yield "plants", [{"y": x.y.tolist(), "u": x.u.tolist(), **_measured(x)} for x in run.family]
    if run.disturbed:
        steps = ({key: _finite(y) for key, y in x._asdict().items()} for x in run.disturbed)
        yield "disturbances", dict(zip(problem.disturbance_names, steps, strict=True))


def _finite(values: Array) -> list[list[float | None]]:
    """JSON has no infinity, which an unstable plant reaches without feedback. It becomes null."""
    return [[x if math.isfinite(x) else None for x in row] for row in values.tolist()]
