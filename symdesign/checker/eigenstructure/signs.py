"""Replaying a proof that a sum of exponentials is nowhere negative.

f(τ) = Σ α_i exp(Σ_q λ_q,i τ_q), or Σ α_i Π_q λ_q,i^τ_q in discrete time. A goal is "f ≥ 0 on this
cell of times". Each step of the proof closes the first open goal, and may open others.
"Proofs of a sign" in docs/certificates.md specifies the steps.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from symdesign.checker.documents import Eigenvalues
from symdesign.checker.intervals import Interval, is_positive, total
from symdesign.checker.reading import (
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrix,
    read_number,
    require,
)

Terms = list[tuple[Fraction, Eigenvalues]]
Side = tuple[Fraction, Fraction | None]

_ALL_TIME: Side = (Fraction(0), None)


def merged(terms: Iterable[tuple[Fraction, Eigenvalues]]) -> Terms:
    """Equal tuples added up, zero terms dropped, and the rest by ascending tuple."""
    sums: dict[Eigenvalues, Fraction] = defaultdict(Fraction)
    for coefficient, values in terms:
        sums[values] += coefficient
    return [(sums[values], values) for values in sorted(sums) if sums[values]]


def are_ordered(tuples: list[Eigenvalues], strictly: bool = False) -> bool:
    """Whether the tuples run from fastest to slowest in every mode."""
    steps = (zip(a, b, strict=True) for a, b in itertools.pairwise(tuples))
    return all(x < y or (x == y and not strictly) for step in steps for x, y in step)


def tail_sums(coefficients: Vector) -> Vector:
    """For each coefficient, its sum with all that follow."""
    return list(itertools.accumulate(reversed(coefficients)))[::-1]


@dataclass(frozen=True)
class Goal:
    """The statement that the sum of these terms is never negative on a cell of times."""

    terms: Terms
    cell: tuple[Side, ...]
    """Per mode, the least and the most time; None is unbounded."""
    discrete: bool

    def mode(self, value: Any) -> int:
        """The index of a mode that a step names."""
        return read_integer(value, "a mode", 0, len(self.cell) - 1)

    def with_side(self, q: int, side: Side) -> "Goal":
        """The same sum on the cell with another interval for mode q."""
        return replace(self, cell=(*self.cell[:q], side, *self.cell[q + 1 :]))


def require_nonnegative(terms: Terms, modes: int, discrete: bool, proof: Any) -> None:
    """Replay the proof, and raise unless it shows that the sum is never negative."""
    goals = [Goal(merged(terms), (_ALL_TIME,) * modes, discrete)]
    for step in read_list(proof, "a proof", None, lambda x, at: read_list(x, at, None, as_is)):
        name = step[0] if step and isinstance(step[0], str) else ""
        require(name in _RULES and len(step) == _RULES[name][1] + 1, "a proof has an unknown step")
        require(bool(goals), "a proof goes on after its last goal")
        goals += reversed(_RULES[name][0](goals.pop(), *step[1:]))
    require(not goals, "a proof leaves a goal open")


def _positive(goal: Goal) -> list[Goal]:
    require(all(c > 0 for c, _ in goal.terms), "positive: a coefficient is negative")
    return []


def _tails(goal: Goal) -> list[Goal]:
    """By Abel summation, f is the sum of tail sums times differences of ordered terms."""
    require(are_ordered([values for _, values in goal.terms]), "tails: the tuples are not ordered")
    require(all(x >= 0 for x in tail_sums([c for c, _ in goal.terms])), "tails: one is negative")
    return []


def _three(goal: Goal) -> list[Goal]:
    """Three ordered terms are least in a pure mode, where a1 s^ρ + a2 s + a3 has one minimum."""
    tuples = [values for _, values in goal.terms]
    require(len(tuples) == 3 and not goal.discrete, "three: needs three terms in continuous time")
    require(are_ordered(tuples, strictly=True), "three: the tuples are not ordered")
    a1, a2, a3 = (c for c, _ in goal.terms)
    require(a3 > 0 and a1 + a2 + a3 >= 0, "three: the sum is negative at the start or in the end")
    for l1, l2, l3 in zip(*tuples, strict=True):
        rho = (l3 - l1) / (l3 - l2)
        if a2 < 0 < rho * a1 + a2:
            place, room = -a2 / (rho * a1), a3 * rho / ((1 - rho) * a2)
            require(_is_at_most_power(place, room, rho - 1), "three: the minimum is negative")
    return []


def _is_at_most_power(x: Fraction, base: Fraction, exponent: Fraction) -> bool:
    """x ≤ base^exponent. Equality needs x = c^a and base = c^b, so a and b are small then."""
    a, b = exponent.as_integer_ratio()
    x_bits, base_bits = _bits(x), _bits(base)
    if a <= x_bits and b <= base_bits and x_bits * b + base_bits * a < 10**7:
        return x**b <= base**a
    of = Interval.of
    return is_positive(lambda: [of(exponent) * of(base).ln() - of(x).ln()])


def _bits(x: Fraction) -> int:
    return max(x.as_integer_ratio()).bit_length()


def _split(goal: Goal, mode: Any, time: Any) -> list[Goal]:
    """Cut the cell in two, at a time of one mode."""
    q, at = goal.mode(mode), read_number(time, "split: the time")
    low, high = goal.cell[q]
    require(low <= at and (high is None or at < high), "split: the time lies outside the cell")
    require(at.denominator == 1 or not goal.discrete, "split: the time is no whole sample")
    return [goal.with_side(q, (low, at)), goal.with_side(q, (at + goal.discrete, high))]


def _point(goal: Goal) -> list[Goal]:
    """Evaluate the sum exactly at a single sample."""
    require(goal.discrete and all(a == b for a, b in goal.cell), "point: needs a single sample")
    times = [int(low) for low, _ in goal.cell]
    bits = (sum(t * _bits(x) for x, t in zip(v, times, strict=True)) for _, v in goal.terms)
    require(max(bits, default=0) <= 10**6, "point: the sample is too late to evaluate")
    value = sum(c * math.prod(map(pow, values, times)) for c, values in goal.terms)
    require(value >= 0, "point: the sum is negative")
    return []


def _slopes(goal: Goal) -> list[Goal]:
    """f divided by its first term does not fall in any mode, and is not negative at the start."""
    require(all(low == 0 for low, _ in goal.cell), "slopes: the cell must begin at time zero")
    require(
        bool(goal.terms) and sum(c for c, _ in goal.terms) >= 0, "slopes: the start is negative"
    )
    first = goal.terms[0][1]
    return [
        replace(
            goal, terms=merged((c * (values[q] - first[q]), values) for c, values in goal.terms)
        )
        for q, (low, high) in enumerate(goal.cell)
        if low != high
    ]


def _same(goal: Goal, mode: Any, other: Any) -> list[Goal]:
    """Time in mode q changes the ratios of the terms just as some time in mode r does."""
    q, r = goal.mode(mode), goal.mode(other)
    require(q != r and goal.cell[q] == goal.cell[r] == _ALL_TIME, "same: needs two whole modes")
    require(bool(goal.terms), "same: needs a term")
    pairs = [(values[q], values[r]) for _, values in goal.terms]
    a, b = pairs[-1]
    if goal.discrete:
        alike = a * b != 0 and all(x * b == y * a for x, y in pairs)
    else:
        factor = next(((x - a) / (y - b) for x, y in pairs if y != b), Fraction(0))
        alike = factor >= 0 and all(x - a == factor * (y - b) for x, y in pairs)
    require(alike, "same: the modes differ")
    return [goal.with_side(q, (Fraction(0), Fraction(0)))]


def _square(goal: Goal, mode: Any, root: Any, rest: Any) -> list[Goal]:
    """f = root²·rest in the one mode that is left."""
    q, modes = goal.mode(mode), range(len(goal.cell))
    alone = all(goal.cell[r][1] == 0 for r in modes if r != q)
    require(alone and not goal.discrete, "square: needs one mode in continuous time")
    whole, root = (read_matrix(x, "square: a factor", None, 2) for x in (rest, root))
    cofactor = merged((c, tuple(x * (r == q) for r in modes)) for c, x in whole)
    for _ in range(2):
        whole = [[c, x] for c, (x,) in merged((a * b, (x + y,)) for a, x in whole for b, y in root)]
    own = merged((c, (values[q],)) for c, values in goal.terms)
    require(whole == [[c, x] for c, (x,) in own], "square: the product is not the sum")
    return [replace(goal, terms=cofactor)]


def _bound(goal: Goal, index: Any) -> list[Goal]:
    """f divided by one of its terms lies above a concave function that is positive at the corners.

    Positive terms are convex, so their tangent planes at the centre lie below them. Along an
    unbounded side, every term kept is least at the start.
    """
    pivot = goal.terms[read_integer(index, "bound: the term", 0, len(goal.terms) - 1)][1]
    live = [q for q, (_, high) in enumerate(goal.cell) if high != 0]
    kept: Terms = []
    for c, values in goal.terms:
        if goal.discrete and any(values[q] == 0 and goal.cell[q][0] > 0 for q in live):
            continue  # the term is zero throughout the cell
        has_no_log = goal.discrete and any(values[q] * pivot[q] == 0 for q in live)
        sinks = any(c * (values[q] - pivot[q]) < 0 for q in live if goal.cell[q][1] is None)
        require(c > 0 or not (has_no_log or sinks), "bound: a negative term is not bounded")
        kept += [] if has_no_log or sinks else [(c, values)]
    ends = [(low, low if high is None else high) for low, high in (goal.cell[q] for q in live)]
    require(sum(low != high for low, high in ends) <= 16, "bound: the cell has too many corners")
    of = Interval.of

    def exponent(values: Eigenvalues, times: Iterable[Fraction]) -> Interval:
        parts = ((values[q], pivot[q], t) for q, t in zip(live, times, strict=True))
        if goal.discrete:
            return total(of(x / y).ln() * of(t) for x, y, t in parts)
        return of(sum(((x - y) * t for x, y, t in parts), Fraction(0)))

    def at_corners() -> Iterator[Interval]:
        middles = [exponent(values, ((a + b) / 2 for a, b in ends)) for _, values in kept]
        heights = [middle.exp() for middle in middles]
        for corner in itertools.product(*map(set, ends)):
            here = (exponent(values, corner) for _, values in kept)
            yield total(
                of(c) * (height * (of(1) + x - middle) if c > 0 else x.exp())
                for (c, _), x, middle, height in zip(kept, here, middles, heights, strict=True)
            )

    require(is_positive(at_corners, 2), "bound: the lower bound is not positive")
    return []


_RULES: dict[str, tuple[Any, int]] = {
    "positive": (_positive, 0),
    "tails": (_tails, 0),
    "three": (_three, 0),
    "split": (_split, 2),
    "point": (_point, 0),
    "slopes": (_slopes, 0),
    "same": (_same, 2),
    "square": (_square, 3),
    "bound": (_bound, 1),
}
"""Each rule with the number of its arguments."""
