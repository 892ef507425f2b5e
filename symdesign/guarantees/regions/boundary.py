"""The algebraic curves on which a symbolic design can start or cease to meet its goal.

They follow from section 5 of docs/method.md. Off these curves, the verdict changes only where an
error of three terms or more touches zero. That part of the boundary is not algebraic in general.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, product
from typing import Literal

from symdesign.analysis.closed_forms.symbolic_design import SymbolicDesign, SymbolicTuple
from symdesign.budget import Budget
from symdesign.exact import Rational
from symdesign.exact.bernstein import Bernstein, Interval, Rectangle
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import ZERO
from symdesign.guarantees.regions.tiling import Window
from symdesign.guarantees.regions.verdicts import corners, watched_sums
from symdesign.model import Guarantee, Vector

Kind = Literal[
    "singular", "pole", "stability", "deadbeat", "coefficient", "tail_sum", "touch", "tie"
]

MOST_STARTS = 8
"""Each initial state has its own curves. They are listed for this many, x0 first."""

_PIECES = 16
"""The window is cut into this many pieces a side, to see which curves and orders occur in it."""

_MOST_TOUCH_DEGREE = 6
"""A touching curve has this many times the degree of a coefficient. Longer ones are unreadable."""


@dataclass(frozen=True)
class Curve:
    """The zeros of an irreducible polynomial, and what happens on them."""

    kind: Kind
    polynomial: Polynomial
    output: int | None = None
    """The output that it concerns, counted from 1."""
    terms: tuple[int, ...] = ()
    """The terms of that output that it concerns, counted from 1."""
    start: Vector | None = None
    """The initial state that it depends on."""


@dataclass(frozen=True)
class Boundary:
    """The curves that may meet a window, and what they leave out."""

    curves: tuple[Curve, ...]
    not_algebraic: tuple[int, ...]
    """The outputs whose error can also touch zero along a curve that is not listed."""
    omits_starts: bool
    """Whether there are more initial states than `MOST_STARTS`."""


def boundary(
    design: SymbolicDesign, axes: Sequence[int], window: Window, budget: Budget
) -> Boundary:
    """List the curves of a design in the two variables `axes`. Each comes once."""
    problem, pieces = design.problem, list(product(_pieces(*window[0]), _pieces(*window[1])))
    curves, not_algebraic, omits_starts = list(_existence_curves(design)), [], False
    for k, goal in enumerate(problem.goal.guarantees, 1):
        error = design.error(k)
        if goal in (Guarantee.NONE, Guarantee.MONOTONIC) or len(error.tuples) == 1:
            continue
        every = (x for box in problem.starts for x in corners(error, box))
        states = list(dict.fromkeys(islice(every, MOST_STARTS + 1)))
        omits_starts |= len(states) > MOST_STARTS
        tails = _tails(error.tuples, axes, pieces)
        ratios = None if problem.plant.discrete else _fixed_ratios(error.tuples)
        if len(error.tuples) > 2 and ratios is None:
            not_algebraic.append(k)
        for state in states[:MOST_STARTS]:
            budget.report(f"the curves of {problem.group_name(k)}")
            (alpha,) = error.coefficients([state]).numerator.T.rows
            for sums in watched_sums(alpha, error.tuples, goal, problem.plant.discrete):
                curves += (replace(x, output=k, start=state) for x in _signs(sums, tails, ratios))
        for (i, first), (j, second) in combinations(enumerate(error.tuples, 1), 2):
            gaps = ((a - b).numerator for a, b in zip(first, second, strict=True))
            curves += (replace(x, output=k) for x in _factored("tie", gaps, (i, j)))
    distinct: dict[Polynomial, Curve] = {}
    for curve in curves:
        distinct.setdefault(curve.polynomial, curve)
    meeting = (x for x in distinct.values() if _may_meet(Bernstein([x.polynomial], axes), pieces))
    return Boundary(tuple(meeting), tuple(not_algebraic), omits_starts)


def _existence_curves(design: SymbolicDesign) -> Iterator[Curve]:
    """Yield the curves on which the design fails to exist, or to be stable."""
    yield from (Curve("singular", f) for f in design.feedback.singular)
    yield from (Curve("pole", f) for f in design.poles)
    eigenvalues = [x for column in design.feedback.columns for x in column.eigenvalues]
    edges: dict[int, Kind] = {0: "stability"}
    if design.problem.plant.discrete:
        edges = {1: "stability", -1: "stability", 0: "deadbeat"}
    for edge, kind in edges.items():
        yield from _factored(kind, (x.numerator - x.denominator * edge for x in eigenvalues))
    yield from _factored("stability", design.hidden_stability or ())


def _signs(
    coefficients: Sequence[Polynomial],
    tails: Sequence[tuple[int, ...]],
    ratios: Sequence[Rational] | None,
) -> Iterator[Curve]:
    """Yield the curves on which one sum's coefficients, tail sums or least value change sign."""
    zero = coefficients[0].ring.zero
    for i, coefficient in enumerate(coefficients, 1):
        yield from _factored("coefficient", [coefficient], (i,))
    for tail in tails:
        yield from _factored("tail_sum", [sum((coefficients[i - 1] for i in tail), zero)], tail)
    for rho in ratios or ():
        # The least value is zero where (−α2/(ρ α1))^b = (ρ α3/((1 − ρ) α2))^(a − b), for ρ = a/b.
        (first, second, third), a, b = coefficients, int(rho.p), int(rho.q)
        left = (-second) ** b * (second * (1 - rho)) ** (a - b)
        yield from _factored("touch", [left - (first * rho) ** b * (third * rho) ** (a - b)])


def _factored(
    kind: Kind, polynomials: Iterable[Polynomial], terms: tuple[int, ...] = ()
) -> Iterator[Curve]:
    return (Curve(kind, factor, terms=terms) for f in polynomials if f for factor in f.factors())


def _fixed_ratios(tuples: Sequence[SymbolicTuple]) -> list[Rational] | None:
    """Return each mode's ρ = (λ3 − λ1)/(λ3 − λ2), if that makes the touching curves algebraic.

    It does for three terms in rising order whose ρ are constants, as with the eigenvalues -3 w,
    -2 w and -w, or with plain numbers.
    """
    if len(tuples) != 3:
        return None
    ratios = []
    for first, second, third in zip(*tuples, strict=True):
        if third == second:
            return None
        rho = ((third - first) / (third - second)).constant_value
        if rho is None or not (rho > 1 and rho.p <= _MOST_TOUCH_DEGREE):
            return None
        ratios.append(rho)
    return list(dict.fromkeys(ratios))


def _tails(
    tuples: Sequence[SymbolicTuple], axes: Sequence[int], pieces: Sequence[Rectangle]
) -> list[tuple[int, ...]]:
    """Return the sets of two or more terms that are the slowest of a mode, in some piece."""
    tails, point = set(), [ZERO] * tuples[0][0].numerator.ring.size
    for piece, mode in product(pieces, zip(*tuples, strict=True)):
        for axis, side in zip(axes, piece, strict=True):
            point[axis] = side.middle
        if all(x.denominator(point) for x in mode):
            speeds = sorted(
                (x.numerator(point) / x.denominator(point), i) for i, x in enumerate(mode)
            )
            order = [i + 1 for _, i in speeds]
            tails |= {tuple(sorted(order[first:])) for first in range(len(order) - 1)}
    return sorted(tails, key=lambda tail: (len(tail), tail))


def _pieces(low: Rational, high: Rational) -> list[Interval]:
    step = (high - low) / _PIECES
    return [Interval(low + step * i, low + step * (i + 1)) for i in range(_PIECES)]


def _may_meet(curve: Bernstein, pieces: Iterable[Rectangle]) -> bool:
    """Whether a curve is not proved to stay out of all the pieces."""
    return not all(map(curve.sign, pieces))
