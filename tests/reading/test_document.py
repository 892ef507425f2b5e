import copy
import json

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import symdesign
from symdesign import examples, limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.reading import keys
from symdesign.reading.document import problem_document
from symdesign.reading.problem import build_problem
from tests.support import matrix, vector

PLANT = {"A": [[0, 1], [-2, -3]], "B": [0, 1], "C": [1, 0]}
FULL = {
    "name": "Everything",
    "time": "discrete",
    "dt": "0.1",
    "modes": [{"A": "[0 1; 2 3]", "B": [0, 1], "D": 0}, {"A": [[1, 0], [0, 1]], "B": [1, 1]}],
    "C": [1, 0],
    "state_names": ["h", "v"],
    "input_names": ["thrust"],
    "output_names": ["height"],
    "reference": "-7/3",
    "initial_states": [[1, 2], "[3 4]"],
    "x0_box": [[-1, -1], [1, 1]],
    "rounded_digits": 3,
    "eigenvalues": {"hidden": [], "height": [0.5, [0.1, 0.2]]},
    "goal": {
        "guarantee": "Monotonic from x0",
        "partition": [0, 2],
        "band": [0.1, 0.9],
        "settling_time": 20,
        "input_weights": 2,
    },
}


def test_every_key_is_read_and_written_back():
    problem = build_problem(FULL, "p")
    assert problem.eigenvalues == ((), (vector(".5 .5"), vector(".1 .2")))
    assert problem.x0 == vector("1 2")
    document = json.loads(json.dumps(problem_document(problem)))
    assert document["eigenvalues"] == {"hidden": [], "y1": [["1/2", "1/2"], ["1/10", "1/5"]]}
    assert document["goal"]["guarantee"] == ["monotonic-from-x0"]
    assert (document["reference"], document["goal"]["partition"]) == (["-7/3"], [0, 2])
    assert build_problem(document, "p") == problem


def test_defaults_are_not_written():
    document = problem_document(build_problem(PLANT, ""))
    assert set(document) == {"name", "source", "time", "modes", "C", "reference", "x0", "goal"}


@pytest.mark.parametrize("name", examples.names())
def test_examples_survive_json(name):
    problem = symdesign.load(name)
    assert symdesign.load(json.loads(json.dumps(problem.to_json()))) == problem


@pytest.mark.parametrize(
    "A",
    [
        "[0 1; -2 -0.1]",
        "[0, 1\n −2, -1.0D-1]  % pasted",
        "0 1; -4 / 2 ...\n -1/10",
        "[[0, 1], [-2, -0.1]]",
        "[[ 0.   1. ]\n [-2.  -0.1]]",
        ["[0 1]", [-2, "-.1"]],
    ],
)
def test_matrices_as_text(A):
    assert matrix("0 1; -2 -1/10") == build_problem(PLANT | {"A": A}, "").plant.modes[0].A


def test_keys_in_any_case():
    typed = {"a": PLANT["A"], "b": [0, 1], "c": [1, 0], "X0": [0, 0], "GOAL": {"Band": [-2, -1]}}
    assert build_problem(typed, "") == build_problem(PLANT | {"goal": {"band": "-2,-1"}}, "")


def test_numbers_up_to_the_limit_are_written_back():
    problem = build_problem(PLANT | {"reference": "9" * limits.DIGITS + "/7"}, "")
    assert problem.reference == (Rational(10**limits.DIGITS - 1, 7),)
    assert build_problem(problem_document(problem), "") == problem


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"refrence": 1}, "unknown key 'refrence'; did you mean 'reference'"),
        ({"band": [-2, -1]}, r"belongs under \[goal\]"),
        ({"goal": {"x0": [0, 0]}}, "goal: .*belongs at the top"),
        ({"a": 1}, "'A' is given twice"),
        ({"modes": [PLANT]}, "A is given at the top and in mode 1"),
        ({"B": None}, "B is missing"),
        ({"A": [[0, 1], [2]]}, "A: row 2 has 1 entry,"),
        ({"A": [[0, True], [2, 3]]}, "A: row 1, column 2: true is not a number"),
        ({"A": "[0 1; 2 - 3]"}, "A: row 2 has 3 entries"),
        ({"A": "[0,,1; 2,3]"}, "empty entry"),
        ({"A": "[0 1; 2 3"}, "brackets"),
        ({"A": "[0 1; 2 1/m]"}, r"row 2, column 2: .*\[parameters\]"),
        ({"A": [[0, "1 2"], [2, 3]]}, "row 1, column 2"),
        ({"A": [[0, "1+2i"], [2, 3]]}, "complex"),
        ({"B": [[0, 1]]}, "B is 1 × 2, but must be 2 × "),
        ({"D": [[0.5, 1]]}, "D is 1 × 2, but must be 1 × 1"),
        ({"reference": float("inf")}, "reference: entry 1: 'inf' is not a finite"),
        ({"reference": "1e999999999"}, "exponent"),
        ({"reference": 10**limits.DIGITS}, "digits"),
        ({"reference": []}, "reference: it is empty"),
        ({"x0": [1]}, "x0 has 1 entry, but needs 2"),
        ({"dt": 0.1}, "discrete"),
        ({"time": "discret"}, "did you mean 'discrete'"),
        ({"goal": {"guarantee": "none"}}, "guarantee: unknown word 'none'"),
        ({"goal": {"partition": [0.5, 1.5]}}, "partition: .*whole number"),
        ({"eigenvalues": {"y2": [-1]}}, "eigenvalues: unknown key 'y2'"),
        ({"eigenvalues": {"y1": [[-1, -2]]}}, "one per mode"),
        ({"output_names": "h", "eigenvalues": {"h": [-1], "y1": [-1]}}, "given twice"),
        ({"name": 3}, "name: expected text"),
    ],
)
def test_refusals_name_the_file_and_the_place(change, message):
    with pytest.raises(InputError, match=rf"^p\.toml: .*{message}"):
        build_problem(PLANT | change, "p.toml")


JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 3)
    | st.floats()
    | st.text("[]1-2,; /yA", max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["A", "B", "y1", "band", "guarantee"]), inner, max_size=2)
    ),
    max_leaves=6,
)


@given(JUNK)
def test_any_value_under_any_key_gives_a_problem_or_one_error(junk):
    places = [{key: junk} for key in keys.PROBLEM] + [{"goal": {key: junk}} for key in keys.GOAL]
    for base in (PLANT, FULL):
        for change in [*places, {"eigenvalues": {"y1": junk}}]:
            for options in ({}, {"states": "2,1"}):
                try:
                    problem = symdesign.load(copy.deepcopy(base) | change, **options)
                except InputError:
                    continue
                assert symdesign.load(problem.to_json()) == problem


@st.composite
def plants(draw):
    n, m, p, modes = (draw(st.integers(1, 3)) for _ in range(4))
    entry = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([0.0, 1.0, -2.5])

    def array(height, width):
        entries = draw(st.lists(entry, min_size=height * width, max_size=height * width))
        return np.reshape(entries, (height, width))

    named = {
        f"{key}{q + 1}": array(n, size) for q in range(modes) for key, size in (("A", n), ("B", m))
    }
    return named | {"C": array(p, n)}


@given(plants())
def test_what_is_written_in_any_format_reads_back(tmp_path_factory, named):
    folder = tmp_path_factory.mktemp("formats")
    lists = {name: array.tolist() for name, array in named.items()}
    modes = [{key: lists[f"{key}{q + 1}"] for key in "AB"} for q in range(len(named) // 2)]

    def text(rows, between):
        return "\n".join(between.join(map(repr, row)) for row in rows)

    tables = "".join(f"[[modes]]\nA = {mode['A']}\nB = {mode['B']}\n" for mode in modes)
    (folder / "p.toml").write_text(f"C = {lists['C']}\n{tables}")
    (folder / "p.json").write_text(json.dumps({"modes": modes, "C": lists["C"]}))
    (folder / "p.m").write_text("".join(f"{x} = [{text(lists[x], ' ')}];\n" for x in lists))
    scipy.io.savemat(folder / "p.mat", named)
    np.savez(folder / "p.npz", **named)
    for name, rows in lists.items():
        (folder / f"{name}.csv").write_text(text(rows, ","))
    expected = symdesign.load(modes=modes, C=named["C"])
    assert np.array_equal(expected._model.plant.C.to_numpy(), named["C"])
    for name in ("p.toml", "p.json", "p.m", "p.mat", "p.npz", ""):
        assert symdesign.load(folder / name) == expected, name


def test_a_flat_d_takes_the_shape_that_the_plant_needs():
    plant = {"A": [[0, 1], [-2, -3]], "B": [0, 1], "C": [[1, 0], [0, 1]]}
    assert symdesign.load(plant, D=[2, 0]) == symdesign.load(plant, D=[[2], [0]])
    plant |= {"B": [[1, 0], [0, 1]], "C": [1, 0]}
    assert symdesign.load(plant, D=[2, 0]) == symdesign.load(plant, D=[[2, 0]])
