"""What a document is made of. A bare string is a paragraph.

Paragraphs, headings and captions hold our own words, in which F_q has an index and `verify` is
code. A user's text goes into tables and figures alone, where nothing is read as markup.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from symdesign.exact import Matrix
from symdesign.exact.rational import approximate_text
from symdesign.model import Plant
from symdesign.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LINE = 104
"""Characters of a table that fit on a line."""

TALL = 12
"""A matrix with more rows leaves out those that are zero in a part."""

MOST_ENTRIES = 20_000
"""A section prints no matrices with more entries in all, which would fill some 40 pages."""

_LONGEST_NAME = 20
"""Longer names of rows and columns are cut, so that several columns still fit a line."""


@dataclass(frozen=True)
class Heading:
    """The title of a section."""

    text: str


@dataclass(frozen=True)
class Table:
    """Rows of plain text."""

    rows: Sequence[Sequence[str]]
    align: str = "<"
    """< or > per column; the last entry repeats."""
    has_head: bool = True
    is_matrix: bool = False
    """Whether the table is a matrix, whose corner holds a symbol of ours, such as F_1."""

    @property
    def sides(self) -> str:
        """The alignment of each column, as < or >."""
        return self.align.ljust(len(self.rows[0]), self.align[-1])[: len(self.rows[0])]


@dataclass(frozen=True)
class Picture:
    """A figure with its caption. In LaTeX, `name` becomes part of the name of its file."""

    name: str
    figure: Figure
    caption: str

    def __post_init__(self) -> None:
        self.figure.suptitle("")  # the caption takes its place


@dataclass(frozen=True)
class Commands:
    """Lines to type into a shell."""

    lines: Sequence[str]


Block = str | Heading | Table | Picture | Commands


def minus(numbers: str) -> str:
    """Numbers with true minus signs in place of hyphens."""
    return numbers.replace("-", "−")


def indexed(letter: str, q: int, plant: Plant) -> str:
    """The symbol of a matrix in mode q, counted from 0. With one mode, it has no index."""
    return f"{letter}_{q + 1}" if len(plant.modes) > 1 else letter


def matrix_tables(
    symbol: str, matrix: Matrix, rows: Sequence[str], columns: Sequence[str], digits: int
) -> Iterator[Table]:
    """A matrix with named rows and columns, in as many parts as it takes to fit the page."""
    cells = [[minus(approximate_text(x, digits)) for x in row] for row in matrix.T.rows]
    named = [[_short(name), *column] for name, column in zip(columns, cells, strict=True)]
    for table in column_tables([[symbol, *map(_short, rows)], *named]):
        head, *body = table.rows
        shown = (row for row in body if len(body) <= TALL or set(row[1:]) != {"0"})
        yield replace(table, rows=[head, *shown])


def column_tables(columns: Sequence[Sequence[str]]) -> Iterator[Table]:
    """Columns as tables of about equal width that fit a line. Each repeats the first column."""
    first, *others = columns
    widths = [max(map(len, column)) + 2 for column in others]
    room = LINE - max(map(len, first))
    for parts in range(1, len(others) + 1):
        size = -(-len(others) // parts)
        if all(sum(widths[i : i + size]) <= room for i in range(0, len(others), size)):
            break
    for i in range(0, len(others), size):
        yield Table(list(zip(first, *others[i : i + size], strict=True)), "<>", is_matrix=True)


def _short(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
