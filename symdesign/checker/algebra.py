"""Exact linear algebra on lists of rows. Work is done in integers, which is much faster."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, isqrt, lcm

from symdesign.checker.reading import Matrix, Vector, require

_PRIME = 2**61 - 1


def transpose(M: Matrix) -> Matrix:
    return [list(column) for column in zip(*M, strict=True)]


def column(entries: Vector) -> Matrix:
    return [[x] for x in entries]


def diagonal(entries: Sequence[Fraction | int]) -> Matrix:
    size = len(entries)
    return [[Fraction(x if i == j else 0) for j in range(size)] for i, x in enumerate(entries)]


def plus(M: Matrix, N: Matrix, times: Fraction | int = 1) -> Matrix:
    """M + times·N."""
    pairs = (zip(a, b, strict=True) for a, b in zip(M, N, strict=True))
    return [[x + times * y if y else x for x, y in row] for row in pairs]


def scaled(M: Matrix, factor: Fraction | int) -> Matrix:
    return [[x * factor for x in row] for row in M]


def beside(*blocks: Matrix) -> Matrix:
    """The blocks side by side."""
    return [[x for part in parts for x in part] for parts in zip(*blocks, strict=True)]


def inner(a: Vector, b: Vector) -> Fraction:
    return product([a], column(b))[0][0]


def is_zero(M: Matrix) -> bool:
    return not any(map(any, M))


def _integers(row: Vector) -> tuple[list[int], int]:
    """Numerators over a common denominator."""
    scale = 1
    for x in row:
        scale = lcm(scale, x.denominator) if scale % x.denominator else scale
    return [x.numerator * (scale // x.denominator) for x in row], scale


def product(M: Matrix, *others: Matrix) -> Matrix:
    for N in others:
        columns = [_integers(entries) for entries in transpose(N)]
        M = [
            [Fraction(sum(map(int.__mul__, row, entries)), a * b) for entries, b in columns]
            for row, a in map(_integers, M)
        ]
    return M


def _echelon(M: Matrix, modulus: int = 0) -> dict[int, list[int]]:
    """The rows of a row-echelon form, by their pivot column; modulo a prime if one is given."""
    rows, pivots = [_integers(row)[0] for row in M], {}
    rows = [[x % modulus for x in row] for row in rows] if modulus else rows
    for j in range(len(M[0]) if M else 0):
        if candidates := [row for row in rows if row[j]]:
            pivots[j] = top = min(candidates, key=lambda row: (sum(map(bool, row)), abs(row[j])))
            rows = [_eliminate(row, top, j, modulus) for row in rows if row is not top]
    return pivots


def _eliminate(row: list[int], top: list[int], j: int, modulus: int = 0) -> list[int]:
    a, b = top[j], row[j]
    if not b:
        return row
    if modulus:
        return [(a * x - b * y) % modulus for x, y in zip(row, top, strict=True)]
    row = [a * x - b * y for x, y in zip(row, top, strict=True)]
    content = gcd(*row) or 1
    return [x // content for x in row]


def _reduced(M: Matrix) -> dict[int, Vector]:
    """The non-zero rows of the reduced row-echelon form, by their pivot column."""
    rows = _echelon(M)
    for j in reversed(rows):
        rows.update({i: _eliminate(row, rows[j], j) for i, row in rows.items() if i < j})
    return {j: [Fraction(x, row[j]) for x in row] for j, row in rows.items()}


def rank(M: Matrix) -> int:
    return len(_echelon(M))


def has_rank(M: Matrix, at_least: int) -> bool:
    """The rank modulo a prime is a quick lower bound. If it falls short, the true one decides."""
    return len(_echelon(M, _PRIME)) >= at_least or rank(M) >= at_least


def kernel(M: Matrix, width: int) -> Matrix:
    """A basis of the vectors x with M x = 0, one per row."""
    rows = _reduced(M)
    free = [j for j in range(width) if j not in rows]
    return [[-rows[i][j] if i in rows else Fraction(i == j) for i in range(width)] for j in free]


def solve(V: Matrix, M: Matrix) -> Matrix:
    """V⁻¹ M, for a V that is known to be invertible."""
    if is_zero(M):
        return M
    rows = _reduced([a + b for a, b in zip(V, M, strict=True)])
    return [rows[j][len(V) :] for j in range(len(V))]


def require_positive_definite(M: Matrix, what: str) -> None:
    is_proved = transpose(M) == M and any(_has_cholesky_factor(M, bits) for bits in (128, 2400))
    require(is_proved, f"{what} is not positive definite")


def _has_cholesky_factor(M: Matrix, bits: int) -> bool:
    """Whether M, scaled to a diagonal near 4^bits, is L Lᵀ plus a rest with a dominant diagonal.

    Both parts are then positive, however L was found. It comes from Cholesky's method in whole
    numbers, which keeps back enough of the diagonal to dominate the remainders of its divisions.
    """
    if any(row[i] <= 0 for i, row in enumerate(M)):
        return False
    sizes = (
        row[i].numerator.bit_length() - row[i].denominator.bit_length() for i, row in enumerate(M)
    )
    shifts, kept_back = [bits - size // 2 for size in sizes], 4 * len(M) << bits
    L: list[list[int]] = []
    room: list[int] = []  # per row of the rest: its diagonal entry, less the sizes of the others
    for i, row in enumerate(M):
        own: list[int] = []
        room.append(0)
        for j in range(i):
            left = _floor(row[j], shifts[i] + shifts[j]) - sum(map(int.__mul__, own, L[j]))
            entry, remainder = divmod(left, L[j][j])
            own.append(entry)
            room[i] -= remainder + 1  # the 1 is for what `_floor` dropped
            room[j] -= remainder + 1
        left = _floor(row[i], 2 * shifts[i]) - sum(map(int.__mul__, own, own))
        if left <= kept_back:
            return False
        L.append([*own, isqrt(left - kept_back)])
        room[i] += left - L[i][i] ** 2
    return all(x > 0 for x in room)


def _floor(x: Fraction, shift: int) -> int:
    """The whole part of x·2^shift."""
    return (x.numerator << max(shift, 0)) // (x.denominator << max(-shift, 0))


def root_above(x: Fraction) -> Fraction:
    """An upper bound on the square root of x ≥ 0, good to about 30 digits."""
    shift = 100 - (x.numerator.bit_length() - x.denominator.bit_length()) // 2
    return (isqrt(_floor(x, 2 * shift)) + 1) / Fraction(2) ** shift if x else x
