"""The bounds on the inputs of a static design: "Input bounds" in docs/certificates.md.

All is in the coordinates z of V. The evidence describes z as a sum of terms a_j w_j(τ) v_j and a
remainder. This module bounds the remainder, and leaves the sum to a proof of its sign.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from symdesign.checker.algebra import column, product, require_positive_definite, solve, transpose
from symdesign.checker.eigenstructure.covers import proved_sign
from symdesign.checker.eigenstructure.record import Record
from symdesign.checker.eigenstructure.stability import require_decrease
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_list,
    read_matrix,
    read_number,
    read_table,
    read_vector,
    require,
    shown,
)


class InputCheck:
    """Creating one checks the description of the hidden states, and bounds its remainder.

    `loops` are the closed loops and `drifts` the motions at x_ss. Each of `starts` has z(0) for its
    centre, and then a row for each half-side.
    """

    def __init__(
        self, record: Record, loops: list[Matrix], drifts: Matrix, starts: list[Matrix]
    ) -> None:
        n, m, _, modes = record.problem.sizes
        self.record, self.h, self.rest = record, len(record.P), int(record.problem.discrete)
        table = read_table(record.input_evidence, "evidence.inputs", "tuples W Y P rate bounds")
        self.bounds = read_list(table["bounds"], "inputs.bounds", m, as_is)
        extra = read_matrix(table["tuples"], "inputs.tuples", None, modes)
        for x in (x for values in extra for x in values):
            require(0 <= x < 1 if self.rest else x < 0, f"the term {shown(x)} does not decay")
        self.tuples = [*record.tuples.values(), *map(tuple, extra)]
        W = read_matrix(table["W"], "inputs.W", len(extra), n)
        self.Y = read_matrix(table["Y"], "inputs.Y", self.h, len(self.tuples))
        self.P = read_matrix(table["P"], "inputs.P", self.h, self.h)
        self.amplitudes = [[z[self.h :] + _applied(W, z) for z in start] for start in starts]
        self.wander = [
            max(abs(c[j]) / (self.rest - x) for c, x in zip(drifts, values, strict=True))
            for j, values in record.tuples.items()
        ]
        """Per column of V outside the hidden subspace, how far a drift can move its coordinate."""
        self.radius = self._radius(read_number(table["rate"], "inputs.rate"), loops, drifts, starts)

    def require_within(self, i: int, low: Fraction, high: Fraction) -> None:
        """Require that input i, counted from 0, stays between the bounds in every mode."""
        record, modes = self.record, len(self.record.F)
        item = read_table(self.bounds[i], "inputs.bounds", "slack low high")
        slacks = read_vector(item["slack"], "slack", modes)
        below, above = (read_list(item[key], key, modes, as_is) for key in ("low", "high"))
        for q, slack in enumerate(slacks):
            row = product([record.F[q][i]], record.V)[0]
            steady = _applied([record.F[q][i]], record.x_ss)[0] + record.G[q][i]
            derived = self._slack(row)
            require(derived <= slack, f"the slack is {shown(slack)}, but needs {shown(derived)}")
            weights = self._through_terms(row)
            self._require_room(steady - low - slack, weights, below[q])
            self._require_room(high - steady - slack, [-x for x in weights], above[q])

    def _require_room(self, room: Fraction, weights: Vector, proofs: Any) -> None:
        """Require that room + Σ weights_j a_j w_j(τ) is never negative, from any start."""
        distinct, problem = sorted(set(self.tuples)), self.record.problem
        groups = [
            [x * (own == values) for x, own in zip(weights, self.tuples, strict=True)]
            for values in distinct
        ]
        tuples = [*distinct, (Fraction(self.rest),) * len(problem.modes)]
        items = read_list(proofs, "the proofs of a bound", len(self.amplitudes), as_is)
        for start, item in zip(self.amplitudes, items, strict=True):
            box = [[*_applied(groups, a), room * (k == 0)] for k, a in enumerate(start)]
            require(proved_sign(problem, tuples, [box], item) == 1, "the sign must be 1")

    def _through_terms(self, row: Vector) -> Vector:
        """What each term, at amplitude 1, adds to row · z."""
        own = row[self.h :] + [Fraction(0)] * (len(self.tuples) + self.h - len(row))
        if not self.h:
            return own
        return [x + y for x, y in zip(own, product([row[: self.h]], self.Y)[0], strict=True)]

    def _slack(self, row: Vector) -> Fraction:
        """A bound on how far row · z can be from the sum of the terms."""
        hidden = row[: self.h]
        dual = _root_above(_applied(transpose(solve(self.P, column(hidden))), hidden))
        return dual * self.radius + _applied([self.wander], list(map(abs, row[self.h :])))[0]

    def _radius(
        self, rate: Fraction, loops: list[Matrix], drifts: Matrix, starts: list[Matrix]
    ) -> Fraction:
        """A bound on the remainder in the norm of P: its start, and all that drives it."""
        h, Y = self.h, self.Y
        require(rate > 0 and (rate <= 1 or not self.rest), "inputs.rate is out of range")
        require_positive_definite(self.P, "inputs.P")
        total, push, misfits = Fraction(0), Fraction(0), []
        for start, amplitudes in zip(starts, self.amplitudes, strict=True):
            pairs = zip(start, amplitudes, strict=True)
            left = (self._norm(map(Fraction.__sub__, z[:h], _applied(Y, a))) for z, a in pairs)
            total = max(total, sum(left, Fraction(0)))
        for q, (J, drift) in enumerate(zip(loops, drifts, strict=True)):
            H = [row[:h] for row in J[:h]]
            require_decrease(
                H, self.P, -rate, bool(self.rest), f"mode {q + 1}: inputs.P's decrease"
            )
            motion = [self._through_terms(row) for row in J[:h]]
            misfits.append(
                [
                    self._norm(motion[k][j] - Y[k][j] * values[q] for k in range(h))
                    for j, values in enumerate(self.tuples)
                ]
            )
            pushes = (self._norm(row[j] for row in J[:h]) * x for j, x in enumerate(self.wander, h))
            push = max(push, sum(pushes, self._norm(drift[:h])))
        for j, values in enumerate(self.tuples):
            size = max(sum(abs(a[j]) for a in start) for start in self.amplitudes)
            total += max(x[j] for x in misfits) * size / max(rate, self.rest - max(values))
        return total + push / rate

    def _norm(self, entries: Iterable[Fraction]) -> Fraction:
        """An upper bound on the norm that P gives this vector."""
        vector = list(entries)
        return _root_above(_applied([_applied(self.P, vector)], vector))


def _applied(M: Matrix, vector: Vector) -> Vector:
    """M times a vector, where either may be empty."""
    return transpose(product(M, column(vector)))[0] if M and vector else [Fraction(0)] * len(M)


def _root_above(terms: Vector) -> Fraction:
    """The square root of the sum of the terms, rounded up to about 64 bits."""
    x = sum(terms, Fraction(0))
    scale = Fraction(2) ** (64 - (x.numerator.bit_length() - x.denominator.bit_length()) // 2)
    return (math.isqrt(math.ceil(x * scale**2)) + 1) / scale if x else x
