"""Sampling a continuous plant, and its model error, behind a zero-order hold.

This follows "Sampling" in docs/problems.md. With Ψ the integral of exp(A t) over one period, the
sampled matrices are I + ΨA and ΨB. Only Ψ is rounded. So A x + B u = 0 still gives x⁺ = x exactly,
and modes that share a steady state share it after sampling too.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import combinations, combinations_with_replacement, product
from operator import add

from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.exponential import Enclosure, exponential
from symdesign.exact.rational import round_significant, round_up, short_text
from symdesign.model.plant import Plant, StateSpace
from symdesign.model.plant_set import PlantSet, largest_entries
from symdesign.model.problem import Complex

_DIGITS = 17
"""Significant digits of Ψ: as many as a double holds. More would slow the exact arithmetic."""

_EIGENVALUE_DIGITS = 6
"""A wanted eigenvalue is a choice and not a measurement, so a few digits serve."""

_RADIUS_DIGITS = 3
"""A radius is rounded up to so many digits, which adds at most 1% to it."""

_SMALL_TERM = Rational(1, 1000)
"""Beside the first-order term. A radius is dear, since it lets each entry err by itself where the
true errors cancel. So a term of the series gets corners, unless it is this small or is less than
half of what the radii must take anyway."""

_MOST_CORNERS, _HIGHEST_DEGREE = 10, 5
"""Each corner is one more inequality in the search. Ten allow degree 2 for two ranges, and degree 5
serves one range up to a period of about a quarter of the plant's fastest oscillation."""


def zero_order_hold(A: Matrix, B: Matrix, period: Rational) -> tuple[Matrix, Matrix]:
    """The A and B of ẋ = A x + B u at the samples, if u is held for one period at a time."""
    Psi = _rounded(_hold_integral(A, period).centre)
    return Matrix.identity(A.height) + Psi @ A, Psi @ B


def sampled_plant(plant: Plant, period: Rational) -> Plant:
    """The plant at the samples. Its mode may change only there."""
    systems = [StateSpace(*zero_order_hold(x.A, x.B, period), x.C, x.D) for x in plant.systems]
    return replace(Plant.of(systems, plant), discrete=True, dt=period)


def sampled_set(plants: PlantSet, nominal: Plant, period: Rational) -> PlantSet:
    """A set that holds each of these continuous plants at the samples."""
    modes = list(zip(nominal.systems, plants.corners, plants.radii, strict=True))
    corners, radii = zip(*(_sampled_mode(*mode, period) for mode in modes), strict=True)
    is_moved = any(set(own) != {x} and not _has_exact_a(x, own, R) for x, own, R in modes)
    return PlantSet(corners, radii, plants.ranges, plants.is_widened or is_moved)


def sampled_eigenvalue(value: Complex, period: Rational) -> Complex:
    """exp(λ h), as a short decimal that keeps the digits of its distance from 1 as well."""
    a, b = value
    real, imag = _flow(Matrix.of([[a, b], [-b, a]]), period).centre.rows[0]
    anchor = int(2 * real > 1)
    offset, imag = (round_significant(x, _EIGENVALUE_DIGITS) for x in (real - anchor, imag))
    return Complex(anchor + offset, imag)


def _sampled_mode(
    nominal: StateSpace, corners: Sequence[StateSpace], radii: Matrix, period: Rational
) -> tuple[tuple[StateSpace, ...], Matrix]:
    """The corners and the radii of one mode at the samples.

    Sampling is not linear in A, so the sampled corners would not enclose the set. The sampled
    plant is expanded in the weights of the corners instead. That polynomial lies in the hull of its
    Bernstein coefficients, which are the new corners, and the radii take the remainder.
    """
    n = nominal.A.height
    states, inputs = range(n), range(n, radii.width)
    if _has_exact_a(nominal, corners, radii):
        return _sampled_with_exact_a(nominal.A, corners, radii, period)
    middle = _mean(corners)
    M = Matrix.hstack(middle.A, middle.B)
    deviations = [Matrix.hstack(x.A, x.B) - M for x in corners]
    spread = largest_entries(deviations)
    degree, error = _degree_and_remainder(M, spread, radii, len(corners), period)
    choices = list(combinations_with_replacement(range(len(corners)), degree))

    @cache
    def term(chosen: tuple[int, ...]) -> Enclosure:
        return _series_term(M, [(deviations[i], k) for i, k in Counter(chosen).items()], period)

    steps = [_bernstein_coefficient(chosen, term) for chosen in choices]
    error += largest_entries([_rounding_error(step) for step in steps])
    for x in (middle, nominal):  # the second keeps the rounded nominal plant in the set
        error += _rounding_error(_hold_integral(x.A, period)) @ Matrix.hstack(x.A, x.B).map(abs)
    # A column that is zero in every plant, such as that of a position, is sampled without error.
    size = M.map(abs) + spread + radii
    error @= Matrix.diagonal([int(any(column)) for column in size.T.rows])
    centre = Matrix.hstack(*zero_order_hold(middle.A, middle.B, period))
    moved = (centre + _rounded(step.centre) for step in steps)
    means = (_mean([corners[i] for i in chosen]) for chosen in choices)
    found = (
        StateSpace(N.take_columns(states), N.take_columns(inputs), x.C, x.D)
        for N, x in zip(moved, means, strict=True)
    )
    return tuple(dict.fromkeys(found)), _rounded_up(error)


def _mean(systems: Sequence[StateSpace]) -> StateSpace:
    share = Rational(1, len(systems))
    return StateSpace(*(reduce(add, parts) * share for parts in zip(*systems, strict=True)))


def _bernstein_coefficient(
    chosen: tuple[int, ...], term: Callable[[tuple[int, ...]], Enclosure]
) -> Enclosure:
    """The Bernstein coefficient for d chosen corners, some repeated, without the constant term.

    Each k of the d contribute the series' term for the product of their weights. Its factor is
    the chance that k draws from the d, without putting back, give them in one particular order.
    """
    parts = []
    for k in range(1, len(chosen) + 1):
        for some in combinations(chosen, k):
            orders = math.prod(map(math.factorial, Counter(some).values()))
            parts.append([M * Rational(orders, math.perm(len(chosen), k)) for M in term(some)])
    return Enclosure(*(reduce(add, each) for each in zip(*parts, strict=True)))


def _has_exact_a(nominal: StateSpace, corners: Sequence[StateSpace], radii: Matrix) -> bool:
    is_fixed = all(x.A == nominal.A for x in corners)
    return is_fixed and radii.take_columns(range(radii.height)).is_zero()


def _sampled_with_exact_a(
    A: Matrix, corners: Sequence[StateSpace], radii: Matrix, period: Rational
) -> tuple[tuple[StateSpace, ...], Matrix]:
    """With A known, sampling is linear. As for an exact model, the rounded Ψ defines the plant."""
    Psi = _rounded(_hold_integral(A, period).centre)
    sampled_a = Matrix.identity(A.height) + Psi @ A
    found = tuple(StateSpace(sampled_a, Psi @ x.B, x.C, x.D) for x in corners)
    return found, _rounded_up(Psi.map(abs) @ radii)


def _degree_and_remainder(
    M: Matrix, spread: Matrix, radii: Matrix, corners: int, period: Rational
) -> tuple[int, Matrix]:
    """A degree for the series in Δ, and a bound on all else that sampling M + Δ + E adds to M.

    Here |Δ| ≤ spread and |E| ≤ radii. Let M̄ keep the diagonal of M, and hold absolute values
    elsewhere. In the series of the exponential in powers of the deviation, each term at M is at
    most the same term at M̄. So the sum of the other terms at M̄ is a bound.
    """
    majorant = Matrix.of(
        [x if i == j else abs(x) for j, x in enumerate(row)] for i, row in enumerate(M.rows)
    )
    whole, base = (
        _flow(_square(N), period).block(range(M.height), range(M.width))
        for N in (majorant + spread + radii, majorant)
    )
    first = _series_term(majorant, [(spread, 1)], period)
    rest = whole.centre - base.centre - first.centre + whole.radius + base.radius + first.radius
    degree = 1
    while math.comb(corners + degree, degree + 1) <= _MOST_CORNERS and degree < _HIGHEST_DEGREE:
        term = _series_term(majorant, [(spread, degree + 1)], period)
        sizes = zip(term.centre.entries, first.centre.entries, rest.entries, strict=True)
        if not any(x > _SMALL_TERM * linear and 2 * x > left for x, linear, left in sizes):
            break
        degree, rest = degree + 1, rest - term.centre + term.radius
    return degree, rest


def _hold_integral(A: Matrix, period: Rational) -> Enclosure:
    """Ψ, which is the upper right block of the exponential of [A I; 0 0]."""
    n = A.height
    flow = _flow(_square(Matrix.hstack(A, Matrix.identity(n))), period)
    return flow.block(range(n), range(n, 2 * n))


def _series_term(M: Matrix, factors: Sequence[tuple[Matrix, int]], period: Rational) -> Enclosure:
    """In the sampled M + Σ w_i Δ_i, the coefficient of Π w_i^k_i, for these pairs (Δ_i, k_i).

    For w_1 alone, it is the upper right block of the exponential of [N Δ; 0 N], where N is M
    made square. In general there is a block for each divisor of the product, and Δ_i leads from a
    divisor to its multiple by w_i.
    """
    if any(deviation.is_zero() for deviation, _ in factors):
        return Enclosure(M * 0, M * 0)
    size, divisors = M.width, list(product(*(range(power + 1) for _, power in factors)))

    def block(low: tuple[int, ...], high: tuple[int, ...]) -> Matrix:
        gaps = [b - a for a, b in zip(low, high, strict=True)]
        if min(gaps) < 0 or sum(gaps) > 1:
            return Matrix.zeros(size, size)
        return _square(factors[gaps.index(1)][0] if any(gaps) else M)

    N = Matrix.vstack(*(Matrix.hstack(*(block(low, x) for x in divisors)) for low in divisors))
    return _flow(N, period).block(range(M.height), range(N.width - size, N.width))


def _flow(N: Matrix, period: Rational) -> Enclosure:
    """The exponential of N over one period."""
    if period <= 0:
        raise InputError("the sampling period must be positive")
    try:
        return exponential(N * period)
    except OverflowError:
        raise InputError(
            f"the plant or its error grows too much within a period of {short_text(period)}; "
            "sample faster"
        ) from None


def _square(M: Matrix) -> Matrix:
    """[A B; 0 0], the dynamics of the state together with a held input."""
    return Matrix.vstack(M, Matrix.zeros(M.width - M.height, M.width))


def _rounded(M: Matrix) -> Matrix:
    return M.map(lambda x: round_significant(x, _DIGITS))


def _rounded_up(radii: Matrix) -> Matrix:
    return radii.map(lambda x: round_up(x, _RADIUS_DIGITS))


def _rounding_error(true: Enclosure) -> Matrix:
    """How far the enclosed matrix may lie from its rounded centre."""
    return (_rounded(true.centre) - true.centre).map(abs) + true.radius
