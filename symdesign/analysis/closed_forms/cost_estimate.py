"""A forecast of the work, so that a long derivation can say so before it starts."""

import math
from collections.abc import Collection

from symdesign.model.parametric import ParametricPlant

_LONG = 2e9
"""Bits of coefficients that take about a minute to find and to write out."""


def is_long(plant: ParametricPlant, spaces: int, parts: Collection[str], seconds: int = 60) -> bool:
    """Estimate whether deriving these parts, for so many values of k, takes over `seconds`.

    It goes by a rough bound on the size of the results. A sparse plant stays far below that.
    """
    n = plant.n
    degrees = [max(n - B.shape[1], 0) for B in plant.B]
    columns, terms = max(n - plant.p + 1 - sum(degrees), 0) + 1, _terms(degrees, n)
    if plant.modes == 2 and {"T", "E", "Q", "excluded"} & set(parts):
        columns, terms = columns + n * ("T" in parts), (degrees[0] + 1) * (n + 1)
    coefficients = 2 * n * columns * terms + n**3 * plant.modes * ("N" in parts)
    if "points" in parts:
        coefficients += terms**3
    return spaces * coefficients * _bits(plant) * _parameter_terms(plant) > _LONG * seconds / 60


def _terms(degrees: list[int], total: int) -> int:
    """Bound the number of terms of a minor. With `total` rows, only some modes fit in it."""
    terms = 1
    for degree in degrees:
        terms, total = terms * (min(degree, total) + 1), max(total - degree, 0)
    return terms


def _bits(plant: ParametricPlant) -> float:
    """Estimate the bits of a coefficient, to which each row of A and B adds its own."""
    matrices = [x.numerator for x in (*plant.A[:2], *plant.B[:2])]
    rows = (row for matrix in matrices for row in matrix.rows)
    return sum(2 + max(x.leading_coefficient.height_bits() for x in row) for row in rows)


def _parameter_terms(plant: ParametricPlant) -> int:
    """Bound the number of monomials in the parameters. Each row that holds one adds a degree."""
    matrices = (*plant.A, *plant.B) if plant.parameters else ()
    rows = (row for matrix in matrices for row in matrix.cells)
    degree = sum(any(sum(x.numerator.degrees + x.denominator.degrees) for x in r) for r in rows)
    return min(math.comb(degree + len(plant.parameters), degree), 2**degree)
