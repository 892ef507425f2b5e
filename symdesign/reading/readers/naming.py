"""The plant that the user names with the option `variables`."""

from collections.abc import Mapping
from typing import Any

from symdesign.errors import InputError
from symdesign.reading import keys
from symdesign.reading.entries import words
from symdesign.reading.messages import located, note, quoted, suggestion
from symdesign.reading.readers.candidates import (
    Candidate,
    Names,
    candidates,
    feedthrough,
    is_scalar,
    role,
    siblings,
)
from symdesign.reading.readers.choice import goes_into, unreadable_text
from symdesign.reading.readers.workspace import Provenance, Unreadable, Workspace, variable_of
from symdesign.text import listed

_KEYS = (*keys.MATRICES, "reference", "x0", "dt", *keys.NAMES)


def named(wanted: Any, values: Workspace, provenance: Provenance) -> Candidate:
    """The candidate that `variables` spells out, completed by the matrices of like name.

    The D that goes with its C is not left out, unless a script shows that it is something else.
    """
    with located("variables"):
        names = _by_key(wanted, values)
        stated = set(names)
        if "A" in names and "B" not in names:
            related = [siblings(name, values) for name in names["A"]]
            for key in "BCD":
                names.setdefault(key, [name for each in related for name in each.get(key, ())])
        if not (names.get("A") and names.get("B")):
            raise InputError("name A and B at least, as in A=NAME,B=NAME,C=NAME")
    if not names.get("D"):
        names["D"] = [D for C in names.get("C", ()) for D in feedthrough(C, values)]
    if "D" not in stated:
        D = [values[name] for name in names["D"]]
        is_constant = goes_into(names["D"], [*names["A"], *names["B"], "A"], provenance)
        is_lost = provenance.is_script and "C" in stated and Unreadable in map(type, D)
        if is_lost or (is_constant and all(map(is_scalar, D))):
            note(f"{listed(names.pop('D'))} is not taken as the feedthrough, as it was not named")
    return Candidate({key: names[key] for key in _KEYS if names.get(key)})


def _by_key(wanted: Any, values: Workspace) -> Names:
    """The names that the user gave, sorted by the key that each one is for."""
    if isinstance(wanted, Mapping):
        items = [f"{key}={name}" for key, names in wanted.items() for name in words(names)]
    else:
        items = list(words(wanted))
    pairs = [
        (key.strip(), _existing(name.strip(), values))
        for key, _, name in (item.rpartition("=") for item in items)
    ]
    bare = [name for key, name in pairs if not key]
    names: Names = {}
    for key, name in [*_roles(bare, values), *(pair for pair in pairs if pair[0])]:
        (key,) = keys.table({key: name}, _KEYS)
        names.setdefault(key, []).append(name)
    return names


def _existing(name: str, values: Workspace) -> str:
    """The name itself, which must be that of a variable or of a part of one."""
    if name not in values:
        if isinstance(values.get(variable_of(name)), Unreadable):
            raise InputError(f"cannot read {unreadable_text(variable_of(name), values, [name])}")
        raise InputError(f"there is no variable {quoted(name)}; {suggestion(name, values)}")
    return name


def _roles(names: list[str], values: Workspace) -> list[tuple[str, str]]:
    """Tell which matrix each name is for.

    Structs are modes. Other names go by their letters, or else are A, B, C and D in this order.
    """
    inside = [
        [A for found in candidates(_within(name, values)) for A in found.names["A"]]
        for name in names
        if not hasattr(values[name], "shape")
    ]
    if len(inside) == len(names) and all(inside):
        return [("A", name) for each in inside for name in each]
    if len(names) == 1 and isinstance(values[names[0]], Unreadable):
        raise InputError(f"cannot read {unreadable_text(names[0], values, names)}")
    letters = [role(name) or "" for name in names]
    if all(letters) and "A" in letters:
        return list(zip(letters, names, strict=True))
    if len(names) > len(keys.MATRICES):
        raise InputError("say which matrix each one is, as in A=NAME,B=NAME,A=NAME,B=NAME,C=NAME")
    return list(zip(keys.MATRICES, names, strict=False))


def _within(name: str, values: Workspace) -> Workspace:
    """The parts of one struct or struct array."""
    starts = (f"{name}.", f"{name}(")
    return {inner: value for inner, value in values.items() if inner.startswith(starts)}
