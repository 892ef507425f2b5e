"""Linear equations whose coefficients are rational functions.

A solution holds for generic values of the variables: wherever its denominator is not zero.
"""

from symdesign.budget import Budget
from symdesign.exact.echelon import echelon
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix


def solution(M: QuotientMatrix, Y: QuotientMatrix, budget: Budget) -> QuotientMatrix | None:
    """Return the X with M X = Y whose free variables are zero, or None if there is no solution."""
    width, count = M.shape[1], Y.shape[1]
    form = echelon(PolyMatrix.hstack(M.numerator, -Y.numerator), budget)
    if form.pivots and form.pivots[-1] >= width:
        return None
    last = range(form.kernel.width - count, form.kernel.width)
    X = form.kernel.take_columns(last).take_rows(range(width))
    return (X * M.denominator).over(form.minor * Y.denominator).reduced()


def inverse(M: QuotientMatrix, budget: Budget) -> QuotientMatrix:
    """Return the inverse of a square matrix. Raises ZeroDivisionError if there is none."""
    found = solution(M, PolyMatrix.identity(M.ring, M.shape[0]).over(), budget)
    if found is None:
        raise ZeroDivisionError
    return found


def least_norm_solution(
    M: QuotientMatrix, Y: QuotientMatrix, budget: Budget
) -> QuotientMatrix | None:
    """Return the X with M X = Y whose columns are shortest, or None if there is no solution."""
    if M.numerator.is_constant():  # the same result, in much faster arithmetic
        pseudo_inverse = PolyMatrix.constant(M.ring, M.numerator.to_matrix().pseudo_inverse())
        X = (pseudo_inverse * M.denominator).over() @ Y
        return X if (M @ X - Y).numerator.is_zero() else None
    found = solution(M, Y, budget)
    K = echelon(M.numerator, budget).basis()
    if found is None or not K.width:
        return found
    return found - K.over() @ inverse((K.T @ K).over(), budget) @ (K.T.over() @ found)
