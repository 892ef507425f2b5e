"""Exact tests that an ellipsoid is invariant, and that it holds a set of points.

This follows "The certificate" in docs/tube.md. A test that fails proves nothing.
"""

from collections.abc import Sequence

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, root_above
from symdesign.guarantees.tube.vertices import Vertex, with_s
from symdesign.model import Contraction

_BITS = 60
"""A matrix keeps twice this many binary digits for its test."""

_NUDGE = 1e-12
"""Added to a unit diagonal, so that doubles can factor a matrix that they cannot tell from a
singular one. The product with that factor is better conditioned, and is tested in its turn."""


def is_invariant(
    vertex: Vertex,
    contraction: Contraction,
    multipliers: Matrix | None,
    centre: Matrix,
    rate: Rational,
    discrete: bool,
) -> bool:
    """Whether z/s stays in the ellipsoid at this vertex, for every error within its radii."""
    X, beta, size = contraction.X, contraction.beta, contraction.X.height
    frame = with_s(X, centre) * (1 / (1 - rate * int(discrete)))
    z_part = Matrix.identity(size + 1).take_rows(range(size))
    push = (vertex.motion + z_part * rate) @ frame
    growth = z_part.T @ push
    room = with_s(-X) * beta - growth - growth.T
    entry = z_part.T
    """Column i tells where row i of the model error enters the inequality."""
    radii, mu = vertex.radii, multipliers or vertex.radii
    uncertain = [(i, j) for i in range(radii.height) for j in range(radii.width) if radii[i, j]]
    rows, columns = [ZERO] * size, [ZERO] * radii.width
    for i, j in uncertain:
        rows[i] += mu[i, j] * radii[i, j] ** 2
        columns[j] += 1 / mu[i, j]
    if uncertain:
        Z = vertex.sources @ frame
        room -= Z.T @ Matrix.diagonal(columns) @ Z
    if discrete:
        room = Matrix.vstack(Matrix.hstack(room, push.T), Matrix.hstack(push, X))
        entry = Matrix.vstack(entry, -Matrix.identity(size))
    return is_clearly_positive(room - entry @ Matrix.diagonal(rows) @ entry.T)


def holds(X: Matrix, points: Matrix, shares: Sequence[Rational]) -> bool:
    """Whether the ellipsoid of shape X about the origin holds every signed sum of the columns.

    It does if X exceeds Σ column·columnᵀ/share for shares of sum 1. That is the Schur complement
    of the matrix tested here, which needs no products of the columns' long entries.
    """
    used = [j for j, side in enumerate(points.T.rows) if any(side)]
    whole, sides = sum((shares[j] for j in used), ZERO), points.take_columns(used)
    weights = Matrix.diagonal([shares[j] / whole for j in used])
    bordered = Matrix.vstack(Matrix.hstack(X, sides), Matrix.hstack(sides.T, weights))
    return is_clearly_positive(bordered)


def half_width(X: Matrix, row: Matrix) -> Rational:
    """A bound on |row·v| on the ellipsoid of shape X about zero. An entry for s is ignored."""
    c = row.take_columns(range(X.height))
    return root_above((c @ X @ c.T)[0, 0])


def is_clearly_positive(M: Matrix, tries: int = 3) -> bool:
    """Whether a symmetric matrix is positive definite, with a condition number below about 1e30.

    M is scaled to a large diagonal and cut to whole numbers. The cut changes no eigenvalue by more
    than the size of M, which is taken off the diagonal. Floating point then proposes a G with
    G M Gᵀ near a multiple of I, and that product is tested exactly for a dominant diagonal.
    """
    diagonal = [M[i, i] for i in range(M.height)]
    if tries == 0 or min(diagonal) <= 0:
        return False
    scales = [Rational(2) ** (_BITS + (x.q.bit_length() - x.p.bit_length()) // 2) for x in diagonal]
    below = Matrix.of(
        [Rational((x * a * b).floor()) for x, b in zip(row, scales, strict=True)]
        for row, a in zip(M.rows, scales, strict=True)
    )
    below -= Matrix.identity(M.height) * M.height
    try:
        factor = np.linalg.cholesky(below.to_numpy() / 4.0**_BITS + _NUDGE * np.eye(M.height))
        G = Matrix.of([map(int, row) for row in (np.linalg.inv(factor) * 2.0**_BITS).tolist()])
    except (np.linalg.LinAlgError, ValueError, OverflowError):
        return False
    product = G @ below @ G.T
    is_dominant = all(2 * row[i] > sum(map(abs, row), ZERO) for i, row in enumerate(product.rows))
    return is_dominant or is_clearly_positive(product, tries - 1)
