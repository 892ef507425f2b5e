"""The picture of a feasible region: its boxes, its curves and contours of the largest gain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symdesign.exact import Rational
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import binary_value, decimal_exponent, to_float
from symdesign.guarantees.regions.region import Region
from symdesign.text import listed
from symdesign.views import figures
from symdesign.views.closed_forms.notation import mathematics
from symdesign.views.closed_forms.sampling import Grid

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.path import Path

_SAMPLES = 513
"""Two samples along each side of the usual smallest box."""

_STRETCH = 8
"""A curve is tested once for so many of its samples, to see whether it is the boundary there."""

_BESIDE = 0.1
"""How far to either side of a curve it is tested, in steps of the grid. That is well beyond the
error of the drawn curve, and close enough to tell apart curves that nearly coincide."""

_MOST_DUTIES = 24
"""With more initial states and outputs than this, testing the curves would take minutes."""

_VERDICTS = {
    True: ("#8fd0a8", "proved feasible"),
    False: ("#f4f2ee", "proved infeasible"),
    None: ("#b9a6d0", "open"),
}
_LOW_AND_HIGH_GAIN = ("#d3efd0", "#2e9464")
_CURVES: dict[str, tuple[str, Any, str]] = {
    "singular": ("#111111", "-", "V singular"),
    "pole": ("#111111", "--", "formula undefined"),
    "stability": ("#7a3b00", "-.", "edge of stability"),
    "deadbeat": ("#7a3b00", ":", "eigenvalue zero"),
    "coefficient": ("#0072b2", "-", "coefficient zero"),
    "tail_sum": ("#e69f00", "--", "tail sum zero"),
    "touch": ("#d5431f", "-", "three terms touch zero"),
    "tie": ("#777777", ":", "two terms equally fast"),
}
_OWN_POINT: dict[str, Any] = {"marker": "*", "markersize": 12, "color": "black", "linestyle": ""}


def region_figure(region: Region, eigenvalue_modes: int, meanings: Sequence[str]) -> Figure:
    """Draw a region. `meanings` says for each axis what its symbol stands for, or is empty there.

    The names l1 … lN, for N = `eigenvalue_modes`, are written as λ_1 … λ_N.
    """
    figure = figures.new_figure(7, 6.7)
    axes, grid = figure.add_subplot(), Grid(region.axes, region.tiling.window, _SAMPLES)
    handles = [*_shade(axes, region), *_draw_curves(axes, region, grid)]
    _draw_gain(axes, region, grid)
    if region.own_point:
        point = map(to_float, region.own_point)
        handles += axes.plot(*point, label="the design", zorder=6, **_OWN_POINT)
    named = zip(region.names, meanings, strict=True)
    x, y = (_axis_label(name, meaning, eigenvalue_modes) for name, meaning in named)
    axes.set(xlim=grid.x[[0, -1]], ylim=grid.y[[0, -1]], xlabel=x, ylabel=y, box_aspect=1)
    axes.ticklabel_format(useOffset=False, scilimits=(-3, 5))
    axes.set_title(figures.label(region.design.problem.name, 64), fontsize=11)
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _axis_label(name: str, meaning: str, eigenvalue_modes: int) -> str:
    """Return a symbol as mathematics, unless its name is free text, and then its meaning."""
    written = mathematics(eigenvalue_modes).name(name)
    symbol = figures.label(name) if written.startswith(r"\text") else f"${written}$"
    return f"{symbol}   ({figures.label(meaning, 60)})" if meaning else symbol


def _boxes(region: Region, verdict: bool | None) -> list[list[float]]:
    """Return the boxes with this verdict, each as left, right, bottom and top."""
    cells = (cell for cell in region.tiling.cells if cell.feasible is verdict)
    return [[to_float(x) for side in cell.box for x in side] for cell in cells]


def _covered(region: Region, grid: Grid, verdict: bool | None) -> NDArray[np.bool_]:
    """Mark the samples that lie in a box with this verdict, or within half a step of one."""
    marks = np.zeros((_SAMPLES, _SAMPLES), bool)
    for left, right, bottom, top in _boxes(region, verdict):
        (i, j), (k, m) = _nearest(grid.x, [left, right]), _nearest(grid.y, [bottom, top])
        marks[k : m + 1, i : j + 1] = True
    return marks


def _nearest(samples: NDArray[np.float64], values: Any) -> NDArray[np.intp]:
    """Return the index of the sample that is nearest to each value."""
    return np.asarray(np.rint(np.interp(values, samples, np.arange(len(samples)))), np.intp)


def _outline(boxes: list[list[float]]) -> Path:
    """Join boxes into one path, so that no seams show between them."""
    from matplotlib.path import Path

    return Path.make_compound_path_from_polys(np.array(boxes)[:, [[0, 2], [1, 2], [1, 3], [0, 3]]])


def _shade(axes: Axes, region: Region) -> Iterator[Artist]:
    """Fill the boxes of each verdict, and yield its entry for the legend."""
    from matplotlib.patches import Patch, PathPatch

    axes.set_facecolor(_VERDICTS[False][0])
    for verdict, (colour, name) in _VERDICTS.items():
        if not (boxes := _boxes(region, verdict)):
            continue
        if verdict is not False:
            axes.add_artist(PathPatch(_outline(boxes), facecolor=colour, linewidth=0, snap=False))
        share = to_float(region.tiling.share(verdict))
        yield Patch(facecolor=colour, edgecolor="0.6", linewidth=0.4, label=f"{name} ({share:.1%})")


def _draw_curves(axes: Axes, region: Region, grid: Grid) -> Iterator[Artist]:
    """Draw the curves that bound the region somewhere, boldly where they do, and V's singular ones.

    The other curves would only hide these. The text lists them all.
    """
    from contourpy import contour_generator
    from matplotlib.lines import Line2D

    outputs: dict[str, set[int]] = {}  # of each kind of curve that is drawn
    is_open, has_thin, has_bold = _covered(region, grid, None), False, False
    testable = len(region.judge.duties) <= _MOST_DUTIES
    for curve in region.boundary.curves:
        colour, dashes, _ = _CURVES[curve.kind]
        style: dict[str, Any] = {"color": colour, "linestyle": dashes}
        generator = contour_generator(grid.x, grid.y, grid.values(curve.polynomial)[0])
        lines = list(map(np.asarray, generator.lines(0)))
        tested = lines if testable else []
        bounding = [part for x in tested for part in _bounding_parts(region, grid, is_open, x)]
        if not (bounding or (lines and curve.kind in ("singular", "pole"))):
            continue
        outputs.setdefault(curve.kind, set()).update([curve.output] if curve.output else [])
        # A touching curve also has branches on which the error would touch zero at no real time.
        for line in lines if curve.kind != "touch" else ():
            has_thin = True
            axes.plot(*line.T, linewidth=0.6, alpha=0.5, zorder=3, **style)
        for part in bounding:
            has_bold = True
            axes.plot(*part.T, linewidth=1.7, zorder=4, solid_capstyle="round", **style)
    for kind, (colour, dashes, name) in _CURVES.items():
        if kind in outputs:
            whose = listed(map(region.design.problem.group_name, sorted(outputs[kind])))
            label = f"{name} ({figures.label(whose, 16)})" if whose else name
            yield Line2D([], [], color=colour, linestyle=dashes, linewidth=1.5, label=label)
    if has_thin and has_bold:
        yield Line2D([], [], color="0.5", linewidth=0.6, label="thin: the rest of a curve")


def _bounding_parts(
    region: Region, grid: Grid, is_open: NDArray[np.bool_], line: NDArray[np.float64]
) -> Iterator[NDArray[np.float64]]:
    """Yield the parts of a drawn curve that have feasible points on one side only."""
    step = np.array([grid.x[1] - grid.x[0], grid.y[1] - grid.y[0]])

    def is_boundary(start: int) -> bool:
        stretch = line[start : start + _STRETCH + 1]
        middle, (along_x, along_y) = stretch[len(stretch) // 2], (stretch[-1] - stretch[0]) / step
        length = np.hypot(along_x, along_y)
        if not (length and is_open[_nearest(grid.y, middle[1]), _nearest(grid.x, middle[0])]):
            return False
        across = np.array([-along_y, along_x]) / length * _BESIDE * step
        first, second = (list(map(binary_value, x)) for x in (middle + across, middle - across))
        return region.separates(first, second)

    for bounds, group in groupby(range(0, len(line) - 1, _STRETCH), is_boundary):
        if bounds and len(starts := list(group)) > 1:  # a single one may be a crossing
            yield line[starts[0] : starts[-1] + _STRETCH + 1]


def _draw_gain(axes: Axes, region: Region, grid: Grid) -> None:
    """Fill the feasible boxes with contours of the largest entry of any F_q."""
    from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap
    from matplotlib.ticker import LogLocator, MaxNLocator

    if not (boxes := _boxes(region, True)):
        return
    gain = 10 ** np.nan_to_num(_log_of_largest_gain(region, grid), nan=300).clip(-300, 300)
    # The gain has poles on the edge of the region, so its extremes are left out of the scale.
    is_feasible = _covered(region, grid, True)
    feasible = gain[is_feasible]
    low, high = np.percentile(feasible, [3, 92])
    if high < low * (1 + 1e-6):  # an entry that never changes is the largest nearly everywhere
        low, high = np.percentile(feasible, [3, 99.5])
    steps = (1,) if high > 300 * low else (1, 3) if high > 30 * low else (1, 2, 5)
    locator = LogLocator(subs=steps, numticks=9) if high > 10 * low else MaxNLocator(6)
    levels = [x for x in locator.tick_values(low, high) if low < x < high]
    if len(levels) < 2 or high < low * (1 + 1e-6):
        return
    colours = LinearSegmentedColormap.from_list("gain", _LOW_AND_HIGH_GAIN)
    norm = BoundaryNorm(levels, colours.N, extend="both")
    # Contours that are clipped away would still fill a vector file, so they are masked first.
    shifts = product((-1, 0, 1), repeat=2)
    is_near = np.any([np.roll(is_feasible, shift, (0, 1)) for shift in shifts], axis=0)
    values = grid.x, grid.y, np.ma.masked_array(gain, ~is_near), levels
    fill = axes.contourf(*values, cmap=colours, norm=norm, extend="both", zorder=2)
    lines = axes.contour(*values, colors="white", linewidths=0.4, zorder=2)
    for contours in (fill, lines):
        contours.set_clip_path(_outline(boxes), axes.transData)
    label = "largest entry of $F$, where feasible"
    axes.figure.colorbar(fill, ax=axes, label=label, shrink=0.75, aspect=28, format="%.6g")


def _log_of_largest_gain(region: Region, grid: Grid) -> NDArray[np.float64]:
    """Return the decimal logarithm of the largest entry of any F_q, on the grid."""

    def logarithm(polynomial: Polynomial) -> NDArray[np.float64]:
        values, scale = grid.values(polynomial)
        exponent = decimal_exponent(scale)
        mantissa = to_float(scale / Rational(10) ** exponent)
        return np.log10(np.abs(values) * mantissa) + exponent

    largest = np.full((_SAMPLES, _SAMPLES), -np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        for F in region.design.F:
            bottom = logarithm(F.denominator)
            for entry in filter(None, F.numerator.entries):
                largest = np.maximum(largest, logarithm(entry) - bottom)
    return largest
