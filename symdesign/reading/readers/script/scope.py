"""The variables of a script while it is followed, and what is known about each of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.polynomial import Ring
from symdesign.reading.messages import quoted
from symdesign.reading.readers.script import arrays, library, scalars, syntax
from symdesign.reading.readers.script.folder import Folder
from symdesign.reading.readers.script.program import Function
from symdesign.reading.readers.script.syntax import Target
from symdesign.reading.readers.script.systems import field_name
from symdesign.reading.readers.script.tokens import Token
from symdesign.reading.readers.workspace import Unreadable, Use, Workspace


class InheritedError(InputError):
    """An expression needs a value that an earlier line left unknown."""

    def __init__(self, cause: Unreadable) -> None:
        super().__init__(cause.reason)
        self.cause = cause


def known(value: Any) -> Any:
    """The value itself, unless it is unknown."""
    if isinstance(value, Unreadable):
        raise InheritedError(value)
    return value


def unknown(token: Token, reason: str) -> Unreadable:
    """The mark of a value that the line of this token leaves unknown."""
    return Unreadable(f"{token.place}: {reason}", is_computed=True)


class Assignment:
    """One assignment to a variable, with the earlier ones whose values it used."""

    def __init__(self, name: str, used: Iterable["Assignment"]) -> None:
        self.name, self.used = name, set(used)
        self.uses: dict[Use, str] = {}
        """What later lines took the value for, each with the place of the first such line."""


class Scope:
    """The workspace of a script. A variable whose value is not certain holds `Unreadable`."""

    def __init__(self, folder: Path | None, parameters: Mapping[str, Rational | None]) -> None:
        self.variables: Workspace = {}
        self.work = arrays.Work()
        self.steps = arrays.Work()
        """A limit of its own for following statements, which long arithmetic cannot use up."""
        self.folder = Folder(folder, self.work)
        self.functions: dict[str, list[Function]] = {}
        """The functions that the script defines, by name."""
        self.globals: set[str] = set()
        self.handles: set[str] = set()
        """Functions that a variable may hold, so that any later statement may call them."""
        self.cleared: dict[str, Unreadable] = {}
        self.hidden_source: Unreadable | None = None
        """The last line that may have defined variables which the script never names."""
        self.may_hide_built_ins = False
        """Whether such a variable might be called `eye` or `sqrt`, or hold a function."""
        self.assignments: dict[str, Assignment] = {}
        """The last assignment to each variable."""
        self.used: list[Assignment] = []
        """The assignments whose values the present statement has read."""
        self._parameters = parameters
        self.own_values: dict[str, Rational | None] = {}
        """For each of the user's parameters that was met, the value that the script gives it."""

    def read(self, name: str) -> Any:
        """The value of a variable, which must be known."""
        if name in self.assignments:
            self.used.append(self.assignments[name])
        return known(self.variables[name])

    def assign(self, name: str, value: Any, token: Token) -> None:
        """Set a variable. One that the user named as a parameter gets the user's value instead."""
        if name in self._parameters:
            value = self._parameter(name, value, token)
        self.variables[name] = value
        self.assignments[name] = Assignment(name, self.used)

    def record_uses(self, tokens: Sequence[Token]) -> None:
        """Remember what calls such as dlqr(A, …) and ss(A, B, C, D, Ts) say about their matrix."""
        for at in syntax.name_positions(tokens):
            function = tokens[at]
            if function.text not in library.USES and function.text != "ss":
                continue
            self.steps.spend(len(tokens))
            first, *others = syntax.arguments(tokens, at) or [[]]
            if syntax.kinds(first) == ["name"] and first[0].text in self.assignments:
                for use in _uses(function.text, others):
                    self.assignments[first[0].text].uses.setdefault(use, function.place)

    def is_open_parameter(self, name: str) -> bool:
        """Whether the user named this variable as a parameter, and it has not been set yet."""
        return name in self._parameters and name not in self.own_values

    def _parameter(self, name: str, value: Any, token: Token) -> Any:
        """The user's value or symbol in place of the script's own, which is remembered."""
        if name in self.own_values:
            reason = f"the parameter {name} is set a second time, so it is unclear which is meant"
            return replace(unknown(token, reason), advice="rename one of the two")
        if isinstance(value, Unreadable):
            self.own_values[name] = None
        elif isinstance(value, np.ndarray) and value.size == 1:
            is_number = not scalars.is_formula(value.flat[0])
            self.own_values[name] = scalars.exact(value.flat[0]) if is_number else None
        else:
            return value
        given = self._parameters[name]
        ring = Ring(tuple(self._parameters))
        return arrays.scalar(scalars.symbol(ring, name) if given is None else given)

    def copy(self, value: Any, depth: int = 0) -> Any:
        """Copy a value. No two variables share anything, so a part can be assigned in place."""
        if depth > limits.NESTING:
            raise InputError(f"it is nested more than {limits.NESTING} deep")
        self.work.spend(value.size if isinstance(value, np.ndarray) else 20)
        if isinstance(value, dict):
            return type(value)({key: self.copy(item, depth + 1) for key, item in value.items()})
        if isinstance(value, list):
            return [self.copy(item, depth + 1) for item in value]
        return value.copy() if isinstance(value, np.ndarray) else value

    def is_known(self, name: str) -> bool:
        """Whether the name is certainly that of a variable, and its value is known."""
        return name in self.variables and not isinstance(self.variables[name], Unreadable)

    def is_users_code(self, name: str) -> bool:
        """Whether the script or its folder defines a function or a script of this name."""
        return name in self.functions or self.folder.defines(name)

    def check_is_built_in(self, name: str, is_supported: bool) -> None:
        """Refuse a name that is no variable, unless it surely is a function that is evaluated."""
        if self.is_users_code(name):
            raise InputError(f"{quoted(name)} is your own function, and those are not evaluated")
        # Parameter scripts do set pi = 3.14, but hardly a variable called zeros.
        if self.hidden_source and (self.may_hide_built_ins or name == "pi"):
            known(self.hidden_source)
        if not is_supported:
            known(self.cleared.get(name))
            source = f" ({self.hidden_source.reason})" if self.hidden_source else ""
            raise InputError(f"{quoted(name)} is neither defined above nor evaluated{source}")

    def exists(self, name: Any, kind: Any = None) -> int:
        """MATLAB's exist(name, 'var'), for a script that starts in an empty workspace."""
        if not (isinstance(name, str) and isinstance(kind, str) and kind == "var"):
            raise InputError("exist is evaluated only as exist(name, 'var')")
        if isinstance(known(self.variables.get(name, self.hidden_source)), dict):
            raise InputError("exist is not evaluated for a struct")  # a branch may have made it
        return int(name in self.variables)

    def forget(self, target: Target, cause: Unreadable) -> None:
        """Make a variable unknown, or only one field if the rest of its struct is untouched."""
        holder, key = self.variables, target[0]
        for field in target[1 : limits.NESTING]:
            is_new = holder is self.variables and not self.hidden_source
            inner = holder.setdefault(key, {}) if is_new else holder.get(key)
            if not isinstance(inner, dict):
                break
            try:
                holder, key = inner, field_name(inner, field)
            except InputError:
                break
        holder[key] = cause

    def forget_known(self, names: Iterable[str], cause: Unreadable) -> None:
        """Make these variables unknown. One that is unknown already keeps its first cause."""
        for name in list(filter(self.is_known, names)):
            self.variables[name] = cause

    def forget_all(self, cause: Unreadable, may_hide_built_ins: bool = True) -> None:
        """Follow a statement that may have changed or defined any variable."""
        self.steps.spend(len(self.variables))
        self.forget_known(self.variables, cause)
        self.hidden_source = cause
        self.may_hide_built_ins |= may_hide_built_ins

    def clear(self, names: Iterable[str], token: Token, is_everything: bool) -> None:
        """Remove variables for certain."""
        cause = Unreadable(f"{token.place}: it is cleared here", "remove that line")
        for name in list(names):
            del self.variables[name]
            self.cleared[name] = cause
        if is_everything:
            self.hidden_source, self.may_hide_built_ins = None, False
            self.own_values.clear()
            self.handles.clear()


def _uses(function: str, others: Sequence[Sequence[Token]]) -> Iterator[Use]:
    """What a call takes its first argument for, given the tokens of its other arguments."""
    if function != "ss":
        yield library.USES[function]
        return
    # After B, C and D may come a sampling time, then properties as 'name', value or name=value.
    extras = iter(others[3:])
    for argument in extras:
        if "=" in syntax.kinds(argument):
            name, value = argument[0].text.lower(), argument[2:]
        elif argument[0].kind == "string":
            name, value = argument[0].text.lower(), next(extras, [])
        else:
            name, value = "ts", argument
        if [token.text for token in value] != ["0"] and (name == "ts" or name.endswith("delay")):
            yield Use.DISCRETE if name == "ts" else Use.DELAYED
