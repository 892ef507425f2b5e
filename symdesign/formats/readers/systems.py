"""State-space objects of python-control, scipy and sympy, read without importing any of them."""

from typing import Any

from symdesign.errors import InputError
from symdesign.formats import entries, keys
from symdesign.formats.layout import Document
from symdesign.formats.messages import located, quoted

_SYMPY_MATRICES = ("state_matrix", "input_matrix", "output_matrix", "feedforward_matrix")
_LABELS = ("state_labels", "input_labels", "output_labels")


def is_system(value: Any) -> bool:
    return any(_has(value, names) for names in (keys.MATRICES[:3], _SYMPY_MATRICES))


def _has(value: Any, names: tuple[str, ...]) -> bool:
    return all(hasattr(value, name) for name in names)


def system_document(system: Any) -> Document:
    if not is_system(system):
        raise InputError(
            f"cannot read a plant from {quoted(system)}; give a path, a mapping, (A, B, C) or a "
            "state-space system (control.ss converts a transfer function)"
        )
    names = _SYMPY_MATRICES if _has(system, _SYMPY_MATRICES) else keys.MATRICES
    document = {
        key: getattr(system, name, None) for key, name in zip(keys.MATRICES, names, strict=True)
    }
    for key, attribute, letter in zip(keys.NAMES, _LABELS, "xuy", strict=True):
        labels = list(getattr(system, attribute, ()))
        if labels != [f"{letter}[{i}]" for i in range(len(labels))]:
            document[key] = labels
    dt = getattr(system, "dt", getattr(system, "sampling_time", 0))
    if dt is None and _has(system, _LABELS):
        return document  # python-control's unspecified time base; scipy's None is continuous
    return document | time_base(dt or 0)


def time_base(dt: Any) -> Document:
    """0 is continuous time, and True is discrete time with no sampling time."""
    if dt is True:
        return {"time": "discrete"}
    with located("dt"):
        if dt is False or entries.number(dt) == 0:
            return {"time": "continuous"}
    return {"time": "discrete", "dt": dt}
