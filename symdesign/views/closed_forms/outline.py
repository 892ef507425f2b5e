"""What a derivation shows, in order, whatever the medium."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from symdesign.analysis.closed_forms.points import SingularPoint
from symdesign.analysis.closed_forms.space import Query, Space
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Exponents, Polynomial
from symdesign.exact.rational import approximate_text
from symdesign.model import Plant, Problem
from symdesign.model.parametric import ParametricPlant
from symdesign.text import counted, listed, option
from symdesign.views.problem import plant_line
from symdesign.views.text import numbers

_MOST_DEGREE_SHOWN = 8
"""Past this degree of t, one entry of a point's kernel fills pages, and is slow to compute."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Named:
    """A named matrix or polynomial, shown as letter_index = value."""

    letter: str
    index: str
    value: QuotientMatrix | Polynomial


@dataclass(frozen=True)
class Positive:
    """The condition that a polynomial is above zero."""

    value: Polynomial


@dataclass(frozen=True)
class Equation:
    """A fixed formula on a line of its own, written once as plain text and once as LaTeX."""

    text: str
    mathematics: str


Block = Heading | str | Named | Polynomial | Positive | Equation
"""A str is a sentence, and a polynomial stands for the equation that it is zero."""


def introduction(problem: Problem, symbolic: ParametricPlant, has_tuple: bool) -> Iterator[Block]:
    """Say which plant the forms are about. `has_tuple` tells whether they hold l1, l2, …."""
    names = ", ".join(symbolic.ring.names[: symbolic.modes])
    role = "is the eigenvalue" if symbolic.modes == 1 else "are the eigenvalues, one per mode"
    yield f"{plant_line(problem.plant)}." + f" {names} {role}." * has_tuple
    if symbolic.parameters:
        yield f"The results hold for generic values of {', '.join(symbolic.parameters)}."
    yield from caveats(problem, symbolic.parameters)


def caveats(problem: Problem, symbols: Collection[str] = ()) -> Iterator[Block]:
    """Say which parts of a problem the closed forms do not cover. `symbols` stay open in them."""
    if (plants := problem.plant_set) is not None:
        nominal = [name for name, _ in plants.ranges if name not in symbols]
        lost = [f"the range of {name}" for name in nominal] + ["the uncertainty"] * plants.has_radii
        yield "The problem has a set of plants, but closed forms are for one known plant. " + (
            f"They take the nominal values, and do not cover {listed(lost)}."
            if lost or not plants.ranges
            else "Gains that follow them need the true values of the parameters."
        )
    if problem.continuous_plant is not None:
        yield "The forms are for the sampled plant, with every parameter at its value."
    if problem.rounded_digits is not None:
        yield f"The forms are for the plant rounded to {counted(problem.rounded_digits, 'digit')}."
    if problem.static_hindrance == "same_gains":
        yield "The forms let each mode have its own gains, so they do not cover same_gains."
    if problem.goal.controller in ("filtered", "integral"):
        yield (
            "The forms are for static gains on this plant. They do not apply to the "
            f"{problem.goal.controller} controller, which assigns no shared eigenvectors."
        )


def space_heading(plant: Plant, k: int) -> str:
    role = f"shown in {plant.output_names[k - 1]} alone" if k else "hidden from all outputs"
    return f"k = {k}: eigenvectors {role}"


def space_blocks(plant: Plant, space: Space, parts: Sequence[str]) -> Iterator[Block]:
    """Describe the chosen parts of one k."""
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
            yield from curve_blocks(f"G_{k} excludes", value, f"G_{k} excludes nothing.")
        elif part == "rank_drop":
            yield from _rank_drop(value, space.plant.modes)
        elif part == "points":
            yield f"The rank-drop locus has {counted(len(value), 'isolated real point')}."
            yield from _points(value, k)
        elif isinstance(value, QuotientMatrix):
            yield Named(part, k, value)


def _rank_drop(factors: Sequence[Polynomial], modes: int) -> Iterator[Block]:
    none = "The rank drops along no curve." if modes <= 2 else "No one equation drops the rank."
    yield from curve_blocks("The rank drops where", factors, none)
    if modes > 2:
        yield (
            "It may drop where several hold at once, as on l1 = l2 = l3; "
            f"{option('at')} tests any tuple."
        )


def _subscript(powers: Exponents) -> str:
    return ("" if max(powers) < 10 else ",").join(map(str, powers))


def curve_blocks(lead: str, curves: Sequence[Polynomial], otherwise: str = "") -> Iterator[Block]:
    """List curves after the words `lead`. If there are none, say `otherwise`, if given."""
    if curves or otherwise:
        yield lead + ":" if curves else otherwise
    yield from curves


def _points(points: Sequence[SingularPoint], k: str) -> Iterator[Block]:
    """Describe the points. Those whose t are roots of one polynomial share their formulas."""
    for minimal in dict.fromkeys(point.minimal for point in points):
        group = [point for point in points if point.minimal == minimal]
        yield from (f"(l1, l2) ≈ {approximate_pair(point)}" + _root(point) for point in group)
        if minimal.degrees != (1,):
            yield from ("Exactly, with t a root of:", minimal)
        if minimal.degrees[0] > _MOST_DEGREE_SHOWN:
            yield "The coordinates and the kernel Q*, in t, are long. JSON and Python give them."
            continue
        yield from (Named("l", str(q), x) for q, x in enumerate(group[0].eigenvalues, 1))
        yield Named("Q*", k, group[0].kernel.over())


def approximate_pair(point: SingularPoint) -> str:
    return f"({', '.join(map(approximate_text, point.approximate))})"


def _root(point: SingularPoint) -> str:
    return "" if point.minimal.degrees == (1,) else f", for t ≈ {approximate_text(point.t)}"


def query_blocks(query: Query) -> Iterator[Block]:
    """Describe what holds at one eigenvalue tuple."""
    k, where = f"({query.k})", numbers(query.eigenvalues)
    yield from curve_blocks(
        f"{where} is not in G_{k}. It lies on", query.excluded, f"{where} is in G_{k}."
    )
    if query.is_rank_drop:
        alone = "The rank drops there, though on none of the rank-drop curves."
        yield from curve_blocks("The rank drops there, along", query.rank_drop, alone)
    if count := query.eigenvectors.width:
        yield f"Its eigenvectors are the combinations of {counted(count, 'column')}:"
        yield Named("V", k, query.eigenvectors.over())
    else:
        yield "It has no eigenvector that all modes can share."
