"""6. Special tuples."""

import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.analysis.structure import Structure
from symdesign.exact import Rational
from symdesign.model import Band
from symdesign.synthesis.eigenstructure.subspaces import conjugate_subspaces
from symdesign.testing import plants
from tests.theorems import oracles
from tests.theorems.subjects import with_modes
from tests.theorems.theorem import met, theorem

GAINS = st.sampled_from((1, 2, sympy.Rational(1, 2)))


def with_kinematic_gains(plant, gains):
    """ẋ1 = c_q x2 in place of ẋ1 = x2."""
    modes = zip(plant.A, plant.B, gains, strict=True)
    return with_modes(plant, [((c * A[0, :]).col_join(A[1:, :]), B) for A, B, c in modes])


@theorem(
    "on the line",
    "off the line",
    plant=plants(modes=2, outputs=1, kinematic=True)
    | plants(states=3, inputs=2, modes=2, outputs=1, kinematic=True),
    gain=GAINS,
    ratio=GAINS,
    value=st.integers(-5, -1),
    effort=0.5,
)
def test_a_kinematic_row_ties_the_eigenvalues_of_the_modes(plant, gain, ratio, value):
    """With θ̇ = c_q q, an eigenvector can move θ only on the line λ1/c_1 = λ2/c_2."""
    forms = symdesign.derive(with_kinematic_gains(plant, (1, gain)), k=1, only="rank_drop")[1]
    vectors, B = forms.at(value, ratio * value).eigenvectors, plant.B[0]
    assert ratio == gain or not any(vectors[0, :])
    if oracles.rank(B) == B.rows - 1:  # then nothing else constrains the eigenvectors
        l1, l2 = sympy.symbols("l1 l2")
        assert [sympy.solve(curve, l2) for curve in forms.rank_drop] == [[gain * l1]]
        assert any(vectors[0, :]) == (ratio == gain)
        met("on the line" if ratio == gain else "off the line")


@theorem(
    "unequal gains",
    "three modes",
    plant=plants(states=2, inputs=1, modes=st.integers(2, 3), kinematic=True),
    gain=GAINS,
    effort=0.1,
)
def test_no_generic_partition_does_not_mean_impossible(plant, gain):
    """Generic tuples share no eigenvector here, and the design puts its tuples on the line."""
    gains = (1, gain, 1)[: len(plant.A)]
    problem = symdesign.load(with_kinematic_gains(plant, gains), C=[[1, 0]])
    assert symdesign.analyze(problem).d == (0, 0)
    for values in symdesign.design(problem, workers=1).eigenvalues[1]:
        assert values == tuple(c * values[0] for c in gains)
    met("unequal gains", gain != 1)
    met("three modes", len(gains) == 3)


def test_conjugate_tuples_together_span_a_rational_subspace():
    """On it, one mode has rational eigenvalues, and the other irrational, stable ones."""
    problem = symdesign.load("three_outputs_monotonic")
    band = Band(Rational(-8), Rational(-1, 10))
    split = next(conjugate_subspaces(problem._model, Structure(problem._model.plant), band))
    V, degrees = split.basis.to_sympy(), set()
    assert not any(problem.C * V)
    for A, B in zip(problem.A, problem.B, strict=True):
        polynomial = oracles.restriction(A, B, V).charpoly()
        assert all(sympy.re(root) < 0 for root in sympy.roots(polynomial))
        degrees |= {factor.degree() for factor, _ in polynomial.factor_list()[1]}
    assert degrees == {1, 2}


def test_a_stable_zero_cannot_be_hidden_without_its_unstable_conjugate():
    """The two zeros of the tanks share one irreducible polynomial."""
    problem = symdesign.load("tank_nonminimum_phase")
    (polynomial,) = symdesign.analyze(problem).zero_polynomials
    assert polynomial.is_irreducible
    assert [bool(root > 0) for root in polynomial.real_roots()] == [False, True]
    structure = Structure(problem._model.plant)
    assert (structure.nulling.dimension, structure.stable_nulling.dimension) == (2, 0)
