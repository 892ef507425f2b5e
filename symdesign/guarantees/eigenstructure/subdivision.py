"""Proving that a sum of exponentials is never negative, by cutting the times into cells.

A cell has an interval of times for each mode. It is closed by a lower bound in ball arithmetic, or
else cut in two. See "More terms, ties, or no order" in docs/method.md.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from itertools import product

from symdesign.budget import Budget
from symdesign.exact import Rational
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.rational import ONE, ZERO, round_significant
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Negative, Proof, Times
from symdesign.model import Eigenvalues

_MOST_CORNERS = 24_000
"""Work after which the answer is "undecided": about a second, and as long again to check."""

_MOST_SLOPES = 256
"""A proof by slopes branches for every mode at every term. With more sums, cutting is cheaper."""
_MOST_BITS = 10**6
"""The longest term that is evaluated exactly at one sample. The certificate format fixes this."""

Side = tuple[Rational, Rational | None]
"""The least and the most time in one mode; None is unbounded."""


@dataclass
class _Cell:
    """A node of the tree of cuts, with the steps of the proof that close it or cut it."""

    sides: tuple[Side, ...]
    depth: int = 0
    steps: Proof = field(default_factory=list)
    halves: tuple[_Cell, ...] = ()


def subdivide(
    f: ExponentialSum, live: list[int], budget: Budget, bits: int = 192
) -> Proof | Negative | None:
    """A proof that f ≥ 0, times at which it is negative, or None if the work runs out.

    Only the `live` modes take any time. Coarse cells come first, so a witness is found early.
    """
    whole = _Cell(tuple((ZERO, None if q in live else ZERO) for q in f.modes))
    queue = deque([whole])
    with precision(bits):
        for _ in range(_MOST_CORNERS >> len(live)):
            if not queue:
                return _preorder(whole)
            budget.check()
            cell = queue.popleft()
            cell.steps = _close(f, cell.sides) or []
            if cell.steps:
                continue
            if f.is_negative_at(inside := _inner_point(f, cell.sides), bits):
                return Negative(inside)
            if cell.depth > bits // 3 * len(live) or not _cut(f, cell):
                return None
            queue.extend(cell.halves)
    return None


def _preorder(whole: _Cell) -> Proof:
    """The steps of all cells, each before those of its halves, as the checker replays them."""
    steps, stack = [], [whole]
    while stack:
        cell = stack.pop()
        steps += cell.steps
        stack += reversed(cell.halves)
    return steps


def _close(f: ExponentialSum, sides: tuple[Side, ...]) -> Proof | None:
    """A proof that f ≥ 0 on this cell without cutting it, or None."""
    if all(c > 0 for c in f.coefficients):
        return [["positive"]]
    live = [q for q, (low, high) in enumerate(sides) if low != high]
    if f.discrete and not live:
        times = tuple(low for low, _ in sides)
        bits = (sum(t * x.height_bits() for x, t in zip(v, times, strict=True)) for v in f.tuples)
        return [["point"]] if max(bits) <= _MOST_BITS and f.exactly_at(times) >= 0 else None
    for pivot in reversed(range(len(f.tuples))):
        if f.coefficients[pivot] > 0 and _is_bounded_below(f, sides, f.tuples[pivot]):
            return [["bound", pivot]]
    at_origin = all(low == 0 for low, _ in sides)
    if not at_origin or f.initial < 0 or len(live) ** (len(f.tuples) - 1) > _MOST_SLOPES:
        return None
    # Near a root at the start, no bound is positive. But f cannot fall if its slopes do not.
    steps: Proof = [["slopes"]]
    for q in live:
        if (inner := _close(f.slope(q, f.tuples[0][q]), sides)) is None:
            return None
        steps += inner
    return steps


def _is_bounded_below(f: ExponentialSum, sides: tuple[Side, ...], pivot: Eigenvalues) -> bool:
    """Whether a concave function below f, divided by the pivot term, is positive at all corners.

    Positive terms are convex, and are replaced by their tangent planes at the centre.
    """
    centre = [low if high is None else (low + high) / 2 for low, high in sides]
    corners = list(product(*({low, low if high is None else high} for low, high in sides)))
    totals = [Ball(0)] * len(corners)
    for c, values in f.terms:
        if f.discrete and any(
            x == 0 and low > 0 for x, (low, _) in zip(values, sides, strict=True)
        ):
            continue  # this term has vanished
        rates = _relative_rates(f, values, pivot, sides)
        endless = [
            (x, y) for x, y, (_, high) in zip(values, pivot, sides, strict=True) if high is None
        ]
        if c > 0 and (rates is None or any(x < y for x, y in endless)):
            continue
        if rates is None or (c < 0 and any(x > y for x, y in endless)):
            return False
        middle = _dot(rates, centre)
        height = middle.exp()
        for i, corner in enumerate(corners):
            exponent = _dot(rates, list(corner))
            totals[i] += Ball(c) * (height * (1 + exponent - middle) if c > 0 else exponent.exp())
    return all(total > 0 for total in totals)


def _relative_rates(
    f: ExponentialSum, values: Eigenvalues, pivot: Eigenvalues, sides: tuple[Side, ...]
) -> list[Ball] | None:
    """The exponents of a term divided by the pivot term, or None if a zero eigenvalue bars that."""
    if not f.discrete:
        return [Ball(x - y) for x, y in zip(values, pivot, strict=True)]
    pairs = [
        (ONE, ONE) if high == 0 else (x, y)
        for x, y, (_, high) in zip(values, pivot, sides, strict=True)
    ]
    return None if any(x * y == 0 for x, y in pairs) else [Ball(x / y).log() for x, y in pairs]


def _dot(rates: list[Ball], times: list[Rational]) -> Ball:
    return sum((rate * Ball(time) for rate, time in zip(rates, times, strict=True)), Ball(0))


def _inner_point(f: ExponentialSum, sides: tuple[Side, ...]) -> Times:
    """The centre of a cell. On an unbounded side it is the start, and in discrete time a sample."""
    point = (low if high is None else (low + high) / 2 for low, high in sides)
    return tuple(Rational(time.floor()) if f.discrete else time for time in point)


def _cut(f: ExponentialSum, cell: _Cell) -> bool:
    """Cut the cell across the side along which the terms change most. False if it is a point.

    A bounded side is halved, and an unbounded one is cut at twice its start.
    """
    live = [q for q, (low, high) in enumerate(cell.sides) if low != high]
    if not live:
        return False
    q = max(live, key=lambda q: _change(f, cell.sides, q))
    low, high = cell.sides[q]
    at = _inner_point(f, cell.sides)[q] if high is not None else 2 * low
    if at == 0 and not f.discrete:
        rates = [values[q] for values in f.tuples]
        at = round_significant(1 / ((max(rates) - min(rates)) or ONE), 1)
    halves: list[Side] = [(low, at), (at + int(f.discrete), high)]
    cell.steps = [["split", q, str(at)]]
    cell.halves = tuple(
        _Cell((*cell.sides[:q], half, *cell.sides[q + 1 :]), cell.depth + 1) for half in halves
    )
    return True


def _change(f: ExponentialSum, sides: tuple[Side, ...], q: int) -> Rational:
    """Roughly how much the bound loses along side q. Only the order of the cuts depends on it."""
    tiny = Rational(1, 10**9)
    rates = [[Ball(max(x, tiny)).log() if f.discrete else Ball(x) for x in v] for v in f.tuples]
    sizes = [
        abs(Ball(c)) * _dot(r, [low for low, _ in sides]).exp()
        for c, r in zip(f.coefficients, rates, strict=True)
    ]
    slowest = rates[max(range(len(rates)), key=lambda i: f.tuples[i][q])][q]
    low, high = sides[q]
    loss = Ball(0)
    for size, rate in zip(sizes, rates, strict=True):
        gap = rate[q] - slowest
        fall = Ball(int(gap < 0)) if high is None else 1 - (gap * Ball(high - low)).exp()
        loss += size * fall * fall
    share = loss / sum(sizes, Ball(0)) + Ball(2) ** -4096
    return midpoint(share)
