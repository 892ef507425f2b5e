"""Plants drawn from the set that a design must serve, so that their responses can be shown."""

import random
from collections.abc import Sequence

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import from_float, sign
from symdesign.model import Plant, Problem, StateSpace

_MOST_CORNERS, _INNER = 8, 4
"""So many plants show the spread of the responses, and leave the plot readable."""


def drawn_plants(problem: Problem) -> list[Plant]:
    """Corners of the problem's set, and then seeded random plants inside it; none if it is exact.

    The first two corners have every uncertain entry at its largest size, and at its smallest.
    """
    if (plants := problem.plant_set) is None:
        return []
    generator = random.Random(0)

    def draw() -> Rational:
        """A short decimal in [0, 1], by the one method whose results Python keeps fixed."""
        return from_float(round(generator.random(), 2))

    def plant(weights: Sequence[Rational], shares: Matrix) -> Plant:
        modes = zip(plants.corners, plants.radii, strict=True)
        return Plant.of([_moved(_mean(x, weights), R, shares) for x, R in modes], problem.plant)

    count, blank = max(map(len, plants.corners)), Matrix.zeros(*plants.radii[0].shape)
    wanted = _MOST_CORNERS if plants.has_radii else min(count, _MOST_CORNERS)
    outwards = Matrix.hstack(*problem.plant.systems[0][:2]).map(lambda x: sign(x) or 1)
    found = []
    for i in range(wanted):
        corner = i % count if count <= wanted else i * (count - 1) // (wanted - 1)
        signs = outwards * (-1) ** i if i < 2 else blank.map(lambda _: sign(2 * draw() - 1) or 1)
        found.append(plant([Rational(int(j == corner)) for j in range(count)], signs))
    for _ in range(_INNER):
        weights = [Rational(1, 100) + draw() for _ in range(count)]
        found.append(plant(weights, blank.map(lambda _: 2 * draw() - 1)))
    return found


def _mean(corners: Sequence[StateSpace], weights: Sequence[Rational]) -> StateSpace:
    """The weighted mean of a mode's corners. If there are more weights, the corners repeat."""
    total, mean = sum(weights, Rational(0)), [M * 0 for M in corners[0]]
    for j, weight in enumerate(weights):
        if weight != 0:
            corner = corners[j % len(corners)]
            mean = [M + N * (weight / total) for M, N in zip(mean, corner, strict=True)]
    return StateSpace(*mean)


def _moved(mode: StateSpace, radii: Matrix, shares: Matrix) -> StateSpace:
    """The mode with each entry of [A B] moved by its share, from −1 to 1, of its radius."""
    rows = zip(radii.rows, shares.rows, strict=True)
    error = Matrix.of([a * b for a, b in zip(*pair, strict=True)] for pair in rows)
    in_A, in_B = range(mode.A.width), range(mode.A.width, error.width)
    return mode._replace(A=mode.A + error.take_columns(in_A), B=mode.B + error.take_columns(in_B))
