"""A problem modulo one hidden subspace, and the exact design that a choice gives there."""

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
from symdesign.model import Design, Eigenvector, Mode, Plant, Problem
from symdesign.synthesis.hidden import HiddenDynamics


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
    problem: Problem
    plant: Plant
    """The problem's plant with weighted inputs."""
    split: Split
    hidden: HiddenDynamics
    common: SteadyStates | None
    """The steady states that all modes share outright."""

    @cached_property
    def quotient(self) -> Plant:
        return self.split.quotient(self.plant)

    @cached_property
    def pencils(self) -> tuple[Pencil, ...]:
        return pencils(self.quotient)

    @cached_property
    def steady(self) -> SteadyStates | None:
        """Common ones if they serve every reference, or else those modulo V_0."""
        if self.split.dimension == 0 or (self.common and self.common.Xr is not None):
            return self.common
        relaxed = steady_states(self.plant, self.problem.reference, self.split.project)
        return relaxed if relaxed and relaxed.Xr is not None else self.common or relaxed

    def build(self, choice: Choice) -> Design | None:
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
        design = Design(
            self.problem,
            F=tuple(F),
            G=tuple(gain @ steady.x for gain in forward),
            x_ss=steady.x,
            V=Matrix.hstack(self.split.basis, self.split.lift @ V),
            eigenvectors=eigenvectors,
            P=self.hidden.P,
            Kr=None if steady.Xr is None else tuple(gain @ steady.Xr for gain in forward),
            Xr=steady.Xr,
        )
        return design if is_common else _at_common_rest(design)

    def _normalised(
        self, V: Matrix, eigenvectors: Sequence[Eigenvector]
    ) -> tuple[Matrix, tuple[Eigenvector, ...]]:
        """Scaled to C v = a unit vector, and sorted by output and speed. C v = 0 is hidden."""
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
    weights = problem.goal.input_weights
    return (
        Matrix.diagonal([1 / w for w in weights]) if weights else Matrix.identity(problem.plant.m)
    )


def _at_common_rest(design: Design) -> Design:
    """With x_ss moved within the hidden states to where all loops rest, if they do anywhere."""
    problem = design.problem
    rest = Matrix.identity(problem.plant.n) * problem.plant.rest_eigenvalue
    motions = Matrix.vstack(*(rest - loop for loop in design.closed_loops))
    shift = motions.solve(Matrix.vstack(*design.drifts))
    if shift is None or shift.is_zero():
        return design
    return replace(design, x_ss=design.x_ss + shift, Xr=_shifted_Xr(design.Xr, shift, problem))


def _shifted_Xr(Xr: Matrix | None, shift: Matrix, problem: Problem) -> Matrix | None:
    """Move the steady state of r, and in proportion that of its multiples. r is not zero."""
    return None if Xr is None else Xr + shift @ Matrix.column(problem.reference).pseudo_inverse()
