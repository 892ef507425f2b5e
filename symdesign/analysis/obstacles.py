"""Proofs that no feedback u = F_q x + G_q meets a goal. Each returns its reason, or None."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from symdesign.analysis.geometry import output_nulling
from symdesign.analysis.noise import lost_steady_states
from symdesign.analysis.steady_state import forced_relations, steady_states
from symdesign.analysis.structure import Structure
from symdesign.analysis.wording import in_mode, listed, unstable_text
from symdesign.exact import Matrix
from symdesign.exact.rational import approximate_text
from symdesign.model import Guarantee, Plant, Problem, Vector


def obstacle(problem: Problem, structure: Structure) -> str | None:
    """Why no state feedback at all meets the problem's goal, if that can be shown."""
    return (
        unstabilisable(structure)
        or unreachable_reference(structure, problem.reference)
        or not_monotonic(problem, structure)
    )


def unstabilisable(structure: Structure) -> str | None:
    plant = structure.plant
    for q, reach in enumerate(structure.reaches):
        if bad := structure.unstable(reach.fixed):
            return (
                f"the eigenvalue {unstable_text(bad, plant.discrete)} cannot be stabilised"
                f"{in_mode(plant, q)}: no input reaches it. It needs another actuator"
            )
    return None


def unreachable_reference(structure: Structure, reference: Vector) -> str | None:
    """If y tends to r under all switching, then r can be held from each mode's rest point on.

    The states that switching reaches from there all have y = r. Their differences therefore span
    a subspace of ker C that every closed loop keeps, so a steady state exists modulo V*.
    """
    plant = structure.plant
    if _broken_relation(plant, reference) is None:
        return None
    for q, mode in enumerate(structure.alone):
        if relation := _broken_relation(mode.plant, reference):
            return (
                f"no steady state{in_mode(plant, q)} gives y = {_vector(reference)}: {relation}, "
                f"because {_why_tied(mode.plant)}. Change the reference or the outputs"
            )
    if relation := _broken_relation(plant, reference, structure.nulling.project):
        reason: str | None = (
            f"the modes share no steady state with y = {_vector(reference)}, not even up to "
            f"states that the outputs cannot see, so a switch would disturb y: {relation}. "
            "Track fewer or other outputs, add an input, or change the reference"
        )
    else:
        reason = _unhidden_move(structure, reference)
    noise = reason and lost_steady_states(plant)
    return f"{reason}. But {noise}" if noise else reason


def _unhidden_move(structure: Structure, reference: Vector) -> str | None:
    """After a switch, the state must travel between rest points without showing in y.

    If each mode has one rest point, their difference is rational. It generates a rational subspace
    of the zero dynamics, which has to be stable.
    """
    rests = [steady_states(mode.plant, reference) for mode in structure.alone]
    unique = {q: rest.x for q, rest in enumerate(rests) if rest and not rest.directions.width}
    for old, new in permutations(unique, 2):
        mode = structure.alone[new]
        bad = mode.unstable(mode.zeros[0])
        if bad and not mode.stable_nulling.basis.spans(unique[old] - unique[new]):
            return (
                f"modes {old + 1} and {new + 1} hold this reference at different states, and mode "
                f"{new + 1} cannot move from one to the other with y at rest: that excites its "
                f"unstable zero {unstable_text(bad, structure.plant.discrete)}. So a switch "
                "disturbs y. Track fewer or other outputs, add an input, or design for each "
                "mode alone and accept a transient at each switch"
            )
    return None


def not_monotonic(problem: Problem, structure: Structure) -> str | None:
    """Why the outputs that the goal wants monotonic from every state cannot all be."""
    outputs = [k for k, g in enumerate(problem.goal.guarantees) if g is Guarantee.MONOTONIC]
    for group in [[k] for k in outputs] + ([outputs] if len(outputs) > 1 else []):
        if cause := against_monotonic(structure, group):
            names = listed(structure.plant.output_names[k] for k in group)
            return (
                f"{names} cannot {'all ' * (len(group) > 1)}be monotonic from every state: "
                f'{cause}. Ask for "monotonic-from-x0" or "non-overshooting"'
            )
    return None


def against_monotonic(structure: Structure, group: Sequence[int]) -> str | None:
    """An error that is zero must stay zero, if it is monotonic from every state.

    So every closed loop keeps the kernel of these rows of C, and is stable on it.
    """
    plant = structure.plant
    names = tuple(plant.output_names[k] for k in group)
    part = replace(plant, C=plant.C.take_rows(group), output_names=names)
    split = structure.nulling if part == plant else output_nulling(part)
    if split.dimension < plant.n - part.C.rank():
        if len(group) > 1:
            return "the inputs cannot set their rates of change independently"
        return "no input acts on it directly (its relative degree is above one)"
    for q, reach in enumerate(split.inner):
        if bad := structure.unstable(reach.fixed):
            zeros = unstable_text(bad, plant.discrete)
            return f"that would cancel the unstable zero {zeros}{in_mode(plant, q)}"
    return None


def _broken_relation(plant: Plant, reference: Vector, project: Matrix | None = None) -> str | None:
    state = "steady state" if project is None else "state that they do share"
    for row in forced_relations(plant, project).rows:
        if not (Matrix.of([row]) @ Matrix.column(reference)).is_zero():
            terms = [(c, name) for c, name in zip(row, plant.output_names, strict=True) if c != 0]
            if len(terms) == 1:
                return f"{terms[0][1]} is zero at every {state}"
            tie = " + ".join(f"{approximate_text(c)}·{name}" for c, name in terms)
            return (
                f"{listed(name for _, name in terms)} conflict, since every {state} has "
                f"{tie.replace('+ -', '- ')} = 0"
            )
    return None


def _why_tied(plant: Plant) -> str:
    inputs = plant.modes[0].B.rank()
    if plant.C.rank() < plant.p:
        return "the rows of C are dependent"
    if inputs < plant.p:
        return f"there are more outputs ({plant.p}) than independent inputs ({inputs})"
    return f"the plant has a zero at {'z = 1' if plant.discrete else 'the origin'}"


def _vector(values: Vector) -> str:
    words = ", ".join(approximate_text(value) for value in values)
    return words if len(values) == 1 else f"({words})"
