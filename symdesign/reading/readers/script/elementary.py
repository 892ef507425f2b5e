"""pi, roots and the elementary functions: exact where the value is rational, else as doubles."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.reading.readers.script import arrays, scalars
from symdesign.reading.readers.script.arrays import Array, Work
from symdesign.reading.readers.script.scalars import Number

_MOST_ENTRIES = 10_000
"""A longer argument is a signal over time. Evaluating it would only slow the reading down."""

_COST = 20
"""Taking the shortest decimal of a double costs about this many operations on short numbers."""

_HALF = ONE / 2
_RATIONAL_SINES = {0: ZERO, 30: _HALF, 90: ONE, 150: _HALF}
"""The angles in degrees, below 180, that have a rational sine."""

_PI = scalars.rounded(lambda: math.pi)


def _entrywise(function: Callable[..., Number], work: Work, *arguments: Any) -> Array:
    operands = [arrays.numeric(x) for x in arguments]
    count = math.prod(x.size for x in operands)
    if count > _MOST_ENTRIES:
        raise InputError(f"a function is applied to more than {_MOST_ENTRIES:,} entries")
    work.spend(_COST * count)
    return arrays.each(function, *operands)


def _transcendental(function: Callable[[float], float], x: Number) -> Number:
    """Apply a function as a double. A whole value at 0 or 1, such as cos(0), is exact."""
    result = scalars.rounded(function, x)
    is_exact = isinstance(x, Rational) and x in (0, 1) and result.double.is_integer()
    return result.value if is_exact and isinstance(result.value, Rational) else result


def _radians(degrees: Number) -> Number:
    return scalars.apply("*", scalars.apply("/", _PI, Rational(180)), degrees)


def _degrees(radians: Number) -> Number:
    return scalars.apply("*", scalars.apply("/", Rational(180), _PI), radians)


def _sind(degrees: Number) -> Number:
    turns = (scalars.exact(degrees) / 180).floor()
    rest = scalars.exact(degrees) - 180 * turns
    if rest.q != 1 or int(rest.p) not in _RATIONAL_SINES:
        return scalars.without_double(scalars.rounded(math.sin, _radians(degrees)))
    sine = _RATIONAL_SINES[int(rest.p)] * (-1 if turns % 2 else 1)
    return scalars.Tracked(sine, math.nan, scalars.origin(degrees) & ~scalars.Origin.LOGICAL)


def _cosd(degrees: Number) -> Number:
    return _sind(scalars.apply("+", degrees, Rational(90)))


def _abs(x: Number) -> Number:
    size = scalars.apply("*", x, -ONE if scalars.exact(x) < 0 else ONE)
    return scalars.without_double(size) if scalars.double(size) < 0 else size


def _inverse_in_degrees(function: Callable[[float], float], x: Number) -> Number:
    return scalars.without_double(_degrees(scalars.rounded(function, x)))


def _atan2(y: Number, x: Number) -> Number:
    """On the negative axis the angle is π or −π, by the sign of a zero, which is not tracked."""
    if not scalars.holds("~=", y, ZERO) and not scalars.holds(">", x, ZERO):
        raise InputError("the sign of a zero decides the value of atan2")
    return scalars.rounded(math.atan2, y, x)


_OF_ONE_NUMBER: dict[str, Callable[[Number], Number]] = {
    "abs": _abs,
    "sqrt": lambda x: scalars.apply("^", x, _HALF),
    "sind": _sind,
    "cosd": _cosd,
    "tand": lambda x: scalars.apply("/", _sind(x), _cosd(x)),
    "cot": lambda x: scalars.apply("/", ONE, _transcendental(math.tan, x)),
    "sec": lambda x: scalars.apply("/", ONE, _transcendental(math.cos, x)),
    "csc": lambda x: scalars.apply("/", ONE, _transcendental(math.sin, x)),
    "deg2rad": _radians,
    "rad2deg": _degrees,
    **{
        f"{name}d": partial(_inverse_in_degrees, getattr(math, name))
        for name in ("asin", "acos", "atan")
    },
    **{
        name: partial(_transcendental, getattr(math, name))
        for name in (
            *("exp", "log", "log2", "log10", "sin", "cos", "tan", "asin", "acos", "atan"),
            *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
        )
    },
}

FUNCTIONS: dict[str, Callable[..., Array]] = {
    "pi": lambda work: arrays.scalar(_PI),
    "atan2": partial(_entrywise, _atan2),
    "hypot": partial(_entrywise, lambda x, y: scalars.rounded(math.hypot, x, y)),
    **{name: partial(_entrywise, function) for name, function in _OF_ONE_NUMBER.items()},
}
