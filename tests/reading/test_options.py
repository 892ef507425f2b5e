"""Options over a source: signals that are set apart, the goal, and problems loaded before."""

import json

import pytest

from symdesign import InputError, load
from symdesign.api.problem import resolve_symbolic
from symdesign.exact import Rational
from symdesign.model import Range
from symdesign.model.problem import Complex
from tests.support import matrix, plant_file, vector

PLANT = {"A": "-1 2; 0 -3", "B": "1 2 3; 4 5 6", "C": "1 0; 0 1; 1 1", "D": "0 0 0; 0 0 7; 8 0 0"}
RANGED = PLANT | {"A": [["-k", 2], [0, -3]], "parameters": {"k": [1, 3]}}
APART = {"watch": 1, "disturbances": 2}


def test_signals_that_are_set_apart_keep_their_names_and_come_last():
    problem = load(PLANT, **APART)._model
    whole = problem.whole_plant
    assert (whole.input_names, whole.output_names) == (("u1", "u3", "u2"), ("y2", "y3", "y1"))
    assert matrix("1 3 2; 4 6 5") == whole.systems[0].B
    assert matrix("0 7; 8 0") == problem.plant.systems[0].D
    assert load(PLANT | APART)._model == problem
    assert load(PLANT, watch=[" y1 "], disturbances=["2.0"])._model == problem


def test_values_may_be_given_for_all_signals_or_only_the_active_ones():
    every = {"reference": [9, 2, 3], "input_weights": [1, 9, 3], "input_limits": [1, 9, None]}
    active = {"reference": [2, 3], "input_weights": [1, 3], "input_limits": [1, None]}
    every |= {"guarantee": "monotonic,non-overshooting,monotonic", "uncertainty": {"B": PLANT["B"]}}
    active |= {"guarantee": "non-overshooting,monotonic", "uncertainty": {"B": "1 3; 4 6"}}
    assert load(PLANT, **APART, **every) == load(PLANT, **APART, **active)


def test_a_reference_never_moves_to_another_output():
    source = PLANT | {"watch": 1, "reference": [2, 3]}
    assert list(load(source, watch=[1, 2]).reference) == [3]
    assert list(load(source, outputs=[3, 2]).reference) == [3, 2]
    for stated in (source, load(source)):
        with pytest.raises(InputError, match=r"reference.*'y1'"):
            load(stated, watch="y2")


def test_eigenvalues_go_to_the_output_that_is_named():
    for problem in (
        load(PLANT, watch=1, eigenvalues={"y2": [-5]}),
        load(load(PLANT, watch=1), eigenvalues={"y2": [-5]}),
        load(PLANT | {"watch": 1, "eigenvalues": {"y2": [-5]}}),
    ):
        assert problem._model.eigenvalues == (None, (vector("-5"),), None)


@pytest.mark.parametrize(
    ("inputs", "given", "expected"),
    [
        ("1,2", 3, [(-3, 3), (-3, 3)]),
        ("1,2", "3,4", [(-3, 3), (-4, 4)]),
        ("1,2", "0,4", [(0, 4), (0, 4)]),
        ("1,2", "[0,12],inf", [(0, 12), None]),
        ("1,2", "-1,2;0,5", [(-1, 2), (0, 5)]),
        ("1,2", [None, [1, 2]], [None, (1, 2)]),
        ("1", "1,5", [(1, 5)]),
        ("1", [[1, 5]], [(1, 5)]),
        ("1,2", [float("inf"), "null"], None),
    ],
)
def test_input_limits_in_every_spelling(inputs, given, expected):
    limits = load(PLANT, inputs=inputs, input_limits=given)._model.goal.input_limits
    assert limits == (expected and tuple(ends and Range(*ends) for ends in expected))


def test_the_default_controller_follows_the_problem():
    plain = PLANT | {"D": 0}
    assert load(plain, watch=1, sample=0.1, input_limits=1)._model.controller == "static"
    assert load(PLANT, outputs=1)._model.controller == "static"
    for source in (PLANT, plain | {"uncertainty": 0.1}, plain | {"C": [[[1, 0]], [[0, 1]]]}):
        assert load(source)._model.controller == "any"


@pytest.mark.parametrize("source", [PLANT, RANGED])
@pytest.mark.parametrize("sample", [None, 0.1])
@pytest.mark.parametrize("options", [{}, APART, APART | {"uncertainty": 0.1}])
def test_a_problem_reads_back_and_takes_a_new_task(source, sample, options):
    goal = {"controller": "integral", "same_gains": True, "input_limits": 2, "objective": "gain"}
    problem = load(source, sample=sample, goal=goal, **options)
    assert load(json.loads(json.dumps(problem.to_json()))) == problem
    task = {"x0": [1, 2], "state_names": ["a", "b"]}
    assert load(problem, **task) == load(source, sample=sample, goal=goal, **options, **task)


@pytest.mark.parametrize(
    ("source", "first", "then"),
    [
        (RANGED, APART, {"sample": 0.1}),
        (PLANT, {"sample": 0.1}, {"sample": 0.2}),
        (PLANT, {"sample": 0.1}, {"uncertainty": 0.1}),
        (PLANT, {"sample": 0.1}, {"states": 1, **APART}),
        (PLANT, {"uncertainty": 0.1}, APART),
        (PLANT, {"uncertainty": 0.1}, {"uncertainty": 0}),
        (PLANT, {"uncertainty": 0.1, "sample": 0.1}, {"uncertainty": 0.2}),
    ],
)
def test_options_in_two_steps_give_the_same_problem(source, first, then):
    assert load(load(source, **first), **then) == load(source, **(first | then))


@pytest.mark.parametrize(
    "options",
    [{"A": "1 0; 0 1"}, {"states": 1}, {"parameters": {"k": 2}}, {"uncertainty": 0.1}, APART],
)
def test_a_change_that_would_leave_a_stale_set_is_refused(options):
    with pytest.raises(InputError, match="model error"):
        load(load(RANGED), **options)


def test_a_loaded_problem_keeps_its_watched_output_under_new_names():
    assert load(load(PLANT, watch=3), output_names="a,b,c").output_names == ("a", "b")


def test_a_range_that_no_entry_uses_is_pointed_out(caplog):
    assert load(load(PLANT), parameters={"mass": (1, 2)}) == load(PLANT)
    assert "range of mass" in caplog.text


def test_new_sampled_matrices_drop_the_continuous_plant(caplog):
    changed = load(load(PLANT, sample=0.1), A="1 0; 0 1")
    assert (changed._model.continuous_plant, changed.time) == (None, "discrete")
    assert "continuous plant" in caplog.text


@pytest.mark.parametrize(
    ("options", "key"), [({"uncertainty": 0.1}, "plant_set"), (APART, "whole")]
)
def test_an_edited_plant_no_longer_fits_what_was_stored_with_it(options, key):
    document = load(PLANT, **options).to_json()
    document["modes"][0]["A"][0][0] = "-5"
    with pytest.raises(InputError, match=key):
        load(document)


def test_an_error_names_the_file_only_if_the_value_is_from_it(tmp_path):
    path = tmp_path / "p.json"
    for key, value in (("x0", [1]), ("x0", "x"), ("watch", 9), ("C", [1]), ("sample", -1)):
        path.write_text(json.dumps(PLANT | {"D": 0, key: value}))
        with pytest.raises(InputError, match=rf"p\.json: {key}"):
            load(path)
        path.write_text(json.dumps(PLANT | {"D": 0}))
        with pytest.raises(InputError, match=f"^{key}"):
            load(path, **{key: value})


def test_complex_hidden_eigenvalues_come_in_pairs():
    problem = load(plant_file("faults/complex_pair"))
    assert problem._model.hidden_pairs == ((Complex(-20, 10),),)
    assert problem._model.fixed_counts == (2, 1)
    assert load(problem.to_json()) == problem
    assert load(problem, eigenvalues={"hidden": [-20 + 10j, "-20 - 10i"], "y1": -5}) == problem
    for given, fact in (
        ({"hidden": [-1 + 1j, -2]}, "conjugate"),
        ({"hidden": [1 + 1j, 1 - 1j]}, "negative"),
        ({"y1": [-1 + 1j, -1 - 1j]}, "real"),
    ):
        with pytest.raises(InputError, match=fact):
            load(problem, eigenvalues=given)


def test_a_continuous_band_and_eigenvalues_are_sampled_with_the_plant():
    problem = load(plant_file("faults/complex_pair"), band=[-8, -1], sample=0.1)._model
    assert problem.goal.band == vector("0.449329 0.9048374")
    assert problem.eigenvalues[1] == (vector("0.606531"),)
    assert problem.hidden_pairs == ((Complex(*vector("0.073122 0.113881")),),)
    assert load(PLANT, band=[0.2, 0.5], sample=0.1)._model.goal.band == vector("0.2 0.5")


def test_eigenvalues_may_be_written_in_parameters():
    source = {"A": 0, "B": 1, "C": 1, "parameters": {"w": 3}, "eigenvalues": {"y1": ["-2*w"]}}
    assert load(source)._model.eigenvalues[1] == (vector("-6"),)
    ((value,),) = resolve_symbolic(source, {}, numeric=False).eigenvalues[1]
    assert value.numerator([Rational(0), Rational(5)]) == -10


def test_rounding_keeps_a_short_entry_and_names_what_it_drops(caplog):
    source = plant_file("faults/rounded_away")
    assert load(source, round_model=4).A == load(source).A
    noisy = load(source, A=[[1e-17, 1], [-20000, 0.123456]], round_model=4)
    assert noisy.A[0].tolist() == [[0, 1], [-20000, 0]]
    assert "A(2,2) = 0.123456" in caplog.text


def test_a_zero_row_of_c_is_named(cli, caplog):
    assert (
        "states" not in cli("design", str(plant_file("faults/zero_output")), "--workers", "1").err
    )
    load(plant_file("faults/zero_output"))
    assert "row of C for y1 is zero" in caplog.text


def test_the_printed_problem_says_what_the_design_must_serve():
    text = str(load(plant_file("crane_payload"), sample=0.1))
    for fact in ("200 ≤ m ≤ 1000", "-4000 ≤ u1 ≤ 4000", "only at the samples"):
        assert fact in text


def test_a_range_that_stays_a_symbol_is_not_called_idle(caplog):
    symbolic = resolve_symbolic(plant_file("crane_payload"), {}, numeric=False)
    assert list(symbolic.parameters.ranges) == ["m"]
    assert "no effect" not in caplog.text


@pytest.mark.parametrize("inputs", ["1", "1,2"])
def test_a_limit_on_one_side_alone_is_refused_as_such(inputs):
    with pytest.raises(InputError, match="two finite ends"):
        load(PLANT, inputs=inputs, input_limits="[0,inf]")


def test_a_short_reference_points_to_watch_if_the_inputs_cannot_steer_every_output():
    plant = {"A": [[0, 1], [-2, -1]], "B": [0, 1], "C": [[1, 0], [0, 1]]}
    with pytest.raises(InputError, match=r"1 entry, .* 2.*watch"):
        load(plant, reference=1)


def test_a_setting_that_fell_into_the_table_of_parameters_gets_a_note(tmp_path, caplog):
    text = 'A = "-1/dt"\nB = 1\nC = 1\n[parameters]\ndt = 2\nspare = 3\n'
    (path := tmp_path / "plant.toml").write_text(text)
    load(path)
    assert caplog.messages == []
    path.write_text(text + "reference = 5\nsettling_time = 2\n")
    assert list(load(path).reference) == [1]
    top, goal = caplog.messages
    assert ("'reference'" in top, "at the top" in top) == (True, True)
    assert ("'settling_time'" in goal, "[goal]" in goal) == (True, True)
