"""3. Partitions and eigenvectors."""

from itertools import product

import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.analysis.partitions import partitions
from symdesign.exact import Matrix
from symdesign.exact.matroid import Conflict, transversal
from symdesign.testing import eigenvalue_tuples, plants
from tests.theorems import oracles
from tests.theorems.oracles import rank
from tests.theorems.subjects import attempt, designs
from tests.theorems.theorem import met, theorem


@theorem(
    "several partitions",
    "none",
    n=st.integers(1, 8),
    d=st.lists(st.integers(0, 5), min_size=2, max_size=4),
)
def test_the_partitions_are_those_within_the_ranks(n, d):
    """The list holds each (d_0, …, d_p) with sum n, d_k ≤ d_(k) and 1 ≤ d_k ≤ 3 for k ≥ 1, once."""
    ranges = [range(d[0] + 1), *(range(1, min(3, bound) + 1) for bound in d[1:])]
    expected = [counts for counts in product(*ranges) if sum(counts) == n]
    assert sorted(partitions(n, d)) == expected
    met("several partitions", len(expected) > 2)
    met("none", not expected)


@st.composite
def subspaces(draw):
    """As many as the dimension, spanned by a few vectors from a small common stock."""
    n = draw(st.integers(2, 4))
    vector = st.lists(st.integers(-1, 1), min_size=n, max_size=n)
    stock = draw(st.lists(vector, min_size=n + 1, max_size=n + 1, unique_by=tuple))
    spanning = st.lists(st.sampled_from(stock), min_size=1, max_size=3, unique_by=tuple)
    return [Matrix.of(draw(spanning)).T for _ in range(n)]


@theorem(
    "a choice that the first vectors miss", "a conflict of a few", spaces=subspaces(), effort=2
)
def test_a_choice_exists_exactly_under_Rados_condition(spaces):
    """One independent vector from each subspace exists iff any j of them span j dimensions."""
    plain, found = [space.to_sympy() for space in spaces], transversal(spaces)
    holds = all(rank(*(plain[j] for j in J)) >= len(J) for J in oracles.subsets(len(plain)))
    assert holds == oracles.has_independent_choice(plain) == (not isinstance(found, Conflict))
    if holds:
        V = found.to_sympy()
        assert rank(V) == len(plain)
        assert all(oracles.contains(space, V[:, j]) for j, space in enumerate(plain))
        met("a choice that the first vectors miss", rank(*(x[:, 0] for x in plain)) < len(plain))
    else:
        assert rank(*(plain[j] for j in found.members)) == found.dimension < len(found.members)
        met("a conflict of a few", 1 < len(found.members) < len(plain))


@st.composite
def assignments(draw):
    """A plant at its reference 0, so that nothing overshoots, and n tuples with their outputs.

    In these sizes a generic kernel is a line, which spares the search for small gains.
    """
    n, m, p, modes = draw(st.sampled_from([(3, 2, 1, 2), (4, 3, 2, 2), (4, 2, 2, 1)]))
    plant = draw(plants(states=n, inputs=m, outputs=p, modes=modes))
    tuples = draw(eigenvalue_tuples(n, modes, order="any"))
    owners = [*range(1, p + 1), *(draw(st.integers(1, p)) for _ in range(n - p))]
    return symdesign.load(plant, reference=[0] * p), list(zip(owners, tuples, strict=True))


@theorem("assigned", "refused", assignment=assignments(), effort=0.5)
def test_given_tuples_are_assigned_exactly_when_their_kernels_allow_it(assignment):
    """Otherwise the answer is "impossible", never "not found"."""
    plant, tuples = assignment
    names = enumerate(plant.output_names, 1)
    given = {name: [values for owner, values in tuples if owner == k] for k, name in names}
    kernels = [oracles.shared_eigenvectors(plant, k, values) for k, values in tuples]
    verdict, _ = attempt(plant, eigenvalues=given)
    assert verdict == ("designed" if oracles.has_independent_choice(kernels) else "impossible")
    met("assigned", verdict == "designed" and len(plant.A) > 1)
    met("refused", verdict == "impossible" and all(x.cols for x in kernels))


@theorem("hidden and visible vectors", design=designs(discrete=st.booleans()), effort=0.5)
def test_each_eigenvector_shows_in_its_own_output_alone(design):
    """V is invertible, C v is unit vector k or zero, and so every output has an eigenvector."""
    owners = [k for k, d in enumerate(design.partition) for _ in range(d)]
    C = design.problem.C
    assert rank(design.V) == C.cols
    assert sympy.Matrix(C.rows, C.cols, lambda i, j: int(owners[j] == i + 1)) == C * design.V
    assert min(design.partition[1:]) >= 1
    met("hidden and visible vectors", design.partition[0] and max(design.partition[1:]) > 1)


def test_ranks_that_admit_a_partition_are_not_sufficient():
    """Each output reaches two directions, but they have one in common and miss the fourth."""
    A, B = sympy.diag(0, 0, 0, -1), sympy.eye(4)[:, :3]
    plant = symdesign.load((A, B, sympy.eye(4)[:2, :]))
    assert (0, 2, 2) in symdesign.analyze(plant).partitions
    verdict, design = attempt(plant, eigenvalues={"y1": [-2, -3], "y2": [-4, -5]})
    assert (verdict, design) == ("impossible", None)
