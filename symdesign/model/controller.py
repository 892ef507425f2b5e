"""A controller: a state-space system per mode. Static gains are the case with no state."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO
from symdesign.model.plant import Plant, StateSpace, Vector

Kind = Literal["static", "filtered", "integral"]

Matrices = tuple[Matrix, ...]
"""One matrix per mode."""


@dataclass(frozen=True)
class Controller:
    """The law u = F_q x + Ki_q ξ + Kf_q ρ + Kr_q r, of which each kind uses some terms.

    ========  ======================================  ===============
    static    u = F_q x + G_q, where G_q = Kr_q r     no state
    filtered  u = F_q x + Kf_q ρ + Kr_q r             the state ρ
    integral  u = F_q x + Ki_q ξ + Kf_q ρ + Kr_q r    the state (ξ, ρ)
    ========  ======================================  ===============

    ξ integrates the error, ξ̇ = y − r, and ρ is the filtered reference, ρ̇ = λ (r − ρ). In discrete
    time, read ξ⁺ − ξ and ρ⁺ − ρ for the derivatives. A gain that a kind does not use is `()`.
    """

    kind: Kind
    F: Matrices
    Kr: Matrices | None
    """None only for static gains whose plant cannot hold every reference."""
    G: Matrices = ()
    """Columns, for static gains alone."""
    Ki: Matrices = ()
    Kf: Matrices = ()
    filter_rate: Rational = ZERO
    """λ, per unit of time or per sample. It has few binary digits, so every float holds it."""
    start: Vector = ()
    """The controller's state at t = 0."""

    @property
    def order(self) -> int:
        """The number of the controller's own states."""
        return len(self.start)

    @property
    def largest_gain(self) -> Rational:
        """The largest entry of any F_q, in size."""
        return max(F.largest() for F in self.F)

    def state_names(self, outputs: Sequence[str]) -> list[str]:
        """Names for the controller's own states, such as xi_speed and rho_speed."""
        letters = ["xi"] * bool(self.Ki) + ["rho"] * bool(self.Kf)
        return [f"{letter}_{name}" for letter in letters for name in outputs]

    def feedforward(self, q: int, reference: Vector) -> Matrix:
        """The constant part of u in mode q: G_q, or Kr_q r."""
        if self.kind == "static" or self.Kr is None:
            return self.G[q]
        return self.Kr[q] @ Matrix.column(reference)

    def system(self, q: int, plant: Plant) -> StateSpace:
        """Mode q of the controller, from the stacked vector (x, y, r) to u.

        Static gains without a Kr get zeros in its place; `feedforward` has their G.
        """
        n, m, p, order = plant.n, plant.m, plant.p, self.order
        one, zero, rate = Matrix.identity(p), Matrix.zeros(p, p), self.filter_rate
        decays, drives = [], [Matrix.zeros(0, 2 * p)]
        if self.Ki:
            decays += [ZERO] * p
            drives.append(Matrix.hstack(one, -one))
        if self.Kf:
            decays += [rate] * p
            drives.append(Matrix.hstack(zero, one * rate))
        Kr = self.Kr[q] if self.Kr else Matrix.zeros(m, p)
        return StateSpace(
            A=Matrix.diagonal([plant.rest_eigenvalue - decay for decay in decays]),
            B=Matrix.hstack(Matrix.zeros(order, n), Matrix.vstack(*drives)),
            C=Matrix.hstack(Matrix.zeros(m, 0), *(K[q] for K in (self.Ki, self.Kf) if K)),
            D=Matrix.hstack(self.F[q], Matrix.zeros(m, p), Kr),
        )
