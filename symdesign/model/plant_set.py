"""The set of plants for which a design must hold, when the model is not exact."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.model.plant import Plant, StateSpace


class Range(NamedTuple):
    """All numbers from `low` to `high`, both included."""

    low: Rational
    high: Rational

    @property
    def middle(self) -> Rational:
        """The mean of the two ends."""
        return (self.low + self.high) / 2

    def holds(self, other: Range) -> bool:
        """Whether the other range lies within this one."""
        return bool(self.low <= other.low and other.high <= self.high)


@dataclass(frozen=True)
class PlantSet:
    """In mode q, the true plant is a weighted mean of `corners[q]`, plus an error in A and B.

    Entry (i, j) of the error in [A B] is at most `radii[q][i, j]` in size. The true plant of each
    mode is constant, but unknown. An exact model has one corner per mode, and radii of zero.
    """

    corners: tuple[tuple[StateSpace, ...], ...]
    radii: tuple[Matrix, ...]
    ranges: tuple[tuple[str, Range], ...] = ()
    """The named parameters from which the corners came. They only describe the set."""
    is_widened: bool = False
    """Whether a corner may be none of the plants that the user described, but only encloses them.
    A design for the set serves those plants either way, but such a corner can refute nothing."""

    @staticmethod
    def exactly(plant: Plant) -> PlantSet:
        """The set that holds this plant alone."""
        zero = Matrix.zeros(plant.n, plant.n + plant.m)
        return PlantSet(tuple((x,) for x in plant.systems), (zero,) * len(plant.modes))

    @property
    def has_radii(self) -> bool:
        """Whether any entry of A or B may err, beyond what the corners span."""
        return not all(R.is_zero() for R in self.radii)

    def check_around(self, plant: Plant) -> None:
        """Raise `InputError` unless the set fits the nominal plant, and reaches its entries."""
        shapes, count = [M.shape for M in plant.systems[0]], len(plant.modes)
        if not (
            len(self.corners) == len(self.radii) == count
            and all(self.corners)
            and all([M.shape for M in x] == shapes for corners in self.corners for x in corners)
            and all(R.shape == (plant.n, plant.n + plant.m) for R in self.radii)
        ):
            raise InputError("plant_set: its modes and sizes must be those of the plant")
        if any(x < 0 for R in self.radii for x in R.entries):
            raise InputError("uncertainty: a radius must not be negative")
        for nominal, corners, radii in zip(plant.systems, self.corners, self.radii, strict=True):
            slack = chain(radii.entries, repeat(0))  # C and D have no radii
            cells = zip(*map(_entries, (nominal, *corners)), strict=True)
            for (x, *ends), radius in zip(cells, slack, strict=False):
                if not min(ends) - radius <= x <= max(ends) + radius:
                    raise InputError("plant_set: the plant lies outside it; state the problem anew")

    def shrunk(self, nominal: Plant, share: Rational) -> PlantSet:
        """The set with only this share of each deviation from the nominal plant."""
        corners = tuple(
            tuple(
                StateSpace(*(M + (N - M) * share for M, N in zip(centre, corner, strict=True)))
                for corner in own
            )
            for centre, own in zip(nominal.systems, self.corners, strict=True)
        )
        return PlantSet(corners, tuple(R * share for R in self.radii), is_widened=True)


def _entries(system: StateSpace) -> tuple[Rational, ...]:
    """The entries of [A B], and then those of C and of D."""
    return Matrix.hstack(system.A, system.B).entries + system.C.entries + system.D.entries


def largest_entries(matrices: Sequence[Matrix]) -> Matrix:
    """Entry by entry, the largest absolute value."""
    by_row = zip(*(M.map(abs).rows for M in matrices), strict=True)
    return Matrix.of([max(cell) for cell in zip(*rows, strict=True)] for rows in by_row)
