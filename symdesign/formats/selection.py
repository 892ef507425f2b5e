"""Keeping some of a plant's states, inputs and outputs. Positions count from 1."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from symdesign.errors import InputError
from symdesign.formats import entries, keys, layout
from symdesign.formats.document import words
from symdesign.formats.entries import Rows
from symdesign.formats.layout import Document
from symdesign.formats.messages import located, note, quoted, suggestion
from symdesign.model.plant import default_names

AXES = ("states", "inputs", "outputs")

_SIDES = {
    "A": ("states", "states"),
    "B": ("states", "inputs"),
    "C": ("outputs", "states"),
    "D": ("outputs", "inputs"),
}
_VECTORS = {"x0": "states", "reference": "outputs", "input_weights": "inputs"}
_RANGE = re.compile(r"([0-9]{1,9})(?:\s*(?:[-–:]|\.\.)\s*([0-9]{1,9}))?")


def selected(document: Document, wanted: Mapping[str, Any]) -> Document:
    """A document from `layout.by_modes`, cut down to the wanted signals in their given order."""
    modes = layout.shaped_modes(document)
    document = dict(document)
    if "outputs" in wanted and not any("C" in mode for mode in modes):
        _measure_all_states(document, modes)
    C = next((mode["C"] for mode in modes if "C" in mode), ())
    sizes = dict(zip(AXES, (len(modes[0]["A"]), len(modes[0]["B"][0]), len(C)), strict=True))
    kept = {axis: list(range(size)) for axis, size in sizes.items()}
    for axis, key, letter in zip(AXES, keys.NAMES, "xuy", strict=True):
        if axis in wanted:
            with located(key):
                names = words(document.get(key, ()))
            is_named = len(names) == sizes[axis]
            with located(axis):
                known = names if is_named else default_names(letter, sizes[axis])
                kept[axis] = positions(wanted[axis], known, letter)
            if is_named:
                document[key] = [names[i] for i in kept[axis]]
    cutter = _Cutter(sizes, kept)
    document["modes"] = [
        {key: cutter.matrix(key, layout.place(key, q, modes), rows) for key, rows in mode.items()}
        for q, mode in enumerate(modes, 1)
    ]
    return cutter.task(document)


def _measure_all_states(document: Document, modes: list[dict[str, Rows]]) -> None:
    import numpy as np

    n = len(modes[0]["A"])
    with located("C"):
        entries.check_size((n, n))
    modes[0]["C"] = entries.rows(np.eye(n, dtype=np.int8))
    if "state_names" in document:
        document.setdefault("output_names", document["state_names"])
    note("there is no C, so the outputs are taken from the states")


def positions(wanted: Any, names: Sequence[str], letter: str) -> list[int]:
    """Counted from 0, from names, numbers, ranges such as "2-6", and default names such as x3."""
    known = {
        name: i for x in (default_names(letter, len(names)), names) for i, name in enumerate(x)
    }
    items = words(wanted) if isinstance(wanted, str) else entries.unpacked(wanted)
    found: list[int] = []
    for item in items if entries.is_list(items) else [items]:
        if isinstance(item, str) and item in known:
            found.append(known[item])
            continue
        span = _RANGE.fullmatch(item if isinstance(item, str) else str(entries.whole_number(item)))
        if span is None and isinstance(item, str):
            raise InputError(
                f"{quoted(item)} is no name, number or range; {suggestion(item, names)}"
            )
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 1 <= first <= last <= len(names):
            raise InputError(f"{item} is out of range; count from 1 to {len(names)}")
        found.extend(range(first - 1, last))
        if len(found) > len(names):
            break
    if not found or len(set(found)) < len(found):
        raise InputError("give at least one, and each only once")
    return found


class _Cutter:
    def __init__(self, sizes: dict[str, int], kept: dict[str, list[int]]) -> None:
        self.sizes, self.kept = sizes, kept

    def matrix(self, key: str, place: str, rows: Rows) -> Rows:
        down, across = _SIDES[key]
        shape, due = (len(rows), len(rows[0])), (self.sizes[down], self.sizes[across])
        columns = self.kept[across]
        if key == "D" and shape != due:
            return rows  # a lone 0; anything else is refused later
        if key == "C" and shape != due and shape == (due[0], len(columns)):
            columns = list(range(shape[1]))  # written for the selected states
        elif shape != due:
            raise InputError(f"{place} is {shape[0]} × {shape[1]}, but must be {due[0]} × {due[1]}")
        if key == "C":
            self._note_lost_states(rows, set(range(shape[1])) - set(columns))
        return [[rows[i][j] for j in columns] for i in self.kept[down]]

    def _note_lost_states(self, C: Rows, lost: set[int]) -> None:
        for i in self.kept["outputs"]:
            if any(not entries.is_zero(C[i][j]) for j in lost):
                note(f"row {i + 1} of C uses states that were left out; they count as zero")
                return

    def task(self, document: Document) -> Document:
        """Cut what the file says per signal, and drop what holds for the whole plant only."""
        goal = document["goal"] = dict(document.get("goal", {}))
        for table in (document, goal):
            for key in _VECTORS.keys() & table.keys():
                with located(key):
                    table[key] = self._vector(entries.flat(table[key]), _VECTORS[key])
        for key in {"initial_states", "x0_box"} & document.keys():
            with located(key):
                states = entries.rows(document[key], self.sizes["states"] == 1)
                document[key] = [self._vector(state, "states") for state in states]
        if "guarantee" in goal:
            with located("goal: guarantee"):
                goal["guarantee"] = self._vector(words(goal["guarantee"]), "outputs")
        if any(self.kept[axis] != list(range(self.sizes[axis])) for axis in ("states", "outputs")):
            for table, key in ((document, "eigenvalues"), (goal, "partition")):
                if table.pop(key, None) is not None:
                    note(f"left out the source's {key}, given for the plant before the selection")
        return document

    def _vector(self, values: Sequence[Any], axis: str) -> list[Any]:
        is_full = len(values) == self.sizes[axis]
        return [values[i] for i in self.kept[axis]] if is_full else list(values)
