"""Every published plant in the project, from its file to a simulation of its gains."""

from functools import cache

import numpy as np
import pytest
from sympy import Matrix, Rational, diag

import symdesign
from symdesign.testing import change_coordinates
from tests import oracle
from tests.support import plant_file
from tests.theorems.subjects import static_only

SOLVABLE = {
    "three_outputs": (0.09, 3800),
    "three_outputs_low_gain": (1.3, 200),
    "three_outputs_monotonic": (1.4, 200),
    "two_outputs": (0.01, 400),
    "admire": (1.6, 0.27),
    "turbofan": (1.7, 5.5),
    "aircraft": (0.85, 3.2),
    "tank_minimum_phase": (1.7, 0.48),
    "tank_nonminimum_phase": (1.7, 0.55),
    "evtol_lateral": (0.7, 130),
    "evtol_longitudinal": (1.4, 67),
    "actuator_faults": (1.6, 31),
    "drum_boiler": (1.6, 3600),
    "jet_engine": (1.0, 26),
    "ammonia_reactor_discrete": (1.4, 125),
    "buck": (1.7, 0.64),
    "suspension": (1.7, 4800),
    "beam": (1.0, 1.3),
}
"""Each with a least disk margin and a most peak input, some 20% beyond what the search reaches."""

SMALLEST_GAINS = {
    "buck": 0.320,
    "aircraft": 0.592,
    "suspension": 28526,
    "turbofan": 0.000662,
    "evtol_longitudinal": 567.7,
    "three_outputs_low_gain": 2.0,
    "admire": 18.12,
}
"""The largest gain of each design of the first release, whose one aim was small gains.

Only plants are listed on which the search ends in the same place with every processor's rounding.
"""


@cache
def designed(name):
    return symdesign.design(plant_file(name), workers=1, time_limit=600)


def real_parts(design):
    loops = oracle.affine_loops(design.to_json())
    return np.concatenate([np.linalg.eigvals(loop[:-1, :-1]).real for loop in loops])


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_design_is_found_verified_and_does_not_overshoot(name):
    design, (least_margin, most_input) = designed(name), SOLVABLE[name]
    assert "none" not in design.guarantees.values()
    assert symdesign.verify(design).valid
    assert design.rounded().stable
    assert design.margins.disk_margin >= least_margin
    assert max(design.performance.peak_inputs) <= most_input
    oracle.assert_guarantees(design.to_json())
    if band := design.problem.to_json().get("goal", {}).get("band"):
        fast, slow = oracle.floats(band)
        assert np.all((fast - 1e-6 <= real_parts(design)) & (real_parts(design) <= slow + 1e-6))


@pytest.mark.parametrize("name", SMALLEST_GAINS)
def test_the_objective_gain_finds_the_gains_of_the_first_release(name):
    design = symdesign.design(plant_file(name), objective="gain", workers=1, time_limit=600)
    assert design.largest_gain == pytest.approx(SMALLEST_GAINS[name], rel=0.05)


def test_the_elevator_is_robust_without_its_limit():
    design = symdesign.design(plant_file("elevator"), input_limits=[None], workers=1)
    assert design.margins.disk_margin >= 1.6
    assert not design.to_json().get("input_bounds")


@pytest.mark.parametrize("name", ["buck", "aircraft", "suspension"])
def test_states_in_other_powers_of_ten_get_exactly_the_same_controller(name):
    design = designed(name)
    T = diag(*(Rational(10) ** k for k in (4, -3, 0, 2, -5)[: design.x_ss.rows]))
    other = symdesign.design(change_coordinates(design.problem, T), workers=1, time_limit=600)
    assert (other.F[0] * T, other.G) == (design.F[0], design.G)


def test_states_in_any_other_units_get_an_equally_good_controller():
    design, T = designed("aircraft"), diag(*map(Rational, ("0.3048", "57.3", "7e-4", 1, 3600)))
    other = symdesign.design(change_coordinates(design.problem, T), workers=1, time_limit=600)
    assert other.margins.disk_margin == pytest.approx(design.margins.disk_margin, rel=0.1)
    peaks = (max(x.performance.peak_inputs) for x in (other, design))
    assert next(peaks) == pytest.approx(next(peaks), rel=0.15)


def test_a_fragile_design_is_warned_of_with_a_remedy():
    fragile = symdesign.design(plant_file("buck"), objective="gain", workers=1)
    assert fragile.margins.disk_margin < 0.5
    assert any("margin" in text and 'objective="balanced"' in text for text in fragile.warnings)
    assert designed("buck").warnings == ()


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
    design = designed("two_outputs")
    assert design.x_ss[:6, :] == Matrix(["7", "-6", "0", "-8", "-80/3", "-68/3"])


def test_the_oracle_sees_the_overshoot_of_two_decimals():
    record = symdesign.design("three_outputs").to_json()
    F, G, x_ss = (oracle.floats(record[key]) for key in ("F", "G", "x_ss"))
    # G keeps the steady state where it is, so that there is no offset to trip over.
    rounded = {"F": F.round(2), "G": G + (F - F.round(2)) @ x_ss}
    with pytest.raises(AssertionError, match="overshoots"):
        oracle.assert_guarantees(record | rounded)


def test_admire_needs_little_gain_in_a_wide_band():
    design = symdesign.design(
        "admire", band=[-5, -0.1], objective="gain", workers=1, time_limit=600
    )
    assert design.largest_gain <= 1.1
    assert -5 <= real_parts(design).min() <= real_parts(design).max() <= -0.1 + 1e-9


def test_irrational_stable_zeros_are_hidden_with_rational_gains():
    design = symdesign.design("tank_minimum_phase", guarantee="monotonic", workers=1)
    assert (design.partition, set(design.guarantees.values())) == ((2, 1, 1), {"monotonic"})


@static_only()
def test_an_unstable_zero_rules_out_monotonic_outputs():
    with pytest.raises(symdesign.ImpossibleError, match=r"unstable zero 0\.0128"):
        symdesign.design("tank_nonminimum_phase", guarantee="monotonic")


def test_modes_that_share_no_steady_state_say_so():
    design = designed("evtol_lateral")
    assert not design.common_steady_state
    assert "hidden states may move at a switch" in str(design)


def test_the_switched_tank_is_proved_impossible():
    with pytest.raises(
        symdesign.ImpossibleError, match=r"different states.*unstable zero.*integral"
    ):
        symdesign.design(plant_file("tank_switched"))


@static_only()
def test_the_flutter_model_ends_undecided_with_a_mend():
    with pytest.raises(symdesign.UndecidedError, match=r"does not prove.*unstable zeros.*reduced"):
        symdesign.design(plant_file("b767"), time_limit=600)
