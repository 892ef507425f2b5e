"""2. The pencil."""

from itertools import combinations, product

import sympy
from hypothesis import strategies as st
from sympy.polys.matrices import DomainMatrix

import symdesign
from symdesign.analysis.pencil import pencils
from symdesign.exact import Rational
from symdesign.testing import plants
from tests.theorems import oracles
from tests.theorems.oracles import at, rank
from tests.theorems.subjects import PLANTS, SMALL_TUPLES, K, attempt, example
from tests.theorems.theorem import met, theorem


@theorem(
    "outside G",
    "three modes",
    "dependent inputs",
    plant=PLANTS | plants(inputs=3, input_rank=2, states=st.integers(2, 3)),
    k=K,
    values=SMALL_TUPLES,
)
def test_the_kernel_of_the_pencil_is_the_intersection_everywhere(plant, k, values):
    """At every tuple, for any number of modes and any rank of B, on the excluded curves too."""
    values = values[: len(plant.A)]
    expected = oracles.shared_eigenvectors(plant, k, values)
    query = symdesign.derive(plant, k=k, only="d")[k].at(*values)
    for_designs = pencils(plant._model.plant)[k].kernel(tuple(map(Rational, values)))
    assert oracles.same_space(query.eigenvectors, expected)
    assert oracles.same_space(for_designs.to_sympy(), expected)
    if 0 < expected.cols < expected.rows:
        met("outside G", not query.in_G)
        met("three modes", len(values) == 3)
        met("dependent inputs", rank(plant.B[0]) < plant.B[0].cols)


@theorem(
    "the bound is reached", plant=PLANTS | plants(states=5, inputs=3, outputs=1), k=K, effort=0.7
)
def test_the_degree_in_each_eigenvalue_is_at_most_n_less_the_rank_of_B(plant, k):
    """This bound on the minors is what lets P be interpolated from a finite grid."""
    powers = symdesign.derive(plant, k=k, only="D")[k].D
    for q, B in enumerate(plant.B):
        degree = max((exponents[q] for exponents in powers), default=0)
        assert degree <= B.rows - rank(B)
        met("the bound is reached", 1 < degree == B.rows - rank(B))


@theorem(
    "on a curve",
    "at a point",
    "off the locus",
    plant=plants(modes=2, kinematic=st.booleans()),
    k=K,
    effort=0.5,
)
def test_the_kernel_grows_exactly_on_the_rank_drop_locus(plant, k):
    """The locus belongs to the plant: its curves and points are where there are more vectors."""
    forms = symdesign.derive(plant, k=k, only="rank_drop")[k]
    generic = oracles.shared_eigenvectors(plant, k, oracles.generic_tuples(plant)[0])
    points = [point.approximate for point in forms.points]
    for pair in product((-1, 0, 1), repeat=2):
        grows = oracles.shared_eigenvectors(plant, k, pair).cols > generic.cols
        on_a_curve = any(at(curve, pair) == 0 for curve in forms.rank_drop)
        assert grows == (on_a_curve or pair in points) == forms.at(*pair).is_rank_drop
        met("on a curve" if on_a_curve else "at a point" if grows else "off the locus")


def zero_polynomial(plant, s):
    """The gcd of the largest minors of the Rosenbrock matrix that do not vanish."""
    R = oracles.rosenbrock(plant.A[0], plant.B[0], plant.C, s)
    size, ring = rank(at(R, oracles.generic_tuples(plant)[0])), sympy.QQ[s]
    R, divisor = DomainMatrix.from_Matrix(R).convert_to(ring).to_dense(), ring.zero
    for rows in combinations(range(R.shape[0]), size):
        for columns in combinations(range(R.shape[1]), size):
            divisor = divisor.gcd(R.extract(list(rows), list(columns)).det())
    return sympy.Poly(ring.to_sympy(divisor), s)


@theorem(
    "irrational zeros",
    "rational zeros",
    "no zeros",
    plant=plants(modes=1, inputs=st.integers(1, 2), zeros=st.lists(st.just(-3), max_size=1)),
)
def test_for_one_mode_the_locus_is_the_set_of_invariant_zeros(plant):
    """Its polynomials are the irreducible factors of the zero polynomial."""
    s = sympy.Symbol("l1")
    expected = zero_polynomial(plant, s).monic()
    assert symdesign.analyze(plant).zero_polynomials[0].all_coeffs() == expected.all_coeffs()
    factors = {factor.monic() for factor, _ in expected.factor_list()[1]}
    curves = symdesign.derive(plant, k=0, only="rank_drop")[0].rank_drop
    assert {sympy.Poly(curve, s).monic() for curve in curves} == factors
    degree = max((factor.degree() for factor in factors), default=0)
    met(("no zeros", "rational zeros", "irrational zeros")[min(degree, 2)])


@theorem(
    "singular",
    "invertible",
    pair=st.tuples(st.integers(-9, -1), st.integers(-9, -1))
    | st.sampled_from([(-5, -3), (-4, -2)]),
    effort=0.3,
)
def test_the_last_vector_fails_exactly_on_one_curve(pair):
    """With y orthogonal to all other eigenvectors, V is singular exactly where yᵀP = 0."""
    design = example("three_outputs")
    (y,) = oracles.annihilator(design.V[:, [0, 1, 3, 4, 5, 6]]).tolist()
    P = at(symdesign.derive("three_outputs", k=1, only="P")[1].P, pair)
    _, (first, second, _), y2, y3 = design.eigenvalues
    given = {"y1": [first, second, pair], "y2": y2, "y3": y3}
    _, found = attempt("three_outputs", eigenvalues=given)
    assert (found is None) == (P.dot(y) == 0)
    met("singular" if found is None else "invertible")


def test_a_design_may_lie_on_an_excluded_curve():
    """The excluded curves come from a choice of basis, and bar no design."""
    forms = symdesign.derive("three_outputs", k=3)[3]
    assert not forms.at(-1, -8).in_G
    given = dict(zip(("y1", "y2"), example("three_outputs").eigenvalues[1:], strict=False))
    _, design = attempt("three_outputs", eigenvalues={**given, "y3": [(-1, -8)]})
    assert design.guarantees["y3"] == "monotonic"
