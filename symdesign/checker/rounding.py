"""The claims about rounded gains: stability, overshoot and offset, under arbitrary switching.

In the coordinates V, let z be the exact trajectory less x_ss, and z + centre + δ the one under the
rounded gains. The sizes of the blocks of z and δ obey a linear differential inequality with a
Metzler matrix per mode. A vector that none of these lets grow is a bound for all time. It is then
tightened at a list of times.
"""

import decimal
import itertools
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from symdesign.checker.algebra import column, diagonal, has_rank, plus, product, solve
from symdesign.checker.design import Claim, DesignCheck, require_decrease
from symdesign.checker.documents import read_record
from symdesign.checker.intervals import Interval
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrices,
    read_matrix,
    read_number,
    read_table,
    read_vector,
    require,
    shown,
)
from symdesign.checker.signs import merged, require_nonnegative

Sizes = list[Decimal]
Inequality = list[tuple[Sizes, Decimal]]
"""For one mode, row by row: size_i grows at most at Σ_j row_j·size_j + forcing."""

_UPWARDS = decimal.Context(40, decimal.ROUND_CEILING, decimal.MIN_EMIN, decimal.MAX_EMAX)
"""Every decimal here is an upper bound, and all arithmetic on them rounds up."""


def rounding_claims(document: Any) -> Iterator[Claim]:
    table = read_table(document, "the certificate", "format kind record overshoot offset readings")
    design = DesignCheck(read_record(table["record"]))
    overshoot, offset = (read_vector(table[key], key, design.p) for key in ("overshoot", "offset"))
    readings = read_list(table["readings"], "readings", None, as_is)
    require(bool(readings), "readings is empty")
    yield from design.claims()
    for i, reading in enumerate(readings, 1):
        check, gains = RoundingCheck(design, reading), f"rounded gains, reading {i}"
        yield f"{gains}: the loop is stable under arbitrary switching", check.stability
        for k, bounds in enumerate(zip(overshoot, offset, strict=True), 1):
            a, b = (f"{_upper(x):.3g}" for x in bounds)
            text = f"{gains}: output {k} overshoots by at most {a}, and ends within {b} of r"
            yield text, partial(check.output, k, *bounds)


class RoundingCheck:
    def __init__(self, design: DesignCheck, reading: Any) -> None:
        self.design, self.discrete = design, design.problem.discrete
        (n, m, p, modes), h = design.problem.sizes, design.h
        self.blocks = [range(h)] * bool(h) + [range(j, j + 1) for j in range(h, n)]
        keys = "F G S hidden_rates centre stability start times outputs"
        table = read_table(reading, "a reading", keys)
        self.F = read_matrices(table["F"], "F", modes, m, n)
        self.G = read_matrix(table["G"], "G", modes, m)
        self.S = read_matrix(table["S"], "S", h, h)
        self.rates = read_vector(table["hidden_rates"], "hidden_rates", modes if h else 0)
        self.centre = read_vector(table["centre"], "centre", n)
        self.contracted = read_vector(table["stability"], "stability", len(self.blocks))
        self.start = read_vector(table["start"], "start", 2 * len(self.blocks))
        self.times = [Fraction(0), *read_vector(table["times"], "times", None)]
        self.outputs = read_list(table["outputs"], "outputs", p, as_is)
        self.stages: list[Sizes] = []
        """Bounds on the sizes, each from one of the times on."""

    def stability(self) -> None:
        require(has_rank(self.S, len(self.S)), "S is singular")
        with decimal.localcontext(_UPWARDS):
            inequalities = [self._inequality(q) for q in range(self.design.modes)]
            count, b = len(self.blocks), list(map(_upper, self.contracted))
            require(min(b) > 0, "the stability vector is not positive")
            for row, _ in itertools.chain(*(rows[count:] for rows in inequalities)):
                require(_dot(row[count:], b) < 0, "the stability vector is not contracted")
            self.stages = self._stages(inequalities)

    def output(self, k: int, overshoot: Fraction, offset: Fraction) -> None:
        design, count = self.design, len(self.blocks)
        own = [i for i, block in enumerate(self.blocks) if design.record.shown_in[block[0]] == k]
        shift = sum((self.centre[j] for j in design.columns(k)), Fraction(0))
        evidence = read_table(self.outputs[k - 1], "an output's evidence", "sign margin proof")
        sign = read_integer(evidence["sign"], "sign", -1, 1)
        with decimal.localcontext(_UPWARDS):
            strays = [sum((b[count + i] for i in own), Decimal(0)) for b in self.stages]
            exact = [sum((b[i] for i in own), Decimal(0)) for b in self.stages]
            if sign:
                beyond = [_upper(-sign * shift) - x for x in self._floors(k, sign, evidence)]
            else:
                require(evidence["margin"] is evidence["proof"] is None, "sign 0 takes no margin")
                may_cross = design.record.outputs[k - 1]["guarantee"] == "none"
                beyond = [_upper(abs(shift)) + x * may_cross for x in exact]
            worst = max(Decimal(0), *(a + b for a, b in zip(strays, beyond, strict=True)))
            for what, claimed, derived in (
                ("overshoot", overshoot, worst),
                ("offset", offset, strays[-1] + _upper(abs(shift))),
            ):
                require(
                    derived <= claimed, f"{what}: claimed {shown(claimed)}, derived {derived:.6g}"
                )

    def _floors(self, k: int, sign: int, evidence: dict[str, Any]) -> Sizes:
        """Lower bounds on sign·e_k of the exact loop, up to the end of each stage."""
        design, margin = self.design, read_number(evidence["margin"], "margin")
        require(
            len(design.starts) == 1 and margin >= 0, "a margin needs x0 alone, and is not negative"
        )
        z = design.starts[0][0]
        terms = merged((sign * z[j], design.record.tuples[j]) for j in design.columns(k))
        require(sum(c for c, _ in terms) > 0, "the sign is not that of the step")
        last = terms[-1][1]
        require_nonnegative(
            [*terms, (-margin, last)], design.modes, self.discrete, evidence["proof"]
        )
        fastest = min(last) - design.rest
        ends = (Interval.of(margin) * self._decay(fastest, time) for time in self.times[1:])
        return [end.low for end in ends] + [Decimal(0)]

    def _inequality(self, q: int) -> Inequality:
        design, record, h = self.design, self.design.record, self.design.h
        change = plus(self.F[q], record.F[q], -1)
        inputs = self._rebased(solve(record.V, design.problem.B[q]))
        J = self._rebased(self._in_new_basis(design.triangular[q]))
        E = product(inputs, self._in_new_basis(product(change, record.V)))
        x_ss, centre = column(record.x_ss), column(self.centre)
        push = plus(product(change, x_ss), plus(column(self.G[q]), column(record.G[q]), -1))
        g = plus(product(inputs, push), plus(product(plus(J, E), centre), centre, -design.rest))
        c = self._rebased(design.drift(q, x_ss, column(record.G[q])))
        exact, error, rounded = (self._block_norms(M) for M in (J, E, plus(J, E)))
        for i, (j, *_) in enumerate(self.blocks):
            if j < h:
                require(self.rates[q] >= -1 or not self.discrete, "a hidden rate lies below -1")
                H = [row[:h] for row in J[:h]]
                require_decrease(
                    H, diagonal([1] * h), self.rates[q], self.discrete, "the hidden decay"
                )
                exact[i][i] = _upper(self.rates[q])
                rounded[i][i] = exact[i][i] + error[i][i]
            else:
                own = (J[j][j], J[j][j] + E[j][j])
                exact[i][i], rounded[i][i] = (
                    _upper(abs(x) - 1 if self.discrete else x) for x in own
                )
        nothing = [Decimal(0)] * len(self.blocks)
        rows = [row + nothing for row in exact] + [
            a + b for a, b in zip(error, rounded, strict=True)
        ]
        forcing = self._sizes([x for (x,) in c]) + self._sizes([x for (x,) in g])
        return list(zip(rows, forcing, strict=True))

    def _stages(self, inequalities: list[Inequality]) -> list[Sizes]:
        b = list(map(_upper, self.start))
        for start in self.design.starts:
            reach = [Decimal(0)] * len(self.blocks)
            for part in start:
                sizes = self._sizes([x for (x,) in self._rebased(column(part))])
                reach = [x + y for x, y in zip(reach, sizes, strict=True)]
            initial = reach + self._sizes(self.centre)
            require(
                all(x <= y for x, y in zip(initial, b, strict=True)), "start is below time zero's"
            )
        for i, rows in enumerate(zip(*inequalities, strict=True)):
            for row, forcing in rows:
                require(
                    row[i] < 0 and _dot(row, b) + forcing <= 0, "start is not an invariant bound"
                )
        stages = [b]
        for before, after in itertools.pairwise(self.times):
            require(before < after and (after.denominator == 1 or not self.discrete), "bad times")
            rows_by_size = enumerate(zip(*inequalities, strict=True))
            stages.append(
                [self._relaxed(i, rows, stages[-1], after - before) for i, rows in rows_by_size]
            )
        return stages

    def _relaxed(
        self, i: int, rows: tuple[tuple[Sizes, Decimal], ...], b: Sizes, time: Fraction
    ) -> Decimal:
        """While all sizes stay below b, size i falls towards the level that the others sustain."""
        others = [x * (j != i) for j, x in enumerate(b)]
        level = max((_dot(row, others) + forcing) / row[i].copy_negate() for row, forcing in rows)
        left = self._decay(Fraction(max(row[i] for row, _ in rows)), time).high
        return min(b[i], level + max(b[i] - level, Decimal(0)) * left)

    def _decay(self, rate: Fraction, time: Fraction) -> Interval:
        """exp(rate·time), or (1 + rate)^time in discrete time, for a positive time."""
        if not self.discrete:
            return Interval.of(rate * time).exp()
        return (
            (Interval.of(1 + rate).ln() * Interval.of(time)).exp() if rate > -1 else Interval.of(0)
        )

    def _rebased(self, M: Matrix) -> Matrix:
        """Rows in the basis whose hidden columns are V_0 S."""
        return solve(self.S, M[: len(self.S)]) + M[len(self.S) :]

    def _in_new_basis(self, M: Matrix) -> Matrix:
        h = len(self.S)
        hidden = product([row[:h] for row in M], self.S)
        return [new + row[h:] for new, row in zip(hidden, M, strict=True)]

    def _sizes(self, z: Vector) -> Sizes:
        return [_norm([z[j] for j in block]) for block in self.blocks]

    def _block_norms(self, M: Matrix) -> list[Sizes]:
        return [[_norm([M[i][j] for i in a for j in b]) for b in self.blocks] for a in self.blocks]


def _upper(x: Fraction) -> Decimal:
    return _UPWARDS.divide(x.numerator, x.denominator)


def _norm(entries: Vector) -> Decimal:
    """Euclidean. The square root rounds to nearest, so one step up makes it a bound."""
    sizes = [_upper(abs(x)) for x in entries if x]
    return _dot(sizes, sizes).sqrt().next_plus() if len(sizes) > 1 else sum(sizes, Decimal(0))


def _dot(row: Sizes, b: Sizes) -> Decimal:
    return sum((x * y for x, y in zip(row, b, strict=True)), Decimal(0))
