"""Polynomial conditions under which hidden dynamics H_q(symbols) are stable under any switching.

For a single matrix these are the Routh-Hurwitz conditions. They serve several modes too if all
have the same H, or if each H_q is a number. Other cases need a common Lyapunov matrix, for which
there is no such formula. See section 7 of docs/method.md.
"""

from collections.abc import Sequence
from math import comb

from symdesign.budget import Budget
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, Quotient, content


def stability_conditions(
    dynamics: Sequence[QuotientMatrix], discrete: bool, budget: Budget
) -> tuple[Polynomial, ...] | None:
    """Return polynomials that are all positive exactly where the H_q are defined and stable."""
    distinct = set(dynamics)
    if len(distinct) > 1 and dynamics[0].shape[0] > 1:
        return None
    conditions = []
    for H in sorted(distinct, key=dynamics.index):
        coefficients = _characteristic_polynomial(H, budget)
        for entry in _routh_column(_to_half_plane(coefficients) if discrete else coefficients):
            same_sign = entry.numerator * entry.denominator
            conditions.append(same_sign / content([same_sign]) if same_sign else same_sign)
    return tuple(f for f in dict.fromkeys(conditions) if f != f.ring.one)


def _characteristic_polynomial(H: QuotientMatrix, budget: Budget) -> list[Quotient]:
    """Return the coefficients of det(sI − H), highest first, by Faddeev and LeVerrier's method."""
    ring, size = H.ring, H.shape[0]
    identity = PolyMatrix.identity(ring, size)
    power, coefficients = identity, [Quotient.of(ring.one)]
    for k in range(1, size + 1):
        budget.check()
        power = H.numerator @ power
        coefficient = sum((power.rows[i][i] for i in range(size)), ring.zero) / -k
        coefficients.append(Quotient.of(coefficient, H.denominator**k))
        power += identity * coefficient
    return coefficients


def _to_half_plane(coefficients: Sequence[Quotient]) -> list[Quotient]:
    """Substitute z = (s + 1)/(s − 1), which maps the left half-plane onto the unit disc.

    The leading coefficient becomes the polynomial's value at z = 1, which is positive if the
    polynomial is stable.
    """
    ring, degree = coefficients[0].numerator.ring, len(coefficients) - 1
    result = [Quotient.of(ring.zero)] * (degree + 1)
    for i, coefficient in enumerate(coefficients):  # times (s + 1)^(degree − i) (s − 1)^i
        for j in range(degree + 1):
            weight = sum((-1) ** a * comb(i, a) * comb(degree - i, j - a) for a in range(j + 1))
            result[j] += coefficient * Quotient.of(ring.constant(weight))
    return result


def _routh_column(coefficients: Sequence[Quotient]) -> list[Quotient]:
    """Return the first column of Routh's table, up to the first entry that is always zero."""
    zero = Quotient.of(coefficients[0].numerator.ring.zero)
    upper, lower = list(coefficients[::2]), list(coefficients[1::2])
    column = [upper[0]]
    while lower:
        column.append(lower[0])
        if not lower[0].numerator:
            break
        ratio = upper[0] / lower[0]
        upper, lower = (
            lower,
            [a - ratio * b for a, b in zip(upper[1:], [*lower[1:], zero], strict=False)],
        )
    return column
