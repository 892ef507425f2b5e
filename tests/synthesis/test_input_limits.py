"""Static designs keep their inputs within the limits, from every start and under any switching."""

import copy
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import symdesign
from tests import oracle
from tests.support import plant_file
from tests.theorems.subjects import attempt, static_only

CART = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
LAG = {"A": -2, "B": 1, "C": 1, "reference": [3]}
TWO_CARTS = {
    "modes": [{"A": [[0, 1], [0, 0]], "B": [0, 1]}, {"A": [[0, 1], [1, -1]], "B": [0, 3]}],
    "C": [1, 0],
}


def with_hidden(*dynamics, **more):
    """y = x1, which drives two hidden states. These act on it in turn, so u has to cancel them."""
    modes = [{"A": f"[-1 1 0.5; {rows}]", "B": [1, 0, 0]} for rows in dynamics]
    return {"modes": modes, "C": [1, 0, 0], "x0": [0, 1, -1], **more}


GIVEN = {"eigenvalues": {"y1": [-2]}, "goal": {"input_limits": [50]}}
PROBLEMS = {
    "nothing hidden": CART | GIVEN | {"eigenvalues": {"y1": [-1, -2]}},
    "a box and two modes": TWO_CARTS
    | GIVEN
    | {"eigenvalues": {"y1": [-1, -3]}, "x0_box": [[-0.5, -0.1], [0.5, 0.1]]},
    "real hidden eigenvalues": with_hidden("1 -3 0; 2 1 -0.5", **GIVEN),
    "a hidden oscillation": with_hidden("1 -0.3 4; 0 -4 -0.3", **GIVEN),
    "switched hidden states that drift": with_hidden("1 -3 1; 0 -1 -2", "2 -1 2; 1 -2 -1", **GIVEN),
    "discrete time": with_hidden("1 0.5 0.4; 0 -0.4 0.5", "1 -0.3 0; 0.5 0.2 0.6", **GIVEN)
    | {"time": "discrete", "eigenvalues": {"y1": [0.5]}, "initial_states": [[-1, 0, 2]]},
}


@cache
def record(name):
    return symdesign.design(PROBLEMS[name], workers=1).to_json()


def holds(found):
    """Whether a simulation stays within the record's bounds."""
    seen, bounds = oracle.input_ranges(found), oracle.floats(found["input_bounds"])
    return ((seen - bounds) * [1, -1] >= -1e-9).all()


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_bound_is_accepted_only_if_a_simulation_keeps_it(name):
    assert holds(record(name))
    (low, high), *_ = oracle.input_ranges(record(name))
    for side, value in enumerate([low + 0.002 * (high - low), high - 0.002 * (high - low)]):
        forged = copy.deepcopy(record(name))
        forged["input_bounds"][0][side] = str(Fraction(value))
        assert not symdesign.verify(forged).valid


@pytest.mark.parametrize("name", list(PROBLEMS)[:3])
def test_with_real_eigenvalues_the_bounds_are_tight(name):
    seen, bounds = oracle.input_ranges(record(name)), oracle.floats(record(name)["input_bounds"])
    assert np.diff(bounds) <= 1.06 * np.diff(seen)


@pytest.mark.parametrize("name", list(PROBLEMS)[2:])
@pytest.mark.parametrize("key", ["slack", "rate", "Y"])
def test_forged_evidence_about_the_hidden_states_is_rejected(name, key):
    forged = copy.deepcopy(record(name))
    evidence = forged["evidence"]["inputs"]
    if key == "slack":
        slacks = evidence["bounds"][0]["slack"]
        slacks[-1] = str(Fraction(slacks[-1]) * Fraction("0.9") - Fraction("1e-9"))
    elif key == "rate":
        evidence["rate"] = str(2 * Fraction(evidence["rate"]))
    else:
        evidence["Y"][0][0] = str(Fraction(evidence["Y"][0][0]) + 100)
    assert not symdesign.verify(forged).valid


def test_the_elevator_settles_in_two_seconds_on_twelve_volts():
    found = symdesign.design(plant_file("elevator"), workers=1)
    assert (found.kind, symdesign.verify(found).meets_goal) == ("static", True)
    assert np.abs(oracle.input_ranges(found.to_json())).max() <= 12
    assert abs(oracle.errors_under(found.to_json(), [(0, 100)])[-1, 0]) <= 0.02 * 0.9144
    assert found.margins.disk_margin >= 1.6


@pytest.mark.parametrize(
    ("plant", "limit", "best"),
    [(LAG, 60, np.log(50) / 20), (CART, 1, 5.834), (CART, 100, 0.5834)],
    ids=["lag", "cart", "strong cart"],
)
def test_without_a_settling_time_the_design_is_the_fastest_within_the_limits(plant, limit, best):
    """The lag's input starts at 3·|λ|. The cart's starts at λ1·λ2, so a double pole is best."""
    found = symdesign.design(plant, input_limits=[limit], workers=1)
    assert best <= found.settled_by["y1"] <= 1.06 * best
    assert 0.95 * limit <= oracle.input_ranges(found.to_json()).max() <= limit


def test_a_limit_on_one_side_binds_too():
    found = symdesign.design(CART, input_limits=[[-0.05, 1]], workers=1).to_json()
    assert -0.05 <= oracle.input_ranges(found)[0, 0] <= -0.045


def test_a_limit_that_the_steady_state_just_reaches_can_be_met():
    found = symdesign.design(LAG, input_limits=[6], workers=1)
    assert oracle.input_ranges(found.to_json()).max() == pytest.approx(6)


def test_a_weak_grip_on_a_hidden_state_is_not_forced_to_keep_the_outputs_pace():
    plant = {"A": [[-1, 0], [0, -0.05]], "B": [[1, 0], [0, 0.01]], "C": [1, 0], "x0": [0, 1]}
    verdict, found = attempt(plant, settling_time=1, input_limits=[5, 1])
    assert (verdict, holds(found.to_json())) == ("designed", True)


@static_only()
def test_a_speed_that_the_limits_do_not_allow_is_not_found_and_the_need_is_named():
    with pytest.raises(symdesign.UndecidedError, match=r"u1 .*2\.[01]\d\].*no settling time"):
        symdesign.design(CART, input_limits=[1], settling_time=4, workers=1)


def test_given_eigenvalues_past_the_limit_give_a_record_that_is_no_success():
    verdict, found = attempt(CART, eigenvalues={"y1": [-1, -2]}, input_limits=[1.9])
    result = symdesign.verify(found)
    assert (verdict, result.valid, result.meets_goal) == ("undecided", True, False)
