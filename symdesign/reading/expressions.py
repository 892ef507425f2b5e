"""Entries such as "-k/(2*m)", read as rational functions. Nothing is ever executed."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact.polynomial import Quotient, Ring
from symdesign.reading import entries
from symdesign.reading.messages import quoted

_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?"
_NAME = r"[^\W\d]\w*+"
_TOKENS = re.compile(rf"{_NUMBER}|{_NAME}|\*\*|\S")
_SPELLING = str.maketrans("−–·×", "--**")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_GRAMMAR = "use numbers, parameters, brackets, + - * / and whole powers"


@dataclass(frozen=True)
class Arithmetic:
    """The operations on rational functions, each refused before it grows past the limits."""

    ring: Ring
    lookup: Callable[[str], Quotient]
    """The meaning of a name."""

    def read(self, entry: Any) -> Quotient:
        """A number, a text or a sympy expression."""
        if isinstance(entry, str):
            try:
                return self.number(entry)
            except InputError:
                return _Parser(self, entry).parse()
        return self._from_sympy(entry, 0)

    def number(self, value: Any) -> Quotient:
        """A plain number as a constant function."""
        return Quotient.of(self.ring.constant(entries.number(value)))

    def apply(self, sign: str, left: Quotient, right: Quotient) -> Quotient:
        """The result of one of the operations + - * and /."""
        try:
            result: Quotient = _OPERATIONS[sign](left, right)
        except ZeroDivisionError:
            raise InputError("the entry divides by zero") from None
        for part in (result.numerator, result.denominator):
            if len(part) > limits.TERMS or sum(part.degrees) > limits.DEGREE:
                raise InputError(
                    f"the entry grows past {limits.TERMS} terms or degree {limits.DEGREE}; "
                    "name a part of it as a parameter of its own"
                )
            for coefficient in part.terms().values():
                entries.bounded(coefficient)
        return result

    def power(self, base: Quotient, exponent: Quotient) -> Quotient:
        """A whole power, by repeated squaring so that each step is checked against the limits."""
        times = exponent.constant_value
        if times is None or times.q != 1 or abs(times) > limits.EXPONENT:
            raise InputError(
                f"a power must be a whole number within ±{limits.EXPONENT}; "
                "name a root as a parameter of its own"
            )
        result = one = self.number(1)
        for bit in f"{abs(int(times.p)):b}":
            result = self.apply("*", result, result)
            result = self.apply("*", result, base) if bit == "1" else result
        return result if times >= 0 else self.apply("/", one, result)

    def _from_sympy(self, entry: Any, depth: int) -> Quotient:
        if not getattr(entry, "free_symbols", None):
            return self.number(entry)
        if entry.is_Symbol:
            return self.lookup(entry.name)
        if depth > limits.NESTING or not (entry.is_Add or entry.is_Mul or entry.is_Pow):
            raise InputError(f"{type(entry).__name__} is not supported here; {_GRAMMAR}")
        result, *others = (self._from_sympy(part, depth + 1) for part in entry.args)
        if entry.is_Pow:
            return self.power(result, others[0])
        for other in others:
            result = self.apply("+" if entry.is_Add else "*", result, other)
        return result


class _Parser:
    """Recursive descent. A power binds tighter than a sign, so -a^2 is -(a^2)."""

    def __init__(self, arithmetic: Arithmetic, text: str) -> None:
        if len(text) > limits.EXPRESSION:
            raise InputError(f"{quoted(text)} is past {limits.EXPRESSION} characters; shorten it")
        self._arithmetic, self._text = arithmetic, text
        self._tokens = ["", *reversed(_TOKENS.findall(text.translate(_SPELLING)))]

    def parse(self) -> Quotient:
        value = self._sum(0)
        self._expect("")
        return value

    def _take(self, *choices: str) -> str:
        """Consume the next token if it is one of these, and otherwise return ""."""
        return self._tokens.pop() if self._tokens[-1] in choices else ""

    def _expect(self, token: str) -> None:
        if self._tokens[-1] != token:
            raise self._unexpected()
        self._tokens.pop()

    def _unexpected(self) -> InputError:
        token = self._tokens[-1]
        fault = f"has an unexpected {quoted(token)}" if token else "ends too early"
        return InputError(f'{quoted(self._text)} {fault}; {_GRAMMAR}, as in "-k/(2*m^2)"')

    def _sum(self, depth: int) -> Quotient:
        if depth > limits.NESTING:
            raise InputError(f"{quoted(self._text)} is nested too deeply; simplify it")
        value = self._product(depth)
        while sign := self._take("+", "-"):
            value = self._arithmetic.apply(sign, value, self._product(depth))
        return value

    def _product(self, depth: int) -> Quotient:
        value = self._signed(self._power, depth)
        while sign := self._take("*", "/"):
            value = self._arithmetic.apply(sign, value, self._signed(self._power, depth))
        return value

    def _signed(self, read: Callable[[int], Quotient], depth: int) -> Quotient:
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        return -read(depth) if negative else read(depth)

    def _power(self, depth: int) -> Quotient:
        """a^b^c is refused, since MATLAB and Python read it differently."""
        base = self._atom(depth)
        if not self._take("^", "**"):
            return base
        return self._arithmetic.power(base, self._signed(self._atom, depth))

    def _atom(self, depth: int) -> Quotient:
        if self._take("("):
            value = self._sum(depth + 1)
            self._expect(")")
            return value
        if re.fullmatch(_NUMBER, self._tokens[-1]):
            return self._arithmetic.number(self._tokens.pop())
        if not re.fullmatch(_NAME, self._tokens[-1]) or self._tokens[-2] == "(":
            raise self._unexpected()
        return self._arithmetic.lookup(self._tokens.pop())
