"""The greatest common divisor of a polynomial matrix's largest non-zero minors.

At rank r the r × r minors form a matrix of rank one: m(I, J) m(I0, J0) = m(I, J0) m(I0, J). So
their divisor follows from those over one set of rows and over one set of columns. Each of these is
found, factor by factor, with exchanges in Cramer's tableau, and no list of minors is ever made.
"""

from collections.abc import Sequence

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact.echelon import Echelon, cramer, echelon
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial, gcd


def minors_divisor(
    matrix: PolyMatrix, budget: Budget = UNLIMITED, form: Echelon | None = None
) -> dict[Polynomial, int]:
    """Return the irreducible factors that all largest minors share, with their multiplicities.

    A caller that has the matrix's echelon form passes it as `form`, which saves computing it again.
    """
    form = form or echelon(matrix, budget)
    common, forms = gcd(form.minor, *form.kernel.entries), [form]
    if len(form.rows) < matrix.height and not common.is_constant():
        forms.append(cramer(matrix.T, form.pivots, form.rows, budget))
        common = gcd(common, *forms[1].kernel.entries)
    budget.report("factoring the minors")
    divisor = {}
    for factor in common.factors():
        own = int(form.minor.multiplicity(factor))
        times = own - sum(own - _least_multiplicity(side, factor, budget) for side in forms)
        if times:
            divisor[factor] = times
    return divisor


def _least_multiplicity(form: Echelon, factor: Polynomial, budget: Budget) -> int:
    """Return the least multiplicity of a factor among all minors on the rows of `form`.

    The tableau holds the minors that differ from the current one in one column. While one of them
    has the factor less often, it becomes the current one. Every other minor is the current one
    times a polynomial in the ratios tableau/minor, so at the end none has the factor less often.
    """
    minor, tableau = form.minor, [list(form.kernel.rows[i]) for i in form.pivots]
    while True:
        budget.check()
        own = minor.multiplicity(factor)
        counts = (
            (x.multiplicity(factor), i, j) for i, r in enumerate(tableau) for j, x in enumerate(r)
        )
        least, i, j = min(counts, default=(own, 0, 0))
        if least >= own or least == 0:
            return int(min(least, own))
        minor, tableau = tableau[i][j], _exchange(tableau, minor, i, j)


def _exchange(
    tableau: Sequence[Sequence[Polynomial]], minor: Polynomial, i: int, j: int
) -> list[list[Polynomial]]:
    """Return the tableau after pivot i and free column j have changed places."""
    lead, result = tableau[i], []
    for row in tableau:
        if row is lead:
            new = [-x for x in row]
        else:
            new = [(x * lead[j] - y * row[j]) / minor for x, y in zip(row, lead, strict=True)]
        new[j] = minor if row is lead else row[j]
        result.append(new)
    return result
