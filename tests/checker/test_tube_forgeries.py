"""Change one thing in the record of a controller with a state: it is rejected, or still true."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symdesign
from symdesign import checker
from tests import tube_oracle
from tests.checker.test_forgeries import REMOVED, at, changed, is_accepted, near_misses, places
from tests.oracle import floats
from tests.support import stored_record

DESIGNS = ("filtered", "integral", "slow_zero", "stepless")
RADII = ("problem", "plant_set", "radii", 1)


def load(name):
    return json.loads(stored_record(name, version=2).read_text())


def scaled(document, path, factor):
    return changed(document, path, str(Fraction(at(document, path)) * Fraction(factor)))


def rejected_claim(document):
    verdict = checker.check(document)[-1]
    assert not verdict.proved
    return verdict.claim


def assert_true(record, draws=1):
    problem, rng = record["problem"], np.random.default_rng(0)
    corners = set(itertools.product(*zip(*problem.get("x0_box", []), strict=True)))
    for x0 in filter(None, [problem["x0"], *sorted(corners)]):
        for _ in range(draws):
            plants = tube_oracle.drawn_plants(record, rng, is_extreme=True)
            tube_oracle.assert_claims(record, plants, floats(x0))


@pytest.mark.parametrize("name", DESIGNS)
def test_the_originals_are_accepted_and_true(name):
    assert is_accepted(load(name))
    assert_true(load(name), draws=4)


@pytest.mark.parametrize("name", DESIGNS)
@settings(max_examples=3 * settings.default.max_examples)
@given(data=st.data())
def test_any_one_change_is_rejected_unless_still_true(name, data):
    record = load(name)
    path = data.draw(st.sampled_from(list(places(record))))
    wild = [REMOVED, None, True, 1.5, -1, 10**30, "1/0", "NaN", "1e999", [], {}, [[]], ["1"]]
    value = data.draw(st.sampled_from(near_misses(at(record, path))) | st.sampled_from(wild))
    forged = changed(record, path, value)
    is_only_a_bound = path[0] == "outputs" and path[-1] == "settled_by"
    if is_accepted(forged) and not (is_only_a_bound and value in (10**30, "1e999")):
        assert_true(forged)


@pytest.mark.parametrize("name", DESIGNS)
def test_an_earlier_settling_time_is_rejected(name):
    assert "within 2%" in rejected_claim(scaled(load(name), ("outputs", 0, "settled_by"), "0.98"))


@pytest.mark.parametrize("name", ["filtered", "integral"])
@pytest.mark.parametrize("end", [0, 1])
def test_a_tighter_input_bound_is_rejected(name, end):
    record = load(name)
    low, high = map(Fraction, record["input_bounds"][0])
    inner = str(low + (high - low) * Fraction(1 + 98 * end, 100))
    assert "input 1" in rejected_claim(changed(record, ("input_bounds", 0, end), inner))


def test_a_smaller_stray_is_rejected():
    assert "strays" in rejected_claim(scaled(load("stepless"), ("outputs", 1, "strays_by"), "0.99"))


def test_an_output_that_starts_at_r_gets_no_sign():
    forged = changed(load("stepless"), ("outputs", 1, "guarantee"), "non-overshooting")
    assert "output 2" in rejected_claim(forged)


def test_integral_action_cannot_claim_arbitrary_switching():
    assert not is_accepted(changed(load("integral"), ("scope",), "switching"))


def test_a_tube_cannot_claim_a_monotonic_output():
    assert not is_accepted(changed(load("filtered"), ("outputs", 0, "guarantee"), "monotonic"))


def test_more_model_error_than_the_tube_covers_is_rejected():
    record = load("integral")
    radii = [[str(10 * Fraction(x)) for x in row] for row in at(record, RADII)]
    assert not is_accepted(changed(record, RADII, radii))


def test_a_radius_that_moves_the_steady_state_of_a_filtered_controller_is_rejected():
    record = load("filtered")
    forged = changed(record, (*RADII, 1, 0), "1e-30")
    for contraction in (forged["evidence"]["stability"], *forged["evidence"]["tubes"]):
        contraction["multipliers"][1] = [["1e20"] * 5] * 4
    assert "tends to r" in rejected_claim(forged)


def test_a_start_outside_the_tube_is_rejected():
    assert "tube" in rejected_claim(changed(load("filtered"), ("problem", "x0_box", 1, 1), "3"))


def test_the_slightest_change_of_a_gain_that_cancels_a_zero_is_rejected():
    record = load("slow_zero")
    paths = [("controller", "modes", 0, "D", 0, j) for j in range(3)]
    accepted = [is_accepted(scaled(record, path, 1 + Fraction(1, 10**20))) for path in paths]
    assert accepted == [True, False, False]  # the cancellation does not involve the first gain


def test_the_controller_must_have_the_stated_form():
    record = load("integral")
    for key, place in (("A", (0, 0)), ("B", (0, 2)), ("D", (0, 2))):
        assert not is_accepted(changed(record, ("controller", "modes", 1, key, *place), "0.999"))


@pytest.mark.parametrize("name", ["filtered_rounding", "slow_zero_rounding"])
def test_a_rounding_certificate_cannot_understate_its_push_or_its_overshoot(name):
    certificate = load(name)
    assert is_accepted(certificate)
    for path in (("overshoot", 0), ("readings", 0, "pushes", 0)):
        assert not is_accepted(scaled(certificate, path, "0.2")), path


def test_rounded_gains_are_judged_by_their_own_claims():
    forged = scaled(load("filtered_rounding"), ("outputs", 0, "settled_by"), 2)
    assert is_accepted(forged)
    assert checker.judge_goal(forged).is_met is False


@pytest.mark.parametrize(
    ("path", "factor", "fault"),
    [
        (("outputs", 0, "settled_by"), "0.5", "late"),
        (("input_bounds", 0, 1), "0.3", "leaves its bounds"),
        (("controller", "modes", 0, "C", 0, 0), "1.01", "misses r"),
        (("controller", "start", 0), None, "overshoots"),
    ],
)
def test_the_judge_can_fail(path, factor, fault):
    record = load("filtered")
    with pytest.raises(AssertionError, match=fault):
        assert_true(scaled(record, path, factor) if factor else changed(record, path, "7"))


LAG = {"A": [[-1]], "B": [[1]], "C": [[1]]}


def test_a_set_that_leaves_out_the_stated_plant_is_rejected():
    """Otherwise a record of any plant passes as "exact", with a proof for its one corner."""
    record = load("slow_zero")
    problem = record["problem"]
    modes, n = problem["modes"], len(problem["x0"])
    corners = [[{"C": problem.get("C"), "D": [["0"]]} | mode] for mode in modes]
    problem["plant_set"] = {"corners": corners, "radii": [[["0"] * (n + 1)] * n] * len(modes)}
    assert is_accepted(record)
    modes[0] = modes[0] | {"B": [[str(-Fraction(x))] for (x,) in modes[0]["B"]]}
    assert not is_accepted(record)


def test_a_tube_cannot_pose_as_a_design_for_given_eigenvalues():
    record = load("slow_zero")
    record["problem"]["eigenvalues"] = {"y1": [["-1000"] * len(record["problem"]["modes"])]}
    assert not is_accepted(record)


def two_lags_with_a_leak(reach):
    """y = x1 in both modes. The filter drives x2 in mode 1, and x2 leaks into x1 in mode 2."""

    def controller(leak):
        laws = [(["0", "0"], "1000"), (["0", leak], "0")]  # u1's row of F, and u2's gain on ρ − r
        modes = [
            {
                "A": [["-1/4"]],
                "B": [["0", "0", "0", "1/4"]],
                "C": [["1"], [drive]],
                "D": [[*row, "0", "0"], ["0", "0", "0", str(-int(drive))]],
            }
            for row, drive in laws
        ]
        return {"kind": "filtered", "start": ["0"], "modes": modes}

    lags = {"A": [["-1", "0"], ["0", "-1"]], "B": [["1", "0"], ["0", "1"]]}
    claims = {
        "scope": "switching",
        "outputs": [
            {"name": "y1", "guarantee": "non-overshooting", "settled_by": None, "strays_by": None}
        ],
        "input_bounds": None,
    }
    contraction = {"beta": "1/2", "multipliers": [None, None]}
    tube = contraction | {"X": [["1/4"]], "centre": ["-4/3"], "shares": ["1"] * 5}
    tube |= {"view": {"project": [["1", "0"]], "lift": [["1"], ["0"]]}, "input_rows": None}
    record = claims | {
        "format": 2,
        "kind": "design",
        "problem": {"modes": [lags, lags], "C": [["1", "0"]], "reference": ["1"], "x0": ["0", "0"]},
        "controller": controller("0"),
        "evidence": {
            "x_ss": ["1", "0"],
            "stability": contraction | {"X": [["1", "0"], ["0", "1"]]},
            "tubes": [tube],
        },
    }
    push = Fraction(201, 100) * Fraction(1, 20) * reach  # the leak, in the norm of X⁻¹
    reading = {"controller": controller("-1/20"), "pushes": [str(push)], "reach": str(reach)}
    bound = [str(push * Fraction(101, 100))]
    return claims | {
        "format": 2,
        "kind": "rounding",
        "record": record,
        "overshoot": bound,
        "offset": bound,
        "readings": [reading],
    }


def test_a_leak_in_one_mode_needs_a_bound_on_the_hidden_states_in_all():
    """After 2 time units in mode 1, x2 is near −630, and mode 2 then sends y past 10."""
    assert is_accepted(two_lags_with_a_leak(reach=5000))
    assert "pushes" in rejected_claim(two_lags_with_a_leak(reach=5))


def test_a_rounded_output_that_starts_at_r_is_not_said_to_keep_from_overshooting(tmp_path):
    design = symdesign.load_design(stored_record("stepless", version=2))
    design.rounded().save_certificate(tmp_path / "rounding.json")
    result = symdesign.verify(tmp_path / "rounding.json")
    assert result.valid
    bounded = [x.claim for x in result.claims if "overshoots" in x.claim]
    assert bounded
    assert not any("output 2" in claim for claim in bounded)


def test_another_goal_is_held_against_the_claims_of_the_rounded_gains():
    certificate = load("filtered_rounding")
    problem = certificate["record"]["problem"]
    time = 2 * Fraction(problem["goal"]["settling_time"])
    wanted = changed(problem, ("goal", "settling_time"), str(time))
    assert symdesign.verify(certificate, problem=wanted).valid
    late = changed(certificate, ("outputs", 0, "settled_by"), str(2 * time))
    assert not symdesign.verify(late, problem=wanted).valid


@pytest.mark.parametrize("goal", [{"settling_time": 5}, {"input_limits": [10]}])
def test_rounded_static_gains_do_not_inherit_a_settling_time_or_input_bounds(goal, tmp_path):
    design = symdesign.design(LAG, eigenvalues={"y1": [-1.4]}, **goal)
    design.rounded(digits=1).save_certificate(tmp_path / "rounding.json")
    result = symdesign.verify(tmp_path / "rounding.json")
    assert symdesign.verify(design).meets_goal
    assert (result.valid, result.meets_goal) == (True, None)


def ranged(entry, **ranges):
    return LAG | {"B": [[entry]], "parameters": ranges}


@pytest.mark.parametrize(
    ("source", "options", "limit"),
    [
        (ranged("m + 1/m", m=[0.5, 2]), {}, 0.8),  # B ≥ 2, but a corner has B = 1
        (ranged("1/m", m=[1, 5]), {"uncertainty": {"B": 0.1}}, 8),  # B ≥ 0.18, the set's ≥ 0.1
        (LAG, {"uncertainty": {"A": 0.5}, "sample": 2}, 1.6),  # u = 1.5 at most holds y
    ],
    ids=["one parameter in two factors", "a share beside a range", "sampling"],
)
def test_a_plant_that_only_the_enclosure_holds_proves_nothing_impossible(source, options, limit):
    problem = symdesign.load(source, input_limits=[limit], **options).to_json()
    plants, found = problem["plant_set"], []
    for corner in plants["corners"][0]:
        B = Fraction(corner["B"][0][0]) - Fraction(plants["radii"][0][0][1])
        c = int("sample" in options) - Fraction(corner["A"][0][0])
        member = {"mode": 1, "system": corner | {"B": [[str(B)]]}}
        if c / B > limit:
            found.append({"kind": "exceeded-limit", "member": member, "w": ["1"], "c": [str(c)]})
    assert found
    stated = {key: x for key, x in problem.items() if key != "continuous_plant"}
    stated["plant_set"] = {key: plants[key] for key in ("corners", "radii")}
    for witness in found:
        checker.check_obstacle(stated, None, witness)
        with pytest.raises(checker.RejectedError, match="not one of"):
            checker.check_obstacle(problem, None, witness)


@pytest.mark.parametrize(
    ("entry", "is_widened"),
    [("k/m", False), ("1/(k + m)", False), ("m^2", False), ("k/(k + m)", True), ("m + m^2", True)],
)
def test_a_set_is_widened_if_its_corners_may_be_no_true_plants(entry, is_widened):
    problem = symdesign.load(ranged(entry, m=[1, 2], k=[3, 4]))
    assert symdesign.load(problem).to_json()["plant_set"].get("is_widened", False) is is_widened


@pytest.mark.parametrize("before", [2, 7])
def test_a_tube_from_rest_carries_over_to_any_change_of_the_set_point(before):
    design = symdesign.load_design(stored_record("integral", version=2))
    assert design.initial_set.check(reference=3, from_reference=before).inside
