"""The designs and the sums of exponentials that several theorems speak of."""

from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from unittest.mock import patch

import numpy as np
import sympy
from hypothesis import assume
from hypothesis import strategies as st

import symdesign
from symdesign.testing import designable_problems, plants, switching_signals
from tests.theorems import oracles

SMALL_TUPLES = st.lists(st.integers(-2, 2), min_size=3, max_size=3)
"""Where the curves of small plants pass. Cut one to the number of modes."""

PLANTS = plants() | plants(states=5, inputs=4, outputs=st.integers(1, 2), modes=3)
"""Of all kinds. Three modes need nearly an input a state to share anything, so those are added."""

K = st.integers(0, 1)
"""The hidden eigenvectors, or those of the first output."""


@cache
def example(name):
    return symdesign.design(name, workers=1)


@contextmanager
def static_only():
    """After a refusal, try no other kind of controller. That is slow, and only adds advice."""
    with patch("symdesign.api.synthesis.way_forward", return_value=None):
        yield


@static_only()
def attempt(source=None, **options):
    """The verdict, as "designed", "impossible" or "undecided", and the stable design, if any."""
    try:
        return "designed", symdesign.design(source, workers=1, **options)
    except symdesign.ImpossibleError as error:
        return "impossible", error.design
    except symdesign.UndecidedError as error:
        return "undecided", error.design


@st.composite
def designs(draw, **structure):
    """Stable designs of designable problems. They need not meet the goal."""
    _, design = attempt(draw(designable_problems(**structure)))
    assume(design is not None)
    return design


@st.composite
def runs(draw, **structure):
    """A design, any initial state, and a switching signal."""
    design = draw(designs(**structure))
    problem = design.problem
    n, discrete = problem.C.cols, problem.time == "discrete"
    nudge = sympy.Matrix(draw(st.lists(st.integers(-3, 3), min_size=n, max_size=n)))
    x0 = problem.x0 + nudge / draw(st.sampled_from((1, 20)))
    return design, x0, draw(switching_signals(len(problem.A), discrete=discrete))


def with_error(alpha, tuples, discrete=False):
    """A problem whose only design has the error Σ α_i exp(tuple_i · τ): its open loop."""
    loops = [sympy.diag(*map(sympy.Rational, values)) for values in zip(*tuples, strict=True)]
    ones = sympy.ones(len(alpha), 1)
    return symdesign.load(
        [(A, A * ones - int(discrete) * ones, ones.T) for A in loops],
        time="discrete" if discrete else "continuous",
        reference=[0],
        x0=list(alpha),
        eigenvalues={"y1": [list(values) for values in tuples]},
    )


def eigenvector_counts(design):
    """For each tuple of a design, the dimension of the space that its vector was taken from."""
    groups = enumerate(design.eigenvalues)
    tuples = ((k, values) for k, group in groups for values in group)
    return [oracles.shared_eigenvectors(design.problem, k, values).cols for k, values in tuples]


def with_modes(problem, modes, **changes):
    """The problem with other pairs (A, B)."""
    tables = [{"A": A, "B": B} for A, B in modes]
    return symdesign.load({**problem.to_json(), "modes": tables, "input_names": None, **changes})


def keeps_sign(alpha, tuples, discrete=False):
    """The package's answer for one sum: True, False or None. Either answer is put to the test."""
    verdict, design = attempt(with_error(alpha, tuples, discrete))
    if verdict == "designed":
        samples = oracles.relative_terms(tuples, discrete) @ np.array(alpha, float)
        assert not oracles.takes_both_signs(samples, noise=1e-11)
    if verdict == "impossible":
        (overshoot,) = design.initial_set.check().overshoots
        assert_witness(design, design.problem.x0, overshoot)
    return {"designed": True, "impossible": False, "undecided": None}[verdict]


def assert_witness(design, x0, overshoot):
    k = design.problem.output_names.index(overshoot.output) + 1
    assert oracles.takes_both_signs(oracles.precise_error(design, overshoot.signal, x0, k))


def each_mode_alone(tuples):
    return [[(x,) for x in values] for values in zip(*tuples, strict=True)]


@st.composite
def sums(draw, tuples, discrete=False):
    """Coefficients and tuples. The last coefficient is often 1% from where the sum touches 0."""
    chosen = draw(tuples)
    alpha = [draw(st.sampled_from((1, -1, 2, -3, 5, -8, 20, 0))) for _ in chosen]
    terms = oracles.relative_terms(chosen, discrete)
    margin = draw(st.sampled_from((Fraction(1, 100), Fraction(-1, 100), None)))
    if margin is not None:
        # A positive start and a negative last but one term make the least value an interior one.
        alpha[:-1] = [abs(a) for a in alpha[:-2]] + [-abs(a) / Fraction(2) for a in alpha[-2:-1]]
        leading = terms[terms[:, -1] > 1e-3]
        edge = np.max(-leading[:, :-1] @ np.array(alpha[:-1], float) / leading[:, -1])
        alpha[-1] = Fraction(f"{edge:.5f}") * (1 + margin)
    sign = draw(st.sampled_from((1, -1)))
    return [sign * a for a in alpha], chosen


def tail_sums(alpha):
    return [sum(alpha[i:]) for i in range(len(alpha))]
