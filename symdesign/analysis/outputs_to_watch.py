"""Which outputs to stop steering, when a plant has more outputs than independent inputs."""

from symdesign.exact import Matrix
from symdesign.model import Problem


def outputs_to_watch(problem: Problem) -> tuple[int, ...]:
    """The outputs, counted from 0, without which the first mode can hold any reference.

    Outputs that have a step to make are kept first, and then the earlier ones. The result is empty
    if there are inputs enough, or if no output can be held at all.
    """
    plant, system = problem.plant, problem.plant.systems[0]
    if Matrix.vstack(system.B, system.D).rank() >= plant.p:
        return ()
    equations, n = system.system_matrix(plant.rest_eigenvalue), plant.n
    order = sorted(range(plant.p), key=lambda k: problem.steps[k] == 0)
    rows = equations.take_rows([*range(n), *(n + k for k in order)])
    kept = {order[i - n] for i in rows.T.pivots() if i >= n}
    return tuple(k for k in range(plant.p) if k not in kept) if kept else ()
