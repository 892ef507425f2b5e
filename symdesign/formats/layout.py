"""Bringing a problem into one layout, before any of its numbers is converted.

In that layout keys have their proper spelling, `modes` lists an A and a B for each mode, C stands
at the top, D is gone, and matrices are lists of rows.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact.rational import short_text
from symdesign.formats import entries, keys
from symdesign.formats.entries import Rows
from symdesign.formats.messages import located, quoted

Document = dict[str, Any]
"""A problem under the keys of its file."""


def laid_out(document: Mapping[str, Any]) -> Document:
    found = by_modes(document)
    modes = shaped_modes(found)
    _check_sizes(modes)
    _check_no_feedthrough(modes)
    found["C"] = _lists(_common_outputs(modes))
    found["modes"] = [{key: _lists(mode[key]) for key in "AB"} for mode in modes]
    return found


def by_modes(document: Mapping[str, Any]) -> Document:
    """The document with each matrix under `modes`. One at the top holds for every mode."""
    found = keys.table(document, keys.PROBLEM)
    if "goal" in found:
        with located("goal"):
            found["goal"] = keys.table(found["goal"], keys.GOAL)
    shared = {key: _per_mode(key, found.pop(key)) for key in keys.MATRICES if key in found}
    count = max(map(len, shared.values()), default=0)
    modes = _mode_tables(found.get("modes", [{}] * count))
    for key, matrices in shared.items():
        if len(matrices) not in (1, len(modes)):
            raise InputError(f"{key} is given for {len(matrices)} modes, but needs {len(modes)}")
        for q, mode in enumerate(modes):
            if key in mode:
                raise InputError(f"{key} is given at the top and in mode {q + 1}; keep one")
            mode[key] = matrices[q % len(matrices)]
    return found | {"modes": modes}


def _per_mode(key: str, value: Any) -> list[Any]:
    with located(key):
        if entries.depth(value) != 3:
            return [value]
        matrices = entries.unpacked(value)
        check_mode_count(len(matrices))
        return list(matrices)


def _mode_tables(value: Any) -> list[Document]:
    given = [value] if isinstance(value, Mapping) else value
    if not isinstance(given, list | tuple):
        raise InputError(f"modes: give a list of tables with A and B, not {quoted(value)}")
    check_mode_count(len(given))
    modes = []
    for q, mode in enumerate(given, 1):
        if isinstance(mode, list | tuple) and 2 <= len(mode) <= len(keys.MATRICES):
            mode = dict(zip(keys.MATRICES, mode, strict=False))
        with located(f"mode {q}"):
            modes.append(keys.table(mode, keys.MATRICES))
    return modes


def check_mode_count(count: int) -> None:
    if count > limits.MODES:
        raise InputError(f"the plant has {count} modes, and the limit is {limits.MODES}; use fewer")


def place(key: str, q: int, modes: Sequence[object]) -> str:
    """A matrix as messages name it; q counts from 1."""
    return f"{key} of mode {q}" if len(modes) > 1 else key


def shaped_modes(document: Document) -> list[dict[str, Rows]]:
    """The matrices of a document from `by_modes` as rows. A flat B is a column, a flat C a row."""
    modes: list[Document] = document["modes"]
    shaped: list[dict[str, Rows]] = []
    for q, mode in enumerate(modes or [{}], 1):
        for key in "AB":
            if key not in mode:
                raise InputError(f"{place(key, q, modes)} is missing; every mode needs A and B")
        matrices: dict[str, Rows] = {}
        for key in filter(mode.__contains__, keys.MATRICES):
            one_state = len(matrices.get("A", ())) == 1
            with located(place(key, q, modes)):
                if key != "D" or not _is_empty(mode[key]):
                    matrices[key] = entries.rows(mode[key], key == ("C" if one_state else "B"))
        shaped.append(matrices)
    return shaped


def _is_empty(value: Any) -> bool:
    table = entries.unpacked(value)
    return entries.is_list(table) and len(table) == 0


def _check_sizes(modes: list[dict[str, Rows]]) -> None:
    """Refuse a large plant before its entries are touched."""
    for mode in modes:
        for what, count, most in (
            ("states", max(len(mode["A"]), len(mode["A"][0]), len(mode["B"])), limits.STATES),
            ("inputs", len(mode["B"][0]), limits.INPUTS),
            ("outputs", len(mode.get("C", ())), limits.STATES),
        ):
            if count > most:
                raise InputError(
                    f"the plant has {count} {what}, and the limit is {most}; "
                    f"reduce the model, or select some with --{what}"
                )


def _check_no_feedthrough(modes: list[dict[str, Rows]]) -> None:
    for q, mode in enumerate(modes, 1):
        with located(place("D", q, modes)):
            for i, row in enumerate(entries.matrix(mode.get("D", 0)).rows, 1):
                for j, value in enumerate(row, 1):
                    if value != 0:
                        raise InputError(
                            f"row {i}, column {j} is {short_text(value)}, but the method needs "
                            "D = 0; select --outputs and --inputs without feedthrough, "
                            "or add the actuators' lag to the plant"
                        )


def _common_outputs(modes: list[dict[str, Rows]]) -> Rows:
    given = [(q, mode["C"]) for q, mode in enumerate(modes, 1) if "C" in mode]
    if not given:
        raise InputError(
            f"C is missing (A is {_size(modes[0]['A'])} and B is {_size(modes[0]['B'])}); "
            "give C, or say which states are the outputs, as in --outputs 1,2"
        )
    first, C = given[0]
    for q, other in given[1:]:
        with located("C"):
            if not same(C, other):
                raise InputError(
                    f"it differs between modes {first} and {q}, and the method needs one C for "
                    "all modes; select --outputs that agree, or give a common C"
                )
    return C


def same(first: Rows, second: Rows) -> bool:
    """Whether two matrices are spelled alike, or else have equal values."""
    a, b = _lists(first), _lists(second)
    pairs = (pair for rows in zip(a, b, strict=True) for pair in zip(*rows, strict=True))
    if _size(a) != _size(b):
        return False
    if all(x is y or (type(x) is type(y) and not entries.is_list(x) and x == y) for x, y in pairs):
        return True
    return entries.matrix(a) == entries.matrix(b)


def _lists(matrix: Rows) -> list[list[Any]]:
    return [list(row) for row in matrix]


def _size(matrix: Rows) -> str:
    return f"{len(matrix)} × {len(matrix[0])}"
