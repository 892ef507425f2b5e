"""Finding the obstacles that lie in the plant and the goal, whatever the eigenvalues.

See "Impossible and not found" in docs/method.md. A switching signal may stay in one mode for ever,
so what one mode cannot do, no controller can. Those obstacles are sought in each `Member` of the
plant set. The others concern a switch, and are sought in the nominal plant.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import Literal

from symdesign import limits
from symdesign.analysis.geometry import Reach, Split, with_plain_output
from symdesign.analysis.input_limits import exceeded_limit
from symdesign.analysis.noise import broken_relation
from symdesign.analysis.steady_state import forced_relations, steady_states
from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import (
    Member,
    NoSharedSteadyState,
    NotMonotonic,
    Obstacle,
    RulesOut,
    UnheldReference,
    Unstabilisable,
    VisibleMove,
)
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, sign
from symdesign.model import Guarantee, Mode, Plant, Problem, StateSpace, Vector
from symdesign.model.problem import ControllerChoice

_NUDGE = Rational(1, 10**10)
"""The unit of "a change in the last digits". Each entry moves by 1 to 99 times this share."""

_MOST_STATES_TO_NUDGE = 30
"""A nudged plant has longer numbers and less structure, so beyond this the test takes seconds."""


def plant_obstacles(
    problem: Problem, kind: ControllerChoice, structure: Structure
) -> Iterator[Obstacle]:
    """The obstacles to this kind of controller, lazily. Those that rule out most come first."""
    plant, everyone = problem.plant, members(problem)
    found: Obstacle | None
    for find in (unstabilisable, unheld_reference, exceeded_limit, not_monotonic):
        for member in everyone:
            if found := find(problem, member):
                again = partial(_in_other_system, find, problem, member)
                yield replace(found, is_delicate=_vanishes(again, [member.system], plant))
                break
    if RulesOut.SWITCHING.covers(kind) and (found := _at_a_switch(structure, problem.reference)):
        again = partial(_in_other_plant, problem)
        yield replace(found, is_delicate=_vanishes(again, plant.systems, plant))


def members(problem: Problem) -> list[Member]:
    """The nominal modes, the corners of the plant set, and each corner with its weakest B.

    Only plants that the user described can refute a goal. A widened set has other corners, and
    ranges and sampling make the radii larger than what was stated.
    """
    found = [Member(q, system) for q, system in enumerate(problem.plant.systems)]
    plants, n = problem.plants, problem.plant.n
    has_own_radii = not plants.ranges and problem.continuous_plant is None
    for q, radii in enumerate(plants.radii):
        corners = () if plants.is_widened else plants.corners[q]
        found += [Member(q, corner, "corner") for corner in corners]
        for corner in corners if has_own_radii else ():
            weakest = Matrix.of(
                [sign(x) * max(abs(x) - radii[i, n + j], ZERO) for j, x in enumerate(row)]
                for i, row in enumerate(corner.B.rows)
            )
            found.append(Member(q, corner._replace(B=weakest), "weakest"))
    distinct: dict[StateSpace, Member] = {}
    for member in found:
        distinct.setdefault(member.system, member)
    return list(distinct.values())


def unstabilisable(problem: Problem, member: Member) -> Unstabilisable | None:
    """The unstable eigenvalues of this mode that no input reaches, if there are any."""
    reach = Reach(Mode(member.system.A, member.system.B))
    bad = tuple(factor for factor in reach.fixed if not factor.is_stable(problem.plant.discrete))
    return Unstabilisable(member, bad, reach.left_vector(bad[0])) if bad else None


def unheld_reference(problem: Problem, member: Member) -> UnheldReference | None:
    """A relation among the outputs at this mode's steady states that the reference breaks."""
    plant, (_, B, C, D) = problem.plant, member.system
    for row in member.system.system_matrix(plant.rest_eigenvalue).left_kernel().rows:
        w, c = row[: plant.n], row[plant.n :]
        if _breaks(problem.reference, c):
            cause: Literal["dependent-outputs", "too-few-inputs", "zero-at-rest"] = "zero-at-rest"
            if Matrix.hstack(C, D).rank() < plant.p:
                cause = "dependent-outputs"
            elif Matrix.vstack(B, D).rank() < plant.p:
                cause = "too-few-inputs"
            return UnheldReference(member, w, c, cause)
    return None


def not_monotonic(problem: Problem, member: Member) -> NotMonotonic | None:
    """Why the outputs that the goal wants monotonic from every state cannot all be."""
    outputs = [k for k, g in enumerate(problem.goal.guarantees) if g is Guarantee.MONOTONIC]
    groups = [[k] for k in outputs] + ([outputs] if len(outputs) > 1 else [])
    found = (against_monotonic(member, group, problem.plant.discrete) for group in groups)
    return next(filter(None, found), None)


def against_monotonic(member: Member, group: Sequence[int], discrete: bool) -> NotMonotonic | None:
    """Why this group of outputs cannot be monotonic from every state in this mode.

    A monotonic error that is zero stays zero. So the inputs must be able to keep the state in the
    kernel of these rows of C, and stable there. The argument needs y = C x, so outputs with a
    feedthrough are never refused.
    """
    A, B, C, D = member.system
    if not D.take_rows(group).is_zero():
        return None
    rows = C.take_rows(group)
    kernel = rows.kernel()
    unsteered = (rows @ B).left_kernel() @ rows @ A @ kernel
    if moving := unsteered.pivots():
        return NotMonotonic(member, tuple(group), state=kernel.take_columns(moving[:1]).entries)
    zeros = Split([Mode(A, B)], kernel).inner[0].fixed
    bad = tuple(factor for factor in zeros if not factor.is_stable(discrete))
    return NotMonotonic(member, tuple(group), zeros=bad) if bad else None


def _at_a_switch(structure: Structure, reference: Vector) -> Obstacle | None:
    """Why y cannot stay at r through a switch, although each mode can hold it there.

    Suppose that y tends to r under all switching. The states that switching reaches from a steady
    state then all have y = r. Their differences span a subspace that all modes can hide, so the
    modes share a steady state modulo V*.
    """
    plant = structure.plant
    if len(plant.modes) == 1 or (not plant.has_plain_output and plant.n + plant.p > limits.STATES):
        return None
    states = range(plant.n)
    plain = structure if plant.has_plain_output else Structure(with_plain_output(plant))
    if not any(_breaks(reference, c) for c in forced_relations(plain.plant).rows):
        return None
    for c in forced_relations(plain.plant, plain.nulling.project).rows:
        if _breaks(reference, c):
            hidden = plain.nulling.basis.take_rows(states)
            return NoSharedSteadyState(c, hidden, broken_relation(plain.plant))
    # If each mode has one steady state, their difference is rational. It generates a rational
    # subspace of the zero dynamics, which has to be stable.
    rests = [steady_states(mode.plant, reference) for mode in plain.alone]
    unique = {q: rest.x for q, rest in enumerate(rests) if rest and not rest.directions.width}
    for old, new in permutations(unique, 2):
        mode, move = plain.alone[new], unique[new] - unique[old]
        bad = tuple(mode.unstable(mode.zeros[0]))
        if bad and not mode.stable_nulling.basis.spans(move):
            noise = broken_relation(plain.plant)
            return VisibleMove(old, new, move.take_rows(states).entries, bad, noise)
    return None


def _breaks(reference: Vector, c: Vector) -> bool:
    """Whether the reference breaks the relation c y = 0."""
    return not (Matrix.of([c]) @ Matrix.column(reference)).is_zero()


def _in_other_system(
    find: Callable[[Problem, Member], Obstacle | None],
    problem: Problem,
    member: Member,
    systems: Sequence[StateSpace],
) -> Obstacle | None:
    """Look for the same obstacle with the member's matrices replaced."""
    return find(problem, member._replace(system=systems[0]))


def _in_other_plant(problem: Problem, systems: Sequence[StateSpace]) -> Obstacle | None:
    """Look for an obstacle at a switch with all modes replaced."""
    return _at_a_switch(Structure(Plant.of(systems, like=problem.plant)), problem.reference)


def _vanishes(
    find: Callable[[Sequence[StateSpace]], Obstacle | None],
    systems: Sequence[StateSpace],
    plant: Plant,
) -> bool:
    """Whether an obstacle is gone after a tiny change of the entries, up or down."""
    return plant.n <= _MOST_STATES_TO_NUDGE and any(
        find([_nudged(system, plant.rest_eigenvalue, step) for system in systems]) is None
        for step in (_NUDGE, -_NUDGE)
    )


def _nudged(system: StateSpace, rest: int, step: Rational) -> StateSpace:
    """The system with each entry changed by a tiny share of itself.

    Zeros stay, and so does the identity in a discrete A, since they are structure and not data.
    The shares depend only on an entry's place, so entries that the modes share stay shared.
    """
    rng = random.Random(0)
    shift = Matrix.identity(system.A.height) * rest
    A, B, C, D = (
        M.map(lambda x: x * (1 + step * rng.randint(1, 99)))
        for M in system._replace(A=system.A - shift)
    )
    return StateSpace(A + shift, B, C, D)
