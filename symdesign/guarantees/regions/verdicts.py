"""Deciding whether a symbolic design meets its goal at every point of a box, or at none.

A point is *feasible* if the design exists there, the loop is stable, and every output has the
goal's guarantee from every start, under arbitrary switching. By section 5 of docs/method.md, the
last part is about signs: the error must keep one sign, or for a monotonic output its speed in every
mode must. The method has no proof of that for a negative eigenvalue in discrete time, so a box
with one is either proved infeasible or left open.

The coefficients α of an error have one denominator, which is not zero where the design exists. So
the error keeps one sign exactly when the sum with their numerators does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from math import prod
from typing import NamedTuple

import numpy as np

from symdesign.analysis.closed_forms.symbolic_design import (
    ErrorTerms,
    SymbolicDesign,
    SymbolicTuple,
)
from symdesign.exact import Rational
from symdesign.exact.bernstein import Bernstein, Rectangle
from symdesign.exact.polynomial import Polynomial, Quotient
from symdesign.exact.rational import ONE
from symdesign.guarantees.regions.decays import Decays
from symdesign.guarantees.regions.sums import SumOnBox, SymbolicSum
from symdesign.model import Box, Guarantee, Vector

MOST_CORNERS = 256
"""Each corner of a box of starts is proved on its own. With more, no box is proved feasible."""

_CORNERS_TRIED_FOR_A_WITNESS = 16
"""Where there are too many corners, so many are still searched for an overshoot."""

DUTIES_AT_ONCE = 8
"""The duties of a box are examined in groups of this size, until one stays undecided. The box must
be cut then anyway. A problem with one start and a few outputs has a single group."""

Bounds = tuple[Rational, Rational]


@dataclass(frozen=True)
class Duty:
    """Sums that must all keep one and the same sign: those of one output, from one state."""

    output: int
    start: int
    """Which of the problem's `starts` the state belongs to. Their duties must agree in sign."""
    sums: tuple[SymbolicSum, ...]
    corner: int
    """0 for the centre of that start, and then 1, 2, … for its corners."""


class Verdict(NamedTuple):
    """What is known of a box."""

    feasible: bool | None
    signs: tuple[int, ...] = ()
    """Per duty, the sign that it is proved to keep, or 0. That holds on parts of the box too."""


class Judge:
    """Gives verdicts on boxes, for a design that holds only the two variables `axes`."""

    def __init__(self, design: SymbolicDesign, axes: Sequence[int]) -> None:
        self._problem, self._axes = design.problem, axes
        self._failures = [Bernstein([f], axes) for f in design.failures]
        self._stability = [Bernstein([f], axes) for f in design.hidden_stability or ()]
        values = dict.fromkeys(x for column in design.feedback.columns for x in column.eigenvalues)
        self._eigenvalues = [
            (_constant_bounds(x), Bernstein([x.numerator, x.denominator], axes)) for x in values
        ]
        self._positions = {x: i for i, x in enumerate(values)}
        self._tuples: dict[int, list[list[int]]] = {}
        """Per output and term, the positions of its eigenvalues in `_eigenvalues`."""
        self._term_forms: dict[int, list[list[Bernstein]]] = {}
        """For outputs that must be monotonic from every state: the entries of each form."""
        self._lone_terms: list[tuple[list[int], Bernstein]] = []
        """For errors of one term, in discrete time: its positions, and its α from x0."""
        self._first_decays: dict[int, Decays] = {}
        self.duties: list[Duty] = []
        self.can_prove_feasible = design.hidden_stability is not None
        """False if the goal, the starts or the hidden states rule out every proof of that."""
        self.effort = 0
        """How many duties have been examined so far, on all boxes together."""
        for k, goal in enumerate(design.problem.goal.guarantees, 1):
            error = design.error(k)
            if goal is Guarantee.NONE:
                continue
            if len(error.tuples) > 1:
                self._add_output(k, goal, error)
            elif design.problem.plant.discrete:  # one term is monotonic, unless it alternates
                alpha = Bernstein(error.coefficients([design.problem.x0]).numerator.entries, axes)
                self._lone_terms.append(([self._positions[x] for x in error.tuples[0]], alpha))
        self.duties.sort(key=lambda duty: duty.corner)

    @np.errstate(all="ignore")  # floats only propose, so an overflow does no harm
    def verdict(self, box: Rectangle, known: Sequence[int] = ()) -> Verdict:
        """Decide a box. `known` has the `signs` of a box that contains this one."""
        signs = list(known or [0] * len(self.duties))
        found = [fixed or x.quotient_bounds(box) for fixed, x in self._eigenvalues]
        stability = [condition.bounds(box) for condition in self._stability]
        if any(high <= 0 for _, high in stability) or any(map(self._is_unstable, found)):
            return Verdict(False)
        bounds = [x for x in found if x]
        if len(bounds) < len(found):
            return Verdict(None, tuple(signs))
        for positions, alpha in self._lone_terms:
            if any(bounds[i][1] < 0 for i in positions) and alpha.sign(box):
                return Verdict(False)
        decays = {k: self._decays(k, bounds) for k in self._tuples}
        for k, forms in self._term_forms.items():
            if _has_two_distinct_terms(decays[k], forms, box):
                return Verdict(False)
        is_assignable = all(self._problem.plant.is_assignable(x) for pair in bounds for x in pair)
        pending = [(i, duty) for i, duty in enumerate(self.duties) if not signs[i]]
        for first in range(0, len(pending), DUTIES_AT_ONCE):
            group = {}
            for i, duty in pending[first : first + DUTIES_AT_ONCE]:
                self.effort += 1
                group[i] = [SumOnBox(f, box, decays[duty.output]) for f in duty.sums]
                if _takes_both_signs(group[i]):
                    return Verdict(False)
            for i, sums in group.items():
                signs[i] = _kept_sign(sums, is_assignable)
            if not all(signs[i] for i in group):
                break
        is_feasible = (
            self.can_prove_feasible
            and is_assignable
            and self._agree(signs)
            and all(low > 0 for low, _ in stability)
            and all(curve.sign(box) for curve in self._failures)
        )
        return Verdict(True if is_feasible else None, tuple(signs))

    def _add_output(self, k: int, goal: Guarantee, error: ErrorTerms) -> None:
        """Note what an output with several terms must do to meet its goal."""
        self._tuples[k] = [[self._positions[x] for x in values] for values in error.tuples]
        if goal is Guarantee.MONOTONIC:
            rows = error.forms.numerator.rows
            self._term_forms[k] = [[Bernstein([f], self._axes) for f in r if f] for r in rows]
            self.can_prove_feasible = False
            return
        eigenvalues, scale = without_denominators(error.tuples)
        for start, box in enumerate(self._problem.starts):
            states = list(islice(corners(error, box), MOST_CORNERS + 1))
            if len(states) > MOST_CORNERS:
                states, self.can_prove_feasible = states[:_CORNERS_TRIED_FOR_A_WITNESS], False
            alphas = error.coefficients(list(dict.fromkeys([box.centre, *states]))).numerator.T
            for corner, alpha in enumerate(filter(any, alphas.rows)):
                watched = watched_sums(alpha, error.tuples, goal, self._problem.plant.discrete)
                sums = (SymbolicSum(terms, eigenvalues, scale, self._axes) for terms in watched)
                self.duties.append(Duty(k, start, tuple(sums), corner))

    def _is_unstable(self, bounds: Bounds | None) -> bool:
        """Whether an eigenvalue has bounds, and nothing between them is stable."""
        plant = self._problem.plant
        if bounds is None:
            return False
        return bool(bounds[0] >= plant.rest_eigenvalue or (plant.discrete and bounds[1] <= -1))

    def _decays(self, k: int, bounds: Sequence[Bounds]) -> Decays:
        """Bound an output's terms on the stable part of the box. The rest is infeasible anyway."""
        plant, terms = self._problem.plant, self._tuples[k]
        lows = [max(low, -ONE) if plant.discrete else low for low, _ in bounds]
        highs = [min(high, Rational(plant.rest_eigenvalue)) for _, high in bounds]
        fastest, slowest = (tuple(tuple(x[i] for i in t) for t in terms) for x in (lows, highs))
        decays = Decays(fastest, slowest, plant.discrete)
        # An output whose eigenvalues are numbers keeps its first `Decays`, with its trial times.
        first = self._first_decays.setdefault(k, decays)
        return first if first == decays else decays

    def _agree(self, signs: Sequence[int]) -> bool:
        """Whether every duty is proved, with one sign for all corners of each box of starts.

        Only then does the guarantee extend to the states between the corners.
        """
        kept = {(x.output, x.start, sign) for x, sign in zip(self.duties, signs, strict=True)}
        return all(signs) and not any((k, start, -sign) in kept for k, start, sign in kept)


def corners(error: ErrorTerms, box: Box) -> Iterator[Vector]:
    """Yield the corners of a box of starts, varying only the states that affect this error."""
    return box.corners(any(column) for column in error.forms.numerator.T.rows)


def without_denominators(
    tuples: Sequence[SymbolicTuple],
) -> tuple[list[list[Polynomial]], Polynomial]:
    """Multiply all eigenvalues by a square that makes them polynomials, and return that too."""
    one = tuples[0][0].numerator.ring.one
    square = prod({x.denominator for values in tuples for x in values}, start=one) ** 2
    return [[(x * Quotient.of(square)).numerator for x in values] for values in tuples], square


def watched_sums(
    alpha: Sequence[Polynomial], tuples: Sequence[SymbolicTuple], goal: Guarantee, discrete: bool
) -> list[tuple[Polynomial, ...]]:
    """Return the coefficients of what must keep one sign: the error, or its speed in each mode."""
    if goal is Guarantee.NON_OVERSHOOTING:
        return [tuple(alpha)]
    eigenvalues, scale = without_denominators(tuples)
    speeds = (
        tuple(a * (scale * int(discrete) - x) for a, x in zip(alpha, mode, strict=True))
        for mode in zip(*eigenvalues, strict=True)
    )
    return list(dict.fromkeys(speeds))


def _constant_bounds(eigenvalue: Quotient) -> Bounds | None:
    """Return an eigenvalue as both of its bounds if it is a number, which saves work per box."""
    value = eigenvalue.constant_value
    return None if value is None else (value, value)


def _takes_both_signs(sums: Sequence[SumOnBox]) -> bool:
    """Whether it is proved that one of the sums is positive at some time, and one is negative.

    An error overshoots only if one signal shows both. The speeds of several modes need not: some
    signal then moves the output the wrong way.
    """
    seems_so = all(any(f.seems_to_reach(sign) for f in sums) for sign in (1, -1))
    if not seems_so or (len(sums) == 1 and not sums[0].signs_can_be_joined()):
        return False
    return all(any(f.reaches(sign) for f in sums) for sign in (1, -1))


def _kept_sign(sums: Sequence[SumOnBox], is_stable: bool) -> int:
    """Return the sign that all the sums are proved to keep at all times, or 0."""
    for sign in (1, -1):
        is_hopeful = not any(f.seems_to_reach(-sign) for f in sums)
        if is_hopeful and all(f.keeps(sign, is_stable) for f in sums):
            return sign
    return 0


def _has_two_distinct_terms(
    decays: Decays, forms: Sequence[Sequence[Bernstein]], box: Rectangle
) -> bool:
    """Whether an error has two different tuples throughout the box, and so can overshoot."""
    present = [i for i, entries in enumerate(forms) if any(x.sign(box) for x in entries)]
    return any(
        slow < fast
        for pair in combinations(present, 2)
        for i, j in (pair, pair[::-1])
        for slow, fast in zip(decays.slowest[i], decays.fastest[j], strict=True)
    )
