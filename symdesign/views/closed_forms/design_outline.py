"""What is shown of a symbolic design, in order, whatever the medium."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symdesign.analysis.closed_forms.gain_formulas import GainFormulas
from symdesign.analysis.closed_forms.symbolic_design import SymbolicDesign
from symdesign.analysis.closed_forms.variation import Place, Variation
from symdesign.exact.polymatrix import QuotientMatrix
from symdesign.model import Problem
from symdesign.text import ON_COMMAND_LINE, counted, listed, option
from symdesign.views.closed_forms.outline import (
    Block,
    Equation,
    Heading,
    Named,
    Positive,
    curve_blocks,
)
from symdesign.views.text import numbers


def variation_blocks(problem: Problem, varied: Variation) -> Iterator[Block]:
    """Describe a design with some eigenvalues left open, and give its formulas."""
    own = numbers(varied.eigenvalues)
    yield from variation_introduction(problem, varied)
    if not varied.reproduces:
        yield (
            f"{own} lies on the rank-drop locus, and the design takes an eigenvector there that "
            "is not v. These formulas do not give its gains back."
        )
    yield Named("v", "", varied.eigenvector.over())
    yield from curve_blocks(
        "V is singular, with any generic eigenvector, where",
        varied.singular,
        "No curve makes V singular with every generic eigenvector.",
    )
    others = [curve for curve in varied.feedback.singular if curve not in varied.singular]
    yield from curve_blocks("With this v, though not with all others, it is singular where", others)
    yield from curve_blocks("There are further eigenvectors where", varied.rank_drop)
    if varied.design is None:
        yield "With a new eigenvector the modes share no steady state, so G has no formula."
        yield from _per_mode("F", varied.feedback.F)
        return
    yield f"The guarantees depend on the new values; {_region_option()} shows where they hold."
    yield from _gains(varied.design)
    yield from coefficient_blocks(varied.design)


def variation_introduction(problem: Problem, varied: Variation) -> Iterator[Block]:
    """Say which eigenvalues are open, and what they are called."""
    places = listed(_place(problem, place) for place in varied.places)
    yield Heading(f"{places[0].upper()}{places[1:]}, left symbolic")
    names, own = ", ".join(varied.ring.names), numbers(varied.eigenvalues)
    yield f"The design has ({names}) = {own}. F_q stays as it is on every other column of V."
    if len(varied.places) > 1:
        meanings = zip(varied.ring.names, symbol_meanings(problem, varied), strict=True)
        yield "; ".join(f"{name} is {meaning}" for name, meaning in meanings) + "."
    if varied.dimension > 1:
        yield f"The kernel has dimension {varied.dimension}; v is one choice among its vectors."


def symbol_meanings(problem: Problem, varied: Variation) -> tuple[str, ...]:
    """Say for each open eigenvalue which one it is, as in "tuple 3 of y1 in mode 2"."""
    count = len(problem.plant.modes)
    every_mode = range(1, count + 1) if count > 1 else [None]
    return tuple(
        _place(problem, place._replace(mode=mode))
        for place in varied.places
        for mode in (every_mode if place.mode is None else [place.mode])
    )


def _place(problem: Problem, place: Place) -> str:
    mode = "" if place.mode is None else f" in mode {place.mode}"
    return f"tuple {place.number} of {problem.group_name(place.output)}{mode}"


def gain_blocks(formulas: GainFormulas) -> Iterator[Block]:
    """Give the gains of a problem with parameters, and say where the formulas fail."""
    design = formulas.design
    yield Heading("The gains as formulas")
    yield from choices(formulas)
    yield from _gains(design)
    yield from curve_blocks(
        "The formulas fail where", design.poles, "The formulas hold everywhere."
    )
    yield from curve_blocks(
        "V is singular, and so the method proves nothing, where",
        [curve for curve in design.feedback.singular if curve not in design.poles],
    )
    yield (
        "These gains assign the eigenvalues for constant, known parameters. Whether the goal is "
        f"met depends on their values; {_region_option()} shows that for two of them."
    )


def choices(formulas: GainFormulas) -> Iterator[Block]:
    """Say which eigenvectors the formulas use, and when the states that they hide are stable."""
    if formulas.has_other_eigenvectors:
        yield (
            "Some tuples have several eigenvectors. Each takes a column of the Cramer basis of its "
            "pencil, the earliest that keep V invertible. `design` may choose others."
        )
    if formulas.cancelled_zeros:
        lead = f"The gains cancel {counted(formulas.cancelled_zeros, 'zero')} of the plant."
        if (conditions := formulas.design.hidden_stability) is None:
            yield f"{lead} Their stability under switching has no formula; `design` can prove it."
        elif conditions:
            yield f"{lead} The loop is stable only where:"
            yield from map(Positive, conditions)
        else:
            yield f"{lead} The states that this hides are stable."


def _region_option() -> str:
    return option("region") if ON_COMMAND_LINE.get() else "the method `region`"


def _gains(design: SymbolicDesign) -> Iterator[Block]:
    reference = numbers(design.problem.reference)
    yield f"The gains are for u = F x + G, with r = {reference}."
    yield from _per_mode("F", design.F)
    yield from _per_mode("G", design.G)
    if design.Kr:
        yield "For any other r, G = Kr r."
        yield from _per_mode("Kr", design.Kr)


def _per_mode(letter: str, matrices: Sequence[QuotientMatrix]) -> Iterator[Block]:
    return (Named(letter, str(q), matrix) for q, matrix in enumerate(matrices, 1))


def coefficient_blocks(design: SymbolicDesign) -> Iterator[Block]:
    """Give the terms of each output's error from x0."""
    problem = design.problem
    yield (
        "From x0, the error of output k has a term i for each row of α_(k) and of Λ_(k). "
        "With τ_q the time spent in mode q:"
    )
    if problem.plant.discrete:
        yield Equation(
            "e = Σ_i α_i Π_q λ_iq^τ_q", r"e = \sum_i \alpha_i \prod_q \lambda_{iq}^{\tau_q}"
        )
    else:
        yield Equation(
            "e = Σ_i α_i exp(Σ_q λ_iq τ_q)",
            r"e = \sum_i \alpha_i \exp\Bigl(\sum_q \lambda_{iq} \tau_q\Bigr)",
        )
    for k in range(1, problem.plant.p + 1):
        error, modes = design.error(k), len(problem.plant.modes)
        yield Named("Λ", f"({k})", QuotientMatrix.of(design.ring, error.tuples, modes))
        yield Named("α", f"({k})", error.coefficients([problem.x0]))
