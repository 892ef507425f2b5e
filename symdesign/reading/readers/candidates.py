"""Finding the sets of variables that could be a plant, from their names and sizes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from symdesign.reading.keys import MATRICES
from symdesign.reading.readers.workspace import Unreadable, Workspace, item_name

Names = dict[str, list[str]]
"""For each key of a problem, the variables that hold it: one per mode, or one for all."""

_NUMBERED = re.compile(r"(.*[^0-9]|)([0-9]{1,4})([^0-9]*)")


@dataclass(frozen=True)
class Candidate:
    """A set of variables that could be the plant."""

    names: Names

    @property
    def scope(self) -> str:
        """What precedes the names of the fields, such as "sys.", or nothing at the top."""
        return scope_of(self.names["A"][0])

    @property
    def variables(self) -> list[str]:
        """The names of all its variables."""
        return [name for names in self.names.values() for name in dict.fromkeys(names)]

    def beside(self, values: Workspace, spellings: Sequence[str]) -> str | None:
        """The first of these names that is found in the candidate's struct, or else at the top."""
        names = (scope + word for scope in (self.scope, "") for word in spellings)
        return next((name for name in names if name in values), None)

    def option(self) -> str:
        """The value of the option `variables` that picks this candidate."""
        return ",".join(self.variables)


def candidates(values: Workspace) -> list[Candidate]:
    """Find each A that has a B of like name, among flattened variables.

    The letters may have any common affix. Numbered sets are joined as the modes of one plant.
    """
    singles, families = [], dict[tuple[str, ...], dict[int, Names]]()
    for name, value in values.items():
        if isinstance(value, dict | str) or len(name) > 200:
            continue
        if "controller_start" in values and re.fullmatch("Ak[0-9]+", name):
            continue  # the state-space form of a controller, as `export` writes it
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
        for key in "BC" if is_matrix(values[name]) and name == scope_of(name) + letter else "":
            # Beside a friction B or a capacitance C, the matrix may go by the small letter.
            other = name[:start] + (key.lower() if letter == "A" else key)
            if is_matrix(values.get(other)) and all(is_scalar(values[x]) for x in found[key]):
                found[key] = [other]
        if found["B"]:
            C = found["C"] or ([plain] if (plain := scope_of(name) + "C") in values else [])
            D = found["D"] or [D for each in C for D in feedthrough(each, values)]
            D = [each for each in D if not _is_unlike(each, C, values)]
            names = {"A": [name], "B": found["B"], "C": C, "D": D}
            return {key: each for key, each in names.items() if each}
    return {}


def feedthrough(C: str, values: Workspace) -> list[str]:
    """The D that goes with this name for C."""
    for start, letter in _letters(C, "C"):
        if found := _related(C[:start], chr(ord(letter) + 1), C[start + 1 :], values):
            return [D for D in found if not _is_unlike(D, [C], values)]
    return []


def _is_unlike(D: str, C: list[str], values: Workspace) -> bool:
    """Whether this is a small d beside a capital C that cannot be told to be the feedthrough.

    It may be a damping or a disturbance, so it counts only as a matrix of just the right size.
    """
    scope = scope_of(D)
    if D.removeprefix(scope) != "d" or any(x.endswith("c") for x in C):
        return False
    of_d, of_c, of_b = (
        getattr(values.get(name), "shape", ()) for name in (D, next(iter(C), ""), scope + "B")
    )
    return not is_matrix(values[D]) or (len(of_d) == 2 and of_d != (*of_c[:1], *of_b[1:]))


def is_matrix(value: Any) -> bool:
    """Whether a value is known to hold more than one number."""
    return isinstance(value, list) or getattr(value, "size", 0) > 1


def is_scalar(value: Any) -> bool:
    """Whether a value is known to be one number."""
    return getattr(value, "size", 0) == 1


def role(name: str) -> str | None:
    """Which matrix a name suggests: the key whose letter comes first in it."""
    places = [(start, key) for key in MATRICES for start, _ in _letters(name, key)]
    return min(places)[1] if places else None


def scope_of(name: str) -> str:
    """The struct that holds a field, such as "sys." for "sys.A". It is empty at the top."""
    return name[: name.rfind(".") + 1]


def _letters(name: str, key: str) -> Iterator[tuple[int, str]]:
    """The places of a letter in the last part of a name: as a capital, or small and on its own."""
    if not name.endswith(("}", ")")):
        pattern = re.compile(rf"{key}|(?<![a-zA-Z]){key.lower()}(?![a-zA-Z])")
        for match in pattern.finditer(name, len(scope_of(name))):
            yield match.start(), match[0]


def _related(before: str, letter: str, after: str, values: Workspace) -> list[str]:
    """The variables that hold one matrix, given the text around its letter.

    For A2, the B is B2, or else a B that serves all modes. For A, it is B, or else B1, B2, ….
    """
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
    return [] if letter in "Dd" and len(found) == 1 else found  # a lone D1 needs a C1


def _joined(modes: list[Names]) -> Names:
    """The names of several modes as those of one plant."""
    keys = [key for key in MATRICES if any(key in mode for mode in modes)]
    return {key: [name for mode in modes for name in mode.get(key, ())] for key in keys}


def left_over(candidate: Candidate, values: Workspace) -> list[str]:
    """Variables that are numbered like the candidate's A or B, but are not part of it."""

    def family(name: str) -> tuple[str, str] | None:
        numbered = _NUMBERED.fullmatch(name[:200])
        return (numbered[1], numbered[3]) if numbered else None

    used = candidate.names["A"] + candidate.names["B"]
    families = set(map(family, used)) - {None}
    like = [name for name in values if family(name) in families and name not in used]
    return [name for name in like if is_scalar(values[used[0]]) or not is_scalar(values[name])]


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
