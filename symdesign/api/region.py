"""The feasible region of a design with two symbols."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from symdesign.api.closed_forms import Symbols
from symdesign.api.formulas import DOCUMENTS, Formulas
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.bernstein import ROUND_TRIP_DIGITS
from symdesign.exact.rational import round_significant, to_float, to_sympy
from symdesign.guarantees.regions import region
from symdesign.guarantees.regions.tiling import Window
from symdesign.model.plant_set import Range
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.views import figures
from symdesign.views.closed_forms import region_data, region_outline
from symdesign.views.closed_forms.outline import Block
from symdesign.writing.output import file_kind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_EDGE = Rational(10) ** 100
_LEAST_WIDTH = Rational(1, 10**9)
"""As a share of the window's distance from zero. Its smallest boxes then still differ as floats."""


class Cell(NamedTuple):
    """A closed box of the window, and what is proved for all of its points.

    Attributes
    ----------
    box : tuple
        A pair (low, high) of sympy rationals for each of the two symbols.
    feasible : bool or None
        True or False if that is proved for the whole box, and None if the box is left open.
    """

    box: tuple[tuple[Any, Any], ...]
    feasible: bool | None


@dataclass(frozen=True, repr=False, eq=False)
class Region(Formulas):
    """The values of two symbols for which a static design meets its goal.

    A point is feasible if the loop is stable and every output has the goal's guarantee, from every
    start of the problem and under arbitrary switching. Settling times and input limits are not
    covered. Get a region from `Variation.region` or `GainFormulas.region`.

    Examples
    --------
    >>> import symdesign
    >>> varied = symdesign.design("three_outputs").vary("y1", 3)
    >>> region = varied.region(window=[(-3.2, -2.8), (-1.2, -0.8)])
    >>> region.share(True), region.at(-3, -1)
    (1.0, True)
    """

    _region: region.Region
    _symbols: Symbols
    _introduction: tuple[Block, ...]
    _eigenvalue_modes: int
    _meanings: tuple[str, ...] = ("", "")

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The two sympy symbols: that of the horizontal axis, and that of the vertical one."""
        return tuple(self._symbols.all()[axis] for axis in self._region.axes)

    @property
    def cells(self) -> tuple[Cell, ...]:
        """Boxes that tile the window. Each has a `box`, and the verdict `feasible`."""
        return tuple(
            Cell(tuple((to_sympy(low), to_sympy(high)) for low, high in cell.box), cell.feasible)
            for cell in self._region.tiling.cells
        )

    @property
    def curves(self) -> dict[str, tuple[Any, ...]]:
        """The irreducible polynomials whose zeros can bound the region in the window, by kind.

        The kinds are "singular", "pole", "stability", "deadbeat", "coefficient", "tail_sum",
        "touch" and "tie". One that does not occur is left out. `print` says what happens on each.
        """
        curves = self._region.boundary.curves
        return {
            kind: self._symbols.curves(x.polynomial for x in curves if x.kind == kind)
            for kind in dict.fromkeys(x.kind for x in curves)
        }

    def share(self, feasible: bool | None) -> float:
        """Return the part of the window's area that has one verdict.

        Parameters
        ----------
        feasible : bool or None
            True for the boxes proved feasible, False for those proved not, None for the open ones.

        Returns
        -------
        float
            A number from 0 to 1.
        """
        return to_float(self._region.tiling.share(feasible))

    def at(self, first: Any, second: Any) -> bool | None:
        """Look up the verdict at one point.

        Parameters
        ----------
        first, second : number or str
            The values of the two symbols.

        Returns
        -------
        bool or None
            None if the point lies in open boxes only, or outside the window.
        """
        return self._region.tiling.verdict_at(entries.vector([first, second]))

    def plot(self) -> Figure:
        """Draw the boxes, the curves, the design's own point and contours of the largest gain.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from symdesign.views.closed_forms.region_plot import region_figure

        return region_figure(self._region, self._modes, self._meanings)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the conditions or the plot to a file.

        Parameters
        ----------
        path : str or path
            A .tex, .json or .txt file for the conditions, or .svg, .pdf or .png for the plot.
        """
        if file_kind(path, DOCUMENTS + figures.KINDS) in figures.KINDS:
            figures.save(self.plot(), path)
        else:
            super().save(path)

    def to_json(self) -> dict[str, Any]:
        """Return the `cells`, the `curves` and what the verdicts mean, as plain data."""
        return region_data.region_json(self._region)

    def _blocks(self) -> Iterable[Block]:
        return (*self._introduction, *region_outline.region_blocks(self._region))

    @property
    def _modes(self) -> int:
        return self._eigenvalue_modes

    @property
    def _title(self) -> str:
        return self._region.design.problem.name


def read_window(given: Any) -> Window:
    """Read one range for both axes, or one for each. The edges are rounded to 15 digits."""
    with located("window"):
        edges = [entries.number(x) for row in entries.rows(given) for x in row]
        if len(edges) not in (2, 4):
            raise InputError("give two numbers such as -9,0, or two for each axis")
    return checked_window([Range(*edges[:2]), Range(*edges[-2:])])


def checked_window(sides: Sequence[Range]) -> Window:
    """Round a window's edges to decimals that JSON keeps, and refuse one that cannot be tiled."""
    first, second = (
        Range(*(round_significant(x, ROUND_TRIP_DIGITS) for x in side)) for side in sides
    )
    for low, high in (first, second):
        size = max(-low, high, 1 / _LARGEST_EDGE)
        if size > _LARGEST_EDGE or high - low < size * _LEAST_WIDTH:
            raise InputError(
                "window: each range must be LOW,HIGH with LOW clearly below HIGH, within ±1e100"
            )
    return first, second
