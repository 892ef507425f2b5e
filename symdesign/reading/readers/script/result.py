"""From the text of a script to its variables, with a record of where their values came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.reading.messages import quoted, suggestion
from symdesign.reading.readers.script import arrays, scalars, tokens
from symdesign.reading.readers.script.program import parse
from symdesign.reading.readers.script.scalars import Origin
from symdesign.reading.readers.script.scope import Assignment, Scope
from symdesign.reading.readers.script.statements import Interpreter
from symdesign.reading.readers.workspace import Provenance, Unreadable, Workspace, flattened
from symdesign.text import printable


@dataclass(frozen=True)
class Script:
    """What a script leaves behind."""

    variables: Workspace
    """Each entry of an array is an exact number, or a text if it depends on a parameter."""
    provenance: Provenance
    parameters: Mapping[str, Rational | None]
    """The script's own value for each parameter that the user named, if it has one."""
    trusted: list[str]
    """Functions that were not found, and were taken to do nothing but return a result."""


def evaluate_script(
    text: str, folder: Path | None = None, parameters: Mapping[str, Rational | None] | None = None
) -> Script:
    """Find the variables at the end of a script, or of the first function of a function file.

    Other scripts, functions and .mat files are looked for in `folder`. Each of the `parameters`
    replaces the scalar variable of its name where that is assigned: by its value, or else a symbol.
    """
    scope = Scope(folder, parameters or {})
    interpreter = Interpreter(scope)
    interpreter.run(parse(list(tokens.statements(text))))
    for name in filter(scope.is_open_parameter, parameters or ()):
        raise _no_such_scalar(name, scope)
    scope.variables.pop("ans", None)
    cleared = {name: scope.cleared[name] for name in "ABC" if name in scope.cleared}
    variables = {name: _plain(value) for name, value in (cleared | scope.variables).items()}
    return Script(
        variables, _provenance(scope), scope.own_values, list(interpreter.effects.trusted)
    )


def _no_such_scalar(name: str, scope: Scope) -> InputError:
    """The error for a parameter that the user named, and that the script never sets."""
    value = scope.variables.get(name)
    if isinstance(value, Unreadable):
        return InputError(
            f"{quoted(name)} cannot be a parameter ({value.reason}); set it once, on a plain line"
        )
    field = name.rpartition(".")[2]
    for path in (x for x in flattened(scope.variables) if x.endswith("." + field)):
        return InputError(
            f"{quoted(path)} is a field, and only a plain variable can be a parameter; "
            f"set {field} on a line of its own, and write {printable(path)} = {field}"
        )
    choices = [key for key, x in scope.variables.items() if getattr(x, "size", 0) == 1]
    advice = suggestion(name, choices) if choices else f"add a line such as {name[:63]} = 1"
    return InputError(
        f"the script has no scalar variable {quoted(name)} to be a parameter; {advice}"
    )


def _plain(value: Any) -> Any:
    """The value with entries as the other readers give them."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return arrays.each(scalars.as_entry, value) if isinstance(value, np.ndarray) else value


def _provenance(scope: Scope) -> Provenance:
    found = {name: x for name, x in flattened(scope.variables).items() if hasattr(x, "shape")}
    origins = {name: arrays.origin_of(array) for name, array in found.items()}
    return Provenance(
        is_script=True,
        rounded={name for name in found if Origin.ROUNDED in origins[name]},
        sampled={name: _period(found[name]) for name in found if Origin.SAMPLED in origins[name]},
        uses={name: assignment.uses for name, assignment in scope.assignments.items()},
        ingredients=partial(_ingredients, scope),
    )


def _period(array: arrays.Array) -> Rational | None:
    """The sampling time, if the array holds nothing but entries of an A that c2d gave."""
    periods = {getattr(x, "period", None) for x in array.flat}
    return periods.pop() if len(periods) == 1 else None


def _ingredients(scope: Scope, name: str) -> set[str]:
    """The variables whose final values went into this one, directly or through others."""
    seen: set[Assignment] = set()
    waiting = [scope.assignments[name]] if name in scope.assignments else []
    while waiting:
        new = waiting.pop().used - seen
        seen |= new
        waiting += new
    return {step.name for step in seen if scope.assignments[step.name] is step}
