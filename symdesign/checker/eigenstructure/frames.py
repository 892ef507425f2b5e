"""The exact loop in a basis V T whose columns come in blocks. A block's norm is called its size.

This follows "Coordinates" and "Sizes" in docs/rounding-certificate.md. Every decimal here is an
upper bound, as long as `UPWARDS` is the current context.
"""

import decimal
import itertools
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symdesign.checker.algebra import column, diagonal, has_rank, product, solve
from symdesign.checker.eigenstructure.design import DesignCheck
from symdesign.checker.eigenstructure.stability import require_decrease
from symdesign.checker.reading import (
    Matrix,
    read_integer,
    read_list,
    read_matrix,
    read_table,
    require,
)

Sizes = list[Decimal]

UPWARDS = decimal.Context(40, decimal.ROUND_CEILING, decimal.MIN_EMIN, decimal.MAX_EMAX)
"""Rounds every result up, to far more digits than a bound shows."""


class Frame:
    """The certificate's frame. Call `derive` before anything else."""

    def __init__(self, design: DesignCheck, value: Any) -> None:
        table, n = read_table(value, "the frame", "T blocks rates"), design.n
        widths = read_list(table["blocks"], "blocks", None, lambda x, at: read_integer(x, at, 1, n))
        require(sum(widths) == n, f"the blocks must have {n} columns in all")
        edges = itertools.accumulate(widths, initial=0)
        self.design, self.blocks = design, [slice(a, b) for a, b in itertools.pairwise(edges)]
        self.T = read_matrix(table["T"], "T", n, n)
        self.rates = read_matrix(
            table["rates"], "rates", design.modes, len(widths) - widths.count(1)
        )

    def derive(self) -> None:
        """Check the frame, and find what the readings need of the exact loop."""
        design, V = self.design, self.design.record.V
        require(has_rank(self.T, design.n), "T is singular")
        self.basis, self.inverse = product(V, self.T), solve(self.T, diagonal([1] * design.n))
        self.inputs = [product(self.inverse, design.in_V(B)) for B in design.problem.B]
        self.loops = [product(self.inverse, product(J, self.T)) for J in design.triangular]
        with decimal.localcontext(UPWARDS):
            self.majorants = list(map(self._majorant, self.loops, self.rates))
            starts = ([product(self.inverse, column(z)) for z in box] for box in design.starts)
            reaches = [map(_added, zip(*map(self.sizes, box), strict=True)) for box in starts]
            self.reach: Sizes = [max(sizes) for sizes in zip(*reaches, strict=True)]

    def sizes(self, z: Matrix) -> Sizes:
        """The Euclidean norm of each block of a column."""
        return [_norm(z[block]) for block in self.blocks]

    def norms(self, M: Matrix) -> list[Sizes]:
        """The Frobenius norm of each block of a square matrix."""
        return [[_norm([row[b] for row in M[a]]) for b in self.blocks] for a in self.blocks]

    def own_rate(self, x: Fraction) -> Decimal:
        """The rate at which a block of one column changes by itself, if its diagonal entry is x."""
        return upper(abs(x) - 1 if self.design.rest else x)

    def _majorant(self, J: Matrix, rates: list[Fraction]) -> list[Sizes]:
        """A matrix M such that, under the loop J, the sizes s grow no faster than M s."""
        rows, stated, discrete = self.norms(J), iter(rates), bool(self.design.rest)
        for i, block in enumerate(self.blocks):
            H = [row[block] for row in J[block]]
            if len(H) == 1:
                rows[i][i] = self.own_rate(H[0][0])
            else:
                rate = next(stated)
                require(rate >= -1 or not discrete, "a rate lies below -1")
                require_decrease(H, diagonal([1] * len(H)), rate, discrete, "a block's decay")
                rows[i][i] = upper(rate)
        return rows


def upper(x: Fraction) -> Decimal:
    """The fraction rounded up to a decimal."""
    return UPWARDS.divide(x.numerator, x.denominator)


def dot(weights: Sizes, sizes: Sizes) -> Decimal:
    """The weighted sum of the sizes. Those past the last weight do not count."""
    return _added(map(Decimal.__mul__, weights, sizes))


def _added(sizes: Iterable[Decimal]) -> Decimal:
    return sum(sizes, Decimal(0))


def _norm(M: Matrix) -> Decimal:
    """The Frobenius norm. The square root rounds to nearest, so one step up makes it a bound."""
    sizes = [upper(abs(x)) for row in M for x in row if x]
    return dot(sizes, sizes).sqrt().next_plus() if len(sizes) > 1 else _added(sizes)
