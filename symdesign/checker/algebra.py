"""Exact linear algebra on lists of rows. Work is done in integers, which is much faster."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm

from symdesign.checker.intervals import Interval, is_positive, total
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
    """All pivots of the factorisation L D Lᵀ are positive, shown with intervals."""

    def pivots() -> Iterator[Interval]:
        L: list[list[Interval]] = []
        D: list[Interval] = []
        for i, row in enumerate(M):
            scaled: list[Interval] = []  # row i of L D
            for j in range(i):
                scaled.append(Interval.of(row[j]) - total(map(Interval.__mul__, scaled, L[j])))
            L.append(list(map(Interval.__truediv__, scaled, D)))
            D.append(Interval.of(row[i]) - total(map(Interval.__mul__, scaled, L[i])))
            yield D[i]

    require(transpose(M) == M and is_positive(pivots, 2), f"{what} is not positive definite")
