"""Keeping some of a plant's signals, and setting disturbances and watched outputs apart.

Users count signals from 1. What the source says refers to the plant before the cut, and what the
options say to the plant after it.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from symdesign.errors import InputError
from symdesign.model.plant import default_names
from symdesign.reading import entries, keys, layout, task
from symdesign.reading.draft import Draft, Given
from symdesign.reading.entries import Rows
from symdesign.reading.messages import note, quoted, suggestion
from symdesign.text import option

_RANGE = re.compile(r"([0-9]{1,9})(?:\.0*|\s*(?:[-–:]|\.\.)\s*([0-9]{1,9}))?")


@dataclass(frozen=True)
class _Signals:
    """The states, the inputs or the outputs. Each list holds positions in the source, from 0."""

    names: Sequence[str]
    """Of the signals that are kept."""
    every: list[int]
    active_in_source: list[int]
    kept: list[int]
    active: list[int]
    """Those that the controller drives or steers."""

    @property
    def ordered(self) -> list[int]:
        """The order of the whole plant: the active signals, and then the others."""
        return list(dict.fromkeys(self.active + self.kept))

    @property
    def numbers(self) -> tuple[int, ...]:
        """The active signals as the options count them."""
        return tuple(self.kept.index(i) + 1 for i in self.active)

    def cut(self, values: Sequence[Any], is_option: bool) -> list[Any]:
        """The values of the active signals. The length of a list tells whom it is for."""
        frames = [] if is_option else [self.every, self.active_in_source]
        for frame in (*frames, self.kept, self.active):
            if len(frame) == len(values):
                by_signal = dict(zip(frame, values, strict=True))
                if missing := [i for i in self.active if i not in by_signal]:
                    name = self.names[self.kept.index(missing[0])]
                    raise InputError(f"it has no value for {quoted(name)}; give it anew")
                return [by_signal[i] for i in self.active]
        return list(values)  # the model says how many there should be


def selected(draft: Draft) -> Draft:
    """The draft with only the wanted signals, the driven inputs and steered outputs first."""
    draft = _with_outputs(layout.shaped(draft))
    A, B, C = (draft.modes[0][letter].value for letter in "ABC")
    x = _signals(draft, "states", "state_names", "x", len(A), "")
    u = _signals(draft, "inputs", "input_names", "u", len(B[0]), "disturbances")
    y = _signals(draft, "outputs", "output_names", "y", len(C), "watch")
    if any(axis.active != axis.every for axis in (x, u, y)):
        draft = _cut_task(_cut_plant(draft, x, u, y), x, u, y)
    return replace(draft, driven=u.numbers, steered=y.numbers)


def _with_outputs(draft: Draft) -> Draft:
    """Without a C, the outputs are chosen among the states."""
    if "C" in draft.modes[0]:
        return draft
    A, B = (draft.modes[0][letter].value for letter in "AB")
    if "outputs" not in draft.settings:
        raise draft.error(
            f"C is missing (A is {len(A)} × {len(A[0])} and B is {len(B)} × {len(B[0])}); "
            f"give C, or say which states are the outputs, as in {option('outputs', '1,2')}"
        )
    import numpy as np

    with draft.validating():
        entries.check_size((len(A), len(A)))
    C = Given(np.eye(len(A), dtype=np.int8), draft.origin)
    if "state_names" in draft.settings and "output_names" not in draft.settings:
        draft = draft.updated({"output_names": draft.settings["state_names"]})
    note("there is no C, so the outputs are taken from the states")
    return replace(draft, modes=tuple({**mode, "C": C} for mode in draft.modes))


def _signals(draft: Draft, axis: str, naming: str, letter: str, size: int, apart: str) -> _Signals:
    """Read the settings that name, select and set apart the signals of one axis."""
    stated, every = draft.read(naming, entries.words) or (), list(range(size))
    before = stated if len(stated) == size else default_names(letter, size)
    kept = draft.read(axis, lambda wanted: positions(wanted, before, letter)) or every
    names = [stated[i] for i in kept] if len(stated) == size else stated
    names = names or default_names(letter, len(kept))
    if len(names) != len(kept):
        raise draft.error(f"{naming}: give {len(kept)} different names, or none", naming)

    def others(given: Given | None, among: list[int], known: Sequence[str]) -> list[int]:
        if given is None or given.read(apart, _is_nothing):
            return among
        passive = given.read(apart, lambda wanted: positions(wanted, known, letter))
        return [signal for i, signal in enumerate(among) if i not in passive]

    given = draft.settings.get(apart)
    is_option = given is not None and given.is_option
    in_source = others(given.overrides if given and is_option else given, every, before)
    active = others(given, kept, names) if is_option else [i for i in kept if i in in_source]
    if kept and not active:
        raise draft.error(f"{apart}: that is all of the {axis}; leave one to control", apart)
    return _Signals(names, every, in_source, kept, active)


def _is_nothing(wanted: Any) -> bool:
    return entries.is_empty(wanted) or (isinstance(wanted, str) and wanted == "none")


def positions(wanted: Any, names: Sequence[str], letter: str) -> list[int]:
    """Positions counted from 0, from names, numbers, ranges such as "2-6", and names such as x3."""
    known = {
        name: i for x in (default_names(letter, len(names)), names) for i, name in enumerate(x)
    }
    items = entries.words(wanted) if isinstance(wanted, str) else entries.unpacked(wanted)
    found: list[int] = []
    for item in items if entries.is_list(items) else [items]:
        if isinstance(item, str) and (item in known or (item := item.strip()) in known):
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


def _cut_plant(draft: Draft, x: _Signals, u: _Signals, y: _Signals) -> Draft:
    """Cut the matrices and the names of the signals down to those that are kept."""
    sides = {"A": (x, x), "B": (x, u), "C": (y, x), "D": (y, u)}
    modes = tuple(
        {
            letter: given.changed(draft.place(letter, q), partial(_cut, letter, *sides[letter]))
            for letter, given in mode.items()
        }
        for q, mode in enumerate(draft.modes)
    )
    lost, Cs = set(x.every) - set(x.kept), [mode["C"].value for mode in draft.modes]
    cells = ((i, C[i][j]) for C in Cs if len(C[0]) == len(x.every) for i in y.kept for j in lost)
    if row := next((i + 1 for i, entry in cells if not entries.is_zero(entry)), None):
        note(f"row {row} of C uses states that were left out; they count as zero")
    names = {
        key: replace(
            draft.settings.get(key, Given((), draft.origin)),
            value=[axis.names[axis.kept.index(i)] for i in axis.ordered],
        )
        for key, axis in zip(keys.NAMES, (x, u, y), strict=True)
    }
    return replace(draft, modes=modes).updated(names)


def _cut(letter: str, down: _Signals, across: _Signals, M: Rows) -> Rows:
    shape, due = (len(M), len(M[0])), (len(down.every), len(across.every))
    columns = across.ordered
    if letter == "D" and shape != due and entries.is_zero_matrix(M):
        return M
    if letter == "C" and shape != due and shape == (due[0], len(columns)):
        columns = list(range(shape[1]))  # written for the selected states
    elif shape != due:
        raise InputError(f"it is {shape[0]} × {shape[1]}, but must be {due[0]} × {due[1]}")
    return [[M[i][j] for j in columns] for i in down.ordered]


def _cut_task(draft: Draft, x: _Signals, u: _Signals, y: _Signals) -> Draft:
    """Cut what is given per signal, and drop what holds for the source's own signals only."""

    def states(value: Any, is_option: bool) -> Any:
        return [x.cut(row, is_option) for row in entries.rows(value, len(x.every) == 1)]

    def radii(across: _Signals, value: Any, is_option: bool) -> Any:
        if layout.is_share(value):
            return value
        matrices = (entries.rows(M, len(x.every) > 1) for M in layout.per_mode(value))
        return [[across.cut(row, is_option) for row in x.cut(M, is_option)] for M in matrices]

    def one_or_each(axis: _Signals, values: Sequence[Any], is_option: bool) -> Any:
        return list(values) if len(values) == 1 else axis.cut(values, is_option)

    cutters: dict[str, Callable[..., Any]] = {
        "x0": lambda value, is_option: x.cut(entries.flat(value), is_option),
        "reference": lambda value, is_option: y.cut(entries.flat(value), is_option),
        "input_weights": lambda value, is_option: u.cut(entries.flat(value), is_option),
        "guarantee": lambda value, is_option: one_or_each(y, entries.words(value), is_option),
        "input_limits": lambda value, is_option: one_or_each(
            u, task.limit_items(value, len(u.every)), is_option
        ),
        "uncertainty.A": partial(radii, x),
        "uncertainty.B": partial(radii, u),
    }
    if x.kept != x.every:
        cutters |= {"initial_states": states, "x0_box": states}
    changed = {}
    for key, given in draft.settings.items():
        if key in cutters and not (given.is_option and cutters[key] is states):
            changed[key] = given.changed(key, partial(cutters[key], is_option=given.is_option))
    if x.kept != x.every or y.active != y.active_in_source or y.kept != y.every:
        for key in ("eigenvalues", "partition"):
            if key in draft.settings and not draft.settings[key].is_option:
                note(f"left out the source's {key}, given for the plant before the selection")
                draft = draft.without(key)
    return draft.updated(changed)
