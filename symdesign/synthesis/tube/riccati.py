"""A tube for one plant from a Riccati and a Lyapunov equation, with no semidefinite program.

This is how plants too large for matrix inequalities are designed, and it gives the search for the
others its first guess. It follows "One large mode" in docs/tube.md.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.linalg

from symdesign.budget import Budget
from symdesign.synthesis.tube.deviation import Array, Corner, Deviation, Proposal, Units
from symdesign.synthesis.tube.pace import Pace

_SHIFT = 1.1
"""The regulator makes every motion at least this many times faster than the filter."""

_BETA = 0.02
"""β/λ. With one plant, only rounding disturbs the tube, so little contraction is needed."""

_OUTPUT_WEIGHTS = (0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e6, 1e8)
"""Tried in turn, from the gentlest regulator to the hardest, until one has a tube."""

_WIDTHS = (1.2, 1.6, 3.5, 12)
"""How many steps wide the tube may be: see `Pace`."""

_CENTRES = (0.85, 1.0, 1.15, 1.4, 1.8, 2.5, 4)
"""Where the centre of the tube may lie, in multiples of each output's initial error."""

_PROGRESS = 0.05
"""A harder regulator or a wider tube must lower the cost, a logarithm, by this much."""

_GAIN_WEIGHT = 0.1
"""Ten times the gain is worth a fifth less input. It decides where the steady input is the peak."""

_STEPLESS_SHARE = 0.1
"""An output without a step has no sign to keep, so its error counts less."""

_ROUNDNESS = 0.02
"""The share of the ellipsoid's level that goes to a term which bounds all directions of z."""


class Regulated(NamedTuple):
    """One plant under a regulator, in the coordinates w = z/s and in scaled units."""

    F: Array
    motion: Array
    """ẇ, or w⁺ − w, with time in units of 1/λ."""
    drive: Array
    """What H adds to that."""
    errors: Array
    step: float
    """λ in discrete time, and zero in continuous time."""

    def lyapunov(self, weight: Array, is_dual: bool = False) -> Array:
        """The sum or integral of a quadratic weight along the motion, slowed down by β/2."""
        A = self.motion + _BETA / 2 * np.eye(len(weight))
        A = A if is_dual else A.T
        if self.step:  # the bilinear map turns the discrete equation into a continuous one
            inverse = np.linalg.inv(np.eye(len(A)) + self.step / 2 * A)
            A, weight = inverse @ A, inverse @ weight @ inverse.T
        found = scipy.linalg.solve_continuous_lyapunov(A, -weight)
        return np.asarray((found + found.T) / 2)

    def moved_by(self, T: Array) -> Regulated:
        """The loop in the coordinates v with w = T v."""
        motion, drive = np.linalg.solve(T, self.motion @ T), np.linalg.solve(T, self.drive)
        return Regulated(self.F @ T, motion, drive, self.errors @ T, self.step)


def regulated(corner: Corner, rate: float, output_weight: float, discrete: bool) -> Regulated:
    """The corner, in scaled units, under a regulator that is faster than the filter."""
    A, B, C, D = corner.A / rate, corner.B / rate, corner.C, corner.D
    one = np.eye(len(A))
    Q, R = output_weight * C.T @ C, np.eye(B.shape[1]) + output_weight * D.T @ D
    cross = output_weight * C.T @ D
    if discrete:
        radius = (1 - rate) ** _SHIFT
        Ad, Bd = (one + corner.A) / radius, corner.B / radius
        P = scipy.linalg.solve_discrete_are(Ad, Bd, Q, R, s=cross)
        F = -np.linalg.solve(R + Bd.T @ P @ Bd, Bd.T @ P @ Ad + cross.T)
    else:
        P = scipy.linalg.solve_continuous_are(A + _SHIFT * one, B, Q, R, s=cross)
        F = -np.linalg.solve(R, B.T @ P + cross.T)
    sigma = 1 - rate * discrete
    return Regulated(F, (A + B @ F + one) / sigma, B / sigma, C + D @ F, rate * discrete)


def rest_point(loop: Regulated, corner: Corner, errors: Array, start: Array) -> tuple[Array, Array]:
    """A rest point of w with these errors, and the H that holds it there.

    Spare inputs leave a choice. It goes to the least input: at that point, and on the way to it.
    """
    response = -np.linalg.solve(loop.motion, loop.drive)
    shown = loop.errors @ response + corner.D
    H = np.linalg.pinv(shown) @ errors
    if (free := scipy.linalg.null_space(shown)).size:
        held, way = loop.F @ response + np.eye(len(H)), loop.lyapunov(loop.F.T @ loop.F)
        curvature = held.T @ held + response.T @ way @ response
        slope = curvature @ H - response.T @ way @ start
        H = H - free @ np.linalg.lstsq(free.T @ curvature @ free, free.T @ slope)[0]
    return response @ H, H


def riccati_tubes(deviation: Deviation, pace: Pace, budget: Budget) -> Iterator[Proposal]:
    """The tubes that a range of regulators give for a plant with one corner, the cheapest first."""

    def by_strength(rate: float, width: float, follows_weights: bool) -> Iterator[Proposal | None]:
        units = deviation.units(rate, follows_weights)
        corner = units.scaled(deviation.corners[0])
        for weight in _OUTPUT_WEIGHTS:
            budget.check()
            # No regulator may be that fast, or floating point may be unable to find it.
            with suppress(np.linalg.LinAlgError, ValueError):
                loop = regulated(corner, rate, weight, deviation.discrete)
                yield _tube(deviation, units, loop, rate, width)

    def by_width(follows_weights: bool) -> Iterator[Proposal | None]:
        for rate, width in pace.choices(_WIDTHS):
            found.extend(own := _while_cheaper(by_strength(rate, width, follows_weights)))
            yield own[-1] if own else None

    found: list[Proposal] = []
    for follows_weights in (False, True)[: deviation.m]:
        _while_cheaper(by_width(follows_weights))
    return iter(sorted(found, key=lambda tube: tube.cost))


def _while_cheaper(tubes: Iterator[Proposal | None]) -> list[Proposal]:
    """The first tube that exists, and those after it for as long as each is clearly cheaper."""
    found: list[Proposal] = []
    for tube in tubes:
        if found and (tube is None or tube.cost > found[-1].cost - _PROGRESS):
            break
        found += filter(None, [tube])
    return found


def _tube(
    deviation: Deviation, units: Units, loop: Regulated, rate: float, width: float
) -> Proposal | None:
    """The tube with the least input for one regulator, if one keeps the signs within the width."""
    corner, steps = units.scaled(deviation.corners[0]), deviation.steps[0] / units.outputs
    F = loop.F * units.inputs[:, None] / units.states
    ones, kicks = [np.ones_like(deviation.radii[0])], [np.zeros(deviation.m)]
    gains = Proposal(rate, width, _BETA * rate / 2, F, [], [F], [], kicks, ones, F)
    starts = [z / units.states[:, None] for z in deviation.starts(deviation.corners[0], gains)]
    centre, H = rest_point(loop, corner, -steps, starts[0][:, 0] * deviation.is_driven)
    T = _shape(loop, starts[0][:, 0] - centre, np.where(steps != 0, 1, _STEPLESS_SHARE))
    inverse = np.linalg.inv(T)
    for scale in _CENTRES:
        shifted = [z - np.outer(scale * centre, np.eye(z.shape[1])[0]) for z in starts]
        lengths = np.max([np.linalg.norm(inverse @ z, axis=0) for z in shifted], axis=0)
        shape = T * max(1.01 * lengths.sum(), 0.01)  # it holds the starts with 1% to spare
        spread = np.linalg.norm(loop.errors @ shape, axis=1)
        room = min(scale, 0.98 * width - scale) * np.abs(steps) - spread
        if (room[steps != 0] > 1e-3).all():
            v = np.abs(scale * (loop.F @ centre + H)) + np.linalg.norm(loop.F @ shape, axis=1)
            moved = v * units.inputs / rate**deviation.setting.is_integral
            peak = np.max((np.abs(deviation.steady_inputs[0]) + moved) * deviation.input_weights)
            gain = np.linalg.norm(loop.drive @ loop.F) + 1
            return replace(
                gains,
                T=units.states[:, None] * shape,
                centres=[scale * centre * units.states],
                H=[scale * H * units.inputs],
                shares=np.where(lengths > 0, lengths, 1),
                cost=math.log(peak + 1e-300) + _GAIN_WEIGHT * math.log(gain),
            )
    return None


def _shape(loop: Regulated, start: Array, shares: Array) -> Array:
    """A T whose ellipsoid {T v : |v| ≤ 1} is invariant, and thin along the errors.

    The square of an error e is the integral of −2 e ė, and so at most that of c e² + ė²/c. Each c
    makes that tight for the motion from `start`, and `shares` weighs the errors against each other.
    """
    scale = scipy.linalg.matrix_balance(loop.motion, permute=False, separate=True)[1][0]
    T, start = np.diag(scale), start / scale
    loop = loop.moved_by(T)
    gramian = loop.lyapunov(np.outer(start, start), is_dual=True)
    pair = loop.errors, loop.errors @ loop.motion
    value, slope = (np.abs(np.sum(rows @ gramian * rows, axis=1)) + 1e-12 for rows in pair)
    c, level = np.sqrt(slope / value), 2 * shares @ np.sqrt(slope * value)
    roundness = _ROUNDNESS * (level + 0.1) / (abs(np.trace(gramian)) + 1e-6)
    weights = np.sqrt(np.concatenate([shares * c, shares / c, np.full(len(start), roundness)]))
    rows = weights[:, None] * np.vstack([*pair, np.eye(len(start))])
    for _ in range(2):  # the second solve, where the first is the unit ball, mends its rounding
        P = loop.lyapunov(rows.T @ rows)
        change = np.linalg.inv(np.linalg.cholesky(P + 1e-14 * np.diag(np.diag(P)))).T
        T, loop, rows = T @ change, loop.moved_by(change), rows @ change
    return T
