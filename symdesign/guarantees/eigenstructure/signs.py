"""Deciding whether a sum of exponentials is ever negative, under any switching.

The tests of section 5 of docs/method.md are tried from the cheapest on: tail sums, the slowest term
of each mode, the exact test for three terms, and last `subdivision`. A proof is a list of the steps
in "Proofs of a sign" in docs/certificates.md.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import count

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact import Rational
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.rational import ZERO, round_significant
from symdesign.exact.spectrum import split_square
from symdesign.guarantees.eigenstructure.subdivision import subdivide
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Negative, Proof, are_ordered

_MOST_DEGREE = 4096
"""The highest degree at which a sum is searched for double roots. Beyond it, that takes seconds."""


def decide(f: ExponentialSum, budget: Budget = UNLIMITED) -> Proof | Negative | None:
    """A proof that f ≥ 0 at all times, or times at which f < 0, or None if undecided."""
    if are_ordered(f.tuples) and all(tail >= 0 for tail in f.tail_sums):
        return [["tails"]]
    if f.initial < 0:
        return Negative(tuple(ZERO for _ in f.modes))
    for q in f.modes:
        if (late := _negative_in_the_end(f, q)) is not None:
            return late
    if len(f.tuples) == 3 and are_ordered(f.tuples, strictly=True) and not f.discrete:
        dips = (_dip(f, q) for q in f.modes)
        return next((dip for dip in dips if dip is not None), [["three"]])
    steps, live = _merge_modes(f)
    if len(live) == 1 and not f.discrete:
        outcome = _one_variable(f, live[0], budget)
    else:
        outcome = subdivide(f, live, budget)
    return steps + outcome if isinstance(outcome, list) else outcome


def _only(f: ExponentialSum, q: int, time: Rational) -> tuple[Rational, ...]:
    """The times of a signal that stays in mode q for this long, and visits no other."""
    return tuple(time if mode == q else ZERO for mode in f.modes)


def _negative_in_the_end(f: ExponentialSum, q: int) -> Negative | None:
    """If the slowest term of mode q is negative, it wins after long enough in that mode."""
    alone = ExponentialSum.of(((c, (values[q],)) for c, values in f.terms), f.discrete)
    if not alone.tuples or alone.coefficients[-1] > 0 or alone.tuples[-1] == (ZERO,):
        return None
    first = Rational(1) if f.discrete else round_significant(-1 / alone.tuples[0][0], 1)
    tries = ((first * 2**i, 192 + 4 * i) for i in count())
    late, bits = next((t, bits) for t, bits in tries if f.is_negative_at(_only(f, q, t), bits))
    # The deepest of the times around it makes a witness that a simulation can show.
    around = (late * Rational(i, 20) for i in range(11, 30))
    short = (Rational(t.ceil()) if f.discrete else round_significant(t, 2) for t in around)
    values = {times: f.at(times, bits) for times in (_only(f, q, t) for t in (late, *short))}
    return Negative(min((t for t in values if values[t] < 0), key=lambda t: values[t].mid()))


def _dip(f: ExponentialSum, q: int) -> Negative | None:
    """A time at which three ordered terms dip below zero in mode q alone, if there is one.

    The sum must not be negative at either end. It has the sign of a1 s^ρ + a2 s + a3 on 0 < s ≤ 1.
    Its one interior minimum lies at s^(ρ−1) = place, and is negative exactly if place > room^(ρ−1).
    """
    (a1, a2, a3), (l1, l2, l3) = f.coefficients, (values[q] for values in f.tuples)
    rho = (l3 - l1) / (l3 - l2)
    if a2 > 0 or rho * a1 + a2 <= 0:
        return None
    place, room = -a2 / (rho * a1), a3 * rho / ((1 - rho) * a2)
    if not _exceeds_power(place, room, rho - 1):
        return None
    for digits in _doubling(3):
        with precision(64 + 16 * digits):
            time = round_significant(midpoint(Ball(place).log() / Ball(l1 - l2)), digits)
        if time > 0 and f.is_negative_at(_only(f, q, time), 64 + 16 * digits):
            break
    return Negative(_only(f, q, time))


def _exceeds_power(x: Rational, base: Rational, exponent: Rational) -> bool:
    """Whether x > base^exponent, exactly, for positive numbers and x ≠ 1.

    Equality needs x = c^a and base = c^b for exponent = a/b, which bounds a and b. Without it,
    enough precision decides.
    """
    a, b = int(exponent.p), int(exponent.q)
    for bits in _doubling(128):
        with precision(bits):
            lead = Ball(x).log() - Ball(exponent) * Ball(base).log()
            if lead > 0 or lead < 0:
                break
        if a <= x.height_bits() and b <= base.height_bits():
            return bool(x**b > base**a)
    return bool(lead > 0)


def _doubling(first: int) -> Iterator[int]:
    return (first << i for i in count())


def _merge_modes(f: ExponentialSum) -> tuple[Proof, list[int]]:
    """Drop each mode that only repeats another one at a different speed.

    Returns the steps of the proof that do so, and the modes that are left.
    """
    steps: Proof = []
    live = list(f.modes)
    for q in reversed(f.modes):
        twin = next((r for r in live if r != q and _repeats(f, q, r)), None)
        if twin is not None:
            steps.append(["same", q, twin])
            live.remove(q)
    return steps, live


def _repeats(f: ExponentialSum, q: int, r: int) -> bool:
    """Whether time in mode q changes the ratios of the terms just as some time in mode r does."""
    last = f.tuples[-1]
    if f.discrete:
        return last[q] * last[r] != 0 and all(v[q] * last[r] == v[r] * last[q] for v in f.tuples)
    gaps = [(v[q] - last[q], v[r] - last[r]) for v in f.tuples]
    factor = next((a / b for a, b in gaps if b != 0), ZERO)
    return bool(factor >= 0) and all(a == factor * b for a, b in gaps)


def _one_variable(f: ExponentialSum, q: int, budget: Budget) -> Proof | Negative | None:
    """Decide a sum in the time of mode q alone.

    Subdivision ends unless f touches zero. As a polynomial in one exponential, f then has a square
    factor, which is divided out.
    """
    if (outcome := subdivide(f, [q], budget)) is not None:
        return outcome
    slowest = max(values[q] for values in f.tuples)
    unit = reduce(Rational.gcd, (slowest - values[q] for values in f.tuples))
    powers = {int(((slowest - values[q]) / unit).p): c for c, values in f.terms}
    if max(powers) > _MOST_DEGREE:
        return subdivide(f, [q], budget, bits=2048)
    root, rest = split_square([powers.get(i, ZERO) for i in range(max(powers) + 1)])
    root_terms = [(c, -unit * i) for i, c in enumerate(root) if c != 0]
    rest_terms = [(c, slowest - unit * i) for i, c in enumerate(rest) if c != 0]
    cofactor = ExponentialSum.of(((c, _only(f, q, x)) for c, x in rest_terms), discrete=False)
    outcome = subdivide(cofactor, [q], budget, bits=2048)
    if isinstance(outcome, list):
        factors = ([[str(c), str(x)] for c, x in terms] for terms in (root_terms, rest_terms))
        return [["square", q, *factors], *outcome]
    # The square may vanish just where the cofactor was found negative, but not also beside it.
    nearby = (outcome.times[q] + Rational(1, 10**i) for i in range(200)) if outcome else ()
    return next(
        (Negative(_only(f, q, t)) for t in nearby if f.is_negative_at(_only(f, q, t), 4096)), None
    )
