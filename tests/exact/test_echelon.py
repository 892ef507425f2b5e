import pickle
import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symdesign.budget import UNLIMITED, Budget, OutOfTimeError
from symdesign.exact import Rational
from symdesign.exact import echelon as module
from symdesign.exact.divisor import minors_divisor
from symdesign.exact.echelon import echelon, eliminate
from symdesign.exact.interpolation import Grid
from symdesign.exact.lattice import short_left_kernel
from symdesign.exact.modular import prime
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Quotient, Ring, gcd
from tests.support import matrix

RING = Ring(("x", "y", "z"))
x, y, z = map(RING.variable, range(3))
ONE, ZERO = RING.one, RING.zero
seeds = st.integers(0, 10**6)


def table(*rows):
    return PolyMatrix.of(RING, rows, len(rows[0]))


def drawn(rng, height, width, atoms=(ZERO, ZERO, ONE, x, y, x + 1, y - x, z * z, z * y)):
    rows = [[rng.choice(atoms) * rng.randint(-3, 3) for _ in range(width)] for _ in range(height)]
    return PolyMatrix.of(RING, rows, width)


def determinant(square):
    total = ZERO if square.width else ONE
    for j in range(square.width):
        rest = square.take_rows(range(1, square.height))
        minor = determinant(rest.take_columns(i for i in range(square.width) if i != j))
        total += minor * square.rows[0][j] * (-1) ** j
    return total


def minors(M, size):
    choices = (combinations(range(count), size) for count in (M.height, M.width))
    rows, columns = map(list, choices)
    return [determinant(M.take_rows(i).take_columns(j)) for i in rows for j in columns]


@pytest.mark.parametrize("route", [eliminate, lambda system: Grid.of(system).solve(UNLIMITED)])
@given(seeds, st.integers(1, 4), st.integers(0, 2), st.sampled_from([1, 10**40 + 1]))
def test_each_route_follows_cramers_rule(route, seed, size, width, scale):
    rng = random.Random(seed)
    S = drawn(rng, size, size) + PolyMatrix.identity(RING, size) * (x * Rational(scale, 7))
    b = drawn(rng, size, width) * scale
    minor, X = route(PolyMatrix.hstack(S, b))
    assert minor.primitive() == determinant(S).primitive()
    assert b * minor == S @ X


@given(seeds, st.integers(0, 4), st.integers(0, 3), st.integers(0, 5))
def test_the_kernel_has_the_first_pivots_and_the_full_dimension(seed, height, inner, width):
    rng = random.Random(seed)
    M = drawn(rng, height, inner) @ drawn(rng, inner, width, (ZERO, ONE, y))
    form = echelon(M)
    point = [Rational(rng.getrandbits(80)) for _ in range(3)]
    assert form.pivots == M.at(point).pivots()
    assert form.kernel.at(point) == M.at(point).kernel() * form.minor(point)
    assert (M @ form.basis()).is_zero()
    assert all(gcd(*column).is_constant() for column in form.basis().T.rows)


def test_an_unlucky_prime_costs_only_time():
    p = prime(0) * prime(1)
    M = table([ONE * p, ONE, x], [ZERO, x * p, y * p], [ZERO, x * p * 2, y * p * 2])
    form = echelon(M)
    assert form.pivots == (0, 1)
    assert (M @ form.kernel).is_zero()
    minor, X = Grid.of(table([x + p, x, ONE], [x, x, ZERO])).solve(UNLIMITED)
    assert (minor, X) == (x * p, table([x], [-x]))


@pytest.mark.parametrize("wrong", [((0,), (0,)), ((0, 1), (0, 2))])
def test_an_unlucky_point_is_found_out(monkeypatch, wrong):
    honest = module.propose
    monkeypatch.setattr(module, "propose", lambda M, i: honest(M, i) if i else wrong)
    for whole in (True, False):
        assert echelon(table([ONE, ONE, ZERO], [ZERO, x, ONE]), whole=whole).pivots == (0, 1)


@given(seeds, st.integers(1, 4), st.integers(1, 3), st.integers(1, 4))
def test_the_divisor_is_the_gcd_of_all_largest_minors(seed, height, inner, width):
    rng, atoms = random.Random(seed), (ZERO, ONE, x, x, x * x, x * y, y)
    M = drawn(rng, height, inner, atoms) @ drawn(rng, inner, width, atoms)
    product = ONE
    for factor, times in minors_divisor(M).items():
        product *= factor**times
    assert product == gcd(*minors(M, len(echelon(M).pivots))).primitive()


def test_a_factor_of_all_neighbouring_minors_need_not_divide_the_others():
    M = table([x, ZERO, ONE, ZERO], [ZERO, x, ZERO, ONE])
    assert gcd(*echelon(M).kernel.entries) == x
    assert minors_divisor(M) == {}


def test_the_time_limit_stops_both_routes():
    system, budget = table([x, ONE, y], [ONE, y, x]), Budget(1e-9)
    for route in (lambda: eliminate(system, budget), lambda: Grid.of(system).solve(budget)):
        with pytest.raises(OutOfTimeError):
            route()


def test_a_short_left_kernel_is_complete_and_shorter_than_the_echelon_one():
    rng = random.Random(1)
    B = matrix(";".join(" ".join(str(rng.randint(-5, 5)) for _ in range(8)) for _ in range(16)))
    L = short_left_kernel(B)
    assert (L @ B).is_zero()
    assert L.rank() == L.height == 8
    assert L.largest() * 1000 < B.left_kernel().primitive_rows().largest()


def test_polynomials_are_values():
    f = (x * 2 - y * Rational(1, 3)) * (z + 1) ** 2
    assert pickle.loads(pickle.dumps(f)) == f
    assert f.factors() == (z + 1, x * 6 - y)
    assert f.multiplicity(z + 1) == 2
    assert (x * y - 2).terms() == {(1, 1, 0): Rational(1), (0, 0, 0): Rational(-2)}
    assert Quotient.of(x * x - 1, x * -2 - 2) == Quotient.of((x - 1) * Rational(-1, 2))
