"""Cutting a window into boxes that are proved feasible, proved infeasible, or left open.

A box without a verdict is cut into four. What was proved on it still holds on its quarters, so
they only work on the rest. Open boxes remain along the boundary of the region.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from symdesign.budget import Budget
from symdesign.exact import Rational
from symdesign.exact.bernstein import Interval, Rectangle
from symdesign.exact.rational import ZERO
from symdesign.guarantees.regions.verdicts import Judge, Verdict
from symdesign.model.plant_set import Range

_USUAL_CUTS = 8
"""The smallest boxes are usually 1/256 of the window wide, which is a thin line in the plot. Each
further cut doubles the time."""

_MOST_CUTS = 10
_OPEN_SHARE = Rational(1, 50)
"""Cutting goes on, up to `_MOST_CUTS` times, while more than this share of the area is open."""

_MOST_BOXES = 8_000
"""No round of cuts is made that would give more boxes to decide. A boundary needs a few thousand
at the finest size; more than this means that a whole area cannot be decided."""

_MOST_EFFORT = 15_000
"""No round of cuts follows one that examined more duties than this. Each takes about a millisecond,
and the next round would need twice as many. Only a problem with many starts gets there."""

Window = tuple[Range, Range]


class Cell(NamedTuple):
    """A closed box, and what is proved for all of its points."""

    box: Window
    feasible: bool | None


@dataclass(frozen=True)
class Tiling:
    """Boxes that cover a window, and overlap only in their edges."""

    window: Window
    cells: tuple[Cell, ...]
    was_cut_short: bool
    """Whether the time limit left boxes open that would otherwise have been cut further."""

    def share(self, feasible: bool | None) -> Rational:
        """Return the part of the window's area that has this verdict."""
        areas = (_area(cell.box) for cell in self.cells if cell.feasible is feasible)
        return sum(areas, ZERO) / _area(self.window)

    def verdict_at(self, point: Sequence[Rational]) -> bool | None:
        """Return the verdict of a box that holds this point, if some such box has one."""
        for box, feasible in self.cells:
            sides = zip(box, point, strict=True)
            if feasible is not None and all(low <= x <= high for (low, high), x in sides):
                return feasible
        return None


def tile(judge: Judge, window: Window, budget: Budget) -> Tiling:
    """Tile a window of the judge's two variables. At the time limit, the rest is left open."""
    cells, was_cut_short = [], False
    waiting: list[tuple[Rectangle, Verdict]] = [
        ((Interval(*window[0]), Interval(*window[1])), Verdict(None))
    ]
    for cuts in range(_MOST_CUTS + 1):
        still_open, earlier_effort = [], judge.effort
        for i, (box, verdict) in enumerate(waiting):
            budget.report(f"boxes of 1/{2**cuts} of the window's width: {i} of {len(waiting)}")
            was_cut_short = was_cut_short or budget.remaining <= 0
            found = verdict if was_cut_short else judge.verdict(box, verdict.signs)
            if found.feasible is None:
                still_open.append((box, found))
            else:
                cells.append(_cell(box, found))
        is_fine = cuts >= _USUAL_CUTS and len(still_open) <= _OPEN_SHARE * 4**cuts
        is_costly = (
            4 * len(still_open) > _MOST_BOXES or judge.effort - earlier_effort > _MOST_EFFORT
        )
        if was_cut_short or is_fine or is_costly or cuts == _MOST_CUTS:
            break
        waiting = [
            (quarter, verdict)
            for (first, second), verdict in still_open
            for quarter in product(first.halves, second.halves)
        ]
    cells += [_cell(box, verdict) for box, verdict in still_open]
    return Tiling(window, tuple(cells), was_cut_short)


def _cell(box: Rectangle, verdict: Verdict) -> Cell:
    first, second = (Range(side.low, side.high) for side in box)
    return Cell((first, second), verdict.feasible)


def _area(box: Window) -> Rational:
    return (box[0].high - box[0].low) * (box[1].high - box[1].low)
