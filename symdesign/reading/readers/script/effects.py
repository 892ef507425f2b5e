"""Following a statement that is not evaluated, or that may or may not run.

Such a statement is harmless only as far as it is understood to be. Whatever it could reach becomes
unknown, and no more than that. "What is not evaluated" in docs/files.md lists the rules.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import PurePath

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.messages import parameter_option, quoted
from symdesign.reading.readers.script import calls, library, syntax, tokens
from symdesign.reading.readers.script.folder import NotBesideError
from symdesign.reading.readers.script.program import Body, Program, Statement, flattened, parse
from symdesign.reading.readers.script.scope import Scope, unknown
from symdesign.reading.readers.script.tokens import Token
from symdesign.reading.readers.workspace import Unreadable, save_advice

_CLEAR_WORDS = {"all", "classes", "global", "variables"}
"""Arguments of `clear` that are not the names of variables."""

_STATEMENT_COST = 20
"""Following a statement takes about as long as this many operations on short numbers."""

Arguments = Sequence[str | None]
"""The arguments of a call, with None for each that is not a literal text."""


class Effects:
    """Makes unknown what statements could reach."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self.open_scripts: list[Program] = []
        """The scripts and texts that are being followed, outermost first."""
        self._is_in_body = False
        self.possible_end: Token | None = None
        """A line at which the whole script may have ended, by `exit` or a `return` in `eval`."""
        self.trusted: dict[str, None] = {}
        """Functions that were not found, and were taken to do nothing but return a result."""

    def of_body(self, body: Body, why: str) -> None:
        """Follow statements that may run any number of times. `why` says why that is unknown."""
        statements = list(flattened(body))
        # In a loop, a handle or a global from a late line can matter to an early one.
        was_in_body, self._is_in_body = self._is_in_body, True
        for statement in statements * (1 if was_in_body else 2):
            self.of_statement(statement, unknown(statement[0], f"it is set {why}"), why)
        self._is_in_body = was_in_body

    def of_statement(self, statement: Statement, cause: Unreadable, why: str = "") -> None:
        """Follow one statement. The variables that it assigns to get `cause` as their value."""
        scope, head = self._scope, statement[0]
        scope.steps.spend(_STATEMENT_COST * (1 + len(self._scope.handles)) + len(statement))
        scope.record_uses(statement)
        targets = syntax.targets(statement)
        is_assignment = bool(syntax.equals_signs(statement)) and not syntax.keyword(statement)
        assigned = {target[0] for target in targets}
        start = int(syntax.keyword(statement) == "catch" and len(statement) > 2)
        has_handle = "@" in syntax.kinds(statement)
        local = syntax.anonymous_arguments(statement)
        self._call_handles(head, why)
        for at in syntax.name_positions(statement):
            name = statement[at].text
            is_variable = name in scope.variables or name in local or name in assigned
            is_whole = at == start and not is_assignment
            if not is_variable or self._may_be_code(statement, at, is_whole):
                is_special = name in library.SPECIAL or name in library.TAKE_FUNCTION
                scope.steps.spend(len(statement) if is_special else 1)
                arguments = (
                    syntax.literal_arguments(statement, at) if is_whole or is_special else []
                )
                self._call(statement[at], name, arguments, is_whole, why)
                if name in library.TAKE_FUNCTION and not self._names_function(statement, at):
                    self._anything(statement[at], name)
                if has_handle:
                    self._keep_handle(name)
        if has_handle and library.TAKE_FUNCTION & {*syntax.names(statement)}:
            self._call_handles(head, why)
        self.of_texts(statement)
        if head.text == "set" and not is_assignment and len(statement) > 2:
            self._set(statement[2])
        called = set(syntax.names(statement))
        if "onCleanup" in called and scope.handles:
            raise InputError(
                f"{head.place}: onCleanup may change variables at any later line; "
                + save_advice("ABC")
            )
        operands = called - assigned
        cause = replace(
            cause,
            is_sampled=cause.is_sampled or not called.isdisjoint(("c2d", "c2dm")),
            is_system=not called.isdisjoint(("ss", "tf", "zpk")) or self._joins_systems(operands),
            is_function=has_handle or not called.isdisjoint(library.MAKE_FUNCTION),
        )
        for target in targets:
            scope.forget(target, cause)
        if not is_assignment:
            scope.forget(("ans",), unknown(head, "ans may be set here, and is not evaluated"))

    def _joins_systems(self, names: set[str]) -> bool:
        """Whether all the names are variables and one is a system, as in G = k/(s + 1)."""
        values = [self._scope.variables.get(name) for name in names]
        return all(x is not None for x in values) and any(
            isinstance(x, Unreadable) and x.is_system for x in values
        )

    def _call_handles(self, token: Token, why: str) -> None:
        """Follow a call of each function that a variable may hold."""
        for name in sorted(self._scope.handles):
            script = self.script(name)
            if not any(script is other for other in self.open_scripts):
                self._call(token, name, [None], False, why)

    def of_texts(self, statement: Statement) -> None:
        """Remember the functions that a statement names in texts, as in ode45('model', …)."""
        scope = self._scope
        for token in statement:
            for name in sorted(syntax.called_in_text(token) - scope.handles):
                is_function = scope.is_users_code(name) and self.script(name) is None
                if is_function or name in library.RUN_TEXT:
                    self._keep_handle(name)
                    self._call(token, name, [None], False, "")

    def _names_function(self, statement: Statement, at: int) -> bool:
        """Whether the script shows which function is passed to the call at this position."""

        def holds_function(name: str) -> bool:
            value = self._scope.variables.get(name)
            return isinstance(value, str) or getattr(value, "is_function", False)

        return syntax.shows_function(statement, at, holds_function)

    def _may_be_code(self, statement: Statement, at: int, is_whole: bool) -> bool:
        """Whether the name of a variable might still call something, as it may not exist."""
        name = statement[at].text
        if statement[at].kind == "command" or (at and statement[at - 1].kind == "@"):
            return True
        if self._scope.is_known(name) or syntax.kinds(statement[at + 1 : at + 2]) == ["="]:
            return False
        is_special = name in library.SPECIAL and is_whole
        return is_special or name in library.RUN_TEXT or self._scope.is_users_code(name)

    def _keep_handle(self, name: str) -> None:
        """Remember a function that may be called later, unless it is harmless."""
        if self._scope.is_users_code(name):
            if self.script(name) or not calls.reach_of(name, self._scope).is_harmless:
                self._scope.handles.add(name)
        elif name in library.CHANGE_VARIABLES:
            self._scope.handles.add("eval")  # its arguments are unknown, so it may do as much

    def script(self, name: str) -> Program | None:
        """The script in the folder that this name calls, if it is one and can be read."""
        if name in self._scope.functions or not self._scope.folder.defines(name):
            return None
        try:
            program = self._scope.folder.program(name)
        except InputError:
            return None
        return program if program.body or not program.functions else None

    def _call(
        self, token: Token, name: str, arguments: Arguments, is_whole: bool, why: str
    ) -> None:
        """Follow one call. `is_whole` says that it is a statement of its own, with no result."""
        scope = self._scope
        if (script := self.script(name)) is not None:
            self._include(token, script, why)
        elif scope.is_users_code(name):
            self._users_function(token, name)
        elif name in library.RUN_TEXT:
            self._text(token, name, arguments, why)
        elif name in library.CALL_BY_NAME:
            if arguments and arguments[0] and arguments[0].isidentifier():
                self._call(token, arguments[0], arguments[1:], is_whole, why)
                self._keep_handle(arguments[0])
            else:
                self._anything(token, name)
        elif is_whole and name in (*library.RUN_FILE, "load"):
            self._file(token, name, arguments, why)
        elif is_whole and name in library.CLEAR:
            self._clear(token, arguments)
        elif is_whole and name in library.DECLARE:
            self._declare(token, arguments)
        elif is_whole and name in library.FILL_WORKSPACE:
            self._anything(token, name, may_hide_built_ins=False)
        elif name == "!" and re.search("[=;,]", "".join(filter(None, arguments))):
            self._anything(token, name)  # a shell command in MATLAB, but code in Octave
        else:
            self._library_function(token, name, arguments, is_whole)

    def _library_function(
        self, token: Token, name: str, arguments: Arguments, is_whole: bool
    ) -> None:
        """Follow a call of something that is neither in the script nor in its folder."""
        scope, folder = self._scope, self._scope.folder
        folder.is_left |= name in library.CHANGE_FOLDER and is_whole
        folder.has_longer_path |= name in library.CHANGE_PATH
        if name in library.STOP:
            self.possible_end = token
        if name in library.WRITE_FILES:
            files = [x for x in arguments if x is None or not x.startswith("-")]
            file = files[0] if files and name in library.WRITE_FIRST_ARGUMENT else None
            folder.rewritten.add(PurePath(file).stem if file else "*")
        if name in library.KNOWN:
            return
        reason = f"{quoted(name)} is not in the script's folder, and may change any variable"
        if is_whole or folder.has_longer_path or folder.is_left or scope.may_hide_built_ins:
            scope.forget_all(unknown(token, reason), may_hide_built_ins=False)
        else:
            self.trusted[name] = None
            scope.forget_known(scope.globals, unknown(token, f"{quoted(name)} may change a global"))

    def _users_function(self, token: Token, name: str) -> None:
        """Follow a call of a function that the script or its folder defines."""
        scope, reach = self._scope, calls.reach_of(name, self._scope)
        cause = unknown(token, f"the function {quoted(name)} may change it")
        if reach.anything:
            self._anything(token, name)
        for variable in reach.variables:
            scope.forget((variable,), cause)
        shared = set(scope.variables) if scope.hidden_source else scope.globals
        scope.forget_known(shared if reach.any_global else shared & reach.globals, cause)
        for called in sorted(reach.library_calls):
            self._library_function(token, called, [], called in library.CHANGE_FOLDER)
        if reach.makes_handles and not reach.is_harmless:
            self._scope.handles.add(name)

    def _anything(self, token: Token, name: str, may_hide_built_ins: bool = True) -> None:
        """Follow a call that may change or define any variable."""
        cause = unknown(token, f"{quoted(name)} may change any variable")
        self._scope.forget_all(cause, may_hide_built_ins)
        if may_hide_built_ins:  # it may also have put a function in a variable
            self._scope.handles.add(name if self._scope.is_users_code(name) else "eval")

    def _include(self, token: Token, program: Program, why: str) -> None:
        """Follow a script or a text that shares the workspace."""
        if not self.may_enter(program):
            self._anything(token, token.text)
            return
        self.define(program)
        self.open_scripts.append(program)
        self.of_body(program.body, why or f"by {quoted(token.text)} in {token.place}")
        self.open_scripts.pop()

    def may_enter(self, program: Program) -> bool:
        """Whether a script can be followed here: it does not call itself, and is not too deep."""
        is_open = any(program is other for other in self.open_scripts)
        return not is_open and len(self.open_scripts) < limits.SCRIPT_DEPTH

    def define(self, program: Program) -> None:
        """Make the functions of a script known. In Octave they stay so after the script ends."""
        for function in program.functions:
            definitions = self._scope.functions.setdefault(function.name, [])
            if not any(function is other for other in definitions):
                definitions.append(function)

    def _text(self, token: Token, name: str, arguments: Arguments, why: str) -> None:
        """Follow `eval` and its like, whose reach is known if their text is literal."""
        texts = arguments[1:2] if name in ("assignin", "evalin") else arguments
        if not texts or not all(text and "\\" not in text for text in texts):
            self._anything(token, name)
        elif name == "assignin":
            self._scope.forget((str(texts[0]),), unknown(token, "assignin sets it"))
        else:
            try:
                code = "\n".join(map(str, texts))
                program = parse(list(tokens.statements(code, token.file, token.line)))
            except InputError:
                self._anything(token, name)
            else:
                self._include(token, program, why)
                if any(syntax.keyword(x) == "return" for x in flattened(program.body)):
                    self.possible_end = token

    def _file(self, token: Token, name: str, arguments: Arguments, why: str) -> None:
        """Follow `load` or `run`."""
        scope = self._scope
        try:
            if not arguments or not arguments[0]:
                raise InputError("the name of its file is not known")
            if name != "load":
                self._include(token, scope.folder.program(arguments[0]), why)
                return
            for variable in scope.folder.load(arguments):
                scope.forget((variable,), unknown(token, f"it is loaded {why}".strip()))
        except InputError as error:
            cause = unknown(
                token, f"{quoted(name)} may change any variable, and {reason_of(error)}"
            )
            wanted = arguments[1:] if name == "load" else []
            if wanted and all(x and x.isidentifier() for x in wanted):
                for variable in map(str, wanted):
                    scope.forget((variable,), cause)
            else:
                scope.forget_all(cause, may_hide_built_ins=not isinstance(error, NotBesideError))

    def _clear(self, token: Token, arguments: Arguments) -> None:
        """Follow a `clear` that may not run, or whose arguments are unclear."""
        scope = self._scope
        names = cleared_names(token.text, list(scope.variables), arguments)
        cause = unknown(token, f"it may be cleared by {quoted(token.text)}")
        scope.forget_known(scope.variables if names is None else names, cause)

    def _declare(self, token: Token, arguments: Arguments) -> None:
        """Follow `global`, `persistent` or `syms`."""
        scope = self._scope
        if None in arguments:
            self._anything(token, token.text)
        text = " ".join(filter(None, arguments))
        names = re.findall(r"[^\W\d]\w*", text)
        if token.text == "syms" and re.search(r"\[|\b[0-9]", text):  # syms a [1 2] sets a1 and a2
            names += [x for x in scope.variables if x.startswith(tuple(names))]
        for name in names:
            reason = f"{token.text} leaves the value of {quoted(name)} open"
            if token.text == "syms":
                reason += f" (give one with {parameter_option(name)})"
            scope.forget((name,), unknown(token, reason))
        if token.text == "global":
            scope.globals.update(names)

    def _set(self, subject: Token) -> None:
        """Follow set(sys, …), which changes a system in place."""
        if isinstance(self._scope.variables.get(subject.text), dict | list):
            self._scope.forget((subject.text,), unknown(subject, "set changes it"))


def reason_of(error: InputError) -> str:
    """What an error says has happened, without its advice."""
    return str(error).partition("; ")[0]


def cleared_names(command: str, variables: Sequence[str], arguments: Arguments) -> list[str] | None:
    """The variables that `clear` or `clearvars` removes, or None if that is unclear."""
    is_clear = command == "clear"
    if not arguments or (is_clear and list(arguments) in (["all"], ["-all"], ["variables"])):
        return list(variables)
    is_inverted = arguments[0] == "-except" and not is_clear
    patterns = [x or "" for x in arguments[is_inverted:]]
    if not all(re.fullmatch(r"[\w*]+", x) for x in patterns) or _CLEAR_WORDS & {*patterns}:
        return None
    return [x for x in variables if any(fnmatchcase(x, p) for p in patterns) != is_inverted]
