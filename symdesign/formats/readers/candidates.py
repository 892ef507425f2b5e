"""Finding the sets of variables that could be a plant, from their names and sizes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from symdesign.formats.keys import MATRICES
from symdesign.formats.readers.workspace import Unreadable, Workspace, item_name

Names = dict[str, list[str]]
"""For each key of a problem, the variables that hold it: one per mode, or one for all."""

_NUMBERED = re.compile(r"(.*[^0-9]|)([0-9]{1,4})([^0-9]*)")


@dataclass(frozen=True)
class Candidate:
    names: Names

    @property
    def scope(self) -> str:
        """What precedes the names of the fields, such as "sys.", or nothing at the top."""
        return scope_of(self.names["A"][0])

    @property
    def variables(self) -> list[str]:
        return [name for names in self.names.values() for name in dict.fromkeys(names)]

    def option(self) -> str:
        """The value of --variables that picks this candidate."""
        return ",".join(self.variables)


def candidates(values: Workspace) -> list[Candidate]:
    """Given flattened variables: A, B, C under any common affix, and numbered ones as modes."""
    singles, families = [], dict[tuple[str, ...], dict[int, Names]]()
    for name, value in values.items():
        if isinstance(value, dict | str) or len(name) > 200:
            continue
        if names := siblings(name, values):
            if numbered := _NUMBERED.fullmatch(name):
                families.setdefault((numbered[1], numbered[3]), {})[int(numbered[2])] = names
            else:
                singles.append(names)
    joined = [_joined([modes[q] for q in sorted(modes)]) for modes in families.values()]
    return [Candidate(names) for names in singles + joined]


def siblings(name: str, values: Workspace) -> Names:
    """The B, C and D that go with this name for A, or nothing if it has no B."""
    for start, letter in _letters(name, "A"):
        spelled = MATRICES if letter == "A" else [key.lower() for key in MATRICES]
        found = {
            key: _related(name[:start], own, name[start + 1 :], values)
            for key, own in zip(MATRICES[1:], spelled[1:], strict=True)
        }
        if found["B"]:
            C = found["C"] or ([plain] if (plain := scope_of(name) + "C") in values else [])
            D = found["D"] or [D for each in C for D in feedthrough(each, values)]
            names = {"A": [name], "B": found["B"], "C": C, "D": D}
            return {key: each for key, each in names.items() if each}
    return {}


def feedthrough(C: str, values: Workspace) -> list[str]:
    """The D that goes with this name for C."""
    for start, letter in _letters(C, "C"):
        if found := _related(C[:start], chr(ord(letter) + 1), C[start + 1 :], values):
            return found
    return []


def role(name: str) -> str | None:
    """Which matrix a name suggests: the key whose letter comes first in it."""
    places = [(start, key) for key in MATRICES for start, _ in _letters(name, key)]
    return min(places)[1] if places else None


def scope_of(name: str) -> str:
    return name[: name.rfind(".") + 1]


def _letters(name: str, key: str) -> Iterator[tuple[int, str]]:
    """Where the last part of a name has the capital letter, or the small one on its own."""
    if not name.endswith(("}", ")")):
        pattern = re.compile(rf"{key}|(?<![a-zA-Z]){key.lower()}(?![a-zA-Z])")
        for match in pattern.finditer(name, len(scope_of(name))):
            yield match.start(), match[0]


def _related(before: str, letter: str, after: str, values: Workspace) -> list[str]:
    """For A2: B2, or else a B for all modes. For A: B, or else B1, B2, …."""
    name = before + letter + after
    options = [name]
    if numbered := _NUMBERED.fullmatch(name):
        head, _, tail = numbered.groups()
        options += [
            head + tail,
            head.removesuffix("_") + tail,
            name[name.find(".", len(head)) + 1 :],
        ]
    if not after and before == scope_of(name):
        options.append(before + letter.swapcase())
    for option in options:
        if option in values and not isinstance(values[option], dict | str):
            return [option]
    found: list[str] = []
    while not numbered and (option := f"{name}{len(found) + 1}") in values:
        found.append(option)
    return found


def _joined(modes: list[Names]) -> Names:
    keys = [key for key in MATRICES if any(key in mode for mode in modes)]
    return {key: [name for mode in modes for name in mode.get(key, ())] for key in keys}


def left_over(candidate: Candidate, values: Workspace) -> list[str]:
    """Variables that are numbered like the candidate's A or B, but are not part of it."""

    def family(name: str) -> tuple[str, str] | None:
        numbered = _NUMBERED.fullmatch(name[:200])
        return (numbered[1], numbered[3]) if numbered else None

    used = candidate.names["A"] + candidate.names["B"]
    families = set(map(family, used)) - {None}
    return [name for name in values if family(name) in families and name not in used]


def matrices(name: str, value: Any) -> list[tuple[str, Any]]:
    """The items of a cell array under their names, or else the value itself."""
    if isinstance(value, list):
        return [(item_name(name, i, item), item) for i, item in enumerate(value, 1)]
    return [(name, value)]


def fits(candidate: Candidate, values: Workspace) -> bool:
    """Whether the sizes allow a plant, as far as they are known."""
    A, B = (
        [item for name in candidate.names[key] for _, item in matrices(name, values[name])]
        for key in "AB"
    )
    if any(isinstance(item, Unreadable) for item in A + B):
        return True
    shapes = [getattr(item, "shape", (0,)) or (1,) for item in A + B]
    if not A or not B or any(0 in shape for shape in shapes) or len(set(shapes[: len(A)])) > 1:
        return False
    n = shapes[0][len(shapes[0]) // 2]
    is_square = shapes[0].count(n) >= 2 or shapes[0] == (1,)
    return is_square and all(n in shape for shape in shapes[len(A) :])
