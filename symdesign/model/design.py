"""A controller u = F_q x + G_q, with the eigenstructure that explains it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symdesign.exact import Matrix, Rational
from symdesign.model.plant import Eigenvalues
from symdesign.model.problem import Guarantee, Problem


@dataclass(frozen=True)
class Eigenvector:
    """What one column of V does."""

    output: int
    """The output that shows it, counted from 1, or 0 if it is hidden."""
    eigenvalues: Eigenvalues


@dataclass(frozen=True)
class OutputClaim:
    guarantee: Guarantee
    evidence: Any = None
    """The proof, as the JSON of the certificate format."""


@dataclass(frozen=True)
class Design:
    """In the basis V, every closed loop is [H_q X_q; 0 Λ_q] with Λ_q diagonal.

    The first `hidden_dimension` columns of V span the hidden subspace V_0, and P proves the H_q
    stable together. `eigenvectors` describes the other columns. Vectors are one-column matrices.
    """

    problem: Problem
    F: tuple[Matrix, ...]
    G: tuple[Matrix, ...]
    x_ss: Matrix
    V: Matrix
    eigenvectors: tuple[Eigenvector, ...]
    P: Matrix
    Kr: tuple[Matrix, ...] | None
    """G_q = Kr_q r for any reference r. None if some reference has no steady state."""
    Xr: Matrix | None
    """x_ss = Xr r, where there is a Kr."""
    claims: tuple[OutputClaim, ...] = ()

    @property
    def hidden_dimension(self) -> int:
        return self.P.height

    def columns(self, k: int) -> dict[int, Eigenvalues]:
        """The columns of V that belong to output k, or are hidden for k = 0, with their tuples."""
        numbered = enumerate(self.eigenvectors, self.hidden_dimension)
        return {j: vector.eigenvalues for j, vector in numbered if vector.output == k}

    @property
    def partition(self) -> tuple[int, ...]:
        visible = [len(self.columns(k)) for k in range(1, self.problem.plant.p + 1)]
        return (self.problem.plant.n - sum(visible), *visible)

    @property
    def V_inverse(self) -> Matrix:
        return self.V.inverse()

    @cached_property
    def closed_loops(self) -> tuple[Matrix, ...]:
        """A_q + B_q F_q."""
        modes = self.problem.plant.modes
        return tuple(mode.A + mode.B @ F for mode, F in zip(modes, self.F, strict=True))

    @cached_property
    def triangular(self) -> tuple[Matrix, ...]:
        """The closed loops in the basis V. Only the hidden rows need computing."""
        h, result = self.hidden_dimension, []
        for q, loop in enumerate(self.closed_loops):
            top = self.V_inverse.take_rows(range(h)) @ loop @ self.V
            diagonal = Matrix.diagonal([0] * h + [x.eigenvalues[q] for x in self.eigenvectors])
            result.append(Matrix.vstack(top, diagonal.take_rows(range(h, self.V.height))))
        return tuple(result)

    @property
    def hidden_dynamics(self) -> tuple[Matrix, ...]:
        """H_q."""
        hidden = range(self.hidden_dimension)
        return tuple(J.take_rows(hidden).take_columns(hidden) for J in self.triangular)

    @property
    def largest_gain(self) -> Rational:
        return max(F.largest() for F in self.F)

    @property
    def weighted_gain(self) -> Rational:
        """The largest entry of any F_q, with each row multiplied by its input's weight."""
        weights = Matrix.diagonal(self.problem.goal.input_weights or [1] * self.problem.plant.m)
        return max((weights @ F).largest() for F in self.F)

    @cached_property
    def drifts(self) -> tuple[Matrix, ...]:
        """How the state moves at x_ss in each mode: zero if the steady state is common."""
        plant = self.problem.plant
        return tuple(
            loop @ self.x_ss - self.x_ss * plant.rest_eigenvalue + mode.B @ G
            for mode, loop, G in zip(plant.modes, self.closed_loops, self.G, strict=True)
        )

    @property
    def has_common_steady_state(self) -> bool:
        return all(drift.is_zero() for drift in self.drifts)

    @property
    def missed_outputs(self) -> tuple[int, ...]:
        """The outputs, counted from 1, whose proved guarantee falls short of the goal."""
        pairs = zip(self.claims, self.problem.goal.guarantees, strict=True)
        return tuple(k for k, (got, due) in enumerate(pairs, 1) if not got.guarantee.implies(due))
