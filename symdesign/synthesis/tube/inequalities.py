"""The conditions of "The certificate" in docs/tube.md, as constraints of a semidefinite program."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from symdesign.synthesis.tube.deviation import Array, Corner
from symdesign.synthesis.tube.unknowns import MARGIN, Unknowns, column, cp, lengths

_SPARE_CONTRACTION = 0.03
"""The share of β that is kept free, so that the tube still holds for gains with four digits."""

_ROOM_FOR_ROUNDING = 0.02
"""The share of the width that is kept free, so that rounded gains still settle in time."""


class ModelError:
    """The terms that cover every error within the radii of one mode.

    Entry (i, j) adds a product a·b to the inequality, and 2|a b| ≤ p a² + b²/p for any p > 0. The
    sum of the 1/p in each column is bounded through a harmonic mean, which keeps it convex.
    """

    def __init__(self, x: Unknowns, radii: Array) -> None:
        n, m, size = x.deviation.n, x.deviation.m, x.deviation.size
        entries, sources = x.T_inverse[:, :n], np.zeros((n + m, size + m))
        sources[:n, :size], sources[n:, size:] = x.T[:n], np.diag(x.v_unit)
        self._radii, self._rate, self._lengths = radii, x.rate, lengths(entries.T)
        self._places = i, j = np.nonzero(radii)
        scaled = radii * self._lengths[:, None] * lengths(sources) / (x.rate * (1 - x.step))
        columns, place = np.unique(j, return_inverse=True)
        totals = scaled.sum(axis=0)
        self._entries = (entries / self._lengths)[:, i]
        self._sources = (sources / lengths(sources)[:, None] * totals[:, None])[columns]
        self._p, self._means = cp.Variable(len(i)), cp.Variable(len(columns))
        parts = cp.Variable(len(i))
        top = 2 * cp.multiply(scaled[i, j] / totals[j], self._means[place])
        x.constraints += [
            cp.SOC(self._p + parts, cp.vstack([top, self._p - parts]), axis=0),
            np.eye(len(columns))[:, place] @ parts <= self._means,
        ]

    def subtracted_from(self, room: Any, entry: Array, frame: Any) -> Any:
        """The inequality of one corner, with a row more for each uncertain column."""
        places = entry @ self._entries
        squares = np.einsum("ak,bk->abk", places, places).reshape(-1, places.shape[1])
        room = room - cp.reshape(squares @ self._p, room.shape, order="C")
        Z = self._sources @ frame @ np.eye(frame.shape[1], room.shape[0])
        means = cp.diag(self._means) if self._means.size > 1 else column(self._means)
        return cp.bmat([[room, Z.T], [Z, means]])

    def multipliers(self) -> Array:
        """The solution, in the units of the certificate."""
        (i, j), found = self._places, np.ones_like(self._radii)
        p = np.maximum(self._p.value, 0) + MARGIN / (20 * len(i))
        found[i, j] = p * self._rate / (self._radii[i, j] * self._lengths[i]) ** 2
        return found


def require_invariance(x: Unknowns, corner: Corner, beta: float, error: ModelError | None) -> None:
    """w stays in the ellipsoid at this corner. `beta` is in units of λ."""
    size, q, (A, B) = x.deviation.size, corner.mode, x.system(corner)
    frame = cp.bmat([[x.X, column(x.a[q])], [x.Y[q], column(x.g[q])]])  # it gives (z, v)
    push = np.hstack([A + np.eye(size), B]) / (1 - x.step) @ frame
    z_part, last = np.eye(size, size + 1), np.eye(size + 1)[-1]
    growth = z_part.T @ (push + beta / 2 * x.X @ z_part)
    room, entry = beta * np.outer(last, last) - growth - growth.T, z_part.T
    if x.step:
        root = math.sqrt(x.step)
        room = cp.bmat([[room, root * push.T], [root * push, x.X]])
        entry = np.vstack([entry, -root * np.eye(size)])
    if error is not None:
        room = error.subtracted_from(room, entry, frame)
    strict = np.diag(np.arange(room.shape[0]) < len(entry)).astype(float)
    x.constraints.append(room >> (MARGIN + _SPARE_CONTRACTION * beta - x.slack[0]) * strict)


def require_starts(x: Unknowns) -> None:
    """Every start lies in the ellipsoid of its mode."""
    deviation, n, seen = x.deviation, x.deviation.n, set()
    unkicked = replace(x.last, kicks=[0 * kick for kick in x.last.kicks])
    depends_on_B = deviation.may_kick or bool(deviation.offsets[1:])
    x.constraints.append(cp.sum(x.shares) <= 1 - MARGIN)
    for corner in deviation.corners:
        a = x.a[corner.mode]
        for start, offsets in zip_longest(
            deviation.starts(corner, unkicked), deviation.offsets, fillvalue=np.zeros(0)
        ):
            if (key := (id(a), start.tobytes(), depends_on_B and id(corner))) in seen:
                continue
            seen.add(key)
            points, is_used = x.T_inverse @ start, np.asarray(start.any(axis=0))
            if offsets.any():  # the feedback sees these, and so u(0) changes with the gains
                change = x.change_of_gain(corner.mode) @ x.T_inverse @ offsets
                points = points + x.rate * x.system(corner)[1] @ change
            if deviation.may_kick:
                points = points + _kick(x, corner)
                is_used[-n:] |= deviation.radii[corner.mode][:, n:].any(axis=1)
            used = [0, *(np.flatnonzero(is_used[1:]) + 1).tolist()]
            points = points[:, used] - column(a) @ np.eye(1, len(used))
            points = points * (1 + MARGIN)
            shares = cp.diag(x.shares[used]) if len(used) > 1 else np.eye(1)
            x.constraints.append(cp.bmat([[x.X, points], [points.T, shares]]) >> 0)


def _kick(x: Unknowns, corner: Corner) -> Any:
    """What a jump of u at t = 0 adds to a start: to its centre, and to the sides of its error.

    It may not lead away from the steady input, which would start y the wrong way.
    """
    n, size, kick = x.deviation.n, x.deviation.size, x.kicks[corner.mode]
    largest = cp.Variable(kick.size)
    x.constraints.append(cp.abs(kick) <= largest)
    x.constraints.append(cp.multiply(x.deviation.kick_directions, kick) >= 0)
    error = (x.deviation.radii[corner.mode][:, n:] * x.v_unit / x.rate) @ largest
    sides = cp.multiply(x.T_inverse @ np.eye(size, n), column(error).T)
    return cp.hstack([column(x.system(corner)[1] @ kick), np.zeros((size, n)), sides])


def require_outputs(x: Unknowns, width: float, typical_errors: Array) -> list[Any]:
    """Each error keeps to its side, and within the width.

    Returns how far the outputs without a step may stray, in units of their typical errors.
    """
    seen, strays = set(), []
    for corner in x.deviation.corners:
        q, C, D, steps = corner.mode, corner.C, corner.D, x.deviation.steps[corner.mode]
        key = id(x.a[q]), D.any() and id(x.Y[q]), C.tobytes(), D.tobytes(), steps.tobytes()
        if key in seen:
            continue
        seen.add(key)
        scale = np.where(steps != 0, -steps, typical_errors)[:, None]
        centre, radius = x.interval(q, C / scale, D / scale)
        if (moving := np.flatnonzero(steps)).size:
            x.constraints += [
                (centre - radius)[moving] >= 5 * MARGIN - x.slack[1],
                (centre + radius)[moving] / width <= 1 - _ROOM_FOR_ROUNDING + x.slack[1],
            ]
        if (still := np.flatnonzero(steps == 0)).size:
            strays.append(cp.max(cp.abs(centre[still]) + radius[still]))
    return strays
