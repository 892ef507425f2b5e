"""The structure of a script: its statements, nested in blocks, and its functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.readers.script import syntax
from symdesign.reading.readers.script.tokens import CLOSERS, DIVIDERS, OPENERS, Token

Statement = list[Token]


@dataclass
class Clause:
    """A line such as `if x`, `else` or `end`, and the statements up to the next such line."""

    header: Statement
    body: list[Statement | Block] = field(default_factory=list)


@dataclass
class Block:
    """An `if`, a `switch`, a loop or a `try`, with all its clauses."""

    clauses: list[Clause]

    @property
    def opener(self) -> Token:
        """The keyword that starts the block."""
        return self.clauses[0].header[0]


Body = Sequence[Statement | Block]


@dataclass(frozen=True)
class Function:
    """A function that a file defines."""

    header: Statement
    body: Body
    is_nested: bool = False
    """Whether it stands inside another function, and so shares that one's variables."""

    @property
    def _signature(self) -> list[str]:
        after_results = max(syntax.equals_signs(self.header), default=0) + 1
        return syntax.names(self.header[after_results:]) or [""]

    @property
    def name(self) -> str:
        """The name by which it is called."""
        return self._signature[0]

    @property
    def arguments(self) -> list[str]:
        """The names of its inputs."""
        return self._signature[1:]


@dataclass(frozen=True)
class Program:
    """The contents of one file."""

    body: Body
    """The statements outside all functions. A function file has none."""
    functions: Sequence[Function]


def parse(statements: Sequence[Statement]) -> Program:
    """Nest the statements of a file in their blocks."""
    words = [syntax.keyword(tokens) for tokens in statements]
    # Either every function of a file has an `end`, or each one runs up to the next.
    functions_end = sum(x in CLOSERS for x in words) >= sum(x in OPENERS for x in words)
    top = Clause([])
    functions: list[Function] = []
    open_blocks: list[Block] = []
    for word, tokens in zip(words, statements, strict=True):
        is_in_function = bool(open_blocks) and open_blocks[-1].opener.text == "function"
        if word == "function" and is_in_function and not functions_end:
            open_blocks.pop()
        clause = open_blocks[-1].clauses[-1] if open_blocks else top
        if word in OPENERS:
            block = Block([Clause(tokens)])
            if word == "function":
                is_nested = any(outer.opener.text == "function" for outer in open_blocks)
                functions.append(Function(tokens, block.clauses[0].body, is_nested))
            else:
                clause.body.append(block)
            open_blocks.append(block)
        elif word in DIVIDERS or word in CLOSERS:
            _divide(open_blocks, tokens)
        else:
            clause.body.append(tokens)
        if len(open_blocks) > limits.NESTING:
            raise InputError(f"line {tokens[0].line}: blocks are nested too deeply; simplify them")
    for opener in (block.opener for block in open_blocks if block.opener.text != "function"):
        raise InputError(f"line {opener.line}: {opener.text} has no end; add it")
    return Program(top.body, functions)


def _divide(open_blocks: list[Block], tokens: Statement) -> None:
    """Start the next clause of the innermost block, or close that block."""
    word = tokens[0].text
    if not open_blocks or (word in DIVIDERS and open_blocks[-1].opener.text == "function"):
        raise InputError(f"line {tokens[0].line}: {word} belongs to no block; remove it")
    if word in DIVIDERS or word == "until":
        open_blocks[-1].clauses.append(Clause(tokens))
    if word in CLOSERS:
        open_blocks.pop()


def flattened(body: Body) -> Iterator[Statement]:
    """Every statement of a body, with the headers of its blocks, in the order of the text."""
    for item in body:
        if isinstance(item, Block):
            for clause in item.clauses:
                yield clause.header
                yield from flattened(clause.body)
        else:
            yield item
