"""Polynomials and rational functions written out: for people, for sympy and for LaTeX."""

import builtins
import keyword
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from symdesign.exact import Rational
from symdesign.exact.polymatrix import QuotientMatrix
from symdesign.exact.polynomial import Exponents, Polynomial, Quotient, Ring
from symdesign.text import printable
from symdesign.writing import latex

_TERMS = 400
"""Python's parser recurses once per term of a sum, so longer sums are bracketed in parts."""


@dataclass(frozen=True)
class Notation:
    """How one medium spells names, numbers, fractions, powers and products."""

    name: Callable[[str], str]
    number: Callable[[Rational], str]
    fraction: Callable[[str, str], str]
    power: str
    """A format for a name and its exponent."""
    times: str
    brackets_long_sums: bool = False

    def polynomial(self, value: Polynomial) -> str:
        terms = [self._term(value.ring, *term) for term in value.terms().items()]
        while self.brackets_long_sums and len(terms) > _TERMS:
            terms = [f"+ ({_sum(terms[i : i + _TERMS])})" for i in range(0, len(terms), _TERMS)]
        return _sum(terms) if terms else "0"

    def quotient(self, value: Quotient) -> str:
        if value.denominator.is_constant():
            return self.polynomial(value.numerator)
        return self.fraction(*map(self.polynomial, value.cleared()))

    def matrix(self, value: QuotientMatrix) -> list[list[str]]:
        return [[self.quotient(x) for x in row] for row in value.cells]

    def _term(self, ring: Ring, powers: Exponents, coefficient: Rational) -> str:
        sign, size = ("- ", -coefficient) if coefficient < 0 else ("+ ", coefficient)
        if not any(powers):
            return sign + self.number(size)
        monomial = _monomial(self.name, self.power, self.times, ring.names, powers)
        return sign + (monomial if size == 1 else self.number(size) + self.times + monomial)


@lru_cache(maxsize=2**14)
def _monomial(
    spell: Callable[[str], str], power: str, times: str, names: tuple[str, ...], powers: Exponents
) -> str:
    factors = ((spell(name), e) for name, e in zip(names, powers, strict=True) if e)
    return times.join(name if e == 1 else power.format(name, e) for name, e in factors)


def _sum(terms: list[str]) -> str:
    first = terms[0][2:] if terms[0][0] == "+" else "-" + terms[0][2:]
    return " ".join([first, *terms[1:]])


def _slash(top: str, bottom: str) -> str:
    top = f"({top})" if " " in top else top
    return f"{top}/{bottom}" if re.fullmatch(r"\w+((\^|\*\*)\d+)?", bottom) else f"{top}/({bottom})"


def _sympy_name(name: str) -> str:
    """Write a name so that sympy reads it as a symbol. E, I, S, beta and lambda need help."""
    if re.fullmatch("l[0-9]+|t", name):
        return name
    import sympy

    is_taken = hasattr(sympy, name) or hasattr(builtins, name) or keyword.iskeyword(name)
    return name if name.isascii() and name.isidentifier() and not is_taken else f"Symbol({name!r})"


TEXT = Notation(printable, str, _slash, "{}^{}", "*")
SYMPY = Notation(_sympy_name, str, _slash, "{}**{}", "*", brackets_long_sums=True)


def mathematics(modes: int) -> Notation:
    """Return the LaTeX notation. Only l1 … lN become λ_1 … λ_N; a parameter l3 may be a length."""
    eigenvalues = {f"l{q}": f"lambda_{q}" for q in range(1, modes + 1)}

    def name(word: str) -> str:
        return latex.symbol(eigenvalues.get(word, word))

    def number(value: Rational) -> str:
        written = latex.number(value)
        return rf"\bigl({written}\bigr)" if "/" in written else written

    return Notation(name, number, latex.fraction, "{}^{{{}}}", " ")
