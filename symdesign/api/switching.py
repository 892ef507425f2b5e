"""A switching signal, from the ways in which a user may describe one."""

from typing import Any

from symdesign import limits, model
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import ZERO, short_text
from symdesign.reading import entries
from symdesign.reading.messages import located, quoted
from symdesign.simulation import signals
from symdesign.simulation.performance import natural_horizon, natural_timing

_FORMS = "periodic, random, one mode, or pairs of mode and duration such as 1:0.3,2:0.1"
_LONGEST = Rational(10) ** 150


def read_signal(
    design: model.Design, signal: Any, dwell: Any, seed: Any, horizon: Any
) -> signals.Signal:
    """The signal that the options of `Design.simulate` describe. Raises `InputError` if none."""
    plant = design.problem.plant
    kind = signal if isinstance(signal, str) and signal in ("periodic", "random") else None
    if seed is not None and kind != "random":
        raise InputError("seed: it is for the random signal; ask for that, or leave it out")
    if dwell is not None and kind is None:
        raise InputError("dwell: it is for the periodic and random signals; leave it out")
    with located("horizon"):
        end = None if horizon is None else _duration(horizon, plant)
    if kind is None:
        with located("signal"):
            if entries.is_list(signal) or (isinstance(signal, str) and ":" in signal):
                stays = _listed(signal, plant)
                return signals.until(end or sum((time for _, time in stays), ZERO), stays)
            q, end = _mode(signal, plant), end or natural_horizon(design)
            return ((q, end),)
    (usual, end), count = natural_timing(design, end), len(plant.modes)
    with located("dwell"):
        dwells = [usual] if dwell is None else [_duration(x, plant) for x in entries.vector(dwell)]
        if len(dwells) not in (1, count):
            raise InputError(f"give one time for all modes, or {count}: one per mode")
    dwells *= count // len(dwells)
    number = entries.seed(seed or 0)
    if count == 1:
        return ((0, end),)
    if kind == "random":
        return signals.until(end, signals.at_random(dwells, number, plant.discrete))
    return signals.until(end, signals.periodic(dwells))


def _listed(signal: Any, plant: model.Plant) -> list[signals.Stay]:
    """The stays in a list of (mode, duration), or in text such as "1:0.3,2:0.1"."""
    pairs = [x.split(":") for x in signal.split(",")] if isinstance(signal, str) else signal
    if len(pairs) > limits.SWITCHES:
        raise InputError(f"it has {len(pairs):,} pairs, and the limit is {limits.SWITCHES:,}")
    stays = []
    for i, pair in enumerate(pairs, 1):
        with located(f"pair {i}"):
            if not entries.is_list(pair) or len(pair) != 2:
                raise InputError("give a mode and a duration, as in 1:0.3,2:0.1 or [(1, 0.3), …]")
            is_empty = entries.number(pair[1]) == 0
            stays.append((_mode(pair[0], plant), ZERO if is_empty else _duration(pair[1], plant)))
    if not any(time for _, time in stays):
        raise InputError("it lasts no time; give a mode a positive duration")
    return stays


def _mode(value: Any, plant: model.Plant) -> int:
    """A mode as the user counts it, from 1, turned into an index from 0."""
    try:
        number = entries.whole_number(value)
    except InputError:
        raise InputError(f"{quoted(value)} is no mode; give {_FORMS}") from None
    if not 1 <= number <= len(plant.modes):
        raise InputError(f"there is no mode {number}; they count from 1 to {len(plant.modes)}")
    return number - 1


def _duration(value: Any, plant: model.Plant) -> Rational:
    """A positive time that a double can hold, or a whole number of samples in discrete time."""
    time = entries.number(value)
    if plant.discrete and not (time.q == 1 and 1 <= time <= 2**53):
        raise InputError(f"in discrete time, give a number of samples, not {short_text(time)}")
    if not 1 / _LONGEST <= time <= _LONGEST:
        raise InputError(f"give a positive time between 1e-150 and 1e150, not {short_text(time)}")
    return time
