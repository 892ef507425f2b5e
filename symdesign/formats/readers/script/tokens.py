"""Splitting a script into statements, and those into tokens.

Inside square or curly brackets, the spaces and line ends that separate entries and rows come out
as commas and semicolons, so that nothing later depends on white space.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from symdesign import limits
from symdesign.errors import InputError

OPENERS = frozenset(
    {"if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect", "spmd"}
)
CLOSERS = frozenset({"end", "until", "end_try_catch", "end_unwind_protect", "endfunction"}) | {
    f"end{word}" for word in OPENERS
}
_LONE_WORDS = CLOSERS - {"until"} | {"else", "otherwise", "try", "do", "return", "unwind_protect"}
KEYWORDS = OPENERS | CLOSERS | _LONE_WORDS | {"elseif", "case", "catch", "function"}

_TOKEN = re.compile(
    r"(?P<space>[ \t\f\v]++|\.\.\..*+\n?(?:[ \t]*+[%#].*+\n)*+)"
    r"|(?P<number>(?:[0-9]++(?:\.(?![*/\\^']|\.\.)[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?\w*+)"
    r"|(?P<name>[^\W\d]\w*+)"
    r"|(?P<comment>[%#].*+)"
    r"|(?P<sign>\.[*/\\^']|[=~!<>]=|\+\+|--|(?s:.))"
)
_STRING = re.compile(r"""'(?:[^'\n]++|'')*+'|"(?:[^"\n]++|"")*+\"""")
_COMMAND = re.compile(
    r"""!.*+|([^\W\d]\w*+)[ \t]++(?=[\w'"*]|-[a-zA-Z-]|\.\.?[/\\])"""
    r"""((?:'[^'\n]*+'|"[^"\n]*+"|\.\.\..*+\n?|[^,;%#\n])*+)"""
)
_ENTRY_START = re.compile(r"""[\w'"(\[{@]|\.[0-9]|[-+](?!\s)|[~!](?!=)""")
_PAIRS = {")": "(", "]": "[", "}": "{"}
_SPELLING = str.maketrans(dict.fromkeys("−–", "-") | dict.fromkeys("\u00a0\u2009\u202f", " "))


class Token(NamedTuple):
    kind: str
    """"number", "name", "string", "keyword", "command", or the sign itself."""
    text: str
    line: int


def statements(text: str) -> Iterator[list[Token]]:
    """A call in command syntax, such as `hold on`, is a command and a string for each word."""
    scanner = _Scanner(_without_block_comments(text.translate(_SPELLING)))
    while scanner.at < len(scanner.text):
        if tokens := scanner.statement():
            yield tokens


def _without_block_comments(text: str) -> str:
    lines, depth = text.split("\n"), 0
    for i, line in enumerate(lines):
        mark = line.strip()
        depth += mark in ("%{", "#{")
        if depth:
            lines[i] = "%"
            depth -= mark in ("%}", "#}")
    return "\n".join(lines) + "\n"


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.at, self.line = text, 0, 1
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        self.count = itertools.count(1)

    def statement(self) -> list[Token]:
        self.tokens, spaced = [], False
        while match := _TOKEN.match(self.text, self.at):
            if next(self.count) > limits.SCRIPT_TOKENS:
                raise InputError(
                    f"past the limit of {limits.SCRIPT_TOKENS:,} numbers, names and signs; "
                    "save the matrices to a .mat file"
                )
            kind, word = match.lastgroup or "", match[0]
            if kind in ("space", "comment"):
                self._pass(word)
                spaced = True
            elif self._take(word if kind == "sign" else kind, word, spaced):
                return self.tokens
            else:
                spaced = False
        if self.open:
            raise InputError(
                f"line {self.open[0].line}: {self.open[0].text} is never closed; close it"
            )
        return self.tokens

    def _take(self, kind: str, word: str, spaced: bool) -> bool:
        """Read one token, and say whether the statement has ended."""
        if not self.open:
            if kind in ("\n", ";", ","):
                self._pass(word)
                return True
            if word in KEYWORDS and self._last_kind() != ".":
                return self._keyword(word)
            if not self.tokens and (command := _COMMAND.match(self.text, self.at)):
                return self._command(command)
        in_list = bool(self.open) and self.open[-1].kind != "("
        if in_list and spaced and self._after_value() and _ENTRY_START.match(self.text, self.at):
            is_unclear = kind in "+-" and self.text.startswith("...", self.at + 1)
            self.tokens.append(Token("?" if is_unclear else ",", word, self.line))
        if kind == '"' or (kind == "'" and not self._after_value()):
            self._string()
        elif kind == "\n" and not in_list:
            self._pass(word)
        else:
            self._add(";" if kind == "\n" else kind, word)
        return False

    def _keyword(self, word: str) -> bool:
        if self.tokens:
            return True
        self._add("keyword", word)
        return word in _LONE_WORDS

    def _command(self, command: re.Match[str]) -> bool:
        words = [word.strip("'\"") for word in (command[2] or "").split()]
        self.tokens = [Token("command", command[1] or "!", self.line)]
        self.tokens += [Token("string", word, self.line) for word in words]
        self._pass(command[0])
        return True

    def _string(self) -> None:
        match = _STRING.match(self.text, self.at)
        if match is None:
            raise InputError(f"line {self.line}: a quote is never closed; close it")
        quote = match[0][0]
        self.tokens.append(Token("string", match[0][1:-1].replace(2 * quote, quote), self.line))
        self._pass(match[0])

    def _add(self, kind: str, word: str) -> None:
        token = Token(kind, word, self.line)
        if kind in ("(", "[", "{"):
            self.open.append(token)
        elif kind in _PAIRS and not (self.open and self.open.pop().kind == _PAIRS[kind]):
            raise InputError(f"line {self.line}: {kind} has no {_PAIRS[kind]} to match; check them")
        self.tokens.append(token)
        self._pass(word)

    def _pass(self, word: str) -> None:
        self.at += len(word)
        self.line += word.count("\n")

    def _last_kind(self) -> str:
        return self.tokens[-1].kind if self.tokens else ""

    def _after_value(self) -> bool:
        return self._last_kind() in ("number", "name", "string", ")", "]", "}", "'", ".'")
