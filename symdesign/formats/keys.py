"""The keys of a problem, and their spelling."""

from collections.abc import Mapping, Sequence
from typing import Any

from symdesign.errors import InputError
from symdesign.formats.messages import quoted, suggestion

MATRICES = ("A", "B", "C", "D")
NAMES = ("state_names", "input_names", "output_names")
PLANT = (*MATRICES, "modes", "time", "dt", *NAMES, "parameters")
GOAL = ("guarantee", "partition", "band", "settling_time", "input_weights")
TASK = ("reference", "x0", "initial_states", "x0_box", "eigenvalues", "goal")
PROBLEM = ("name", "source", *PLANT, *TASK, "rounded_digits")


def folded(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def table(value: Any, known: Sequence[str]) -> dict[str, Any]:
    """A table under the known spelling of its keys, whatever their case. None means left out."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table with keys such as {known[0]}; found {quoted(value)}")
    spelling = {folded(key): key for key in reversed(known)}
    found: dict[str, Any] = {}
    for typed, entry in value.items():
        key = typed if typed in known else spelling.get(folded(str(typed)))
        if key is None:
            raise InputError(f"unknown key {quoted(typed)}; {_mend(str(typed), known)}")
        if key in found:
            raise InputError(f"the key {quoted(key)} is given twice; keep one")
        found[key] = entry
    return {key: entry for key, entry in found.items() if entry is not None}


def _mend(typed: str, known: Sequence[str]) -> str:
    if folded(typed) in GOAL:
        return "it belongs under [goal]"
    if folded(typed) in map(folded, PROBLEM):
        return "it belongs at the top, in TOML above the first [table]"
    return suggestion(typed, known)
