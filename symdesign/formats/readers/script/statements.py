"""Following a script statement by statement.

A variable whose value is not certain becomes `Unreadable`, with the line that is to blame.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.formats.messages import located, quoted
from symdesign.formats.readers.script import arrays, indexing, syntax
from symdesign.formats.readers.script.expressions import (
    Evaluator,
    InheritedError,
    Step,
    known,
    list_position,
)
from symdesign.formats.readers.script.functions import FUNCTIONS, System, field_name
from symdesign.formats.readers.script.tokens import CLOSERS, OPENERS, Token, statements
from symdesign.formats.readers.workspace import Unreadable, Workspace

_MEND = "write the numbers out, or run the script and save the matrices to a .mat file"
_CHANGE_ANYTHING = {"eval", "evalc", "evalin", "assignin", "run", "source", "uiimport", "uiload"}
_CHANGE_NAMED = {"syms", "global", "persistent"}
_CLEARS = {"clear", "clearvars"}
_HARMLESS = frozenset(
    "axis beep box break cla clc clf close colorbar continue diary drawnow echo figure format "  # noqa: SIM905
    "grid hold home legend more nexttile pause sgrid shg tic toc warning who whos zgrid".split()
)
"""Any other word that stands alone may be a script, and so may change any variable."""


def evaluate_script(text: str) -> Workspace:
    """The variables as they stand at the end of a script, or of the first function of a file."""
    script = _Script(list(statements(text)))
    script.run()
    cleared = {name: script.cleared[name] for name in "ABC" if name in script.cleared}
    return cleared | script.variables


class _Script:
    def __init__(self, program: list[list[Token]]) -> None:
        self.program = program
        self.variables: Workspace = {}
        self.cleared: dict[str, Unreadable] = {}
        self.work = arrays.Work()
        self.blocks: list[Token] = []
        self.local_functions = {
            syntax.function_name(x) for x in program if syntax.keyword(x) == "function"
        }
        self.hidden_source: Unreadable | None = None
        """The last line that may have defined variables that are never named here."""
        self.early_return: Token | None = None

    def run(self) -> None:
        for i, tokens in enumerate(self.program):
            word = syntax.keyword(tokens)
            if word == "function" and i == 0:
                names = (token.text for token in tokens[syntax.equals_signs(tokens, 0)[-1] :][2:])
                self._spoil(filter(str.isidentifier, names), tokens[0], "it is an argument")
            elif word in ("return", *CLOSERS) and not self.blocks:
                return
            elif word in OPENERS or word == "function":
                self.blocks.append(tokens[0])
                self._follow(tokens)
            elif word in CLOSERS:
                self.blocks.pop()
            else:
                self._follow(tokens)
        if self.blocks and self.blocks[0].text != "function":
            raise InputError(
                f"line {self.blocks[0].line}: {self.blocks[0].text} has no end; add it"
            )

    def check_is_built_in(self, name: str) -> None:
        if name in self.cleared:
            known(self.cleared[name])
        if name == "pi":
            raise InputError("pi has no exact value")
        if name not in FUNCTIONS or name in self.local_functions:
            source = f" ({self.hidden_source.reason.split(';')[0]})" if self.hidden_source else ""
            raise InputError(f"{quoted(name)} is neither defined above nor supported{source}")

    def _follow(self, tokens: list[Token]) -> None:
        if self.blocks and self.blocks[0].text == "function":
            return
        first, signs = tokens[0], syntax.equals_signs(tokens)
        if syntax.keyword(tokens) == "return":
            self.early_return = self.early_return or first
        self._spoil(syntax.assigned_in_brackets(tokens), first, "it is set inside an expression")
        if self._acts_on_workspace(tokens, bool(signs)):
            return
        if self.blocks:
            block = self.blocks[-1]
            self._spoil(
                syntax.changed(tokens),
                first,
                f"it is set inside the {block.text} of line {block.line}",
            )
        elif self.early_return:
            self._spoil(
                syntax.changed(tokens), first, f"line {self.early_return.line} may return first"
            )
        elif len(signs) == 1 and (first.kind == "name" or first.kind == "["):
            self._assign(tokens[: signs[0]], tokens[signs[0] + 1 :])
        else:
            self._spoil(syntax.changed(tokens), first, "this kind of statement is not supported")

    def _acts_on_workspace(self, tokens: list[Token], assigns: bool) -> bool:
        """Handle a statement that changes variables without assigning to them, if this is one."""
        first = tokens[0]
        calls = {word for word in syntax.roots(tokens) if word not in self.variables}
        if assigns and first.kind == "name":
            calls.discard(first.text)
        words = [token.text for token in tokens[1:] if token.kind == "string"]
        is_bare = [token.kind for token in tokens] in (["name"], ["name", "(", ")"])
        culprits = calls & (
            _CHANGE_ANYTHING
            if assigns and not syntax.keyword(tokens)
            else {*_CHANGE_ANYTHING, "load", *_CLEARS, *_CHANGE_NAMED}
        )
        if first.text in culprits & _CLEARS and self._clear(tokens, words):
            return True
        if first.kind == "command" and first.text in _CHANGE_NAMED:
            names = (word.partition("(")[0] for word in words)
            self._spoil(names, first, f"{first.text} leaves its value open")
        elif culprits or (is_bare and calls - _HARMLESS):
            self._spoil_all(first, f"{quoted(min(culprits or calls))} may change any variable")
            self._spoil(syntax.changed(tokens), first, "this kind of statement is not supported")
        elif first.text == "set" and "set" in calls and not assigns:
            systems = (
                x for x in syntax.roots(tokens) if isinstance(self.variables.get(x), dict | list)
            )
            self._spoil(list(systems), first, "set changes it")
        else:
            return False
        return True

    def _clear(self, tokens: list[Token], words: list[str]) -> bool:
        """Forget the variables, if it is certain which ones."""
        keep = words[1:] if words[:1] == ["-except"] else []
        names = [] if keep or words in (["all"], ["-all"], ["variables"]) else words
        is_literal = not any(token.kind == "name" for token in tokens[1:])
        if not (is_literal and all(map(str.isidentifier, names + keep))):
            return False
        if self.blocks or self.early_return:
            self._spoil(self.variables.keys() & names, tokens[0], "it may be cleared here")
            return bool(names)
        reason = Unreadable(f"line {tokens[0].line}: it is cleared here; remove that line")
        for name in self.variables.keys() & names if names else self.variables.keys() - keep:
            del self.variables[name]
            self.cleared[name] = reason
        if not (names or keep):
            self.hidden_source = None
        return True

    def _spoil(self, names: Iterable[str], token: Token, reason: str) -> None:
        self.variables.update(dict.fromkeys(names, _blame(token.line, reason)))

    def _spoil_all(self, token: Token, reason: str) -> None:
        self.hidden_source = _blame(token.line, reason)
        with located(f"line {token.line}"):
            self.work.spend(len(self.variables) // 4)
        for name, value in self.variables.items():
            if not isinstance(value, Unreadable):
                self.variables[name] = self.hidden_source

    def _assign(self, left: list[Token], right: list[Token]) -> None:
        evaluator, name = Evaluator(right, self), left[0].text
        try:
            if left[0].kind == "[":
                self._assign_several(left, right)
                return
            old = self.variables.get(name, self.hidden_source)
            steps = Evaluator(left[1:], self).target(old)
            is_deletion = [token.kind for token in right] == ["[", "]"]
            value = self._copy(evaluator.whole())
            self.variables[name] = self._stored(old, steps, value, is_deletion)
        except (InputError, ArithmeticError, IndexError, TypeError, ValueError) as error:
            self._fail(left, _failure(error, evaluator.line or left[0].line))

    def _fail(self, left: list[Token], failure: Unreadable) -> None:
        """Spoil the target of an assignment: one field, if the rest of its struct is untouched."""
        struct = self.variables.get(left[0].text, self.hidden_source or {})
        if [token.kind for token in left[:3]] == ["name", ".", "name"] and type(struct) is dict:
            struct[left[2].text] = failure
            self.variables[left[0].text] = struct
        else:
            self.variables.update(dict.fromkeys(syntax.targets(left, len(left)), failure))

    def _assign_several(self, left: list[Token], right: list[Token]) -> None:
        """[n, m] = size(B) and [A, B, C, D] = ssdata(sys)."""
        names, function = [token.text for token in left[1:-1:2]], right[0].text
        is_plain = all(token.kind == "," for token in left[2:-1:2]) and left[-1].kind == "]"
        is_own = function in self.variables or function in self.local_functions
        is_call = [token.kind for token in right] == ["name", "(", "name", ")"]
        if not (is_plain and is_call and function in ("size", "ssdata")) or is_own:
            raise InputError(f"the results of {quoted(function)} are not supported")
        subject = Evaluator(right[1:], self).whole()
        if function == "size" and len(names) > 1:
            values = list(map(arrays.scalar, indexing.extents(arrays.numeric(subject), len(names))))
        elif function == "ssdata" and isinstance(subject, System) and "E" not in subject:
            values = [self._copy(subject[key]) for key in ("A", "B", "C", "D", "Ts")[: len(names)]]
        else:
            raise InputError(f"this use of {function} is not supported")
        self.variables.update(zip(names, values, strict=True))

    def _copy(self, value: Any, depth: int = 0) -> Any:
        """No two variables share anything, so an assignment to a part can work in place."""
        if depth > limits.NESTING:
            raise InputError(f"it is nested more than {limits.NESTING} deep")
        self.work.spend(value.size if isinstance(value, np.ndarray) else 20)
        if isinstance(value, dict):
            return type(value)({key: self._copy(item, depth + 1) for key, item in value.items()})
        if isinstance(value, list):
            return [self._copy(item, depth + 1) for item in value]
        return value.copy() if isinstance(value, np.ndarray) else value

    def _stored(self, old: Any, steps: Sequence[Step], value: Any, is_deletion: bool) -> Any:
        """`old` with the value put in at the end of the steps."""
        if not steps:
            return value
        if len(steps) > limits.NESTING:
            raise InputError(f"it is nested more than {limits.NESTING} deep")
        (kind, key), rest = steps[0], steps[1:]
        is_new = known(old) is None or (isinstance(old, np.ndarray) and old.shape == (0, 0))
        if kind == "." and (is_new or isinstance(old, dict)):
            struct = {} if is_new else old
            field = field_name(struct, key)
            struct[field] = self._stored(struct.get(field), rest, value, is_deletion)
            return struct
        if kind == "(" and not rest and isinstance(value, np.ndarray):
            array = arrays.filled((0, 0)) if is_new else arrays.numeric(old)
            if is_deletion:
                return indexing.delete(array, key, self.work)
            return indexing.put(array, key, value, self.work)
        items = [] if is_new else [old] if type(old) is dict and kind == "(" else old
        is_struct = rest[0][0] == "." if rest else type(value) is dict
        if not isinstance(items, list) or not (kind == "{" or (kind == "(" and is_struct)):
            raise InputError("this kind of assignment is not supported")
        position = list_position(key)
        self.work.spend(20 * max(position - len(items), 0))
        items.extend(arrays.filled((0, 0)) for _ in range(position + 1 - len(items)))
        items[position] = self._stored(items[position], rest, value, is_deletion)
        return items


def _blame(line: int, reason: str) -> Unreadable:
    return Unreadable(f"line {line}: {reason}; {_MEND}")


def _failure(error: Exception, line: int) -> Unreadable:
    if isinstance(error, InheritedError):
        return Unreadable(str(error))
    if isinstance(error, InputError):
        return _blame(line, str(error).partition("; ")[0])
    if isinstance(error, ZeroDivisionError):
        return _blame(line, "it divides by zero or by a singular matrix")
    return _blame(line, "sizes, indices or arguments do not fit")
