"""Figures without pyplot or a screen, saved as the same bytes on every run."""

from __future__ import annotations

import io
import os
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

from symdesign.text import printable
from symdesign.writing.output import file_kind, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
KINDS = tuple(f".{name}" for name in _UNDATED)


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of this size in inches. A notebook shows it, although pyplot never saw it."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    vars(figure)["_repr_png_"] = _Preview(figure)
    return figure


class _Preview:
    """Renders a figure for a notebook. Unlike a closure, it lets the figure be pickled."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure

    def __call__(self) -> bytes:
        return render(self._figure, "png", dpi=100)


def label(text: str, most: int = 80) -> str:
    """A user's text for a title, an axis or a legend: one line, and never read as mathematics."""
    line = printable(text if len(text) <= most else text[: most - 1] + "…").replace("$", r"\$")
    return " " + line if line.startswith("_") else line  # a legend would skip it


def wrapped_label(text: str) -> str:
    """A user's text for the side of a low panel."""
    return "\n".join(map(label, textwrap.wrap(text, 16, max_lines=3, placeholder="…")))


def tidy(axes: Axes) -> None:
    """A light grid, an open frame, and ticks that give whole values."""
    axes.grid(color="0.9", linewidth=0.5)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 5))


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format that the path's extension names."""
    write_file(path, render(figure, file_kind(path, KINDS)[1:]))


def render(figure: Figure, file_format: str, dpi: int = 150) -> bytes:
    """The figure as svg, pdf or png. A character that the font lacks shows as a box."""
    import matplotlib

    buffer = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.hashsalt": "symdesign", "pdf.fonttype": 42}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata=_UNDATED[file_format])
    return buffer.getvalue()
