"""The facts about a plant that both `analyze` and `design` ask for, each computed once."""

from dataclasses import dataclass
from functools import cached_property

from symdesign.analysis.geometry import Reach, Split, output_nulling, without_zeros
from symdesign.analysis.pencil import Pencil, pencils
from symdesign.exact.spectrum import Factor
from symdesign.model import Plant


@dataclass(frozen=True)
class Structure:
    """A cache of exact facts about a plant. All but `reaches` need y = C x with one C."""

    plant: Plant

    @cached_property
    def pencils(self) -> tuple[Pencil, ...]:
        """The pencils of the shared eigenvectors, for k = 0 … p."""
        return pencils(self.plant)

    @cached_property
    def reaches(self) -> tuple[Reach, ...]:
        """Per mode, what its input can move."""
        return tuple(Reach(mode) for mode in self.plant.modes)

    @cached_property
    def nulling(self) -> Split:
        """The split along V*, the largest subspace that all modes can hide from the outputs."""
        return output_nulling(self.plant)

    @cached_property
    def stable_nulling(self) -> Split:
        """The split along the largest rational part of V* that each mode alone can make stable."""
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
        """Whether all roots of the factor are stable in the plant's time base."""
        return factor.is_stable(self.plant.discrete)

    def unstable(self, factors: tuple[Factor, ...]) -> list[Factor]:
        """Those of the factors that have a root that is not stable."""
        return [factor for factor in factors if not self.is_stable(factor)]
