"""The (λ1, λ2) plane of a two-mode plant: its curves, the stable quadrant and the chosen pairs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from symdesign.analysis.closed_forms.space import Space
from symdesign.errors import InputError
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import binary_value, to_float
from symdesign.model import Eigenvalues, Problem, StaticDesign
from symdesign.model.parametric import ParametricPlant
from symdesign.text import counted, option
from symdesign.views import figures
from symdesign.views.closed_forms.outline import space_heading
from symdesign.views.closed_forms.sampling import Grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Window = tuple[float, float]
Pairs = Sequence[Sequence[Eigenvalues]]
"""For k = 0 … p."""

CURVES = ("excluded", "rank_drop")
"""The parts of a `Space` that the plot needs."""

_SAMPLES = 600
_RANGE = 1e100
"""No window is wider than this, or narrower than its inverse."""

_STABLE = "#e4f1e4"
_EXCLUDED: dict[str, Any] = {"color": "#1f5fa8", "linestyle": "--", "linewidth": 1.2}
_RANK_DROP: dict[str, Any] = {"color": "#e0701a", "linestyle": "-", "linewidth": 2.6}
_POINT: dict[str, Any] = {"color": "#e0701a", "marker": "X", "markersize": 9, "linestyle": ""}
_PAIR: dict[str, Any] = {"color": "black", "marker": "o", "markersize": 5, "linestyle": ""}


def chosen_pairs(source: Problem | StaticDesign) -> Pairs:
    """Return a design's tuples, or those that a problem gives, for k = 0 … p."""
    if isinstance(source, Problem):
        return [given or () for given in source.eigenvalues]
    return [tuple(source.columns(k).values()) for k in range(source.problem.plant.p + 1)]


def check_drawable(plant: ParametricPlant) -> None:
    if plant.modes != 2:
        raise InputError(f"the plane needs two modes, not {plant.modes}; write a .tex file instead")
    if plant.parameters:
        raise InputError(
            "the plane needs numbers; give the parameters values, and " + option("numeric", True)
        )


def plane_figure(
    problem: Problem,
    shown: Sequence[Space],
    pairs: Pairs,
    *,
    points: bool = False,
    window: Window | None = None,
) -> Figure:
    """Draw a panel per space. Both axes span `window`, by default the pairs and zero."""
    check_drawable(shown[0].plant)
    low, high = window = window or _window(problem, pairs)
    if not (max(-low, high) <= _RANGE and high - low >= max(-low, high, 1 / _RANGE) * 1e-9):
        raise InputError("the window must be LOW,HIGH with LOW < HIGH, such as -10,2")
    columns = math.ceil(math.sqrt(len(shown))) if len(shown) > 3 else len(shown)
    rows = math.ceil(len(shown) / columns)
    figure = figures.new_figure(max(4.2 * columns, 5.6), 4.2 * rows + 0.8)
    for i, space in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, i)
        _frame(axes, problem, space, window)
        for curves, style in ((space.rank_drop, _RANK_DROP), (space.excluded, _EXCLUDED)):
            for curve in curves:
                _curve(axes, curve, window, style)
        isolated = [point.approximate for point in space.points] if points else []
        _marks(axes, isolated, _POINT)
        _marks(axes, pairs[space.k], _PAIR)
        marks = (*isolated, *pairs[space.k])
        if missed := sum(not all(low <= to_float(x) <= high for x in mark) for mark in marks):
            axes.set_xlabel(f"{axes.get_xlabel()}   ({counted(missed, 'point')} off the plot)")
    figure.suptitle(figures.label(problem.name, 28 * columns + 20))
    _legend(figure, problem, shown, points, pairs, columns)
    return figure


def _window(problem: Problem, pairs: Pairs) -> Window:
    """Choose a window around the given pairs, or the band, or the eigenvalues of the plant."""
    import numpy as np

    if problem.plant.discrete:
        return -0.25, 1.25
    given = [x for group in pairs for pair in group for x in pair] or problem.goal.band or ()
    sizes = [abs(to_float(x)) for x in given]
    for mode in () if sizes else problem.plant.modes:
        sizes += list(abs(np.linalg.eigvals(mode.A.to_numpy().clip(-_RANGE, _RANGE))))
    reach = min(max(sizes), _RANGE / 2) if max(sizes) > 1 / _RANGE else 1.0
    return -1.3 * reach, 0.4 * reach


def _frame(axes: Axes, problem: Problem, space: Space, window: Window) -> None:
    edges = (0, 1) if problem.plant.discrete else (min(window[0], 0), 0)
    axes.fill_between(edges, *edges, color=_STABLE, linewidth=0, zorder=0)
    axes.set(xlim=window, ylim=window, xlabel=r"$\lambda_1$", ylabel=r"$\lambda_2$", aspect="equal")
    axes.set_title(figures.label(space_heading(problem.plant, space.k), 52), fontsize=10)
    axes.locator_params(nbins=6)
    axes.ticklabel_format(axis="x", scilimits=(-2, 4))
    axes.grid(color="0.9", linewidth=0.5)
    axes.set_axisbelow(True)


def _curve(axes: Axes, curve: Polynomial, window: Window, style: dict[str, Any]) -> None:
    """Draw the zeros of a polynomial in l1 and l2."""
    grid = Grid((0, 1), [(binary_value(window[0]), binary_value(window[1]))] * 2, _SAMPLES)
    values, _ = grid.values(curve)
    if values.min() < 0 < values.max():
        plural: dict[str, Any] = {key + "s": [x] for key, x in style.items()}
        axes.contour(grid.x, grid.y, values, [0], **plural)


def _marks(axes: Axes, pairs: Sequence[Eigenvalues], style: dict[str, Any]) -> None:
    axes.plot(*([to_float(pair[q]) for pair in pairs] for q in range(2)), zorder=3, **style)


def _legend(
    figure: Figure,
    problem: Problem,
    shown: Sequence[Space],
    points: bool,
    pairs: Pairs,
    columns: int,
) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    stable = "stable, no sign change" if problem.plant.discrete else "stable quadrant"
    lines = [
        ("excluded curve", _EXCLUDED, any(space.excluded for space in shown)),
        ("rank-drop curve", _RANK_DROP, any(space.rank_drop for space in shown)),
        ("rank-drop point", _POINT, points),
        ("chosen pair", _PAIR, any(pairs[space.k] for space in shown)),
    ]
    handles = [Line2D([], [], label=name, **style) for name, style, is_used in lines if is_used]
    figure.legend(
        handles=[*handles, Patch(color=_STABLE, label=stable)],
        loc="outside lower center",
        ncols=3 if columns == 1 else 5,
        frameon=False,
        fontsize=9,
    )
