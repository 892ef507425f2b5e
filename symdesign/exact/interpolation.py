"""Cramer's rule for a polynomial system S·X = det(S)·b, from its images modulo primes.

All variables but one run over a grid. The last, t, must be linear: S = S0 + t S1. At each grid
point, det S comes from one characteristic polynomial, and X from the recurrence

    S0 X_j = det_j b0 + det_(j−1) b1 − S1 X_(j−1).

Nothing is left to chance. The grid is as large as a proved bound on the degrees, the primes
multiply to twice Hadamard's bound, and a prime whose grid meets det S0 = 0 is passed over.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, product
from typing import Any

from flint import fmpz, fmpz_mat, nmod_mat

from symdesign.budget import Budget
from symdesign.exact.matrix import Matrix
from symdesign.exact.modular import prime
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Exponents, Polynomial, Ring, content


@dataclass(frozen=True)
class Grid:
    """A system [S b] with integer coefficients, and the grid that determines its solution."""

    ring: Ring
    size: int
    width: int
    """The columns of b."""
    coefficients: dict[Exponents, Matrix]
    degrees: Exponents
    """A bound on the degree of every minor, in each variable."""
    linear: int
    """The variable t."""

    @staticmethod
    def of(system: PolyMatrix) -> Grid | None:
        """Plan the grid for a system, or return None if it is linear in no variable."""
        ring = system.ring
        scales = [content(row) for row in system.rows]
        rows = ([x / scale for x in row] for row, scale in zip(system.rows, scales, strict=True))
        coefficients = PolyMatrix.of(ring, rows, system.width).coefficients()
        degrees = tuple(_degree_bound(coefficients, i) for i in range(ring.size))
        linear = [i for i in range(ring.size) if all(powers[i] <= 1 for powers in coefficients)]
        if not linear:
            return None
        best = max(linear, key=degrees.__getitem__)
        return Grid(ring, system.height, system.width - system.height, coefficients, degrees, best)

    @property
    def axes(self) -> list[int]:
        """The variables, with t last."""
        return [*(i for i in range(self.ring.size) if i != self.linear), self.linear]

    @property
    def points(self) -> int:
        """The number of grid points."""
        return math.prod(self.degrees[i] + 1 for i in self.axes[:-1])

    def solve(self, budget: Budget) -> tuple[Polynomial, PolyMatrix]:
        """Return det S and X, both times the same number."""
        blocks = _Blocks.of(self)
        images: dict[int, list[int]] = {}
        modulus, bits = 1, _coefficient_bits(self.coefficients) + 1
        for index in count():
            p, has_failed = prime(index), index > len(images)
            try:
                images[p] = self._image(blocks, p, has_failed, budget)
            except ZeroDivisionError:
                continue
            modulus *= p
            if modulus.bit_length() > bits:
                break
            budget.report(f"interpolating: {100 * modulus.bit_length() // bits}%")
        determinant, *entries = self._polynomials(_lift(images, modulus))
        rows = (entries[i * self.width : (i + 1) * self.width] for i in range(self.size))
        return determinant, PolyMatrix.of(self.ring, rows, self.width)

    def _image(self, blocks: _Blocks, p: int, shifted: bool, budget: Budget) -> list[int]:
        """Return the coefficients modulo p, by the power of t, the entry, the other powers.

        S0 may be singular on the whole grid. With `shifted`, the series is therefore taken about a
        random value of t, and shifted back.
        """
        rng, degree = random.Random(p), self.degrees[self.linear]
        nodes = [rng.sample(range(p), self.degrees[i] + 1) for i in self.axes[:-1]]
        shift = rng.randrange(p) if shifted else 0
        reduced = blocks.modulo(p)
        values: list[Any] = []
        for point in product(*nodes):
            budget.check()
            values += reduced.series(point, shift, degree, p)
        for axis in nodes:  # each step interpolates along the first index, and puts it last
            if len(axis) > 1:
                values = _changed(_vandermonde(axis, p).inv(), values).transpose().entries()
        if shift:
            values = _changed(_unshift(shift, degree, p), values).entries()
        return list(map(int, values))

    def _polynomials(self, coefficients: list[fmpz]) -> Iterator[Polynomial]:
        """Yield det S and then each entry of X, from coefficients in the order of `_image`."""
        places = [self.axes.index(i) for i in range(self.ring.size)]
        *others, own = (range(self.degrees[i] + 1) for i in self.axes)
        powers = ((*rest, j) for j in own for rest in product(*others))
        monomials = [tuple(exponents[i] for i in places) for exponents in powers]
        points, stride = self.points, len(coefficients) // len(own)
        for first in range(0, stride, points):  # det S, and then each entry of X
            runs = (coefficients[i : i + points] for i in range(first, len(coefficients), stride))
            terms = zip(monomials, chain.from_iterable(runs), strict=True)
            yield self.ring.of_integers({monomial: c for monomial, c in terms if c})


@dataclass(frozen=True)
class _Blocks:
    """The coefficients of S and b, over the integers or modulo a prime."""

    terms: dict[Exponents, tuple[Any, Any]]
    """By the exponents along the axes."""
    U: Any
    """The unit columns of the rows in which S holds t."""

    @staticmethod
    def of(grid: Grid) -> _Blocks:
        terms, moving = {}, set()
        for powers, matrix in grid.coefficients.items():
            S = matrix.take_columns(range(grid.size))
            b = matrix.take_columns(range(grid.size, matrix.width))
            terms[tuple(powers[i] for i in grid.axes)] = (_integers(S), _integers(b))
            if powers[grid.linear]:
                moving |= {i for i, row in enumerate(S.rows) if any(row)}
        return _Blocks(terms, _integers(Matrix.identity(grid.size).take_columns(sorted(moving))))

    def modulo(self, p: int) -> _Blocks:
        terms = {key: (nmod_mat(S, p), nmod_mat(b, p)) for key, (S, b) in self.terms.items()}
        return _Blocks(terms, nmod_mat(self.U, p))

    def series(self, point: Sequence[int], shift: int, degree: int, p: int) -> list[Any]:
        """Return the coefficients of det S and X at a grid point, for each power of t − shift."""
        S, b = ([matrix * 0] * 2 for matrix in next(iter(self.terms.values())))
        for (*powers, j), (S_term, b_term) in self.terms.items():
            value = math.prod(pow(x, e, p) for x, e in zip(point, powers, strict=True))
            S[j], b[j] = S[j] + S_term * value, b[j] + b_term * value
        S0 = S[0] + S[1] * shift
        inverse, determinant = S0.inv(), S0.det()
        W, S1 = -(inverse * self.U), self.U.transpose() * S[1]
        x0, x1 = inverse * (b[0] + b[1] * shift), inverse * b[1]
        d = [c * determinant for c in reversed((S1 * W).charpoly().coeffs())] + [0] * degree
        X = x0 * d[0]
        values = [d[0], *X.entries()]
        for j in range(1, degree + 1):
            X = x0 * d[j] + x1 * d[j - 1] + W * (S1 * X)
            values.append(d[j])
            values += X.entries()
        return values


def _integers(matrix: Matrix) -> fmpz_mat:
    return matrix.integer_multiple()[0]


def _degree_bound(coefficients: dict[Exponents, Matrix], variable: int) -> int:
    """Bound the degree of every minor in one variable."""
    holding = {powers: matrix for powers, matrix in coefficients.items() if powers[variable]}
    if all(powers[variable] == 1 for powers in holding):
        return Matrix.hstack(*holding.values()).rank() if holding else 0
    rows = zip(
        *([key[variable] * any(row) for row in matrix.rows] for key, matrix in holding.items()),
        strict=True,
    )
    return sum(map(max, rows))


def _coefficient_bits(coefficients: dict[Exponents, Matrix]) -> int:
    """Bound the bits of any coefficient of a minor.

    A coefficient is at most the polynomial's maximum where all variables have modulus 1, and
    Hadamard's inequality bounds that.
    """
    squares = 1
    for rows in zip(*(matrix.rows for matrix in coefficients.values()), strict=True):
        squares *= int(sum(sum(map(abs, entry)) ** 2 for entry in zip(*rows, strict=True)))
    return squares.bit_length() // 2 + 1


def _changed(change: nmod_mat, values: list[Any]) -> nmod_mat:
    """Arrange the values as a matrix that fits, and multiply it by `change` from the left."""
    size = change.ncols()
    return change * nmod_mat(size, len(values) // size, values, change.modulus())


def _vandermonde(nodes: Sequence[int], p: int) -> nmod_mat:
    return nmod_mat([[pow(x, j, p) for j in range(len(nodes))] for x in nodes], p)


def _unshift(shift: int, degree: int, p: int) -> nmod_mat:
    """Return the matrix that takes coefficients of powers of t − shift to those of powers of t."""
    span = range(degree + 1)
    powers = [pow(-shift, j, p) for j in span]
    return nmod_mat([[math.comb(j, i) * powers[j - i] for j in span] for i in span], p)


def _lift(images: dict[int, list[int]], modulus: int) -> list[fmpz]:
    """Return the integers of least size with these residues, by Chinese remaindering."""
    weights = [modulus // p * pow(modulus // p, -1, p) for p in images]
    sums = (fmpz_mat([weights]) * fmpz_mat(list(images.values()))).entries()
    whole, half = fmpz(modulus), fmpz(modulus // 2)
    return [(x + half) % whole - half if x else x for x in sums]
