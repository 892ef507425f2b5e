"""What the input of a tube design costs: the main part of what the programs minimise."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from symdesign.exact.rational import to_float
from symdesign.synthesis.tube import response
from symdesign.synthesis.tube.deviation import Array, Deviation
from symdesign.synthesis.tube.input_rows import input_rows
from symdesign.synthesis.tube.unknowns import Interval, Unknowns, column, cp, lengths

_ACTIVITY = 0.25
"""How much the size of v counts beside the peak of u. It decides between designs whose peak is the
steady input, and it keeps the integral kind from moving its input needlessly fast."""

_LIMIT_WEIGHT = 4.0
"""Input limits are a goal, so the share of them that is used counts this much more."""

_AMPLE, _NEARLY_ALL = 0.5, 0.97
"""Shares of the room between the steady input and a limit. A design that uses less than the first
is no better for it. Past the second, the share counts twice, to keep the design inside."""


class Term(NamedTuple):
    """The cost of a proposal is a sum of weight·log(value). A program minimises its tangent."""

    weight: float
    value: Any


class Effort:
    """Two terms for the input.

    One measures each input against its own effect on the outputs, and so knows no units. The other
    is the largest input in the user's units and weights, or against its limits if it has any.
    """

    def __init__(self, deviation: Deviation, rate: float) -> None:
        self.units, self._is_integral = deviation.units(rate), deviation.setting.is_integral
        self._natural = self.units.inputs / rate**self._is_integral
        limits = () if deviation.is_at_rest else deviation.setting.problem.goal.input_limits or ()
        self._limited = [i for i, limit in enumerate(limits) if limit]
        self._ends = np.array([to_float(end) for limit in limits if limit for end in limit])
        self._sides = np.kron(np.eye(deviation.m)[self._limited], [[-1], [1]])
        """For each of those ends, the row that gives −u_i or u_i."""

    def terms(self, x: Unknowns) -> list[Term]:
        """The terms for the unknowns of a program."""
        deviation, rates = x.deviation, self._values_of_v(x)
        moves = [self._values_of_u(x, q) for q in deviation.modes] if self._is_integral else rates
        peaks = [
            cp.maximum(np.abs(rest), cp.abs(rest + u.centre) + u.radius)
            + _ACTIVITY * v.size / x.rate**self._is_integral
            for rest, u, v in zip(deviation.steady_inputs, moves, rates, strict=True)
        ]
        natural, weighted = self._measures(cp.vstack(peaks), deviation.input_weights)
        if self._limited:
            load = cp.max(cp.hstack(list(self._loads(x, rates))))
            counted = cp.maximum(load, _AMPLE) + cp.pos(load - _NEARLY_ALL)
            return [Term(1.0, natural), Term(_LIMIT_WEIGHT, counted)]
        return [Term(0.5, natural), Term(0.5, weighted)]

    def true_terms(self, x: Unknowns) -> list[Term]:
        """The same for the simulated input of the filtered kind, to first order in the gains."""
        deviation, values = x.deviation, []
        for corner, rest in zip(deviation.nominal, deviation.held, strict=True):
            q, (moves, slopes) = corner.mode, response.inputs(deviation, x.last, corner)
            F, a = x.change_of_gain(q), x.a[q].value
            H = x.g[q] - x.g[q].value - F @ a - x.last_Y[q] @ (x.a[q] - a)
            change = cp.Variable(slopes[0, 0].size, value=0 * slopes[0, 0].ravel())
            x.constraints.append(change == cp.vec(cp.hstack([F, column(H)]), order="C"))
            moved = (slopes * x.v_unit[:, None]).reshape(moves.size, -1) @ change
            values += [rest[None], rest + moves + cp.reshape(moved, moves.shape, order="C")]
        measures = self._measures(cp.abs(cp.vstack(values)), deviation.input_weights)
        return [Term(0.5, value) for value in measures]

    def _measures(self, sizes: Any, weights: Array) -> tuple[Any, Any]:
        """From sizes with a column per input. A floor keeps each logarithm finite."""
        peak, floor = cp.max(sizes, axis=0), 1e-3 * float((self._natural * weights).min())
        natural = cp.sum(cp.multiply(peak, 1 / self._natural)) + 1e-3
        return natural, cp.max(cp.multiply(peak, weights)) + floor

    def _values_of_v(self, x: Unknowns) -> list[Interval]:
        on_z, on_v = np.zeros((x.deviation.m, x.deviation.size)), np.diag(1 / x.v_unit)
        modes = {id(Y): q for q, Y in enumerate(x.Y)}  # modes with the same gains share one cone
        found = {key: x.interval(q, on_z, on_v).times(x.v_unit) for key, q in modes.items()}
        return [found[id(Y)] for Y in x.Y]

    def _values_of_u(self, x: Unknowns, q: int) -> Interval:
        """u − u_ss of the integral kind, for the nominal plant."""
        corner, m, unit = x.deviation.nominal[q], x.deviation.m, x.v_unit / x.rate
        rows = x.deviation.input_rows(corner)
        u = x.interval(q, rows / unit[:, None], np.zeros((m, m))).times(unit)
        unseen = (np.eye(m) - rows @ corner.B) * unit  # z does not show a kick in spare inputs
        return Interval(u.centre + unseen @ x.kicks[q], u.radius)

    def _loads(self, x: Unknowns, rates: list[Interval]) -> Iterator[Any]:
        """Per mode and limit: the share that is used of the room from the steady input to it."""
        spans = np.repeat(np.diff(self._ends)[::2], 2)
        rows = input_rows(x.deviation, x.last) if self._is_integral else None
        for q, v in enumerate(rates):
            rest = self._sides @ x.deviation.steady_inputs[q]
            if rows is None:
                beyond = self._sides @ v.centre + np.abs(self._sides) @ v.radius
            else:
                own = rows[q].reshape(x.deviation.m, 2, -1)[self._limited].reshape(len(rest), -1)
                beyond = self._integral_bounds(x, q, own, v, spans) - rest
            room = np.maximum(self._sides.sum(axis=1) * self._ends - rest, 1e-3 * spans)
            yield cp.multiply(beyond, 1 / room)

    def _integral_bounds(self, x: Unknowns, q: int, k: Array, v: Interval, spans: Array) -> Any:
        """The bounds of "Input bounds" in docs/tube.md, for rows k that suit the last proposal."""
        deviation, n, sides = x.deviation, x.deviation.n, self._sides
        scale, rises, firsts = 1 / spans[:, None], [], []
        kick = cp.multiply(x.v_unit / x.rate, x.kicks[q])
        for corner in (corner for corner in deviation.corners if corner.mode == q):
            on_v = k @ corner.B + sides
            slope = x.interval(q, scale * (k @ corner.A) / x.rate, scale * on_v / x.rate)
            rises.append(cp.multiply(slope.centre + slope.radius, spans))
            for z in deviation.starts(corner, x.last):
                first = k @ z[:, 0] + np.abs(k @ z[:, 1:]).sum(axis=1) + sides @ deviation.held[q]
                firsts.append(first + on_v @ kick - k @ corner.B @ x.last.kicks[q])
        k0 = cp.max(cp.vstack(rises), axis=0)
        if deviation.radii[q].any():
            units = lengths(x.T[:n])
            states = x.interval(
                q, np.eye(n, deviation.size) / units[:, None], np.zeros((n, len(x.v_unit)))
            )
            sources = cp.hstack([states.times(units).size, v.size])
            k0 = k0 + np.abs(k[:, :n]) @ deviation.radii[q] / x.rate @ sources
        level = x.interval(q, scale * k, 0 * sides).times(spans)
        return cp.max(cp.vstack(firsts), axis=0) + cp.maximum(k0, level.radius - level.centre)
