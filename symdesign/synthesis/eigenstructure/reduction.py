"""A problem modulo one hidden subspace, and the exact design that a choice gives there.

The gains follow from the eigenvectors and eigenvalues by the formulas of sections 4 and 7 of
docs/method.md. Nothing here uses floating point.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symdesign.analysis.geometry import Split
from symdesign.analysis.pencil import Pencil, pencils
from symdesign.analysis.steady_state import SteadyStates, steady_states
from symdesign.exact import Matrix
from symdesign.exact.matroid import Conflict, transversal
from symdesign.exact.rational import ZERO
from symdesign.model import (
    Claims,
    Controller,
    Eigenstructure,
    Eigenvector,
    Mode,
    Plant,
    Problem,
    StaticDesign,
)
from symdesign.synthesis.eigenstructure.hidden import HiddenDynamics


@dataclass(frozen=True)
class Choice:
    """All that is left to choose modulo V_0."""

    eigenvectors: tuple[Eigenvector, ...]
    spaces: tuple[Matrix, ...]
    """Where each eigenvector may lie: its kernel, or a line in it."""
    shift: Matrix | None = None
    """A move of the steady state along its free directions."""


@dataclass(frozen=True)
class Reduction:
    """A problem with its hidden subspace V_0 chosen, and the feedback on V_0 too."""

    problem: Problem
    plant: Plant
    """The problem's plant with weighted inputs."""
    split: Split
    hidden: HiddenDynamics
    common: SteadyStates | None
    """The steady states that all modes share outright."""

    @cached_property
    def quotient(self) -> Plant:
        """The plant modulo V_0."""
        return self.split.quotient(self.plant)

    @cached_property
    def pencils(self) -> tuple[Pencil, ...]:
        """The pencils of the quotient, whose kernels hold the eigenvectors to choose from."""
        return pencils(self.quotient)

    @cached_property
    def hidden_dynamics(self) -> tuple[Matrix, ...]:
        """H_q, the closed loops on V_0."""
        pairs = zip(self.split.inner, self.hidden.gains, strict=True)
        return tuple(x.mode.A + x.mode.B @ (gain @ self.split.basis) for x, gain in pairs)

    @cached_property
    def steady(self) -> SteadyStates | None:
        """The common steady states if they serve every reference, or else those modulo V_0."""
        if self.split.dimension == 0 or (self.common and self.common.Xr is not None):
            return self.common
        relaxed = steady_states(self.plant, self.problem.reference, self.split.project)
        return relaxed if relaxed and relaxed.Xr is not None else self.common or relaxed

    def build(self, choice: Choice) -> StaticDesign | None:
        """The design, without its claims. None if V is singular or no steady state fits it."""
        found = transversal(choice.spaces)
        if isinstance(found, Conflict):
            return None
        V, eigenvectors = self._normalised(found, choice.eigenvectors)
        basis = V.T.primitive_rows().T  # the gains ignore its scale, and integers are faster
        W = basis.inverse() @ self.split.project
        visible = [i for i, vector in enumerate(eigenvectors) if vector.output]
        steady = self.steady or steady_states(
            self.plant, self.problem.reference, W.take_rows(visible)
        )
        if steady is None:
            return None
        is_common = steady is self.common
        if choice.shift is not None:
            Xr = _shifted_Xr(steady.Xr, choice.shift, self.problem)
            steady = replace(steady, x=steady.x + choice.shift, Xr=Xr)
        unweigh, F, forward = _unweighting(self.problem), [], []
        for q, (allocation, fixed) in enumerate(
            zip(self.split.allocations, self.hidden.gains, strict=True)
        ):
            eigenvalues = Matrix.diagonal([vector.eigenvalues[q] for vector in eigenvectors])
            F.append(unweigh @ (allocation @ (basis @ eigenvalues) @ W + fixed))
            forward.append(unweigh @ steady.holds[q] - F[-1])
        controller = Controller(
            "static",
            F=tuple(F),
            G=tuple(gain @ steady.x for gain in forward),
            Kr=None if steady.Xr is None else tuple(gain @ steady.Xr for gain in forward),
        )
        basis = Matrix.hstack(self.split.basis, self.split.lift @ V)
        evidence = Eigenstructure(steady.x, basis, eigenvectors, self.hidden.P, steady.Xr)
        design = StaticDesign(self.problem, controller, Claims(), evidence)
        return design if is_common else _at_common_rest(design)

    def _normalised(
        self, V: Matrix, eigenvectors: Sequence[Eigenvector]
    ) -> tuple[Matrix, tuple[Eigenvector, ...]]:
        """The eigenvectors scaled so that C v is a unit vector, and sorted by output and speed.

        One that turns out to have C v = 0 counts as hidden.
        """
        columns = []
        for j, vector in enumerate(eigenvectors):
            v = V.take_columns([j])
            shown = (self.quotient.C @ v)[vector.output - 1, 0] if vector.output else ZERO
            if shown == 0:
                columns.append((replace(vector, output=0), v * (1 / v.largest())))
            else:
                columns.append((vector, v * (1 / shown)))
        columns.sort(key=lambda column: (column[0].output, column[0].eigenvalues))
        return Matrix.hstack(*(v for _, v in columns)), tuple(vector for vector, _ in columns)


def weighted_plant(problem: Problem) -> Plant:
    """The plant in inputs of equal cost, so that least-norm solutions honour the weights."""
    scale = _unweighting(problem)
    return replace(problem.plant, modes=tuple(Mode(m.A, m.B @ scale) for m in problem.plant.modes))


def _unweighting(problem: Problem) -> Matrix:
    """The map from weighted inputs back to the plant's own."""
    weights = problem.goal.input_weights
    return (
        Matrix.diagonal([1 / w for w in weights]) if weights else Matrix.identity(problem.plant.m)
    )


def _at_common_rest(design: StaticDesign) -> StaticDesign:
    """The design with x_ss moved within the hidden states to where all loops rest, if any is."""
    problem = design.problem
    rest = Matrix.identity(problem.plant.n) * problem.plant.rest_eigenvalue
    motions = Matrix.vstack(*(rest - loop for loop in design.closed_loops))
    shift = motions.solve(Matrix.vstack(*design.drifts))
    if shift is None or shift.is_zero():
        return design
    Xr = _shifted_Xr(design.evidence.Xr, shift, problem)
    return replace(design, evidence=replace(design.evidence, x_ss=design.x_ss + shift, Xr=Xr))


def _shifted_Xr(Xr: Matrix | None, shift: Matrix, problem: Problem) -> Matrix | None:
    """Xr once the steady state of r has moved by `shift`. The reference r must not be zero."""
    return None if Xr is None else Xr + shift @ Matrix.column(problem.reference).pseudo_inverse()
