"""A trajectory as a short summary, as CSV and as JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from symdesign.analysis.wording import printable
from symdesign.exact.rational import short_text, to_float
from symdesign.formats.writers.plain import text_cell
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.loop import Array
from symdesign.simulation.performance import excursions
from symdesign.simulation.trajectory import Trajectory
from symdesign.views.text import counted, straying, table

_ROWS = 11


def _conditions(run: Trajectory) -> str:
    """Which gains ran, and under which signal."""
    gains = "the exact gains" if run.gains is None else run.gains.description
    if len(run.design.F) == 1:
        return gains
    if len(run.signal) == 1:
        return f"{gains}, in mode {run.modes[0]} alone"
    return f"{gains}, switching {counted(len(run.signal) - 1, 'time')}"


def summary(run: Trajectory, envelope: Envelope | None) -> str:
    problem = run.design.problem
    name = f"{printable(problem.name)}: simulated" if problem.name else "Simulated"
    blocks = [
        f"{name} with {_conditions(run)} (floating point, not proved)",
        table(_samples(run, envelope), ">"),
        table(_measures(run), "<>"),
        table([("peak input", f"{np.abs(run.u).max():.4g}")]),
    ]
    if envelope is not None:
        blocks.append(
            "Least and most bound the response with the exact gains under all switching, and lie "
            f"within {max(envelope.gap):.2g} of values that some signal attains."
        )
    return "\n\n".join(blocks)


def _samples(run: Trajectory, envelope: Envelope | None) -> Iterator[tuple[str, ...]]:
    even = np.linspace(0, run.elapsed[-1], _ROWS) * (1 + 1e-12)
    rows = np.unique(np.searchsorted(run.elapsed, even, "right") - 1)
    columns: list[tuple[str, Any]] = [("t", run.t), ("mode", run.modes)][
        : 1 + (len(run.design.F) > 1)
    ]
    for k, name in enumerate(run.design.problem.plant.output_names):
        columns.append((name, run.y[:, k]))
        if envelope is not None:
            columns += [("least", envelope.lower[:, k]), ("most", envelope.upper[:, k])]
    cells = ((name, *_rounded(values[rows])) for name, values in columns)
    return zip(*cells, strict=True)


def _rounded(values: Array) -> Iterator[str]:
    """Rounding noise shows as zero."""
    noise = 1e-12 * np.abs(values).max()
    return (f"{x if abs(x) > noise else 0:.5g}" for x in values)


def _measures(run: Trajectory) -> Iterator[tuple[str, ...]]:
    problem = run.design.problem
    yield "output", "r", "overshoot", "undershoot", "settling time"
    measures = (*excursions(run.design, run.errors), run.settling_times, np.abs(run.errors).max(0))
    for name, r, under, over, time, peak in zip(
        problem.plant.output_names, problem.reference, *measures, strict=True
    ):
        if under is None or over is None:
            yield name, short_text(r), "-", straying(peak), "-"
        else:
            settled = "not yet" if time is None else f"{time:.3g}"
            yield name, short_text(r), f"{100 * over:.3g}%", f"{under:.1%}", settled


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
    plant = run.design.problem.plant
    arrays = {"t": run.t, "mode": run.modes, "y": run.y, "r": run.r, "u": run.u, "x": run.x}
    undershoots, overshoots = excursions(run.design, run.errors)
    return {
        "output_names": list(plant.output_names),
        "input_names": list(plant.input_names),
        "state_names": list(plant.state_names),
        "signal": [[q + 1, to_float(duration)] for q, duration in run.signal],
        "overshoots": list(overshoots),
        "undershoots": list(undershoots),
        "settling_times": list(run.settling_times),
        **{key: values.tolist() for key, values in arrays.items()},
        "envelope": envelope
        and {
            "lower": envelope.lower.tolist(),
            "upper": envelope.upper.tolist(),
            "gap": list(envelope.gap),
        },
    }
