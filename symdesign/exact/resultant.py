"""The resultant of two polynomials in (t, y), which eliminates y.

It is interpolated from its values at consecutive integers t. For the dense polynomials of a
pencil's minors, that is many times faster than flint's method for any number of variables.
"""

from itertools import count, pairwise
from math import factorial

from flint import fmpz_poly

from symdesign.budget import Budget
from symdesign.exact.polynomial import Polynomial


def resultant(first: Polynomial, second: Polynomial, budget: Budget) -> Polynomial:
    """Return the resultant with respect to y, up to a number. Neither polynomial may be zero."""
    a, b = _coefficients_of_y(first), _coefficients_of_y(second)
    degree = first.degrees[0] * second.degrees[1] + second.degrees[0] * first.degrees[1]
    # The value at t is the resultant of the two polynomials in y only if neither loses its degree.
    leading = a[-1] * b[-1]
    start = next(s for s in count(-(degree // 2)) if all(leading(s + i) for i in range(degree + 1)))
    values = []
    for t in range(start, start + degree + 1):
        budget.check()
        values.append(fmpz_poly([c(t) for c in a]).resultant(fmpz_poly([c(t) for c in b])))
    newton = []  # the coefficients in Newton's form, which are integers
    for order in range(degree + 1):
        newton.append(values[0] // factorial(order))
        values = [after - before for before, after in pairwise(values)]
    result = fmpz_poly()
    for order in reversed(range(degree + 1)):
        result = result * fmpz_poly([-(start + order), 1]) + newton[order]
    return first.ring.of_integers({(i, 0): c for i, c in enumerate(result.coeffs()) if c})


def _coefficients_of_y(polynomial: Polynomial) -> list[fmpz_poly]:
    """Scale the polynomial to integers, and return the polynomials in t that 1, y, y², … have."""
    coefficients = [fmpz_poly() for _ in range(polynomial.degrees[1] + 1)]
    for (i, j), value in polynomial.primitive().terms().items():
        coefficients[j][i] = value.p
    return coefficients
