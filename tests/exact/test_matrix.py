"""Identities of the exact layer, on random shapes, empty ones too."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symdesign.exact import Matrix, Rational, modular, rational
from symdesign.exact.matroid import Conflict, transversal
from symdesign.exact.spectrum import all_roots, is_positive_definite, spectrum
from symdesign.exact.subspace import graph_basis, intersection, reachable
from tests.support import matrix

SIZE = st.integers(0, 5)
ENTRY = st.builds(Rational, st.integers(-9, 9), st.integers(1, 4))


@st.composite
def matrices(draw, height=SIZE, width=SIZE):
    """A product of two, so that the rank is often low."""
    sizes = draw(height), draw(SIZE), draw(width)
    left, right = (
        Matrix.of([[draw(ENTRY) for _ in range(b)] for _ in range(a)], b)
        for a, b in (sizes[:2], sizes[1:])
    )
    return left @ right


@given(matrices())
def test_kernels_complete_the_rank(M):
    assert (M @ M.kernel()).is_zero()
    assert (M.left_kernel() @ M).is_zero()
    assert M.rank() + M.kernel().rank() == M.width
    assert len(modular.independent_columns(M)) == M.rank()
    assert pickle.loads(pickle.dumps(M)) == M


@given(matrices())
def test_the_pseudo_inverse_meets_the_penrose_equations(M):
    X = M.pseudo_inverse()
    assert (M @ X @ M, X @ M @ X, (M @ X).T, (X @ M).T) == (M, X, M @ X, X @ M)


@given(matrices(st.just(4)), matrices(st.just(4)))
def test_subspaces(U, W):
    X = U.solve(W)
    assert not U.spans(W) if X is None else U @ X == W
    assert intersection(U, W).width == U.rank() + W.rank() - Matrix.hstack(U, W).rank()
    basis, rows = graph_basis(U)
    assert (basis.image(), basis.take_rows(rows)) == (U.image(), Matrix.identity(U.rank()))
    assert basis.largest() <= 2


@given(matrices(st.just(4), st.just(4)), matrices(st.just(4)))
def test_the_reachable_space_is_that_of_kalman(A, B):
    assert reachable(A, B).image() == Matrix.hstack(B, A @ B, A @ A @ B, A @ A @ A @ B).image()


def test_an_unlucky_prime_changes_no_answer():
    p = modular.prime(0)
    A, B = Matrix.of([[0, 0], [p, 0]]), Matrix.column([1, 0])
    assert reachable(A, B).width == 2
    assert transversal([Matrix.column([1, 1]), Matrix.column([1, p + 1])]).rank() == 2


def test_a_transversal_is_found_where_first_vectors_fail_and_else_a_conflict():
    plane, line = matrix("1 0; 0 1; 0 0"), matrix("1; 0; 0")
    assert transversal([plane, line, matrix("1; 1; 1")]).rank() == 3
    assert transversal([plane, line, line]) == Conflict((1, 2), 1)


@pytest.mark.parametrize(
    ("text", "continuous", "discrete"),
    [
        ("0 1; -1 0", False, False),
        ("0 1; -1 -1e-60", True, False),
        ("0 1; -0.99999999999999999999999999999 0.5", False, True),
        ("0 1; -0.5 -1", True, True),
        ("0", False, True),
    ],
)
def test_stability_is_decided_on_and_beside_the_border(text, continuous, discrete):
    (factor,) = spectrum(matrix(text))
    assert (factor.is_stable(False), factor.is_stable(True)) == (continuous, discrete)


@given(matrices(st.just(3), st.just(3)))
def test_definiteness_and_roots_agree_with_numpy(M):
    assert is_positive_definite(M.T @ M) == (M.rank() == 3)
    assert not is_positive_definite(-(M.T @ M))
    symmetric = M + M.T
    expected = np.linalg.eigvalsh(symmetric.to_numpy())
    assert all_roots(spectrum(symmetric)) == pytest.approx(list(expected), abs=1e-9)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_means_its_shortest_decimal_and_comes_back(x):
    value = rational.from_float(x)
    assert Fraction(str(value)) == Fraction(repr(x))
    assert rational.to_float(value) == x
    assert rational.parse(rational.decimal_text(value)) == value
