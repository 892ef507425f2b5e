"""The one list of obstacles that `analyze`, `design` and `sweep` consult before any search."""

from collections.abc import Iterator, Sequence

from symdesign.analysis.obstacles import plant_obstacles
from symdesign.analysis.structure import Structure
from symdesign.analysis.witnesses import Obstacle, RulesOut
from symdesign.model import Problem
from symdesign.model.controller import Kind
from symdesign.model.problem import ControllerChoice
from symdesign.synthesis.eigenstructure.refutation import unassignable


def obstacles(
    problem: Problem, kind: ControllerChoice, structure: Structure | None = None
) -> Iterator[Obstacle]:
    """The proofs that no controller of this kind meets the goal, lazily, the widest first.

    For "any", they are those that rule out every kind. A caller that has the `Structure` of the
    plant, in whatever units of the inputs, passes it so that nothing is computed twice.
    """
    structure = structure or Structure(problem.plant)
    yield from plant_obstacles(problem, kind, structure)
    is_static = RulesOut.GIVEN.covers(kind) and problem.plant.has_plain_output
    if is_static and (found := unassignable(problem, structure)):
        yield found


def find_obstacle(
    problem: Problem, kind: ControllerChoice, structure: Structure | None = None
) -> Obstacle | None:
    """The first of `obstacles`. None does not mean that there is a design."""
    return next(obstacles(problem, kind, structure), None)


def open_kinds(problem: Problem, kinds: Sequence[Kind] = ("filtered", "integral")) -> list[Kind]:
    """Those of these kinds with a state that the problem allows, and that no obstacle rules out."""
    structure = Structure(problem.plant)
    allowed = (kind for kind in kinds if problem.controller in (kind, "any"))
    return [kind for kind in allowed if not find_obstacle(problem, kind, structure)]
