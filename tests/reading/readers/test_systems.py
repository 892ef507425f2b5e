import numpy as np
import pytest
import scipy.signal
import sympy
from hypothesis import given
from hypothesis import strategies as st

from symdesign import InputError, load
from symdesign.exact import Rational
from symdesign.model.realisation import Ratio, realisation
from symdesign.reading.readers.systems import is_system


@pytest.fixture
def control():
    return pytest.importorskip("control")


def chain(control, rate, **names):
    first = control.ss(-rate, 1, 1, 0, inputs="u", outputs="v", **names)
    second = control.ss(-2, 1, 1, 0, inputs="v", outputs="y")
    return control.interconnect([first, second], inputs="u", outputs="y")


def test_generated_state_names_do_not_keep_modes_apart(control):
    assert load([chain(control, 1), chain(control, 3)]).state_names == ("x1", "x2")
    named = [chain(control, rate, states=["flow"]) for rate in (1, 3)]
    assert load(named).state_names == ("flow", "x2")


def test_state_names_override_those_that_differ(control):
    modes = [chain(control, 1, states=["a"]), chain(control, 3, states=["b"])]
    with pytest.raises(InputError, match="state_names"):
        load(modes)
    assert load(modes, state_names=["p", "q"]).state_names == ("p", "q")


def test_a_dlti_without_a_sampling_time_is_discrete():
    for system in (scipy.signal.dlti(0.5, 1, 1, 0, dt=None), scipy.signal.dlti(1, [1, 0], dt=None)):
        assert (load(system).time, load(system).dt) == ("discrete", None)


def test_a_sparse_matrix_is_not_asked_for_its_dense_form():
    class Sparse:
        @property
        def A(self):
            raise MemoryError

    assert not is_system(Sparse())


def test_without_zeros_the_states_are_the_output_and_its_derivatives(control, caplog):
    expected = load(A=[[0, 1], [-2, -0.1]], B=[0, 3], C=[1, 0])
    assert load(control.tf([6], [2, 0.2, 4])) == expected
    assert "derivatives" in caplog.text
    assert load(scipy.signal.lti([3], [1, 0.1, 2])) == expected
    assert load(scipy.signal.lti([], [-1 + 1j, -1 - 1j], 2)).A[0].tolist() == [[0, 1], [-2, -2]]
    assert load(control.tf(1, [1, -0.5], 0.25)).dt == sympy.Rational(1, 4)


def test_a_pole_that_two_inputs_share_is_one_state(control):
    problem = load(control.tf([[[1], [2]]], [[[1, 0], [1, 1, 0]]], inputs=["force", "wind"]))
    assert (problem.A[0].eigenvals(), problem.input_names) == ({0: 1, -1: 1}, ("force", "wind"))


def test_transfer_functions_that_are_refused(control):
    lag = control.tf(1, [1, 1])
    for source, fact in (
        ([lag, lag], "one mode"),
        (control.tf([1, 0, 0], [1, 1]), "proper"),
        (control.tf(2, 1), "constant"),
    ):
        with pytest.raises(InputError, match=fact):
            load(source)


@st.composite
def ratios(draw):
    bottom = [draw(st.integers(1, 2)), *draw(st.lists(st.integers(0, 2), max_size=3))]
    top = draw(st.lists(st.integers(-2, 2), min_size=1, max_size=len(bottom)))
    return Ratio(*([Rational(c) for c in part] for part in (top, bottom)))


@given(st.integers(1, 2), st.integers(1, 2), st.data())
def test_a_realisation_has_the_transfer_function(p, m, data):
    table = [[data.draw(ratios()) for _ in range(m)] for _ in range(p)]
    A, B, C, D = (M.to_numpy() for M in realisation(table))
    for s in (7, 3 + 5j):
        top, bottom = (
            np.array([[np.polyval([int(c) for c in x[k]], s) for x in row] for row in table])
            for k in (0, 1)
        )
        assert np.allclose(C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D, top / bottom)
