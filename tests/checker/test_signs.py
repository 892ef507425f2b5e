"""The solver's proofs of a sign, replayed by the checker; and false proofs, which it refuses."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symdesign.checker.eigenstructure.signs import require_nonnegative
from symdesign.checker.reading import RejectedError
from symdesign.guarantees.eigenstructure.signs import decide
from symdesign.guarantees.eigenstructure.sums import ExponentialSum, Negative
from tests.support import matrix, vector


def exponential_sum(alpha, modes, discrete=False):
    """`modes` has one row of eigenvalues per mode."""
    return ExponentialSum.of(zip(vector(alpha), matrix(modes).T.rows, strict=True), discrete)


def replay(f, proof):
    terms = [(Fraction(str(c)), tuple(Fraction(str(x)) for x in v)) for c, v in f.terms]
    require_nonnegative(terms, len(f.modes), f.discrete, proof)


def value(f, times):
    rates, alpha = np.array(f.tuples, float), np.array(f.coefficients, float)
    times = np.array(times, float)
    return alpha @ (np.prod(rates**times, axis=1) if f.discrete else np.exp(rates @ times))


@pytest.mark.parametrize(
    ("rule", "alpha", "modes", "discrete"),
    [
        ("tails", "-1 2", "-2 -1; -5 -3", False),
        ("positive", "1 2", "-2 -1; -1 -3", False),
        ("three", "5 -4 1", "-3 -2 -1; -6 -4 -1", False),
        ("three", "4 -4 1", "-3 -2 -1", False),  # touches zero at t = ln 2
        ("slopes", "-1 3 -3 1", "-4 -3 -2 -1", False),  # a triple root at t = 0
        ("square", "4 4 -7 2", "-4 -3 -2 -1", False),  # touches zero at t = ln 2
        ("same", "1000 30 -19 1", "-40 -5 -4 -1; -79 -9 -7 -1", False),
        ("split", "1000 30 -8 1", "-40 -5 -4 -1; -10 -9 -4 -1", False),
        ("point", "8 -6 1", "0.125 0.25 0.5", True),  # zero at two samples, negative between
        ("tails", "-1 2", "0 0.5", True),
    ],
)
def test_each_rule_is_found_and_replayed(rule, alpha, modes, discrete):
    f = exponential_sum(alpha, modes, discrete)
    proof = decide(f)
    assert rule in [step[0] for step in proof]
    replay(f, proof)


@pytest.mark.parametrize(
    ("alpha", "modes", "discrete"),
    [
        ("1 -2 1", "-2 -1 -1.0001; -2 -2.0001 -1", False),
        ("4 -4.000000000000000000000000000001 1", "-3 -2 -1", False),
        ("4 4 -7.000000000001 2", "-4 -3 -2 -1", False),
        ("1000 30 -19 1", "-40 -5 -4 -1; -10 -9 -4 -1", False),
        ("10 -0.001", "-2 -1", False),
        ("8 -6.01 1", "0.125 0.25 0.5", True),
    ],
)
def test_a_sum_that_dips_gets_a_witness_and_no_proof_passes(alpha, modes, discrete):
    f = exponential_sum(alpha, modes, discrete)
    witness = decide(f)
    assert isinstance(witness, Negative)
    assert value(f, witness.times) < 1e-15
    steps = [["tails"], ["positive"], ["three"], ["slopes"], ["point"], ["same", 1, 0]]
    steps += [["bound", i] for i in range(len(f.tuples))] + [["split", 0, "1"]]
    for proof in itertools.chain(*(itertools.product(steps, repeat=n) for n in range(4))):
        with pytest.raises(RejectedError):
            replay(f, list(proof))


def test_a_false_square_is_refused():
    proof = decide(exponential_sum("4 4 -7 2", "-4 -3 -2 -1"))
    with pytest.raises(RejectedError, match="the product is not the sum"):
        replay(exponential_sum("4 4 -7.01 2", "-4 -3 -2 -1"), proof)


@st.composite
def sums(draw):
    discrete, modes, terms = draw(st.booleans()), draw(st.integers(1, 2)), draw(st.integers(2, 5))
    eigenvalue = st.integers(0, 9).map(lambda i: f"{i}/10" if discrete else str(-1 - i))
    row = st.lists(eigenvalue, min_size=terms, max_size=terms, unique=True)
    rows = [sorted(draw(row), key=Fraction) for _ in range(modes)]
    alpha = [draw(st.integers(-6, 12).filter(bool)) for _ in range(terms - 1)] + [1]
    return " ".join(map(str, alpha)), ";".join(map(" ".join, rows)), discrete


@settings(max_examples=3 * settings.default.max_examples)
@given(sums(), st.data())
def test_a_proof_is_accepted_and_does_not_carry_over_to_a_sum_that_dips(drawn, data):
    f = exponential_sum(*drawn)
    outcome = decide(f)
    if isinstance(outcome, Negative):
        assert value(f, outcome.times) < 1e-15
    elif outcome is not None:
        replay(f, outcome)
        alpha = drawn[0].split()
        alpha[data.draw(st.integers(0, len(alpha) - 1))] = str(data.draw(st.integers(-30, -1)))
        lower = exponential_sum(" ".join(alpha), *drawn[1:])
        if isinstance(decide(lower), Negative):
            with pytest.raises(RejectedError):
                replay(lower, outcome)


def test_a_short_proof_cannot_ask_for_endless_work():
    late = [["split", 0, "999999"], ["positive"], ["split", 0, "1000000"], ["point"], ["positive"]]
    with pytest.raises(RejectedError, match="too late"):
        replay(exponential_sum("1", "1e-900", discrete=True), late)
    wide = [*(["split", q, "1"] for q in range(40)), ["bound", 0]]
    with pytest.raises(RejectedError, match="too many corners"):
        replay(exponential_sum("1", ";".join(["-1"] * 40)), wide)
