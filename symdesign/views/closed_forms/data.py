"""Closed forms as JSON. Every entry is a string that sympy parses."""

from collections.abc import Iterable, Sequence
from typing import Any

from symdesign.analysis.closed_forms.points import SingularPoint
from symdesign.analysis.closed_forms.space import Query, Space
from symdesign.analysis.closed_forms.variation import Variation
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import approximate_text
from symdesign.views.closed_forms.notation import SYMPY


def space_json(space: Space, parts: Sequence[str]) -> dict[str, Any]:
    forms = {part: _json(getattr(space, part)) for part in parts}
    return {"k": space.k, "d": space.d, "dimension": space.dimension, **forms}


def query_json(query: Query) -> dict[str, Any]:
    return {
        "k": query.k,
        "eigenvalues": list(map(str, query.eigenvalues)),
        "in_G": not query.excluded,
        "is_rank_drop": query.is_rank_drop,
        **_fields(query, ("excluded", "rank_drop", "eigenvectors")),
    }


def variation_json(varied: Variation) -> dict[str, Any]:
    names = ("output", "index", "dimension", "reproduces", "singular", "poles", "rank_drop")
    return {
        "eigenvalues": list(map(str, varied.eigenvalues)),
        **_fields(varied, (*names, "eigenvector", "F")),
    }


def _fields(source: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: _json(getattr(source, name)) for name in names}


def _json(value: Any) -> Any:
    match value:
        case Polynomial():
            return SYMPY.polynomial(value)
        case PolyMatrix():
            return SYMPY.matrix(value.over())
        case QuotientMatrix():
            return SYMPY.matrix(value)
        case SingularPoint():
            return {
                "approximate": [approximate_text(x, 17) for x in value.approximate],
                "t": approximate_text(value.t, 17),
                **_fields(value, ("minimal", "index", "eigenvalues", "kernel")),
            }
        case dict():
            return [{"powers": list(key), "matrix": _json(x)} for key, x in value.items()]
        case tuple():
            return list(map(_json, value))
    return value
