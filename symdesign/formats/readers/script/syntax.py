"""What the tokens of a statement show without evaluation: above all, which variables it may set."""

from collections.abc import Iterator, Sequence

from symdesign.formats.readers.script.tokens import Token


def keyword(tokens: list[Token]) -> str:
    return tokens[0].text if tokens[0].kind == "keyword" else ""


def function_name(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens[equals_signs(tokens, 0)[-1] + 1 :][:1])


def _levels(tokens: Sequence[Token]) -> Iterator[int]:
    """How many brackets enclose each token; a bracket is outside itself."""
    depth = 0
    for token in tokens:
        depth -= token.kind in (")", "]", "}")
        yield depth
        depth += token.kind in ("(", "[", "{")


def equals_signs(tokens: list[Token], *start: int) -> list[int]:
    signs = (i for i, depth in enumerate(_levels(tokens)) if not depth and tokens[i].kind == "=")
    return [*start, *signs]


def roots(tokens: Sequence[Token]) -> Iterator[str]:
    """The names that are not fields."""
    for i, token in enumerate(tokens):
        if token.kind in ("name", "command") and (i == 0 or tokens[i - 1].kind != "."):
            yield token.text


def targets(tokens: Sequence[Token], end: int) -> list[str]:
    """The variables on the left of the assignment sign at `end`."""
    depth = 0
    for i in reversed(range(end)):
        kind = tokens[i].kind
        depth += (kind in (")", "]", "}")) - (kind in ("(", "[", "{"))
        if depth == 0 and kind == "[":
            inner = tokens[i + 1 : end]
            return list(
                roots([x for x, level in zip(inner, _levels(inner), strict=True) if not level])
            )
        if depth == 0 and kind == "name" and (i == 0 or tokens[i - 1].kind != "."):
            return [tokens[i].text]
        if depth < 0 or kind in ("=", "++", "--"):
            break
    return []


def assigned_in_brackets(tokens: list[Token]) -> list[str]:
    """Octave's (a = 1). After a function's name, that is MATLAB's way to pass an option."""
    return [
        tokens[i - 1].text
        for i in range(3, len(tokens))
        if tokens[i].kind == "=" and tokens[i - 2].kind == "(" and tokens[i - 3].kind != "name"
    ]


def changed(tokens: list[Token]) -> list[str]:
    """Every variable that a statement may assign to, also by Octave's ++ and --."""
    is_loop = keyword(tokens) in ("for", "parfor", "catch")
    if any(token.kind in ("++", "--") for token in tokens):
        return list(roots(tokens))
    names = list(roots(tokens))[:1] if is_loop else []
    return names + [name for sign in equals_signs(tokens) for name in targets(tokens, sign)]
