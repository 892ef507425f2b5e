"""Each "impossible" has a witness that holds, and says what it rules out."""

import copy
import random

import numpy as np
import pytest
from scipy.optimize import linprog
from sympy import Matrix, Rational

import symdesign
from symdesign import checker
from symdesign.api.problem import resolve
from symdesign.synthesis.obstacles import find_obstacle
from symdesign.writing.witness import witness_document
from tests.support import plant_file

CART = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
LAG = {"A": [[-2]], "B": [[1]], "C": [[1]], "reference": [3]}
KINDS = ("static", "filtered", "integral", "any")


def witness(source=None, kind="any", **options):
    found = find_obstacle(resolve(source, options), kind)
    return found and witness_document(found)


def refusal(source=None, **options):
    with pytest.raises(symdesign.ImpossibleError) as caught:
        symdesign.design(source, workers=1, **options)
    return caught.value


def is_confirmed(problem, found):
    try:
        checker.check_obstacle(symdesign.load(problem).to_json(), None, found)
    except checker.RejectedError:
        return False
    return True


def test_an_unstabilisable_mode_has_a_left_eigenvector():
    A, B = Matrix([[1, 2], [0, -1]]), Matrix([1, -1])
    found = refusal(A=A, B=B, C=[1, 0]).witness
    w = Matrix([found["w"]])
    assert (found["kind"], found["rules_out"]) == ("unstabilisable", "all")
    assert (w * A, w * B, w.is_zero_matrix) == (w, Matrix([0]), False)


def test_an_obstacle_that_hangs_on_the_last_digits_says_so():
    exact = refusal(A=[[1, 2], [0, -1]], B=[1, -1], C=[1, 0])
    structural = refusal(A=[[1, 0], [2, -1]], B=[0, 1], C=[0, 1])
    assert [x.witness["is_delicate"] for x in (exact, structural)] == [True, False]
    assert ["last digits" in str(x) for x in (exact, structural)] == [True, False]


def test_a_verdict_about_a_rounded_model_says_so():
    nearly = {"A": [[1, 2], [0, -1]], "B": [1, -1.00001], "C": [1, 0]}
    assert witness(nearly) is None
    assert "rounded to 3 digits" in str(refusal(nearly, round_model=3))


def test_a_load_step_rules_out_static_gains_but_not_an_integrator(cli):
    found = [witness(plant_file("buck_load"), kind) for kind in KINDS]
    assert [x and x["rules_out"] for x in found] == ["switching", "switching", None, None]
    run = cli("design", plant_file("buck_load"), "--json")
    assert (run.code, run.json["witness"]) == (1, found[0])
    assert "--controller integral" in run.json["reason"]
    assert cli("analyze", plant_file("buck_load"), "--json").json["witness"] == found[0]


def test_a_pairing_that_overshoots_suggests_one_that_works():
    path = plant_file("faults/pairing")
    error = refusal(path)
    assert error.witness["rules_out"] == "given-eigenvalues"
    suggested = str(error).rpartition("y1=")[2]
    assert set(suggested.split(",")) == {"-1", "-2"}
    assert (
        symdesign.design(path, eigenvalues={"y1": suggested}, workers=1).guarantees["y1"] != "none"
    )


@pytest.mark.parametrize(("reference", "code"), [("1,0", 3), ("1,1", 1)])
def test_more_outputs_than_inputs_suggests_which_to_watch(cli, reference, code):
    words = ("design", plant_file("faults/crane_two_outputs"), "--reference", reference)
    run = cli(*words, "--workers", 1)
    assert (run.code, "--watch 2" in run.err) == (code, True)
    if code == 3:
        assert cli(*words, "--watch", 2, "--workers", 1).code == 0


def test_the_output_to_watch_is_one_without_a_step_and_goes_by_its_name():
    tanks = {"A": [[-1, 0], [1, -1]], "B": [1, 0], "C": [[1, 0], [0, 1]], "reference": [0, 1]}
    assert 'watch="upper"' in str(refusal(tanks, output_names=["upper", "lower"]))


def test_analyze_and_design_refuse_given_eigenvalues_alike():
    twice = {**CART, "eigenvalues": {"y1": [-1, -1]}}
    assert str(refusal(twice)).startswith(symdesign.analyze(twice).obstacle)
    assert witness(twice, "integral") is None


def test_a_complex_hidden_pair_must_be_a_zero_if_there_is_no_spare_input():
    plant = {"A": [[0, 1, 0], [0, 0, 1], [0, 0, 0]], "B": [0, 0, 1], "C": [2, 2, 1]}
    assert witness(plant, "static", eigenvalues={"hidden": [-1 + 1j, -1 - 1j]}) is None
    error = refusal(plant, eigenvalues={"hidden": [-1 + 2j, -1 - 2j]})
    assert (error.witness["kind"], "-1 ± 2j" in str(error)) == ("unshared-pair", True)


def test_a_feedthrough_can_make_or_remove_a_zero_at_the_origin():
    assert witness(LAG, D=[["-1/2"]])["kind"] == "unheld-reference"
    assert witness(A=[[0, 1], [-1, -1]], B=[0, 1], C=[0, 1])["cause"] == "zero-at-rest"
    assert witness(A=[[0, 1], [-1, -1]], B=[0, 1], C=[0, 1], D=[[1]]) is None


def test_a_c_per_mode_moves_y_at_a_switch_unless_a_feedthrough_makes_up_for_it():
    modes = [{"A": [[-1]], "B": [[1]], "C": [[c]]} for c in (1, 2)]
    assert witness({"modes": modes}, "filtered")["kind"] == "no-shared-steady-state"
    assert witness({"modes": modes}, "integral") is None
    assert witness({"modes": [mode | {"D": [[1]]} for mode in modes]}, "filtered") is None


def test_an_obstacle_of_one_plant_in_the_set_counts():
    ranged = {"A": [[1]], "B": [["b"]], "C": [[1]], "parameters": {"b": [0, 2]}}
    assert witness(ranged)["member"]["origin"] == "corner"
    assert is_confirmed(ranged, witness(ranged))
    limited = {**LAG, "goal": {"input_limits": [7]}}
    assert witness(limited, uncertainty={"B": 0.1}) is None
    found = witness(limited, uncertainty={"B": 0.2})
    assert (found["member"]["origin"], found["needed"]) == ("weakest", "15/2")
    assert is_confirmed(limited | {"uncertainty": {"B": 0.2}}, found)
    assert not is_confirmed(limited | {"uncertainty": {"B": 0.1}}, found)


def test_a_limit_that_the_steady_state_alone_exceeds_is_impossible():
    error = refusal(LAG, input_limits=[5])
    assert (error.witness["needed"], error.witness["rules_out"]) == ("6", "all")
    assert "u1 = 6" in str(error)
    assert witness(LAG, input_limits=[6]) is None
    assert witness(LAG, input_limits=[[7, 9]])["kind"] == "exceeded-limit"


def test_spare_inputs_share_the_steady_state():
    two = {**LAG, "B": [[1, 1]]}
    assert witness(two, input_limits=[3, 3]) is None
    assert witness(two, input_limits=[1, None]) is None
    assert "u1 + u2 = 6" in str(refusal(two, input_limits=[3, 2]))


def test_the_limits_are_refused_just_where_a_linear_program_finds_no_steady_state():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(80):
        n, m, p = 3, rng.integers(2, 6), rng.integers(1, 3)
        A, B, C, D = (rng.integers(-2, 3, shape) for shape in ((n, n), (n, m), (p, n), (p, m)))
        r, limits = rng.integers(-9, 10, p), [[-0.7, 1.3]] * (m - 1) + [rng.choice([None, 1])]
        if not C.any(axis=1).all():
            continue
        problem = symdesign.load(A=A, B=B, C=C, D=D, reference=r, input_limits=limits)
        found = witness(problem)
        if found and found["kind"] == "unstabilisable":
            continue
        bounds = [(None, None)] * n + limits[:-1] + [(-1, 1) if limits[-1] else (None, None)]
        steady = linprog(
            np.zeros(n + m), A_eq=np.block([[A, B], [C, D]]), b_eq=[0] * n + list(r), bounds=bounds
        )
        assert steady.success == (found is None)
        assert found is None or is_confirmed(problem, found)
        verdicts.append(steady.success)
    assert 10 < sum(verdicts) < len(verdicts) - 10


@pytest.mark.parametrize("discrete", [False, True])
def test_the_checker_confirms_just_the_polynomials_that_are_not_stable(discrete):
    rng, verdicts = random.Random(0), set()
    for _ in range(60):
        n = rng.randint(1, 4)
        f = [Rational(1), *(Rational(rng.randint(-2, 5), 4 if discrete else 1) for _ in range(n))]
        A = Matrix(n, n, lambda i, j, f=f, n=n: -f[n - j] if i == n - 1 else int(j == i + 1))
        unit = [1] + [0] * (n - 1)
        problem = {
            "A": A,
            "B": [0] * n,
            "C": unit,
            "time": "discrete" if discrete else "continuous",
        }
        stated = symdesign.load(problem).to_json()
        found = {
            "kind": "unstabilisable",
            "member": {"mode": 1, "system": stated["modes"][0] | {"C": [unit], "D": [[0]]}},
            "eigenvalues": [{"polynomial": list(map(str, f))}],
            "w": unit,
        }
        roots = np.roots(np.array(f, float))
        is_unstable = (np.abs(roots) - 1 if discrete else roots.real).max() > -1e-7
        assert is_confirmed(problem, found) == is_unstable
        verdicts.add(is_unstable)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("problem", "harmless"),
    [
        ({"A": [[1, 2], [0, -1]], "B": [1, -1], "C": [1, 0]}, {"B": [1, 1]}),
        ({"A": [[0, 1], [-1, -1]], "B": [0, 1], "C": [0, 1]}, {"reference": [0]}),
        (LAG | {"goal": {"input_limits": [5]}}, {"goal": {"input_limits": [6]}}),
    ],
    ids=["unstabilisable", "unheld-reference", "exceeded-limit"],
)
def test_the_checker_rejects_a_forged_witness(problem, harmless):
    found = witness(problem)
    forged = copy.deepcopy(found)
    forged["w"][0] = "17"
    assert is_confirmed(problem, found)
    assert not is_confirmed(problem, forged)
    assert not is_confirmed(problem | harmless, found)


def test_a_corner_that_no_value_of_the_parameter_gives_is_no_obstacle():
    """B = m + 1/m is at least 2, although the set has a corner with B = 1."""
    ranged = {"A": [[-1]], "B": [["m + 1/m"]], "C": [[1]], "parameters": {"m": [0.5, 2]}}
    assert witness(ranged, input_limits=[0.8]) is None
    assert witness(ranged, input_limits=[0.4])["member"]["origin"] == "nominal"
