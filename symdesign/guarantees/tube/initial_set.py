"""Carrying a design's tubes over to another initial state or set-point.

A larger ellipsoid about the same centre is invariant too, and the whole tube scales with the step.
So a copy of each tube is moved and widened to hold the new start, and is then checked like any
other. That can show that a state does not overshoot, but never that it does.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, from_float
from symdesign.guarantees.tube.claims import certify
from symdesign.guarantees.tube.vertices import Vertex, vertices
from symdesign.model import Goal, Tube, TubeDesign, Vector
from symdesign.model.closed_loop import ClosedLoop

_WIDENINGS = (1, 1.5, 4)
"""Of X, beyond what holds the start. A step in another direction pushes harder on the tube."""


def resting_state(design: TubeDesign, reference: Vector) -> Vector:
    """The state of the nominal plant, then that of the controller, at rest in the first mode."""
    loop = ClosedLoop.of(design)
    return (loop.steady_state(0, reference) or Matrix.zeros(loop.order, 1)).entries


def after_change(design: TubeDesign, before: Vector, reference: Vector) -> TubeDesign | None:
    """The design for a step from rest at one set-point to another, if its tubes carry over.

    The loop is linear, so that is a step from zero by the change, wherever each plant rests. A
    filtered controller must hold the first set-point for that, which an integral one always does.
    """
    n, controller = design.problem.plant.n, design.controller
    if controller.kind == "filtered":
        x_ss = Matrix.column(resting_state(design, before)[:n])
        every = vertices(replace(design.problem, reference=before), controller, x_ss)
        if not all(vertex.drift.is_zero() and vertex.bias.is_zero() for vertex in every):
            return None
    zeros = Matrix.zeros(n + controller.order, 1).entries
    started = replace(design, controller=replace(controller, start=zeros[n:]))
    change = tuple(b - a for a, b in zip(before, reference, strict=True))
    return _carried_over(design, started, zeros[:n], change)


def from_state(design: TubeDesign, x0: Vector, reference: Vector) -> TubeDesign | None:
    """The design for another start of the plant, with the controller's start as it is stored."""
    return _carried_over(design, design, x0, reference)


def _carried_over(
    old: TubeDesign, design: TubeDesign, x0: Vector, reference: Vector
) -> TubeDesign | None:
    problem = replace(
        old.problem, x0=x0, reference=reference, initial_states=(), x0_box=None, goal=Goal()
    )
    controller, x_ss = design.controller, old.evidence.x_ss
    if x_ss is not None:
        x_ss = Matrix.column(resting_state(design, reference)[: len(x0)])
    before, after = (
        vertices(old.problem, old.controller, old.evidence.x_ss),
        vertices(problem, controller, x_ss),
    )
    for widening in _WIDENINGS:
        tubes = []
        for i, tube in enumerate(old.evidence.tubes):
            own = (
                [
                    v.seen_through(tube.view)[0] if tube.view else v
                    for v in every
                    if v.mode in old.modes_of(i)
                ]
                for every in (before, after)
            )
            try:
                tubes.append(_moved(tube, next(own), next(own), controller.filter_rate, widening))
            except (np.linalg.LinAlgError, ValueError):  # the start is beyond floating point
                return None
        evidence = replace(old.evidence, tubes=tuple(tubes), x_ss=x_ss)
        if found := certify(replace(design, problem=problem, evidence=evidence)):
            return found
    return None


@np.errstate(all="ignore")
def _moved(
    tube: Tube, before: list[Vertex], after: list[Vertex], rate: Rational, widening: float
) -> Tube:
    """The tube scaled with the filter's drive, centred for what is left, and widened as needed."""
    size = tube.centre.height
    old, new = (
        Matrix.vstack(*(v.motion.take_columns([size]) for v in own)) for own in (before, after)
    )
    factor = (old.pseudo_inverse() @ new)[0, 0]
    loops = np.vstack([v.motion.to_numpy()[:, :size] + float(rate) * np.eye(size) for v in after])
    root = np.linalg.cholesky(tube.contraction.X.to_numpy())
    unit = np.kron(np.eye(len(after)), np.linalg.inv(root))  # to where the ellipsoid is a ball
    shift = root @ np.linalg.lstsq(unit @ loops @ root, unit @ (old * factor - new).to_numpy())[0]
    centre = tube.centre * factor + Matrix.from_floats(shift)
    starts = [np.linalg.solve(root, v.starts[0].to_numpy()) for v in after]
    for start in starts:
        start[:, :1] -= np.linalg.solve(root, centre.to_numpy())
    lengths = np.linalg.norm(starts, axis=1).max(axis=0)
    shares = tuple(from_float(x, 6) or ONE for x in lengths)
    is_copy = factor != 0 and all(
        any(_is_same_set(a.starts[0], start * factor) for start in b.starts)
        for a, b in zip(after, before, strict=True)
    )
    needed = from_float(1.001 * lengths.sum() ** 2, 6)
    scale = factor**2 if is_copy else max(needed, factor**2) * from_float(widening) or ONE
    multipliers = tuple(mu and mu * scale for mu in tube.contraction.multipliers)
    contraction = replace(tube.contraction, X=tube.contraction.X * scale, multipliers=multipliers)
    return replace(
        tube,
        contraction=contraction,
        centre=centre,
        shares=tube.shares if is_copy else shares,
    )


def _is_same_set(points: Matrix, others: Matrix) -> bool:
    """Whether two sets have one centre, and each half-side is the same but for its sign."""
    (centre, *sides), (other_centre, *other_sides) = points.T.rows, others.T.rows
    pairs = zip(sides, other_sides, strict=True)
    return centre == other_centre and all(a in (b, tuple(-x for x in b)) for a, b in pairs)
