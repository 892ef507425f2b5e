"""Rational numbers: reading them from text, rounding them, and handing them to other libraries."""

import math
import re
from typing import Any

from flint import fmpq, fmpz

from symdesign import limits
from symdesign.errors import InputError

Rational = fmpq
ZERO = Rational(0)
ONE = Rational(1)

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def parse(text: str, max_digits: int = limits.DIGITS) -> Rational:
    """The value of a decimal such as `-1.5e3`, or of a quotient of two such as `1/3`."""
    top, slash, bottom = text.partition("/")
    value = _parse_decimal(top.strip(), text, max_digits)
    if not slash:
        return value
    divisor = _parse_decimal(bottom.strip(), text, max_digits)
    if divisor == 0:
        raise InputError(f"{_excerpt(text)} divides by zero")
    return value / divisor


def _parse_decimal(part: str, text: str, max_digits: int) -> Rational:
    match = _DECIMAL.fullmatch(part)
    if match is None:
        raise InputError(f'{_excerpt(text)} is not a number; write one like 0.25, -3e-2 or "1/3"')
    sign, whole, fraction, exponent = match.groups("")
    if len(whole) + len(fraction) > max_digits:
        raise InputError(f"{_excerpt(text)} has more than {max_digits} digits; round it")
    if len(exponent) > 12 or abs(int(exponent or 0)) > limits.EXPONENT:
        raise InputError(
            f"the exponent of {_excerpt(text)} lies beyond ±{limits.EXPONENT}; rescale the units"
        )
    value = Rational(fmpz(whole + fraction)) * Rational(10) ** (int(exponent or 0) - len(fraction))
    return -value if sign == "-" else value


def _excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def from_float(value: float, digits: int | None = None) -> Rational:
    """A double's shortest round-trip decimal, or its nearest one with `digits` digits."""
    return parse(repr(float(value)) if digits is None else f"{value:.{digits - 1}e}")


def binary_value(value: float) -> Rational:
    """The exact value that a binary float holds."""
    return Rational(*float(value).as_integer_ratio())


def to_float(value: Rational) -> float:
    """The nearest double, or an infinity past their range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def to_sympy(value: Rational) -> Any:
    import sympy

    return sympy.Rational(int(value.p), int(value.q))


def sign(value: Rational) -> int:
    return int(value > 0) - int(value < 0)


def decimal_exponent(value: Rational) -> int:
    """The e with 10^e ≤ |value| < 10^(e+1), for a value that is not zero."""
    e = math.floor((value.p.bit_length() - value.q.bit_length()) * math.log10(2)) - 1
    while Rational(10) ** (e + 1) <= abs(value):
        e += 1
    return e


def nearest_integer(value: Rational) -> Rational:
    """Round half to even."""
    low = value.floor()
    excess = 2 * (value - low)
    return Rational(low + int(excess > 1 or (excess == 1 and low % 2 == 1)))


def round_significant(value: Rational, digits: int) -> Rational:
    """The nearest decimal with `digits` significant digits."""
    if value == 0:
        return value
    unit = Rational(10) ** (decimal_exponent(value) - digits + 1)
    return nearest_integer(value / unit) * unit


def round_up(value: Rational, digits: int) -> Rational:
    """The least decimal with `digits` significant digits that is not below the value."""
    if value == 0:
        return value
    unit = Rational(10) ** (decimal_exponent(value) - digits + 1)
    return (value / unit).ceil() * unit


def root_above(value: Rational) -> Rational:
    """A number just above the square root of a value ≥ 0: by about one part in 10^15."""
    if value == 0:
        return value
    unit = Rational(2) ** ((value.p.bit_length() - value.q.bit_length()) // 2 - 50)
    return ((value / unit**2).floor().isqrt() + 2) * unit


def decimal_text(value: Rational) -> str | None:
    """The value written out as a decimal, or None if that does not end."""
    if value.q == 1 and abs(value) < 10**16:
        return str(value)
    places = int(value.q.bit_length())
    scaled = abs(value) * Rational(10) ** places
    if scaled.q != 1:
        return None
    full = str(scaled)
    digits = full.rstrip("0")
    exponent = len(full) - 1 - places
    minus = "-" if value < 0 else ""
    if not -5 <= exponent < 16:
        return f"{minus}{digits[0]}{'.' if digits[1:] else ''}{digits[1:]}e{exponent}"
    if exponent < 0:
        return f"{minus}0.{'0' * (-exponent - 1)}{digits}"
    return f"{minus}{digits[: exponent + 1]}.{digits[exponent + 1 :]}"


def approximate_text(value: Rational, digits: int = 6) -> str:
    """A decimal for people to read, of any magnitude."""
    return str(decimal_text(round_significant(value, digits)))


def short_text(value: Rational) -> str:
    """Exact if that is short, and otherwise rounded and marked with ≈."""
    for text in (decimal_text(value), str(value)):
        if text is not None and len(text) <= 12:
            return text
    return "≈" + approximate_text(value)
