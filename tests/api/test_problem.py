import dataclasses
import json
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.signal
import scipy.sparse
import sympy
from sympy.physics.control import StateSpace

from symdesign import InputError, Problem, load
from symdesign.api.options import ProblemOptions
from symdesign.reading.keys import OPTIONS

A, B, C = [[0, 1], [-2, -0.1]], [[0], [1]], [[1, 0]]
PLANT = load((A, B, C))
THREE = {
    "A": "[1 2 3; 4 5 6; 7 8 9]",
    "B": "[1 2; 3 4; 5 6]",
    "C": "[1 0 0; 0 0 1]",
    "D": "[0 1; 0 0]",
    "state_names": ["h", "v", "pitch rate"],
    "x0": [10, 20, 30],
    "reference": [5, 6],
}


def test_a_problem_is_exact_immutable_and_prints():
    assert (sympy.Matrix([[0, 1], [-2, sympy.Rational(-1, 10)]]),) == PLANT.A
    assert (list(PLANT.reference), list(PLANT.x0), PLANT.dt) == ([1], [0, 0], None)
    assert pickle.loads(pickle.dumps(PLANT)) == PLANT
    with pytest.raises(dataclasses.FrozenInstanceError):
        PLANT.name = "other"
    named = load(PLANT, name="<b>\x1b", band=(-8, -0.5))
    assert "1 mode, 2 states, 1 input, 1 output, continuous time" in repr(named)
    assert "(-8, -0.5)" in str(named)
    assert "&lt;b&gt; " in named._repr_html_()


def test_the_typed_keywords_are_the_accepted_ones():
    assert set(ProblemOptions.__annotations__) == set(OPTIONS) - {"source", "rounded_digits"}


def test_help_describes_every_keyword():
    heads = re.findall(r"(?m)^ *(\w[\w, ]*) : ", load.__doc__)
    described = {name for head in heads for name in head.split(", ")}
    assert described == {"source", *ProblemOptions.__annotations__}


def test_the_class_reads_like_load():
    assert Problem(A=A, B=B, C=C) == PLANT
    assert Problem(PLANT, reference=2) == load(PLANT, reference=2)


@pytest.mark.parametrize(
    "convert",
    [
        *(lambda x, kind=kind: np.array(x, kind) for kind in ("f2", "f4", "f8", "c8", object)),
        lambda x: np.array([[str(e) for e in row] for row in x], np.longdouble),
        lambda x: np.array(x).view(np.matrix),
        lambda x: [[Decimal(str(e)) for e in row] for row in x],
        lambda x: tuple(tuple(Fraction(str(e)) for e in row) for row in x),
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        sympy.Matrix,
        sympy.SparseMatrix,
    ],
)
def test_matrices_of_any_kind(convert):
    assert load(A=convert(A), B=convert(B), C=convert(C)) == PLANT


def test_print_options_do_not_change_a_number():
    with np.printoptions(legacy="1.13", precision=2):
        assert load((np.float32(1.2345678), 1, 1)).A[0][0] == sympy.Rational("1.2345678")


def test_scalars_flat_vectors_and_unsigned_integers():
    assert load((np.int8(-4), np.array(2), np.uint64(1))) == load(([[-4]], [[2]], [[1]]))
    assert load((A, np.uint8([0, 1]), [1, 0], [[0]])) == PLANT
    assert load((-1, [1, 2], 1)).B[0].shape == (1, 2)


def test_decimals_keep_a_rank_loss():
    B = np.array([[0.8, -0.8, -0.4], [-0.3, 0.9, -0.4], [-0.5, -0.1, 0.8]])
    assert load((np.eye(3), B, [1, 0, 0])).B[0].rank() == 2


def test_systems_of_scipy_and_sympy():
    assert load(scipy.signal.StateSpace(A, B, C, 0)) == PLANT
    assert load(scipy.signal.StateSpace(A, B, C, 0, dt=0.5)) == load(PLANT, dt=0.5, time="discrete")
    assert load(StateSpace(*map(sympy.Matrix, (A, B, C)))) == PLANT


def test_systems_of_python_control():
    control = pytest.importorskip("control")
    assert load(control.ss(A, B, C, 0)) == PLANT
    assert load(control.ss(A, B, C, 0, True)) == load(PLANT, time="discrete")
    named = control.ss(A, B, C, 0, 0.1, states=["h", "v"], outputs="height")
    problem = load([named, named])
    assert (len(problem.A), str(problem.dt)) == (2, "1/10")
    assert (problem.state_names, problem.input_names) == (("h", "v"), ("u1",))
    assert load(modes=[named, named]) == problem
    with pytest.raises(InputError, match="dt differs in source 2"):
        load([named, control.ss(A, B, C, 0, 0.2)])


def test_modes_in_every_spelling(tmp_path):
    other = [[1, 2], [3, 4]]
    two = load(A=[A, other], B=B, C=C)
    (tmp_path / "1.json").write_text(json.dumps({"A": A, "B": B}))
    (tmp_path / "2.toml").write_text(f"A = {other}\nB = {B}")
    (tmp_path / "task.toml").write_text(f"C = {C}\nreference = 1")
    assert load([tmp_path / name for name in ("1.json", "2.toml", "task.toml")]) == two
    assert load([(A, B, C), (other, B, np.array(C, float))]) == two
    assert load(modes=[(A, B), {"A": other, "B": B}], C=C) == two
    assert load((np.array([A, other]), [B, B], C)) == two
    assert load({"format": 1, "problem": two.to_json()}) == two
    assert load(PLANT, A=[A, other]) == two


def test_options_override_the_source():
    changed = load(
        "three_outputs_low_gain",
        reference="-1,0,1",
        settling_time=4,
        goal={"guarantee": "monotonic"},
    )
    assert list(changed.reference) == [-1, 0, 1]
    assert changed.to_json()["goal"] == {"guarantee": ["monotonic"] * 3, "settling_time": "4"}
    assert "eigenvalues" not in load("two_outputs", eigenvalues={}).to_json()
    rounded = load((1.2345, 1, 1), round_model=2)
    assert (rounded.A[0][0], rounded.to_json()["rounded_digits"]) == (sympy.Rational(6, 5), 2)


def test_fewer_outputs_from_a_loaded_problem():
    fewer = load(load("tank_minimum_phase"), C=[1, 0, 0, 0], reference=2)
    assert fewer.output_names == ("y1",)


def test_selection_cuts_everything_that_is_given_per_signal():
    problem = load(THREE, states="pitch rate,1", inputs=1, outputs=[2, 1])
    expected = {"A": "[9 7; 3 1]", "B": [5, 1], "C": "[1 0; 0 1]", "x0": [30, 10]}
    assert problem == load(expected, reference=[6, 5], state_names=["pitch rate", "h"])
    assert list(load(THREE, inputs=1, outputs=[2, 1], reference=[1, 2]).reference) == [1, 2]


def test_selection_says_what_it_loses(caplog):
    load(THREE, states="1-2", inputs="u1")
    assert "row 2 of C uses states that were left out" in caplog.text
    assert "eigenvalues" not in load("three_outputs", outputs="3,1").to_json()
    assert "left out the source's eigenvalues" in caplog.text


def test_without_C_the_outputs_are_states():
    problem = load(A=A, B=B, state_names=["h", "v"], outputs="v")
    assert (list(problem.C), problem.output_names) == ([0, 1], ("v",))


def test_parameters_get_their_values():
    source = {"A": [[0, 1], ["-k/m", -0.1]], "B": B, "C": C, "parameters": {"k": 6, "m": 1}}
    assert load(source, parameters={"m": 3}) == PLANT
    with pytest.raises(InputError, match="'M' is not declared; did you mean 'm'"):
        load(source, parameters={"M": 3})
    m = sympy.Symbol("m")
    assert load((sympy.Matrix([[0, 1], [-6 / m, -0.1]]), B, C), parameters={m: 3}) == PLANT


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (None, {}, "A is missing"),
        ("three_output", {}, "did you mean 'three_outputs'"),
        ("absent.toml", {}, "absent.toml: there is no such file"),
        (3.5, {}, "cannot read a plant from a value of type float"),
        (PLANT, {"refrence": 1}, "did you mean 'reference'"),
        (PLANT, {"round_model": 0}, "round_model: "),
        (THREE, {"states": [0, 1]}, "states: 0 is out of range; count from 1 to 3"),
        (THREE, {"states": "1,h"}, "each only once"),
        (THREE, {"states": "pitch"}, "did you mean 'pitch rate'"),
        ((sympy.Symbol("m"), 1, 1), {}, "'m' has no value"),
        ((sympy.sqrt(2), 1, 1), {}, "not a rational number"),
        ((sympy.I, 1, 1), {}, "complex"),
        ((np.array([[True]]), 1, 1), {}, "expected a number"),
        ((np.ma.masked_equal([[1]], 1), 1, 1), {}, "masked"),
        ((scipy.sparse.eye_array(10**5), 1, 1), {}, "past the limit"),
        ((np.eye(201), np.ones(201), np.ones(201)), {}, "201 states, and the limit is 200"),
        ([PLANT, (A, B, [0, 1]), (A, B)], {}, "C of mode 3 is missing"),
        ([PLANT, load(PLANT, time="discrete")], {}, "time differs"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(InputError, match=message):
        load(source, **options)
