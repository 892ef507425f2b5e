"""A problem whose named parameters stay symbols, for the closed forms."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.polymatrix import QuotientMatrix
from symdesign.exact.polynomial import Quotient
from symdesign.model import Problem
from symdesign.model.parametric import ParametricPlant, eigenvalue_ring
from symdesign.reading import entries
from symdesign.reading.draft import Draft, Given
from symdesign.reading.eigenvalues import eigenvalue_groups, parts
from symdesign.reading.parameters import Parameters, sympy_symbols
from symdesign.reading.plant import check_sizes
from symdesign.reading.problem import read_draft, validated
from symdesign.text import option

Tuples = tuple[tuple[Quotient, ...], ...]


@dataclass(frozen=True)
class SymbolicProblem:
    """A plant and its given eigenvalues as functions of the parameters."""

    problem: Problem
    """The problem at the nominal values. An entry of a matrix that has none is 1. If an
    eigenvalue has none, all eigenvalues are left out."""
    plant: ParametricPlant
    eigenvalues: tuple[Tuples | None, ...]
    """As the real ones of `Problem.eigenvalues`, in the ring of `plant`."""
    parameters: Parameters = field(default_factory=Parameters)
    symbols: Mapping[str, Any] = field(default_factory=dict)
    """The caller's own sympy symbols, by name."""

    @staticmethod
    def of(problem: Problem) -> "SymbolicProblem":
        """A problem of plain numbers."""
        plant = ParametricPlant.of(problem.plant)
        constant = Parameters().arithmetic(plant.ring, ()).number
        groups = (None if x is None else _tuples(x, constant) for x in problem.eigenvalues)
        return SymbolicProblem(problem, plant, tuple(groups))


def read_symbolic(source: Any, options: Mapping[str, Any], numeric: bool) -> SymbolicProblem:
    """Keep each parameter a symbol, unless an option gives it one value, or `numeric` is set.

    A plant that is rounded or sampled needs the values of all its parameters.
    """
    draft = read_draft(source, options)
    parameters, given = Parameters.of(draft), options.get("parameters")
    fixed = set(map(str, given)) - set(parameters.ranges) if isinstance(given, Mapping) else set()
    names = [name for name, x in parameters.values.items() if name not in fixed or x is None]
    if numeric or not names or draft.settings.keys() & {"round_model", "sample"}:
        return SymbolicProblem.of(validated(draft))
    _check_names(draft, names)
    ring = eigenvalue_ring(len(draft.modes), names)
    read = parameters.arithmetic(ring, names).read
    check_sizes(draft)
    modes = draft.matrices(partial(entries.converted, convert=read))
    has_feedthrough = any(x.numerator for mode in modes for row in mode.get("D", ()) for x in row)
    if has_feedthrough or any(mode["C"] != modes[0]["C"] for mode in modes):
        raise draft.error(
            "the closed forms need D = 0, and the same C in all modes. "
            f"`design` takes this plant, with {option('controller', 'any')}"
        )
    outline = _outline(draft, parameters)
    problem = validated(outline.without("eigenvalues"))

    def matrix(rows: list[list[Quotient]], width: int) -> QuotientMatrix:
        return QuotientMatrix.of(ring, [row[:width] for row in rows], width)

    n, m, p = problem.plant.n, problem.plant.m, problem.plant.p
    A, B = (
        tuple(matrix(mode[key], width) for mode in modes) for key, width in (("A", n), ("B", m))
    )
    groups = eigenvalue_groups(draft, problem.plant)
    with draft.reading("eigenvalues"):
        eigenvalues = _symbolic_groups(groups, read)
    if groups and all(_has_value(x, parameters) for own in groups.values() for t in own for x in t):
        problem = validated(outline)
    return SymbolicProblem(
        problem,
        ParametricPlant(A, B, matrix(modes[0]["C"][:p], n)),
        tuple(eigenvalues.get(k) for k in range(p + 1)),
        parameters,
        sympy_symbols(draft),
    )


def _check_names(draft: Draft, names: Sequence[str]) -> None:
    for name in names:
        if re.fullmatch("[lλ][0-9]+", name) and 1 <= int(name[1:9]) <= len(draft.modes):
            raise draft.error(
                f"parameters: {name} stands for an eigenvalue in the closed forms; "
                f"rename the parameter, say to L{name[1:]}"
            )


def _symbolic_groups(groups: Mapping[int, Sequence[list[Any]]], read: Any) -> dict[int, Tuples]:
    def is_real(values: list[Any]) -> bool:
        return not any(parts(x)[1] for x in values)

    return {
        k: _tuples(filter(is_real, own), lambda x: read(parts(x)[0])) for k, own in groups.items()
    }


def _tuples(tuples: Any, read: Any) -> Tuples:
    return tuple(tuple(map(read, values)) for values in tuples)


def _has_value(entry: Any, parameters: Parameters) -> bool:
    try:
        parameters.number(parts(entry)[0])
    except InputError:
        return False
    return True


def _outline(draft: Draft, parameters: Parameters) -> Draft:
    """The draft with the nominal value for each entry of its matrices, or 1 if there is none."""

    def value(entry: Any) -> Rational:
        return parameters.number(entry) if _has_value(entry, parameters) else Rational(1)

    convert = partial(entries.converted, convert=value)
    modes = tuple({key: x.changed(key, convert) for key, x in mode.items()} for mode in draft.modes)
    nominal = Given(parameters.values, draft.origin)  # no entry is left for a range to act on
    return replace(draft, modes=modes).updated({"parameters": nominal}).without("rounded_digits")
