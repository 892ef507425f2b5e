"""The set of plants that ranges of parameters allow.

This follows "Ranges" in docs/problems.md. Each entry is written as a sum of products of *factors*:
powers of a parameter such as m, m² and 1/m, and reciprocals such as 1/(M + m). Each factor gets a
range of its own. The entries are then affine in each factor, so every plant is a weighted mean of
those at the corners of the factors' box. Nothing is lost if each parameter occurs in one factor.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.intervals import Interval, enclosure, interval_power, interval_sum
from symdesign.exact.polynomial import Polynomial, Quotient
from symdesign.exact.rational import ZERO, round_up
from symdesign.model.plant import Plant, StateSpace
from symdesign.model.plant_set import PlantSet, Range
from symdesign.text import listed

Cell = tuple[str, int, int]
"""An entry of a mode: the letter of its matrix, its row and its column, counted from 0."""

Factor = tuple[Polynomial, int]
"""An irreducible polynomial in the parameters, and its exponent."""

Terms = list[tuple[Rational, list[Factor]]]
"""A sum of terms, each a coefficient times a product of different factors."""

_RADIUS_DIGITS = 6
"""A radius is rounded up to so many digits, to keep the record short."""

_MOST_EXACT_PARAMETERS = 7
"""A base with so many has at most 2⁷ terms, and `enclosure` can afford all its 2⁷ corners."""


def set_of_ranges(
    nominal: Plant, varying: Sequence[Mapping[Cell, Quotient]], ranges: Mapping[str, Range]
) -> PlantSet:
    """A set that holds the plant for all values of the parameters within their ranges.

    `varying` has, per mode, the entries that depend on them, as functions of the parameters in the
    order of `ranges`. A mode that would need too many corners gets radii instead.
    """

    @cache
    def bounds(factor: Factor) -> Interval:
        base, exponent = factor
        low, high = enclosure(base, list(ranges.values()))
        if exponent < 0 and low <= 0 <= high:
            names = listed(
                name for name, degree in zip(ranges, base.degrees, strict=True) if degree
            )
            raise InputError(
                f"parameters: a denominator comes to zero, or too near it, within the range of "
                f"{names}; narrow the range"
            )
        return interval_power((low, high), exponent)

    modes, is_widened = [], False
    for system, entries in zip(nominal.systems, varying, strict=True):
        cells = {cell: _terms(value) for cell, value in entries.items()}
        factors = {x: bounds(x) for terms in cells.values() for _, own in terms for x in own}
        enclose = _by_corners if 2 ** len(factors) <= limits.CORNERS else _by_radii
        modes.append(enclose(system, cells, factors))
        is_widened |= enclose is _by_radii or not _reach_their_ends(factors)
    corners, radii = zip(*modes, strict=True)
    return PlantSet(corners, radii, tuple(ranges.items()), is_widened)


def _reach_their_ends(factors: Iterable[Factor]) -> bool:
    """Whether some values of the parameters put the factors at any combination of their ends.

    They do if each parameter occurs in one factor, and its base is of degree 1 in it. A base of
    very many parameters is not bounded exactly, so it does not count.
    """
    degrees = [base.degrees for base, _ in factors]
    is_short = all(sum(own) <= _MOST_EXACT_PARAMETERS for own in degrees)
    return is_short and all(sum(of_one) <= 1 for of_one in zip(*degrees, strict=True))


def _terms(value: Quotient) -> Terms:
    """Split off the polynomial part first, so that m/(M + m) has the one factor 1/(M + m)."""
    top, bottom = value.numerator, value.denominator
    whole, rest = divmod(top, bottom)
    below = {f: -int(bottom.multiplicity(f)) for f in bottom.factors()}
    scale = bottom.leading_coefficient * prod(f.leading_coefficient**e for f, e in below.items())
    terms: Terms = []
    for part, shared in ((whole, {}), (rest / scale, below)):
        for powers, coefficient in part.terms().items():
            exponents = dict(shared)
            for i, power in enumerate(powers):
                variable = top.ring.variable(i)
                exponents[variable] = exponents.get(variable, 0) + power
            terms.append((coefficient, [(f, e) for f, e in exponents.items() if e]))
    return terms


def _by_corners(
    nominal: StateSpace, cells: Mapping[Cell, Terms], factors: Mapping[Factor, Interval]
) -> tuple[tuple[StateSpace, ...], Matrix]:
    """A corner for each combination of the ends of the factors. No radii are needed."""
    corners = []
    for ends in product(*factors.values()):
        at = dict(zip(factors, ends, strict=True))
        values = {
            cell: sum((c * prod(at[x] for x in own) for c, own in terms), ZERO)
            for cell, terms in cells.items()
        }
        corners.append(_with_entries(nominal, values))
    n, m = nominal.B.shape
    return tuple(dict.fromkeys(corners)), Matrix.zeros(n, n + m)


def _by_radii(
    nominal: StateSpace, cells: Mapping[Cell, Terms], factors: Mapping[Factor, Interval]
) -> tuple[tuple[StateSpace, ...], Matrix]:
    """One corner in the middle of each entry's range. This forgets that entries move together."""
    if any(letter in "CD" for letter, _, _ in cells):
        raise InputError(
            f"parameters: the ranges need more than {limits.CORNERS} corners, and radii cannot "
            "stand in for those of C or D; give some of the parameters a single value"
        )
    middles, radii = {}, {}
    for cell, terms in cells.items():
        ends = Range(*interval_sum((c, (factors[x] for x in own)) for c, own in terms))
        middles[cell], radii[cell] = ends.middle, round_up(ends.high - ends.middle, _RADIUS_DIGITS)
    errors = _with_entries(StateSpace(*(M * 0 for M in nominal)), radii)
    return (_with_entries(nominal, middles),), Matrix.hstack(errors.A, errors.B)


def _with_entries(system: StateSpace, values: Mapping[Cell, Rational]) -> StateSpace:
    tables = {letter: [list(row) for row in M.rows] for letter, M in system._asdict().items()}
    for (letter, i, j), value in values.items():
        tables[letter][i][j] = value
    return StateSpace(*map(Matrix.of, tables.values()))
