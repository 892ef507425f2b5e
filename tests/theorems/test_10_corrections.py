"""10. Corrections to the paper by Wulff, Honecker, Schmid and Reger, each with its counterexample.

The first example of the paper is the bundled problem `three_outputs`.
"""

from itertools import product

import numpy as np
import pytest
import scipy.linalg
import sympy

import symdesign
from tests.theorems import oracles
from tests.theorems.oracles import floats, rank
from tests.theorems.subjects import attempt, example, keeps_sign, with_error

PERIOD = [(1, 0.3), (2, 0.1)]
"""Of the paper's switching signal."""


@pytest.fixture
def first():
    return example("three_outputs")


def test_n_plus_p_need_not_be_less_than_2m(first):
    """The paper assumes so, but its own first example has n + p = 2m."""
    (n, m), p = first.problem.B[0].shape, first.problem.C.rows
    assert n + p == 2 * m
    assert "none" not in first.guarantees.values()


def test_n_plus_p_less_than_2m_does_not_make_a_design():
    """Here nothing reaches the unstable last state."""
    A, B, C = sympy.diag(0, 0, 0, 0, 1), sympy.eye(5)[:, :4], sympy.eye(5)[:1, :]
    assert A.rows + C.rows < 2 * rank(B)
    assert attempt([(A, B, C), (2 * A, B, C)]) == ("impossible", None)


def test_Rados_condition_is_an_inequality_over_the_chosen_pairs(first):
    """Over the product of the two sets, output 1 spans 5 dimensions where the paper asks for 3."""
    P, pairs = symdesign.derive(first.problem, k=1, only="P")[1].P, first.eigenvalues[1]
    assert rank(*(oracles.at(P, pair) for pair in product(*zip(*pairs, strict=True)))) == 5
    assert rank(*(oracles.at(P, pair) for pair in pairs)) == first.partition[1] == 3


def test_the_feedback_is_minus_W_times_the_inverse_of_V(first):
    """For [V; W] in the kernel of [λI − A, B]. With the plus sign, the first loop is unstable."""
    A, B, V = first.problem.A[0], first.problem.B[0], first.V
    values = sympy.diag(*(pair[0] for group in first.eigenvalues for pair in group))
    W = B.solve(A * V - V * values)
    assert first.F[0] == -W * oracles.inverse(V)
    assert np.linalg.eigvals(floats(A + B * W * oracles.inverse(V))).real.max() > 0


def test_the_error_is_y_less_r(first):
    """Only then is it C (x − x_ss), the sum of the coefficients."""
    problem = first.problem
    initial = sympy.Matrix([sum(alpha) for alpha in first.initial_set.coefficients().values()])
    assert initial == problem.C * problem.x0 - problem.reference == sympy.Matrix([-14, 11, -6])


def test_the_projection_on_the_eigenvectors_of_an_output_is_oblique(first):
    """The orthogonal one gives coefficients that do not even add up to the initial error."""
    offset, V1 = first.problem.x0 - first.x_ss, first.V[:, :3]
    alpha = first.initial_set.coefficients()["y1"]
    assert alpha == tuple(oracles.inverse(first.V) * offset)[:3]
    assert sum(V1.solve_least_squares(offset)) != sum(alpha) == (first.problem.C * offset)[0]


def test_every_output_needs_an_eigenvector():
    """With d_3 = 0, all seven would lie in the kernel of row 3, though the ranks allow it."""
    problem = symdesign.load("three_outputs_low_gain")
    analysis = symdesign.analyze(problem)
    assert analysis.d[1] + analysis.d[2] >= 7
    assert rank(*(v for k in (0, 1, 2) for v in oracles.generic_eigenvectors(problem, k))) < 7
    assert all(0 not in partition[1:] for partition in analysis.iter_partitions(cap=7))
    with pytest.raises(symdesign.InputError, match="y3 needs at least 1"):
        symdesign.design(problem, partition=(0, 4, 3, 0))


@pytest.mark.parametrize("alpha", [(-10, 0, 1), (-10, 1, 0)])
def test_conditions_I_to_III_accept_states_that_overshoot(alpha):
    """Their strict inequalities miss a zero coefficient."""
    tuples = [(-3, -3), (-2, -2), (-1, -1)]
    _, design = attempt(with_error(alpha, tuples))
    assert design.initial_set.paper_conditions()["y1"]
    assert keeps_sign(alpha, tuples) is False


def test_conditions_I_to_III_reject_the_first_example(first):
    """Its output 1 does not overshoot all the same."""
    assert first.initial_set.paper_conditions()["y1"] is False
    assert keeps_sign(first.initial_set.coefficients()["y1"], first.eigenvalues[1])


def test_all_three_outputs_can_be_monotonic_with_a_hidden_subspace():
    """The paper allows one at most, since generic pairs hide nothing."""
    visible = {"y1": [(-3, -1)], "y2": [(-6, -4)], "y3": [("-1/2", -8)]}
    design = symdesign.design("three_outputs_monotonic", eigenvalues=visible, workers=1)
    assert (symdesign.analyze(design.problem).d[0], design.partition) == (0, (4, 1, 1, 1))
    errors, noise = oracles.errors(design, PERIOD * 10)
    assert np.all(np.diff(np.abs(errors), axis=0) <= noise)


def test_all_three_outputs_can_be_monotonic_with_pairs_on_the_rank_drop_curve():
    """The four pairs at λ1 = −1 and −2 are conjugate in twos, and give rational gains below 30."""
    problem = symdesign.load("three_outputs_monotonic")
    forms = symdesign.derive(problem, only="rank_drop")
    (h,), (l1, l2) = forms[0].rank_drop, forms.symbols
    one_mode = symdesign.load((problem.A[0], problem.B[0], problem.C))
    blocks = [oracles.shared_eigenvectors(one_mode, 0, [value]) for value in (-1, -2)]
    for value, block in zip((-1, -2), blocks, strict=True):
        polynomial = oracles.restriction(problem.A[1], problem.B[1], block).charpoly(l2)
        assert polynomial.all_coeffs() == sympy.Poly(h.subs(l1, value)).monic().all_coeffs()
        assert [bool(root < 0) for root in polynomial.real_roots()] == [True, True]
    pairs = [(-3, -1), (-6, -4), (sympy.Rational(-1, 2), -8)]
    blocks += [forms[k].at(*pair).eigenvectors for k, pair in enumerate(pairs, 1)]
    V, largest = sympy.Matrix.hstack(*blocks), 0
    for A, B in zip(problem.A, problem.B, strict=True):
        J = sympy.diag(*(oracles.restriction(A, B, block) for block in blocks))
        F = B.solve(V * J * oracles.inverse(V) - A)
        assert (problem.C * (A + B * F) * problem.C.pinv()).is_diagonal()
        largest = max(largest, *map(abs, F))
    assert round(float(largest), 1) == 29.9


def test_gains_with_two_decimals_overshoot(first):
    """With G recomputed for them, y3 passes r by 5.05% of its step under the paper's signal."""
    problem, steps = first.problem, {}
    for mode, duration in PERIOD:
        A, B, F = (floats(M[mode - 1]) for M in (problem.A, problem.B, first.F))
        steps[mode] = [scipy.linalg.expm((A + B @ F.round(2)) / 100)] * round(100 * duration)
    offsets = [floats(problem.x0 - first.x_ss)]
    for step in (steps[1] + steps[2]) * 25:
        offsets.append(step @ offsets[-1])
    e3 = (floats(problem.C)[2] @ np.array(offsets)).ravel()
    assert e3.max() / -e3[0] == pytest.approx(0.0505, abs=1e-4)
    assert not oracles.takes_both_signs(oracles.errors(first, PERIOD * 25)[0][:, 2], noise=1e-9)
