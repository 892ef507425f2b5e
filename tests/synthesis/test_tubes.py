"""Controllers with a state, on published plants and where the search ends without one."""

import re
from functools import cache

import control
import numpy as np
import pytest

import symdesign
from symdesign.api.problem import resolve
from symdesign.synthesis.sweep import sweep_bands
from symdesign.testing import change_coordinates
from tests import oracle, tube_oracle
from tests.support import plant_file

FIVE_PERCENT = {"uncertainty": 0.05}
PUBLISHED = {  # the plant, its options, the kind, and limits on the peak input and the disk margin
    "dc_motor": ("dc_motor", {}, "filtered", 3.6, 1.25),
    "crane": ("crane", {}, "filtered", 580, 1.2),
    "quadrotor": ("quadrotor", {}, "filtered", 0.13, 0.6),
    "spring_discrete": ("spring_discrete", {}, "filtered", 0.25, 0.55),
    "buck_load": ("buck_load", {}, "integral", 0.501, 0.9),
    "buck_esr": ("buck_esr", {}, "integral", 0.41, 1),
    "f4e": ("f4e", {}, "integral", 0.025, 0.8),
    "rolling_mill": ("rolling_mill", {}, "filtered", 0.4, 1),
    "room": ("room", {}, "integral", 3, 1.1),
    "column82": ("column82", {}, "filtered", 0.44, 1.6),
    "springs60": ("springs60", {"controller": "filtered"}, "filtered", 7, 1.3),
    "sampled crane": ("crane", {"sample": 0.1}, "filtered", 600, 1.1),
    "crane_payload": ("crane_payload", {}, "filtered", 1500, 1.1),
    "uncertain dc_motor": ("dc_motor", FIVE_PERCENT, "filtered", 4, 1.25),
    "uncertain buck_load": ("buck_load", FIVE_PERCENT, "integral", 0.501, 0.9),
    "uncertain two_mass_spring": ("two_mass_spring", FIVE_PERCENT, "integral", 0.32, 0.7),
    "uncertain suspension": ("suspension", FIVE_PERCENT, "integral", 4100, 0.9),
    "uncertain beam": ("beam", FIVE_PERCENT, "integral", 1.2, 0.9),
    "uncertain elevator": (
        "elevator",
        {"uncertainty": {"B": 0.2}, "settling_time": 3},
        "filtered",
        12,
        1.4,
    ),
    "elevator with integral action": ("elevator", {"controller": "integral"}, "integral", 12, 0.8),
    "a duty cycle from rest": ("buck_load", {"input_limits": [[0, 1]]}, "integral", 0.51, 1),
    "seven inputs": ("admire", {"controller": "integral"}, "integral", 2.2, 1),
}
LAG = {"modes": [{"A": -1, "B": 1}, {"A": -2, "B": 3}], "C": 1, "goal": {"settling_time": 2}}
SLOW_ZERO = {"A": [[-1, "1/3"], ["3/7", "-1/7"]], "B": [3, 0], "C": [1, 0]}


def design(source, **options):
    return symdesign.design(
        source, **{"controller": "any", "workers": 1, "time_limit": 600} | options
    )


def refusal(source, **options):
    with pytest.raises(symdesign.UndecidedError) as error:
        design(source, **options)
    return str(error.value)


@cache
def lag(kind):
    return design(LAG, controller=kind)


@pytest.mark.parametrize("case", PUBLISHED)
def test_a_published_plant_gets_a_useful_design_that_a_simulation_confirms(case, tmp_path):
    name, options, kind, peak, margin = PUBLISHED[case]
    found = design(plant_file(name), **options)
    record, rng = found.to_json(), np.random.default_rng(0)
    assert (found.kind, found.scope) == (kind, "switching" if kind == "filtered" else "each-mode")
    assert symdesign.verify(record).meets_goal
    for _ in range(4 if "plant_set" in record["problem"] else 1):
        tube_oracle.assert_claims(record, tube_oracle.drawn_plants(record, rng, is_extreme=True))
    assert max(found.performance.peak_inputs) <= peak
    assert found.margins.disk_margin >= margin
    exported = found.export(tmp_path / "gains.npz")
    assert max(exported.overshoot_bound) <= 1e-9 * np.abs(found.simulate(samples=2).r).max()


def test_any_controller_gives_static_gains_for_a_long_chain_of_springs(tmp_path):
    found = design(plant_file("springs60"))
    assert found.kind == "static"
    assert symdesign.verify(found).meets_goal
    oracle.assert_guarantees(found.to_json())
    assert max(found.performance.peak_inputs) <= 0.39
    assert found.export(tmp_path / "gains.npz").stable


def test_a_plant_with_feedthrough_gets_a_design_without_any_option():
    found = symdesign.design(plant_file("faults/feedthrough"), workers=1)
    assert found.kind == "filtered"
    tube_oracle.assert_claims(found.to_json())


def test_a_stiff_plant_of_55_states_gets_a_design_as_slow_as_its_zero(caplog):
    with caplog.at_level("INFO", "symdesign"):
        found = design(plant_file("b767"), controller="integral")
    assert max(found.settled_by.values()) < 2500
    assert "-0.004246" in caplog.text
    tube_oracle.assert_claims(found.to_json())


def test_the_units_of_the_states_do_not_matter():
    problem = symdesign.load(plant_file("dc_motor"))
    units = np.diag([10**6, 1, 10**4]).tolist()
    plain, other = (
        design(x, controller="filtered") for x in (problem, change_coordinates(problem, units))
    )
    assert other.performance.peak_inputs == pytest.approx(plain.performance.peak_inputs, rel=0.05)


def test_same_gains_serve_a_controller_that_cannot_see_the_mode():
    first, second = design(LAG, same_gains=True).to_json()["controller"]["modes"]
    assert first == second
    assert len({str(mode) for mode in lag("filtered").to_json()["controller"]["modes"]}) == 2


@pytest.mark.parametrize("kind", ["filtered", "integral"])
def test_the_claims_hold_from_every_corner_of_a_box(kind):
    plant = {"A": [[0, 1], [-1, -1]], "B": [0, 1], "C": [1, 0]}
    box = [[-0.1, -0.2], [0.2, 0.2]]
    record = design(plant, controller=kind, x0_box=box, settling_time=4).to_json()
    for x0 in ([a[0], b[1]] for a in box for b in box):
        tube_oracle.assert_claims(record, x0=np.array(x0))


def test_wider_limits_give_a_faster_design():
    cart = {"A": 0, "B": 1, "C": 1, "uncertainty": {"B": 0.1}}
    slow, fast = (float(design(cart, input_limits=limit).settled_by["y1"]) for limit in (1, 4))
    assert 3.9 < slow < 6.5  # a lag whose input starts at 1 takes log 50
    assert fast == pytest.approx(slow / 4, rel=0.15)


def test_limits_that_never_bind_leave_the_plants_own_pace():
    lags = {"A": [[-1, 1], [0, -2]], "B": [0, 1], "C": [1, 0]}
    free, limited = (
        design(lags, controller="integral", reference=0, **options)._model.controller.filter_rate
        for options in ({}, {"input_limits": 1000})
    )
    assert limited == free
    fast = design({"A": -1, "B": 1, "C": 1}, controller="filtered", input_limits=1e12)
    assert 7 < fast.settled_by["y1"] < 8


def test_limits_do_not_move_the_default_edges_of_a_sweep():
    free, limited = (resolve(LAG | {"goal": goal}, {}) for goal in ({}, {"input_limits": 10}))
    assert sweep_bands(limited, 5) == sweep_bands(free, 5)


def test_a_regulator_rejects_its_disturbance():
    plant = {"A": [[0, 1], [-1, -0.1]], "B": [[0, 0], [1, 1]], "C": [1, 0], "disturbances": [2]}
    found = design(plant, controller="integral", reference=0, settling_time=4)
    system = found.closed_loops()[0][0, 1]
    peak = np.abs(control.step_response(system, np.linspace(0, 12, 300)).outputs).max()
    assert peak < 0.4  # it is 1.85 without feedback
    assert system.dcgain() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("kind", ["filtered", "integral"])
def test_a_start_that_the_tube_takes_in_does_not_overshoot(kind):
    found = lag(kind)
    verdicts = {x0: found.initial_set.check([x0]).inside for x0 in (-3, -0.02, 0, 0.02, 0.5, 1.5)}
    assert (verdicts[0], verdicts[1.5]) == (True, None)  # from 1.5, y first falls towards ρ(0) = 0
    record = found.to_json()
    record["outputs"][0]["settled_by"] = None
    for x0 in (x0 for x0, inside in verdicts.items() if inside):
        tube_oracle.assert_claims(record, x0=np.array([x0]))


def test_a_static_refusal_names_the_controller_that_works():
    with pytest.raises(symdesign.ImpossibleError, match=r'controller="integral".*first switch'):
        design(plant_file("buck_load"), controller="static")
    assert 'controller="filtered"' in refusal(plant_file("dc_motor"), controller="static")


def test_a_filtered_controller_needs_one_steady_state_for_the_whole_set():
    text = refusal({"A": -1, "B": 1, "C": 1}, uncertainty=0.1, controller="filtered")
    assert "steady state" in text
    assert 'controller="integral"' in text


def test_too_much_model_error_ends_with_the_share_that_can_be_covered():
    """The steady-state gain of 3/2 changes its sign for a B that is off by more than 3/5."""
    plant = {"A": [[-1, 0], [0, -2]], "B": [2, -1], "C": [1, 1]}
    assert "% of the stated model error" in refusal(plant, uncertainty={"B": 0.7}, settling_time=4)


def test_a_slow_zero_of_an_uncertain_plant_is_named_with_a_speed_that_works():
    text = refusal(SLOW_ZERO, uncertainty={"B": 0.02}, settling_time=2)
    assert "-0.1429" in text
    time = float(text.split("settling_time=")[1].split(",")[0])
    assert design(SLOW_ZERO, uncertainty={"B": 0.02}, settling_time=time).settled_by["y1"] <= time


def test_starts_on_both_sides_of_r_are_refused_by_name():
    assert "both sides" in refusal(LAG, controller="integral", initial_states=[[0], [2]])


def test_a_verdict_on_another_start_does_not_claim_the_input_limits():
    assert "input limits" in str(design(LAG, input_limits=5).initial_set.check([-0.02]))
    assert "input limits" not in str(lag("filtered").initial_set.check([-0.02]))


SHIP = {  # sway, yaw rate and heading of a made-up ship at two speeds
    "modes": [
        {"A": "-0.02 -1.4 0; -0.0005 -0.04 0; 0 1 0", "B": [0.017, -0.001, 0]},
        {"A": "-0.04 -2.8 0; -0.001 -0.08 0; 0 1 0", "B": [0.068, -0.004, 0]},
    ],
    "C": [0, 0, 1],
    "reference": 0.17,
    "goal": {"settling_time": 300},
}


def test_any_passes_over_static_gains_that_cancel_a_zero_of_the_sampling(caplog):
    static = design(SHIP, sample=1, controller="static")
    assert static.margins.disk_margin < 0.05
    (ringing,) = (text for text in static.warnings if "ring from" in text)
    assert re.findall(r"-?0\.9\d+", ringing) == [re.search(r"-0\.9\d+", ringing)[0]]
    found = design(SHIP, sample=1)
    assert (found.kind, found.scope) == ("filtered", "switching")
    assert found.margins.disk_margin > 0.6
    assert 'controller="static"' in caplog.messages[-1]
    assert design(SHIP, sample=1, objective="gain").kind == "static"


def lane_change(speed):
    """The lateral errors of a car, with about the constants of Rajamani's Vehicle Dynamics."""
    A = np.array([[0, 1, 0, 0], [0, -203, 203, 49], [0, 0, 0, 1], [0, 27, -27, -206]], float)
    A[1::2, 1::2] /= speed
    return A, [0, 102, 0, 61], [1, 0, 0, 0]


def test_any_passes_over_static_gains_only_if_they_waste_input():
    car, goal = [lane_change(speed) for speed in (10, 20, 40)], {"settling_time": 4}
    static, found = design(car, controller="static", **goal), design(car, **goal)
    assert found.kind == "filtered"
    assert 4 * found.performance.peak_inputs[0] < static.performance.peak_inputs[0]
    carts = [([[0, 1], [0, -b]], [0, 1], [1, 0]) for b in (1, 2)]
    assert design(carts, **goal).kind == "static"


def test_a_limit_that_is_far_off_does_not_lose_the_design():
    """A missile's normal acceleration. The search has to leave a local minimum of its slack."""
    modes = [
        {"A": "-0.6 1; -32 -0.3", "B": [-0.12, -130], "C": [-380, 0], "D": -76},
        {"A": "-1.1 1; -150 -0.5", "B": [-0.2, -220], "C": [-1040, 0], "D": -190},
    ]
    found = design(modes=modes, source=None, same_gains=True, settling_time=0.5, input_limits=1e6)
    assert found.settled_by["y1"] <= 0.5


def test_a_sampled_flexible_joint_keeps_to_its_limit_over_a_threefold_inertia():
    A = [[0, 1, 0, 0], ["-1e4/J", "-5/J", "1e4/J", "5/J"], [0, 0, 0, 1], [5000, 2.5, -5000, -5]]
    joint = {"A": A, "B": [0, 0, 0, 0.5], "C": [1, 0, 0, 0], "parameters": {"J": [2, 6]}}
    found = design(joint, reference=0.2, sample=0.005, settling_time=0.8, input_limits=150)
    for J in (2, 2.7, 6):
        true = symdesign.load(joint, parameters={"J": J}, sample=0.005).to_json()
        tube_oracle.assert_claims(found.to_json(), tube_oracle.nominal_plants({"problem": true}))
