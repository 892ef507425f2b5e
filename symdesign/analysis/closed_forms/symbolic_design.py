"""A static design with some of its numbers left as symbols.

This is sections 4, 5 and 7 of docs/method.md, carried out over the rational functions. The rows
of Π annihilate the hidden subspace. Given eigenvectors V modulo that subspace, and any feedback F0
that keeps it invariant,

    F_q = F0_q + (Π B_q)⁺ (V Λ_q V⁻¹ Π − Π (A_q + B_q F0_q)).

The error of output k is then Σ_i α_i exp(λ_i · τ) over that output's eigenvectors v_i, with
α_i = (C v_i)_k (V⁻¹ Π)_i (x0 − x_ss).

`gain_formulas` builds such a design from a problem with parameters, and `variation` from a record
with some eigenvalues left open. `guarantees.regions` finds the values for which it meets its goal.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.echelon import echelon
from symdesign.exact.linear_systems import inverse, least_norm_solution, solution
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, Quotient, Ring, ordered
from symdesign.model import Problem, Vector
from symdesign.model.parametric import ParametricPlant

SymbolicTuple = tuple[Quotient, ...]
"""An eigenvalue tuple whose entries, one per mode, are functions of the symbols."""


@dataclass(frozen=True)
class Column:
    """One column of V, in the coordinates Π x."""

    output: int
    """The output that shows it, counted from 1, or 0 if it is hidden."""
    eigenvalues: SymbolicTuple
    vector: PolyMatrix


@dataclass(frozen=True)
class VisiblePart:
    """A plant, and the coordinates Π x that are left when its hidden subspace is factored out."""

    plant: ParametricPlant
    project: QuotientMatrix
    """Π."""
    lift: QuotientMatrix
    """A right inverse of Π."""


@dataclass(frozen=True)
class SteadyState:
    """States X at which the outputs rest, one a column, and per mode the inputs that hold them."""

    X: QuotientMatrix
    inputs: tuple[QuotientMatrix, ...]

    def feedforward(self, F: Sequence[QuotientMatrix]) -> tuple[QuotientMatrix, ...]:
        """Return per mode what must be added to F x to give those inputs."""
        return tuple(U - gain @ self.X for U, gain in zip(self.inputs, F, strict=True))


@dataclass(frozen=True)
class Feedback:
    """The gains F_q that assign some columns, and the coordinates in which they do."""

    columns: tuple[Column, ...]
    F: tuple[QuotientMatrix, ...]
    modal: QuotientMatrix
    """V⁻¹ Π. Each row is the coordinate of x along one column."""
    shown: QuotientMatrix
    """C V: how much of each column each output shows."""
    singular: tuple[Polynomial, ...]
    """The irreducible factors of det V."""

    @property
    def visible_rows(self) -> QuotientMatrix:
        """The rows of `modal` for the columns that belong to an output."""
        return self.modal.take_rows(i for i, column in enumerate(self.columns) if column.output)


@dataclass(frozen=True)
class ErrorTerms:
    """The error of one output, with one term for each distinct eigenvalue tuple."""

    tuples: tuple[SymbolicTuple, ...]
    forms: QuotientMatrix
    """The coefficients are α = forms · (x0 − x_ss)."""
    x_ss: QuotientMatrix

    def coefficients(self, starts: Sequence[Vector]) -> QuotientMatrix:
        """Return α, with a row per term and a column per initial state."""
        ring = self.forms.ring
        ones = QuotientMatrix.constant(ring, Matrix.of([[1] * len(starts)]))
        states = QuotientMatrix.constant(ring, Matrix.of(starts).T)
        return self.forms @ (states - self.x_ss @ ones)


@dataclass(frozen=True)
class SymbolicDesign:
    """Gains for u = F_q x + G_q, as rational functions of the variables of `ring`."""

    problem: Problem
    """The goal, the reference, the starts and the names. Its matrices are not used."""
    feedback: Feedback
    steady: SteadyState
    """For the problem's reference."""
    steady_per_reference: SteadyState | None
    """With a column per output, if every reference has a steady state."""
    undefined: tuple[Polynomial, ...] = ()
    """Where the plant, an eigenvalue or the hidden subspace has a pole."""
    hidden_stability: tuple[Polynomial, ...] | None = ()
    """The hidden states are stable under any switching exactly where all of these are positive.
    None if no such conditions are known."""

    @property
    def ring(self) -> Ring:
        return self.feedback.modal.ring

    @property
    def F(self) -> tuple[QuotientMatrix, ...]:
        return self.feedback.F

    @cached_property
    def G(self) -> tuple[QuotientMatrix, ...]:
        return self.steady.feedforward(self.F)

    @cached_property
    def Kr(self) -> tuple[QuotientMatrix, ...] | None:
        return self.steady_per_reference.feedforward(self.F) if self.steady_per_reference else None

    @cached_property
    def poles(self) -> tuple[Polynomial, ...]:
        """The irreducible polynomials on whose zeros the plant or some formula is undefined."""
        matrices = (*self.F, *self.G, *(self.Kr or ()), self.steady.X)
        return ordered([*self.undefined, *(f for matrix in matrices for f in matrix.poles())])

    @property
    def failures(self) -> tuple[Polynomial, ...]:
        """The `poles`, and the curves on which V is singular. Elsewhere the design exists."""
        return ordered([*self.poles, *self.feedback.singular])

    def error(self, k: int) -> ErrorTerms:
        """Return the terms of the error of output k, counted from 1."""
        columns, ring, shown = self.feedback.columns, self.ring, self.feedback.shown
        tuples = tuple(dict.fromkeys(x.eigenvalues for x in columns if x.output == k))
        pairs = list(zip(columns, shown.numerator.rows[k - 1], strict=True))
        rows = ([c if x.eigenvalues == own else ring.zero for x, c in pairs] for own in tuples)
        weights = PolyMatrix.of(ring, rows, len(columns)).over(shown.denominator)
        return ErrorTerms(tuples, weights @ self.feedback.modal, self.steady.X)


def assign(
    problem: Problem,
    part: VisiblePart,
    columns: Sequence[Column],
    budget: Budget,
    base: Sequence[QuotientMatrix] = (),
) -> Feedback:
    """Find the least change to the gains `base`, or to zero, that makes these eigenvectors.

    The columns must be independent for generic values of the symbols.
    """
    plant, ring, size = part.plant, part.plant.ring, len(columns)
    V = PolyMatrix.hstack(*(column.vector for column in columns))
    budget.report("inverting V")
    V_inverse = inverse(V.over(), budget)
    modal, zero, F = V_inverse @ part.project, Quotient.of(ring.zero), []
    for q, (A, B) in enumerate(zip(plant.A, plant.B, strict=True)):
        budget.report(f"the gains of mode {q + 1}")
        diagonal = [
            [x.eigenvalues[q] if i == j else zero for j in range(size)]
            for i, x in enumerate(columns)
        ]
        wanted = V.over() @ QuotientMatrix.of(ring, diagonal, size) @ modal
        missing = wanted - part.project @ (A + B @ base[q] if base else A)
        change = _least_input(problem, part.project @ B, missing, budget)
        F.append(base[q] + change if base else change)
    shown = plant.C @ part.lift @ V.over()
    return Feedback(tuple(columns), tuple(F), modal, shown, V_inverse.poles())


def steady_states(
    problem: Problem, plant: ParametricPlant, feedback: Feedback, budget: Budget
) -> tuple[SteadyState, SteadyState | None] | None:
    """Find the steady state of the reference, and that of every reference if there is one.

    All modes rest at the same state if they can. Otherwise they only agree on the coordinates that
    the outputs see. Of several solutions, the one whose last free states are zero is taken.
    """
    identity = QuotientMatrix.constant(plant.ring, Matrix.identity(plant.n))
    projections = (identity, feedback.visible_rows)
    r = Matrix.column(problem.reference)
    budget.report("the steady state")
    for project in projections:
        if every := _resting(problem, plant, project, Matrix.identity(plant.p), budget):
            own = QuotientMatrix.constant(plant.ring, r)
            return SteadyState(every.X @ own, tuple(U @ own for U in every.inputs)), every
    for project in projections:
        if only := _resting(problem, plant, project, r, budget):
            return only, None
    return None


def _resting(
    problem: Problem, plant: ParametricPlant, project: QuotientMatrix, y: Matrix, budget: Budget
) -> SteadyState | None:
    """Solve C X = y such that in every mode some input keeps `project` · X from moving."""
    ring = plant.ring
    rest = QuotientMatrix.constant(ring, Matrix.identity(plant.n) * problem.plant.rest_eigenvalue)
    pairs = [(project @ (A - rest), project @ B) for A, B in zip(plant.A, plant.B, strict=True)]
    unheld = [echelon(B.numerator.T, budget).basis().T @ A.numerator for A, B in pairs]
    system = PolyMatrix.vstack(*unheld, plant.C.numerator)
    targets = Matrix.vstack(Matrix.zeros(system.height - plant.p, y.width), y)
    right = PolyMatrix.constant(ring, targets) * plant.C.denominator
    if (X := solution(system.over(), right.over(), budget)) is None:
        return None
    return SteadyState(X, tuple(_least_input(problem, B, -(A @ X), budget) for A, B in pairs))


def _least_input(
    problem: Problem, B: QuotientMatrix, effect: QuotientMatrix, budget: Budget
) -> QuotientMatrix:
    """Solve B U = effect with the least weighted inputs. The effect must lie in the image of B."""
    weights = problem.goal.input_weights
    scale = Matrix.diagonal([1 / w for w in weights]) if weights else Matrix.identity(B.shape[1])
    unweigh = QuotientMatrix.constant(B.ring, scale)
    if (found := least_norm_solution(B @ unweigh, effect, budget)) is None:
        raise ArithmeticError("no input has the effect that an eigenvector or steady state needs")
    return unweigh @ found
