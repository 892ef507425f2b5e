"""What a derivation shows, in order, whatever the medium."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symdesign.analysis.closed_forms.points import SingularPoint
from symdesign.analysis.closed_forms.space import Query, Space
from symdesign.analysis.closed_forms.variation import Variation
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Exponents, Polynomial
from symdesign.exact.rational import approximate_text
from symdesign.model import Plant, Problem
from symdesign.model.parametric import ParametricPlant
from symdesign.views.problem import plant_line
from symdesign.views.text import counted, numbers


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Named:
    """letter_index = value."""

    letter: str
    index: str
    value: QuotientMatrix | Polynomial


Block = Heading | str | Named | Polynomial
"""A str is a sentence, and a polynomial stands for the equation that it is zero."""


def introduction(plant: Plant, symbolic: ParametricPlant) -> Iterator[Block]:
    names = ", ".join(symbolic.ring.names[: symbolic.modes])
    role = "is the eigenvalue" if symbolic.modes == 1 else "are the eigenvalues, one per mode"
    yield f"{plant_line(plant)}. {names} {role}."
    if symbolic.parameters:
        yield f"The results hold for generic values of {', '.join(symbolic.parameters)}."


def space_heading(plant: Plant, k: int) -> str:
    role = f"shown in {plant.output_names[k - 1]} alone" if k else "hidden from all outputs"
    return f"k = {k}: eigenvectors {role}"


def space_blocks(plant: Plant, space: Space, parts: Sequence[str]) -> Iterator[Block]:
    k = f"({space.k})"
    yield Heading(space_heading(plant, space.k))
    yield f"d_{k} = {space.d}, and the kernel at a generic tuple has dimension {space.dimension}."
    for part in parts:
        value = getattr(space, part)
        if part in ("N", "M"):
            yield from (Named(part, f"{q},{k}", x) for q, x in enumerate(value, 1))
        elif part == "P":
            yield f"P_{k} is the Cramer basis of the pencil, with no common factor in a column."
            yield Named(part, k, value)
        elif part == "D" and value:
            order = " ".join(f"D_{_subscript(powers)}" for powers in value)
            yield f"The coefficient stack D_{k} is [{order}]; any other coefficient is zero."
            yield Named(part, k, PolyMatrix.hstack(*value.values()).over())
        elif part == "excluded":
            yield from _curves(f"G_{k} excludes", value, f"G_{k} excludes nothing.")
        elif part == "rank_drop":
            yield from _rank_drop(value, space.plant.modes)
        elif part == "points":
            yield f"The rank-drop locus has {counted(len(value), 'isolated real point')}."
            yield from _points(value, k)
        elif isinstance(value, QuotientMatrix):
            yield Named(part, k, value)


def _rank_drop(factors: Sequence[Polynomial], modes: int) -> Iterator[Block]:
    none = "The rank drops along no curve." if modes <= 2 else "No one equation drops the rank."
    yield from _curves("The rank drops where", factors, none)
    if modes > 2:
        yield "It may drop where several hold at once, as on l1 = l2 = l3; --at tests any tuple."


def _subscript(powers: Exponents) -> str:
    return ("" if max(powers) < 10 else ",").join(map(str, powers))


def _curves(lead: str, curves: Sequence[Polynomial], otherwise: str = "") -> Iterator[Block]:
    if curves or otherwise:
        yield lead + ":" if curves else otherwise
    yield from curves


def _points(points: Sequence[SingularPoint], k: str) -> Iterator[Block]:
    """Conjugate points share their closed forms."""
    for minimal in dict.fromkeys(point.minimal for point in points):
        group = [point for point in points if point.minimal == minimal]
        yield from (f"(l1, l2) ≈ {approximate_pair(point)}" + _root(point) for point in group)
        if minimal.degrees != (1,):
            yield from ("Exactly, with t a root of:", minimal)
        yield from (Named("l", str(q), x) for q, x in enumerate(group[0].eigenvalues, 1))
        yield Named("Q*", k, group[0].kernel.over())


def approximate_pair(point: SingularPoint) -> str:
    return f"({', '.join(map(approximate_text, point.approximate))})"


def _root(point: SingularPoint) -> str:
    return "" if point.minimal.degrees == (1,) else f", for t ≈ {approximate_text(point.t)}"


def query_blocks(query: Query) -> Iterator[Block]:
    k, where = f"({query.k})", numbers(query.eigenvalues)
    yield from _curves(
        f"{where} is not in G_{k}. It lies on", query.excluded, f"{where} is in G_{k}."
    )
    if query.is_rank_drop:
        alone = "The rank drops there, though on none of the rank-drop curves."
        yield from _curves("The rank drops there, along", query.rank_drop, alone)
    if count := query.eigenvectors.width:
        yield f"Its eigenvectors are the combinations of {counted(count, 'column')}:"
        yield Named("V", k, query.eigenvectors.over())
    else:
        yield "It has no eigenvector that all modes can share."


def variation_blocks(problem: Problem, varied: Variation) -> Iterator[Block]:
    name, own = problem.group_name(varied.output), numbers(varied.eigenvalues)
    yield Heading(f"Tuple {varied.index} of {name}, left symbolic")
    yield f"The design has {own} there. F_q stays as it is on every other column of V."
    if varied.dimension > 1:
        yield f"The kernel has dimension {varied.dimension}; v is one choice among its vectors."
    if not varied.reproduces:
        yield (
            f"{own} lies on the rank-drop locus, and the design takes an eigenvector there that "
            "is not v. These formulas do not give its gains back."
        )
    yield Named("v", "", varied.eigenvector.over())
    yield from _curves(
        "V is singular, with any generic eigenvector, where",
        varied.singular,
        "No curve makes V singular with every generic eigenvector.",
    )
    avoidable = [curve for curve in varied.poles if curve not in varied.singular]
    yield from _curves("With this v, though not with every other, it is singular where", avoidable)
    yield from _curves("There are further eigenvectors where", varied.rank_drop)
    yield "The gains are for u = F x + G. For a new tuple, G and the guarantees need a new design."
    yield from (Named("F", str(q), F) for q, F in enumerate(varied.F, 1))
