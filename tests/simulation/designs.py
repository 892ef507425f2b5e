"""Designs that need no search, made once."""

from fractions import Fraction
from functools import cache

import symdesign

INTEGRATORS = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}


@cache
def paper():
    return symdesign.design("three_outputs")


def given(plant, *y1, **options):
    """The design with these eigenvalues for y1, even if it misses the goal."""
    try:
        return symdesign.design({**plant, "eigenvalues": {"y1": list(y1)}, **options})
    except (symdesign.ImpossibleError, symdesign.UndecidedError) as error:
        if error.design is None:
            raise
        return error.design


def summed(alpha, tuples, **options):
    """y = Σ x_i, whose error is Σ α_i exp(tuple i · τ) for these very α."""
    n = len(alpha)
    modes = []
    for values in zip(*tuples, strict=True):
        loop = [[Fraction(str(x)) * (i == j) for j in range(n)] for i, x in enumerate(values)]
        A = [[x + Fraction(j + 1, 7) for j, x in enumerate(row)] for row in loop]
        modes.append({"A": A, "B": [[1]] * n})
    return given({"modes": modes, "C": [[1] * n]}, *tuples, reference=[0], x0=alpha, **options)


@cache
def drifting():
    """Three modes, with a hidden state that moves at each switch."""
    modes = [{"A": [[0, 0], [c, -c * c]], "B": [1, 0]} for c in (1, 2, 3)]
    names = {"state_names": ["level", "wear"], "input_names": ["pump"]}
    return given({"modes": modes, "C": [1, 0], **names}, [-1, -2, -4], reference=[2])


@cache
def sampled():
    """Two modes in discrete time, one of them with an eigenvalue at zero."""
    return summed([3, -4, 2], [[0, 0.3], [0.5, 0.6], [0.9, 0.7]], time="discrete", dt=0.25)


@cache
def overshooting():
    """Each mode alone keeps the sign, but switching does not."""
    return summed([1000, 30, -19, 1], [[-40, -10], [-5, -9], [-4, -4], [-1, -1]])
