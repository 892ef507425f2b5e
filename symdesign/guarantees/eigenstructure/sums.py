"""Sums of exponentials in the times spent in each mode: the form that every error takes.

Section 5 of docs/method.md derives it. `signs` decides whether such a sum is ever negative.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import prod
from typing import Any

from symdesign.exact import Rational
from symdesign.exact.balls import Ball, precision
from symdesign.exact.rational import ZERO
from symdesign.model import Eigenvalues

Times = tuple[Rational, ...]
"""The total time spent in each mode: whole samples in discrete time."""

Proof = list[list[Any]]
"""Steps of the certificate format, which show that a sum is nowhere negative."""


@dataclass(frozen=True)
class ExponentialSum:
    """f(τ) = Σ α_i exp(Σ_q λ_q,i τ_q), or Σ α_i Π_q λ_q,i^τ_q in discrete time.

    The tuples are distinct and ascending, so the fastest term is first, and no α_i is zero.
    """

    coefficients: tuple[Rational, ...]
    tuples: tuple[Eigenvalues, ...]
    discrete: bool

    @staticmethod
    def of(terms: Iterable[tuple[Rational, Eigenvalues]], discrete: bool) -> ExponentialSum:
        """The sum of these pairs (α, tuple), with equal tuples merged and zero terms dropped."""
        merged: dict[Eigenvalues, Rational] = defaultdict(Rational)
        for coefficient, values in terms:
            merged[values] += coefficient
        tuples = tuple(sorted(values for values, c in merged.items() if c != 0))
        return ExponentialSum(tuple(merged[values] for values in tuples), tuples, discrete)

    @property
    def terms(self) -> list[tuple[Rational, Eigenvalues]]:
        """The pairs (α, tuple), fastest first."""
        return list(zip(self.coefficients, self.tuples, strict=True))

    @property
    def modes(self) -> range:
        """The indices of the modes. A sum without terms has none."""
        return range(len(self.tuples[0]) if self.tuples else 0)

    @property
    def initial(self) -> Rational:
        """The value at τ = 0."""
        return sum(self.coefficients, ZERO)

    @property
    def tail_sums(self) -> list[Rational]:
        """For each term, the sum of its coefficient and those of all slower terms."""
        return list(accumulate(reversed(self.coefficients)))[::-1]

    def __mul__(self, factor: int) -> ExponentialSum:
        return ExponentialSum.of(((c * factor, v) for c, v in self.terms), self.discrete)

    def slope(self, q: int, shift: Rational) -> ExponentialSum:
        """The derivative in τ_q, or the next sample, less `shift` times the sum itself."""
        return ExponentialSum.of(((c * (v[q] - shift), v) for c, v in self.terms), self.discrete)

    def is_negative_at(self, times: Times, bits: int = 192) -> bool:
        """Whether the sum is certainly negative at these times. A doubtful sign gives False."""
        if not any(times):
            return bool(self.initial < 0)
        return bool(self.at(times, bits) < 0)

    def at(self, times: Times, bits: int) -> Ball:
        """A ball that holds the value at these times, computed with this many bits."""
        with precision(bits):
            return sum((Ball(c) * self._decay(v, times) for c, v in self.terms), Ball(0))

    def exactly_at(self, times: Times) -> Rational:
        """The value at a sample, in discrete time."""
        powers = ((c, zip(values, times, strict=True)) for c, values in self.terms)
        return sum((c * prod(x ** int(t.p) for x, t in pairs) for c, pairs in powers), ZERO)

    def _decay(self, values: Eigenvalues, times: Times) -> Ball:
        pairs = [(x, t) for x, t in zip(values, times, strict=True) if t != 0]
        if self.discrete:
            return prod((Ball(x) ** int(t.p) for x, t in pairs), start=Ball(1))
        return Ball(sum((x * t for x, t in pairs), ZERO)).exp()


def are_ordered(tuples: Iterable[Eigenvalues], strictly: bool = False) -> bool:
    """Whether this numbering runs from fastest to slowest in every mode."""
    steps = (zip(a, b, strict=True) for a, b in pairwise(tuples))
    return all(x < y or (x == y and not strictly) for step in steps for x, y in step)


@dataclass(frozen=True)
class Negative:
    """Times at which a sum is certainly negative."""

    times: Times
