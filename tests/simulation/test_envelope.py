from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from symdesign.simulation import envelope as module
from tests.simulation.designs import drifting, overshooting, paper, sampled, summed


@pytest.mark.parametrize("make", [paper, drifting, sampled, overshooting])
@settings(max_examples=max(settings().max_examples // 3, 1))
@given(seed=st.integers(0, 10**6), dwell=st.sampled_from([1, 3]))
def test_every_response_lies_within_it(make, seed, dwell):
    unit = 1 if make is sampled else 0.125
    options = {"seed": seed, "dwell": dwell * unit, "horizon": 12 * unit, "samples": 13}
    run = make().simulate("random", envelope=True, **options)
    assert (run.envelope.lower <= run.y + 1e-9).all()
    assert (run.y <= run.envelope.upper + 1e-9).all()


def test_one_term_lies_between_its_fastest_and_slowest_mode():
    run = drifting().simulate(envelope=True)
    assert_allclose(run.envelope.lower[:, 0], 2 - 2 * np.exp(-run.t), atol=1e-12)
    assert_allclose(run.envelope.upper[:, 0], 2 - 2 * np.exp(-4 * run.t), atol=1e-12)


def test_it_shows_an_overshoot_that_needs_switching():
    run = overshooting().simulate(1, horizon=0.45, samples=2, envelope=True)
    first = np.linspace(0, 0.45, 20001)[:, None]
    rates = np.array([[-40, -5, -4, -1], [-10, -9, -4, -1]])
    e = np.exp(first * rates[0] + (0.45 - first) * rates[1]) @ [1000, 30, -19, 1]
    assert e.min() < -1.42 < 0 < min(e[0], e[-1])
    assert e.min() * 1.0002 < run.envelope.lower[-1, 0] <= e.min()
    assert e.max() <= run.envelope.upper[-1, 0] < e.max() * 1.0002


def test_in_discrete_time_it_is_that_of_all_sequences():
    design = summed([3, -4, 2], [[0, 0.3, 0.8], [0.5, 0.6, 0.1], [0.9, 0.7, 0.4]], time="discrete")
    sequences = product((1, 2, 3), repeat=4)
    y = np.array([design.simulate([(q, 1) for q in modes]).y for modes in sequences])
    found = design.simulate(horizon=4, envelope=True).envelope
    assert_allclose(found.lower, y.min(axis=0), rtol=2e-4, atol=1e-12)
    assert_allclose(found.upper, y.max(axis=0), rtol=2e-4, atol=1e-12)


def test_with_too_little_work_it_is_wider_and_says_by_how_much(monkeypatch):
    tight = paper().simulate(envelope=True, samples=50).envelope
    monkeypatch.setattr(module, "_WORK", 0)
    loose = paper().simulate(envelope=True, samples=50).envelope
    excess = np.maximum(loose.upper - tight.upper, tight.lower - loose.lower)
    assert excess.min() > -0.01
    assert 1 < excess[:, 0].max() <= loose.gap[0]
    assert max(tight.gap) < 0.01
