"""How fast the reference filter has to be, for a settling time and a width of the tube."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from symdesign.exact.rational import to_float
from symdesign.model import SETTLING_TOLERANCE, Problem
from symdesign.synthesis.eigenstructure.bands import own_band

_BITS = 7
"""Binary digits of the rate: it is within 1.6% of the one asked for, and any float holds it."""

_SINGLE_STEP = 2.0**-24
"""In discrete time the rate is a multiple of this, so that a single also holds 1 − rate."""

_FASTEST_SAMPLED = 127 / 128
"""A filter cannot be deadbeat, since w = z/s needs s > 0."""


@dataclass(frozen=True)
class Pace:
    """A time by which the outputs are to settle, counted in samples in discrete time.

    An error lies within s(t) times the tube. If the tube reaches `width` times the step, the filter
    must bring s down to 2%/width by that time. So a wider tube is easier to find, but needs a
    faster filter, and every motion of the closed loop must be faster still.
    """

    time: float
    discrete: bool
    least_rate: float = 0.0
    """The slow edge of a band that the user gave, as a rate of decay."""

    @property
    def rate(self) -> float:
        """The least rate of decay that settles in that time."""
        return -math.log(float(SETTLING_TOLERANCE)) / self.time

    def choice(self, width: float) -> tuple[float, float]:
        """A rate λ with few binary digits for about this width, and the width that it allows."""
        tolerance = float(SETTLING_TOLERANCE)
        time = max(math.floor(self.time), 1) if self.discrete else self.time
        decay = max(math.log(width / tolerance) / time, self.least_rate)
        rate = -math.expm1(-decay) if self.discrete else decay
        unit = 2.0 ** (math.frexp(rate)[1] - _BITS)
        unit = max(unit, _SINGLE_STEP) if self.discrete else unit
        rate = math.ceil(rate / unit) * unit
        rate = min(rate, _FASTEST_SAMPLED) if self.discrete else rate
        decay = -math.log1p(-rate) if self.discrete else rate
        return rate, tolerance * math.exp(min(decay * time, 20))

    def choices(self, widths: Iterable[float]) -> Iterator[tuple[float, float]]:
        """The distinct results of `choice` for several widths."""
        return iter(dict.fromkeys(map(self.choice, widths)))


def natural_pace(problem: Problem) -> Pace:
    """The goal's settling time, or the time that the slow edge of its band stands for.

    Without either, the band is the one that the static route takes from the plant's time scales.
    """
    plant, goal = problem.plant, problem.goal
    slow = to_float(own_band(problem).slow)
    rate = min(max(-math.log(max(slow, 1e-3)) if plant.discrete else -slow, 1e-100), 1e100)
    time = math.log(2 / float(SETTLING_TOLERANCE)) / rate  # for a tube that is two steps wide
    if goal.settling_time is not None:
        time = min(max(to_float(goal.settling_time / plant.time_unit), 1e-100), 1e100)
    return Pace(time, plant.discrete, rate if goal.band else 0.0)
