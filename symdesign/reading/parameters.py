"""Named parameters: their values and ranges, and the entries that are written in them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.polynomial import Quotient, Ring
from symdesign.model import Range
from symdesign.reading import entries
from symdesign.reading.draft import Draft
from symdesign.reading.expressions import Arithmetic
from symdesign.reading.messages import located, parameter_option, quoted, suggestion

_NUMBERS = Ring(("",))
"""Arithmetic on plain numbers runs in a ring whose variable is never used."""


@dataclass(frozen=True)
class Parameters:
    """The names that the entries of a problem may use."""

    values: Mapping[str, Rational | None] = field(default_factory=dict)
    """Each declared name with its nominal value, if it has one."""
    ranges: Mapping[str, Range] = field(default_factory=dict)

    @staticmethod
    def of(draft: Draft) -> Parameters:
        """The parameters that a draft declares. A sympy symbol needs no declaring."""
        stated = draft.read("parameters", declared) or {}
        stated |= {name: None for name in sympy_symbols(draft) if name not in stated}
        if len(stated) > limits.PARAMETERS:
            raise draft.error(
                f"parameters: the limit is {limits.PARAMETERS}; write some of them as numbers"
            )
        return Parameters(
            {name: x and x.middle for name, x in stated.items()},
            {name: x for name, x in stated.items() if x and x.low < x.high},
        )

    def number(self, entry: Any) -> Rational:
        """The value of an entry, with each parameter at its nominal value."""
        try:
            return entries.number(entry)
        except InputError:
            if not self.values:
                raise
        return self._numbers.read(entry).numerator([Rational(0)])

    @cached_property
    def _numbers(self) -> Arithmetic:
        return self.arithmetic(_NUMBERS, ())

    def arithmetic(self, ring: Ring, symbols: Collection[str]) -> Arithmetic:
        """Arithmetic in which these parameters stay symbols, and the others have their values."""

        def lookup(name: str) -> Quotient:
            if name in symbols:
                return Quotient.of(ring.variable(ring.names.index(name)))
            if name not in self.values:
                mend = suggestion(name, self.values)
                raise InputError(f"{quoted(name)} is not a declared parameter; {mend}")
            if (value := self.values[name]) is None:
                raise InputError(
                    f"the parameter {quoted(name)} has no value; "
                    f"give one under [parameters], or with {parameter_option(name)}"
                )
            return Quotient.of(ring.constant(value))

        return Arithmetic(ring, lookup)


def sympy_symbols(draft: Draft) -> dict[str, Any]:
    """The caller's own sympy symbols in the matrices, by name."""
    matrices = (given.value for mode in draft.modes for given in mode.values())
    cells = (x for M in matrices if getattr(M, "dtype", "O") == "O" for row in M for x in row)
    found = (symbol for entry in cells for symbol in getattr(entry, "free_symbols", ()))
    return {str(symbol): symbol for symbol in sorted(found, key=str)}


def declared(given: Any) -> dict[str, Range | None]:
    """Each name with its range. A single value is a range with equal ends."""
    if isinstance(given, str):
        given = entries.words(given)
    if isinstance(given, Mapping):
        return {_name(key): _range(key, value) for key, value in given.items()}
    if not isinstance(given, list | tuple | set):
        raise InputError('give a table such as {m = 2.5}, or a list of names such as ["m"]')
    return dict.fromkeys(map(_name, sorted(given, key=str) if isinstance(given, set) else given))


def _name(key: Any) -> str:
    if not (isinstance(key, str) or getattr(key, "is_Symbol", False)) or not str(key).strip():
        raise InputError(f'{quoted(key)} is not a name; write one like "m" or "k_1"')
    return str(key)


def _range(key: Any, value: Any) -> Range | None:
    """A parameter's range, from one value or two. Each may be arithmetic on numbers."""

    def lookup(name: str) -> Quotient:
        raise InputError(
            f"a value must be a number, and {quoted(name)} is not. Write its digits, or put the "
            "formula into the entries of the matrices"
        )

    if value is None:
        return None
    with located(quoted(str(key))):
        if isinstance(value, str) and not entries.is_nested(value):
            value = value.replace(":", ",").split(",")
        read = Arithmetic(_NUMBERS, lookup).read
        ends = [read(end).numerator([Rational(0)]) for end in entries.flat(value)]
        if len(ends) not in (1, 2) or ends[0] > ends[-1]:
            raise InputError("give one value, or a range [low, high] with low ≤ high")
    return Range(ends[0], ends[-1])
