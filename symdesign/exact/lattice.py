"""Kernels with short integer entries."""

from flint import fmpq_mat

from symdesign.exact.matrix import Matrix


def short_left_kernel(matrix: Matrix) -> Matrix:
    """Return a basis of the rows Y with Y·matrix = 0, in small integers, by lattice reduction.

    Every entry of an echelon basis has as many digits as a minor of the matrix. In a reduced basis,
    all rows together have about that many. So determinants that are built from it stay short.
    """
    columns = matrix.T.primitive_rows().T
    height, width, wanted = matrix.height, matrix.width, matrix.height - matrix.rank()
    if wanted in (0, height):
        return matrix.left_kernel()
    lattice, weight = Matrix.hstack(columns, Matrix.identity(height)), 2**16
    while True:  # a heavier weight on Y·matrix drives more short rows into the kernel
        lattice @= Matrix.diagonal([weight] * width + [1] * height)
        lattice = Matrix(fmpq_mat(lattice.integer_multiple()[0].lll(False, 0.75)))
        rows = [row[width:] for row in lattice.rows if not any(row[:width])]
        if len(rows) == wanted:
            return Matrix.of(rows)
        weight *= weight
