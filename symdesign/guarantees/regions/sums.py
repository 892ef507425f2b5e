"""The sign of a sum of exponentials whose coefficients and eigenvalues vary over a box.

The sum is f(τ) = Σ_i a_i w_i(τ), as in section 5 of docs/method.md, but each a_i is a polynomial
in two symbols, and each eigenvalue a rational function of them. Two things can be proved for a
whole box: that f never has a given sign, and that f has a given sign at some time.

On the box, the vector a is a weighted mean of its Bernstein control vectors, and each eigenvalue
lies in a known range. Take one control vector, and give its positive terms their fastest
eigenvalues and its negative terms their slowest. That is a sum with rational data, and the least of
these *lower sums* is below f at every time. Floating point picks the times and the proofs to try.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from operator import mul

import numpy as np
from numpy.typing import NDArray

from symdesign.budget import Budget, OutOfTimeError
from symdesign.exact import Rational
from symdesign.exact.balls import Ball
from symdesign.exact.bernstein import Bernstein, Rectangle
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import ONE, ZERO, to_float
from symdesign.guarantees.eigenstructure.signs import decide
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Times
from symdesign.guarantees.regions.decays import Decays
from symdesign.guarantees.regions.three_terms import ThreeTerms

_NOISE = 1e-12
"""With coefficients of size 1, a sum that is smaller than this may be rounding error alone."""

_MOST_SLOPES = 64
"""The test by slopes has up to modes^(terms − 1) conditions, and is skipped past this many."""

_MOST_STEPS = 200
"""How many cells of time one lower sum may be cut into. Past that, halving the box is cheaper."""


class SymbolicSum:
    """A sum of exponentials with polynomial coefficients."""

    def __init__(
        self,
        coefficients: Sequence[Polynomial],
        eigenvalues: Sequence[Sequence[Polynomial]],
        scale: Polynomial,
        axes: Sequence[int],
    ) -> None:
        """`eigenvalues` has a tuple per term, multiplied by `scale`, which is a square."""
        largest = max((abs(c) for f in coefficients for c in f.terms().values()), default=ONE)
        self.coefficients = [f / largest for f in coefficients]  # so that floats can hold them
        self.bernstein = Bernstein(self.coefficients, axes)
        self._eigenvalues, self._scale, self._axes = eigenvalues, scale, axes
        self._slopes: dict[tuple[int, ...], list[Bernstein] | None] = {}
        self._three_terms: dict[tuple[int, ...], ThreeTerms] = {}

    @cached_property
    def with_eigenvalues(self) -> Bernstein:
        """For each term in turn, a_i and then a_i λ_q,i for each mode, all times the scale."""
        terms = zip(self.coefficients, self._eigenvalues, strict=True)
        products = [a * x for a, values in terms for x in (self._scale, *values)]
        return Bernstein(products, self._axes)

    def three_terms(self, direction: int, a: int, b: int, n: int, discrete: bool) -> ThreeTerms:
        """Return the test for direction · f, where terms a and b are positive and n is negative."""
        if (key := (direction, a, b, n)) not in self._three_terms:
            c = [self.coefficients[i] * (-direction if i == n else direction) for i in (a, b, n)]
            eigenvalues = [self._eigenvalues[i] for i in (a, b, n)]
            self._three_terms[key] = ThreeTerms(c, eigenvalues, self._axes, discrete)
        return self._three_terms[key]

    def initial_slopes(self, order: tuple[int, ...]) -> list[Bernstein] | None:
        """Return polynomials such that the sum keeps any sign that all of them have.

        For any term j, the sum f stays ≥ 0 if f(0) ≥ 0 and ∂f/∂τ_q − λ_q,j f ≥ 0 in each mode q
        (in discrete time, with the next sample for the derivative). Those sums lack term j, so the
        argument can be repeated until no term is left. The polynomials are the initial values of
        all these sums. With the fastest term removed first, the test is at least as strong as that
        of the tail sums, and it also covers outputs that start with a slope of zero.
        """
        if order not in self._slopes:
            self._slopes[order] = self._initial_slopes(order)
        return self._slopes[order]

    def _initial_slopes(self, order: tuple[int, ...]) -> list[Bernstein] | None:
        sums, initial, zero = [tuple(self.coefficients)], [], self.coefficients[0].ring.zero
        modes = list(zip(*self._eigenvalues, strict=True))
        for j in (j for j in order if self.coefficients[j]):
            if len(sums) > _MOST_SLOPES:
                return None
            initial += [sum(terms, zero) for terms in sums]
            slopes = (
                tuple(a * (x - values[j]) for a, x in zip(terms, values, strict=True))
                for terms in sums
                for values in modes
            )
            sums = list(dict.fromkeys(slopes))
        return [Bernstein([f], self._axes) for f in dict.fromkeys(initial) if f]


class SumOnBox:
    """A `SymbolicSum` on one box. A direction is the sign 1 or -1."""

    def __init__(self, f: SymbolicSum, box: Rectangle, decays: Decays) -> None:
        self._f, self._box, self._decays = f, box, decays
        self._controls = [x for x, _ in groupby(f.bernstein.control_vectors(box))]
        vectors = np.array([[to_float(x) for x in vector] for vector in self._controls])
        vectors /= np.abs(vectors).sum(axis=1, keepdims=True) + 1e-300
        self._vectors = vectors
        # The sum with the mean coefficients and eigenvalues, at each trial time
        self._typical = vectors.mean(axis=0) @ decays.trials.middle

    def seems_to_reach(self, direction: int) -> bool:
        """Whether floating point finds a time at which the sum has this sign, in mid-box."""
        return bool((direction * self._typical).max() > _NOISE)

    def reaches(self, direction: int) -> bool:
        """Whether balls prove that there is a time at which the sum has this sign on the box."""
        decays, estimates = self._decays, self._lower_estimates(direction)
        if estimates.max() > 0:
            return self._reaches_by_lower_sums(direction, decays.time(int(estimates.argmax())))
        if decays.discrete:
            return False
        errors = np.abs(self._vectors).max(axis=0) @ decays.trials.curvature
        margins = direction * self._typical - errors
        best = int(margins.argmax())
        return bool(margins[best] > 0) and self._reaches_by_tangents(direction, decays.time(best))

    def signs_can_be_joined(self) -> bool:
        """Whether the sum, if it takes both signs at all, takes them along one switching signal.

        If it starts off zero, every signal has that first sign. Otherwise take a time at which it
        is positive and one at which it is negative. If no signal takes both signs, the sum is zero
        from the later of the two on, in every mode. Only a zero eigenvalue allows that.
        """
        initial = [sum(vector, ZERO) for vector in self._controls]
        has_one_mode = len(self._decays.fastest[0]) == 1
        return has_one_mode or not self._decays.can_vanish or min(initial) * max(initial) > 0

    def _lower_estimates(self, direction: int) -> NDArray[np.float64]:
        """Return the least lower sum of direction · f at each trial time, in floating point."""
        vectors, trials = direction * self._vectors, self._decays.trials
        sums = np.maximum(vectors, 0) @ trials.least + np.minimum(vectors, 0) @ trials.most
        least: NDArray[np.float64] = sums.min(axis=0)
        return least

    def _reaches_by_lower_sums(self, direction: int, time: Times) -> bool:
        """Whether every lower sum of direction · f is positive at this time."""
        factors = self._decays.enclose(time)
        for vector in self._signed_controls(direction):
            terms = zip(vector, factors, strict=True)
            lower_sum = sum(
                (Ball(a) * (low if a > 0 else high) for a, (low, high) in terms), Ball(0)
            )
            if not lower_sum > 0:
                return False
        return True

    def _reaches_by_tangents(self, direction: int, time: Times) -> bool:
        """Whether direction · f is positive at this time, by a bound of second order.

        With x = (λ − λ_fastest) · τ, a factor is w = w_fastest (1 + x + R). Here R lies between 0
        and e^ρ − 1 − ρ, where ρ is the largest x on the box. The part a (1 + x) is a polynomial,
        so its control vectors keep track of how a and λ move together. Only the small R is bounded
        on its own.
        """
        decays, weights, remainders = self._decays, [], []
        factors = (least for least, _ in decays.enclose(time))
        for w, fastest, slowest in zip(factors, decays.fastest, decays.slowest, strict=True):
            low, high = (sum(map(mul, values, time), ZERO) for values in (fastest, slowest))
            weights += [w * Ball(x * direction) for x in (1 - low, *time)]
            remainders.append(w * (Ball(high - low).expm1() - Ball(high - low)))
        for vector in self._f.with_eigenvalues.control_vectors(self._box):
            total = sum(map(mul, weights, vector), Ball(0))
            for a, remainder in zip(vector[:: len(time) + 1], remainders, strict=True):
                total += remainder * min(a * direction, ZERO)
            if not total > 0:
                return False
        return True

    def keeps(self, direction: int, is_stable: bool) -> bool:
        """Whether direction · f is proved never to be negative. The cheapest test comes first."""
        return not self._decays.can_alternate and (
            self._keeps_by_slopes(direction)
            or self._keeps_by_means(direction)
            or (is_stable and self._keeps_by_lower_sums(direction))
        )

    def _keeps_by_slopes(self, direction: int) -> bool:
        """Whether exact signs of polynomials prove that direction · f is never negative."""
        slopes = self._f.initial_slopes(self._decays.order)
        return slopes is not None and all(
            x * direction >= 0 for slope in slopes for x in slope.bounds(self._box)
        )

    def _keeps_by_means(self, direction: int) -> bool:
        """Whether the sum has two positive terms that outweigh a single negative one."""
        terms = [i for i, a in enumerate(self._f.coefficients) if a]
        positive = [i for i in terms if self._controls[0][i] * direction > 0]
        if self._decays.can_vanish or (len(terms), len(positive)) != (3, 2):
            return False
        (negative,) = set(terms) - set(positive)
        test = self._f.three_terms(
            direction, positive[0], positive[1], negative, self._decays.discrete
        )
        return test.is_never_negative(self._box)

    def _keeps_by_lower_sums(self, direction: int) -> bool:
        """Whether no lower sum of direction · f is ever negative. The box must be stable."""
        if not self._lower_estimates(direction).min() >= 0:
            return False
        decays = self._decays
        for vector in self._signed_controls(direction):
            sides = zip(vector, decays.fastest, decays.slowest, strict=True)
            terms = ((a, fast if a > 0 else slow) for a, fast, slow in sides)
            try:
                outcome = decide(ExponentialSum.of(terms, decays.discrete), _Steps())
            except OutOfTimeError:
                return False
            if not isinstance(outcome, list):
                return False
        return True

    def _signed_controls(self, direction: int) -> list[Sequence[Rational]]:
        return [vector if direction > 0 else [-a for a in vector] for vector in self._controls]


class _Steps(Budget):
    """A budget that counts steps, so that a tiling does not depend on the machine's speed."""

    def __init__(self) -> None:
        super().__init__()
        self._left = _MOST_STEPS

    def check(self) -> None:
        self._left -= 1
        if self._left < 0:
            raise OutOfTimeError("the sum needs too many cells")
