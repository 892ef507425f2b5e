"""Gains as they are written to a file and run: u = F_q x + G_q, in floating point."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from symdesign.errors import UndecidedError
from symdesign.exact import Matrix, Rational, rational
from symdesign.exact.rational import ZERO
from symdesign.model.design import Design
from symdesign.model.plant import Vector

Precision = Literal["double", "single"] | int
"""A binary format, or a number of significant decimal digits."""

Matrices = tuple[Matrix, ...]
"""One per mode."""

DOUBLE_DIGITS = 17
"""Decimals with more digits than this are not meant to be read as doubles."""

_BINARY = {"double": (53, -1074, 1024), "single": (24, -149, 128)}
"""Bits of the significand, and the binary exponents of the smallest step and of overflow."""


@dataclass(frozen=True)
class Gains:
    """Each entry is the decimal that a text file shows; a binary file holds the nearest double.

    For a binary precision that decimal is the shortest one that reads back as the same double.
    """

    F: Matrices
    G: Matrices
    Kr: Matrices | None = None
    precision: Precision | None = None
    """None for gains from elsewhere."""

    @staticmethod
    def of(design: Design, precision: Precision) -> Gains:
        """The design's gains, correctly rounded."""
        return Gains(design.F, design.G, design.Kr, precision)._map(lambda x: _round(x, precision))

    @staticmethod
    def stored(F: Matrices, G: Matrices, Kr: Matrices | None) -> Gains:
        """Gains from elsewhere. If all are doubles, each becomes its shortest decimal."""
        gains = Gains(F, G, Kr)
        if not all(_is_near_double(x, ZERO) for x in gains._entries):
            return gains
        return gains._map(lambda x: _round(x, "double") if _is_near_double(x, ZERO) else x)

    @property
    def description(self) -> str:
        if self.precision is None:
            return "these gains"
        if isinstance(self.precision, str):
            return f"the gains in {self.precision} precision"
        return f"the gains with {self.precision} significant digit{'s' * (self.precision > 1)}"

    @property
    def readings(self) -> tuple[Gains, ...]:
        """What may actually run: these decimals, and the doubles that a program makes of them.

        Longer decimals stand for doubles only if they spell doubles out, as `numpy.savetxt` does.
        """
        share = Rational(1, 10**DOUBLE_DIGITS)
        for x in self._entries:
            if rational.round_significant(x, DOUBLE_DIGITS) != x and not _is_near_double(x, share):
                return (self,)
        doubles = Gains(self.F, self.G)._map(lambda x: _binary(x, "double"))
        return (self,) if doubles._entries == self._entries else (self, doubles)

    @property
    def _entries(self) -> list[Rational]:
        """Those that the bounds are about."""
        return [x for matrix in self.F + self.G for x in matrix.entries]

    def _map(self, function: Callable[[Rational], Rational]) -> Gains:
        F, G, Kr = (tuple(M.map(function) for M in x) for x in (self.F, self.G, self.Kr or ()))
        return Gains(F, G, Kr or None, self.precision)


@dataclass(frozen=True)
class Assessment:
    """Gains with bounds per output under arbitrary switching, or None if not proved stable."""

    gains: Gains
    overshoot: Vector | None = None
    offset: Vector | None = None
    """On the error in the long run."""
    evidence: dict[str, Any] | None = None
    """The frame and the readings, as the JSON of the certificate format."""


def _round(value: Rational, precision: Precision) -> Rational:
    if isinstance(precision, str):
        return rational.from_float(rational.to_float(_binary(value, precision)))
    return rational.round_significant(value, precision)


def _is_near_double(value: Rational, share: Rational) -> bool:
    double = rational.to_float(value)
    return math.isfinite(double) and abs(rational.binary_value(double) - value) <= share * abs(
        value
    )


def _binary(value: Rational, name: str) -> Rational:
    bits, least, overflow = _BINARY[name]
    exponent = int(value.p.bit_length() - value.q.bit_length())
    exponent += abs(value) >= Rational(2) ** exponent
    step = Rational(2) ** max(exponent - bits, least)
    result = rational.nearest_integer(value / step) * step
    if abs(result) >= Rational(2) ** overflow:
        size = rational.approximate_text(value, 3)
        raise UndecidedError(f"a gain of {size} is too large for a {name}; rescale the units")
    return result
