"""A feasible region as JSON.

Coordinates are JSON numbers. Each is a decimal of at most 15 digits, so the text is exact.
"""

from collections.abc import Iterable
from typing import Any

from symdesign.exact import Rational
from symdesign.exact.rational import to_float
from symdesign.guarantees.regions.boundary import Curve
from symdesign.guarantees.regions.region import Region
from symdesign.views.closed_forms import data, region_outline


def region_json(region: Region) -> dict[str, Any]:
    """Return the boxes, the curves, the formulas and what the verdicts mean."""
    problem, tiling = region.design.problem, region.tiling
    verdicts = {"feasible": True, "infeasible": False, "open": None}
    return {
        "name": problem.name,
        "symbols": list(region.names),
        "window": _box(tiling.window),
        "point": None if region.own_point is None else list(map(str, region.own_point)),
        "shares": {name: to_float(tiling.share(x)) for name, x in verdicts.items()},
        "cut_short": tiling.was_cut_short,
        "covers": region_outline.covers(problem),
        "leaves_out": region_outline.leaves_out(problem),
        "arithmetic": region_outline.ARITHMETIC,
        "curves": list(map(_curve, region.boundary.curves)),
        "not_algebraic": list(region.boundary.not_algebraic),
        **data.design_json(region.design),
        "cells": [{"box": _box(cell.box), "feasible": cell.feasible} for cell in tiling.cells],
    }


def _box(sides: Iterable[Iterable[Rational]]) -> list[list[float]]:
    return [list(map(to_float, side)) for side in sides]


def _curve(curve: Curve) -> dict[str, Any]:
    return {
        "kind": curve.kind,
        "polynomial": data.to_json(curve.polynomial),
        "output": curve.output,
        "terms": list(curve.terms),
        "start": None if curve.start is None else list(map(str, curve.start)),
    }
