"""Nothing depends on the state coordinates, or on the order of the modes."""

import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.testing import change_coordinates, coordinate_changes, designable_problems, plants
from tests.theorems import oracles
from tests.theorems.subjects import PLANTS, K, attempt, eigenvector_counts, with_modes
from tests.theorems.theorem import met, theorem


@st.composite
def disguised(draw, problems):
    """A problem, a change T, an order of its modes, and the problem after both."""
    problem = draw(problems)
    T = draw(coordinate_changes(problem.C.cols))
    order = draw(st.permutations(range(len(problem.A))[::-1]))
    eigenvalues = {
        name: [[values[q] for q in order] for values in group]
        for name, group in problem.to_json().get("eigenvalues", {}).items()
    }
    modes = [(problem.A[q], problem.B[q]) for q in order]
    other = with_modes(problem, modes, eigenvalues=eigenvalues)
    return problem, T, order, change_coordinates(other, T)


def is_disguise(T, order):
    return not T.is_diagonal() and order != sorted(order)


@theorem("eigenvectors to share", case=disguised(PLANTS), effort=0.7)
def test_the_analysis_belongs_to_the_plant(case):
    """Ranks, partitions, zeros and obstacles stay, and V* moves with the coordinates."""
    plant, T, order, other = case
    before, after = symdesign.analyze(plant), symdesign.analyze(other)
    for name in ("d", "kernel_dimensions", "partitions", "could_be_monotonic"):
        assert getattr(before, name) == getattr(after, name)
    assert before.common_steady_state == after.common_steady_state
    assert (before.obstacle is None) == (after.obstacle is None)
    assert after.zero_polynomials == tuple(before.zero_polynomials[q] for q in order)
    assert oracles.same_space(after.V_star, T * before.V_star)
    met("eigenvectors to share", is_disguise(T, order) and max(before.d) > 1)


@theorem("a curve", case=disguised(plants(modes=2)), k=K, effort=0.7)
def test_the_rank_drop_curves_belong_to_the_plant(case, k):
    """Unlike the excluded curves, they only follow the renaming of the eigenvalues."""
    plant, T, order, other = case
    l1, l2 = symbols = sympy.symbols("l1 l2")

    def curves(problem, variables):
        found = symdesign.derive(problem, k=k, only="rank_drop")[k].rank_drop
        return {tuple(sympy.Poly(curve, *variables).monic().terms()) for curve in found}

    expected = curves(plant, [symbols[q] for q in order])
    assert curves(other, (l1, l2)) == expected
    met("a curve", expected and is_disguise(T, order))


@theorem(
    "designed",
    "impossible",
    case=disguised(designable_problems(modes=st.integers(2, 3), discrete=st.booleans())),
    nudge=st.sampled_from((0, 7, -7)),
    effort=0.4,
)
def test_given_eigenvalues_yield_the_same_controller(case, nudge):
    """Where they leave no freedom, F becomes F T⁻¹, and G and the guarantees stay."""
    problem, T, order, other = case
    x0 = problem.x0 + nudge * sympy.ones(problem.C.cols, 1)
    (verdict, before), (again, after) = attempt(problem, x0=x0), attempt(other, x0=T * x0)
    rest = [int(problem.time == "discrete")] * len(order)
    if max(eigenvector_counts(before)) > 1 or oracles.shared_eigenvectors(problem, 0, rest).cols:
        return
    assert (verdict, before.guarantees) == (again, after.guarantees)
    assert [F * T for F in after.F] == [before.F[q] for q in order]
    assert list(after.G) == [before.G[q] for q in order]
    met(verdict, is_disguise(T, order))
