"""The two matrix inequalities behind every tube: an ellipsoid is invariant, and holds a set."""

from collections import defaultdict
from fractions import Fraction

from symdesign.checker.algebra import (
    beside,
    column,
    diagonal,
    inner,
    plus,
    product,
    require_positive_definite,
    root_above,
    scaled,
    transpose,
)
from symdesign.checker.reading import Matrix, Vector, require
from symdesign.checker.tube.record import Contraction
from symdesign.checker.tube.vertices import Vertex


def require_invariant(
    vertex: Vertex,
    contraction: Contraction,
    multipliers: Matrix,
    centre: Vector,
    rate: Fraction,
    discrete: bool,
) -> None:
    """V = (w − centre)ᵀ X⁻¹ (w − centre) rises by at most β (1 − V), for w = z/s and s at `rate`.

    The matrix below is tested with (X⁻¹ (w − centre), 1). In discrete time it has one more block,
    whose Schur complement takes off the square of the step of w. X must be positive definite.
    """
    X, beta, _ = contraction
    size, zero = len(X), [Fraction(0)]
    frame = scaled(
        [*beside(X, column(centre)), [*zero * size, Fraction(1)]], 1 / (1 - rate * discrete)
    )
    push = product(plus(vertex.motion, diagonal([rate] * (size + 1))[:size]), frame)  # [S d]
    square = [*push, zero * (size + 1)]
    room = [*beside(scaled(X, -beta), column(zero * size)), [*zero * size, beta]]
    room = plus(room, plus(square, transpose(square)), -1)
    row_weights, column_weights = _error_weights(vertex.radii, multipliers)
    if column_weights:
        Z = product([vertex.sources[j] for j in column_weights], frame)
        room = plus(room, product(transpose(Z), diagonal([*column_weights.values()]), Z), -1)
    if discrete:
        room = beside(room, transpose(push)) + beside(push, X)
    for i, weight in row_weights.items():  # where row i of the error enters, and with what sign
        places = [(i, 1), (size + 1 + i, -1)][: 1 + discrete]
        for a, first in places:
            for b, second in places:
                room[a][b] -= weight * first * second
    require_positive_definite(room, f"mode {vertex.mode + 1}: the decrease of the ellipsoid")


def _error_weights(
    radii: Matrix, multipliers: Matrix
) -> tuple[dict[int, Fraction], dict[int, Fraction]]:
    """From 2 |error·a·b| ≤ μ radius² a² + b²/μ: the weights of each row's a² and column's b²."""
    rows: dict[int, Fraction] = defaultdict(Fraction)
    columns: dict[int, Fraction] = defaultdict(Fraction)
    for i, row in enumerate(radii):
        for j, (radius, mu) in enumerate(zip(row, multipliers[i], strict=True)):
            if radius:
                require(mu > 0, "each radius needs a positive multiplier")
                rows[i] += mu * radius**2
                columns[j] += 1 / mu
    return rows, columns


def require_inside(X: Matrix, rows: Matrix, shares: Vector, what: str) -> None:
    """Every sum Σ ±row has a level below 1, if X exceeds Σ rowᵀ row/share for shares of sum 1.

    That difference is the Schur complement of the matrix below. Rows of zeros need no share.
    """
    if used := [i for i, row in enumerate(rows) if any(row)]:
        sides, whole = [rows[i] for i in used], sum(shares[i] for i in used)
        weights = diagonal([shares[i] / whole for i in used])
        room = beside(X, transpose(sides)) + beside(sides, weights)
        require_positive_definite(room, f"the room for {what}")


def half_width(X: Matrix, row: Vector) -> Fraction:
    """How far row·v can be from zero at levels up to 1. A last entry, for s, is left out."""
    c = row[: len(X)]
    return root_above(inner(product([c], X)[0], c))
