"""The numbers that a script computes with.

Arithmetic is exact, but MATLAB's is not: there 0.1 + 0.2 == 0.3 is false. So a number whose double
has drifted from its exact value carries that double along, and a comparison is decided only if both
agree. A number may also be a rational function of the parameters that the user named.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.polynomial import Polynomial, Quotient, Ring
from symdesign.exact.rational import ZERO
from symdesign.reading import entries
from symdesign.reading.expressions import Arithmetic
from symdesign.text import listed

CLOSE = Rational(1, 10**9)
"""A relative gap that is far more than rounding to doubles leaves, and less than anyone types."""

_MOST_DRIFT = 1e-3
"""If MATLAB's result is off by more than this share, it has kept under three digits of 16."""


class Origin(Flag):
    """What a number has been through."""

    EXACT = 0
    ROUNDED = auto()
    """It depends on pi, a root or an elementary function, which were taken as doubles."""
    SAMPLED = auto()
    """It depends on a result of c2d."""
    LOGICAL = auto()
    """It is true or false. As an index, that means something else than 1 or 0."""


@dataclass(frozen=True, slots=True)
class Tracked:
    """A number of which more must be remembered than its exact value."""

    value: Rational | Quotient
    double: float
    """What MATLAB computes for it, or NaN if that is not known to the last bit."""
    origin: Origin = Origin.EXACT
    period: Rational | None = None
    """The sampling time, if this is an entry of an A just as c2d gave it."""


Number = Rational | Tracked

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "~=": operator.ne,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def symbol(ring: Ring, name: str) -> Tracked:
    """The parameter of this name."""
    return Tracked(Quotient.of(ring.variable(ring.names.index(name))), math.nan)


def logical(truth: bool) -> Tracked:
    """MATLAB's true or false."""
    return Tracked(Rational(int(truth)), float(truth), Origin.LOGICAL)


def rounded(function: Callable[..., float], *arguments: Number) -> Tracked:
    """The value of a function in double precision, as its shortest decimal."""
    values = [exact(x) for x in arguments]
    doubles = [
        double(value) if math.isnan(double(x)) else double(x)
        for x, value in zip(arguments, values, strict=True)
    ]
    try:
        result = function(*doubles)
    except (ValueError, OverflowError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError("a root or a function has no real, finite value here")
    is_known = not any(math.isnan(double(x)) for x in arguments)
    origins = Origin.ROUNDED | _inherited(*arguments)
    return Tracked(entries.number(result), result if is_known else math.nan, origins)


def origin(x: Number) -> Origin:
    """What the number has been through."""
    return x.origin if isinstance(x, Tracked) else Origin.EXACT


def _inherited(*operands: Number) -> Origin:
    """The origin of a result of arithmetic, which is never logical."""
    found = Origin.EXACT
    for x in operands:
        if isinstance(x, Tracked) and x.origin:
            found |= x.origin & ~Origin.LOGICAL
    return found


def _value(x: Number) -> Rational | Quotient:
    return x.value if isinstance(x, Tracked) else x


def double(x: Number) -> float:
    """What MATLAB computes for the number, or NaN if that is not known."""
    if isinstance(x, Tracked):
        return x.double
    try:
        return float(x)
    except OverflowError:
        return math.nan


def without_double(x: Number) -> Tracked:
    """The number as a result of steps that MATLAB may take in another order."""
    return replace(x, double=math.nan) if isinstance(x, Tracked) else Tracked(x, math.nan)


def is_formula(x: Number) -> bool:
    """Whether the number depends on a parameter."""
    return isinstance(x, Tracked) and isinstance(x.value, Quotient)


def is_zero(x: Number) -> bool:
    """Whether the exact value is zero, whatever the parameters are."""
    return not is_formula(x) and exact(x) == 0


def parameters_in(x: Number) -> list[str]:
    """The names of the parameters on which the number depends."""
    value = _value(x)
    if not isinstance(value, Quotient):
        return []
    top, bottom = value.numerator, value.denominator
    degrees = zip(top.ring.names, top.degrees, bottom.degrees, strict=True)
    return [name for name, above, below in degrees if above or below]


def exact(x: Number) -> Rational:
    """The exact value, in a place where a parameter cannot stay a symbol."""
    value = _value(x)
    if isinstance(value, Quotient):
        raise InputError(
            f"it needs one value for the parameter {listed(parameters_in(x))}, "
            "since a range or a symbol may pass only through + - * / and whole powers (the "
            "variable that this line computes can be the parameter instead)"
        )
    return value


def whole(x: Number) -> int:
    """The number as an index or a size."""
    if Origin.LOGICAL in origin(x):
        raise InputError("true and false are not supported as an index or a size")
    return entries.whole_number(exact(x))


def apply(sign: str, a: Number, b: Number) -> Number:
    """Apply one of + - * / ^ to two numbers."""
    left, right = _value(a), _value(b)
    if sign == "^" and exact(b).q != 1 and _rational_root(exact(a), exact(b)) is None:
        return rounded(math.pow, a, b)
    if isinstance(left, Quotient) or isinstance(right, Quotient):
        return Tracked(_formula(sign, left, right), math.nan, _inherited(a, b))
    value = entries.bounded(_power(left, right) if sign == "^" else _OPERATIONS[sign](left, right))
    try:
        result = _OPERATIONS[sign](double(a), double(b))
    except (ArithmeticError, ValueError):
        result = math.nan
    origins = _inherited(a, b)
    # Beside an exact zero, or after a root, what is left of a cancellation is noise either way.
    has_drifted = abs(result - double(value)) > _MOST_DRIFT * abs(double(value))
    if math.isinf(result) or (has_drifted and value and not origins):
        raise InputError("in doubles, rounding or overflow gives another value than the exact one")
    return value if not origins and result == double(value) else Tracked(value, result, origins)


def _rational_root(base: Rational, exponent: Rational) -> Rational | None:
    """The square root of the base, if the exponent is a half and that root is rational."""
    if exponent.q != 2 or base < 0:
        return None
    root = Rational(math.isqrt(int(base.p)), math.isqrt(int(base.q)))
    return root if root * root == base else None


def _power(base: Rational, exponent: Rational) -> Rational:
    if (root := _rational_root(base, exponent)) is not None:
        base, exponent = root, 2 * exponent
    if abs(exponent) * max(int(base.height_bits()) - 1, 0) > 4 * limits.DIGITS:
        raise InputError(f"a power has more than {limits.DIGITS} digits")
    return base ** entries.whole_number(exponent)


def _formula(sign: str, *operands: Rational | Quotient) -> Rational | Quotient:
    """Apply an operator to rational functions, within the limits of a problem file's entries."""
    ring = next(x.numerator.ring for x in operands if isinstance(x, Quotient))
    arithmetic = Arithmetic(ring, lambda name: Quotient.of(ring.variable(ring.names.index(name))))
    a, b = (x if isinstance(x, Quotient) else arithmetic.number(x) for x in operands)
    result = arithmetic.power(a, b) if sign == "^" else arithmetic.apply(sign, a, b)
    constant = result.constant_value
    return result if constant is None else constant


def holds(sign: str, a: Number, b: Number) -> bool:
    """Decide a comparison or a logical operator, unless MATLAB's rounding might decide it."""
    if sign[0] in "&|":
        return (all if sign[0] == "&" else any)([is_true(a), is_true(b)])
    left, right = exact(a), exact(b)
    answer = bool(_COMPARISONS[sign](left, right))
    gap, size = abs(left - right), abs(left) + abs(right)
    if math.isnan(double(a)) or math.isnan(double(b)):
        is_certain = gap > CLOSE * (size + 1) and not math.isnan(double(size))  # else Inf
    else:
        is_certain = answer == _COMPARISONS[sign](double(a), double(b))
    if Origin.ROUNDED in origin(a) | origin(b):  # libraries differ in the last bit
        is_certain &= gap > CLOSE * size
    if not is_certain:
        raise InputError("rounding decides this comparison")
    return answer


def is_true(x: Number) -> bool:
    """Whether `if` takes the number as true."""
    return holds("~=", x, ZERO)


def as_entry(x: Number) -> Rational | str:
    """The number as a problem file would hold it: exact, or a text such as "(-3)/(2*m)"."""
    value = _value(x)
    if not isinstance(value, Quotient):
        return value
    top, bottom = value.cleared()
    return f"({_polynomial_text(top)})/({_polynomial_text(bottom)})"


def _polynomial_text(polynomial: Polynomial) -> str:
    names = polynomial.ring.names
    return " + ".join(
        "*".join([str(factor), *(f"{x}^{k}" for x, k in zip(names, powers, strict=True) if k)])
        for powers, factor in polynomial.terms().items()
    )
