"""What speed costs in gain, input and margin: as a table, as CSV and as a plot."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from symdesign.exact.rational import ZERO, from_float, to_float
from symdesign.model import Problem
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.margins import USUAL_MARGIN
from symdesign.text import printable
from symdesign.views.appraisal import gain_text, offset_text, phase_text
from symdesign.views.figures import label, new_figure
from symdesign.views.text import bound_text, table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Row(NamedTuple):
    """One band. Its figures are None if it has no design. The fields are the CSV's columns."""

    fast: float
    slow: float
    largest_gain: float | None = None
    settled_by: float | None = None
    peak_input: float | None = None
    undershoot: float | None = None
    disk_margin: float | None = None
    offset: float | None = None
    """At a model error of 1%, as a share. None also if that error can make the loop unstable."""
    controller: str | None = None


def sweep_row(band: tuple[float, float], appraisal: Appraisal | None) -> Row:
    """The figures of one band's design, each the worst over its outputs or inputs."""
    edges = Row(*band)
    if appraisal is None:
        return edges
    design, found, margins = appraisal.design, appraisal.performance, appraisal.margins
    return edges._replace(
        largest_gain=to_float(design.largest_gain),
        settled_by=to_float(max(claim.settled_by or ZERO for claim in design.claims.outputs)),
        peak_input=max(found.peak_inputs),
        undershoot=max(x or 0 for x in found.undershoots),
        disk_margin=margins.disk_margin if math.isfinite(margins.disk_margin) else None,
        offset=margins.relative_offset if math.isfinite(margins.relative_offset) else None,
        controller=design.controller.kind,
    )


def sweep_text(problem: Problem, rows: Sequence[Row], cut_short: bool) -> str:
    """The table, with a line per band."""

    def cells(field: str, text: Callable[[Any], str], missing: str = "-") -> list[str]:
        return [missing if (x := getattr(row, field)) is None else text(x) for row in rows]

    offsets = (x.offset if x.offset is not None else x.disk_margin and math.inf for x in rows)
    columns = [
        ("slow edge", "", *cells("slow", "{:g}".format)),
        ("largest gain", "(exact)", *cells("largest_gain", "{:.4g}".format, "not found")),
        ("settled by", "(proved)", *cells("settled_by", _settled)),
        ("peak input", "(simulated)", *cells("peak_input", "{:.4g}".format)),
        ("undershoot", "(simulated)", *cells("undershoot", "{:.1%}".format)),
        ("gain margin", "(computed)", *cells("disk_margin", gain_text)),
        ("phase", "", *cells("disk_margin", phase_text)),
        ("offset at", "1% error", *("-" if x is None else offset_text(x) for x in offsets)),
    ]
    kinds = {row.controller for row in rows} - {None}
    if kinds - {"static"}:
        columns.append(("controller", "", *cells("controller", str)))
    head = f"{printable(problem.name) or 'Sweep'}: certified designs"
    head += f" with the fast edge at {rows[0].fast:g}" * ("static" in kinds)
    tail = ["The sweep was cut short, so better designs may exist."] * cut_short
    if "integral" in kinds and len(problem.plant.modes) > 1:
        tail.insert(0, "An integral controller's guarantees hold until the first switch.")
    return "\n".join([head, table(zip(*columns, strict=True), ">"), *tail])


def sweep_csv(rows: Sequence[Row]) -> str:
    """A line of names, and a line per band. Each number reads back as the same double."""
    lines = [Row._fields, *(["" if x is None else str(x) for x in row] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def sweep_figure(problem: Problem, rows: Sequence[Row]) -> Figure:
    """The largest gain, the peak input and the disk margin, against the speed."""
    from matplotlib.ticker import NullLocator

    figure = new_figure(6.4, 6.4)
    gain, peak, margin = figure.subplots(3, sharex=True, height_ratios=[3, 2, 2])
    speeds = [problem.plant.rest_eigenvalue - row.slow for row in rows]
    _curve(gain, speeds, [row.largest_gain for row in rows], "largest gain, max |F|")
    _curve(peak, speeds, [row.peak_input for row in rows], "peak input")
    _curve(margin, speeds, [row.disk_margin for row in rows], "disk margin", is_logarithmic=False)
    gain.lines[0].set_label("certified design, with its proved settling time")
    for speed, row in zip(speeds, rows, strict=True):
        if row.settled_by is not None:
            place = speed, row.largest_gain
            text = _settled(row.settled_by)
            gain.annotate(text, place, (0, 8), textcoords="offset points", ha="center", size=9)
    if missing := [x for x, row in zip(speeds, rows, strict=True) if row.largest_gain is None]:
        top = gain.get_xaxis_transform()
        gain.plot(missing, [0.96] * len(missing), "x", color="C3", transform=top, label="not found")
    gain.set_title(label(problem.name))
    gain.legend(loc="best", fontsize="small")
    margin.axhline(USUAL_MARGIN, color="0.3", linewidth=0.9, linestyle=":")
    margin.set(xscale="log", ylim=(0, 2.1), xlabel="slow edge of the band (faster to the right)")
    margin.set_xticks(speeds, [f"{row.slow:g}" for row in rows])
    margin.xaxis.set_minor_locator(NullLocator())
    figure.align_ylabels()
    return figure


def _curve(
    axes: Axes,
    speeds: list[float],
    values: list[float | None],
    name: str,
    is_logarithmic: bool = True,
) -> None:
    """One figure against the speed, with a gap where there is no design."""
    from matplotlib.ticker import LogFormatter

    axes.plot(speeds, [math.nan if x is None else x for x in values], "o-")
    found = [x for x in values if x is not None]
    if is_logarithmic and found and 0 < 10 * min(found) < max(found):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(LogFormatter())
    axes.set_ylabel(name)
    axes.margins(0.12, 0.18)
    axes.grid(alpha=0.3)


def _settled(time: float) -> str:
    """A proved time, rounded up to three digits."""
    return bound_text(from_float(time), 3) if math.isfinite(time) else "inf"
