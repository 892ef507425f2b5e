"""Named parameters in A, B and C: putting their values in, or keeping them as symbols.

Documents are in the layout of `layout.laid_out`.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.polymatrix import QuotientMatrix
from symdesign.exact.polynomial import Quotient, Ring
from symdesign.formats import entries, layout
from symdesign.formats.document import words
from symdesign.formats.expressions import Arithmetic, constant_value
from symdesign.formats.layout import Document
from symdesign.formats.messages import located, quoted, suggestion
from symdesign.model.parametric import ParametricPlant, eigenvalue_ring

_NUMBERS = Ring(("",))
"""Arithmetic on plain numbers runs in a ring whose variable is never used."""


def substitute(document: Document, origin: str) -> Document:
    """The document with numbers for its parameters, and without the key `parameters`."""
    if "parameters" not in document:
        return document
    with located(origin):
        values = _declared(document)

        def lookup(name: str) -> Quotient:
            if (value := values[_known(name, values)]) is None:
                raise InputError(
                    f"the parameter {quoted(name)} has no value; "
                    "give one under [parameters], or with --parameter NAME=VALUE"
                )
            return Quotient.of(_NUMBERS.constant(value))

        arithmetic = Arithmetic(_NUMBERS, lookup)
        return _with_entries(document, lambda entry: constant_value(_read(entry, arithmetic)))


def parametric_plant(
    document: Document, origin: str, fixed: Collection[str] = ()
) -> ParametricPlant | None:
    """The plant with symbols for all but the `fixed` parameters, or None if that leaves none."""
    with located(origin):
        declared = _declared(document)
        values = {name: x for name, x in declared.items() if name in fixed and x is not None}
        names = [name for name in declared if name not in values]
        if not names:
            return None
        for name in names:
            if re.fullmatch("[lλ][0-9]+", name) and 1 <= int(name[1:9]) <= len(document["modes"]):
                raise InputError(
                    f"parameters: {name} stands for an eigenvalue in the closed forms; "
                    f"rename the parameter, say to L{name[1:]}"
                )
        ring = eigenvalue_ring(len(document["modes"]), names)
        symbols = {name: Quotient.of(ring.variable(ring.names.index(name))) for name in names}
        symbols |= {name: Quotient.of(ring.constant(value)) for name, value in values.items()}
        arithmetic = Arithmetic(ring, lambda name: symbols[_known(name, symbols)])
        found = _with_entries(document, lambda entry: _read(entry, arithmetic))

    def matrix(rows: list[list[Quotient]]) -> QuotientMatrix:
        return QuotientMatrix.of(ring, rows, len(rows[0]))

    A, B = (tuple(matrix(mode[key]) for mode in found["modes"]) for key in "AB")
    return ParametricPlant(A, B, matrix(found["C"]))


def outline(document: Document) -> Document:
    """The document with zero for every entry of A, B and C: all that needs no parameter's value."""
    return _with_entries(document, lambda _: 0)


def sympy_symbols(document: Document) -> dict[str, Any]:
    """The caller's own sympy symbols in the matrices, by name."""
    matrices = (rows for _, rows in _matrices(document) if getattr(rows, "dtype", "O") == "O")
    cells = (entry for rows in matrices for row in rows for entry in row)
    found = (symbol for entry in cells for symbol in getattr(entry, "free_symbols", ()))
    return {str(symbol): symbol for symbol in sorted(found, key=str)}


def _declared(document: Document) -> dict[str, Rational | None]:
    """Each parameter with its value, if it has one. A sympy symbol needs no declaring."""
    given = document.get("parameters", {})
    with located("parameters"):
        if isinstance(given, str):
            given = words(given)
        if not isinstance(given, Mapping | list | tuple | set):
            raise InputError('give a table such as {m = 2.5}, or a list of names such as ["m"]')
        table = given if isinstance(given, Mapping) else {}
        names = sorted(given, key=str) if isinstance(given, set) else given
        values = {_name(key): _value(key, table.get(key) if table else None) for key in names}
        values |= {name: None for name in sympy_symbols(document) if name not in values}
        if len(values) > limits.PARAMETERS:
            raise InputError(f"the limit is {limits.PARAMETERS}; write some of them as numbers")
    return values


def _name(key: Any) -> str:
    if not (isinstance(key, str) or getattr(key, "is_Symbol", False)) or not str(key).strip():
        raise InputError(f'{quoted(key)} is not a name; write one like "m" or "k_1"')
    return str(key)


def _value(key: Any, value: Any) -> Rational | None:
    def lookup(name: str) -> Quotient:
        raise InputError(f"a value must be a number, and {quoted(name)} is not")

    with located(quoted(str(key))):
        return None if value is None else constant_value(_read(value, Arithmetic(_NUMBERS, lookup)))


def _known(name: str, known: Mapping[str, object]) -> str:
    if name not in known:
        mend = suggestion(name, known) if known else "declare it under [parameters]"
        raise InputError(f"{quoted(name)} is not a declared parameter; {mend}")
    return name


def _read(entry: Any, arithmetic: Arithmetic) -> Quotient:
    try:
        return arithmetic.number(entry)
    except InputError:
        return arithmetic.read(entry)


def _matrices(document: Document) -> Iterator[tuple[str, entries.Rows]]:
    for q, mode in enumerate(document["modes"], 1):
        for key in "AB":
            yield layout.place(key, q, document["modes"]), mode[key]
    yield "C", document["C"]


def _with_entries(document: Document, convert: Callable[[Any], Any]) -> Document:
    def cell(place: str, entry: Any) -> Any:
        with located(place):
            return convert(entry)

    *matrices, C = (
        [
            [cell(f"{place}: row {i}, column {j}", entry) for j, entry in enumerate(row, 1)]
            for i, row in enumerate(rows, 1)
        ]
        for place, rows in _matrices(document)
    )
    modes = [{"A": A, "B": B} for A, B in zip(matrices[::2], matrices[1::2], strict=True)]
    rest = {key: value for key, value in document.items() if key != "parameters"}
    return rest | {"modes": modes, "C": C}
