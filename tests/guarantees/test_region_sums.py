"""Each proof about a sum on a box holds at the box's corners, by the exact test for one point.

The proofs are called directly. In a region, floating point picks the ones to try, and would hide
a proof that accepts too much.
"""

import random
from collections import Counter
from itertools import product

import pytest
from hypothesis import settings

from symdesign.exact import Rational
from symdesign.exact.bernstein import Bernstein, Interval
from symdesign.exact.polynomial import Ring
from symdesign.guarantees.eigenstructure.signs import decide
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Negative
from symdesign.guarantees.regions.decays import Decays
from symdesign.guarantees.regions.sums import SumOnBox, SymbolicSum

RING, AXES = Ring(("a", "b")), (0, 1)
BOX = (Interval(Rational(-1), Rational(1)),) * 2
CORNERS = list(product((Rational(-1), Rational(1)), repeat=2))


def near(value, spread, rng):
    """A polynomial that stays within `spread` of a value on the box."""
    slopes = {powers: spread * rng.randint(-9, 9) / 27 for powers in ((1, 0), (0, 1), (1, 1))}
    return RING.of({(0, 0): value, **slopes})


def random_sum(rng, discrete):
    """Three terms with the signs + − +, which may or may not dip below zero."""
    spread = Rational(1, rng.choice([3, 10, 50]))
    sizes = rng.randint(10, 40), -rng.randint(10, 40), rng.randint(1, 12)
    coefficients = [near(Rational(x), spread * abs(x), rng) for x in sizes]
    modes = [sorted(rng.sample(range(1, 10), 3)) for _ in range(rng.randint(1, 2))]
    eigenvalues = [
        [near(Rational(x), spread, rng) for x in own] for own in zip(*modes, strict=True)
    ]
    return coefficients, [[x / 10 if discrete else x - 10 for x in own] for own in eigenvalues]


@pytest.mark.parametrize("discrete", [False, True])
def test_what_is_proved_on_a_box_holds_at_its_corners(discrete):
    proofs = Counter()
    for rng in map(random.Random, range(10 * settings().max_examples)):
        coefficients, eigenvalues = random_sum(rng, discrete)
        ranges = [[Bernstein([x], AXES).bounds(BOX) for x in own] for own in eigenvalues]
        fastest, slowest = (tuple(tuple(x[i] for x in own) for own in ranges) for i in (0, 1))
        symbolic = SymbolicSum(coefficients, eigenvalues, RING.one, AXES)
        f = SumOnBox(symbolic, BOX, Decays(fastest, slowest, discrete))
        dips = set()
        for corner in CORNERS:
            tuples = (tuple(x(corner) for x in own) for own in eigenvalues)
            terms = zip((a(corner) for a in coefficients), tuples, strict=True)
            dips.add(isinstance(decide(ExponentialSum.of(terms, discrete)), Negative))
        for proof in (f._keeps_by_slopes, f._keeps_by_means, f._keeps_by_lower_sums, f.reaches):
            is_witness = proof == f.reaches
            if proof(-1 if is_witness else 1):
                proofs[proof.__name__] += 1
                assert dips == {is_witness}, (proof.__name__, coefficients, eigenvalues)
    assert len(proofs) == 4
    assert proofs["_keeps_by_means"] > proofs["_keeps_by_slopes"]


def test_bernstein_bounds_hold_and_are_attained_at_the_corners():
    rng = random.Random(0)
    f = RING.of({(i, j): rng.randint(-9, 9) for i in range(5) for j in range(3)})
    box = Interval(Rational(-2), Rational(1, 3)), Interval(Rational(1), Rational(5, 2))
    bernstein = Bernstein([f], AXES)
    low, high = bernstein.bounds(box)
    grid = [[side.low + (side.high - side.low) * i / 8 for i in range(9)] for side in box]
    assert all(low <= f(point) <= high for point in product(*grid))
    corners = product(*((side.low, side.high) for side in box))
    assert {(f(point),) for point in corners} <= set(bernstein.control_vectors(box))
