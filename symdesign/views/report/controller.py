"""The report's sections on the controller: its gains, and what is proved once they are rounded."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from symdesign.exact import Matrix
from symdesign.exact.rational import approximate_text, decimal_text
from symdesign.model import Controller, Design, Plant
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.text import listed
from symdesign.views.report.blocks import (
    MOST_ENTRIES,
    TALL,
    Block,
    Heading,
    Table,
    indexed,
    matrix_tables,
    minus,
)
from symdesign.views.rounding import (
    bound_rows,
    exact_only_text,
    input_ranges,
    scope_text,
    stable_text,
)


def law(design: Design) -> str:
    """The formula for u. Its gains have the index q if they depend on the mode."""
    controller, q = design.controller, "_q" * (len(_distinct_modes(design)) > 1)
    if controller.kind == "static":
        return f"u = F{q} x + G{q}"
    signals = {"Ki": "ξ", "Kf": "ρ", "Kr": "r"}
    return " + ".join([f"u = F{q} x", *(f"{K}{q} {signals[K]}" for K in _output_gains(controller))])


def gain_blocks(design: Design, printed: Assessment) -> Iterator[Block]:
    """The law, and the gains as the decimals that `printed` is about."""
    plant, rounded, modes = design.problem.plant, printed.gains.controller, _distinct_modes(design)
    renamed = ", where F is called Fx" * bool(rounded.order)
    yield Heading("Gains")
    yield (
        f"The gains are for {law(design)}, not for u = −K x. The record holds them exactly, and "
        f"`symdesign export` writes them to a file{renamed}. "
        f"The largest entry of F is {approximate_text(design.largest_gain, 4)}."
    )
    if rounded.order:
        yield _dynamics(rounded, plant)
    if plant.m * plant.n * len(modes) > MOST_ENTRIES:
        return
    verdict = "The next section has what is proved for exactly these numbers."
    if printed.overshoot is None:
        verdict = "Do not run these numbers: so rounded, they are not proved stable."
    without = ", without rows of zeros" * (plant.m > TALL)
    yield f"Here are {printed.gains.description}{without}. {verdict}"
    for q in modes:
        yield from _gain_tables(rounded, plant.only(*modes), q)
    if rounded.order:
        start, names = Matrix.column(rounded.start).T, rounded.state_names(plant.output_names)
        yield from matrix_tables("start", start, [""], names, DOUBLE_DIGITS)


def rounding_blocks(design: Design, assessments: Sequence[Assessment]) -> Iterator[Block]:
    """The bounds for each rounding of the gains. Roundings with the same bounds share a table."""
    yield Heading("Rounding")
    yield (
        "The guarantees above are for the exact gains, so each rounding has a proof of its own. "
        "The offset is the error that may remain in the long run."
    )
    stable = stable_text(design)
    alike: dict[tuple[tuple[tuple[str, ...], ...], ...], list[str]] = defaultdict(list)
    for found in assessments:
        tables = tuple(bound_rows(design, found)), tuple(input_ranges(design, found))
        alike[tables].append(found.gains.description)
    for (rows, ranges), names in alike.items():
        subject = "For " + listed([names[0], *(x.removeprefix("the gains ") for x in names[1:])])
        if not rows:
            yield f"{subject}, stability could not be proved."
            continue
        bounds = f"these bounds {scope_text(design)}".strip()
        yield f"{subject}, the loop is proved {stable}, with {bounds}:"
        yield Table([rows[0], *((name, *map(minus, row)) for name, *row in rows[1:])], "<>")
        if ranges:
            yield Table([("input", "stays within"), *((u, minus(x)) for u, x in ranges)], "<>")
    lost = (exact_only_text(design, x) for x in assessments if x.overshoot is not None)
    if any(lost):
        yield "Where no settling time or bound on an input is shown, none is proved after rounding."


def _distinct_modes(design: Design) -> range:
    """The modes whose gains are shown: only the first, if all have the same."""
    return range(1 if design.problem.goal.same_gains else len(design.controller.F))


def _output_gains(controller: Controller) -> dict[str, Sequence[Matrix]]:
    """The gains with a column per output that a controller with a state uses, by name."""
    groups = {"Ki": controller.Ki, "Kf": controller.Kf, "Kr": controller.Kr or ()}
    return {name: group for name, group in groups.items() if not all(K.is_zero() for K in group)}


def _dynamics(controller: Controller, plant: Plant) -> str:
    """How the controller's own states move."""
    change = "{0}⁺ − {0}" if plant.discrete else "d{0}/dt"
    rate = minus(str(decimal_text(controller.filter_rate)))
    integral = f"ξ (xi) integrates the error: {change.format('ξ')} = y − r. " * bool(controller.Ki)
    return f"{integral}ρ (rho) is the filtered reference: {change.format('ρ')} = {rate} (r − ρ)."


def _gain_tables(controller: Controller, plant: Plant, q: int) -> Iterator[Table]:
    """The gains of mode q, counted from 0, with every digit that they have."""
    x, u, F = plant.state_names, plant.input_names, controller.F[q]
    if controller.kind == "static":
        symbol = f"{indexed('F', q, plant)}, {indexed('G', q, plant)}"
        both = Matrix.hstack(F, controller.G[q])
        yield from matrix_tables(symbol, both, u, (*x, "G"), DOUBLE_DIGITS)
        return
    yield from matrix_tables(indexed("F", q, plant), F, u, x, DOUBLE_DIGITS)
    for name, group in _output_gains(controller).items():
        symbol = indexed(name, q, plant)
        yield from matrix_tables(symbol, group[q], u, plant.output_names, DOUBLE_DIGITS)
