"""Following a script statement by statement, as "Scripts" in docs/files.md describes.

A statement that certainly runs is evaluated if it can be. Every other one goes to `effects`, which
makes unknown what it could reach. So a variable ends with MATLAB's value, or with none.
"""

from collections.abc import Sequence
from typing import Any

from symdesign.errors import InputError
from symdesign.reading.readers.script import arrays, library, scalars, syntax
from symdesign.reading.readers.script.assignments import assign
from symdesign.reading.readers.script.effects import Effects, cleared_names, reason_of
from symdesign.reading.readers.script.expressions import Evaluator
from symdesign.reading.readers.script.functions import plain_text
from symdesign.reading.readers.script.program import (
    Block,
    Body,
    Clause,
    Program,
    Statement,
    flattened,
)
from symdesign.reading.readers.script.scope import InheritedError, Scope, known, unknown
from symdesign.reading.readers.script.tokens import Token
from symdesign.reading.readers.workspace import Unreadable

_FAILURES = (InputError, ArithmeticError, IndexError, TypeError, ValueError, RecursionError)
"""What evaluation raises. numpy and Python raise most of these where MATLAB would fail too."""

_LOOPS = ("for", "parfor", "while", "do")

_SCRIPT_COST = 200
"""Operations charged for each call of a script, so that scripts which call each other end soon."""


class _ReturnError(Exception):
    """The present file ends here."""


class _ExitError(Exception):
    """The whole script ends here."""


class Interpreter:
    """Follows a script, and leaves its variables in the scope."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self.effects = Effects(scope)
        self._may_have_returned: Token | None = None

    def run(self, program: Program) -> None:
        """Follow a script, or else the first function of a function file."""
        if not program.body and program.functions:
            main, *others = program.functions
            for name in main.arguments:
                self._scope.assign(
                    name, unknown(main.header[0], "it is an argument"), main.header[0]
                )
            program = Program(main.body, others)
        try:
            self._file(program)
        except _ExitError:
            return

    def _file(self, program: Program) -> None:
        """Follow one file to its end, or to a `return`."""
        self.effects.define(program)
        self.effects.open_scripts.append(program)
        try:
            self._body(program.body)
        except _ReturnError:
            pass
        finally:
            self.effects.open_scripts.pop()
            self._may_have_returned = None

    def _body(self, body: Body) -> None:
        for i, item in enumerate(body):
            if end := self._may_have_returned or self.effects.possible_end:
                self._skip(body[i:], f"after {end.place} may return")
                return
            if isinstance(item, Block):
                self._block(item)
            else:
                self._statement(item)

    def _skip(self, body: Body, why: str) -> None:
        """Follow statements of which it is not known whether they run."""
        self.effects.of_body(body, why)
        statements = list(flattened(body))
        # Old versions of MATLAB take a `break` outside a loop for a `return`.
        has_loop = any(syntax.keyword(x) in _LOOPS for x in statements)
        ends = ("return",) if has_loop else ("return", "break")
        returns = (x[0] for x in statements if syntax.keyword(x) in ends)
        self._may_have_returned = self._may_have_returned or next(returns, None)

    def _block(self, block: Block) -> None:
        opener = block.opener
        why = f"inside the {opener.text} of {opener.place}"
        if opener.text in ("if", "switch"):
            self._branch(block, why)
        elif opener.text != "arguments":
            self._skip([block], why)

    def _branch(self, block: Block, why: str) -> None:
        """Follow the clause that is taken. If that is unknown, skip all that may be taken."""
        for i, clause in enumerate(block.clauses):
            try:
                is_taken = self._is_taken(clause, block.clauses[0].header)
            except _FAILURES as error:
                cause = _failure(error, clause.header[0])
                why += f", whose condition is not known ({cause.reason})"
                self._skip([Block(block.clauses[i:])], why)
                return
            if is_taken:
                self._body(clause.body)
                return

    def _is_taken(self, clause: Clause, first_header: Statement) -> bool:
        """Whether this clause runs, given that none before it did."""
        word = syntax.keyword(clause.header)
        if word in ("else", "otherwise"):
            return True
        value = Evaluator(clause.header[1:], self._scope).value()
        if word == "switch":
            return False
        if word != "case":
            return scalars.is_true(arrays.single(value))
        subject = Evaluator(first_header[1:], self._scope).value()
        return any(_matches(subject, x) for x in (value if isinstance(value, list) else [value]))

    def _statement(self, statement: Statement) -> None:
        """Follow a statement that certainly runs."""
        scope, head = self._scope, statement[0]
        scope.used = []
        if syntax.keyword(statement) in ("return", "break"):
            raise _ReturnError
        signs = syntax.equals_signs(statement)
        if len(signs) == 1 and signs[0]:
            self._assignment(statement, signs[0])
        elif signs or not self._command(statement):
            self.effects.of_statement(statement, unknown(head, "this statement is not evaluated"))
            if head.text == "syms":
                self._set_parameters([token.text for token in statement[1:]], head)

    def _assignment(self, statement: Statement, sign: int) -> None:
        """Evaluate an assignment. If that fails, its targets become unknown."""
        left, right = statement[:sign], statement[sign + 1 :]
        evaluator = Evaluator(right, self._scope)
        self._scope.record_uses(right)
        try:
            assign(left, evaluator, syntax.kinds(right) == ["[", "]"], self._scope)
        except _FAILURES as error:
            cause = _failure(error, evaluator.last_token or left[0])
            self.effects.of_statement(statement, cause)
            self._set_parameters([left[0].text] if sign == 1 else [], left[0])
        else:
            self.effects.of_texts(right)

    def _set_parameters(self, names: Sequence[str], token: Token) -> None:
        """Give the user's value to each parameter that the script leaves open, as `syms` does."""
        for name in filter(self._scope.is_open_parameter, names):
            self._scope.assign(name, self._scope.variables.get(name), token)

    def _command(self, statement: Statement) -> bool:
        """Carry out `clear`, `load` or the call of a script, and say whether that was possible."""
        name = statement[0].text
        if statement[0].kind not in ("name", "command") or name in self._scope.variables:
            return False
        if self._scope.is_users_code(name):
            is_bare = syntax.kinds(statement) in (["name"], ["name", "(", ")"])
            return is_bare and self._include(self.effects.script(name))
        if name in library.CLEAR:
            return self._clear(statement)
        if self._scope.may_hide_built_ins:
            return False
        # With an empty message, which a format such as '%s' may give, `error` does nothing.
        message, *_ = [*syntax.literal_arguments(statement, 0), None]
        if name in library.STOP or (name == "error" and message and message[0] != "%"):
            raise _ExitError
        return name in (*library.RUN_FILE, "load") and self._open(statement)

    def _open(self, statement: Statement) -> bool:
        """Carry out `load` or `run`, if its file can be read."""
        scope, head = self._scope, statement[0]
        try:
            arguments = self._arguments(statement)
            if head.text == "load":
                for name, value in scope.folder.load(arguments).items():
                    scope.assign(name, scope.copy(value), head)
                return True
            (file,) = arguments
            script = scope.folder.program(plain_text(file))
        except _FAILURES:
            return False
        return bool(script.body) and self._include(script)

    def _include(self, script: Program | None) -> bool:
        """Follow another script, which shares the workspace."""
        if script is None or not self.effects.may_enter(script):
            return False
        self._scope.steps.spend(_SCRIPT_COST + 10 * sum(map(len, flattened(script.body))))
        self._file(script)
        return True

    def _arguments(self, statement: Statement) -> list[Any]:
        if statement[0].kind == "command":
            return [token.text for token in statement[1:]]
        return Evaluator(statement[1:], self._scope).arguments()

    def _clear(self, statement: Statement) -> bool:
        """Carry out `clear`, if it is certain which variables it removes."""
        variables, arguments = list(self._scope.variables), syntax.literal_arguments(statement, 0)
        self._scope.steps.spend(len(variables) // 4)
        if (names := cleared_names(statement[0].text, variables, arguments)) is None:
            return False
        is_everything = not arguments or arguments[0] in ("all", "-all", "variables")
        self._scope.clear(names, statement[0], is_everything)
        return True


def _matches(subject: Any, label: Any) -> bool:
    """Whether a `switch` on this subject takes the `case` with this label."""
    if isinstance(subject, str):
        return plain_text(subject) == plain_text(known(label))
    return scalars.holds("==", arrays.single(subject), arrays.single(known(label)))


def _failure(error: Exception, token: Token) -> Unreadable:
    """Why a value is unknown, given the error that its evaluation ended in."""
    if isinstance(error, InheritedError):
        return error.cause
    if isinstance(error, InputError):
        return unknown(token, reason_of(error))
    if isinstance(error, ZeroDivisionError):
        return unknown(token, "it divides by zero or by a singular matrix")
    return unknown(token, "sizes, indices or arguments do not fit")
