"""Proofs that the eigenvalues or the partition that the user fixed cannot work."""

from collections import Counter

from symdesign.analysis.geometry import Split
from symdesign.analysis.pencil import pencils
from symdesign.analysis.steady_state import steady_states
from symdesign.analysis.structure import Structure
from symdesign.analysis.wording import in_mode, listed, roots_text, tuple_text
from symdesign.exact import Matrix
from symdesign.exact.matroid import Conflict, transversal
from symdesign.model import Design, Eigenvalues, Problem
from symdesign.synthesis.subspaces import may_hide_subspace


def unassignable(problem: Problem, structure: Structure) -> str | None:
    """Why no closed loops have the given eigenvalues on independent common eigenvectors."""
    given = [(k, values) for k, group in enumerate(problem.eigenvalues) for values in group or ()]
    return _missing_eigenvalue(problem, structure, given) or _conflict(problem, structure, given)


def _missing_eigenvalue(
    problem: Problem, structure: Structure, given: list[tuple[int, Eigenvalues]]
) -> str | None:
    for q, reach in enumerate(structure.reaches if len(given) == problem.plant.n else ()):
        counts = Counter(values[q] for _, values in given)
        for factor in reach.fixed:
            if factor.rational_root is None or counts[factor.rational_root] < factor.multiplicity:
                times = f" {factor.multiplicity} times" * (factor.multiplicity > 1)
                return (
                    f"the eigenvalue {listed(roots_text(factor))} is fixed"
                    f"{in_mode(problem.plant, q)}: no input reaches it, so every closed loop has "
                    f"it{times}. Include it, or leave some eigenvalues for the design to choose"
                )
    return None


def _conflict(
    problem: Problem, structure: Structure, given: list[tuple[int, Eigenvalues]]
) -> str | None:
    """Rado's condition. Where a subspace may be hidden, vectors count modulo the largest one."""
    plant, hidden = structure.plant, _hidden_count(problem)
    if not given and not hidden:
        return None
    split = _loosest_split(problem, structure)
    if problem.eigenvalues[0] is None and hidden is not None and hidden > split.dimension:
        return (
            f"this leaves {hidden} eigenvalues to hide from the outputs, but feedback can hide at "
            f"most {split.dimension}. Give the outputs more eigenvalues"
        )
    if not given:
        return None
    quotient = pencils(split.quotient(plant))
    spaces = [Matrix.hstack(split.basis, split.lift @ quotient[k].kernel(v)) for k, v in given]
    spaces += [split.basis] * (0 if problem.eigenvalues[0] is not None else hidden or 0)
    found = transversal(spaces)
    if not isinstance(found, Conflict):
        return None
    members = [given[i] for i in found.members if i < len(given)]
    names = listed(f"{tuple_text(values)} of {problem.group_name(k)}" for k, values in members)
    whole = (
        ". Without the list `hidden`, those states may be hidden as a whole, on no eigenvectors"
    ) * any(k == 0 for k, _ in members)
    if found.dimension == 0:
        return (
            f"no eigenvector that all modes share has the eigenvalue {names}. "
            f"`symdesign derive` shows the curves on which there are some{whole}"
        )
    count, others = len(found.members), len(found.members) - len(members)
    names += f", with {others} hidden ones," * bool(others)
    cause = f"{names} need {count} independent eigenvectors, but have only {found.dimension}"
    if len({values for _, values in members}) < len(members):
        return (
            f"no diagonalisable closed loop has these values: {cause}. Separate the repeated ones "
            f"(a Jordan block might do, but lies outside this method){whole}"
        )
    return f"these tuples conflict: {cause}. Move one to another output, or change its value{whole}"


def is_only_choice(design: Design, structure: Structure) -> bool:
    """Whether the given eigenvalues fix every error completely, so that no design does better."""
    problem = design.problem
    if None in problem.eigenvalues[1:]:
        return False
    most, hidden = structure.nulling, _hidden_count(problem)
    given = [(k, values) for k, group in enumerate(problem.eigenvalues) for values in group or ()]
    if hidden == most.dimension:  # then the hidden part is V*, whatever its eigenvalues
        split, given = most, [(k, values) for k, values in given if k]
    elif len(given) == problem.plant.n:
        split = _loosest_split(problem, structure)
    else:
        return False
    quotient = pencils(split.quotient(structure.plant))
    if any(quotient[k].kernel(values).width != 1 for k, values in given):
        return False
    shown = design.V_inverse.take_rows(range(design.partition[0], problem.plant.n))
    steady = steady_states(structure.plant, problem.reference, shown)
    return steady is not None and (shown @ steady.directions).is_zero()


def _hidden_count(problem: Problem) -> int | None:
    """d_0, if the user fixed it or all the others."""
    hidden, *visible = problem.fixed_counts
    if hidden is None and None not in visible:
        return problem.plant.n - sum(count or 0 for count in visible)
    return hidden


def _loosest_split(problem: Problem, structure: Structure) -> Split:
    if may_hide_subspace(problem):
        return structure.nulling
    return Split(structure.plant.modes, Matrix.zeros(problem.plant.n, 0))
