"""Small inputs on which other tools go wrong."""

import numpy as np
import pytest
from sympy import Matrix

import symdesign
from symdesign import ImpossibleError
from tests import oracle
from tests.theorems.subjects import static_only

DOUBLE_INTEGRATOR = {"A": [[0, 1], [0, 0]], "B": [0, 1]}
TWO_LAGS = {"A": [[0, 1], [-2, -3]], "B": [0, 1]}
FIXED_HALF = {"A": [[4, 3], [-4.5, -3.5]], "B": [1, -1], "C": [1, 0]}
DEPENDENT_INPUTS = {"A": [[0, 1], [-4, -1.2]], "B": [[0, 0], [4, 4]], "C": [1, 0]}


@static_only()
def design(plant, *y1, **options):
    given = {"eigenvalues": {"y1": list(y1)}} if y1 else {}
    return symdesign.design(**plant, **given, **options, workers=1)


def test_dependent_inputs_share_the_effort():
    assert (Matrix([["-1/4", "-19/40"]] * 2),) == design(DEPENDENT_INPUTS, -2, -3).F


def test_a_fixed_eigenvalue_is_named_and_may_be_asked_for():
    with pytest.raises(ImpossibleError, match="eigenvalue -1/2 is fixed"):
        design(FIXED_HALF, -1, -2)
    found = design(FIXED_HALF, -1, "-1/2")
    loop = Matrix(found.problem.A[0] + found.problem.B[0] * found.F[0])
    assert loop.eigenvals() == {-1: 1, Matrix(["-1/2"])[0]: 1}


def test_an_unstable_fixed_eigenvalue_is_impossible():
    with pytest.raises(ImpossibleError, match="eigenvalue 1 cannot be stabilised"):
        design({"A": [[1, 0], [0, -1]], "B": [0, 1], "C": [0, 1]})


@pytest.mark.parametrize("convert", [lambda rows: rows, np.array])
def test_decimals_do_not_hide_a_loss_of_rank(convert):
    B = convert([[0.8, -0.8, -0.4], [-0.3, 0.9, -0.4], [-0.5, -0.1, 0.8]])
    assert symdesign.load(A=-np.eye(3), B=B, C=np.eye(3)).B[0].rank() == 2
    with pytest.raises(ImpossibleError, match=r"outputs \(3\) than independent inputs"):
        design({"A": -np.eye(3), "B": B, "C": np.eye(3)})


def test_no_zeros_are_invented():
    A = [[0, 1, 0], [0, 0, 10000], [0, -1, -1000]]
    assert symdesign.analyze(A=A, B=[0, 0, 1000], C=[1, 0, 0]).zeros[0].size == 0


def test_flat_vectors_are_a_column_and_a_row():
    problem = symdesign.load(A=[[1, 1], [0, 1]], B=[1, 1], C=[1, 0])
    assert (problem.B[0].shape, problem.C.shape) == ((2, 1), (1, 2))


@pytest.mark.parametrize("kind", [int, np.int8, np.int64])
def test_scalars_are_a_plant(kind):
    found = design({"A": kind(-4), "B": kind(2), "C": kind(1)}, -1)
    assert ((Matrix(["3/2"]),), (Matrix(["1/2"]),)) == (found.F, found.G)


@pytest.mark.parametrize("reference", [1, -1])
def test_undershoot_is_not_overshoot(reference):
    found = design({**DOUBLE_INTEGRATOR, "C": [2, -1]}, -1, -2, reference=reference)
    assert found.guarantees == {"y1": "non-overshooting"}
    assert found.performance.undershoots[0] > 0.05
    oracle.assert_guarantees(found.to_json())


def test_a_negative_step_mirrors_the_response():
    up, down = (design(DEPENDENT_INPUTS, -2, -3, reference=r) for r in (1, -1))
    assert (down.F, down.G[0], down.guarantees) == (up.F, -up.G[0], up.guarantees)


@pytest.mark.parametrize("x0", [[0, 0], [1, 0], [1, 2]])
@pytest.mark.parametrize("y1", [(), (-2, -3)])
def test_a_zero_step_divides_by_nothing(x0, y1):
    found = design(DEPENDENT_INPUTS, *y1, x0=x0, reference=x0[0])
    assert found.guarantees["y1"] != "none"
    assert "nan" not in str(found)
    assert found.rounded().stable


def test_a_repeated_eigenvalue_must_be_separated():
    with pytest.raises(ImpossibleError, match=r"no diagonalisable.*Separate"):
        design({**DOUBLE_INTEGRATOR, "C": [1, 0]}, -1, -1)


def test_an_eigenvalue_on_a_zero_is_hidden():
    found = design({**TWO_LAGS, "C": [1, 1]}, -1, -2)
    assert ((Matrix([[0, 0]]),), (Matrix([2]),)) == (found.F, found.G)
    assert (found.partition, found.guarantees) == ((1, 1), {"y1": "monotonic"})


def test_a_zero_at_the_origin_leaves_no_steady_state():
    with pytest.raises(ImpossibleError, match=r"no steady state gives y = 1.*zero at the origin"):
        design({**TWO_LAGS, "C": [0, 1]})


def test_too_many_outputs_are_named():
    plant = {"A": -np.eye(3), "B": [[1, 0], [1, 0], [0, 1]], "C": np.eye(3)}
    with pytest.raises(ImpossibleError, match="y1 and y2 conflict"):
        design(plant, reference=[1, 2, 3])


def test_relative_degree_two_cannot_be_monotonic_from_every_state():
    with pytest.raises(ImpossibleError, match="relative degree"):
        design({**DOUBLE_INTEGRATOR, "C": [1, 0]}, guarantee="monotonic")


def test_given_eigenvalues_that_must_overshoot_still_give_their_design():
    with pytest.raises(ImpossibleError, match=r"y1 overshoots from x0.*t = ") as caught:
        design({**DOUBLE_INTEGRATOR, "C": [1, 0]}, -1, -2, x0=[0, 5])
    assert caught.value.design.guarantees == {"y1": "none"}
    assert symdesign.verify(caught.value.design).valid


def test_the_freedom_beside_given_eigenvalues_is_searched():
    plant = {"A": np.eye(3, k=1), "B": [[0, 0], [1, 0], [0, 1]], "C": [1, 0, 0]}
    found = design(plant, -1, -2, -3, x0=[0, 50, 0])
    assert found.guarantees == {"y1": "non-overshooting"}
    oracle.assert_guarantees(found.to_json())


@static_only()
def test_conflicting_tuples_are_named():
    pairs = [[-1, -2], [-2, -3], [-3, -4], [-4, -5], [-5, -6], [-6, -7]]
    given = {"hidden": [[-1, -2]], "y1": pairs[:2], "y2": pairs[2:4], "y3": pairs[4:]}
    with pytest.raises(ImpossibleError, match=r"\(-1, -2\) of hidden"):
        symdesign.design("three_outputs", eigenvalues=given)
