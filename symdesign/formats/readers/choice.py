"""Choosing the plant among a file's variables: as the user says, or else as their names say."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from symdesign.analysis.wording import listed, printable
from symdesign.errors import InputError
from symdesign.formats import keys
from symdesign.formats.document import words
from symdesign.formats.messages import located, quoted, suggestion
from symdesign.formats.readers.candidates import (
    Candidate,
    Names,
    candidates,
    feedthrough,
    fits,
    left_over,
    role,
    siblings,
)
from symdesign.formats.readers.workspace import Unreadable, Workspace

_KEYS = (*keys.MATRICES, "reference", "x0", "dt", *keys.NAMES)


def choose(values: Workspace) -> tuple[Candidate, list[Candidate]]:
    """The plant, and the others that would fit. Plain A, B and C come first."""
    found = candidates(values)
    fitting = [candidate for candidate in found if fits(candidate, values)]
    plain = [candidate for candidate in found if candidate.names["A"] == ["A"]]
    numbered = [c for c in found if all(re.fullmatch("A_?[0-9]+", name) for name in c.names["A"])]
    larger = [candidate for candidate in fitting if not _is_scalar(candidate, values)]
    rivals = [
        c
        for c in numbered
        if c in fitting and len(c.names["A"]) > 1 and plain and _same_size(c, plain[0], values)
    ]
    best = plain + rivals or numbered or _distinct(larger or fitting or found, values)
    if not best:
        raise _nothing_found(values)
    if len(best) > 1:
        modes = printable(",".join(name for each in best[:8] for name in each.names["A"]))
        raise InputError(
            f"several plants are in it; choose one with {alternatives(best)}; "
            f"or take them as modes with --variables {modes}"
        )
    if extra := left_over(best[0], values):
        raise InputError(
            f"{listed(extra)} seems to belong to a mode that has no A or no B; "
            f"add that, or leave the mode out with {alternatives(best)}"
        )
    # C may be a capacitance, beside an `ss` with the real one.
    if not _has_outputs(best[0], values):
        whole = (c for c in fitting if _equal(c, best[0], values, "AB") and _has_outputs(c, values))
        best = [next(whole, best[0])]
    twins = [other for other in fitting if _equal(other, best[0], values)]
    chosen = next((twin for twin in twins if twin.scope + "Ts" in values and twin.scope), best[0])
    if "D" in best[0].names and "D" not in chosen.names:
        chosen = best[0]
    alike = [twin for twin in twins if _same_time(twin, chosen, values)]
    return chosen, [other for other in fitting if other not in (*alike, best[0])]


def alternatives(others: list[Candidate]) -> str:
    return " or ".join(f"--variables {printable(other.option())}" for other in others[:8])


def _is_scalar(candidate: Candidate, values: Workspace) -> bool:
    return getattr(values[candidate.names["A"][0]], "size", 0) == 1


def _has_outputs(candidate: Candidate, values: Workspace) -> bool:
    """Whether there is a C, and its size is not known to be wrong."""
    if "C" not in candidate.names:
        return False
    A, C = (getattr(values[candidate.names[key][0]], "shape", None) for key in "AC")
    return not (A and C) or A[len(A) // 2] in C


def _same_size(first: Candidate, second: Candidate, values: Workspace) -> bool:
    a, b = (getattr(values[each.names["A"][0]], "shape", None) for each in (first, second))
    return a is None or b is None or a == b


def _same_time(first: Candidate, second: Candidate, values: Workspace) -> bool:
    a, b = (values.get(each.scope + "Ts") for each in (first, second))
    return not first.scope or same_array(a, b)


def same_array(a: Any, b: Any) -> bool:
    return hasattr(a, "ndim") and hasattr(b, "ndim") and np.array_equal(a, b)


def _distinct(found: list[Candidate], values: Workspace) -> list[Candidate]:
    kept: list[Candidate] = []
    for candidate in found:
        if len(kept) < 9 and not any(_equal(candidate, other, values) for other in kept):
            kept.append(candidate)
    return kept


def _equal(first: Candidate, second: Candidate, values: Workspace, which: str = "ABC") -> bool:
    """Whether two candidates hold the same matrices, as variables and an `ss` of them do."""

    def held(candidate: Candidate, key: str) -> list[Any]:
        names = candidate.names.get(key, [])
        return [
            values[name] for name in names * (len(candidate.names["A"]) if len(names) == 1 else 1)
        ]

    return all(
        len(a := held(first, key)) == len(b := held(second, key)) and all(map(same_array, a, b))
        for key in which
    )


def _nothing_found(values: Workspace) -> InputError:
    unreadable = [name for name, value in values.items() if isinstance(value, Unreadable)]
    if unreadable:
        name = min(
            unreadable,
            key=lambda name: (name not in keys.MATRICES, "class ss" not in values[name].reason),
        )
        return InputError(
            f"found no A and B, and cannot read {quoted(name)}: {values[name].reason}"
        )
    return InputError(
        f"found no A and B among its variables ({listed(values) or 'none'}); "
        "name the matrices, as in --variables A=NAME,B=NAME,C=NAME"
    )


def named(wanted: Any, values: Workspace) -> Candidate:
    """The candidate that `variables` spells out. The D that belongs to its C is never left out."""
    with located("variables"):
        names = _by_key(wanted, values)
        if "A" in names and "B" not in names:
            related = [siblings(name, values) for name in names["A"]]
            for key in "BCD":
                names.setdefault(key, [name for each in related for name in each.get(key, ())])
        if not (names.get("A") and names.get("B")):
            raise InputError("name A and B at least, as in A=NAME,B=NAME,C=NAME")
    if not names.get("D"):
        names["D"] = [D for C in names.get("C", ()) for D in feedthrough(C, values)]
    return Candidate({key: names[key] for key in _KEYS if names.get(key)})


def _by_key(wanted: Any, values: Workspace) -> Names:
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
    if name not in values:
        outer = values.get(re.split(r"[.({]", name)[0])
        if isinstance(outer, Unreadable):
            raise InputError(f"cannot read {quoted(name)}: {outer.reason}")
        raise InputError(f"there is no variable {quoted(name)}; {suggestion(name, values)}")
    return name


def _roles(names: list[str], values: Workspace) -> list[tuple[str, str]]:
    """Structs are modes. Other names go by their letters, or else are A, B, C, D in this order."""
    inside = [
        [A for found in candidates(_within(name, values)) for A in found.names["A"]]
        for name in names
        if not hasattr(values[name], "shape")
    ]
    if len(inside) == len(names) and all(inside):
        return [("A", name) for each in inside for name in each]
    if len(names) == 1 and isinstance(values[names[0]], Unreadable):
        raise InputError(f"cannot read {quoted(names[0])}: {values[names[0]].reason}")
    letters = [role(name) or "" for name in names]
    if all(letters) and "A" in letters:
        return list(zip(letters, names, strict=True))
    if len(names) > len(keys.MATRICES):
        raise InputError("say which matrix each one is, as in A=NAME,B=NAME,A=NAME,B=NAME,C=NAME")
    return list(zip(keys.MATRICES, names, strict=False))


def _within(name: str, values: Workspace) -> Workspace:
    starts = (f"{name}.", f"{name}(")
    return {inner: value for inner, value in values.items() if inner.startswith(starts)}
