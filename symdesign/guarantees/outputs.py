"""What each output of a design is guaranteed to do, from a state or a box of states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise, product
from typing import Any

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, sign
from symdesign.guarantees.signs import decide
from symdesign.guarantees.sums import ExponentialSum, Negative, Proof, Times, are_ordered
from symdesign.model import Box, Design, Eigenvalues, Guarantee, OutputClaim, Vector

_MOST_CORNERS = 1024
_CORNERS_TRIED_FOR_A_WITNESS = 64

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
    def of(design: Design, k: int) -> Error:
        n = design.problem.plant.n
        merged: dict[Eigenvalues, Matrix] = defaultdict(lambda: Matrix.zeros(1, n))
        for j, values in design.columns(k).items():
            merged[values] += design.V_inverse.take_rows([j])
        tuples = tuple(sorted(merged))
        forms = Matrix.vstack(Matrix.zeros(0, n), *(merged[values] for values in tuples))
        return Error(tuples, forms, design.x_ss, design.problem.plant.discrete)

    def coefficients(self, x0: Vector) -> Vector:
        return (self.forms @ (Matrix.column(x0) - self.x_ss)).entries

    def starting_at(self, x0: Vector) -> ExponentialSum:
        return self._sum(self.coefficients(x0))

    def watched(self, guarantee: Guarantee) -> list[Error]:
        """What must keep one sign: the error, or its speed towards zero in each mode."""
        if guarantee is Guarantee.NON_OVERSHOOTING:
            return [self]
        speeds = ([int(self.discrete) - x for x in mode] for mode in zip(*self.tuples, strict=True))
        return [replace(self, forms=Matrix.diagonal(speed) @ self.forms) for speed in speeds]

    def corners(self, box: Box) -> Iterator[Vector]:
        """The corners that differ for this error, lower before upper, the last state fastest."""
        moves = [not self.forms.take_columns([j]).is_zero() for j in range(self.forms.width)]
        sides = zip(box.lower, box.upper, moves, strict=True)
        return product(*((a, b) if a != b and matters else (a,) for a, b, matters in sides))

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
    signal: tuple[tuple[int, Rational], ...]
    """Modes, counted from 0, each with the time spent in it."""


def certify(design: Design, budget: Budget = UNLIMITED) -> Design:
    """The design with the strongest guarantee proved for each output."""
    outputs = range(1, design.problem.plant.p + 1)
    claims = (strongest(Error.of(design, k), design.problem.starts, budget) for k in outputs)
    return replace(design, claims=tuple(claims))


def strongest(error: Error, starts: tuple[Box, ...], budget: Budget = UNLIMITED) -> OutputClaim:
    if len(error.tuples) <= 1:
        return OutputClaim(Guarantee.MONOTONIC)
    for guarantee in FROM_X0:
        evidence = []
        for box in starts:
            if (found := _prove(error.watched(guarantee), box, budget)) is None:
                break
            evidence.append(found)
        else:
            return OutputClaim(guarantee, evidence)
    return OutputClaim(Guarantee.NONE)


def violation(
    error: Error, starts: tuple[Box, ...], guarantee: Guarantee, budget: Budget = UNLIMITED
) -> Violation | None:
    """A state and times that refute one of the guarantees `FROM_X0`, if any are found."""
    for box in starts:
        for x0 in dict.fromkeys(
            [box.centre, *islice(error.corners(box), _CORNERS_TRIED_FOR_A_WITNESS)]
        ):
            sums = [part.starting_at(x0) for part in error.watched(guarantee)]
            found = [_first_negative(sums, s, budget) for s in _directions(error.starting_at(x0))]
            if None not in found:
                return Violation(x0, _signal([f.times for f in found if f], sums[0]))
    return None


def _signal(points: list[Times], f: ExponentialSum) -> tuple[tuple[int, Rational], ...]:
    """A signal through the points. From f = 0 there are two, one of each sign.

    If neither comes before the other, go on past both. There f differs in sign from one of them.
    """
    points = sorted(points, key=lambda times: sum(times, ZERO))
    end = tuple(max(times) for times in zip(*points, strict=True))
    if end != points[-1]:
        later = (tuple(t + i ** (q + 1) for q, t in enumerate(end)) for i in range(100))
        end = next((t for t in later if f.is_negative_at(t) or (f * -1).is_negative_at(t)), end)
        opposite = [t for t in points if f.is_negative_at(t) != f.is_negative_at(end)]
        points = [*opposite[:1], end]
    signal: list[tuple[int, Rational]] = []
    for before, after in pairwise([tuple(ZERO for _ in end), *points]):
        for q, (a, b) in enumerate(zip(before, after, strict=True)):
            if b > a:
                earlier = signal.pop()[1] if signal and signal[-1][0] == q else ZERO
                signal.append((q, earlier + b - a))
    return tuple(signal)


def _first_negative(sums: list[ExponentialSum], direction: int, budget: Budget) -> Negative | None:
    outcomes = (decide(f * direction, budget) for f in sums)
    return next((outcome for outcome in outcomes if isinstance(outcome, Negative)), None)


def _directions(f: ExponentialSum) -> tuple[int, ...]:
    return (sign(f.initial),) if f.initial != 0 else (1, -1)


def _prove(parts: list[Error], box: Box, budget: Budget) -> dict[str, Any] | None:
    """Evidence that all parts keep one and the same sign from every state of the box."""
    corners = list(islice(parts[0].corners(box), _MOST_CORNERS + 1))
    for direction in (1, -1):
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
    proofs = []
    for f in sums:
        if not isinstance(outcome := decide(f, budget), list):
            return None
        proofs.append(outcome)
    return proofs
