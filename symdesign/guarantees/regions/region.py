"""The feasible region of a symbolic design: its tiling and its curves, in one window."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symdesign.analysis.closed_forms.symbolic_design import SymbolicDesign
from symdesign.budget import Budget
from symdesign.exact import Rational
from symdesign.exact.bernstein import Interval
from symdesign.exact.rational import ONE, ZERO, round_up
from symdesign.guarantees.regions.boundary import Boundary, boundary
from symdesign.guarantees.regions.tiling import Tiling, Window, tile
from symdesign.guarantees.regions.verdicts import Judge
from symdesign.model.plant_set import Range

_REACH = Rational(3, 2)
"""A default window reaches this many times as far from zero as the values that it should show."""


@dataclass(frozen=True)
class Region:
    """Where a design with two symbols meets its goal."""

    design: SymbolicDesign
    axes: tuple[int, ...]
    """The two variables of the design's ring that span the window."""
    own_point: tuple[Rational, ...] | None
    """Their values in the design or the problem, if it gives them any."""
    boundary: Boundary
    tiling: Tiling
    judge: Judge

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the two symbols."""
        return tuple(self.design.ring.names[axis] for axis in self.axes)

    def separates(self, first: Sequence[Rational], second: Sequence[Rational]) -> bool:
        """Whether just one of two points is proved feasible."""
        boxes = ((Interval(x, x), Interval(y, y)) for x, y in (first, second))
        return sum(self.judge.verdict(box).feasible is True for box in boxes) == 1


def feasible_region(
    design: SymbolicDesign,
    axes: Sequence[int],
    window: Window,
    own_point: tuple[Rational, ...] | None,
    budget: Budget,
) -> Region:
    """Find the curves and the tiling. The design must hold no variables but the two `axes`."""
    curves, judge = boundary(design, axes, window, budget), Judge(design, axes)
    return Region(design, tuple(axes), own_point, curves, tile(judge, window, budget), judge)


def eigenvalue_range(design: SymbolicDesign, own: Sequence[Rational]) -> Range:
    """Return a range of stable eigenvalues that holds the design's `own` and its fixed ones."""
    if design.problem.plant.discrete:
        return Range(ZERO, ONE)
    values = (x.numerator for column in design.feedback.columns for x in column.eigenvalues)
    fixed = (x.leading_coefficient for x in values if x.is_constant())
    return range_around(min(*own, *fixed))


def range_around(value: Rational) -> Range:
    """Return a range from zero to somewhat beyond a value. For zero itself, return [−1, 1]."""
    if value == 0:
        return Range(-ONE, ONE)
    reach = round_up(abs(value) * _REACH, 2)
    return Range(ZERO, reach) if value > 0 else Range(-reach, ZERO)
