"""Static gains u = F_q x + G_q, with the shared eigenvectors that are their evidence."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symdesign.exact import Matrix
from symdesign.model.controller import Matrices
from symdesign.model.design import Design
from symdesign.model.plant import Eigenvalues


@dataclass(frozen=True)
class Eigenvector:
    """What one column of V does."""

    output: int
    """The output that shows it, counted from 1, or 0 if it is hidden."""
    eigenvalues: Eigenvalues


@dataclass(frozen=True)
class Eigenstructure:
    """In the basis V, every closed loop is [H_q X_q; 0 Λ_q] with Λ_q diagonal.

    The first columns of V span the hidden subspace V_0, and the Lyapunov matrix P proves the H_q
    stable together. `eigenvectors` describes the other columns. Vectors are one-column matrices.
    """

    x_ss: Matrix
    V: Matrix
    eigenvectors: tuple[Eigenvector, ...]
    P: Matrix
    Xr: Matrix | None
    """x_ss = Xr r, where the controller has a Kr."""
    signs: tuple[Any, ...] = ()
    """Per output, the proof that its error keeps one sign, as the JSON of the record."""
    inputs: dict[str, Any] | None = None
    """The proof of the bounds on the inputs, if any are claimed, as the JSON of the record."""


@dataclass(frozen=True)
class StaticDesign(Design):
    """A design of the eigenstructure route. Its properties use the letters of the method."""

    evidence: Eigenstructure

    @property
    def F(self) -> Matrices:
        """The state feedback of each mode, in u = F_q x + G_q."""
        return self.controller.F

    @property
    def G(self) -> Matrices:
        """The constant term of each mode, as a column."""
        return self.controller.G

    @property
    def Kr(self) -> Matrices | None:
        """The gains with G_q = Kr_q r, or None if the plant cannot hold every reference."""
        return self.controller.Kr

    @property
    def x_ss(self) -> Matrix:
        """The steady state, as a column."""
        return self.evidence.x_ss

    @property
    def V(self) -> Matrix:
        """The basis that all closed loops share: the hidden subspace, then the eigenvectors."""
        return self.evidence.V

    @property
    def hidden_dimension(self) -> int:
        """How many of the first columns of V span the hidden subspace V_0."""
        return self.evidence.P.height

    def columns(self, k: int) -> dict[int, Eigenvalues]:
        """The columns of V that belong to output k, or are hidden for k = 0, with their tuples."""
        numbered = enumerate(self.evidence.eigenvectors, self.hidden_dimension)
        return {j: vector.eigenvalues for j, vector in numbered if vector.output == k}

    @property
    def partition(self) -> tuple[int, ...]:
        """(d_0, d_1, …): how many columns of V are hidden, and how many show in each output."""
        visible = [len(self.columns(k)) for k in range(1, self.problem.plant.p + 1)]
        return (self.problem.plant.n - sum(visible), *visible)

    @property
    def V_inverse(self) -> Matrix:
        """The matrix that takes a state to its coordinates in the basis V."""
        return self.V.inverse()

    @cached_property
    def closed_loops(self) -> tuple[Matrix, ...]:
        """The matrix A_q + B_q F_q of each mode."""
        modes = self.problem.plant.modes
        return tuple(mode.A + mode.B @ F for mode, F in zip(modes, self.F, strict=True))

    @cached_property
    def triangular(self) -> tuple[Matrix, ...]:
        """The closed loops in the basis V. Only the hidden rows need computing."""
        h, result = self.hidden_dimension, []
        for q, loop in enumerate(self.closed_loops):
            top = self.V_inverse.take_rows(range(h)) @ loop @ self.V
            diagonal = Matrix.diagonal(
                [0] * h + [x.eigenvalues[q] for x in self.evidence.eigenvectors]
            )
            result.append(Matrix.vstack(top, diagonal.take_rows(range(h, self.V.height))))
        return tuple(result)

    @property
    def hidden_dynamics(self) -> tuple[Matrix, ...]:
        """The matrix H_q of each mode, which moves the states of the hidden subspace."""
        hidden = range(self.hidden_dimension)
        return tuple(J.take_rows(hidden).take_columns(hidden) for J in self.triangular)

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
        """Whether x_ss is at rest in every mode. If not, hidden states move at a switch."""
        return all(drift.is_zero() for drift in self.drifts)

    @property
    def meets_goal(self) -> bool:
        """Whether the claims meet the goal, and the partition is the one asked for, if any."""
        return super().meets_goal and self.problem.goal.partition in (None, self.partition)
