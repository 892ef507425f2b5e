"""What a file of named variables holds, whatever its format.

A value is a numpy array, a text, a dict (a struct), a list (a cell or struct array), or
`Unreadable`. One unreadable variable does no harm until it is needed.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.formats import entries

Workspace = dict[str, Any]


@dataclass(frozen=True)
class Unreadable:
    reason: str


class Allowance:
    """How much one file may still unpack."""

    def __init__(self) -> None:
        self._bytes, self._values = limits.FILE_BYTES, limits.VARIABLES

    def take(self, shape: Sequence[int], size: int) -> None:
        """Account for an array before it is unpacked into this many bytes."""
        entries.check_size(shape)
        if size > self._bytes:
            raise InputError(
                f"the file unpacks to more than {limits.FILE_BYTES >> 20} MB; save the plant alone"
            )
        self._bytes -= size

    def enter(self, depth: int, count: int = 1) -> None:
        """Account for the items of a struct or a cell array."""
        if depth > limits.NESTING or count > self._values:
            raise InputError(
                f"past the limit of {limits.VARIABLES:,} values, nested {limits.NESTING} deep; "
                "save the plant alone"
            )
        self._values -= count


def attempt(read: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return read(*arguments)
    except InputError as error:
        return Unreadable(str(error))


def readable(value: Any) -> Any:
    if isinstance(value, Unreadable):
        raise InputError(value.reason)
    return value


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Decoders raise almost anything on damaged data."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"not {kind}, or a damaged one; save it again") from error


def matlab_object(name: str, kind: str) -> Unreadable:
    """Only MATLAB can open its objects, so give the line that saves their matrices."""
    name, kind = (word if word.isidentifier() else "sys" for word in (name[:63], kind[:63]))
    return Unreadable(
        f"it is a MATLAB object of class {kind}. If it is the plant, run this in MATLAB: "
        f"[A, B, C, D, Ts] = ssdata({name}); save('plant.mat', 'A', 'B', 'C', 'D', 'Ts')"
    )


def from_sparse(shape: Sequence[int], rows: Any, starts: Any, values: Any) -> Any:
    """A dense array from compressed columns. numpy checks every index, where scipy would not."""
    import numpy as np

    starts = starts.astype(np.int64)
    count = int(starts[-1])
    if len(starts) != shape[1] + 1 or starts[0] != 0 or count > min(len(rows), len(values)):
        raise ValueError("inconsistent sparse matrix")
    if (np.diff(starts) < 0).any() or (rows[:count] < 0).any():
        raise ValueError("negative index")
    dense = np.zeros(shape, values.dtype)
    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    np.add.at(dense, (rows[:count], columns), values[:count])
    return dense


def flattened(workspace: Workspace) -> Workspace:
    """Every value under its MATLAB name, such as A, sys, sys.A, A{2} or modes(2).A."""
    found: Workspace = {}

    def visit(name: str, value: Any, depth: int) -> None:
        found[name] = value
        if isinstance(value, dict) and depth < limits.NESTING:
            for field, item in value.items():
                visit(f"{name}.{field}", item, depth + 1)
        elif isinstance(value, list) and depth < limits.NESTING:
            for i, item in enumerate(value, 1):
                visit(item_name(name, i, item), item, depth + 1)

    for name, value in workspace.items():
        visit(name, value, 0)
    return found


def item_name(name: str, i: int, item: Any) -> str:
    return f"{name}({i})" if isinstance(item, dict) else f"{name}{{{i}}}"
