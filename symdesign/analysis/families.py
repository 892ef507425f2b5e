"""Families of eigenvalue tuples: the generic one, and those on which the pencil's kernel grows.

A kinematic row such as θ̇ = q, shared by two modes, forces λ1 = λ2 on every eigenvector that moves
θ. Such ties are components of the rank-drop locus, and a design must place tuples on them.

See "Special tuples" in docs/method.md.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product

from symdesign.analysis.closed_forms.locus import rank_drop_curves
from symdesign.analysis.geometry import output_nulling
from symdesign.analysis.pencil import Pencil, pencils
from symdesign.budget import Budget
from symdesign.exact import Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.model import Eigenvalues, Plant

_MOST_TRIED = 512
"""The candidates multiply with each mode, and each costs a rank. The simplest come first."""

_MOST_STATES_FOR_CURVES = 24
"""Beyond this a rank-drop curve takes longer than a search, so only equal values are tried."""


@dataclass(frozen=True)
class Link:
    """One mode's eigenvalue as a rational function of the eigenvalue of mode `source`."""

    source: int | None
    """None if the eigenvalue is a constant."""
    numerator: tuple[Rational, ...]
    """The coefficients, with the constant term first."""
    denominator: tuple[Rational, ...] = (ONE,)

    def at(self, x: Rational) -> Rational:
        """The tied eigenvalue, if that of the source mode is x."""
        top, bottom = (
            sum((c * x**i for i, c in enumerate(coefficients)), ZERO)
            for coefficients in (self.numerator, self.denominator)
        )
        return top / bottom


@dataclass(frozen=True)
class Family:
    """A set of eigenvalue tuples in which some modes are free, and the others are tied."""

    links: tuple[Link | None, ...]
    """Per mode; None where its eigenvalue is free."""

    @staticmethod
    def generic(modes: int) -> Family:
        """The family of all tuples."""
        return Family((None,) * modes)

    @staticmethod
    def point(values: Eigenvalues) -> Family:
        """The family that holds just this tuple."""
        return Family(tuple(Link(None, (value,)) for value in values))

    @property
    def free(self) -> tuple[int, ...]:
        """The modes whose eigenvalue can be chosen."""
        return tuple(q for q, link in enumerate(self.links) if link is None)

    @property
    def movable(self) -> tuple[int, ...]:
        """The modes whose eigenvalue is not a constant."""
        return tuple(q for q, x in enumerate(self.links) if x is None or x.source is not None)

    def at(self, free_values: Sequence[Rational]) -> Eigenvalues:
        """The member with these free eigenvalues. Raises ZeroDivisionError at a pole."""
        free: dict[int | None, Rational] = dict(zip(self.free, free_values, strict=True))
        return tuple(
            free[q] if link is None else link.at(free.get(link.source, ZERO))
            for q, link in enumerate(self.links)
        )


def special_families(plant: Plant, k: int, budget: Budget) -> list[Family]:
    """Families whose kernel for C_(k) is larger than that of any family around them, widest first.

    They are built from equal eigenvalues, each mode's own rational zeros, and those rank-drop
    curves of two modes that can be solved for one eigenvalue.
    """
    pencil, found = pencils(plant)[k], dict[Family, int]()
    for family in _candidates(_links(plant, k, budget)):
        budget.check()
        dimension = _kernel_dimension(pencil, family)
        around = (d for wider, d in found.items() if _contains(wider, family))
        if dimension > max(around, default=-1):
            found[family] = dimension
    return list(found)[1:]


def _links(plant: Plant, k: int, budget: Budget) -> list[list[Link]]:
    """Per mode, the ways in which its eigenvalue may be tied."""
    modes = range(len(plant.modes))
    links = [[Link(source, (ZERO, ONE)) for source in range(q)] for q in modes]
    for q in modes:
        roots = (factor.rational_root for factor in output_nulling(plant.only(q), k).inner[0].fixed)
        links[q] += [Link(None, (x,)) for x in roots if x is not None and plant.is_assignable(x)]
    for pair in combinations(modes, 2) if plant.n <= _MOST_STATES_FOR_CURVES else ():
        for curve in rank_drop_curves(pencils(plant.only(*pair))[k], budget):
            terms = curve.terms()
            side = next((i for i in (1, 0) if max(powers[i] for powers in terms) == 1), None)
            if side is not None and (link := _solved(terms, side, pair[1 - side])) is not None:
                links[pair[side]].append(link)
    return [list(dict.fromkeys(options)) for options in links]


def _solved(terms: dict[tuple[int, ...], Rational], side: int, source: int) -> Link | None:
    """The curve a(x)·λ + b(x) = 0 as λ = −b(x)/a(x), or None if x does not appear."""
    parts = [{p[1 - side]: c for p, c in terms.items() if p[side] == i} for i in (0, 1)]
    b, a = ([part.get(i, ZERO) for i in range(max(part, default=0) + 1)] for part in parts)
    if len(a) == len(b) == 1:
        return None
    return Link(source, tuple(-c / a[-1] for c in b), tuple(c / a[-1] for c in a))


def _candidates(links: list[list[Link]]) -> Iterator[Family]:
    """Yield the generic family, then others by their number of links.

    The family with equal eigenvalues in all modes is the usual one, so it is never cut off.
    """
    modes = range(len(links))
    tied = (group for size in range(len(links) + 1) for group in combinations(modes, size))
    choices = (
        choice
        for group in tied
        for choice in product(*(links[q] if q in group else [None] for q in modes))
    )
    all_equal = (None, *(options[0] for options in links[1:]))
    for choice in dict.fromkeys([*islice(choices, _MOST_TRIED), all_equal]):
        if all(x is None or x.source is None or choice[x.source] is None for x in choice):
            yield Family(choice)


def _member(family: Family) -> Eigenvalues:
    """A random tuple of the family. An unlucky one only changes which families are tried."""
    rng = random.Random(0)
    while True:
        try:
            return family.at([Rational(rng.randrange(10**6, 10**7), 1009) for _ in family.free])
        except ZeroDivisionError:
            continue


def _kernel_dimension(pencil: Pencil, family: Family) -> int:
    """How many eigenvectors a typical tuple of the family supplies."""
    return pencil.n - pencil.at(_member(family)).rank()


def _contains(wider: Family, family: Family) -> bool:
    """Whether the wider family holds a random tuple of the other, and so almost surely all."""
    member = _member(family)
    try:
        return wider.at([member[q] for q in wider.free]) == member
    except ZeroDivisionError:
        return False
