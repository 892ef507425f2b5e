"""`verify` says what it checked, whether the goal is met, and if it is the problem meant."""

import json
from pathlib import Path

import pytest

import symdesign
from tests.support import stored_record
from tests.theorems.subjects import attempt

CART = {
    "name": "Cart",
    "A": [[0, 1], [0, 0]],
    "B": [0, 1],
    "C": [1, 0],
    "x0_box": [[-0.5, 0], [0.25, 0]],
    "eigenvalues": {"y1": [-10, -1]},
    "goal": {"settling_time": 5},
}


@pytest.fixture(scope="module")
def record():
    return symdesign.design(CART, workers=1).to_json()


def test_it_says_what_it_checked(record):
    result = symdesign.verify(record)
    for fact in ("Cart", "2 states", "1 mode", "static", "switching", "(-0.5, 0)", "t = 4.02 "):
        assert fact in str(result)
    assert (result.valid, result.meets_goal) == (True, True)


def test_a_record_that_misses_its_goal_is_valid_but_no_success(cli):
    attempt(CART, settling_time=2)[1].save("late.json")
    text, data = cli("verify", "late.json"), cli("verify", "late.json", "--json")
    assert (data.code, data.json["valid"], data.json["meets_goal"]) == (0, True, False)
    assert len(data.json["shortfalls"]) == 1
    assert "MISSED" in text.out.splitlines()[-1]
    assert "VALID" not in text.out


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("paper", True), ("rounding", True), ("late", None), ("box", None), ("ranks", None)],
)
def test_format_1_cannot_tell_whether_a_settling_goal_is_met(name, verdict):
    assert symdesign.verify(stored_record(name)).to_json()["meets_goal"] is verdict


@pytest.mark.parametrize("name", ["late", "box"])
def test_a_format_1_record_shows_its_missed_goal_once_it_is_loaded(name):
    assert symdesign.verify(symdesign.load_design(stored_record(name))).meets_goal is False


def test_a_missed_guarantee_shows_in_format_1_too():
    forged = json.loads(stored_record("paper").read_text())
    forged["outputs"][0] |= {"guarantee": "none", "evidence": None}
    result = symdesign.verify(forged)
    assert (result.valid, result.meets_goal) == (True, False)


def test_a_wrong_record_meets_no_goal(record):
    assert symdesign.verify(record | {"x_ss": ["2", "0"]}).meets_goal is False


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"A": [[0, 1], [0, -0.001]]}, "modes[1].A[2][2] is 0 in the record, but -0.001"),
        ({"reference": [2]}, "reference"),
        ({"x0_box": [[-1, 0], [0.25, 0]]}, "x0_box"),
        ({"initial_states": [[0, 1]]}, "initial_states"),
        ({"uncertainty": 0.05}, "plant_set"),
        ({"eigenvalues": {"y1": [-10, -2]}}, "eigenvalues"),
        ({"settling_time": 3}, "settling_time"),
        ({"guarantee": "monotonic"}, "guarantee"),
        ({"input_limits": [1]}, "input_limits"),
        ({"controller": "integral"}, "controller"),
        ({"band": [-3, -2]}, "band"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_record_of_another_or_a_weaker_problem_is_rejected(record, change, named):
    result = symdesign.verify(record, problem=CART, **change)
    assert (result.valid, result.meets_goal) == (False, False)
    assert any(named in text for text in result.differences)


@pytest.mark.parametrize("change", [{"settling_time": 4.5}, {"name": "Other"}, {"eigenvalues": {}}])
def test_a_difference_that_the_claims_cover_is_only_named(record, change):
    result = symdesign.verify(record, problem=CART, **change)
    assert (result.valid, result.meets_goal, len(result.differences)) == (True, True, 1)
    assert result.differences[0] in str(result)


def test_format_1_is_not_taken_to_meet_another_settling_time():
    record = json.loads(stored_record("late").read_text())
    assert symdesign.verify(record, problem=record["problem"]).valid
    assert not symdesign.verify(record, problem=record["problem"], settling_time=0.5).valid


def test_the_command_takes_the_options_that_the_design_was_made_with(cli):
    Path("cart.json").write_text(
        json.dumps(CART | {"eigenvalues": {"y1": [0.5, 0.25]}, "time": "discrete"})
    )
    options = ("--reference", "2", "--settling-time", "9")
    assert cli("design", "cart.json", "--x0-box", "0,0;0,0", *options, "-o", "d.json").code == 0
    same = cli(
        "verify", "d.json", "--problem", "cart.json", "--x0-box", "0,0;0,0", *options, "--json"
    )
    assert (same.code, same.json["differences"]) == (0, [])
    assert cli("verify", "d.json", "--problem", "cart.json", *options).code == 1
    assert cli("verify", "d.json", *options).code == 2
