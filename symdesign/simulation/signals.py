"""Switching signals: modes, counted from 0, each with the time spent in it.

In discrete time, durations are whole numbers of samples.
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import (
    ONE,
    ZERO,
    from_float,
    nearest_integer,
    round_significant,
    short_text,
)

Stay = tuple[int, Rational]
"""A mode, and the time that the plant stays in it."""

Signal = tuple[Stay, ...]

_STAYS = 15
"""About how many stays fill the horizon if no dwell time is given."""


def natural_dwell(horizon: Rational, modes: int, discrete: bool) -> Rational:
    """A round dwell time with which every mode is visited at least twice within the horizon."""
    dwell = round_significant(horizon / max(_STAYS, 2 * modes), 1)
    return max(Rational(dwell.floor()), ONE) if discrete else dwell


def periodic(dwells: Sequence[Rational]) -> Iterator[Stay]:
    """Each mode in turn, for its own dwell time."""
    return cycle(enumerate(dwells))


def at_random(dwells: Sequence[Rational], seed: int, discrete: bool) -> Iterator[Stay]:
    """Any other mode next, for an exponentially distributed time whose mean is its dwell time."""
    draw, count = random.Random(seed).random, len(dwells)  # the one method that Python keeps fixed
    q = int(draw() * count)
    while True:
        time = round_significant(dwells[q] * from_float(-math.log1p(-draw()), 3), 3)
        yield q, max(nearest_integer(time), ONE) if discrete else time
        q = (q + 1 + int(draw() * (count - 1))) % count


def until(horizon: Rational, stays: Iterable[Stay]) -> Signal:
    """The stays up to the horizon, with neighbours in one mode joined. The last mode holds on."""
    signal: list[Stay] = []
    left = horizon
    for count, (q, duration) in enumerate(stays):
        if count >= limits.SWITCHES:
            raise InputError(
                f"the signal switches more than {limits.SWITCHES:,} times within the horizon of "
                f"{short_text(horizon)}; lengthen the dwell times, or shorten the horizon"
            )
        if (spent := min(duration, left)) > 0:
            earlier = signal.pop()[1] if signal and signal[-1][0] == q else ZERO
            signal.append((q, earlier + spent))
        if (left := left - spent) == 0:
            break
    q, duration = signal.pop()
    return (*signal, (q, duration + left))
