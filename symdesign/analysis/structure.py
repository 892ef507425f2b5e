"""The facts about a plant that both `analyze` and `design` ask for, each computed once."""

from dataclasses import dataclass
from functools import cached_property

from symdesign.analysis.geometry import Reach, Split, output_nulling, without_zeros
from symdesign.analysis.pencil import Pencil, pencils
from symdesign.exact.spectrum import Factor
from symdesign.model import Plant


@dataclass(frozen=True)
class Structure:
    plant: Plant

    @cached_property
    def pencils(self) -> tuple[Pencil, ...]:
        return pencils(self.plant)

    @cached_property
    def reaches(self) -> tuple[Reach, ...]:
        return tuple(Reach(mode) for mode in self.plant.modes)

    @cached_property
    def nulling(self) -> Split:
        """Along the largest subspace that all modes can hide: V* for one mode."""
        return output_nulling(self.plant)

    @cached_property
    def stable_nulling(self) -> Split:
        """Along its largest rational part that every mode, by itself, can make stable."""
        return without_zeros(self.nulling, self.is_stable)

    @cached_property
    def alone(self) -> tuple["Structure", ...]:
        """Each mode as a plant of its own."""
        count = len(self.plant.modes)
        return tuple(Structure(self.plant.only(q)) for q in range(count)) if count > 1 else (self,)

    @property
    def zeros(self) -> tuple[tuple[Factor, ...], ...]:
        """Each mode's invariant zeros."""
        return tuple(mode.nulling.inner[0].fixed for mode in self.alone)

    def is_stable(self, factor: Factor) -> bool:
        return factor.is_stable(self.plant.discrete)

    def unstable(self, factors: tuple[Factor, ...]) -> list[Factor]:
        return [factor for factor in factors if not self.is_stable(factor)]
