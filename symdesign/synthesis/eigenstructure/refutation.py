"""Proofs that the eigenvalues or the partition that the user fixed cannot work.

See "Impossible and not found" in docs/method.md.
"""

from collections import Counter

from symdesign.analysis.geometry import Split
from symdesign.analysis.pencil import pencils
from symdesign.analysis.steady_state import steady_states
from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import (
    DependentEigenvectors,
    GivenTuple,
    MissingEigenvalue,
    Obstacle,
    TooManyHidden,
    UnsharedPair,
)
from symdesign.exact import Matrix
from symdesign.exact.matroid import Conflict, transversal
from symdesign.model import Problem, StaticDesign
from symdesign.synthesis.eigenstructure.hidden.pairs import complex_kernel
from symdesign.synthesis.eigenstructure.subspaces import may_hide_subspace


def unassignable(problem: Problem, structure: Structure) -> Obstacle | None:
    """Why no closed loops have the given eigenvalues on independent common eigenvectors."""
    given = _given_tuples(problem)
    for pair in problem.hidden_pairs:
        if not complex_kernel(structure.pencils[0], pair).width:
            return UnsharedPair(pair)
    return _missing_eigenvalue(problem, structure, given) or _conflict(problem, structure, given)


def _missing_eigenvalue(
    problem: Problem, structure: Structure, given: list[GivenTuple]
) -> MissingEigenvalue | None:
    """If all n tuples are given, they must include each eigenvalue that no input moves."""
    for q, reach in enumerate(structure.reaches if len(given) == problem.plant.n else ()):
        counts = Counter(values[q] for _, values in given)
        for factor in reach.fixed:
            if factor.rational_root is None or counts[factor.rational_root] < factor.multiplicity:
                return MissingEigenvalue(q, factor, reach.left_vector(factor))
    return None


def _conflict(problem: Problem, structure: Structure, given: list[GivenTuple]) -> Obstacle | None:
    """Test Rado's condition: any j of the tuples need eigenvectors that span j dimensions.

    Where a subspace may be hidden as a whole, the eigenvectors count modulo the largest one.
    """
    plant, hidden = structure.plant, _hidden_count(problem)
    if not given and not hidden:
        return None
    split = _loosest_split(problem, structure)
    if problem.eigenvalues[0] is None and hidden is not None and hidden > split.dimension:
        return TooManyHidden(hidden, split.basis)
    if not given or split.dimension == plant.n:  # with C = 0, every direction may be hidden
        return None
    quotient = pencils(split.quotient(plant))
    spaces = [Matrix.hstack(split.basis, split.lift @ quotient[k].kernel(v)) for k, v in given]
    spaces += [split.basis] * (0 if problem.eigenvalues[0] is not None else hidden or 0)
    found = transversal(spaces)
    if not isinstance(found, Conflict):
        return None
    members = tuple(given[i] for i in found.members if i < len(given))
    return DependentEigenvectors(members, len(found.members) - len(members), found.dimension)


def is_only_choice(design: StaticDesign, structure: Structure) -> bool:
    """Whether the given eigenvalues fix every error completely, so that no design does better.

    That needs one eigenvector for each tuple, and a steady state whose freedom no output sees.
    """
    problem = design.problem
    if None in problem.eigenvalues[1:]:
        return False
    most, hidden = structure.nulling, _hidden_count(problem)
    given = _given_tuples(problem)
    if hidden == most.dimension:  # then the hidden part is V*, whatever its eigenvalues
        split, given = most, [item for item in given if item.group]
    elif len(given) == problem.plant.n:
        split = _loosest_split(problem, structure)
    else:
        return False
    if split.dimension == problem.plant.n:
        return False
    quotient = pencils(split.quotient(structure.plant))
    if any(quotient[k].kernel(values).width != 1 for k, values in given):
        return False
    shown = design.V_inverse.take_rows(range(design.partition[0], problem.plant.n))
    steady = steady_states(structure.plant, problem.reference, shown)
    return steady is not None and (shown @ steady.directions).is_zero()


def _given_tuples(problem: Problem) -> list[GivenTuple]:
    groups = enumerate(problem.eigenvalues)
    return [GivenTuple(k, values) for k, group in groups for values in group or ()]


def _hidden_count(problem: Problem) -> int | None:
    """The number d_0 of hidden eigenvalues, if the user fixed it or all the other counts."""
    hidden, *visible = problem.fixed_counts
    if hidden is None and None not in visible:
        return problem.plant.n - sum(count or 0 for count in visible)
    return hidden


def _loosest_split(problem: Problem, structure: Structure) -> Split:
    """The split along the largest subspace that a design for this problem may hide as a whole."""
    if may_hide_subspace(problem):
        return structure.nulling
    return Split(structure.plant.modes, Matrix.zeros(problem.plant.n, 0))
