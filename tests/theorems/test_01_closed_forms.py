"""1. Closed forms."""

from hypothesis import strategies as st
from sympy import Matrix, zeros

import symdesign
from symdesign.analysis.pencil import pencils
from symdesign.analysis.ranks import generic_span
from symdesign.testing import plants
from tests.theorems import oracles
from tests.theorems.oracles import at, rank, same_space
from tests.theorems.subjects import PLANTS, SMALL_TUPLES, K
from tests.theorems.theorem import met, theorem


@theorem("a proper intersection", "no intersection", plant=plants(modes=2), k=K, pair=SMALL_TUPLES)
def test_Q_spans_the_intersection_on_G(plant, k, pair):
    """At every pair of G_(k), T is invertible, T [N1 N2] = E, and im Q = im N1 ∩ im N2."""
    forms, pair = symdesign.derive(plant, k=k)[k], pair[:2]
    if not forms.at(*pair).in_G:
        return
    N1, N2, T, E, Q = (at(form, pair) for form in (*forms.N, forms.T, forms.E, forms.Q))
    assert rank(T) == T.rows
    assert T * N1.row_join(N2) == E
    assert same_space(Q, oracles.intersection(N1, N2))
    met("a proper intersection", 0 < rank(Q) < min(rank(N1), rank(N2)))
    met("no intersection", rank(Q) == 0 < min(rank(N1), rank(N2)))


@theorem("several columns", "three modes", plant=PLANTS, k=K, values=SMALL_TUPLES)
def test_P_is_a_basis_of_the_shared_eigenvectors(plant, k, values):
    """P holds shared eigenvectors at every tuple, and a basis of them at a generic one."""
    P, values = symdesign.derive(plant, k=k, only="P")[k].P, values[: len(plant.A)]
    assert oracles.contains(oracles.shared_eigenvectors(plant, k, values), at(P, values))
    generic = oracles.generic_tuples(plant)[0]
    assert same_space(at(P, generic), oracles.shared_eigenvectors(plant, k, generic))
    assert rank(at(P, generic)) == P.cols
    met("several columns", P.cols > 1 and P.free_symbols)
    met("three modes", len(plant.A) == 3 and P.free_symbols)


@theorem(
    "more than one tuple supplies", "less than ker C_(k)", plant=PLANTS | plants(zeros=[-1]), k=K
)
def test_the_coefficient_rank_is_the_span_of_generic_eigenvectors(plant, k):
    """d_(k) is the rank of [D_00 … D_hl …], which spans what sampled tuples span."""
    forms, n = symdesign.derive(plant, k=k, only="D")[k], plant.C.cols
    samples = oracles.generic_eigenvectors(plant, k)
    assert same_space(Matrix.hstack(zeros(n, 0), *forms.D.values()), Matrix.hstack(*samples))
    assert forms.d == symdesign.analyze(plant).d[k] == rank(*samples)
    met("more than one tuple supplies", forms.d > samples[0].cols)
    met("less than ker C_(k)", 0 < forms.d < n - rank(oracles.C_without(plant, k)))


@theorem("both bounds matter", plant=PLANTS | plants(zeros=[-1]), k=K)
def test_the_rank_is_certified_from_both_sides(plant, k):
    """d_(k) independent eigenvectors, and n − d_(k) rows that annihilate all generic ones."""
    span = generic_span(pencils(plant._model.plant)[k])
    stack, Y, n = span.stack.to_sympy(), span.Y.to_sympy(), plant.C.cols
    samples = oracles.generic_eigenvectors(plant, k)
    assert (rank(stack), rank(Y)) == (span.d, n - span.d)
    assert same_space(stack, Matrix.hstack(*samples))
    assert not any(Y * stack)
    met("both bounds matter", 0 < span.d < n - rank(oracles.C_without(plant, k)))


@theorem(
    "R* is less than V*",
    "R* is V*",
    plant=plants(modes=1, zeros=st.lists(st.integers(-2, 2), max_size=1)),
    k=K,
)
def test_for_one_mode_the_rank_is_the_dimension_of_R_star(plant, k):
    """With one mode, d_(k) = dim R*_(k), the output-nulling reachable subspace."""
    C = oracles.C_without(plant, k)
    analysis, R_star = symdesign.analyze(plant), oracles.nulling_reachable(plant, C)
    d = analysis.d[k]
    assert d == rank(R_star)
    assert same_space(analysis.R_star[k], R_star)
    if d:
        met("R* is V*" if d == rank(oracles.largest_invariant(plant, C)) else "R* is less than V*")
