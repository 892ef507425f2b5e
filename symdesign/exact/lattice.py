"""Kernels with short integer entries."""

from flint import fmpq_mat

from symdesign.exact.matrix import Matrix


def short_left_kernel(matrix: Matrix) -> Matrix:
    """Independent integer rows Y with Y·matrix = 0, as many as there are, by lattice reduction.

    Every row of an echelon basis is as long as a minor of the matrix. These share that length out
    among them, which keeps every determinant that is built from them short.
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
