"""Closed forms as JSON. Every entry is a string that sympy parses."""

from collections.abc import Iterable, Sequence
from typing import Any

from symdesign.analysis.closed_forms.gain_formulas import GainFormulas
from symdesign.analysis.closed_forms.points import SingularPoint
from symdesign.analysis.closed_forms.space import Query, Space
from symdesign.analysis.closed_forms.symbolic_design import SymbolicDesign
from symdesign.analysis.closed_forms.variation import Variation
from symdesign.exact.polymatrix import PolyMatrix, QuotientMatrix
from symdesign.exact.polynomial import Polynomial, Quotient
from symdesign.exact.rational import approximate_text
from symdesign.views.closed_forms.notation import SYMPY


def space_json(space: Space, parts: Sequence[str]) -> dict[str, Any]:
    """Return the chosen parts of one k, with d and the dimension of the kernel."""
    forms = {part: to_json(getattr(space, part)) for part in parts}
    return {"k": space.k, "d": space.d, "dimension": space.dimension, **forms}


def query_json(query: Query) -> dict[str, Any]:
    """Return what holds at one eigenvalue tuple."""
    return {
        "k": query.k,
        "eigenvalues": list(map(str, query.eigenvalues)),
        "in_G": not query.excluded,
        "is_rank_drop": query.is_rank_drop,
        **_fields(query, ("excluded", "rank_drop", "eigenvectors")),
    }


def variation_json(varied: Variation) -> dict[str, Any]:
    """Return a design with open eigenvalues. `output` and `index` are those of its first place."""
    without_steady_state = {"F": to_json(varied.feedback.F), "G": None, "Kr": None, "alpha": None}
    return {
        "symbols": list(varied.ring.names),
        "eigenvalues": list(map(str, varied.eigenvalues)),
        "output": varied.places[0].output,
        "index": varied.places[0].number,
        "poles": to_json(varied.feedback.singular),
        **_fields(varied, ("dimension", "reproduces", "singular", "rank_drop", "eigenvector")),
        **(design_json(varied.design) if varied.design else without_steady_state),
    }


def gains_json(formulas: GainFormulas) -> dict[str, Any]:
    """Return the gains of a problem with parameters, and the curves on which they fail."""
    design = formulas.design
    return {
        **design_json(design),
        **_fields(design, ("poles", "hidden_stability")),
        "singular": to_json(design.feedback.singular),
        "has_other_eigenvectors": formulas.has_other_eigenvectors,
    }


def design_json(design: SymbolicDesign) -> dict[str, Any]:
    """Return the gains per mode, and per output the tuples and coefficients of its error."""
    errors = [design.error(k) for k in range(1, design.problem.plant.p + 1)]
    alphas = (error.coefficients([design.problem.x0]) for error in errors)
    return {
        **_fields(design, ("F", "G", "Kr")),
        "tuples": [to_json(error.tuples) for error in errors],
        "alpha": [[entry for (entry,) in to_json(alpha)] for alpha in alphas],
    }


def _fields(source: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: to_json(getattr(source, name)) for name in names}


def to_json(value: Any) -> Any:
    """Convert a closed form, or a tuple or table of them. Plain values stay as they are."""
    match value:
        case Polynomial():
            return SYMPY.polynomial(value)
        case Quotient():
            return SYMPY.quotient(value)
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
            return [{"powers": list(key), "matrix": to_json(x)} for key, x in value.items()]
        case tuple():
            return list(map(to_json, value))
    return value
