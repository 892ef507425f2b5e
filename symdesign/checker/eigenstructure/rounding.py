"""The claims about rounded static gains: stability, overshoot and offset, under any switching.

This follows docs/rounding-certificate.md. In the basis V T, let z be the exact trajectory less
x_ss, and z + centre + δ the one under the rounded gains. The norms of the blocks of z and of δ are
the sizes. In each mode, a size moves no faster than towards a level that the others sustain. So a
ceiling that is nowhere below its own levels holds for all time. It is then tightened stage by
stage. All decimals round up.
"""

import decimal
import itertools
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from symdesign.checker.algebra import column, plus, product
from symdesign.checker.documents import Claim, Eigenvalues
from symdesign.checker.eigenstructure.design import DesignCheck
from symdesign.checker.eigenstructure.frames import UPWARDS, Frame, Sizes, dot, upper
from symdesign.checker.eigenstructure.record import read_record
from symdesign.checker.eigenstructure.signs import merged, require_nonnegative
from symdesign.checker.intervals import Interval, decayed
from symdesign.checker.reading import (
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

_SHORT = decimal.Context(3, decimal.ROUND_CEILING, decimal.MIN_EMIN, decimal.MAX_EMAX)


class Pull(NamedTuple):
    """In one mode, a size s grows at most at rate·(s − level), where the rate is negative."""

    rate: Fraction
    weights: Sizes
    constant: Decimal

    def level(self, sizes: Sizes) -> Decimal:
        """The value that these other sizes sustain."""
        return dot(self.weights, sizes) + self.constant


def rounding_claims(document: Any) -> Iterator[Claim]:
    """The claims of the design's record, and then those about each reading of the gains."""
    keys = "format kind record overshoot offset frame readings"
    table = read_table(document, "the certificate", keys)
    design = DesignCheck(read_record(table["record"]))
    overshoot, offset = (read_vector(table[key], key, design.p) for key in ("overshoot", "offset"))
    readings = read_list(table["readings"], "readings", None, as_is)
    require(bool(readings), "readings is empty")
    frame = Frame(design, table["frame"])
    yield from design.claims()
    yield "rounded gains: the frame is a basis, and its blocks have the stated rates", frame.derive
    for i, reading in enumerate(readings, 1):
        check, gains = RoundingCheck(frame, reading), f"rounded gains, reading {i}"
        yield f"{gains}: the loop is stable under arbitrary switching", check.stability
        for k, bounds in enumerate(zip(overshoot, offset, strict=True), 1):
            a, b = (f"{_SHORT.plus(upper(x)):.3g}" for x in bounds)
            text = f"{gains}: output {k} overshoots by at most {a}, and ends within {b} of r"
            yield text, partial(check.output, k, *bounds)


class RoundingCheck:
    """The proofs for one reading. `stability` must run before `output`."""

    def __init__(self, frame: Frame, reading: Any) -> None:
        self.frame, self.design, self.discrete = frame, frame.design, frame.design.problem.discrete
        (n, m, p, modes), count = self.design.problem.sizes, len(frame.blocks)
        table = read_table(reading, "a reading", "F G stability centre ceiling outputs")
        self.F = read_matrices(table["F"], "F", modes, m, n)
        self.G = read_matrix(table["G"], "G", modes, m)
        self.contracted = read_vector(table["stability"], "stability", count)
        self.centre = column(read_vector(table["centre"], "centre", n))
        self.ceiling = list(map(upper, read_vector(table["ceiling"], "ceiling", 2 * count)))
        self.outputs = read_list(table["outputs"], "outputs", p, as_is)
        self._stages = cache(self._derive_stages)

    def stability(self) -> None:
        """Prove the rounded loop stable, and the ceiling on which the outputs' bounds rely."""
        count = len(self.frame.blocks)
        with decimal.localcontext(UPWARDS):
            self.pulls = list(zip(*map(self._pulls, range(self.design.modes)), strict=True))
            b = list(map(upper, self.contracted))
            for x, pulls in zip(b, self.pulls[count:], strict=True):
                is_contracted = all(0 <= dot(pull.weights[count:], b) < x for pull in pulls)
                require(is_contracted, "the stability vector is not positive and contracted")
            self.initial = self.frame.reach + self.frame.sizes(self.centre)
            for least in (self.initial, self._levels(self.ceiling)):
                require(all(map(Decimal.__le__, least, self.ceiling)), "the ceiling is too low")

    def output(self, k: int, overshoot: Fraction, offset: Fraction) -> None:
        """Prove the bounds on the overshoot and the offset of output k, counted from 1."""
        design, count = self.design, len(self.frame.blocks)
        evidence = read_table(self.outputs[k - 1], "an output", "pace times sign margin proof")
        pace = tuple(read_vector(evidence["pace"], "pace", design.modes))
        times = tuple(read_vector(evidence["times"], "times", None))
        require(all(x == 1 if self.discrete else x > 0 for x in pace), "the pace is out of range")
        for before, after in itertools.pairwise((Fraction(0), *times)):
            require(before < after and (after.denominator == 1 or not self.discrete), "bad times")
        sign = read_integer(evidence["sign"], "sign", -1, 1)
        (row,) = product([design.problem.C[k - 1]], self.frame.basis)
        shift = product([row], self.centre)[0][0]
        with decimal.localcontext(UPWARDS):
            weights, stages = self.frame.sizes(column(row)), self._stages(pace, times)
            strays = [dot(weights, b[count:]) for b in stages]
            if sign:
                margin, slowest = self._floor(k, sign, evidence)
                rate = min((x - design.rest) * c for x, c in zip(slowest, pace, strict=True))
                floors = [(Interval.of(margin) * self._decay(rate, time)).low for time in times]
                beyond = [upper(-sign * shift) - x for x in (*floors, Decimal(0))]
            else:
                require(evidence["margin"] is evidence["proof"] is None, "sign 0 takes no margin")
                may_cross = design.record.claims.outputs[k - 1].guarantee == "none"
                beyond = [upper(abs(shift)) + dot(weights, b[:count]) * may_cross for b in stages]
            worst = max(Decimal(0), *map(Decimal.__add__, strays, beyond))
            last = strays[-1] + upper(abs(shift))
        for what, claimed, derived in (("overshoot", overshoot, worst), ("offset", offset, last)):
            require(derived <= claimed, f"{what}: claimed {shown(claimed)}, derived {derived:.6g}")

    def _floor(self, k: int, sign: int, evidence: dict[str, Any]) -> tuple[Fraction, Eigenvalues]:
        """Prove sign·e_k ≥ margin·exp(λ·τ) in the exact loop, and return the margin and λ."""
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
        """The pull in mode q on each size of z, and then on each size of δ."""
        frame, design, record = self.frame, self.design, self.design.record
        change, x_ss, G = plus(self.F[q], record.F[q], -1), column(record.x_ss), column(record.G[q])
        E = product(frame.inputs[q], product(change, frame.basis))
        loop = plus(frame.loops[q], E)
        push = product(frame.inputs[q], plus(product(change, x_ss), plus(column(self.G[q]), G, -1)))
        g = plus(push, plus(product(loop, self.centre), self.centre, -design.rest))
        c = product(frame.inverse, design.drift(q, x_ss, G))
        exact, error, rounded = frame.majorants[q], frame.norms(E), frame.norms(loop)
        for i, block in enumerate(frame.blocks):
            j, is_wide = block.start, block.stop > block.start + 1
            rounded[i][i] = exact[i][i] + error[i][i] if is_wide else frame.own_rate(loop[j][j])
        rows = exact + [a + b for a, b in zip(error, rounded, strict=True)]
        return list(map(_pull, itertools.count(), rows, frame.sizes(c) + frame.sizes(g)))

    def _derive_stages(
        self, pace: tuple[Fraction, ...], times: tuple[Fraction, ...]
    ) -> list[Sizes]:
        """Bounds on the sizes for the stage that ends at each time, then for all time after."""
        rates = [[pull.rate * c for pull, c in zip(x, pace, strict=True)] for x in self.pulls]
        stages, now, ever = [], self.initial, self.ceiling
        for before, after in itertools.pairwise((Fraction(0), *times)):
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
        """The level of each size in the mode that is worst for it."""
        return [max(pull.level(sizes) for pull in pulls) for pulls in self.pulls]

    def _decay(self, rate: Fraction, time: Fraction) -> Interval:
        """exp(rate·time), or (1 + rate)^time in discrete time, for a positive time."""
        return decayed(rate + self.discrete, time, self.discrete)


def _pull(i: int, row: Sizes, forcing: Decimal) -> Pull:
    """The pull on size i, given that it grows no faster than row·sizes + forcing."""
    require(row[i] < 0, "a block does not decay on its own")
    speed = row[i].copy_negate()
    return Pull(
        Fraction(row[i]), [x * (j != i) / speed for j, x in enumerate(row)], forcing / speed
    )


def _moved(size: Decimal, level: Decimal, left: tuple[Decimal, Decimal]) -> Decimal:
    """A bound on a size after a stage that leaves between two shares of its gap to the level."""
    if size > level:
        return level + (size - level) * left[1]
    return size + (level - size) * (1 - left[0])
