"""The exact choices that precede the search: the steady state, or the input at the start."""

from __future__ import annotations

from symdesign.exact import Matrix
from symdesign.exact.rational import ONE
from symdesign.model import Problem
from symdesign.model.controller import Matrices
from symdesign.synthesis.tube.deviation import Setting


def filtered_setting(problem: Problem, same_gains: bool) -> Setting | None:
    """None unless all plants rest at one state with y = r, under one input per mode."""
    found = _least_steady_states(problem, same_gains, Matrix.column(problem.reference))
    return found and Setting(problem, *found, same_gains)


def integral_setting(problem: Problem, same_gains: bool) -> Setting:
    """The controller starts with the input that comes nearest to holding x0 still: zero at rest."""
    plant, x0 = problem.plant, Matrix.column(problem.x0)
    motions = [(mode.A @ x0 - x0 * plant.rest_eigenvalue) for mode in plant.modes]
    inputs = [mode.B for mode in plant.modes]
    if same_gains:
        motions, inputs = ([Matrix.vstack(*M)] * len(M) for M in (motions, inputs))
    held = tuple(-B.pseudo_inverse() @ motion for B, motion in zip(inputs, motions, strict=True))
    return Setting(problem, None, held, same_gains)


def steady_map(problem: Problem, same_gains: bool) -> tuple[Matrix, Matrices]:
    """Xr and each mode's Ur, such that x = Xr r and u = Ur r hold any reference, if there are any.

    Otherwise they are zero.
    """
    n, m, p = problem.plant.n, problem.plant.m, problem.plant.p
    zero = Matrix.zeros(n, p), (Matrix.zeros(m, p),) * len(problem.plant.modes)
    return _least_steady_states(problem, same_gains, Matrix.identity(p)) or zero


def _least_steady_states(
    problem: Problem, same_gains: bool, references: Matrix
) -> tuple[Matrix, Matrices] | None:
    """For each column of references, a shared steady state with the least inputs that hold it.

    The unknowns are x and each mode's u. An entry with a radius must multiply a zero. An input is
    measured from the middle of its limits, and in shares of them.
    """
    plant, plants, goal = problem.plant, problem.plants, problem.goal
    n, m, count = plant.n, plant.m, 1 if same_gains else len(plant.modes)
    unknowns, rows, targets = Matrix.identity(n + count * m), [], []
    places = [range(n + q % count * m, n + q % count * m + m) for q in range(len(plant.modes))]
    for corners, radii, place in zip(plants.corners, plants.radii, places, strict=True):
        own = unknowns.take_rows([*range(n), *place])
        uncertain = own.take_rows(j for j, column in enumerate(radii.T.rows) if any(column))
        rows += [uncertain, *(x.system_matrix(plant.rest_eigenvalue) @ own for x in corners)]
        still = Matrix.zeros(n, references.width)
        targets += [
            Matrix.zeros(uncertain.height, references.width),
            *[still, references] * len(corners),
        ]
    system = Matrix.vstack(*rows)
    if (solution := system.solve(Matrix.vstack(*targets))) is None:
        return None
    limits, weights = goal.input_limits or (None,) * m, goal.input_weights or (ONE,) * m
    scales = [1 / (x.high - x.low) if x else w for x, w in zip(limits, weights, strict=True)]
    middles = Matrix.column([(x.low + x.high) / 2 if x else 0 for x in limits] * count)
    aim = middles @ Matrix.column(problem.reference).pseudo_inverse() @ references
    inputs, cost, free = (
        unknowns.take_rows(range(n, unknowns.height)),
        Matrix.diagonal(scales * count),
        system.kernel(),
    )
    solution -= free @ ((cost @ inputs @ free).pseudo_inverse() @ cost @ (inputs @ solution - aim))
    return solution.take_rows(range(n)), tuple(solution.take_rows(place) for place in places)
