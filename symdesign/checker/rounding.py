"""The claims about rounded gains: stability, overshoot and offset, under arbitrary switching.

In the basis V T, let z be the exact trajectory less x_ss, and z + centre + δ the one under the
rounded gains. The norms of the blocks of z and of δ are the sizes. In each mode, a size moves no
faster than towards a level that the others sustain. So a ceiling that is nowhere below its own
levels holds for all time. It is then tightened stage by stage.
"""

import decimal
import itertools
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from symdesign.checker.algebra import column, diagonal, has_rank, plus, product, solve
from symdesign.checker.design import Claim, DesignCheck, require_decrease
from symdesign.checker.documents import Eigenvalues, read_record
from symdesign.checker.intervals import Interval
from symdesign.checker.reading import (
    Matrix,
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

_UPWARDS = decimal.Context(40, decimal.ROUND_CEILING, decimal.MIN_EMIN, decimal.MAX_EMAX)
"""Every decimal here is an upper bound, and all arithmetic on them rounds up."""


class Pull(NamedTuple):
    """In one mode, a size s grows at most at rate·(s − level), where the rate is negative."""

    rate: Fraction
    weights: Sizes
    constant: Decimal

    def level(self, sizes: Sizes) -> Decimal:
        return _dot(self.weights, sizes) + self.constant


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
        n, m, p, modes = design.problem.sizes
        keys = "F G T blocks rates stability centre ceiling outputs"
        table = read_table(reading, "a reading", keys)
        widths = read_list(table["blocks"], "blocks", None, partial(read_integer, low=1, high=n))
        require(sum(widths) == n, f"the blocks must have {n} columns in all")
        edges = itertools.accumulate(widths, initial=0)
        self.blocks = [slice(a, b) for a, b in itertools.pairwise(edges)]
        self.F = read_matrices(table["F"], "F", modes, m, n)
        self.G = read_matrix(table["G"], "G", modes, m)
        self.T = read_matrix(table["T"], "T", n, n)
        self.rates = read_matrix(table["rates"], "rates", modes, len(widths) - widths.count(1))
        self.contracted = read_vector(table["stability"], "stability", len(widths))
        self.centre = read_vector(table["centre"], "centre", n)
        self.ceiling = list(map(_upper, read_vector(table["ceiling"], "ceiling", 2 * len(widths))))
        self.outputs = read_list(table["outputs"], "outputs", p, as_is)
        self._stages = cache(self._derive_stages)

    def stability(self) -> None:
        """It also proves the ceiling, on which the outputs rely."""
        design, count = self.design, len(self.blocks)
        require(has_rank(self.T, design.n), "T is singular")
        self.inverse = solve(self.T, diagonal([1] * design.n))
        with decimal.localcontext(_UPWARDS):
            self.pulls = list(zip(*map(self._pulls, range(design.modes)), strict=True))
            b = list(map(_upper, self.contracted))
            for x, pulls in zip(b, self.pulls[count:], strict=True):
                is_contracted = all(0 <= _dot(pull.weights[count:], b) < x for pull in pulls)
                require(is_contracted, "the stability vector is not positive and contracted")
            starts = ([product(self.inverse, column(z)) for z in box] for box in design.starts)
            reaches = [map(_total, zip(*map(self._sizes, box), strict=True)) for box in starts]
            reach = [max(sizes) for sizes in zip(*reaches, strict=True)]
            self.initial = reach + self._sizes(column(self.centre))
            for least in (self.initial, self._levels(self.ceiling)):
                require(all(map(Decimal.__le__, least, self.ceiling)), "the ceiling is too low")

    def output(self, k: int, overshoot: Fraction, offset: Fraction) -> None:
        design, count = self.design, len(self.blocks)
        evidence = read_table(self.outputs[k - 1], "an output", "pace times sign margin proof")
        pace = tuple(read_vector(evidence["pace"], "pace", design.modes))
        times = tuple(read_vector(evidence["times"], "times", None))
        require(all(x == 1 if self.discrete else x > 0 for x in pace), "the pace is out of range")
        for before, after in itertools.pairwise((0, *times)):
            require(before < after and (after.denominator == 1 or not self.discrete), "bad times")
        sign = read_integer(evidence["sign"], "sign", -1, 1)
        (row,) = product([design.problem.C[k - 1]], design.record.V, self.T)
        shift = product([row], column(self.centre))[0][0]
        with decimal.localcontext(_UPWARDS):
            weights, stages = self._sizes(column(row)), self._stages(pace, times)
            strays = [_dot(weights, b[count:]) for b in stages]
            if sign:
                margin, slowest = self._floor(k, sign, evidence)
                rate = min((x - design.rest) * c for x, c in zip(slowest, pace, strict=True))
                floors = [(Interval.of(margin) * self._decay(rate, time)).low for time in times]
                beyond = [_upper(-sign * shift) - x for x in (*floors, 0)]
            else:
                require(evidence["margin"] is evidence["proof"] is None, "sign 0 takes no margin")
                may_cross = design.record.outputs[k - 1]["guarantee"] == "none"
                beyond = [_upper(abs(shift)) + _dot(weights, b[:count]) * may_cross for b in stages]
            worst = max(Decimal(0), *map(Decimal.__add__, strays, beyond))
            last = strays[-1] + _upper(abs(shift))
        for what, claimed, derived in (("overshoot", overshoot, worst), ("offset", offset, last)):
            require(derived <= claimed, f"{what}: claimed {shown(claimed)}, derived {derived:.6g}")

    def _floor(self, k: int, sign: int, evidence: dict[str, Any]) -> tuple[Fraction, Eigenvalues]:
        """A margin and a tuple with sign·e_k ≥ margin·exp(tuple·τ), in the exact loop."""
        design, margin = self.design, read_number(evidence["margin"], "margin")
        require(len(design.starts) == 1 and margin >= 0, "a margin is not negative, and for one x0")
        z = design.starts[0][0]
        terms = merged((sign * z[j], design.record.tuples[j]) for j in design.columns(k))
        require(sum(c for c, _ in terms) > 0, "the sign is not that of the step")
        last = terms[-1][1]
        rest = [*terms, (-margin, last)]
        require_nonnegative(rest, design.modes, self.discrete, evidence["proof"])
        return margin, last

    def _pulls(self, q: int) -> list[Pull]:
        """On the sizes of z, then on those of δ."""
        design, record = self.design, self.design.record
        change = plus(self.F[q], record.F[q], -1)
        inputs = product(self.inverse, solve(record.V, design.problem.B[q]))
        J = product(self.inverse, product(design.triangular[q], self.T))
        E = product(inputs, product(change, product(record.V, self.T)))
        x_ss, centre, loop = column(record.x_ss), column(self.centre), plus(J, E)
        push = plus(product(change, x_ss), plus(column(self.G[q]), column(record.G[q]), -1))
        g = plus(product(inputs, push), plus(product(loop, centre), centre, -design.rest))
        c = product(self.inverse, design.drift(q, x_ss, column(record.G[q])))
        exact, error, rounded = map(self._block_norms, (J, E, loop))
        rates = iter(self.rates[q])
        for i, block in enumerate(self.blocks):
            H, j = [row[block] for row in J[block]], block.start
            if len(H) == 1:
                own = (abs(x) - 1 if self.discrete else x for x in (J[j][j], loop[j][j]))
                exact[i][i], rounded[i][i] = map(_upper, own)
            else:
                rate = next(rates)
                require(rate >= -1 or not self.discrete, "a rate lies below -1")
                require_decrease(H, diagonal([1] * len(H)), rate, self.discrete, "a block's decay")
                exact[i][i], rounded[i][i] = _upper(rate), _upper(rate) + error[i][i]
        rows = exact + list(map(list.__add__, error, rounded))
        return list(map(_pull, itertools.count(), rows, self._sizes(c) + self._sizes(g)))

    def _derive_stages(
        self, pace: tuple[Fraction, ...], times: tuple[Fraction, ...]
    ) -> list[Sizes]:
        """Bounds on the sizes for the stage that ends at each time, then for all time after."""
        rates = [[pull.rate * c for pull, c in zip(x, pace, strict=True)] for x in self.pulls]
        stages, now, ever = [], self.initial, self.ceiling
        for before, after in itertools.pairwise((0, *times)):
            decay = cache(partial(self._decay, time=after - before))
            left = [(decay(min(x)).low, decay(max(x)).high) for x in rates]
            during = ever = list(map(min, ever, map(max, now, self._levels(ever))))
            for _ in range(2):
                end = list(map(_moved, now, self._levels(during), left))
                during = list(map(min, during, map(max, now, end)))
            stages.append(during)
            now = list(map(min, end, during))
        return [*stages, ever]

    def _levels(self, sizes: Sizes) -> Sizes:
        return [max(pull.level(sizes) for pull in pulls) for pulls in self.pulls]

    def _decay(self, rate: Fraction, time: Fraction) -> Interval:
        """exp(rate·time), or (1 + rate)^time in discrete time, for a positive time."""
        if not self.discrete:
            return Interval.of(rate * time).exp()
        if rate == -1:
            return Interval.of(0)
        return (Interval.of(1 + rate).ln() * Interval.of(time)).exp()

    def _sizes(self, z: Matrix) -> Sizes:
        return [_norm(z[block]) for block in self.blocks]

    def _block_norms(self, M: Matrix) -> list[Sizes]:
        return [[_norm([row[b] for row in M[a]]) for b in self.blocks] for a in self.blocks]


def _pull(i: int, row: Sizes, forcing: Decimal) -> Pull:
    """From: size i grows at most at row·sizes + forcing."""
    require(row[i] < 0, "a block does not decay on its own")
    speed = row[i].copy_negate()
    return Pull(
        Fraction(row[i]), [x * (j != i) / speed for j, x in enumerate(row)], forcing / speed
    )


def _moved(size: Decimal, level: Decimal, left: tuple[Decimal, Decimal]) -> Decimal:
    """After a stage that leaves between these two shares of its distance from the level."""
    if size > level:
        return level + (size - level) * left[1]
    return size + (level - size) * (1 - left[0])


def _upper(x: Fraction) -> Decimal:
    return _UPWARDS.divide(x.numerator, x.denominator)


def _norm(M: Matrix) -> Decimal:
    """Frobenius. The square root rounds to nearest, so one step up makes it a bound."""
    sizes = [_upper(abs(x)) for row in M for x in row if x]
    return _dot(sizes, sizes).sqrt().next_plus() if len(sizes) > 1 else _total(sizes)


def _dot(weights: Sizes, sizes: Sizes) -> Decimal:
    """Sizes past the last weight do not count."""
    return _total(map(Decimal.__mul__, weights, sizes))


def _total(sizes: Iterable[Decimal]) -> Decimal:
    return sum(sizes, Decimal(0))
