"""The design of a problem whose plant and eigenvalues are written in parameters.

It follows "Gains as formulas" in docs/closed-forms.md. Each given tuple gets an eigenvector from
the kernel of the pencil (section 2 of docs/method.md). If the tuples are fewer than the states,
the other states must be the plant's zero dynamics, which the gains then cancel.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from symdesign.analysis.closed_forms.hidden_stability import stability_conditions
from symdesign.analysis.closed_forms.rosenbrock import ModeRows
from symdesign.analysis.closed_forms.symbolic_design import (
    Column,
    Feedback,
    SymbolicDesign,
    SymbolicTuple,
    VisiblePart,
    assign,
    steady_states,
)
from symdesign.budget import Budget
from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Rational
from symdesign.exact.echelon import echelon
from symdesign.exact.linear_systems import solution
from symdesign.exact.matroid import Pool
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial, Quotient, ordered
from symdesign.model import Problem
from symdesign.model.parametric import ParametricPlant
from symdesign.text import counted, listed, option

_RANDOM_POINTS = 3
"""Vectors that are independent in general are dependent at a random 60-bit point with a chance
below 2^-40, so a few points are plenty."""


@dataclass(frozen=True)
class GainFormulas:
    """A symbolic design, and the freedom that was given up to write it down."""

    design: SymbolicDesign
    has_other_eigenvectors: bool
    """Whether some tuple has more than one eigenvector to choose from."""
    cancelled_zeros: int
    """The dimension of the hidden subspace."""


def gain_formulas(
    problem: Problem,
    plant: ParametricPlant,
    eigenvalues: Sequence[Sequence[SymbolicTuple] | None],
    budget: Budget,
) -> GainFormulas:
    """Derive the gains that assign the tuples, which are listed for k = 0 … p.

    Raises `InputError` if the tuples do not determine the gains, and `UndecidedError` if no gains
    assign them for generic values of the parameters.
    """
    if problem.hidden_pairs:
        raise InputError(
            "formulas for the gains need real eigenvalues; `design` takes complex ones"
        )
    given = [(k, values) for k, group in enumerate(eigenvalues) for values in group or ()]
    if missing := [problem.group_name(k) for k in range(1, plant.p + 1) if not eigenvalues[k]]:
        raise InputError(
            f"formulas for the gains need the eigenvalues of {listed(missing)}. Give them as "
            'numbers or in parameters, such as y1 = ["-w", "-2*w"] under [eigenvalues]'
        )
    part = _visible_part(plant, len(given), eigenvalues[0] is not None, budget)
    kernels = _kernels(part, given, budget)
    vectors = _independent_columns(kernels)
    columns = [Column(k, values, v) for (k, values), v in zip(given, vectors, strict=True)]
    feedback = assign(problem, part, columns, budget)
    if (steady := steady_states(problem, plant, feedback, budget)) is None:
        raise UndecidedError(
            "for generic values of the parameters, the modes share no steady state with y = r, so "
            "there is no formula for G. `analyze` examines the plant at given values"
        )
    matrices = (*plant.A, *plant.B, plant.C, part.lift)
    poles = [f for matrix in matrices for f in matrix.poles()]
    poles += [f for _, values in given for x in values for f in x.denominator.factors()]
    stability = _hidden_stability(problem, part, feedback, budget)
    design = SymbolicDesign(problem, feedback, *steady, ordered(poles), stability)
    return GainFormulas(design, any(x.width > 1 for x in kernels), plant.n - len(given))


def with_values(
    plant: ParametricPlant,
    eigenvalues: Sequence[Sequence[SymbolicTuple] | None],
    values: Mapping[str, Rational],
) -> tuple[ParametricPlant, list[list[SymbolicTuple] | None]]:
    """Put numbers in place of some parameters, in a plant and in its eigenvalues."""
    ring = plant.ring
    arguments = [
        ring.constant(values[name]) if name in values else ring.variable(i)
        for i, name in enumerate(ring.names)
    ]
    try:
        A, B = (tuple(x.compose(arguments) for x in group) for group in (plant.A, plant.B))
        return replace(plant, A=A, B=B, C=plant.C.compose(arguments)), [
            None if group is None else [tuple(x.compose(arguments) for x in own) for own in group]
            for group in eigenvalues
        ]
    except ZeroDivisionError:
        raise InputError(f"an entry divides by zero at the values of {listed(values)}") from None


def _visible_part(
    plant: ParametricPlant, given: int, has_hidden_tuples: bool, budget: Budget
) -> VisiblePart:
    """Factor out the largest subspace that feedback can hide, unless every state has a tuple."""
    identity = PolyMatrix.identity(plant.ring, plant.n)
    if given == plant.n:
        return VisiblePart(plant, identity.over(), identity.over())
    project = _annihilator_of_hidden_states(plant, budget)
    inputs_act_inside = any(
        _rank(project @ B.numerator, budget) < _rank(B.numerator, budget) for B in plant.B
    )
    lift = solution(project.over(), PolyMatrix.identity(plant.ring, project.height).over(), budget)
    if project.height != given or has_hidden_tuples or inputs_act_inside or lift is None:
        fewer = f", or {project.height} for the outputs alone, which cancels the plant's zeros"
        raise InputError(
            f"the {counted(given, 'eigenvalue tuple')} given do not determine the gains. Give "
            f"{plant.n}, one per state, with those that no output shows under `hidden`"
            + fewer
            * (project.height < plant.n and not inputs_act_inside)
        )
    return VisiblePart(plant, project.over(), lift)


def _annihilator_of_hidden_states(plant: ParametricPlant, budget: Budget) -> PolyMatrix:
    """Return independent rows whose kernel is V*, the largest subspace that feedback can hide.

    Starting from C, each step adds those derivatives of the rows that no input can affect.
    """
    rows = plant.C.numerator.take_rows(echelon(plant.C.numerator, budget).rows).primitive_rows()
    for _ in count():
        derivatives = (
            echelon((rows @ B.numerator).T, budget).basis().T @ rows @ A.numerator
            for A, B in zip(plant.A, plant.B, strict=True)
        )
        more = PolyMatrix.vstack(rows, *derivatives)
        independent = echelon(more, budget).rows
        if len(independent) == rows.height:
            break
        rows = more.take_rows(independent).primitive_rows()
    return rows


def _rank(matrix: PolyMatrix, budget: Budget) -> int:
    return len(echelon(matrix, budget).pivots)


def _kernels(
    part: VisiblePart, given: Sequence[tuple[int, SymbolicTuple]], budget: Budget
) -> list[PolyMatrix]:
    """Return the Cramer basis of the pencil's kernel for each output and tuple."""
    plant, project, lift = part.plant, part.project, part.lift
    A, B = (project @ x @ lift for x in plant.A), (project @ x for x in plant.B)
    visible = replace(plant, A=tuple(A), B=tuple(B), C=plant.C @ lift)
    modes = [ModeRows(visible, q).pencil for q in range(plant.modes)]
    kernels = []
    for i, (k, values) in enumerate(given, 1):
        budget.report(f"eigenvector {i} of {len(given)}")
        blocks = (_at_eigenvalue(rows, q, values[q]) for q, rows in enumerate(modes))
        kernels.append(echelon(PolyMatrix.vstack(*blocks, visible.C_without(k)), budget).basis())
    return kernels


def _at_eigenvalue(rows: PolyMatrix, q: int, value: Quotient) -> PolyMatrix:
    """Put a function in place of variable q, in which the rows are linear, and clear fractions."""
    ring = rows.ring
    at_zero = [ring.zero if i == q else ring.variable(i) for i in range(ring.size)]
    offset = rows.map(lambda x: x.compose(at_zero))
    slope = (rows - offset).map(lambda x: x / ring.variable(q))
    return offset * value.denominator + slope * value.numerator


def _independent_columns(kernels: Sequence[PolyMatrix]) -> list[PolyMatrix]:
    """Pick one column of each kernel such that they are independent, preferring early columns."""
    for seed in range(_RANDOM_POINTS):
        rng = random.Random(seed)
        point = [Rational(rng.getrandbits(60)) for _ in kernels[0].ring.names]
        pool = Pool([kernel.at(point) for kernel in kernels], seed)
        picks = dict(pool.labels[i] for i in pool.choose([1] * len(kernels))[0])
        if len(picks) == len(kernels):
            return [kernel.take_columns([picks[i]]) for i, kernel in enumerate(kernels)]
    raise UndecidedError(
        "no independent eigenvectors were found that all modes share at these eigenvalues, for "
        "generic values of the parameters. Make repeated eigenvalues differ. If there are several "
        f"modes, {option('only', 'rank_drop')} shows the curves on which they share more"
    )


def _hidden_stability(
    problem: Problem, part: VisiblePart, feedback: Feedback, budget: Budget
) -> tuple[Polynomial, ...] | None:
    """Return the conditions for the closed loops to be stable on the kernel of Π."""
    plant = part.plant
    form = echelon(part.project.numerator, budget)
    if not form.free:
        return ()
    basis = form.kernel.over(form.minor)  # the identity on the free rows
    loops = (A + B @ F for A, B, F in zip(plant.A, plant.B, feedback.F, strict=True))
    dynamics = [(loop @ basis).take_rows(form.free) for loop in loops]
    return stability_conditions(dynamics, problem.plant.discrete, budget)
