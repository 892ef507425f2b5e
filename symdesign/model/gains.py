"""A controller as it is written to a file and run, in floating point, and what is proved of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Matrix, Rational, rational
from symdesign.exact.rational import ZERO
from symdesign.model.claims import Claims
from symdesign.model.controller import Controller, Matrices
from symdesign.model.design import Design
from symdesign.model.plant import Vector
from symdesign.text import counted

Precision = Literal["double", "single"] | int
"""A binary format, or a number of significant decimal digits."""

DOUBLE_DIGITS = 17
"""Decimals with more digits than this are not meant to be read as doubles."""

MOST_DIGITS = 200
"""The most significant digits to which gains are rounded."""

_BINARY = {"double": (53, -1074, 1024), "single": (24, -149, 128)}
"""Bits of the significand, and the binary exponents of the smallest step and of overflow."""


@dataclass(frozen=True)
class Gains:
    """A controller whose numbers are those of a file.

    Each entry is the decimal that a text file shows, and a binary file holds the nearest double.
    For a binary precision, that decimal is the shortest one that reads back as the same double.
    The filter rate is never rounded, since every format holds it exactly.
    """

    controller: Controller
    precision: Precision | None = None
    """None for gains that were read from elsewhere."""
    reference: Vector | None = None
    """Set for static gains that store no G. It is then the exact product of Kr and this vector."""

    @staticmethod
    def of(design: Design, precision: Precision) -> Gains:
        """The design's gains and start, each correctly rounded to the precision."""
        return Gains(design.controller, precision)._map(lambda x: rounded_to(x, precision))

    @staticmethod
    def stored(controller: Controller, reference: Vector | None = None) -> Gains:
        """Gains from elsewhere. If all are doubles, each becomes its shortest decimal.

        With a `reference`, the controller needs no G: it becomes Kr r.
        """
        gains = Gains(controller) if reference is None else Gains(controller).serving(reference)
        if not all(_is_near_double(x, ZERO) for x in gains._entries):
            return gains
        return gains._map(lambda x: rounded_to(x, "double") if _is_near_double(x, ZERO) else x)

    def serving(self, reference: Vector) -> Gains:
        """The gains for another reference. Static ones get G = Kr r, and others need no change."""
        controller = self.controller
        if controller.kind != "static":
            return self
        if controller.Kr is None:
            raise InputError(
                "these gains come without Kr1, Kr2, …, so they serve no other reference"
            )
        G = tuple(Kr @ Matrix.column(reference) for Kr in controller.Kr)
        return Gains(replace(controller, G=G), self.precision, reference)

    @property
    def description(self) -> str:
        """A name for the gains within a sentence, such as "the gains in single precision"."""
        if self.precision is None:
            return "these gains"
        if isinstance(self.precision, str):
            return f"the gains in {self.precision} precision"
        return f"the gains with {counted(self.precision, 'significant digit')}"

    @property
    def may_run_as_doubles(self) -> bool:
        """Whether every entry is short enough for a double, or spells one out as `savetxt` does."""
        share = Rational(1, 10**DOUBLE_DIGITS)
        return all(
            rational.round_significant(x, DOUBLE_DIGITS) == x or _is_near_double(x, share)
            for x in self._entries
        )

    @property
    def readings(self) -> tuple[Gains, ...]:
        """The sets of numbers that may actually run, all of which a proof must cover.

        They are these decimals and, if they differ, the doubles that a program makes of them.
        """
        if not self.may_run_as_doubles:
            return (self,)
        covered = self if self._is_Kr_covered else Gains(replace(self.controller, Kr=None))
        doubles = covered._map(lambda x: _binary(x, "double"))
        return (self,) if doubles._entries == self._entries else (self, doubles)

    @property
    def _is_Kr_covered(self) -> bool:
        """Whether the bounds are about Kr. For static gains with a G of their own, they are not."""
        return self.controller.kind != "static" or self.reference is not None

    @property
    def _entries(self) -> list[Rational]:
        """Every stored number that the bounds are about."""
        controller = self.controller
        feedforward = (controller.Kr or ()) if self._is_Kr_covered else controller.G
        matrices = controller.F + controller.Ki + controller.Kf + feedforward
        return [x for matrix in matrices for x in matrix.entries] + list(controller.start)

    def _map(self, function: Callable[[Rational], Rational]) -> Gains:
        """The gains with the function applied to every stored number but the filter rate."""

        def mapped(matrices: Matrices) -> Matrices:
            return tuple(matrix.map(function) for matrix in matrices)

        old = self.controller
        new = replace(
            old,
            F=mapped(old.F),
            Kr=old.Kr and mapped(old.Kr),
            G=mapped(old.G) if self.reference is None else (),
            Ki=mapped(old.Ki),
            Kf=mapped(old.Kf),
            start=tuple(map(function, old.start)),
        )
        gains = Gains(new, self.precision)
        return gains if self.reference is None else gains.serving(self.reference)


@dataclass(frozen=True)
class Assessment:
    """What is proved of rounded gains. All but `gains` is None if they are not proved stable.

    Stability holds under arbitrary switching, and the rest within the scope of the design's claims.
    """

    gains: Gains
    overshoot: Vector | None = None
    """Per output, a bound on how far it passes its reference."""
    offset: Vector | None = None
    """Per output, a bound on its error in the long run."""
    evidence: dict[str, Any] | None = None
    """The route's own keys of the rounding certificate, as JSON data."""
    claims: Claims | None = None
    """The settling times and input bounds that hold for these very numbers. Where one is None,
    the design's own is proved for its exact gains only."""


def rounded_to(value: Rational, precision: Precision) -> Rational:
    """The decimal that a file of this precision shows for the value."""
    if isinstance(precision, str):
        return rational.from_float(rational.to_float(_binary(value, precision)))
    return rational.round_significant(value, precision)


def _is_near_double(value: Rational, share: Rational) -> bool:
    """Whether some finite double differs from the value by at most this share of it."""
    double = rational.to_float(value)
    if not math.isfinite(double):
        return False
    return bool(abs(rational.binary_value(double) - value) <= share * abs(value))


def _binary(value: Rational, name: str) -> Rational:
    """The exact value of the nearest double or single, with one rounding only."""
    bits, least, overflow = _BINARY[name]
    exponent = int(value.p.bit_length() - value.q.bit_length())
    exponent += abs(value) >= Rational(2) ** exponent
    step = Rational(2) ** max(exponent - bits, least)
    result = rational.nearest_integer(value / step) * step
    if abs(result) >= Rational(2) ** overflow:
        size = rational.approximate_text(value, 3)
        raise UndecidedError(f"a gain of {size} is too large for a {name}; rescale the units")
    return result
