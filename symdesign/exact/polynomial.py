"""Immutable polynomials and rational functions in several variables, over the rationals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from symdesign.exact import rational
from symdesign.exact.matrix import Scalar
from symdesign.exact.rational import Rational

Exponents = tuple[int, ...]


@dataclass(frozen=True)
class Ring:
    """The variables of some polynomials. flint never sees their names, so any text will do."""

    names: tuple[str, ...]

    @property
    def size(self) -> int:
        return len(self.names)

    @cached_property
    def zero(self) -> Polynomial:
        return self.constant(0)

    @cached_property
    def one(self) -> Polynomial:
        return self.constant(1)

    def constant(self, value: Scalar) -> Polynomial:
        return Polynomial(self, self._context.constant(value))

    def variable(self, index: int) -> Polynomial:
        return Polynomial(self, self._context.gen(index))

    def of(self, terms: Mapping[Exponents, Scalar]) -> Polynomial:
        """Make a polynomial from its coefficients, given by their exponents."""
        return Polynomial(self, self._context.from_dict(dict(terms)))

    def of_integers(self, terms: dict[Exponents, Any]) -> Polynomial:
        """Do the work of `of` faster, where all coefficients are integers."""
        integral = fmpz_mpoly_ctx.from_context(self._context).from_dict(terms)
        return Polynomial(self, fmpq_mpoly(integral, self._context))

    @cached_property
    def _context(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("x", self.size), "lex")

    def __reduce__(self) -> tuple[Any, ...]:
        return Ring, (self.names,)


class Polynomial:
    """A polynomial with rational coefficients. Unlike those of flint, it hashes and pickles."""

    __slots__ = ("raw", "ring")

    def __init__(self, ring: Ring, raw: fmpq_mpoly) -> None:
        self.ring = ring
        self.raw = raw
        """The flint polynomial, for this layer alone. Never change it."""

    def terms(self) -> dict[Exponents, Rational]:
        """The non-zero coefficients, in falling lexicographic order."""
        monomials = [tuple(map(int, monomial)) for monomial in self.raw.monoms()]
        return dict(zip(monomials, self.raw.coeffs(), strict=True))

    @property
    def degrees(self) -> Exponents:
        """The degree in each variable. The zero polynomial has zeros."""
        return tuple(max(int(degree), 0) for degree in self.raw.degrees())

    @property
    def leading_coefficient(self) -> Rational:
        return self.raw.leading_coefficient()

    def is_constant(self) -> bool:
        return self.raw.is_constant()

    def __len__(self) -> int:
        """The number of terms, so that only the zero polynomial is false."""
        return len(self.raw)

    def __add__(self, other: Polynomial | Scalar) -> Polynomial:
        return Polynomial(self.ring, self.raw + _raw(other))

    def __sub__(self, other: Polynomial | Scalar) -> Polynomial:
        return Polynomial(self.ring, self.raw - _raw(other))

    def __neg__(self) -> Polynomial:
        return Polynomial(self.ring, -self.raw)

    def __mul__(self, other: Polynomial | Scalar) -> Polynomial:
        return Polynomial(self.ring, self.raw * _raw(other))

    def __truediv__(self, other: Polynomial | Scalar) -> Polynomial:
        """The quotient of a division that leaves no remainder."""
        return Polynomial(self.ring, self.raw / _raw(other))

    def __divmod__(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        quotient, remainder = divmod(self.raw, other.raw)
        return Polynomial(self.ring, quotient), Polynomial(self.ring, remainder)

    def __pow__(self, exponent: int) -> Polynomial:
        return Polynomial(self.ring, self.raw**exponent)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.ring == other.ring and self.raw == other.raw

    def __hash__(self) -> int:
        return hash((self.ring, self.degrees, self.leading_coefficient))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.ring.of, (self.terms(),)

    def __repr__(self) -> str:
        return str(self.raw)

    def __call__(self, point: Sequence[Rational]) -> Rational:
        return self.raw(*point)

    def fix(self, values: Sequence[Rational]) -> Polynomial:
        """Put these values in place of the first variables."""
        return Polynomial(self.ring, self.raw.subs(dict(enumerate(values))))

    def compose(self, arguments: Sequence[Polynomial]) -> Polynomial:
        """Put a polynomial in place of each variable."""
        return Polynomial(arguments[0].ring, self.raw.compose(*(x.raw for x in arguments)))

    def primitive(self) -> Polynomial:
        """Scale to integer coefficients with no common factor, the leading one positive."""
        return self / (content([self]) * rational.sign(self.leading_coefficient)) if self else self

    def factors(self) -> tuple[Polynomial, ...]:
        """The distinct irreducible factors, each primitive, simplest first."""
        return ordered(Polynomial(self.ring, f).primitive() for f, _ in self.raw.factor()[1])

    def multiplicity(self, factor: Polynomial) -> float:
        """Count how often an irreducible factor divides this. For zero, that is infinite."""
        if not self:
            return math.inf
        rest, times = self.raw, 0
        while (division := divmod(rest, factor.raw))[1].is_zero():
            rest, times = division[0], times + 1
        return times

    def to_sympy(self, symbols: Sequence[Any]) -> Any:
        import sympy

        terms = {powers: rational.to_sympy(c) for powers, c in self.terms().items()}
        return sympy.Poly.from_dict(terms, *symbols, domain=sympy.QQ).as_expr()


def _raw(value: Polynomial | Scalar) -> fmpq_mpoly | Scalar:
    return value.raw if isinstance(value, Polynomial) else value


def content(polynomials: Iterable[Polynomial]) -> Rational:
    """The largest number that leaves all coefficients integers when it divides them."""
    divisor = rational.ZERO
    for polynomial in polynomials:
        for coefficient in polynomial.raw.coeffs():
            divisor = divisor.gcd(coefficient)
    return divisor


def gcd(first: Polynomial, *others: Polynomial) -> Polynomial:
    """The greatest common divisor, up to a number."""
    divisor = first.raw
    for other in sorted(others, key=len):
        if divisor.is_one():
            break
        divisor = divisor.gcd(other.raw)
    return Polynomial(first.ring, divisor)


def ordered(polynomials: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
    """Sort polynomials with the simplest first, and drop repetitions."""

    def key(f: Polynomial) -> tuple[Any, ...]:
        return sum(map(bool, f.degrees)), f.degrees[::-1], tuple(f.terms().items())

    return tuple(sorted(set(polynomials), key=key))


@dataclass(frozen=True)
class Quotient:
    """A rational function in lowest terms. Make one with `of`."""

    numerator: Polynomial
    denominator: Polynomial
    """Primitive, and so 1 for a polynomial."""

    @staticmethod
    def of(numerator: Polynomial, denominator: Polynomial | None = None) -> Quotient:
        if denominator is None or denominator.raw.is_one():
            return Quotient(numerator, numerator.ring.one)
        if not denominator:
            raise ZeroDivisionError
        bottom = (denominator / gcd(denominator, numerator)).primitive()
        return Quotient(numerator / (denominator / bottom), bottom)

    @property
    def constant_value(self) -> Rational | None:
        """The value if the function is a constant, and otherwise None."""
        is_constant = self.numerator.is_constant() and self.denominator.is_constant()
        return self.numerator.leading_coefficient if is_constant else None

    def compose(self, arguments: Sequence[Polynomial]) -> Quotient:
        """Put a polynomial in place of each variable. Raises ZeroDivisionError at a pole."""
        return Quotient.of(self.numerator.compose(arguments), self.denominator.compose(arguments))

    def __add__(self, other: Quotient) -> Quotient:
        top = self.numerator * other.denominator + other.numerator * self.denominator
        return Quotient.of(top, self.denominator * other.denominator)

    def __neg__(self) -> Quotient:
        return Quotient(-self.numerator, self.denominator)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient.of(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Quotient) -> Quotient:
        return Quotient.of(self.numerator * other.denominator, self.denominator * other.numerator)

    def cleared(self) -> tuple[Polynomial, Polynomial]:
        """Numerator and denominator, scaled together to integer coefficients."""
        scale = Rational(content([self.numerator]).q)
        return self.numerator * scale, self.denominator * scale

    def to_sympy(self, symbols: Sequence[Any]) -> Any:
        if self.denominator.is_constant():
            return self.numerator.to_sympy(symbols)
        top, bottom = self.cleared()
        return top.to_sympy(symbols) / bottom.to_sympy(symbols)
