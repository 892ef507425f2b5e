"""What a call of the user's own function can do to the script that calls it.

A function has a workspace of its own. It reaches the script's only through global variables,
through `assignin` and `evalin`, or by being nested. Its text shows which of these it uses.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from symdesign.errors import InputError
from symdesign.reading.readers.script import library, syntax
from symdesign.reading.readers.script.program import Function, Statement, flattened
from symdesign.reading.readers.script.scope import Scope


@dataclass
class Reach:
    """What a function may change, together with all that it calls."""

    variables: set[str] = field(default_factory=set)
    globals: set[str] = field(default_factory=set)
    """These change only if the script declares them global too."""
    any_global: bool = False
    anything: bool = False
    library_calls: set[str] = field(default_factory=set)
    """The functions that it calls which are not the user's."""
    makes_handles: bool = False
    """Whether it may hand out a function, which can then act at a later time."""

    @property
    def is_harmless(self) -> bool:
        """Whether it certainly changes no variable of the script."""
        return not (self.variables or self.globals or self.any_global or self.anything)


def reach_of(name: str, scope: Scope) -> Reach:
    """What a call of the user's function of this name may change."""
    reach, waiting, seen = Reach(), [name], {name}
    while waiting:
        try:
            functions = _definitions(waiting.pop(), scope)
        except InputError:
            return Reach(anything=True)
        own_names = {function.name for function in functions}
        for function in functions:
            for called in _scan(function, reach, scope):
                if called not in seen and scope.is_users_code(called):
                    waiting.append(called)
                elif called not in seen and called not in own_names:
                    reach.library_calls.add(called)
                    reach.any_global |= called not in library.KNOWN
                seen.add(called)
    return reach


def _definitions(name: str, scope: Scope) -> list[Function]:
    """All code that may run under this name. A script that a function calls counts as one."""
    found = list(scope.functions.get(name, ()))
    if scope.folder.defines(name):
        program = scope.folder.program(name)
        found += [Function(x.header, x.body) for x in program.functions]  # they share nothing here
        found += [Function([], program.body)] if program.body else []
    return found


def _scan(function: Function, reach: Reach, scope: Scope) -> Iterator[str]:
    """Add what one function does by itself to the reach, and yield the names that it may call."""
    statements = list(flattened(function.body))
    scope.steps.spend(sum(map(len, statements)))
    assigned = {target[0] for tokens in statements for target in syntax.targets(tokens)}
    declared = {
        token.text
        for tokens in statements
        if tokens[0].text == "global"
        for token in tokens[1:]
        if token.text.isidentifier()
    }
    local = assigned | declared | set(syntax.names(function.header))
    local |= set().union(*map(syntax.anonymous_arguments, statements)) - library.KNOWN
    reach.globals |= assigned & declared
    reach.variables |= assigned - set(function.arguments) if function.is_nested else set()
    handles = {x[0].text for x in statements if syntax.kinds(x[:3]) == ["name", "=", "@"]}
    for tokens in statements:
        reach.makes_handles |= any(x.kind == "@" or x.text == "str2func" for x in tokens)
        texts = [
            x for token in tokens for x in syntax.called_in_text(token) if _is_function(x, scope)
        ]
        reach.anything |= not library.RUN_TEXT.isdisjoint(texts)
        yield from texts
        for at in syntax.name_positions(tokens):
            name = tokens[at].text
            if name not in local or (name != function.name and _is_function(name, scope)):
                yield name
                yield from _special_call(tokens, at, reach)
                if name in library.TAKE_FUNCTION:
                    scope.steps.spend(len(tokens))
                    reach.anything |= not syntax.shows_function(tokens, at, handles.__contains__)
        if _may_set_unnamed(tokens, local, scope):
            reach.globals |= declared
            reach.anything |= function.is_nested
    # A script shares the global declarations of the function that calls it, and may add to them.
    reach.any_global |= not function.header and bool(declared)


def _is_function(name: str, scope: Scope) -> bool:
    return name in library.RUN_TEXT or (name.isidentifier() and scope.is_users_code(name))


def _may_set_unnamed(tokens: Statement, local: set[str], scope: Scope) -> bool:
    """Whether a statement may change variables of its function without an assignment sign."""
    head = tokens[0].text
    if tokens[0].kind == "keyword" or head in local or syntax.equals_signs(tokens):
        return False
    return scope.is_users_code(head) or head not in library.HARMLESS | {"global", "persistent"}


def _special_call(tokens: Statement, at: int, reach: Reach) -> Iterator[str]:
    """Add the effect of a call that can leave its function's workspace, and yield its callee."""
    name = tokens[at].text
    if name in library.CLEAR or (name == "global" and any("=" in x.text for x in tokens)):
        reach.any_global = True
    if name not in library.RUN_TEXT | library.CALL_BY_NAME | library.RUN_FILE:
        reach.anything |= at == 0 and name in library.FILL_WORKSPACE
        return
    first, second, *_ = [*syntax.literal_arguments(tokens, at), None, None]
    if name == "assignin" and second:
        reach.variables.add(second)
    elif name in library.CALL_BY_NAME and first and first in library.HARMLESS:
        yield first
    else:
        reach.anything = True
