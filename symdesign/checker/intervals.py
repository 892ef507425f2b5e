"""Intervals of decimals that are certain to hold the true value.

`decimal` rounds sums, products and quotients in the direction asked for. It rounds exp and ln
correctly to nearest, so one step outwards encloses those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal, getcontext
from decimal import localcontext as local_precision
from fractions import Fraction
from functools import cache

PRECISIONS = (70, 700, 7000)
"""Digits with which an inequality is tried before it counts as not shown."""


@cache
def _contexts(digits: int) -> tuple[Context, Context]:
    down, up = (Context(digits, way, MIN_EMIN, MAX_EMAX) for way in (ROUND_FLOOR, ROUND_CEILING))
    return down, up


@dataclass(frozen=True)
class Interval:
    """Operations use the precision of the current `decimal` context."""

    low: Decimal
    high: Decimal

    @staticmethod
    def of(x: Fraction | int) -> Interval:
        down, up = _contexts(getcontext().prec)
        top, bottom = Decimal(x.numerator), Decimal(x.denominator)
        return Interval(down.divide(top, bottom), up.divide(top, bottom))

    def __add__(self, other: Interval) -> Interval:
        down, up = _contexts(getcontext().prec)
        return Interval(down.add(self.low, other.low), up.add(self.high, other.high))

    def __sub__(self, other: Interval) -> Interval:
        return self + Interval(other.high.copy_negate(), other.low.copy_negate())

    def __abs__(self) -> Interval:
        sizes = self.low.copy_abs(), self.high.copy_abs()
        return Interval(Decimal(0) if self.low <= 0 <= self.high else min(sizes), max(sizes))

    def __mul__(self, other: Interval) -> Interval:
        down, up = _contexts(getcontext().prec)
        pairs = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        lows, highs = ([way.multiply(a, b) for a, b in pairs] for way in (down, up))
        return Interval(min(lows), max(highs))

    def exp(self) -> Interval:
        return self._increasing(Context.exp)

    def ln(self) -> Interval:
        """Of a positive interval."""
        return self._increasing(Context.ln)

    def _increasing(self, function: Callable[[Context, Decimal], Decimal]) -> Interval:
        down, up = _contexts(getcontext().prec)
        low = function(down, self.low)
        high = low if self.low == self.high else function(up, self.high)
        return Interval(down.next_minus(low), up.next_plus(high))


def total(intervals: Iterable[Interval]) -> Interval:
    return sum(intervals, Interval.of(0))


def decayed(eigenvalue: Fraction, elapsed: Fraction, discrete: bool) -> Interval:
    """exp(eigenvalue·elapsed). In discrete time, eigenvalue^elapsed for an eigenvalue ≥ 0."""
    if not discrete:
        return Interval.of(eigenvalue * elapsed).exp()
    if eigenvalue == 0 or elapsed == 0:
        return Interval.of(int(elapsed == 0))
    return (Interval.of(eigenvalue).ln() * Interval.of(elapsed)).exp()


def is_positive(evaluate: Callable[[], Iterable[Interval]], tries: int = len(PRECISIONS)) -> bool:
    """Whether all the values are certainly positive. Only doubt raises the precision."""
    for digits in PRECISIONS[:tries]:
        with local_precision(prec=digits):
            doubtful = next((x for x in evaluate() if not x.low > 0), None)
        if doubtful is None or doubtful.high <= 0:
            return doubtful is None
    return False
