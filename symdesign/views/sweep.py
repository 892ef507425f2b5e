"""Gain against speed, as a table, as CSV and as a plot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from symdesign.analysis.wording import printable
from symdesign.exact.rational import from_float
from symdesign.model import Problem
from symdesign.views.figures import label, new_figure
from symdesign.views.text import bound_text, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Row(NamedTuple):
    """One band. Its figures are None if it has no design."""

    fast: float
    slow: float
    largest_gain: float | None = None
    settled_by: float | None = None
    peak_input: float | None = None
    undershoot: float | None = None


def sweep_text(problem: Problem, rows: Sequence[Row], cut_short: bool) -> str:
    cells = [
        ("slow edge", "largest gain", "settled by", "peak input", "undershoot"),
        ("", "(exact)", "(proved)", "(simulated)", "(simulated)"),
    ]
    for row in rows:
        figures = ((row.largest_gain, ".4g"), (row.peak_input, ".4g"), (row.undershoot, ".1%"))
        gain, peak, dip = ("-" if x is None else format(x, style) for x, style in figures)
        time = "-" if row.settled_by is None else _settled(row.settled_by)
        cells.append((f"{row.slow:g}", "not found" if gain == "-" else gain, time, peak, dip))
    title = printable(problem.name) or "Sweep"
    head = f"{title}: certified designs with the fast edge at {rows[0].fast:g}"
    tail = ["The sweep was cut short, so smaller gains may exist."] * cut_short
    return "\n".join([head, table(cells, ">"), *tail])


def _settled(time: float) -> str:
    return bound_text(from_float(time), 3) if math.isfinite(time) else "inf"


def sweep_csv(rows: Sequence[Row]) -> str:
    lines = [Row._fields, *(["" if x is None else repr(x) for x in row] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def sweep_figure(problem: Problem, rows: Sequence[Row]) -> Figure:
    from matplotlib.ticker import LogFormatter, NullLocator

    rest, figure = problem.plant.rest_eigenvalue, new_figure(6.4, 4)
    axes, speeds = figure.add_subplot(), [rest - row.slow for row in rows]
    gains = [float("nan") if row.largest_gain is None else row.largest_gain for row in rows]
    axes.plot(speeds, gains, "o-", label="certified design, with its proved settling time")
    for speed, gain, row in zip(speeds, gains, rows, strict=True):
        if row.settled_by is not None:
            text = _settled(row.settled_by)
            axes.annotate(text, (speed, gain), (-4, 7), textcoords="offset points", ha="right")
    if missing := [x for x, row in zip(speeds, rows, strict=True) if row.largest_gain is None]:
        top = axes.get_xaxis_transform()
        axes.plot(missing, [0.96] * len(missing), "x", color="C3", transform=top, label="not found")
    axes.set_xscale("log")
    if all(gain != 0 for gain in gains):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(LogFormatter())
    axes.set_xticks(speeds, [f"{row.slow:g}" for row in rows])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel("slow edge of the band (faster to the right)")
    axes.set_ylabel("largest gain, max |F|")
    axes.set_title(label(problem.name))
    axes.margins(0.1)
    axes.grid(alpha=0.3)
    axes.legend(loc="best", fontsize="small")
    return figure
