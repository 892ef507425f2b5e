"""An outline as plain text, as a LaTeX document, and as mathematics for a notebook."""

import re
from collections.abc import Iterable

from symdesign.exact.polynomial import Polynomial
from symdesign.text import printable
from symdesign.views.closed_forms.notation import TEXT, Notation, mathematics
from symdesign.views.closed_forms.outline import Block, Equation, Heading, Named, Positive
from symdesign.views.text import table
from symdesign.writing import latex

_COLUMNS = 100
_NOTEBOOK = 100_000
"""Characters of mathematics past which a browser takes too long, and text is shown instead."""

_SYMBOLS = re.compile(
    r"\b([A-Za-zαλτΛ])_(\(\d+\)|\(k\)|\d+(?:,\d+)*|q\b)|\b(l\d+|lambda_\d+[a-z])\b"
)
"""A letter with an index, or the name of an eigenvalue, inside a sentence."""


def text(blocks: Iterable[Block]) -> str:
    """Write an outline as plain text."""
    return "\n".join(map(_text, blocks)).strip("\n")


def _text(block: Block) -> str:
    if isinstance(block, Equation):
        return f"  {block.text}"
    if isinstance(block, Heading):
        return f"\n{printable(block.text)}\n{'-' * len(block.text)}"
    if isinstance(block, str):
        return printable(block)
    if isinstance(block, Polynomial):
        return f"  {TEXT.polynomial(block)} = 0"
    if isinstance(block, Positive):
        return f"  {TEXT.polynomial(block.value)} > 0"
    name = f"{block.letter}_{block.index}" if block.index else block.letter
    if isinstance(block.value, Polynomial):
        return f"  {name.replace('_', '')} = {TEXT.polynomial(block.value)}"
    size = "{} × {}".format(*block.value.shape)
    if 0 in block.value.shape or block.value.numerator.is_zero():
        return f"{name} is {'empty' if 0 in block.value.shape else 'zero'} ({size})."
    cells = TEXT.matrix(block.value)
    width = sum(max(map(len, column)) + 2 for column in zip(*cells, strict=True))
    # In a single row, no alignment shows where one sum ends and the next begins.
    runs_together = len(cells) == 1 and len(cells[0]) > 1 and any(" " in x for x in cells[0])
    if width <= _COLUMNS and not runs_together:
        return f"{name} =\n{table(cells, '>')}"
    entries = ((i, j, x) for i, row in enumerate(cells, 1) for j, x in enumerate(row, 1))
    lines = [f"  [{i}, {j}]  {x}" for i, j, x in entries if x != "0"]
    return "\n".join([f"{name} ({size}) has the non-zero entries", *lines])


def latex_blocks(blocks: Iterable[Block], modes: int) -> list[str]:
    """The paragraphs for `latex.document`."""
    notation = mathematics(modes)
    return [_latex(block, notation) for block in blocks]


def _latex(block: Block, notation: Notation) -> str:
    if isinstance(block, Equation):
        return latex.formula(rf"\quad {block.mathematics}")
    if isinstance(block, Heading):
        return rf"\subsection*{{{latex.escape(block.text)}}}"
    if isinstance(block, str):
        pieces = _pieces(block, notation)
        return "".join(f"${x}$" if is_math else latex.escape(x) for x, is_math in pieces)
    if isinstance(block, Polynomial):
        return latex.formula(rf"\quad {notation.polynomial(block)} = 0")
    if isinstance(block, Positive):
        return latex.formula(rf"\quad {notation.polynomial(block.value)} > 0")
    if isinstance(block.value, Polynomial):
        return latex.formula(f"{_name(block)} = {notation.polynomial(block.value)}")
    return latex.matrix(_name(block), notation.matrix(block.value))


def notebook(blocks: Iterable[Block], modes: int) -> str | None:
    """One formula for MathJax or KaTeX, or None if it would be too long."""
    notation, lines, size = mathematics(modes), [], 0
    for block in blocks:
        lines.append(_notebook(block, notation))
        if (size := size + len(lines[-1])) > _NOTEBOOK:
            return None
    return "$\\displaystyle\\begin{array}{l}" + "\\\\[1ex]\n".join(lines) + "\\end{array}$"


def _notebook(block: Block, notation: Notation) -> str:
    if isinstance(block, Equation):
        return rf"\quad {block.mathematics}"
    if isinstance(block, Heading):
        return rf"\textbf{{{_inert(block.text)}}}"
    if isinstance(block, str):
        pieces = _pieces(block, notation)
        return "".join(x if is_math else rf"\text{{{_inert(x)}}}" for x, is_math in pieces)
    if isinstance(block, Polynomial):
        return rf"\quad {notation.polynomial(block)} = 0"
    if isinstance(block, Positive):
        return rf"\quad {notation.polynomial(block.value)} > 0"
    if isinstance(block.value, Polynomial):
        return f"{_name(block)} = {notation.polynomial(block.value)}"
    if 0 in block.value.shape:
        return rf"{_name(block)}\text{{ is empty.}}"
    return f"{_name(block)} = {latex.array(notation.matrix(block.value))}"


def _inert(words: str) -> str:
    """Replace special characters by spaces, since notebooks disagree on how to escape them."""
    return re.sub(r"[\\{}$%#&^_~<>`]", " ", printable(words))


def _name(block: Named) -> str:
    letter = {"l": r"\lambda", "Q*": "Q^*"}.get(block.letter) or latex.symbol(block.letter)
    return f"{letter}_{{{block.index}}}" if block.index else letter


def _pieces(sentence: str, notation: Notation) -> list[tuple[str, bool]]:
    """Split a sentence into words and symbols such as G_(1), each with whether it is a symbol."""
    pieces, start = [], 0
    for found in _SYMBOLS.finditer(sentence):
        indexed = f"{latex.symbol(found[1] or '')}_{{{found[2]}}}"
        symbol = notation.name(found[0]) if found[3] else indexed
        pieces += [(sentence[start : found.start()], False), (symbol, True)]
        start = found.end()
    return [*pieces, (sentence[start:], False)]
