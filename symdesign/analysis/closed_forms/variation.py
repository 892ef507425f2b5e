"""A design's gains as functions of one eigenvalue tuple, with every other column of V kept.

Write the new eigenvector as v = V α, modulo the hidden subspace, in place of column j. Then V is
singular exactly where α_j = 0, and with W the rows of V⁻¹ past the hidden ones,

    F_q(λ) = F_q + (W B_q)⁺ (λ_q I − Λ_q) α W_j / α_j.

The change is zero on the other columns, and zero altogether where α is the unit vector j.
"""

from dataclasses import dataclass

from symdesign.analysis.closed_forms.locus import polynomial_pencil
from symdesign.analysis.pencil import Pencil
from symdesign.budget import Budget
from symdesign.errors import ImpossibleError, InputError
from symdesign.exact import Matrix
from symdesign.exact.divisor import minors_divisor
from symdesign.exact.echelon import echelon
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, ordered
from symdesign.model import Design, Eigenvalues


@dataclass(frozen=True)
class Variation:
    output: int
    index: int
    """Among the output's tuples, counted from 1."""
    eigenvalues: Eigenvalues
    """The design's own."""
    eigenvector: PolyMatrix
    F: tuple[QuotientMatrix, ...]
    singular: tuple[Polynomial, ...]
    """Where V is singular whichever generic eigenvector is taken."""
    poles: tuple[Polynomial, ...]
    """Where it is singular with this one."""
    rank_drop: tuple[Polynomial, ...]
    dimension: int
    """Of the generic kernel, modulo the hidden subspace."""
    reproduces: bool
    """Whether F at the design's own tuple is the design's F."""


def variation(design: Design, output: int, index: int, budget: Budget) -> Variation:
    column, own = _chosen(design, output, index)
    visible = range(design.hidden_dimension, design.V.width)
    j = visible.index(column)
    pencil = polynomial_pencil(_pencil_in_basis(design, output))
    # Pivots that hold at the design's own tuple make the basis regular there; j stands last.
    first = pencil.at(own).pivots()
    order = [*first, *(i for i in range(pencil.width) if i != j and i not in first), j]
    pencil = pencil.take_columns(order)
    form = echelon(pencil, budget)
    if pencil.width - 1 in form.pivots:
        raise ImpossibleError(
            f"tuple {index} of {design.problem.group_name(output)} cannot move freely: it lies on "
            "the rank-drop locus, and at a generic tuple no eigenvector can take its place in V"
        )
    last = form.basis().take_columns([form.kernel.width - 1])
    alpha = last.take_rows(map(order.index, range(pencil.width)))
    eigenvector = PolyMatrix.constant(pencil.ring, design.V.take_columns(visible)) @ alpha
    with_j = minors_divisor(pencil, budget, form)
    without_j = minors_divisor(pencil.take_columns(range(pencil.width - 1)), budget)
    return Variation(
        output,
        index,
        own,
        eigenvector.T.primitive_rows().T,
        tuple(_gain(design, q, j, alpha) for q in range(len(own))),
        ordered(f for f, times in without_j.items() if times > with_j.get(f, 0)),
        alpha.rows[j][0].factors(),
        tuple(with_j),
        form.kernel.width,
        [i for i, x in enumerate(alpha.at(own).entries) if x != 0] == [j],
    )


def _chosen(design: Design, output: int, index: int) -> tuple[int, Eigenvalues]:
    if not 0 <= output <= design.problem.plant.p:
        raise InputError(f"the output must be 1 … {design.problem.plant.p}, or 0 for hidden ones")
    columns, name = list(design.columns(output).items()), design.problem.group_name(output)
    if not 1 <= index <= len(columns):
        mend = f"choose 1 … {len(columns)}" if columns else "the hidden dynamics are not diagonal"
        raise InputError(f"{name} has no tuple {index} in this design; {mend}")
    return columns[index - 1]


def _pencil_in_basis(design: Design, k: int) -> Pencil:
    """The pencil modulo the hidden subspace, acting on α."""
    plant, hidden = design.problem.plant, design.hidden_dimension
    V0 = design.V.take_columns(range(hidden))
    V = design.V.take_columns(range(hidden, plant.n))
    L = [Matrix.hstack(mode.B, V0).left_kernel() for mode in plant.modes]
    LA = (rows @ mode.A @ V for rows, mode in zip(L, plant.modes, strict=True))
    return Pencil(tuple(rows @ V for rows in L), tuple(LA), plant.C_without(k) @ V)


def _gain(design: Design, q: int, j: int, alpha: PolyMatrix) -> QuotientMatrix:
    ring, pivot = alpha.ring, alpha.rows[j][0]
    W = design.V_inverse.take_rows(range(design.hidden_dimension, design.V.width))
    pairs = zip(design.eigenvectors, alpha.entries, strict=True)
    gap = PolyMatrix.of(ring, ([(ring.variable(q) - v.eigenvalues[q]) * x] for v, x in pairs), 1)
    inverse = (W @ design.problem.plant.modes[q].B).pseudo_inverse()
    F, left, right = (
        PolyMatrix.constant(ring, x) for x in (design.F[q], inverse, W.take_rows([j]))
    )
    return (F * pivot + left @ gap @ right).over(pivot)
