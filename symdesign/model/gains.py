"""Gains as they are written to a file and run: u = F_q x + G_q, in floating point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from symdesign.errors import UndecidedError
from symdesign.exact import Matrix, Rational, rational
from symdesign.model.design import Design
from symdesign.model.plant import Vector

Precision = Literal["double", "single"] | int
"""A binary format, or a number of significant decimal digits."""

DOUBLE_DIGITS = 17
"""Decimals with more digits than this are not meant to be read as doubles."""

_BINARY = {"double": (53, -1074, 1024), "single": (24, -149, 128)}
"""Bits of the significand, and the binary exponents of the smallest step and of overflow."""


@dataclass(frozen=True)
class Gains:
    """Each entry is the decimal that a text file shows; a binary file holds the nearest double.

    For a binary precision that decimal is the shortest one that reads back as the same double.
    """

    F: tuple[Matrix, ...]
    G: tuple[Matrix, ...]
    Kr: tuple[Matrix, ...] | None = None
    precision: Precision | None = None
    """None for gains from elsewhere."""

    @staticmethod
    def of(design: Design, precision: Precision) -> Gains:
        """The design's gains, correctly rounded."""

        def rounded(matrices: tuple[Matrix, ...]) -> tuple[Matrix, ...]:
            return tuple(matrix.map(lambda x: _round(x, precision)) for matrix in matrices)

        return Gains(
            rounded(design.F), rounded(design.G), design.Kr and rounded(design.Kr), precision
        )

    @property
    def readings(self) -> tuple[Gains, ...]:
        """What may actually run: these decimals, and the doubles that a program makes of them."""
        entries = [x for matrix in self.F + self.G for x in matrix.entries]
        if any(rational.round_significant(x, DOUBLE_DIGITS) != x for x in entries):
            return (self,)
        F, G = (
            tuple(M.map(lambda x: _binary(x, "double")) for M in group)
            for group in (self.F, self.G)
        )
        return (self,) if (F, G) == (self.F, self.G) else (self, Gains(F, G))


@dataclass(frozen=True)
class Assessment:
    """Gains with bounds per output under arbitrary switching, or None if not proved stable."""

    gains: Gains
    overshoot: Vector | None = None
    offset: Vector | None = None
    """On the error in the long run."""
    evidence: tuple[Any, ...] = ()
    """Per reading of the gains, the JSON of the certificate format."""


def _round(value: Rational, precision: Precision) -> Rational:
    if isinstance(precision, str):
        return rational.from_float(rational.to_float(_binary(value, precision)))
    return rational.round_significant(value, precision)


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
