"""From a table with the keys of a problem file to a draft, whichever way it lists its modes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading import entries, keys
from symdesign.reading.draft import Draft, Given, Matrices
from symdesign.reading.messages import located, quoted

Document = dict[str, Any]
"""A problem under the keys of its file. This is what the reader of each file format returns."""


def draft_of(document: Mapping[str, Any], origin: str | None) -> Draft:
    """The draft that a document states. The origin is as in `Given`."""
    with located(origin or ""):
        found = keys.table(document, keys.PROBLEM)
        with located("goal"):
            found |= keys.table(found.pop("goal", {}), keys.GOAL)
        with located("uncertainty"):
            found |= _uncertainty(found.pop("uncertainty", {}))
        modes = tuple({k: Given(x, origin) for k, x in mode.items()} for mode in _pop_modes(found))
    return Draft(origin or "", modes, {key: Given(x, origin) for key, x in found.items()})


def _uncertainty(value: Any) -> Document:
    """One setting for A and one for B. A single share stands for both."""
    if not isinstance(value, Mapping):
        if not is_share(value):
            raise InputError("give one share such as 0.05, or say whether this is for A or for B")
        value = dict.fromkeys("AB", value)
    return {f"uncertainty.{letter}": x for letter, x in keys.table(value, ("A", "B")).items()}


def is_share(value: Any) -> bool:
    """Whether an uncertainty is a single number or a percentage, as opposed to radii."""
    return (isinstance(value, str) and value.endswith("%")) or not entries.depth(value)


def _pop_modes(document: Document) -> list[Document]:
    """Take the matrices out of a document. One at the top holds for every mode."""
    shared = {}
    for key in filter(document.__contains__, keys.MATRICES):
        with located(key):
            shared[key] = per_mode(document.pop(key))
    count = max(map(len, shared.values()), default=0)
    modes = _mode_tables(document.pop("modes", [{}] * count))
    for key, matrices in shared.items():
        if len(matrices) not in (1, len(modes)):
            raise InputError(f"{key} is given for {len(matrices)} modes, but needs {len(modes)}")
        for q, mode in enumerate(modes):
            if key in mode:
                raise InputError(f"{key} is given at the top and in mode {q + 1}; keep one")
            mode[key] = matrices[q % len(matrices)]
    return modes


def per_mode(value: Any) -> list[Any]:
    """The matrices of a value that is one matrix, or a list of them."""
    if entries.depth(value) != 3:
        return [value]
    matrices = entries.unpacked(value)
    check_mode_count(len(matrices))
    return list(matrices)


def _mode_tables(value: Any) -> list[Document]:
    """The matrices of each entry of `modes`, which is a table or a tuple (A, B, C, D)."""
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
    """Refuse too many modes, before any of them is unpacked."""
    if count > limits.MODES:
        raise InputError(f"the plant has {count} modes, and the limit is {limits.MODES}; use fewer")


def shaped(draft: Draft) -> Draft:
    """The draft with each matrix as rows. A flat B is a column, and a flat C is a row.

    A flat D is a column if there is one input. If only some modes give C, and they agree, it
    holds for the others too.
    """
    modes = [_shaped_mode(draft, q) for q in range(len(draft.modes) or 1)]
    stated = [mode["C"] for mode in modes if "C" in mode]
    for q, mode in enumerate(modes):
        if stated and "C" not in mode:
            if not all(entries.same(C.value, stated[0].value) for C in stated):
                raise draft.error(f"{draft.place('C', q)} is missing; give each mode its C")
            mode["C"] = stated[0]
    return replace(draft, modes=tuple(modes))


def _shaped_mode(draft: Draft, q: int) -> dict[str, Given]:
    """The matrices of mode q as rows. An empty D counts as left out."""
    mode: Matrices = draft.modes[q] if draft.modes else {}
    found: dict[str, Given] = {}
    for letter in keys.MATRICES:
        place = draft.place(letter, q)
        if letter in "AB" and letter not in mode:
            raise draft.error(f"{place} is missing; every mode needs A and B")
        if letter in mode and not (letter == "D" and mode["D"].read(place, entries.is_empty)):
            has_one_state = "A" in found and len(found["A"].value) == 1
            is_column = letter == ("C" if has_one_state else "B")
            is_column |= letter == "D" and len(found["B"].value[0]) == 1
            found[letter] = mode[letter].changed(
                place, partial(entries.rows, flat_is_column=is_column)
            )
    return found
