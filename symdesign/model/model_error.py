"""Model error that is stated per entry, as a share of its size or as a radius.

This follows "Uncertainty" in docs/problems.md.
"""

from collections.abc import Sequence
from dataclasses import replace

from symdesign.exact import Matrix, Rational
from symdesign.model.plant import StateSpace
from symdesign.model.plant_set import PlantSet, largest_entries

Tolerance = Rational | Sequence[Matrix]
"""How far the entries of A, or of B, may be off: a share, or a matrix of radii per mode."""


def widened(plants: PlantSet, discrete: bool, of_a: Tolerance, of_b: Tolerance) -> PlantSet:
    """The set in which each plant may also be off by these tolerances."""
    found = []
    for q, (corners, radii) in enumerate(zip(plants.corners, plants.radii, strict=True)):
        n, sizes = radii.height, _uncertain_sizes(corners, radii, discrete)
        blocks = (
            sizes.take_columns(columns) * given if isinstance(given, Rational) else given[q]
            for given, columns in ((of_a, range(n)), (of_b, range(n, radii.width)))
        )
        found.append(radii + Matrix.hstack(*blocks))
    return replace(plants, radii=tuple(found))


def share_radii(mode: StateSpace, discrete: bool, of_a: Rational, of_b: Rational) -> Matrix:
    """How far each entry of one mode's [A B] may be off, given a share for A and one for B."""
    n, m = mode.B.shape
    exact = PlantSet(((mode,),), (Matrix.zeros(n, n + m),))
    return widened(exact, discrete, of_a, of_b).radii[0]


def _uncertain_sizes(corners: Sequence[StateSpace], radii: Matrix, discrete: bool) -> Matrix:
    """What a share is a share of: the largest size of each entry of [A B] in one mode.

    In discrete time that is A − I, the part that holds the dynamics. A row that only defines a
    state, such as θ̇ = ω, is exact.
    """
    n = radii.height
    rest = Matrix.identity(n) * int(discrete)
    sizes = largest_entries([Matrix.hstack(x.A - rest, x.B) for x in corners]) + radii

    def is_definition(i: int) -> bool:
        row = corners[0].A.rows[i]
        is_fixed = all(x.A.rows[i] == row and not any(x.B.rows[i]) for x in corners)
        return is_fixed and not any(radii.rows[i]) and [x for x in row if x] == [1]

    return Matrix.diagonal([int(not is_definition(i)) for i in range(n)]) @ sizes
