"""Systems of python-control, scipy and sympy, read without importing any of them."""

import re
from typing import Any

from symdesign.errors import InputError
from symdesign.exact.rational import short_text
from symdesign.model.realisation import Ratio, realisation
from symdesign.reading import entries, keys
from symdesign.reading.layout import Document
from symdesign.reading.messages import located, note, quoted

_SYMPY_MATRICES = ("state_matrix", "input_matrix", "output_matrix", "feedforward_matrix")
_LABELS = ("state_labels", "input_labels", "output_labels")
_UNNAMED_SUBSYSTEM = re.compile(r"sys\[[0-9]+\](?:\$[a-z]+)*_")


def is_system(value: Any) -> bool:
    """Whether a value is a state-space system or a transfer function."""
    # B is asked for first, because the attribute A of a sparse matrix makes it dense.
    return (
        _has(value, "B", "C", "A") or _has(value, *_SYMPY_MATRICES) or is_transfer_function(value)
    )


def is_transfer_function(value: Any) -> bool:
    """Whether a value is a transfer function of python-control or scipy."""
    return _has(value, "dt", "num", "den") or _has(value, "dt", "gain", "to_tf")


def _has(value: Any, *names: str) -> bool:
    return all(hasattr(value, name) for name in names)


def system_document(system: Any) -> Document:
    """The matrices, the signal names and the time base of a system."""
    if not is_system(system):
        raise InputError(
            f"cannot read a plant from {quoted(system)}; give a path, a mapping, (A, B, C), a "
            "state-space system, or a transfer function of python-control or scipy"
        )
    if is_transfer_function(system):
        matrices = _realised(system)
    else:
        names = _SYMPY_MATRICES if _has(system, *_SYMPY_MATRICES) else keys.MATRICES
        matrices = [getattr(system, name, None) for name in names]
    document = dict(zip(keys.MATRICES, matrices, strict=True))
    for key, attribute, letter in zip(keys.NAMES, _LABELS, "xuy", strict=True):
        document[key] = _chosen_names(getattr(system, attribute, None) or [], letter)
    return document | _time_base_of(system)


def _realised(system: Any) -> list[Any]:
    """A, B, C and D of a transfer function, with a note on what the states are."""
    if hasattr(system, "to_tf") and not _has(system, *_LABELS):  # scipy has a single input
        system = system.to_tf()
        table = [[(top, system.den)] for top in entries.rows(system.num)]
    else:
        table = [list(zip(*row, strict=True)) for row in zip(system.num, system.den, strict=True)]
    with located("transfer function"):
        model = realisation([[Ratio(*map(entries.vector, x)) for x in row] for row in table])
        if model.A.height == 0:
            raise InputError("it is a constant, and so has no state to feed back")
    if model.D.shape != (1, 1):
        states = "those of a minimal realisation"
    elif any(model.C.entries[1:]) or not model.D.is_zero():
        gain = short_text(model.B.entries[-1])
        states = (
            f"w and its derivatives, or in discrete time its next samples. Here w is {gain} u "
            "over the denominator, scaled to start with 1, and the problem's C and D give y"
        )
    else:
        states = "y and its derivatives, or in discrete time its next samples"
    note(
        f"the states of the transfer function are {states}. The controller needs every state. "
        "If you measure others, give a state-space model in those"
    )
    return [M.rows for M in model]


def _chosen_names(labels: list[str], letter: str) -> list[str] | None:
    """The names that the user chose. python-control makes up others, such as sys[3]_x[0]."""
    is_made_up = re.compile(rf"(?:.*_)?{letter}\[[0-9]+\]").fullmatch
    names = [
        f"{letter}{i}" if is_made_up(label) else _UNNAMED_SUBSYSTEM.sub("", label)
        for i, label in enumerate(labels, 1)
    ]
    return names if len(set(names)) == len(names) and not all(map(is_made_up, labels)) else None


def _time_base_of(system: Any) -> Document:
    """A dt of None leaves the time base open in python-control. In scipy, the class decides."""
    dt = getattr(system, "dt", getattr(system, "sampling_time", 0))
    if dt is None and _has(system, *_LABELS):
        return {}
    is_discrete = any(kind.__name__ == "dlti" for kind in type(system).__mro__)
    return time_base(dt or is_discrete)


def time_base(dt: Any) -> Document:
    """The keys for a sampling time. 0 is continuous time, and True is discrete time without one."""
    if dt is True:
        return {"time": "discrete"}
    with located("dt"):
        if dt is False or entries.number(dt) == 0:
            return {"time": "continuous"}
    return {"time": "discrete", "dt": dt}
