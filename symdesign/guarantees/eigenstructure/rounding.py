"""Finding the evidence that rounded static gains are stable, and how far they can overshoot.

This follows docs/rounding-certificate.md. The differences from the exact loop are formed exactly,
and the bounds in floating point. They are claims only once the checker has accepted the evidence.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import (
    ZERO,
    from_float,
    round_significant,
    round_up,
    sign,
    to_float,
)
from symdesign.guarantees.eigenstructure.frames import Frame, frames
from symdesign.guarantees.eigenstructure.majorant import SLACK, Array, Majorant, contracted
from symdesign.guarantees.eigenstructure.outputs import Error
from symdesign.guarantees.eigenstructure.signs import decide
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Proof
from symdesign.guarantees.shares import shares_of_steps
from symdesign.model import Controller, Gains, Guarantee, StaticDesign
from symdesign.model.gains import Assessment

_MARGINS = (Rational(9, 10), Rational(1, 2), Rational(1, 10), Rational(1, 1000), ZERO)
"""Shares of an error's slowest term to try as its floor. Each costs a proof, so there are few."""


@dataclass(frozen=True)
class Bound:
    """The bounds for one reading of the gains."""

    overshoot: tuple[Rational, ...]
    offset: tuple[Rational, ...]
    evidence: dict[str, Any]
    """The entry of `readings` in the certificate."""


@dataclass(frozen=True)
class _Floor:
    """A lower bound on the exact output's distance from r, which rounding must first use up.

    The error e obeys sign·e ≥ margin·(its slowest term). With each mode run at its `pace`, that
    term falls at `rate`. A sign of 0 means that there is no such bound.
    """

    pace: tuple[float, ...]
    sign: int = 0
    margin: Rational = ZERO
    rate: float = 0.0
    proof: Proof | None = None


class Prover:
    """Bounds for any gains near one design. What depends on the design alone is computed once."""

    def __init__(self, design: StaticDesign) -> None:
        self.design, self.plant = design, design.problem.plant
        self._frames = frames(design)

    def assess(self, gains: Gains) -> Assessment:
        """Bounds that hold for every reading of the gains, in the frame that gives the best."""
        readings = gains.readings
        with np.errstate(all="ignore"):
            options = filter(None, (self._in_frame(x, gains, readings) for x in self._frames))
            return min(options, key=self._size, default=Assessment(gains))

    def _in_frame(self, frame: Frame, gains: Gains, readings: Iterable[Gains]) -> Assessment | None:
        """The worst bounds over the readings in one frame, or None if one is not proved stable."""
        bounds = []
        for reading in readings:
            if not (options := list(self._bounds(frame, reading.controller))):
                return None
            bounds.append(min(options, key=self._size))
        overshoot = tuple(map(max, zip(*(bound.overshoot for bound in bounds), strict=True)))
        offset = tuple(map(max, zip(*(bound.offset for bound in bounds), strict=True)))
        rates = list(map(_texts, frame.rates))
        evidence = {
            "frame": {"T": frame.T.to_strings(), "blocks": frame.blocks, "rates": rates},
            "readings": [bound.evidence for bound in bounds],
        }
        return Assessment(gains, overshoot, offset, evidence)

    def _size(self, found: Assessment | Bound) -> Rational:
        """One number by which to compare bounds: the sum of their shares of the steps."""
        groups, problem = filter(None, (found.overshoot, found.offset)), self.design.problem
        return sum((x for group in groups for x in shares_of_steps(problem, group)), ZERO)

    def _bounds(self, frame: Frame, gains: Controller) -> Iterator[Bound]:
        """The bounds around each centre that is tried, or none if stability does not show."""
        design, count, E, g = self.design, len(frame.blocks), [], []
        for q, inputs in enumerate(frame.inputs):
            change = gains.F[q] - design.F[q]
            E.append(inputs @ (change @ frame.basis))
            g.append(inputs @ (change @ design.x_ss + gains.G[q] - design.G[q]))
        matrices = np.array([frame.majorant(q, error) for q, error in enumerate(E)])
        if (stability := contracted(matrices[:, count:, count:])) is None:
            return
        rest = Matrix.identity(self.plant.n) * self.plant.rest_eigenvalue
        motions = [J + error - rest for J, error in zip(frame.loops, E, strict=True)]
        drifts = [frame.sizes(frame.coordinates(drift)) for drift in design.drifts]
        for centre in _centres(motions, g):
            pushes = [frame.sizes(x + M @ centre) for M, x in zip(motions, g, strict=True)]
            majorant = Majorant(matrices, np.hstack([drifts, pushes]), self.plant.discrete)
            initial = np.append(frame.reach, frame.sizes(centre))
            if (ceiling := majorant.invariant(initial)) is None:
                continue
            courses = {
                pace: majorant.paced(np.array(pace)).course(initial, ceiling)
                for pace in {floor.pace for floor in self._floors}
            }
            outputs = (
                self._output(k, frame, centre, *courses[floor.pace])
                for k, floor in enumerate(self._floors)
            )
            overshoot, offset, evidence = zip(*outputs, strict=True)
            shared = {
                "F": [F.to_strings() for F in gains.F],
                "G": [G.T.to_strings()[0] for G in gains.G],
                "stability": _texts(stability),
                "centre": centre.T.to_strings()[0],
                "ceiling": _texts(ceiling),
            }
            yield Bound(overshoot, offset, shared | {"outputs": list(evidence)})

    def _output(
        self, k: int, frame: Frame, centre: Matrix, times: Array, stages: Array
    ) -> tuple[Rational, Rational, dict[str, Any]]:
        """For the output with index k: its overshoot, its offset, and their evidence."""
        floor, row = self._floors[k], self.plant.C.take_rows([k]) @ frame.basis
        exact, stray = (x @ frame.sizes(row.T) * (1 + SLACK) for x in np.hsplit(stages, 2))
        shift = to_float((row @ centre)[0, 0])
        if floor.sign:
            left = np.append(np.exp(floor.rate * times), 0)
            beyond = -floor.sign * shift - to_float(floor.margin) * left * (1 - SLACK)
        else:
            beyond = abs(shift) + exact * (
                self.design.claims.outputs[k].guarantee is Guarantee.NONE
            )
        worst = float((stray + beyond).max()) + SLACK * abs(shift)
        evidence = {
            "pace": list(map(repr, floor.pace)),
            "times": _texts(times),
            "sign": floor.sign,
            "margin": str(floor.margin) if floor.sign else None,
            "proof": floor.proof,
        }
        return _rounded_up(worst), _rounded_up(stray[-1] + abs(shift)), evidence

    @cached_property
    def _floors(self) -> list[_Floor]:
        """The floor of each output. Only a single start with a step gives one."""
        problem, floors = self.design.problem, []
        for k in range(1, self.plant.p + 1):
            error = Error.of(self.design, k).starting_at(problem.x0)
            has_side = len(problem.starts) == 1 and error.initial != 0
            floors.append((has_side and _floor(error)) or _Floor((1.0,) * len(self.plant.modes)))
        return floors


def _floor(error: ExponentialSum) -> _Floor | None:
    """The floor with the largest of the `_MARGINS` that can be proved, if any can."""
    direction = sign(error.initial)
    f = error * direction
    slowest = np.array(list(map(to_float, f.tuples[-1])))
    if f.discrete:
        near_one = np.log1p([to_float(x - 1) for x in f.tuples[-1]])
        pace, rates = np.ones(len(slowest)), np.where(slowest > 0.5, near_one, np.log(slowest))
    else:  # so that the slowest term falls alike in all modes
        pace = np.array([float(f"{x:.3g}") for x in slowest[0] / slowest])
        rates = slowest * pace
    for share in _MARGINS:
        margin = round_significant(share * min(f.initial, abs(f.coefficients[-1])), 2)
        proof = decide(ExponentialSum.of([*f.terms, (-margin, f.tuples[-1])], f.discrete))
        if isinstance(proof, list):
            return _Floor(tuple(pace.tolist()), direction, margin, rates.min(), proof)
    return None


def _centres(motions: list[Matrix], pushes: list[Matrix]) -> list[Matrix]:
    """Points to measure the deviation from: zero, and the mean shift of the steady states."""
    pairs = zip(motions, pushes, strict=True)
    mean = np.mean([np.linalg.solve(M.to_numpy(), -g.to_numpy()) for M, g in pairs], axis=0)
    return [Matrix.zeros(len(mean), 1)] + (
        [Matrix.from_floats(mean)] if np.isfinite(mean).all() else []
    )


def _rounded_up(value: float) -> Rational:
    """A bound with three digits, raised a little so that the checker's own arithmetic agrees."""
    return round_up(from_float(value * (1 + 100 * SLACK)), 3) if value > 0 else ZERO


def _texts(values: Array) -> list[str]:
    return [repr(x) for x in values.tolist()]
