"""The keys of a problem, and their spelling."""

from collections.abc import Mapping, Sequence
from typing import Any

from symdesign.errors import InputError
from symdesign.reading.messages import quoted, suggestion

MATRICES = ("A", "B", "C", "D")
NAMES = ("state_names", "input_names", "output_names")
AXES = ("states", "inputs", "outputs")
UNCERTAINTY = ("uncertainty.A", "uncertainty.B")
PLANT = (
    *(*MATRICES, "modes", "time", "dt", *NAMES),
    *("parameters", "uncertainty", "watch", "disturbances", "sample"),
)
GOAL = (
    *("guarantee", "partition", "band", "settling_time", "input_weights"),
    *("controller", "same_gains", "input_limits", "objective"),
)
TASK = ("reference", "x0", "initial_states", "x0_box", "eigenvalues", "goal")
STORED = ("plant_set", "whole_plant", "continuous_plant")
"""What a record holds in place of ranges, uncertainty, watch, disturbances and sample."""
PROBLEM = ("name", "source", *PLANT, *TASK, "rounded_digits", *STORED)
OPTIONS = (*(key for key in PROBLEM if key not in STORED), *GOAL, *AXES, "variables", "round_model")


def folded(word: str) -> str:
    """A word without the differences in case and punctuation that users need not mind."""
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
            raise InputError(f"unknown key {quoted(typed)}; {mend(str(typed), known)}")
        if key in found:
            raise InputError(f"the key {quoted(key)} is given twice; keep one")
        found[key] = entry
    return {key: entry for key, entry in found.items() if entry is not None}


def mend(typed: str, known: Sequence[str]) -> str:
    """Say where a known key belongs, or else suggest the nearest one."""
    if folded(typed) in GOAL:
        return "it belongs under [goal]"
    if folded(typed) in STORED:
        return "only a record holds it"
    if folded(typed) in map(folded, PROBLEM):
        return "it belongs at the top, in TOML above the first [table]"
    return suggestion(typed, known)
