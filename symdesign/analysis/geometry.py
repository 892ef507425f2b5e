"""Subspaces that feedback can hide from the outputs, and the plant on either side of one.

See "A hidden subspace" in docs/method.md.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor, spectrum
from symdesign.exact.subspace import graph_basis, intersection, reachable
from symdesign.model import Mode, Plant, Vector


@dataclass(frozen=True)
class Reach:
    """What the input of one mode can move, and what it cannot."""

    mode: Mode

    @cached_property
    def space(self) -> Matrix:
        """A basis of the states that the input can reach."""
        return reachable(self.mode.A, self.mode.B)

    @cached_property
    def _beyond(self) -> tuple[Matrix, Matrix]:
        """Coordinates Y modulo the reachable space, and their dynamics Z: Y A = Z Y."""
        Y, pivots = self.space.left_kernel().rref()
        return Y, (Y @ self.mode.A).take_columns(pivots)

    @cached_property
    def fixed(self) -> tuple[Factor, ...]:
        """The eigenvalues that no feedback moves."""
        return spectrum(self._beyond[1])

    def left_vector(self, factor: Factor) -> Vector:
        """For a fixed factor f, a row w with w f(A) = 0 that vanishes on the reachable space."""
        Y, Z = self._beyond
        return (Factor(factor.coefficients).at(Z).left_kernel() @ Y).primitive_rows().rows[0]

    def with_fixed(self, accept: Callable[[Factor], bool]) -> Matrix:
        """The reachable space, enlarged by the fixed eigenvalues that are accepted."""
        Y, Z = self._beyond
        refused = [factor for factor in self.fixed if not accept(factor)]
        if len(refused) == len(self.fixed):  # this spares a polynomial of high degree
            return self.space
        # ker a(Z) = im r(Z) for the coprime accepted and refused parts of the same polynomial.
        image = Matrix.identity(Z.height)
        for factor in refused:
            image = factor.at(Z) @ image
        return (image.left_kernel() @ Y).kernel()


class Split:
    """Modes taken apart along a subspace V_0 that feedback can make invariant in all of them.

    With M_q = Π B_q, the feedbacks that do so and give the closed loop Ā_q modulo V_0 are

        F_q = M_q⁺ (Ā_q Π − Π A_q) + (I − M_q⁺ M_q) K_q,

    and the free K_q acts on V_0 alone. For V_0 = {0}, this is F_q = B_q⁺ (Ā_q − A_q).
    """

    def __init__(self, modes: Sequence[Mode], space: Matrix) -> None:
        self.modes = tuple(modes)
        self.basis, self._rows = graph_basis(space)
        identity = Matrix.identity(space.height)
        others = [i for i in range(space.height) if i not in self._rows]
        self.lift = identity.take_columns(others)
        """A right inverse of `project`."""
        self.project = self.lift.T - self.basis.take_rows(others) @ identity.take_rows(self._rows)
        """Π, whose kernel is V_0."""

    @property
    def dimension(self) -> int:
        """The dimension of V_0."""
        return self.basis.width

    def quotient(self, plant: Plant) -> Plant:
        """The plant modulo V_0, which must lie in ker C."""
        modes = tuple(Mode(self.project @ m.A @ self.lift, self.project @ m.B) for m in self.modes)
        return replace(plant, modes=modes, C=plant.C @ self.lift, state_names=())

    @cached_property
    def allocations(self) -> tuple[Matrix, ...]:
        """Per mode, M_q⁺: the least input that gives a wanted motion modulo V_0."""
        return tuple((self.project @ mode.B).pseudo_inverse() for mode in self.modes)

    @cached_property
    def friends(self) -> tuple[Matrix, ...]:
        """Per mode, the feedback −M_q⁺ Π A_q, which keeps the state in V_0."""
        pairs = zip(self.allocations, self.modes, strict=True)
        return tuple(-allocation @ (self.project @ mode.A) for allocation, mode in pairs)

    @cached_property
    def spare_inputs(self) -> tuple[Matrix, ...]:
        """Per mode, the projector I − M_q⁺ M_q onto the inputs that act within V_0 alone."""
        pairs = zip(self.allocations, self.modes, strict=True)
        return tuple(Matrix.identity(m.B.width) - a @ (self.project @ m.B) for a, m in pairs)

    @cached_property
    def inner(self) -> tuple[Reach, ...]:
        """The modes on V_0, where H_q = A + B K_q·basis. Their fixed eigenvalues are the zeros."""
        result = []
        for mode, friend, spare in zip(self.modes, self.friends, self.spare_inputs, strict=True):
            A, B = mode.A.take_rows(self._rows), mode.B.take_rows(self._rows)
            result.append(Reach(Mode(A @ self.basis + B @ (friend @ self.basis), B @ spare)))
        return tuple(result)


def with_plain_output(plant: Plant) -> Plant:
    """The plant followed by a unit lag on each output, so that it has one C and no D.

    The lags are the last p states. They change neither the zeros nor the references that can be
    held, and the hidden subspaces and steady states only gain these coordinates.
    """
    n, p = plant.n, plant.p
    lag = Matrix.vstack(Matrix.zeros(n, p), Matrix.identity(p) * (plant.rest_eigenvalue - 1))
    modes = tuple(
        Mode(Matrix.hstack(Matrix.vstack(A, C), lag), Matrix.vstack(B, D))
        for A, B, C, D in plant.systems
    )
    C = Matrix.hstack(Matrix.zeros(p, n), Matrix.identity(p))
    return replace(plant, modes=modes, C=C, state_names=())


def largest_invariant(modes: Sequence[Mode], inside: Matrix) -> Matrix:
    """The largest V in a subspace with A_q V ⊂ V + im B_q for all q. In ker C, this is V*."""
    rows = inside.left_kernel()
    while True:
        unsteered = ((rows @ mode.B).left_kernel() @ rows @ mode.A for mode in modes)
        more = Matrix.vstack(rows, *unsteered).T.image().T
        if more.height == rows.height:
            return rows.kernel()
        rows = more


def output_nulling(plant: Plant, k: int = 0) -> Split:
    """The split along the largest subspace that all modes can keep in ker C_(k)."""
    return Split(plant.modes, largest_invariant(plant.modes, plant.C_without(k).kernel()))


def without_zeros(split: Split, accept: Callable[[Factor], bool]) -> Split:
    """The largest invariant part of V_0 on which every mode's fixed eigenvalues are accepted."""
    while not all(accept(factor) for reach in split.inner for factor in reach.fixed):
        kept = intersection(*(reach.with_fixed(accept) for reach in split.inner))
        split = Split(split.modes, largest_invariant(split.modes, split.basis @ kept))
    return split
