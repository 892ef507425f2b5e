"""Bounds for a controller with a state whose gains are rounded.

The design's own tubes are checked again with the rounded gains. What rounding spoils beyond that is
a small push on z: a drift at x_ss for the filtered kind, and a leak from hidden states for the
integral kind. This follows "Rounded gains" in docs/tube.md.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, binary_value, root_above, round_up
from symdesign.guarantees.tube.claims import Cover, checked_covers, read_claims
from symdesign.model import Claims, Controller, Gains, Guarantee, OutputClaim, Range, TubeDesign
from symdesign.model.gains import Assessment

_SAFETY = Rational(101, 100)
"""The checker's inequalities are strict, and the norms below come from floating point."""


class Prover:
    """Proposes bounds for gains near those of one design. The checker has the last word."""

    def __init__(self, design: TubeDesign) -> None:
        self._design = design

    def assess(self, gains: Gains) -> Assessment:
        """Bounds that hold for every reading of the gains, or none if a tube fails for one."""
        p, evidence = self._design.problem.plant.p, []
        overshoot, found = (ZERO,) * p, []
        for reading in gains.readings:
            design = replace(self._design, controller=reading.controller)
            if (covers := checked_covers(design)) is None:
                return Assessment(gains)
            evidence.append(_add_slack(design, covers))
            found.append(read_claims(design, covers))
            shifts = (max(c.shift(v, k) for c in covers for v in c.vertices) for k in range(p))
            overshoot = tuple(map(max, overshoot, (round_up(x, 3) for x in shifts)))
        claims = _weakest(found)
        if not all(claim.meets(Guarantee.NON_OVERSHOOTING) for claim in claims.outputs):
            return Assessment(gains)
        offset = (ZERO,) * p if gains.controller.kind == "integral" else overshoot
        return Assessment(gains, overshoot, offset, {"readings": evidence}, claims)


def _add_slack(design: TubeDesign, covers: list[Cover]) -> dict[str, Any]:
    """Give each cover the slack that its push causes. Returns the evidence for the pushes."""
    lyapunov, controller = design.evidence.stability, design.controller
    reach, pushes = ZERO, []
    for vertex in (v for cover in covers if cover.tube.view for v in cover.whole):
        drive = vertex.motion.take_columns([lyapunov.X.height]) * (2 / lyapunov.beta)
        reach = max(reach, *(_signed_sums(lyapunov.X, M) for M in (drive, *vertex.starts)))
    for cover in covers:
        if cover.tube.view:
            push = reach * max(_level(cover.X, M @ lyapunov.X @ M.T) for M in cover.leaks)
        else:
            push = max(_signed_sums(cover.X, vertex.drift) for vertex in cover.vertices)
        pushes.append(round_up(push, 3))
        cover.slack = pushes[-1] / _decay(controller, cover, design.problem.plant.discrete)
    return {"pushes": list(map(str, pushes)), "reach": str(reach)}


def _decay(controller: Controller, cover: Cover, discrete: bool) -> Rational:
    """The rate at which the norm of X⁻¹ shrinks along any free motion of the loop."""
    rate = controller.filter_rate
    return rate + (1 - rate * int(discrete)) * cover.tube.contraction.beta / 2


def _signed_sums(X: Matrix, points: Matrix) -> Rational:
    """A bound on the norm of X⁻¹ over all signed sums of the columns."""
    count = sum(map(any, points.T.rows))
    return _level(X, points @ points.T * count)


def _level(X: Matrix, shape: Matrix) -> Rational:
    """A short number c with c² X > shape. The trace of X⁻¹·shape bounds its eigenvalues."""
    if shape.is_zero():
        return ZERO
    scale = Matrix.diagonal([1 / round_up(root_above(X[i, i]), 2) for i in range(X.height)])
    X, shape = scale @ X @ scale, scale @ shape @ scale
    size = shape.largest()  # taken out first, since it may be far too small for a double
    trace = np.trace(np.linalg.solve(X.to_numpy(), (shape * (1 / size)).to_numpy()))
    return round_up(root_above(binary_value(abs(trace)) * size) * _SAFETY, 3)


def _weakest(found: list[Claims]) -> Claims:
    """What holds for all of several readings."""

    def largest(values: list[Rational | None]) -> Rational | None:
        return None if None in values else max(x for x in values if x is not None)

    outputs = tuple(
        OutputClaim(
            min((x.guarantee for x in own), key=list(Guarantee).index),
            largest([x.settled_by for x in own]),
            largest([x.strays_by for x in own]),
        )
        for own in zip(*(claims.outputs for claims in found), strict=True)
    )
    ranges = zip(*(claims.input_bounds or () for claims in found), strict=True)
    bounds = tuple(Range(min(x.low for x in own), max(x.high for x in own)) for own in ranges)
    return Claims(outputs, found[0].scope, bounds or None)
