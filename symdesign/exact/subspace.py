"""Subspaces, each held as a matrix of basis columns."""

from symdesign.exact.matrix import Matrix
from symdesign.exact.modular import independent_columns


def intersection(*spaces: Matrix) -> Matrix:
    """Return a basis of the vectors that lie in all these subspaces."""
    return Matrix.vstack(*(space.left_kernel() for space in spaces)).kernel()


def reachable(A: Matrix, B: Matrix) -> Matrix:
    """The smallest A-invariant subspace that holds im B."""
    basis, fresh = Matrix.zeros(A.height, 0), B
    while fresh.width:
        candidates = Matrix.hstack(basis, fresh)
        kept = independent_columns(candidates, at_least=basis.width)
        if len(kept) == A.height:
            return Matrix.identity(A.height)
        fresh = A @ candidates.take_columns(j for j in kept if j >= basis.width)
        basis = candidates.take_columns(kept)
    # An unlucky prime would have stopped too early; these exact steps then go on.
    basis = basis.image()
    while (larger := Matrix.hstack(basis, B, A @ basis).image()).width > basis.width:
        basis = larger
    return basis


def graph_basis(space: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """A basis that is the identity on the returned rows, with no entry above 2.

    Such a basis is short to write and well conditioned. Each exchange of a row at least doubles
    the minor on the chosen rows, so the exchanges end.
    """
    echelon, pivots = space.T.rref()
    basis, rows = echelon.take_rows(range(len(pivots))).T, list(pivots)
    while (largest := basis.largest()) > 2:
        i, j = divmod([abs(x) for x in basis.entries].index(largest), basis.width)
        step = basis.take_rows([i]) - basis.take_rows([rows[j]])
        basis -= basis.take_columns([j]) @ step * (1 / basis[i, j])
        rows[j] = i
    return basis, tuple(rows)
