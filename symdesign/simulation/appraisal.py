"""All that floating point can tell about a finished design, gathered for its summary and report."""

import math
from dataclasses import dataclass
from functools import cached_property

from symdesign.model import Design
from symdesign.simulation.margins import Margins, margins
from symdesign.simulation.performance import Performance, performance
from symdesign.simulation.transients import (
    DisturbanceStep,
    SwitchTransient,
    disturbance_steps,
    switch_transient,
)


@dataclass(frozen=True)
class Appraisal:
    """The figures of a design that are not proved. Each is computed when it is first read."""

    design: Design

    @cached_property
    def performance(self) -> Performance:
        """The step response."""
        return performance(self.design)

    @cached_property
    def margins(self) -> Margins:
        """The disk margins, and the offset that an error in the model causes."""
        return margins(self.design)

    @property
    def fits_doubles(self) -> bool:
        """Whether the design could be simulated at all."""
        return not math.isnan(self.performance.peak_inputs[0])

    @cached_property
    def switch(self) -> SwitchTransient | None:
        """The transient at a switch, if the guarantees end there."""
        return switch_transient(self.design) if self.fits_doubles else None

    @cached_property
    def disturbances(self) -> tuple[DisturbanceStep, ...]:
        """The effect of a step in each disturbance."""
        return disturbance_steps(self.design) if self.fits_doubles else ()
