"""States at which every mode can rest with y = r, outright or modulo a hidden subspace.

See "Gains and steady state" in docs/method.md.
"""

from dataclasses import dataclass

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import round_significant
from symdesign.model import Plant, Vector

_STATE_WEIGHT = Rational(1, 100)
"""Of several steady states the one with the least input is taken. The state itself counts this
much, in the plant's own ratio of A to B, so that a slight saving cannot send it far away."""


@dataclass(frozen=True)
class SteadyStates:
    """The set of steady states x + directions·θ, in which x needs the least input."""

    x: Matrix
    directions: Matrix
    Xr: Matrix | None
    """x = Xr r, if every reference has a steady state."""
    holds: tuple[Matrix, ...]
    """Per mode, the map from a steady state to the least-norm input that holds it."""


def steady_states(
    plant: Plant, reference: Vector, project: Matrix | None = None
) -> SteadyStates | None:
    """The solutions of Π (A_q x + B_q u_q) = 0 for all q and C x = r, or None if there are none."""
    motions, inputs = _motions(plant, project)
    unheld = Matrix.vstack(*_unheld(motions, inputs))
    system, r = Matrix.vstack(unheld, plant.C), Matrix.column(reference)
    targets = Matrix.vstack(Matrix.zeros(unheld.height, plant.p), Matrix.identity(plant.p))
    every = system.solve(targets)
    X = system.solve(targets @ r) if every is None else every
    if X is None:
        return None
    holds = tuple(-B.pseudo_inverse() @ A for A, B in zip(motions, inputs, strict=True))
    directions = system.kernel()
    cost = Matrix.vstack(*holds, Matrix.identity(plant.n) * _state_weight(plant))
    X -= directions @ ((cost @ directions).pseudo_inverse() @ (cost @ X))
    if every is None:
        return SteadyStates(X, directions, None, holds)
    return SteadyStates(X @ r, directions, X, holds)


def forced_relations(plant: Plant, project: Matrix | None = None) -> Matrix:
    """Independent rows c such that c·y = 0 at every steady state."""
    resting = Matrix.vstack(*rest_conditions(plant, project)).kernel()
    return (plant.C @ resting).left_kernel()


def rest_conditions(plant: Plant, project: Matrix | None = None) -> list[Matrix]:
    """Per mode, rows that vanish on just those states at which some input holds it still."""
    return _unheld(*_motions(plant, project))


def _unheld(motions: list[Matrix], inputs: list[Matrix]) -> list[Matrix]:
    """Per mode, the part of the motion that no input can cancel."""
    return [B.left_kernel() @ A for A, B in zip(motions, inputs, strict=True)]


def _motions(plant: Plant, project: Matrix | None) -> tuple[list[Matrix], list[Matrix]]:
    """Per mode, Π (A − rest·I) and Π B: how the state and the input move the state modulo ker Π."""
    identity = Matrix.identity(plant.n)
    project = identity if project is None else project
    motions = [project @ (mode.A - identity * plant.rest_eigenvalue) for mode in plant.modes]
    return motions, [project @ mode.B for mode in plant.modes]


def _state_weight(plant: Plant) -> Rational:
    """The weight of the state beside the input, in the plant's own units."""
    A = max(mode.A.largest() for mode in plant.modes)
    B = max(mode.B.largest() for mode in plant.modes)
    return round_significant(A / B * _STATE_WEIGHT, 1) if A * B != 0 else _STATE_WEIGHT
