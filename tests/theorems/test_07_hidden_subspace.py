"""7. A hidden subspace."""

import numpy as np
import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.exact import Matrix, Rational
from symdesign.guarantees.eigenstructure.stability import is_common_lyapunov
from symdesign.testing import (
    change_coordinates,
    coordinate_changes,
    designable_problems,
    plants,
    switching_signals,
)
from tests.theorems import oracles
from tests.theorems.subjects import attempt
from tests.theorems.theorem import met, theorem


@theorem(
    "less than ker C",
    "all of ker C",
    plant=plants(inputs=st.integers(1, 2), zeros=st.lists(st.integers(-2, 2), max_size=2)),
)
def test_the_recursion_ends_at_the_largest_subspace_that_all_modes_can_hide(plant):
    """V* lies in ker C, has A_q V* ⊂ V* + im B_q, and holds every hidden eigenvector."""
    V = symdesign.analyze(plant).V_star
    assert not any(plant.C * V)
    for A, B in zip(plant.A, plant.B, strict=True):
        assert oracles.contains(V.row_join(B), A * V)
    assert oracles.same_space(V, oracles.largest_invariant(plant, plant.C))
    if V.cols and len(plant.A) > 1:
        met("all of ker C" if V.cols == V.rows - plant.C.rows else "less than ker C")


def decreases(P, H, discrete):
    return bool((P - H.T * P * H if discrete else -H.T * P - P * H).is_positive_definite)


def assert_hidden_part_is_stable(design):
    """Returns the dimension of V_0."""
    P = sympy.Matrix(design.to_json()["evidence"]["P"]).applyfunc(sympy.Rational)
    h, tuples = P.rows, [values for group in design.eigenvalues for values in group]
    assert not any(design.problem.C * design.V[:, :h])
    for q, loop in enumerate(oracles.closed_loops(design)):
        J = oracles.inverse(design.V) * loop * design.V
        assert J[h:, :] == sympy.diag(*[0] * h, *(values[q] for values in tuples))[h:, :]
        assert not h or P.is_positive_definite
        assert not h or decreases(P, J[:h, :h], design.problem.time == "discrete")
    return h


@theorem(
    "continuous",
    "discrete",
    problem=designable_problems(
        partition=st.sampled_from([(2, 1), (1, 2), (2, 1, 1)]), modes=2, discrete=st.booleans()
    ),
    effort=0.2,
)
def test_the_closed_loops_are_block_triangular_with_a_common_Lyapunov_function(problem):
    """In the basis V they are [H_q X_q; 0 Λ_q], and one P > 0 decreases along every H_q."""
    document = problem.to_json()
    del document["eigenvalues"]["hidden"]
    verdict, design = attempt(document)
    assert verdict != "impossible"
    if design is not None:
        met(problem.time, assert_hidden_part_is_stable(design))


SQUARES = st.lists(st.lists(st.integers(-2, 2), min_size=2, max_size=2), min_size=2, max_size=2)


@theorem(
    *(f"{kind}: {time}" for kind in ("all", "some") for time in ("continuous", "discrete")),
    root=SQUARES,
    shift=st.sampled_from((4, 1, 0)),
    changes=st.lists(SQUARES, min_size=2, max_size=2),
    time=st.sampled_from(("continuous", "discrete")),
)
def test_a_Lyapunov_certificate_must_hold_strictly_and_in_every_mode(root, shift, changes, time):
    """HᵀP + P H < 0, or in discrete time HᵀP H − P < 0."""
    identity, discrete = Matrix.identity(2), time == "discrete"
    P = Matrix.of(root) @ Matrix.of(root).T + identity * shift
    dynamics = [
        Matrix.of(x) * Rational(1, 3) - identity * Rational(1 - discrete, 3) for x in changes
    ]
    each = [decreases(P.to_sympy(), H.to_sympy(), discrete) for H in dynamics]
    assert is_common_lyapunov(P, dynamics, discrete) == (P.det() > 0 and all(each))
    met(f"{'all' if all(each) else 'some'}: {time}", any(each))


@theorem(
    "complex",
    "irrational",
    "unstable",
    a=st.sampled_from((1, 3, 5, 0, -1)),
    b=st.sampled_from((1, 2, 3, -1)),
    T=coordinate_changes(3),
    effort=0.3,
)
def test_stable_zeros_of_any_kind_are_hidden_with_rational_gains(a, b, T):
    """(s² + a s + b)/s³ can be made monotonic from every state exactly when a > 0 and b > 0."""
    plant = ([[0, 1, 0], [0, 0, 1], [0, 0, 0]], [[0], [0], [1]], [[b, a, 1]])
    verdict, design = attempt(change_coordinates(plant, T), guarantee="monotonic")
    assert verdict == ("designed" if a > 0 and b > 0 else "impossible")
    if design is None:
        met("unstable")
        return
    assert_hidden_part_is_stable(design)
    root = sympy.sqrt(a * a - 4 * b)
    met("irrational" if root.is_real else "complex", not root.is_rational)


@theorem(
    "the hidden state moves",
    "common",
    couplings=st.tuples(st.integers(0, 2), st.integers(0, 2)),
    signal=switching_signals(2, switches=3),
    effort=0.3,
)
def test_a_steady_state_common_modulo_the_hidden_subspace_is_enough(couplings, signal):
    """With η̇ = −η + c_q y, the output rests at r while η follows the mode. The design says so."""
    modes = [([[0, 0], [c, -1]], [[1], [0]], [[1, 0]]) for c in couplings]
    design = symdesign.design(modes, eigenvalues={"y1": [-2]})
    y, eta = oracles.trajectory(design, signal, design.x_ss).T
    assert np.allclose(y, 1, rtol=0, atol=1e-12)
    assert np.abs(eta).max() <= max(couplings) + 1e-12
    assert design.common_steady_state == (couplings[0] == couplings[1]) == (np.ptp(eta) < 1e-12)
    met("common" if design.common_steady_state else "the hidden state moves")
