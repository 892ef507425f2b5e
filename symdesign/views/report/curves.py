"""The section on the feasibility curves, which are left out where they would take long."""

import re
from collections.abc import Iterator, Sequence

from symdesign.analysis.closed_forms.cost_estimate import is_long
from symdesign.analysis.closed_forms.space import Space, spaces
from symdesign.budget import Budget, OutOfTimeError
from symdesign.exact.polynomial import Polynomial
from symdesign.model import StaticDesign
from symdesign.model.parametric import ParametricPlant
from symdesign.views.closed_forms import plane
from symdesign.views.closed_forms.notation import TEXT
from symdesign.views.report.blocks import Block, Heading, Picture, Table, minus

_FORECAST = 5
"""Seconds that the curves may be expected to take. A forecast decides, and not the clock, so that
a record always gives the same bytes."""

_TIME_LIMIT = 60
"""Seconds after which the curves are given up, should the forecast be far off."""

_MOST_PANELS, _LONGEST_EQUATION = 16, 240
"""More panels than these, or more characters of an equation, could not be read on a page."""

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def curve_blocks(design: StaticDesign) -> Iterator[Block]:
    """A table of the places where the pencil's rank drops, and for two modes their plot."""
    yield Heading("Feasibility curves")
    plant = ParametricPlant.of(design.problem.plant)
    every, is_plane = spaces(plant), plant.modes == 2
    parts = plane.CURVES if is_plane else ("rank_drop",)
    if (
        len(every) > _MOST_PANELS
        or is_long(plant, len(every), parts, _FORECAST)
        or not _found(every, parts)
    ):
        yield (
            "The curves of this plant would take long to find, and are left out. No guarantee "
            "depends on them; `symdesign derive record.json` computes them."
        )
        return
    is_reduced = design.hidden_dimension > 0
    yield (
        "Each eigenvector of the design shows in one output k, or is hidden from all (k = 0). "
        "Generic eigenvalues supply d_(k) independent ones"
        + " that all modes can share" * (plant.modes > 1)
        + ". Where the rank of the plant’s pencil drops, there are more"
        + ": at the invariant zeros of the other outputs" * (plant.modes == 1)
        + ". A hidden subspace, as in this design, can supply more too" * is_reduced
        + "."
    )
    rows = [("k", "shown in", "d", "rank-drop curves" if plant.modes > 1 else "zeros")]
    for space in every:
        group = design.problem.group_name(space.k)
        curves = ";  ".join(map(_equation, space.rank_drop)) or "–"
        rows.append((str(space.k), group, str(space.d), curves))
    yield Table(rows, "><><")
    if is_plane:
        yield Picture(
            "plane",
            plane.plane_figure(design.problem, every, plane.chosen_pairs(design)),
            "The eigenvalues λ_1 and λ_2 of the two modes, with the chosen pairs. On an excluded "
            "curve the closed forms are undefined, but a design there is valid all the same.",
        )
    else:
        yield "The curves are drawn for plants with two modes only." + (
            " The rank may also drop where several equations hold at once, such as at equal "
            "eigenvalues in all modes. The table leaves those places out."
        ) * (plant.modes > 2)


def _found(every: Sequence[Space], parts: Sequence[str]) -> bool:
    """Compute these parts of every space, and say whether that ended within the time limit."""
    budget = Budget(_TIME_LIMIT)
    try:
        for space in every:
            space.compute(parts, budget)
    except OutOfTimeError:
        return False
    return True


def _equation(curve: Polynomial) -> str:
    """A curve's equation with raised powers and lowered indices, unless it is too long."""
    text = TEXT.polynomial(curve)
    if len(text) > _LONGEST_EQUATION:
        return f"a long equation of degree {max(map(sum, curve.terms()))}"
    text = re.sub(r"\^(\d+)", lambda x: x[1].translate(_RAISED), text)
    text = re.sub(r"l(\d+)", lambda x: "λ" + x[1].translate(_LOWERED), text)
    return minus(text.replace("*", "")) + " = 0"
