"""Outputs with their references, the inputs and the active mode, against time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from symdesign.simulation.envelope import Envelope
from symdesign.simulation.trajectory import Trajectory
from symdesign.views import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RESPONSE: dict[str, Any] = {"color": "#1f5fa8", "linewidth": 1.5, "zorder": 3}
_REFERENCE: dict[str, Any] = {"color": "0.15", "linewidth": 0.9, "linestyle": (0, (4, 3))}
_ENVELOPE: dict[str, Any] = {"color": "#c3d9f1", "linewidth": 0.5}
_VISIBLE = 0.02
"""A gap of this share of an error would show in the plot."""

_MOST_NAMED = 20
_MOST_MARKED = 80
"""Samples of a discrete-time response that are drawn as dots."""


def response_figure(
    run: Trajectory, envelope: Envelope | None, outputs_only: bool = False
) -> Figure:
    """A panel per output: stacked above the inputs and the mode, or else side by side."""
    problem, plant = run.design.problem, run.design.problem.plant
    envelope = envelope if len(plant.modes) > 1 else None
    if outputs_only:
        columns, below = min(plant.p, max(3, math.isqrt(plant.p))), []
    else:
        columns = math.ceil(math.sqrt(plant.p / 4))
        below = [1.4, min(0.2 * len(plant.modes), 1.0)][: 1 + (len(plant.modes) > 1)]
    rows = math.ceil(plant.p / columns)
    heights = [1.5 if rows == 1 else 1.0] * rows + below
    figure = figures.new_figure(max(7.2, 2.9 * columns), 1.3 * sum(heights) + 0.9)
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    panels = [figure.add_subplot(grid[divmod(k, columns)]) for k in range(plant.p)]
    for k, axes in enumerate(panels):
        _output(axes, run, envelope, k)
    for row, draw in zip(range(rows, len(heights)), (_inputs, _modes), strict=False):
        draw(figure.add_subplot(grid[row, :]), run)
    lowest = figure.axes[-1:] if below else panels[-columns:]
    for axes in figure.axes:
        figures.tidy(axes)
        axes.set_xlim(0, run.t[-1])
        axes.locator_params("x", integer=plant.discrete and plant.dt is None)
        is_labelled = axes in lowest or (columns > 1 and axes in panels[-columns:])
        axes.tick_params(labelbottom=is_labelled)
        if axes in lowest:
            axes.set_xlabel("sample" if plant.discrete and plant.dt is None else "time")
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.1 if outputs_only else 0.05)
    figure.align_ylabels()
    figure.legend(
        *panels[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3,
        frameon=False,
        fontsize=9 if run.gains is None else 8,
    )
    if problem.name and not outputs_only:
        figure.suptitle(figures.label(problem.name, 70), fontsize=11)
    return figure


def _output(axes: Axes, run: Trajectory, envelope: Envelope | None, k: int) -> None:
    plant = run.design.problem.plant
    marker = "o" if plant.discrete and len(run.t) <= _MOST_MARKED else ""
    style: dict[str, Any] = _RESPONSE | ({"linewidth": 0.7, "markersize": 3} if marker else {})
    label = "response" if run.gains is None else run.gains.description.removeprefix("the ")
    axes.plot(run.t, run.y[:, k], marker=marker, label=label, **style)
    axes.axhline(run.r[k], label="reference", **_REFERENCE)
    if envelope is not None:
        is_loose = (envelope.gap > _VISIBLE * np.abs(run.errors).max(axis=0)).any()
        label = f"{'loose bound' if is_loose else 'envelope'} over all switching"
        label += ", exact gains" * (run.gains is not None)
        axes.fill_between(
            run.t, envelope.lower[:, k], envelope.upper[:, k], label=label, **_ENVELOPE
        )
    axes.margins(y=0.08)
    axes.set_ylabel(figures.wrapped_label(plant.output_names[k]))


def _inputs(axes: Axes, run: Trajectory) -> None:
    plant = run.design.problem.plant
    for j, name in enumerate(plant.input_names):
        axes.plot(
            run.t,
            run.u[:, j],
            color=f"C{j % 10}",
            linestyle="-" if j % 20 < 10 else "--",
            linewidth=1,
            drawstyle="steps-post" if plant.discrete else "default",
            label=figures.label(name, 20),
        )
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
    count = len(run.design.F)
    corners = [0, *(np.flatnonzero(np.diff(run.modes)) + 1), -1]
    axes.step(run.t[corners], run.modes[corners], where="post", color="0.25", linewidth=1)
    ticks = range(1, count + 1, math.ceil(count / 6))
    axes.set(ylabel="mode", yticks=ticks, ylim=(0.6, count + 0.4))
