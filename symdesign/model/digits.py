"""Rounding a model to fewer digits, which removes the noise of floating-point arithmetic."""

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, round_significant
from symdesign.model.plant import Plant, StateSpace

_ROUND_OFF = Rational(1, 10**12)
"""Beside entries of size 1, a few thousand operations on doubles leave noise up to this size."""


def round_plant(plant: Plant, digits: int) -> Plant:
    """The plant with each entry rounded to so many significant digits.

    An entry below 10^-digits of the largest one in its matrix counts as noise, and becomes 0. But
    one that needs no rounding, such as a 1 beside 20000, stays unless it is as small as round-off.
    """
    if not 1 <= digits <= limits.DIGITS:
        raise InputError(f"round the model to 1 … {limits.DIGITS} digits, not {digits}")
    systems = [StateSpace(*(_round_matrix(M, digits) for M in x)) for x in plant.systems]
    return Plant.of(systems, plant)


def _round_matrix(M: Matrix, digits: int) -> Matrix:
    """One matrix by the rules of `round_plant`."""
    largest = round_significant(M.largest(), digits)
    noise = largest / Rational(10) ** digits

    def rounded(x: Rational) -> Rational:
        short = round_significant(x, digits)
        is_meant = short == x and abs(x) >= largest * _ROUND_OFF
        return short if is_meant or abs(short) >= noise else ZERO

    return M.map(rounded)
