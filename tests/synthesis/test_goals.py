"""The search honours whatever the user fixed."""

import numpy as np
import pytest
from sympy import Matrix, Rational

import symdesign
from tests import oracle
from tests.support import plant_file
from tests.theorems.subjects import static_only

CART = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
TWO_CARTS = {
    "modes": [{"A": [[0, 1], [0, 0]], "B": [0, 1]}, {"A": [[0, 1], [1, -1]], "B": [0, 3]}],
    "C": [1, 0],
}
FREE = {"eigenvalues": {}}


def design(source, **options):
    found = symdesign.design(source, workers=1, time_limit=600, **options)
    oracle.assert_guarantees(found.to_json())
    return found


def test_a_kinematic_row_ties_the_eigenvalues_of_the_modes():
    assert all(a == b for a, b in design(TWO_CARTS).eigenvalues[1])


def test_a_scaled_kinematic_row_ties_them_in_proportion():
    modes = [{"A": [[0, c], [0, 0]], "B": [0, 1]} for c in (1, 2, 5)]
    found = design({"modes": modes, "C": [1, 0]})
    assert all((2 * a, 5 * a) == (b, c) for a, b, c in found.eigenvalues[1])


def test_the_band_holds_every_free_eigenvalue():
    found = design(TWO_CARTS, band=[-7, -3])
    assert all(-7 <= x <= -3 for pair in found.eigenvalues[1] for x in pair)
    assert found.band == (-7, -3)


def test_a_band_is_chosen_and_printed_if_none_is_given():
    assert "chosen from the plant's time scales" in str(design(CART))


def test_a_stiff_part_does_not_set_the_band():
    assert design({"A": [[-2, 1], [0, -1e6]], "B": [0, 1e6], "C": [1, 0]}).band[1] == -1


@static_only()
def test_rounded_entries_that_break_a_shared_relation_are_named_as_a_cause():
    def cart_with_pendulum(third):
        A = [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
        return {"modes": [{"A": A, "B": [0, 3, 0, 1]}, {"A": A, "B": [0, 1, 0, third]}]}

    assert design(cart_with_pendulum("1/3"), C=[1, 0, 0, 0]).partition == (1, 3)
    with pytest.raises(symdesign.UndecidedError, match="Try exact entries"):
        symdesign.design(cart_with_pendulum(1 / 3), C=[1, 0, 0, 0], workers=1)


def test_some_eigenvalues_may_be_given_and_the_rest_chosen():
    found = design("aircraft", eigenvalues={"y2": [-1.25]})
    assert found.eigenvalues[2] == ((Rational(-5, 4),),)


def test_a_partition_is_kept():
    found = design("tank_nonminimum_phase", partition=[0, 3, 1])
    assert found.partition == (0, 3, 1)


def test_conjugate_hidden_tuples_serve_a_partition_that_hides_less():
    found = design("three_outputs", partition=[2, 2, 2, 1], band=[-8, -0.1], **FREE)
    assert found.partition == (2, 2, 2, 1)


def test_a_partition_that_hides_too_much_is_impossible():
    with pytest.raises(symdesign.ImpossibleError, match="can hide at most 0"):
        symdesign.design(CART, partition=[1, 1])


def test_each_output_gets_its_own_guarantee():
    found = design("tank_nonminimum_phase", guarantee=["monotonic", "non-overshooting"])
    assert found.guarantees["y1"] == "monotonic"


@pytest.mark.parametrize("time", [0.05, 0.5])
def test_a_settling_time_is_met_without_much_to_spare(time):
    record = design(TWO_CARTS, settling_time=time).to_json()
    runs = (oracle.errors_under(record, [(q, 0.9 * time), (q, 0.1 * time)]) for q in range(2))
    early, due = np.abs(list(runs)).max(axis=0)[1:, 0]
    assert due <= 0.02 < early


def test_a_loose_settling_time_does_not_slow_an_unstable_plant_into_fragility():
    found = design(TWO_CARTS, settling_time=40)
    assert found.settled_by["y1"] <= 40
    assert found.margins.disk_margin >= 0.7


def test_complex_hidden_eigenvalues_may_be_given():
    found = design(plant_file("faults/complex_pair"))
    assert (found.F[0], found.G[0]) == (Matrix([[-600, -40, 0], [0, 0, -5]]), Matrix([0, 5]))


def test_rounding_keeps_an_exact_entry_that_is_small_beside_the_others():
    found = design(plant_file("faults/rounded_away"), round_model=4)
    assert found.problem.A[0] == Matrix([[0, 1], [-20000, -10]])


def test_a_zero_row_of_c_is_named(cli, caplog):
    path = plant_file("faults/zero_output")
    assert cli("design", path).code == 0
    assert "row of C for y1 is zero" in caplog.text
    assert "row of C for y1 is zero" in symdesign.analyze(path).conclusion
    assert cli("design", path, "--reference", 1).code == 1


def test_a_costly_input_is_spared():
    plant = {"A": [[1]], "B": [[1, 1]], "C": [1], "eigenvalues": {"y1": [-1]}}
    assert list(design(plant).F[0]) == [-1, -1]
    cheap, costly = design(plant, input_weights=[1, 10]).F[0]
    assert (cheap + costly, cheap / costly) == (-2, 100)


def test_the_guarantee_holds_from_each_initial_state():
    states = [[0, 4], [3, -9], [0.5, 1]]
    record = design(TWO_CARTS, initial_states=states, band=[-50, -0.5]).to_json()
    for x0 in states:
        oracle.assert_guarantees(record, x0)


def test_the_guarantee_holds_from_a_whole_box():
    record = design(TWO_CARTS, x0_box=[[-1, -2], [0.5, 2]], band=[-50, -0.5]).to_json()
    for x0 in [[0.5, 2], [-1, 2], [0.5, -2], [0.2, 0.3]]:
        oracle.assert_guarantees(record, x0)


@static_only()
def test_a_band_too_slow_for_the_state_is_not_found_rather_than_impossible():
    with pytest.raises(symdesign.UndecidedError, match=r"does not prove.*a wider band"):
        symdesign.design(CART, x0=[0, 100], band=[-2, -1], workers=1)


def test_more_than_three_eigenvalues_in_one_output():
    chain = {"A": np.eye(6, k=1), "B": np.eye(6)[:, -1], "C": np.eye(6)[0]}
    found = design(chain, eigenvalues={"y1": [-1, -2, -3, -4, -5, -6]})
    assert found.guarantees == {"y1": "monotonic-from-x0"}


def test_discrete_modes_are_guaranteed_at_the_samples():
    modes = [{"A": [[1, 0.1], [a, 1]], "B": [0, b]} for a, b in ((0, 0.1), (0.2, 0.3))]
    found = design({"modes": modes, "C": [1, 0], "time": "discrete", "dt": 0.1})
    assert all(0 <= x < 1 for pair in found.eigenvalues[1] for x in pair)
    assert "at the samples" in str(found)


def test_a_deadbeat_eigenvalue_is_allowed():
    plant = {"A": [[1, 1], [0, 1]], "B": [0, 1], "C": [1, 0], "time": "discrete"}
    assert design(plant, eigenvalues={"y1": [0, 0.5]}).guarantees["y1"] == "monotonic-from-x0"


def test_complex_stable_zeros_and_a_stable_unreachable_part_are_hidden():
    A = np.zeros((5, 5))
    A[:3, :3], A[3:, 3:], A[2, 3] = np.eye(3, k=1), [[-1, 3], [-3, -1]], 1
    found = design({"A": A, "B": [0, 0, 1, 0, 0], "C": [2, 1, 1, 0, 0]}, guarantee="monotonic")
    assert found.partition == (4, 1)


def test_a_dense_plant_keeps_short_numbers():
    rng = np.random.default_rng(0)
    modes = [{"A": rng.integers(-5, 6, (26, 26)), "B": rng.integers(-5, 6, (26, 15))} for _ in "12"]
    found = design({"modes": modes, "C": rng.integers(-5, 6, (3, 26))}, guarantee="monotonic")
    assert found.partition == (23, 1, 1, 1)
    assert max(len(x) for F in found.to_json()["F"] for row in F for x in row) < 300


def test_noise_is_warned_of_and_rounding_is_recorded(caplog):
    plant = {"A": [[-1, 1], [0, -2]], "B": [1e-15, 1], "C": [1, 0]}
    noisy = symdesign.design(plant, guarantee="monotonic", workers=1)
    assert "round_model=" in noisy.warnings[-1]
    assert "round_model=" in caplog.text
    clean = design(plant, round_model=8)
    assert (clean.warnings, clean.to_json()["problem"]["rounded_digits"]) == ((), 8)
    assert "rounded to 8 digits" in str(clean)


def test_loops_that_rest_together_for_this_reference_alone_have_that_steady_state():
    modes = [{"A": f"[0 0 0; 0 0 0; 1 {a} -1]", "B": "[1 0; 0 1; 0 0]"} for a in (1, 2)]
    plant = {"modes": modes, "C": "[1 0 0; 0 1 0]", "eigenvalues": {"y1": [-1], "y2": [-2]}}
    resting, moving = design(plant, reference=[1, 0]), design(plant, reference=[1, 1])
    assert (list(resting.x_ss), resting.common_steady_state) == ([1, 0, 1], True)
    assert resting.Kr is not None
    assert not moving.common_steady_state


def test_an_output_without_a_step_strays_little_and_the_summary_says_how_far():
    """After the distillation column of Skogestad and Postlethwaite, to two digits."""
    A = np.diag([-0.005, -0.074, -0.18, -0.46, -0.46])
    A[3, 4], A[4, 3] = 0.99, -0.99
    B = "[-0.63 0.62; 0.055 -0.17; 0.03 -0.11; -0.19 -0.14; -1.2 -0.056]"
    C = "[-0.72 -0.52 0.34 -0.16 0.11; -0.89 0.47 0.99 0.84 0.22]"
    found = design((A, B, C), reference=[1, 0], settling_time=60)
    assert (peak := found.performance.peak_errors[1]) <= 0.06
    assert f"strays by {peak:.3g}" in str(found)


def test_a_zero_near_minus_one_is_hidden_only_if_it_must_be_and_then_with_a_warning():
    plant = {"A": "[1 1; 0 0.98]", "B": [1, 1.9], "C": [1, 0], "time": "discrete"}
    free, forced = design(plant), design(plant, guarantee="monotonic")
    assert (free.partition, free.warnings) == ((0, 2), ())
    assert "-0.92 makes the input ring" in forced.warnings[0]


def test_an_obstacle_that_rounding_may_have_made_says_so():
    modes = [{"A": [[-0.1 / J, 0.01 / J], [-0.02, -2]], "B": [0, 2]} for J in (0.01, 0.03)]
    with pytest.raises(symdesign.ImpossibleError, match=r"broken a relation.*round_model=12"):
        design({"modes": modes, "C": [1, 0]})
    assert design({"modes": modes, "C": [1, 0]}, round_model=12).common_steady_state


def test_rounding_is_not_offered_where_it_would_not_restore_the_relation():
    A, B = [[-1, 1 / 3], [0, -2]], np.array([np.pi, np.e]) / 7
    found = design({"modes": [{"A": A, "B": B}, {"A": A, "B": 0.7 * B}], "C": [1, 0]})
    assert "give it exactly" in found.warnings[-1]
