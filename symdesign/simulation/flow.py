"""Linear motion over any duration, by matrix exponentials. It needs numpy alone.

There is no step size. A duration is split into its binary digits, and the digit 2^j is covered by
the increment exp(2^j M) − I, which comes from the one for 2^(j−1) by squaring. Leaving out the I
keeps a slow motion from being rounded away beside a fast one. See "Samples and accuracy" in
docs/simulate-and-report.md.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symdesign.exact import Matrix, Rational
from symdesign.exact.balls import Ball, long_product, precision
from symdesign.simulation.feedback import Array

States = NDArray[Any]
"""A row per state vector, in doubles or in longer numbers."""

DOUBLE_BITS = 53
"""The bits in the significand of a double."""


_SMALL = 6
"""Taylor's series is used for ‖M t‖ ≤ 2^-6, where each term gains at least that many bits."""


class Flow:
    """Moves states by ż = M_q z, or by z⁺ − z = M_q z in discrete time, with one M_q per mode."""

    def __init__(self, motions: Sequence[Matrix], discrete: bool, bits: int = DOUBLE_BITS) -> None:
        self._discrete, self._bits = discrete, bits
        self._motions = [self.rounded(M.T) for M in motions]
        self._series_limits = [
            0 if discrete else -_SMALL - log2_above(M.largest() * M.width) for M in motions
        ]
        """Per mode, the largest j for which the increment over 2^j is not found by squaring."""
        self._increments: list[dict[int, States]] = [{} for _ in motions]

    def rounded(self, matrix: Matrix) -> States:
        """An exact matrix in the working precision."""
        if self._bits == DOUBLE_BITS:
            return matrix.to_numpy()
        with precision(self._bits):
            return np.array([[Ball(x).mid() for x in row] for row in matrix.rows], object)

    def read(self, states: States, readout: States) -> Array:
        """The product of the states and a rounded matrix, as doubles."""
        with precision(self._bits):
            return np.asarray(_product(states, readout), float)

    def advance(self, q: int, states: States, durations: ArrayLike) -> States:
        """Each row after its own duration in mode q. In discrete time, that counts samples."""
        states, left = states.copy(), np.full(len(states), durations, float)
        with precision(self._bits):
            while (longest := left.max(initial=0)) > 0:
                j = math.frexp(longest)[1] - 1
                rows = left >= 2.0**j
                states[rows] += _product(states[rows], self._increment(q, j))
                left[rows] -= 2.0**j
        return states

    def _increment(self, q: int, j: int) -> States:
        """exp(2^j M_q) − I, transposed. Each one is computed once."""
        known = self._increments[q]
        if j not in known:
            if (base := min(j, self._series_limits[q])) not in known:
                known[base] = self._motions[q] if self._discrete else self._series(q, base)
            for i in range(base, j):
                if i + 1 not in known:
                    known[i + 1] = 2 * known[i] + _product(known[i], known[i])
        return known[j]

    def _series(self, q: int, j: int) -> States:
        """The increment over a short time 2^j, from Taylor's series."""
        two = 2.0 if self._bits == DOUBLE_BITS else Ball(2)
        step = total = term = self._motions[q] * two**j
        for i in range(2, 2 + self._bits // (_SMALL + self._series_limits[q] - j)):
            term = _product(term, step) / i
            total = total + term
        return total


def log2_above(value: Rational) -> int:
    """A whole number at most 2 above the binary logarithm of a value, however large that is."""
    return int(value.p.bit_length() - value.q.bit_length()) + 1


def _product(left: States, right: States) -> States:
    if left.dtype != object or left.size == 0:
        return left @ right
    entries = long_product(left.reshape(-1, len(right)).tolist(), right.tolist())
    return np.array(entries, object).reshape(*left.shape[:-1], right.shape[1])
