"""Bounds on a polynomial over a box, in exact interval arithmetic."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, product

from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import ONE, ZERO, Rational

Interval = tuple[Rational, Rational]

_WORK = 20_000
"""Evaluations of one term that a bound may take: about a tenth of a second."""

_PIECES = 256
"""The most pieces of one interval. The excess of the bound falls in proportion to their number."""


def interval_power(x: Interval, exponent: int) -> Interval:
    """The values of a whole power. For a negative exponent, the interval must not hold 0."""
    ends = [end**exponent for end in x]
    if exponent > 0 and x[0] < 0 < x[1]:
        ends.append(ZERO)
    return min(ends), max(ends)


def interval_sum(terms: Iterable[tuple[Rational, Iterable[Interval]]]) -> Interval:
    """Enclose a sum of terms, each a coefficient times a product of intervals."""
    low = high = ZERO
    for coefficient, factors in terms:
        ends = [coefficient]
        for factor in factors:
            ends = [end * x for end in (min(ends), max(ends)) for x in factor]
        low, high = low + min(ends), high + max(ends)
    return low, high


def enclosure(f: Polynomial, box: Sequence[Interval]) -> Interval:
    """An interval that holds every value of f on the box.

    In a variable of degree 1, the extremes lie at the ends, so nothing is lost there. The intervals
    of the other variables are cut into pieces, as far as the limit on the work allows.
    """
    terms, degrees = f.terms(), f.degrees
    most = _WORK // len(terms)
    linear, curved = degrees.count(1), sum(degree > 1 for degree in degrees)
    count = _PIECES
    while count > 1 and 2**linear * count**curved > most:
        count //= 2
    pieces = [_pieces(x, degree, count) for x, degree in zip(box, degrees, strict=True)]
    cells = product(*pieces) if math.prod(map(len, pieces)) <= most else [tuple(box)]
    bounds = [
        interval_sum((c, map(interval_power, cell, powers)) for powers, c in terms.items())
        for cell in cells
    ]
    return min(low for low, _ in bounds), max(high for _, high in bounds)


def _pieces(x: Interval, degree: int, count: int) -> list[Interval]:
    if degree <= 1:
        return [(end, end) for end in x] if degree else [(ONE, ONE)]
    return list(pairwise(x[0] + (x[1] - x[0]) * Rational(i, count) for i in range(count + 1)))
