"""A slice of X0, in the plane of two states."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from symdesign.exact.rational import to_float
from symdesign.model import StaticDesign
from symdesign.simulation.section import Polygon, Section
from symdesign.views import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INSIDE, _UNREFUTED = "#b7dcb7", "#f3efc9"
_BORDERS = ("#1f5fa8", "#e0701a", "#8e44ad", "#c0392b", "#7f5539", "#17a2b8")


def section_figure(design: StaticDesign, found: Section) -> Figure:
    """The slice with its shaded regions, the border that each output sets, and x0."""
    problem, plant = design.problem, design.problem.plant
    figure = figures.new_figure(6.4, 5.4)
    axes = figure.add_subplot()
    label = "X0: no output overshoots" if found.are_exact else "in X0 by its sufficient conditions"
    _draw(axes, found.inside, label, facecolor=_INSIDE, linewidth=0, zorder=1.1)
    if not found.are_exact:
        _draw(axes, found.unrefuted, "no overshoot found", facecolor=_UNREFUTED, linewidth=0)
    for i, (k, polygons) in enumerate(found.outputs.items()):
        label = f"border for {figures.label(plant.output_names[k - 1], 20)}"
        colour = _BORDERS[i % len(_BORDERS)]
        _draw(axes, polygons, label, fill=False, edgecolor=colour, linewidth=1.2, zorder=2)
    x0 = [to_float(problem.x0[j]) for j in found.states]
    if (box := problem.x0_box) is not None:
        (left, right), (low, high) = (
            (to_float(box.lower[j]), to_float(box.upper[j])) for j in found.states
        )
        outline = [left, right, right, left, left], [low, low, high, high, low]
        axes.plot(*outline, "k--", linewidth=1, label="x0_box", zorder=3)
    axes.plot(*x0, "ko", markersize=5, label="x0", zorder=3)
    figures.tidy(axes)
    across, up = (figures.label(plant.state_names[j], 50) for j in found.states)
    margins = (found.window[:, 1:] - found.window[:, :1]) * [0.004, -0.004]
    xlim, ylim = found.window + margins  # the window's own edge is no border
    axes.set(xlim=xlim, ylim=ylim, xlabel=across, ylabel=up)
    axes.set_title("Initial states" + ", with the others as in x0" * (plant.n > 2), fontsize=10)
    figure.suptitle(figures.label(problem.name, 64), fontsize=11)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _draw(axes: Axes, polygons: Sequence[Polygon], label: str, **style: Any) -> None:
    """The polygons, with one entry in the legend even if there are none."""
    axes.fill([], [], label=label, **style)
    for polygon in polygons:
        axes.fill(*polygon.T, **style)
