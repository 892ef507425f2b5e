"""A design with some of its eigenvalues left as symbols, and every other column of V kept.

It follows "Varying a design" in docs/closed-forms.md. The work is done in the design's own basis,
modulo the hidden subspace. There V is the identity matrix, and each open tuple replaces one of its
columns by a vector from the kernel of the pencil. The hidden dynamics and the steady state stay as
they are, and at the design's own eigenvalues its gains come back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import NamedTuple

from symdesign.analysis.closed_forms.locus import polynomial_pencil
from symdesign.analysis.closed_forms.symbolic_design import (
    Column,
    Feedback,
    SteadyState,
    SymbolicDesign,
    VisiblePart,
    assign,
    steady_states,
)
from symdesign.analysis.pencil import Pencil
from symdesign.budget import Budget
from symdesign.errors import ImpossibleError, InputError
from symdesign.exact import Matrix
from symdesign.exact.divisor import minors_divisor
from symdesign.exact.echelon import echelon
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, Quotient, Ring, ordered
from symdesign.model import StaticDesign, Vector
from symdesign.model.parametric import ParametricPlant


class Place(NamedTuple):
    """Which eigenvalues of a design to leave open. Everything counts from 1."""

    output: int
    """0 stands for the hidden eigenvectors."""
    number: int
    """Which of that output's tuples."""
    mode: int | None = None
    """None opens the eigenvalues of all modes."""


@dataclass(frozen=True)
class Variation:
    """The result of leaving eigenvalues open."""

    places: tuple[Place, ...]
    ring: Ring
    eigenvalues: Vector
    """The design's own value of each variable of the ring."""
    eigenvector: PolyMatrix
    """The new columns of V."""
    feedback: Feedback
    design: SymbolicDesign | None
    """None if the modes share no steady state once a hidden eigenvector has moved."""
    singular: tuple[Polynomial, ...]
    """Where V is singular. For one tuple: whichever generic eigenvector is taken."""
    rank_drop: tuple[Polynomial, ...]
    """Where an open tuple has more eigenvectors than usual."""
    dimension: int
    """The most eigenvectors that an open tuple has in general, modulo the hidden subspace."""
    reproduces: bool
    """Whether F at the design's own eigenvalues is the design's F."""


class _NewColumn(NamedTuple):
    """The eigenvector of one open tuple. The other fields are those of `Variation`."""

    column: Column
    singular: tuple[Polynomial, ...]
    rank_drop: tuple[Polynomial, ...]
    dimension: int


def variation(design: StaticDesign, places: Sequence[Place], budget: Budget) -> Variation:
    """Leave the eigenvalues at these places open, and derive the design as a function of them."""
    ring, slots = _variables(design, places)
    vectors, lift = design.evidence.eigenvectors, _visible_columns(design)
    own = tuple(vectors[j].eigenvalues[q] for j, q in slots)
    tuples = [[ring.constant(x) for x in vector.eigenvalues] for vector in vectors]
    for variable, (j, q) in enumerate(slots):
        tuples[j][q] = ring.variable(variable)
    new = {j: _new_column(design, j, tuples[j], budget) for j in dict(slots)}
    units = PolyMatrix.identity(ring, len(vectors))
    columns = [
        new[j].column
        if j in new
        else Column(vector.output, tuple(map(Quotient.of, tuples[j])), units.take_columns([j]))
        for j, vector in enumerate(vectors)
    ]
    part = _visible_part(design, ring)
    base = [QuotientMatrix.constant(ring, F) for F in design.F]
    try:
        feedback = assign(design.problem, part, columns, budget, base)
    except ZeroDivisionError:
        raise InputError("the new eigenvectors are dependent; vary one tuple at a time") from None
    steady = _kept_steady_state(design, feedback)
    steady = steady or steady_states(design.problem, part.plant, feedback, budget)
    replaced = PolyMatrix.hstack(*(x.column.vector for x in new.values()))
    supports = ([i for i, x in enumerate(row) if x != 0] for row in replaced.at(own).T.rows)
    return Variation(
        tuple(places),
        ring,
        own,
        (PolyMatrix.constant(ring, lift) @ replaced).T.primitive_rows().T,
        feedback,
        SymbolicDesign(design.problem, feedback, *steady) if steady else None,
        next(iter(new.values())).singular if len(new) == 1 else feedback.singular,
        ordered(f for x in new.values() for f in x.rank_drop),
        max(x.dimension for x in new.values()),
        list(supports) == [[j] for j in new],
    )


def _variables(design: StaticDesign, places: Sequence[Place]) -> tuple[Ring, list[tuple[int, int]]]:
    """Name the open eigenvalues, and give for each its visible column and its mode, from 0.

    The eigenvalue of mode q is lq. With several tuples open, it is lambda_qa, lambda_qb and so on.
    """
    modes = range(len(design.problem.plant.modes))
    slots = [
        (_column_of(design, place), q)
        for place in places
        for q in (modes if place.mode is None else [place.mode - 1])
    ]
    if any(q not in modes for _, q in slots):
        raise InputError(f"the mode must be 1 … {len(modes)}")
    columns = list(dict(slots))
    if len(set(slots)) < len(slots) or not 1 <= len(columns) <= len(ascii_lowercase):
        raise InputError(f"name 1 … {len(ascii_lowercase)} tuples, and no eigenvalue twice")
    letters = dict(zip(columns, ascii_lowercase, strict=False))
    names = (f"lambda_{q + 1}{letters[j]}" if len(columns) > 1 else f"l{q + 1}" for j, q in slots)
    return Ring(tuple(names)), slots


def _column_of(design: StaticDesign, place: Place) -> int:
    """Return the position of a tuple among the columns of V that follow the hidden subspace."""
    if not 0 <= place.output <= design.problem.plant.p:
        raise InputError(f"the output must be 1 … {design.problem.plant.p}, or 0 for hidden ones")
    columns, name = list(design.columns(place.output)), design.problem.group_name(place.output)
    if not 1 <= place.number <= len(columns):
        mend = f"choose 1 … {len(columns)}" if columns else "the hidden dynamics are not diagonal"
        raise InputError(f"{name} has no tuple {place.number} in this design; {mend}")
    return columns[place.number - 1] - design.hidden_dimension


def _new_column(
    design: StaticDesign, j: int, eigenvalues: Sequence[Polynomial], budget: Budget
) -> _NewColumn:
    """Find the eigenvector of an open tuple that is unit vector j at the design's own values."""
    old = design.evidence.eigenvectors[j]
    pencil = polynomial_pencil(_pencil_in_basis(design, old.output))
    # Pivots that hold at the design's own tuple make the basis regular there; j stands last.
    first = pencil.at(old.eigenvalues).pivots()
    order = [*first, *(i for i in range(pencil.width) if i != j and i not in first), j]
    rows = ([x.compose(eigenvalues) for x in row] for row in pencil.take_columns(order).rows)
    pencil = PolyMatrix.of(eigenvalues[0].ring, rows, pencil.width)
    form = echelon(pencil, budget)
    if pencil.width - 1 in form.pivots:
        number = list(design.columns(old.output)).index(j + design.hidden_dimension) + 1
        raise ImpossibleError(
            f"tuple {number} of {design.problem.group_name(old.output)} cannot move freely: it "
            "lies on the rank-drop locus, and at a generic tuple no eigenvector can take its place "
            "in V. To move along that locus, write the eigenvalues in a parameter"
        )
    last = form.basis().take_columns([form.kernel.width - 1])
    vector = last.take_rows(map(order.index, range(pencil.width)))
    with_j = minors_divisor(pencil, budget, form)
    without_j = minors_divisor(pencil.take_columns(range(pencil.width - 1)), budget)
    return _NewColumn(
        Column(old.output, tuple(map(Quotient.of, eigenvalues)), vector),
        ordered(f for f, times in without_j.items() if times > with_j.get(f, 0)),
        tuple(with_j),
        form.kernel.width,
    )


def _visible_columns(design: StaticDesign) -> Matrix:
    return design.V.take_columns(range(design.hidden_dimension, design.V.width))


def _pencil_in_basis(design: StaticDesign, k: int) -> Pencil:
    """Return the pencil of output k modulo the hidden subspace, in the design's own basis."""
    plant, V = design.problem.plant, _visible_columns(design)
    V0 = design.V.take_columns(range(design.hidden_dimension))
    L = [Matrix.hstack(mode.B, V0).left_kernel() for mode in plant.modes]
    LA = (rows @ mode.A @ V for rows, mode in zip(L, plant.modes, strict=True))
    return Pencil(tuple(rows @ V for rows in L), tuple(LA), plant.C_without(k) @ V)


def _visible_part(design: StaticDesign, ring: Ring) -> VisiblePart:
    """Return the design's plant and its own visible coordinates, as constants of the ring."""

    def constant(matrix: Matrix) -> QuotientMatrix:
        return QuotientMatrix.constant(ring, matrix)

    plant = design.problem.plant
    A, B = (constant(x.A) for x in plant.modes), (constant(x.B) for x in plant.modes)
    project = design.V_inverse.take_rows(range(design.hidden_dimension, plant.n))
    lifted = ParametricPlant(tuple(A), tuple(B), constant(plant.C))
    return VisiblePart(lifted, constant(project), constant(_visible_columns(design)))


def _kept_steady_state(
    design: StaticDesign, feedback: Feedback
) -> tuple[SteadyState, SteadyState | None] | None:
    """Return the design's steady states, if the outputs still rest there with the new V."""
    plant, ring, visible = design.problem.plant, feedback.modal.ring, feedback.visible_rows

    def kept(X: Matrix, feedforward: Sequence[Matrix]) -> SteadyState | None:
        inputs = [F @ X + G for F, G in zip(design.F, feedforward, strict=True)]
        for mode, U in zip(plant.modes, inputs, strict=True):
            drift = mode.A @ X - X * plant.rest_eigenvalue + mode.B @ U
            if not (visible.numerator @ PolyMatrix.constant(ring, drift)).is_zero():
                return None
        X_lifted, *lifted = (QuotientMatrix.constant(ring, x) for x in (X, *inputs))
        return SteadyState(X_lifted, tuple(lifted))

    own, Xr = kept(design.x_ss, design.G), design.evidence.Xr
    return (own, kept(Xr, design.Kr) if Xr and design.Kr else None) if own else None
