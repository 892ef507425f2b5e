"""What the tokens of a statement show without evaluation: above all, which variables it may set."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from symdesign.reading.readers.script.tokens import Token

Target = tuple[str, ...]
"""A variable, followed by the fields that lead to the part which is assigned."""

_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
_CALL = re.compile(r"\b([^\W\d]\w*+)\(")


def keyword(tokens: Sequence[Token]) -> str:
    """The keyword that starts the statement, or else the empty text."""
    return tokens[0].text if tokens[0].kind == "keyword" else ""


def kinds(tokens: Sequence[Token]) -> list[str]:
    """The kind of each token."""
    return [token.kind for token in tokens]


def _levels(tokens: Iterable[Token]) -> Iterator[int]:
    """How many brackets enclose each token. A bracket is outside itself."""
    depth = 0
    for token in tokens:
        depth -= token.kind in _CLOSING
        yield depth
        depth += token.kind in _OPENING


def equals_signs(tokens: Sequence[Token]) -> list[int]:
    """The positions of the assignment signs that stand outside all brackets."""
    return [i for i, depth in enumerate(_levels(tokens)) if not depth and tokens[i].kind == "="]


def name_positions(tokens: Sequence[Token]) -> Iterator[int]:
    """The positions of the names of variables and functions. Fields are left out."""
    for i, token in enumerate(tokens):
        if token.kind in ("name", "command") and (i == 0 or tokens[i - 1].kind != "."):
            yield i


def names(tokens: Sequence[Token]) -> list[str]:
    """The names of the variables and functions in a statement."""
    return [tokens[i].text for i in name_positions(tokens)]


def literal_arguments(tokens: Sequence[Token], at: int) -> list[str | None]:
    """The arguments of the call whose name is at this position. Any but a text is None."""
    if tokens[at].kind == "command":
        return [token.text for token in tokens[1:]]
    return [x[0].text if kinds(x) == ["string"] else None for x in arguments(tokens, at)]


def arguments(tokens: Sequence[Token], at: int) -> list[list[Token]]:
    """The tokens of each argument in the round brackets that follow this position."""
    if kinds(tokens[at + 1 : at + 2]) != ["("]:
        return []
    found: list[list[Token]] = [[]]
    for i, level in enumerate(_levels(tokens[i] for i in range(at + 2, len(tokens))), at + 2):
        token = tokens[i]
        if level < 0:
            break
        if level == 0 and token.kind == ",":
            found.append([])
        else:
            found[-1].append(token)
    return [argument for argument in found if argument]


def shows_function(tokens: Sequence[Token], at: int, holds_function: Callable[[str], bool]) -> bool:
    """Whether the first argument of a call is a handle, a literal text, or a variable with either.

    Anything else may be the name of a function that is put together at run time.
    """
    first = next(iter(arguments(tokens, at)), [])
    if kinds(first) == ["name"]:
        return holds_function(first[0].text)
    return not first or first[0].kind == "@" or kinds(first) == ["string"]


def called_in_text(token: Token) -> set[str]:
    """The functions that a text may stand for: its only word, or those that it calls as code."""
    if token.kind != "string":
        return set()
    return {token.text} if token.text.isidentifier() else set(_CALL.findall(token.text))


def targets(tokens: Sequence[Token]) -> list[Target]:
    """Everything that a statement may assign to.

    That includes Octave's x += 1 and x++, and its assignments inside an expression.
    """
    if any(token.kind in ("++", "--") for token in tokens):
        return [(name,) for name in names(tokens)]
    found = [(name,) for name in names(tokens)[:1]] if keyword(tokens) == "catch" else []
    signs = (i for i, token in enumerate(tokens) if token.kind == "=")
    return [*found, *(target for sign in signs for target in _left_of(tokens, sign))]


def _left_of(tokens: Sequence[Token], sign: int) -> list[Target]:
    """The targets of the assignment sign at this position."""
    depth = 0
    for i in reversed(range(sign)):
        kind = tokens[i].kind
        depth += (kind in _CLOSING) - (kind in _OPENING)
        if depth == 0 and kind == "[":
            inner = tokens[i + 1 : sign]
            levels = list(_levels(inner))
            return [_target(inner, j) for j in name_positions(inner) if levels[j] == 0]
        if depth == 0 and kind == "name" and (i == 0 or tokens[i - 1].kind != "."):
            return [_target(tokens, i)]
        if depth < 0 or (depth == 0 and kind in ("=", ",", ";")):
            return [(name,) for name in names(tokens[i:sign])]
    return [(name,) for name in names(tokens[:sign])]


def _target(tokens: Sequence[Token], at: int) -> Target:
    """The variable at this position, and its fields up to the first index."""
    path = [tokens[at].text]
    while kinds(tokens[at + 1 : at + 3]) == [".", "name"]:
        at += 2
        path.append(tokens[at].text)
    return tuple(path)


def anonymous_arguments(tokens: Sequence[Token]) -> set[str]:
    """The names between the brackets of each @(t, x)."""
    found, is_inside = set(), False
    for before, token in pairwise(tokens):
        is_inside = token.kind != ")" and (is_inside or (before.kind, token.kind) == ("@", "("))
        if is_inside and token.kind == "name":
            found.add(token.text)
    return found
