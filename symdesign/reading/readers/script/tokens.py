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
    | {"function", "arguments"}
)
DIVIDERS = frozenset({"elseif", "else", "case", "otherwise", "catch", "unwind_protect_cleanup"})
CLOSERS = frozenset({"end", "until", "end_try_catch", "end_unwind_protect"}) | {
    f"end{word}" for word in OPENERS
}
_HEADERS = {"if", "elseif", "for", "parfor", "while", "switch", "case", "function"}
"""After these, the next statement may follow with no comma, as in `if (heavy) m = 2; end`."""

_KEYWORDS = OPENERS | DIVIDERS | CLOSERS | {"return", "break", "continue"}
_LONE_WORDS = _KEYWORDS - _HEADERS - {"until", "catch", "spmd", "arguments"}
_FREE_IN_MATLAB = CLOSERS - {"end"} | {"do", "unwind_protect", "unwind_protect_cleanup"}
"""Keywords of Octave alone. A script that assigns to one uses it as a name."""

_TOKEN = re.compile(
    r"(?P<space>[ \t\f\v]++|\.\.\..*+\n?(?:[ \t]*+[%#].*+\n)*+)"
    r"|(?P<number>(?:[0-9]++(?:\.(?![*/\\^']|\.\.)[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?\w*+)"
    r"|(?P<name>[^\W\d]\w*+)"
    r"|(?P<comment>[%#].*+)"
    r"|(?P<sign>\.[*/\\^']|[=~!<>]=|&&|\|\||\+\+|--|(?s:.))"
)
_STRING = re.compile(r"""'(?:[^'\n]++|'')*+'|"(?:[^"\n]++|"")*+\"""")
_ESCAPED_STRING = re.compile(r'"(?:[^"\\\n]++|\\.|"")*+"')
_ASSIGNED = re.compile(r"[ \t]*+(?:\([^()\n]*+\)|\.\w++)*+[ \t]*+=(?!=)")
_COMMAND = re.compile(
    r"""!.*+|([^\W\d]\w*+)(?:[ \t]++|\.\.\..*+\n)++"""
    r"""(?=[\w'"]|\*(?!=)|-[a-zA-Z-]|\.\.?[/\\]|(?!=[^=])[-+/^<>&|~!=@:]++[^\s;,][^\n;,']*+')"""
    r"""((?:'[^'\n]*+'|"[^"\n]*+"|\([^()\n]*+\)|\[[^][\n]*+\]|\.\.\..*+\n?|[^,;%#\n])*+)"""
)
"""A call in command syntax: a name, a space, and what cannot continue an expression."""

_WORD = re.compile(r"""\.\.\..*+|((?:'[^']*+'|"[^"]*+"|(?!\.\.\.)\S)++)""")
_ENTRY_START = re.compile(r"""[\w'"(\[{@]|\.[0-9]|[-+](?!\s)|[~!](?!=)""")
_PAIRS = {")": "(", "]": "[", "}": "{"}
_SPELLING = str.maketrans(dict.fromkeys("−–", "-") | dict.fromkeys("\u00a0\u2009\u202f", " "))


class Token(NamedTuple):
    """One number, name, text or sign of a script."""

    kind: str
    """"number", "name", "string", "keyword", "command", or the sign itself."""
    text: str
    line: int
    file: str = ""
    """The name of the file, unless it is the one that the user gave."""

    @property
    def place(self) -> str:
        """Where the token stands, for a message."""
        return f"line {self.line} of {self.file}" if self.file else f"line {self.line}"


def statements(text: str, file: str = "", first_line: int = 1) -> Iterator[list[Token]]:
    """Split a script into statements.

    A call in command syntax, such as `hold on`, becomes a command and a string for each word.
    """
    scanner = _Scanner(_without_block_comments(text), file, first_line)
    while scanner.at < len(scanner.text):
        if tokens := scanner.statement():
            scanner.in_function_head = tokens[0].text in ("function", "end", "endarguments")
            yield tokens


def _without_block_comments(text: str) -> str:
    """Blank the lines from %{ to %}, and keep the line numbers."""
    lines, depth = text.split("\n"), 0
    for i, line in enumerate(lines):
        mark = line.strip()
        depth += mark in ("%{", "#{")
        if depth:
            lines[i] = "%"
            depth -= mark in ("%}", "#}")
    return "\n".join(lines) + "\n"


class _Scanner:
    """A cursor over the text of a script."""

    def __init__(self, text: str, file: str, line: int) -> None:
        self.text, self.at, self.line, self.file = text.translate(_SPELLING), 0, line, file
        self.as_typed = text
        self.keywords = set(_KEYWORDS)
        self.in_function_head = False
        """Whether an `arguments` block could start here."""
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        self.body_start: Token | None = None
        """The last bracket that closed the arguments of an anonymous function, as in @(t)."""
        self.count = itertools.count(1)

    def statement(self) -> list[Token]:
        """Read the tokens of the next statement."""
        self.tokens, spaced = [], False
        while match := _TOKEN.match(self.text, self.at):
            if next(self.count) > limits.SCRIPT_TOKENS:
                raise InputError(
                    f"past the limit of {limits.SCRIPT_TOKENS:,} numbers, names and signs; "
                    "save the matrices to a .mat file"
                )
            kind, word = match.lastgroup or "", match[0]
            if kind == "comment" and word.rstrip() in ("%{", "#{"):
                raise InputError(
                    f"line {self.line}: after code, {word.rstrip()} starts a block comment in "
                    "Octave but not in MATLAB; put it on a line of its own"
                )
            if kind in ("space", "comment"):
                self._advance(word)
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
                self._advance(word)
                return True
            if self._is_keyword(word):
                return self._keyword(word)
            if self._starts_body(kind):
                return True
            if not self.tokens and (command := _COMMAND.match(self.text, self.at)):
                return self._command(command)
        in_list = bool(self.open) and self.open[-1].kind != "("
        if in_list and spaced and self._after_value() and _ENTRY_START.match(self.text, self.at):
            is_unclear = kind in "+-" and self.text.startswith("...", self.at + 1)
            self.tokens.append(self._token("?" if is_unclear else ",", word))
        if kind == '"' or (kind == "'" and not self._after_value()):
            self._string()
        elif kind == "\n" and not in_list:
            self._advance(word)
        else:
            self._add(";" if kind == "\n" else kind, word)
        return False

    def _is_keyword(self, word: str) -> bool:
        if word not in self.keywords or self._last_kind() == ".":
            return False
        is_assigned = _ASSIGNED.match(self.text, self.at + len(word))
        if is_assigned and word in (*_FREE_IN_MATLAB, "arguments"):
            self.keywords.remove(word)
            return False
        if word in ("do", "arguments") and self.tokens:
            return False
        return word != "arguments" or self.in_function_head

    def _starts_body(self, kind: str) -> bool:
        """Whether the next token begins a statement on the line of an `if` or its like."""
        is_header = self._after_value() and self.tokens[0].text in _HEADERS
        return is_header and kind in ("name", "number", "[")

    def _keyword(self, word: str) -> bool:
        if self.tokens:
            return True
        self._add("keyword", word)
        return word in _LONE_WORDS

    def _command(self, command: re.Match[str]) -> bool:
        words = filter(None, _WORD.findall(command[2] or command[0][1:]))
        self.tokens = [self._token("command", command[1] or "!")]
        self.tokens += [self._token("string", re.sub("['\"]", "", word)) for word in words]
        self._advance(command[0])
        return True

    def _string(self) -> None:
        """Read a text in quotes. Only Octave lets a backslash escape a double quote."""
        match = _STRING.match(self.text, self.at)
        if match is None:
            raise InputError(f"line {self.line}: a quote is never closed; close it")
        escaped = _ESCAPED_STRING.match(self.text, self.at)
        if escaped and escaped.end() != match.end():
            if not self.text[match.end()].isalnum():  # else it is not valid in MATLAB
                raise InputError(
                    f'line {self.line}: MATLAB and Octave read \\" differently; use single quotes'
                )
            match = escaped
        quote, inside = match[0][0], self.as_typed[match.start() + 1 : match.end() - 1]
        self.tokens.append(self._token("string", inside.replace(2 * quote, quote)))
        self._advance(match[0])

    def _add(self, kind: str, word: str) -> None:
        token = self._token(kind, word)
        if kind in ("(", "[", "{"):
            self.open.append(token._replace(text="@(") if self._last_kind() == "@" else token)
        elif kind in _PAIRS:
            if not self.open or self.open[-1].kind != _PAIRS[kind]:
                raise InputError(f"line {self.line}: {kind} has no {_PAIRS[kind]} to match; add it")
            if self.open.pop().text == "@(":
                self.body_start = token
        self.tokens.append(token)
        self._advance(word)

    def _token(self, kind: str, text: str) -> Token:
        return Token(kind, text, self.line, self.file)

    def _advance(self, word: str) -> None:
        self.at += len(word)
        self.line += word.count("\n")

    def _last_kind(self) -> str:
        return self.tokens[-1].kind if self.tokens else ""

    def _after_value(self) -> bool:
        """Whether the last token ends a value, so that a quote after it is a transpose."""
        ends = ("number", "name", "string", ")", "]", "}", "'", ".'")
        return self._last_kind() in ends and self.tokens[-1] is not self.body_start
