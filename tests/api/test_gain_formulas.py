"""The gains as formulas equal those of `design`, wherever the eigenvalues determine them."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symdesign
from symdesign import InputError, UndecidedError, derive

THREE = {"y1": ["-w", "-2*w", "-3*w"]}
CHAIN = {"A": [[0, 1, 0], [0, 0, 1], [0, 0, 0]], "B": [0, 0, 1], "C": [1, 0, 0]}
MOTOR = {
    "A": [[0, 1, 0], [0, "-b/J", "K/J"], [0, "-K/L", "-R/L"]],
    "B": [0, 0, "1/L"],
    "C": [1, 0, 0],
    "reference": [2],
    "parameters": ["J", "b", "K", "R", "L", "w"],
    "eigenvalues": THREE,
}
PROBLEMS = {
    "a DC motor": MOTOR,
    "a cart with and without its load": {
        "modes": [
            ([[0, 1], [f"-k/({mass})", f"-c/({mass})"]], [0, f"1/({mass})"])
            for mass in ("m", "m + load")
        ],
        "C": [1, 0],
        "parameters": ["m", "load", "k", "c", "w"],
        "eigenvalues": {"y1": ["-w", "-2*w"]},
    },
    "two modes at different speeds": {
        "modes": [([[0, c], [-1, "-d"]], [0, "g"]) for c in (1, "c")],
        "C": [1, 0],
        "parameters": ["c", "d", "g", "w"],
        "eigenvalues": {"y1": [["-w", "-c*w"], ["-3*w", "-3*c*w"]]},
    },
    "two outputs": {
        "modes": [
            ([[0, 1, 0], ["a", 0, x], [1, 1, "-a"]], [[0, 0], [1, x], [0, "g"]]) for x in (1, 2)
        ],
        "C": [[1, 0, 0], [0, 0, 1]],
        "parameters": ["a", "g", "w"],
        "eigenvalues": {"y1": ["-w", "-2*w"], "y2": [["-w", "-a"]]},
    },
    "a cancelled zero": {
        **CHAIN,
        "C": ["z", 1, 0],
        "parameters": ["z", "w"],
        "eigenvalues": {"y1": ["-w", "-2*w"]},
    },
    "redundant inputs with weights": {
        **CHAIN,
        "B": [[0, 0], [0, 0], ["g", 2]],
        "goal": {"input_weights": [1, 3]},
        "parameters": ["g", "w"],
        "eigenvalues": THREE,
    },
    "discrete time": {
        "A": [[1, "h"], [0, "1 - h*c"]],
        "B": [0, "h"],
        "C": [1, 0],
        "time": "discrete",
        "parameters": ["h", "c", "w"],
        "eigenvalues": {"y1": ["1/(1 + w)", "1/(2 + w)"]},
    },
}


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=settings().max_examples // 15)
@given(rng=st.randoms(use_true_random=True))
def test_with_values_put_in_they_are_the_gains_of_design(name, rng):
    gains = derive(PROBLEMS[name], gains=True).gains
    values = {x: sympy.Rational(rng.randint(1, 9999), 1009) for x in gains.symbols}
    design = symdesign.design(PROBLEMS[name], parameters=values)
    for letter in ("F", "G", "Kr"):
        assert tuple(M.subs(values) for M in getattr(gains, letter)) == getattr(design, letter)


def test_the_motors_formulas_fail_exactly_where_it_cannot_be_driven():
    gains = derive(MOTOR, gains=True).gains
    J, _, K, _, L, w = gains.symbols
    assert gains.Kr[0][0] == -gains.F[0][0] == 6 * J * L * w**3 / K
    assert set(gains.poles) == {J, K, L}
    assert w in gains.singular


def test_the_json_parses_whatever_the_parameters_are_called():
    names = {"A": [[0, 1], ["-E/I", "-beta"]], "B": [0, "1/I"], "C": [1, 0]}
    found = derive(names, parameters="E,I,beta,S", eigenvalues={"y1": ["-S", -1]}, gains=True)
    assert (sympy.Matrix(found.to_json()["F"][0]) - found.gains.F[0]).expand().is_zero_matrix


def test_a_cancelled_zero_comes_with_its_condition_for_stability():
    found = derive(PROBLEMS["a cancelled zero"], gains=True)
    assert found.to_json()["hidden_stability"] == ["z"]
    assert "z > 0" in str(found)


def test_where_an_eigenvector_is_not_unique_one_choice_assigns_the_eigenvalues():
    A, B = sympy.Matrix(CHAIN["A"]), sympy.Matrix([[0, 0], [1, 0], [0, 1]])
    found = derive(CHAIN, B=B, parameters=["w"], eigenvalues=THREE, gains=True)
    (w,), loop = found.gains.symbols, A + B * found.gains.F[0]
    assert set(loop.eigenvals()) == {-w, -2 * w, -3 * w}
    assert found.to_json()["has_other_eigenvectors"]
    assert "Cramer" in str(found)


def test_the_formulas_typeset(typeset):
    assert "Kr" in typeset(derive(MOTOR, gains=True).latex())


@pytest.mark.parametrize(
    ("changes", "error", "fact"),
    [
        ({"eigenvalues": {}}, InputError, "eigenvalues of y1"),
        ({"eigenvalues": {"y1": ["-w", "-2*w"]}}, InputError, "Give 3"),
        ({"eigenvalues": {"y1": ["-w", "-w", -1]}}, UndecidedError, "repeated"),
        ({"eigenvalues": {"y1": ["-v", -2, -1]}}, InputError, "'v'"),
        ({"C": [0, 1, 0]}, UndecidedError, "steady state"),
        ({"D": [1]}, InputError, r"\bD\b"),
    ],
)
def test_what_has_no_formulas_is_refused_with_its_cause(changes, error, fact):
    with pytest.raises(error, match=fact):
        derive({**MOTOR, **changes}, gains=True)


@pytest.mark.parametrize(
    ("symbols", "window", "fact"),
    [
        (None, (1, 2), "two of the parameters"),
        ("w,w", (1, 2), "two of the parameters"),
        ("w,Q", (1, 2), "'Q'"),
        ("w,J", (1, 2), "'b'.*needs a value"),
    ],
)
def test_a_region_needs_two_parameters_and_values_for_the_rest(symbols, window, fact):
    with pytest.raises(InputError, match=fact):
        derive(MOTOR, gains=True).gains.region(symbols, window=window)


def test_a_monotonic_output_with_one_tuple_is_not_blamed_for_too_many_corners():
    chain = [[int(j == i + 1 > 1) for j in range(10)] for i in range(10)]
    problem = {
        "A": chain,
        "B": [[int(i == 0), int(i == 9)] for i in range(10)],
        "C": [[int(j == k) for j in range(10)] for k in range(2)],
        "parameters": {"a": 1, "b": 1},
        "eigenvalues": {"y1": ["-a"], "y2": ["-b", *range(-10, -2)]},
        "goal": {"guarantee": ["monotonic", "non-overshooting"]},
        "x0_box": [["-0.001"] * 10, ["0.001"] * 10],
    }
    text = str(symdesign.derive(problem).gains.region())
    assert "over 256 corners" in text
    assert "never monotonic" not in text
