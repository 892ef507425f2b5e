"""Outputs with their references, the inputs and the active mode, against time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from symdesign.exact.rational import to_float
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.performance import has_switch_transient
from symdesign.simulation.trajectory import Trajectory
from symdesign.views import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.gridspec import GridSpec, SubplotSpec

_RESPONSE: dict[str, Any] = {"color": "#1f5fa8", "linewidth": 1.5, "zorder": 3}
_DOTTED: dict[str, Any] = _RESPONSE | {"linewidth": 0.7, "marker": "o", "markersize": 3}
_REFERENCE: dict[str, Any] = {"color": "0.15", "linewidth": 0.9, "linestyle": (0, (4, 3))}
_ENVELOPE: dict[str, Any] = {"color": "#c3d9f1", "linewidth": 0.5}
_FAMILY: dict[str, Any] = {"color": "#8fb4de", "linewidth": 0.7}
_OPEN_LOOP: dict[str, Any] = {"color": "#e0701a", "linewidth": 1}
_LIMIT: dict[str, Any] = {"linewidth": 0.9, "linestyle": ":"}
_LIMIT_LABEL: dict[str, Any] = {"fontsize": 8, "ha": "right", "va": "bottom"}

_VISIBLE = 0.02
"""A gap of this share of an error would show in the plot."""

_BESIDE_TITLE: dict[str, Any] = {
    "loc": "lower right",
    "bbox_to_anchor": (1, 1),
    "ncols": 2,
    "frameon": False,
    "fontsize": 9,
    "borderaxespad": 0,
}
"""The place of a legend above a small panel, where it covers no curve."""

_MOST_NAMED = 20
"""Inputs in a legend. That is as many as have a line style of their own."""

_MOST_MARKED = 80
"""Samples of a discrete-time response that are drawn as dots. More would run together."""

_MOST_DISTURBANCES, _MOST_DISTURBED = 3, 3
"""Rows and columns of the panels for disturbances. The tables have all of them."""

_ROOM = 10
"""An open loop is cut off at this many times the closed loop's peak, which it would flatten."""

_LEGEND_LINE = 80
"""Characters of three labels that fit side by side below the narrowest figure."""


def response_figure(
    run: Trajectory, envelope: Envelope | None = None, outputs_only: bool = False
) -> Figure:
    """A panel per output, above the inputs, the mode and the disturbances; or the outputs alone.

    If nothing moves until a disturbance comes, the figure shows only the disturbances.
    """
    problem, plant = run.design.problem, run.design.problem.plant
    count = plant.p + run.watched.shape[1]
    if outputs_only:
        columns, below = min(count, max(3, math.isqrt(count))), []
    else:
        columns = math.ceil(math.sqrt(count / 4))
        below = [1.4, min(0.2 * len(plant.modes), 1.0)][: 1 + (len(plant.modes) > 1)]
    rows = math.ceil(count / columns)
    has_step = not (run.is_at_rest and run.disturbed)
    upper = [1.5 if rows == 1 else 1.0] * rows + below if has_step else []
    disturbances = 0 if outputs_only and has_step else min(len(run.disturbed), _MOST_DISTURBANCES)
    heights = upper + [1.5] * disturbances
    figure = figures.new_figure(max(7.2, 2.9 * columns), 1.3 * sum(heights) + 0.9)
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    if has_step:
        _step(figure, grid, run, envelope if len(plant.modes) > 1 else None, len(below))
    for j in range(disturbances):
        _disturbance(figure, grid[len(upper) + j, :], run, j, not outputs_only)
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.1 if outputs_only else 0.05)
    if problem.name and not outputs_only:
        figure.suptitle(figures.label(problem.name, 70), fontsize=11)
    return figure


def _step(
    figure: Figure, grid: GridSpec, run: Trajectory, envelope: Envelope | None, below: int
) -> None:
    """The panels of the outputs, and `below` them none, the inputs, or the inputs and the mode."""
    count, columns = len(run.r) + run.watched.shape[1], grid.ncols
    panels = [figure.add_subplot(grid[divmod(k, columns)]) for k in range(count)]
    for k, axes in enumerate(panels):
        _output(axes, run, k)
        if envelope is not None and k < len(run.r):
            _envelope(axes, run, envelope, k)
    for row, draw in enumerate((_inputs, _modes)[:below], math.ceil(count / columns)):
        draw(figure.add_subplot(grid[row, :]), run)
    lowest = figure.axes[-1:] if below else panels[-columns:]
    for axes in figure.axes:
        _time_axis(axes, run, axes in lowest)
        if columns > 1 and axes in panels[-columns:]:
            axes.tick_params(labelbottom=True)
    figure.align_ylabels()
    handles, labels = panels[0].get_legend_handles_labels()
    is_long = sum(sorted(map(len, labels))[-3:]) > _LEGEND_LINE
    figure.legend(
        handles, labels, loc="outside lower center", ncols=3 - is_long, frameon=False, fontsize=9
    )


def _time_axis(axes: Axes, run: Trajectory, is_labelled: bool) -> None:
    """Give a panel the time range of the run, with or without its labels."""
    plant = run.design.problem.plant
    counts_samples = plant.discrete and plant.dt is None
    figures.tidy(axes)
    axes.set_xlim(0, run.t[-1])
    axes.locator_params("x", integer=counts_samples)
    axes.tick_params(labelbottom=is_labelled)
    if is_labelled:
        axes.set_xlabel("sample" if counts_samples else "time")


def _output(axes: Axes, run: Trajectory, k: int) -> None:
    """Output k, counted from 0, where the watched outputs follow the steered ones."""
    plant, is_steered = run.design.problem.plant, k < len(run.r)
    y, r = np.hstack([run.y, run.watched])[:, k], run.r[k] if is_steered else 0
    label = "response" if run.gains is None else run.gains.description.removeprefix("the ")
    is_marked = plant.discrete and len(run.t) <= _MOST_MARKED
    style = _DOTTED if is_marked else _RESPONSE
    if run.between is None:
        axes.plot(run.t, y, label=label, **style)
    else:
        if is_marked:
            axes.plot(run.t, y, label="samples", linestyle="", **style)
        t, fine = run.between.elapsed * to_float(plant.time_unit), run.between.outputs[:, k] + r
        axes.plot(t, fine, label=f"{label}, between the samples too", **_RESPONSE)
    if is_steered:
        axes.axhline(r, label="reference", **_REFERENCE)
        for i, other in enumerate(run.family):
            label = "" if i else f"{len(run.family)} plants from the set"
            axes.plot(run.t, other.y[:, k], label=label, **_FAMILY)
    if has_switch_transient(run.design) and len(run.signal) > 1:
        first = to_float(run.signal[0][1] * plant.time_unit)
        label = "after a switch: only stability is proved"
        axes.axvspan(first, run.t[-1], color="0.95", zorder=0, label=label)
    axes.margins(y=0.08)
    name = (plant.output_names + run.design.problem.watched_names)[k]
    axes.set_ylabel(figures.wrapped_label(name) + "\n(watched)" * (not is_steered))


def _envelope(axes: Axes, run: Trajectory, envelope: Envelope, k: int) -> None:
    is_loose = (envelope.gap > _VISIBLE * np.abs(run.errors).max(axis=0)).any()
    label = f"{'loose bound' if is_loose else 'envelope'} over all switching"
    label += ", exact gains" * (run.gains is not None)
    axes.fill_between(run.t, envelope.lower[:, k], envelope.upper[:, k], label=label, **_ENVELOPE)


def _disturbance(
    figure: Figure, place: SubplotSpec, run: Trajectory, j: int, with_inputs: bool
) -> None:
    """A row of panels: how a unit step in disturbance j moves each output, and the inputs."""
    problem, plant = run.design.problem, run.design.problem.plant
    closed, opened, u = run.disturbed[j]
    names = (plant.output_names + problem.watched_names)[:_MOST_DISTURBED]
    grid = place.subgridspec(1, len(names) + with_inputs)
    panels = [figure.add_subplot(grid[k]) for k in range(grid.ncols)]
    is_cut = False
    for k, (axes, name) in enumerate(zip(panels, names, strict=False)):
        room = _ROOM * (np.abs(closed[:, k]).max() or np.inf)
        has_left = np.maximum.accumulate(~(np.abs(opened[:, k]) <= room))
        is_cut |= bool(has_left[-1])
        axes.plot(run.t, closed[:, k], **_RESPONSE)
        axes.plot(run.t, np.where(has_left, np.nan, opened[:, k]), **_OPEN_LOOP)
        axes.set_ylabel(figures.wrapped_label(f"change in {name}"))
    labels = ["with feedback", "without" + ", cut off" * is_cut]
    panels[-1].legend(panels[0].lines, labels, **_BESIDE_TITLE).set_in_layout(False)
    if with_inputs:
        panels[-1].plot(
            run.t, u, linewidth=1, drawstyle="steps-post" if plant.discrete else "default"
        )
        name = plant.input_names[0] if plant.m == 1 else "inputs"
        panels[-1].set_ylabel(figures.wrapped_label(f"change in {name}"))
    title = f"A unit step in {figures.label(problem.disturbance_names[j], 30)}"
    panels[0].set_title(title, fontsize=10, loc="left")
    for axes in panels:
        _time_axis(axes, run, True)


def _inputs(axes: Axes, run: Trajectory) -> None:
    """All inputs in one panel, with the limits that are near enough to matter."""
    plant = run.design.problem.plant
    limits = run.design.problem.goal.input_limits or (None,) * plant.m
    for j, (name, limit) in enumerate(zip(plant.input_names, limits, strict=True)):
        style: dict[str, Any] = {
            "color": f"C{j % 10}",
            "linestyle": "-" if j % 20 < 10 else "--",
            "drawstyle": "steps-post" if plant.discrete else "default",
        }
        axes.plot(run.t, run.u[:, j], linewidth=1, label=figures.label(name, 20), **style)
        for other in run.family:
            axes.plot(run.t, other.u[:, j], linewidth=0.5, alpha=0.35, **style)
        for edge in map(to_float, limit or ()):
            if np.abs(run.u[:, j] - edge).min() <= np.ptp(run.u):
                axes.axhline(edge, color=style["color"], **_LIMIT)
                axes.annotate("limit", (run.t[-1], edge), color=style["color"], **_LIMIT_LABEL)
    axes.set_ylabel(figures.wrapped_label(plant.input_names[0]) if plant.m == 1 else "inputs")
    if 1 < plant.m <= _MOST_NAMED:
        axes.legend(
            loc="center left",
            bbox_to_anchor=(1, 0.5),
            ncols=math.ceil(plant.m / 10),
            frameon=False,
            fontsize=8,
            labelspacing=0.25,
            handlelength=1.4,
        )


def _modes(axes: Axes, run: Trajectory) -> None:
    """The active mode, as a staircase."""
    count = len(run.design.problem.plant.modes)
    corners = [0, *(np.flatnonzero(np.diff(run.modes)) + 1), -1]
    axes.step(run.t[corners], run.modes[corners], where="post", color="0.25", linewidth=1)
    ticks = range(1, count + 1, math.ceil(count / 6))
    axes.set(ylabel="mode", yticks=ticks, ylim=(0.6, count + 0.4))
