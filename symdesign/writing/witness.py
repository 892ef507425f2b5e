"""The witness of an obstacle as JSON data, for `ImpossibleError.witness` and for the checker.

Exact numbers are strings, as in a record. Modes and outputs are counted from 1.
"""

import re
from dataclasses import fields, is_dataclass
from typing import Any

from symdesign.analysis.witnesses import Obstacle
from symdesign.exact import Matrix, Rational
from symdesign.exact.spectrum import Factor
from symdesign.guarantees.eigenstructure.outputs import Violation

_COUNTED_FROM_ONE = ("mode", "from_mode", "output", "outputs")


def witness_document(obstacle: Obstacle) -> dict[str, Any]:
    """The obstacle's fields by name, after its kind, such as "unheld-reference"."""
    kind = re.sub("(?<=.)(?=[A-Z])", "-", type(obstacle).__name__).lower()
    return {"kind": kind, "rules_out": obstacle.rules_out.value, **_plain(obstacle)}


def violation_document(violation: Violation) -> dict[str, Any]:
    """A start, and a switching signal as pairs of a mode and the time spent in it."""
    return {"x0": _plain(violation.x0), "signal": [[q + 1, str(t)] for q, t in violation.signal]}


def _plain(value: Any, name: str = "") -> Any:
    """The value of the field `name` in JSON's types."""
    if isinstance(value, Matrix):
        return value.to_strings()
    if isinstance(value, Rational):
        return str(value)
    if isinstance(value, Violation):
        return violation_document(value)
    if isinstance(value, Factor):
        return {"polynomial": _plain(value.coefficients[::-1]), "multiplicity": value.multiplicity}
    if is_dataclass(value) or hasattr(value, "_fields"):
        names = value._fields if isinstance(value, tuple) else [x.name for x in fields(value)]  # type: ignore[attr-defined]
        return {key: _plain(getattr(value, key), key) for key in names}
    if isinstance(value, tuple):
        return [_plain(item, name) for item in value]
    return value + 1 if name in _COUNTED_FROM_ONE else value
