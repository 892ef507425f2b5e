"""How the problem in a record differs from the problem that its user has in mind.

Both are compared as the JSON data that `Problem.to_json` gives, in which equal numbers are equal
strings. So a key that is added to a problem is compared without a change here.
"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

_LABELS = ("name", "source", "state_names", "input_names", "output_names", "rounded_digits")
"""Keys that describe a problem, but change nothing about it."""

_UNCLAIMED = ("eigenvalues", "band")
"""Demands about which a record claims nothing, other than by having been made for them."""


class Difference(NamedTuple):
    """The first entry that differs under one key of the problem, or of its goal."""

    path: tuple[str | int, ...]
    in_record: Any
    in_problem: Any
    """Each is None where the key is absent."""
    weight: Literal["label", "goal", "substance"]
    """A label changes nothing, claims may meet another goal, and substance is another problem."""

    @property
    def key(self) -> str:
        """The key of the problem, or of its goal, under which the entry lies."""
        return str(self.path[1] if self.path[0] == "goal" else self.path[0])


def differences(record: Mapping[str, Any], problem: Mapping[str, Any]) -> Iterator[Difference]:
    """One difference for each key on which the record's problem and the given one disagree."""
    for key in dict.fromkeys([*problem, *record]):
        if key == "goal":
            ours, theirs = record[key], problem[key]
            for part in dict.fromkeys([*theirs, *ours]):
                yield from _compare((key, part), ours.get(part), theirs.get(part))
        else:
            yield from _compare((key,), record.get(key), problem.get(key))


def _compare(keys: tuple[str, ...], ours: Any, theirs: Any) -> Iterator[Difference]:
    """The difference under one key, if there is any, with how much it matters."""
    if ours == theirs:
        return
    if keys[-1] in _UNCLAIMED:
        yield Difference(keys, ours, theirs, "goal" if theirs is None else "substance")
    elif keys[0] == "goal":
        yield Difference(keys, ours, theirs, "goal")
    else:
        path, ours, theirs = _first_unequal(keys, ours, theirs)
        is_label = any(step in _LABELS for step in path)
        yield Difference(path, ours, theirs, "label" if is_label else "substance")


def _first_unequal(
    path: tuple[str | int, ...], ours: Any, theirs: Any
) -> tuple[tuple[str | int, ...], Any, Any]:
    """Descend into two unequal values for as long as they have the same shape."""
    pairs: list[tuple[Any, Any, Any]] = []
    if isinstance(ours, dict) and isinstance(theirs, dict):
        keys = sorted({*ours, *theirs}, key=lambda key: (key in _LABELS, key))
        pairs = [(key, ours.get(key), theirs.get(key)) for key in keys]
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        pairs = [(i, a, b) for i, (a, b) in enumerate(zip(ours, theirs, strict=True))]
    unequal = (_first_unequal((*path, key), a, b) for key, a, b in pairs if a != b)
    return next(unequal, (path, ours, theirs))
