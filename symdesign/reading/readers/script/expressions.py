"""Evaluating the tokens of one expression, with MATLAB's precedence."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import ONE
from symdesign.reading import entries
from symdesign.reading.messages import quoted
from symdesign.reading.readers.script import arrays, indexing, scalars
from symdesign.reading.readers.script.functions import FUNCTIONS, SEVERAL_RESULTS
from symdesign.reading.readers.script.scope import Scope, known
from symdesign.reading.readers.script.systems import field_name
from symdesign.reading.readers.script.tokens import Token

Step = tuple[str, Any]
"""One step into a value: "." and a field's name, or "(" or "{" and the indices."""

_LOGICAL_SIGNS = (("||",), ("&&",), ("|",), ("&",), ("==", "~=", "!=", "<", "<=", ">", ">="))
_END = Token("", "", 0)


class Evaluator:
    """Evaluates one expression by recursive descent, and changes no variable."""

    def __init__(self, tokens: Sequence[Token], scope: Scope) -> None:
        self._tokens, self._at = [*tokens, _END, _END, _END], 0
        self._scope, self._work = scope, scope.work
        self._depth = 0
        self._indexed: list[tuple[Any, int, int]] = []
        """For `end`: each value being indexed, the index's position and the number of indices."""

    @property
    def last_token(self) -> Token | None:
        """Where evaluation has come to, if it has started."""
        token = self._tokens[min(self._at, len(self._tokens) - 3) - 1]
        return token if token.kind else None

    def value(self) -> Any:
        """The value of the expression, which must take up all the tokens."""
        value = self._expression()
        self._expect("")
        return value

    def results(self, count: int) -> Sequence[Any]:
        """The values of a call that has several results, such as size(B)."""
        name = self._expect("name")
        if name in self._scope.variables or name not in SEVERAL_RESULTS:
            raise InputError(f"the results of {quoted(name)} are not evaluated")
        self._scope.check_is_built_in(name, True)
        return SEVERAL_RESULTS[name](self._work, count, *self.arguments())

    def arguments(self) -> list[Any]:
        """The values in a pair of round brackets, which must take up the remaining tokens."""
        found = self._arguments(None, ")") if self._accept("(") else []
        self._expect("")
        return found

    def target(self, value: Any) -> list[Step]:
        """The steps on the left of an assignment, after the variable that holds `value`."""
        steps: list[Step] = []
        while self._peek() in (".", "(", "{"):
            steps.append(self._step(value))
            value = _part(value, steps[-1])
        self._expect("")
        return steps

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead].kind

    def _accept(self, *kinds: str) -> str:
        kind = self._peek()
        if kind not in kinds:
            return ""
        self._at += 1
        return kind

    def _expect(self, kind: str) -> str:
        token = self._tokens[self._at]
        self._at += 1
        if token.kind != kind:
            raise InputError(
                f"{quoted(token.text)} is not supported here" if token.kind else "it ends too early"
            )
        return token.text

    def _expression(self) -> Any:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise InputError(f"brackets are nested more than {limits.NESTING} deep")
        value = self._logical(_LOGICAL_SIGNS)
        self._depth -= 1
        return value

    def _logical(self, levels: Sequence[Sequence[str]]) -> Any:
        """Comparisons and logical operators, on single numbers. The first level binds weakest."""
        if not levels:
            return self._range()
        value = self._logical(levels[1:])
        while sign := self._accept(*levels[0]):
            left, right = arrays.single(value), arrays.single(self._logical(levels[1:]))
            value = arrays.scalar(scalars.logical(scalars.holds(sign, left, right)))
        return value

    def _range(self) -> Any:
        parts = [self._sum()]
        while len(parts) < 3 and self._accept(":"):
            parts.append(self._sum())
        if len(parts) == 1:
            return parts[0]
        first, *step, last = map(arrays.single, parts)
        return arrays.colon(first, step[0] if step else ONE, last, self._work)

    def _sum(self) -> Any:
        return self._chain(self._product, "+", "-")

    def _product(self) -> Any:
        return self._chain(lambda: self._signed(self._power), "*", "/", "\\", ".*", "./", ".\\")

    def _chain(self, operand: Callable[[], Any], *signs: str) -> Any:
        value = operand()
        while sign := self._accept(*signs):
            value = arrays.combine(sign, value, operand(), self._work)
        return value

    def _signed(self, operand: Callable[[], Any]) -> Any:
        signs = []
        while sign := self._accept("+", "-", "~", "!"):
            signs.append(sign)
        value = operand()
        for sign in reversed(signs):
            if sign in "+-":
                value = arrays.combine("*", arrays.scalar(int(sign + "1")), value, self._work)
            else:
                value = arrays.scalar(scalars.logical(not scalars.is_true(arrays.single(value))))
        return value

    def _power(self) -> Any:
        value = self._operand()
        while sign := self._accept("^", ".^", "'", ".'"):
            if sign.endswith("'"):
                value = value if isinstance(value, list) else arrays.plane(value).T
                continue
            is_signed = self._peek() in ("+", "-", "~", "!")
            value = arrays.combine(sign, value, self._signed(self._operand), self._work)
            if is_signed and self._peek() in ("^", ".^"):
                raise InputError("MATLAB and Octave may group a^-b^c differently")
        return value

    def _operand(self) -> Any:
        """A number, a text, something in brackets, or a name with its indices."""
        kind = self._peek()
        if kind == "number":
            return arrays.scalar(entries.number(self._expect(kind)))
        if kind == "string":
            return self._expect(kind)
        if self._accept("("):
            value = self._expression()
            self._expect(")")
            return value
        if self._accept("["):
            rows = [self._row(row) for row in self._rows("]")]
            return arrays.concatenate(rows, 0, self._work)
        if self._accept("{"):
            return self._cells(self._rows("}"))
        return self._named(self._expect("name"))

    def _rows(self, closer: str) -> list[list[Any]]:
        rows: list[list[Any]] = [[]]
        while not self._accept(closer):
            if self._accept(";"):
                rows.append([])
                continue
            rows[-1].append(self._entry(closer))
            if self._peek() not in (";", closer):
                self._expect(",")
        return [row for row in rows if row]

    def _entry(self, closer: str) -> Any:
        """One entry of a list. A plain number, the usual case, skips the general path for speed."""
        is_negative = self._peek() == "-"
        if self._peek(is_negative) != "number" or self._peek(is_negative + 1) not in (
            ",",
            ";",
            closer,
        ):
            return self._expression()
        self._at += is_negative
        value = entries.number(self._expect("number"))
        return -value if is_negative else value

    def _row(self, row: list[Any]) -> Any:
        if all(isinstance(entry, Rational) for entry in row):
            return np.array([row], object)
        return arrays.concatenate(list(map(_boxed, row)), 1, self._work)

    def _cells(self, rows: list[list[Any]]) -> list[Any]:
        if len(rows) > 1 and max(map(len, rows)) > 1:
            raise InputError("a cell array must be one row or one column")
        return [_boxed(item) for row in rows for item in row]

    def _named(self, name: str) -> Any:
        if name == "end" and self._indexed:
            return _last_index(*self._indexed[-1])
        if name not in self._scope.variables:
            return self._call(name)
        value = self._scope.read(name)
        while self._peek() in (".", "(", "{"):
            value = known(self._into(value, self._step(value)))
        return value

    def _call(self, name: str) -> Any:
        self._scope.check_is_built_in(name, name in FUNCTIONS or name in ("load", "exist"))
        arguments = self._arguments(None, ")") if self._accept("(") else []
        if name == "load":
            return self._scope.folder.load(arguments)
        if name == "exist":
            return arrays.scalar(self._scope.exists(*arguments))
        self._work.spend(sum(np.size(x) for x in arguments if isinstance(x, np.ndarray)))
        return FUNCTIONS[name](self._work, *arguments)

    def _step(self, value: Any) -> Step:
        kind = self._accept(".", "(", "{")
        if kind == ".":
            return kind, self._expect("name")
        subject = arrays.filled((0, 0)) if value is None else value
        return kind, self._arguments(subject, ")" if kind == "(" else "}")

    def _arguments(self, subject: Any, closer: str) -> list[Any]:
        """The indices of `subject`, or the arguments of a function if that is None."""
        count, found = self._argument_count(), []
        for position in range(count):
            if subject is None:
                found.append(self._expression())
            elif self._peek(1) in (",", closer) and self._accept(":"):
                found.append(indexing.ALL)
            else:
                self._indexed.append((subject, position, count))
                found.append(self._expression())
                self._indexed.pop()
            if position < count - 1:
                self._expect(",")
        self._expect(closer)
        return found

    def _argument_count(self) -> int:
        depth = commas = ahead = 0
        while (kind := self._peek(ahead)) and (depth or kind not in ")]}"):
            depth += (kind in "([{") - (kind in ")]}")
            commas += kind == "," and not depth
            ahead += 1
        return commas + 1 if ahead else 0

    def _into(self, value: Any, step: Step) -> Any:
        if isinstance(value, np.ndarray) and step[0] == "(":
            return indexing.take(value, step[1], self._work)
        part = _part(value, step)
        if part is None or (step[0] == "(" and self._peek() != "."):
            raise InputError("a field or an index is missing, or not supported")
        return part


def _boxed(entry: Any) -> Any:
    return arrays.scalar(entry) if isinstance(entry, Rational) else entry


def _last_index(subject: Any, position: int, count: int) -> Any:
    if isinstance(subject, list) and count == 1:
        return arrays.scalar(len(subject))
    return arrays.scalar(indexing.extents(arrays.numeric(known(subject)), count)[position])


def list_position(indices: Sequence[Any]) -> int:
    """Where one index points in a cell or struct array, counted from 0."""
    if len(indices) != 1 or arrays.whole(indices[0]) < 1:
        raise InputError("a cell or struct array takes one positive index")
    return arrays.whole(indices[0]) - 1


def _part(value: Any, step: Step) -> Any:
    """A field or a cell, or None if there is none."""
    kind, key = step
    if isinstance(value, dict) and kind == ".":
        return value.get(field_name(value, key))
    if type(value) is dict and kind == "(":
        value = [value]
    if isinstance(value, list) and kind != ".":
        position = list_position(key)
        return value[position] if position < len(value) else None
    return None
