"""What each output of a design is guaranteed to do, from a state or a box of states.

See "Guarantees" in docs/method.md.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Any, NamedTuple

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, sign
from symdesign.guarantees.eigenstructure.signs import decide
from symdesign.guarantees.eigenstructure.sums import (
    ExponentialSum,
    Negative,
    Proof,
    Times,
    are_ordered,
)
from symdesign.model import Box, Eigenvalues, Guarantee, StaticDesign, Vector

_MOST_CORNERS = 1024
"""Each corner of a box takes a proof in the record. This allows a box in ten states."""

_CORNERS_TRIED_FOR_A_WITNESS = 64
"""A witness only turns "undecided" into "impossible", so it gets less effort than a proof."""

_TRIES_PAST_BOTH = 20
"""The first try fails only if a sum happens to be zero just there, so a few are plenty."""

Signal = tuple[tuple[int, Rational], ...]
"""Modes, counted from 0, each with the time spent in it. A mode may follow itself."""

FROM_X0 = (Guarantee.MONOTONIC_FROM_X0, Guarantee.NON_OVERSHOOTING)
"""The guarantees that depend on the initial state, strongest first."""


@dataclass(frozen=True)
class Error:
    """e_k = Σ_i (row i of `forms`)·(x0 − x_ss) exp(tuple i · τ), with equal tuples merged."""

    tuples: tuple[Eigenvalues, ...]
    forms: Matrix
    x_ss: Matrix
    discrete: bool

    @staticmethod
    def of(design: StaticDesign, k: int) -> Error:
        """The error of output k, counted from 1."""
        columns = design.columns(k).items()
        return Error.merging(design, ((x, design.V_inverse.take_rows([j])) for j, x in columns))

    @staticmethod
    def merging(design: StaticDesign, terms: Iterable[tuple[Eigenvalues, Matrix]]) -> Error:
        """The sum of these terms, each a tuple with the row that gives its coefficient."""
        n = design.problem.plant.n
        merged: dict[Eigenvalues, Matrix] = defaultdict(lambda: Matrix.zeros(1, n))
        for values, form in terms:
            merged[values] += form
        tuples = tuple(sorted(merged))
        forms = Matrix.vstack(Matrix.zeros(0, n), *(merged[values] for values in tuples))
        return Error(tuples, forms, design.x_ss, design.problem.plant.discrete)

    def coefficients(self, x0: Vector) -> Vector:
        """The coefficient α_i of each tuple, from this initial state."""
        return (self.forms @ (Matrix.column(x0) - self.x_ss)).entries

    def starting_at(self, x0: Vector) -> ExponentialSum:
        """The error from this initial state, as a function of the time spent in each mode."""
        return self._sum(self.coefficients(x0))

    def watched(self, guarantee: Guarantee) -> list[Error]:
        """What must keep one sign: the error, or its speed towards zero in each mode."""
        if guarantee is Guarantee.NON_OVERSHOOTING:
            return [self]
        speeds = ([int(self.discrete) - x for x in mode] for mode in zip(*self.tuples, strict=True))
        return [replace(self, forms=Matrix.diagonal(speed) @ self.forms) for speed in speeds]

    def corners(self, box: Box) -> Iterator[Vector]:
        """The corners of the box that differ for this error."""
        moves = [not self.forms.take_columns([j]).is_zero() for j in range(self.forms.width)]
        return box.corners(moves)

    def lowest(self, box: Box, direction: int) -> ExponentialSum:
        """For ordered tuples, a sum below direction·e for the whole box: its least tail sums."""
        d = len(self.tuples)
        tails = Matrix.of([[int(j >= i) for j in range(d)] for i in range(d)]) @ self.forms
        middle = tails @ (Matrix.column(box.centre) - self.x_ss) * direction
        least = (middle - tails.map(abs) @ Matrix.column(box.radius)).entries
        return self._sum(tuple(a - b for a, b in pairwise((*least, ZERO))))

    def _sum(self, coefficients: tuple[Rational, ...]) -> ExponentialSum:
        return ExponentialSum.of(zip(coefficients, self.tuples, strict=True), self.discrete)


@dataclass(frozen=True)
class Violation:
    """From x0, at the end of this switching signal, an output has broken a guarantee."""

    x0: Vector
    signal: Signal
    """If the output starts at r, it is on the other side of r after one of the earlier steps."""


class Proved(NamedTuple):
    """A guarantee, with its proof as the JSON of the record if it needs one."""

    guarantee: Guarantee
    evidence: list[dict[str, Any]] | None = None


def strongest(error: Error, starts: tuple[Box, ...], budget: Budget = UNLIMITED) -> Proved:
    """The strongest guarantee that can be proved for this error from all the starts."""
    if len(error.tuples) <= 1:
        return Proved(Guarantee.MONOTONIC)
    for guarantee in FROM_X0:
        evidence = []
        for box in starts:
            if (found := prove_sign(error.watched(guarantee), box, budget)) is None:
                break
            evidence.append(found)
        else:
            return Proved(guarantee, evidence)
    return Proved(Guarantee.NONE)


def violation(
    error: Error, starts: tuple[Box, ...], guarantee: Guarantee, budget: Budget = UNLIMITED
) -> Violation | None:
    """A state and times that refute one of the guarantees `FROM_X0`, if any are found."""
    for box in starts:
        for x0 in dict.fromkeys(
            [box.centre, *islice(error.corners(box), _CORNERS_TRIED_FOR_A_WITNESS)]
        ):
            if (signal := _refuting_signal(error, x0, guarantee, budget)) is not None:
                return Violation(x0, signal)
    return None


def _refuting_signal(
    error: Error, x0: Vector, guarantee: Guarantee, budget: Budget
) -> Signal | None:
    """A signal at whose end the error, or its speed towards zero, has the wrong sign.

    An error that starts at zero has no wrong sign of its own. Any motion at all is then not
    monotonic, while an overshoot takes both signs, one after the other.
    """
    sums = [part.starting_at(x0) for part in error.watched(guarantee)]
    found = [_first_negative(sums, s, budget) for s in _directions(error.starting_at(x0))]
    points = [point.times for point in found if point]
    if len(found) == 1 or guarantee is not Guarantee.NON_OVERSHOOTING:
        return _signal_through(points[:1]) if points else None
    pair = _both_signs_in_turn(sums[0], points, budget) if len(points) == 2 else None
    return _signal_through(pair) if pair else None


def _both_signs_in_turn(
    f: ExponentialSum, points: list[Times], budget: Budget
) -> list[Times] | None:
    """Two times that one signal can visit in turn, and at which f has opposite signs.

    f is negative at the first of the `points`, and positive at the second. The time spent in a mode
    never falls, so a signal can visit both only if one has no less of it in every mode.
    """
    end = tuple(max(times) for times in zip(*points, strict=True))
    if end in points:
        return sorted(points)
    # Past both points, f differs in sign from one of them, unless it is zero there.
    for i in range(_TRIES_PAST_BOTH):
        later = tuple(t + i ** (q + 1) for q, t in enumerate(end))
        for point, direction in zip(points, (-1, 1), strict=True):
            if (f * direction).is_negative_at(later):
                return [point, later]
    # An eigenvalue of zero can end f for good. Then search onwards from each point by itself, and
    # from each first sample, after which the terms with that eigenvalue are gone.
    first_samples = [tuple(Rational(int(q == i)) for q in f.modes) for i in f.modes]
    for point in [*points, *first_samples] if f.discrete else ():
        terms = ((ExponentialSum.of([x], True).exactly_at(point), x[1]) for x in f.terms)
        onwards = ExponentialSum.of(terms, True)
        if more := _first_negative([onwards], sign(onwards.initial), budget):
            return [point, tuple(a + b for a, b in zip(point, more.times, strict=True))]
    return None


def _signal_through(points: list[Times]) -> Signal:
    """A signal that has spent these times in the modes, one point after the other."""
    legs = pairwise([tuple(ZERO for _ in points[0]), *points])
    return tuple(
        (q, b - a) for leg in legs for q, (a, b) in enumerate(zip(*leg, strict=True)) if b > a
    )


def _first_negative(sums: list[ExponentialSum], direction: int, budget: Budget) -> Negative | None:
    """Times at which one of the sums, multiplied by the direction, is negative."""
    outcomes = (decide(f * direction, budget) for f in sums)
    return next((outcome for outcome in outcomes if isinstance(outcome, Negative)), None)


def _directions(f: ExponentialSum) -> tuple[int, ...]:
    """The signs that the error may keep: the one it starts with, or either if it starts at zero."""
    return (sign(f.initial),) if f.initial != 0 else (1, -1)


def prove_sign(
    parts: list[Error], box: Box, budget: Budget, directions: tuple[int, ...] = (1, -1)
) -> dict[str, Any] | None:
    """Evidence that all parts keep one and the same sign from every state of the box."""
    corners = list(islice(parts[0].corners(box), _MOST_CORNERS + 1))
    for direction in directions:
        covers: dict[str, Iterator[ExponentialSum]] = {}
        if len(corners) > 1 and are_ordered(parts[0].tuples):
            covers["lowest"] = (part.lowest(box, direction) for part in parts)
        if len(corners) <= _MOST_CORNERS:
            covers["corners"] = (part.starting_at(x) * direction for part in parts for x in corners)
        for cover, sums in covers.items():
            if (proofs := _prove_all(sums, budget)) is not None:
                return {"sign": direction, "cover": cover, "proofs": proofs}
    return None


def _prove_all(sums: Iterator[ExponentialSum], budget: Budget) -> list[Proof] | None:
    """A proof for each sum that it is never negative, or None if one has no proof."""
    proofs = []
    for f in sums:
        if not isinstance(outcome := decide(f, budget), list):
            return None
        proofs.append(outcome)
    return proofs
