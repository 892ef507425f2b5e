"""What a file of named variables holds, whatever its format.

A value is a numpy array, a text, a dict (a struct), a list (a cell or struct array), or
`Unreadable`. One unreadable variable does no harm until it is needed.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.reading import entries
from symdesign.text import printable

Workspace = dict[str, Any]


@dataclass(frozen=True)
class Unreadable:
    """Stands for a variable whose value could not be found."""

    reason: str
    advice: str = ""
    is_computed: bool = False
    """Whether a script computes it, so that running the script would give its value."""
    is_system: bool = False
    """Whether it is a state-space object or a transfer function, and so may well be the plant."""
    is_sampled: bool = False
    """Whether it comes from c2d."""
    is_function: bool = False
    """Whether it is a function handle."""

    @property
    def message(self) -> str:
        """The reason, and what to do about it."""
        advice = self.advice or ("run the script, and save its results" * self.is_computed)
        return "; ".join(filter(None, (self.reason, advice)))


class Use(Enum):
    """What a script takes a matrix for, as shown by a function that it passes the matrix to."""

    CONTINUOUS = "a plant in continuous time"
    DISCRETE = "a plant in discrete time"
    DESCRIPTOR = "a descriptor system"
    DELAYED = "a plant with a delay"


@dataclass(frozen=True)
class Provenance:
    """Where the values of a workspace came from. Only a script can tell."""

    is_script: bool = False
    rounded: Collection[str] = ()
    """The arrays that depend on pi, a root or an elementary function."""
    sampled: Mapping[str, Rational | None] = field(default_factory=dict)
    """The arrays that depend on c2d. An A that is just as c2d gave it has its sampling time."""
    uses: Mapping[str, Mapping[Use, str]] = field(default_factory=dict)
    """For each variable, what the script takes its final value for, and in which line."""
    ingredients: Callable[[str], Collection[str]] = lambda name: ()
    """Gives the variables from which one variable was computed."""

    def use(self, names: Iterable[str], use: Use) -> str:
        """A clause that says where the script puts one of these variables to this use, or ""."""
        for name in names:
            if place := self.uses.get(name, {}).get(use):
                return f"{place} takes {name} for the A of {use.value}"
        return ""


def save_advice(names: Iterable[str]) -> str:
    """How to get these variables out of a script that cannot be followed."""
    words = ", ".join(f"'{name}'" for name in dict.fromkeys(map(variable_of, names)))
    return f"run the script in MATLAB or Octave, then save('plant.mat', {words}, '-v7')"


def variable_of(name: str) -> str:
    """The variable that holds a part: "sys" for "sys.A" or "sys(2).A"."""
    return re.split(r"[.({]", name)[0]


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
    """Read one variable. If that fails it is `Unreadable`, and the others are not affected."""
    try:
        with damage_reported("this variable is damaged, or of a kind that is not read"):
            return read(*arguments)
    except InputError as error:
        return Unreadable(str(error))


def readable(value: Any) -> Any:
    """The value itself, unless it is `Unreadable`."""
    if isinstance(value, Unreadable):
        raise InputError(value.message)
    return value


@contextmanager
def damage_reported(fault: str) -> Iterator[None]:
    """Turn whatever a decoder raises on damaged data into an `InputError`."""
    try:
        yield
    except (InputError, ImportError, MemoryError):  # none of these means damage
        raise
    except Exception as error:
        raise InputError(f"{fault}; save it again") from error


def broken_library(name: str, cause: str) -> InputError:
    """The error for a library that a file needs, and that fails to import."""
    return InputError(
        f"reading it needs {name}, which fails to import ({printable(cause)[:200]}); "
        f"repair it with: pip install --upgrade {name}"
    )


def matlab_object(name: str, kind: str) -> Unreadable:
    """Stand in for a MATLAB object. Only MATLAB can open one, so give the line that unpacks it."""
    name, kind = (word if word.isidentifier() else "sys" for word in (name[:63], kind[:63]))
    return Unreadable(
        f"it is a MATLAB object of class {kind}", unpack_advice(name), is_system=kind == "ss"
    )


def unpack_advice(name: str) -> str:
    """How to save the matrices of a system object."""
    return (
        f"if it is the plant, run this in MATLAB: [A, B, C, D, Ts] = ssdata({name}); "
        "save('plant.mat', 'A', 'B', 'C', 'D', 'Ts')"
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
            for key, item in value.items():
                visit(f"{name}.{key}", item, depth + 1)
        elif isinstance(value, list) and depth < limits.NESTING:
            for i, item in enumerate(value, 1):
                visit(item_name(name, i, item), item, depth + 1)

    for name, value in workspace.items():
        visit(name, value, 0)
    return found


def item_name(name: str, i: int, item: Any) -> str:
    """The MATLAB name of item i of a struct array or a cell array."""
    return f"{name}({i})" if isinstance(item, dict) else f"{name}{{{i}}}"
