"""Every published plant in the project, from its file to a simulation of its gains."""

import numpy as np
import pytest
from sympy import Matrix, Rational

import symdesign
from tests import oracle
from tests.support import plant_file

SOLVABLE = {
    "three_outputs": 868,
    "three_outputs_low_gain": 15,
    "three_outputs_monotonic": 30,
    "two_outputs": None,
    "admire": None,
    "turbofan": None,
    "aircraft": None,
    "tank_minimum_phase": None,
    "tank_nonminimum_phase": None,
    "evtol_lateral": None,
    "evtol_longitudinal": None,
    "actuator_faults": None,
    "drum_boiler": None,
    "jet_engine": None,
    "ammonia_reactor_discrete": None,
}
"""Each with the largest gain that it must stay below, where one is known."""


def real_parts(design):
    loops = oracle.affine_loops(design.to_json())
    return np.concatenate([np.linalg.eigvals(loop[:-1, :-1]).real for loop in loops])


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_design_is_found_verified_and_does_not_overshoot(name):
    design = symdesign.design(plant_file(name), workers=1, time_limit=600)
    assert "none" not in design.guarantees.values()
    assert symdesign.verify(design).valid
    assert design.rounded().stable
    assert design.largest_gain <= (SOLVABLE[name] or np.inf)
    oracle.assert_guarantees(design.to_json())
    if band := design.problem.to_json().get("goal", {}).get("band"):
        fast, slow = oracle.floats(band)
        assert np.all((fast - 1e-6 <= real_parts(design)) & (real_parts(design) <= slow + 1e-6))


def test_the_first_example_gives_the_exact_gains_of_the_paper():
    design = symdesign.design("three_outputs")
    assert design.F[0][0, 0] == Rational(537534643228293, 6630415506639448)
    assert design.F[1][0, 2] == Rational(-719177731381119284, 828801938329931)
    assert design.x_ss == Matrix(["-9", "10", "0", "44/3", "532/9", "328/9", "-6"])
    assert design.partition == (0, 3, 3, 1)
    alpha = [float(a) for group in design.initial_set.coefficients().values() for a in group]
    known = [-132.724, 383.751, -265.026, -368.952, -28.973, 408.925, -6]
    assert alpha == pytest.approx(known, abs=5e-4)
    assert design.guarantees == {
        "y1": "non-overshooting",
        "y2": "non-overshooting",
        "y3": "monotonic",
    }


def test_the_second_example_rests_where_the_paper_says():
    design = symdesign.design("two_outputs", workers=1)
    assert design.x_ss[:6, :] == Matrix(["7", "-6", "0", "-8", "-80/3", "-68/3"])


def test_the_oracle_sees_the_overshoot_of_two_decimals():
    record = symdesign.design("three_outputs").to_json()
    record["F"] = np.round(oracle.floats(record["F"]), 2).astype(str).tolist()
    with pytest.raises(AssertionError):
        oracle.assert_guarantees(record)


def test_admire_needs_little_gain_in_a_wide_band():
    design = symdesign.design("admire", band=[-5, -0.1], workers=1, time_limit=600)
    assert design.largest_gain <= 1.5
    assert -5 <= real_parts(design).min() <= real_parts(design).max() <= -0.1 + 1e-9


def test_irrational_stable_zeros_are_hidden_with_rational_gains():
    design = symdesign.design("tank_minimum_phase", guarantee="monotonic", workers=1)
    assert (design.partition, set(design.guarantees.values())) == ((2, 1, 1), {"monotonic"})


def test_an_unstable_zero_rules_out_monotonic_outputs():
    with pytest.raises(symdesign.ImpossibleError, match=r"unstable zero 0\.0128"):
        symdesign.design("tank_nonminimum_phase", guarantee="monotonic")


def test_modes_that_share_no_steady_state_say_so():
    design = symdesign.design(plant_file("evtol_lateral"), workers=1, time_limit=600)
    assert not design.common_steady_state
    assert "hidden states may move at a switch" in str(design)


def test_the_switched_tank_is_proved_impossible():
    with pytest.raises(symdesign.ImpossibleError, match=r"different states.*unstable zero.*Track"):
        symdesign.design(plant_file("tank_switched"))


def test_the_flutter_model_ends_undecided_with_a_mend():
    with pytest.raises(symdesign.UndecidedError, match=r"does not prove.*unstable zeros.*reduced"):
        symdesign.design(plant_file("b767"), time_limit=600)
