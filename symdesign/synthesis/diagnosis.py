"""Saying what a design lacks, or what a search that found nothing ran into."""

from dataclasses import dataclass

from symdesign.analysis.noise import has_computed_entries
from symdesign.analysis.structure import Structure
from symdesign.analysis.wording import in_mode, listed, signal_text, unstable_text
from symdesign.guarantees.outputs import Error, violation
from symdesign.guarantees.settling import is_settled
from symdesign.model import Design, Guarantee, Problem


@dataclass
class Findings:
    """How far a search got."""

    has_layout: bool = False
    unstable_dimension: int = 0
    """Of a hidden subspace for which no common Lyapunov matrix was found."""
    lacks_steady_state: bool = False
    crowding: int = 0
    """How many eigenvalues some output needs, if those are too many to search."""
    nearest: Design | None = None


def meets_goal(design: Design) -> bool:
    partition = design.problem.goal.partition
    return not design.missed_outputs and partition in (None, design.partition) and not _late(design)


def _late(design: Design) -> list[int]:
    time, outputs = design.problem.goal.settling_time, range(1, design.problem.plant.p + 1)
    return [k for k in outputs if time is not None and not is_settled(design, k, time)]


def shortfall(design: Design) -> tuple[str, bool]:
    """How a design misses its goal, and whether that was proved rather than left open."""
    problem = design.problem
    refutations = {k: _refutation(design, k) for k in design.missed_outputs}
    reasons = [
        found or f"whether {problem.group_name(k)} meets its goal stayed undecided"
        for k, found in refutations.items()
    ]
    reasons += [f"{problem.group_name(k)} is not proved to settle in time" for k in _late(design)]
    if problem.goal.partition not in (None, design.partition):
        reasons.append(f"the partition comes out as {design.partition}")
    return "; ".join(reasons), any(refutations.values())


def _refutation(design: Design, k: int) -> str | None:
    problem, error = design.problem, Error.of(design, k)
    name, goal = problem.group_name(k), problem.goal.guarantees[k - 1]
    if found := violation(error, problem.starts, Guarantee.NON_OVERSHOOTING):
        start = "x0" if found.x0 == problem.x0 else f"x0 = ({', '.join(map(str, found.x0))})"
        when = signal_text(problem.plant, found.signal)
        return f"{name} overshoots from {start}: it is past r {when}"
    if goal is Guarantee.MONOTONIC:
        count = len(error.tuples)
        return f"{name} has {count} eigenvalues, so it is not monotonic from every state"
    if goal is Guarantee.MONOTONIC_FROM_X0 and violation(error, problem.starts, goal):
        return f"{name} is not monotonic: for a while it moves away from r"
    return None


def not_found(
    problem: Problem, structure: Structure, findings: Findings, stop: BaseException | None
) -> str:
    sentences = ["no design was found by this method, which does not prove that there is none"]
    sentences += [str(stop)] if stop else []
    sentences += _causes(problem, structure, findings, is_complete=stop is None)
    return ". ".join([sentences[0], *(text[0].upper() + text[1:] for text in sentences[1:])])


def _causes(
    problem: Problem, structure: Structure, findings: Findings, is_complete: bool
) -> list[str]:
    plant, causes = problem.plant, []
    if plant.C.rank() < plant.p:
        return ["the rows of C are dependent, so the outputs cannot be decoupled: drop one"]
    if findings.nearest is not None:
        causes.append(f"in the nearest design, {shortfall(findings.nearest)[0]}")
    elif findings.crowding:
        causes.append(
            f"some output needs {findings.crowding} real eigenvalues, more than the search can "
            "keep apart"
        )
    elif findings.unstable_dimension:
        causes.append(
            f"no common Lyapunov function was found for the {findings.unstable_dimension} hidden "
            f"states{' with their eigenvalues in the band' * bool(problem.goal.band)}"
        )
    elif findings.lacks_steady_state:
        causes.append("the modes share no steady state modulo a subspace that could be hidden")
    elif is_complete and not findings.has_layout:
        causes.append("the modes share too few independent eigenvectors for this goal")
    for q, zeros in enumerate(structure.zeros):
        if bad := structure.unstable(zeros):
            stuck = sum(factor.degree * factor.multiplicity for factor in bad)
            place = f"{in_mode(plant, q)} at {unstable_text(bad, plant.discrete)}"
            causes.append(
                f"the plant has unstable zeros{place}. With their conjugates, {stuck} zeros "
                "cannot be cancelled, and each needs one more eigenvalue in an output"
                if stuck > 1
                else f"the plant has an unstable zero{place}, which cannot be cancelled, and "
                "needs one more eigenvalue in an output"
            )
            break
    mends = ["other or fewer outputs", "another input"] + ["fewer modes"] * (len(plant.modes) > 1)
    if findings.crowding:
        mends.insert(0, "a reduced model (--states selects states)")
    elif findings.has_layout and problem.goal.band is not None:
        mends.insert(0, "a wider band")
    elif findings.has_layout and problem.goal.settling_time is not None:
        mends.insert(0, "another settling time")
    elif not findings.has_layout and len(plant.modes) > 1 and has_computed_entries(plant):
        mends.insert(0, "exact entries (rounded ones can break a relation that the modes share)")
    if findings.nearest is not None and len(problem.starts) > 1:
        mends.insert(0, "fewer initial states or a smaller box, with each output on one side of r")
    if any(count is not None for count in problem.fixed_counts):
        mends.insert(0, "leaving the eigenvalues and the partition free")
    if any(g is not Guarantee.NON_OVERSHOOTING for g in problem.goal.guarantees):
        mends.insert(0, "a weaker guarantee")
    return [*causes, "try " + listed(mends, "or")]
