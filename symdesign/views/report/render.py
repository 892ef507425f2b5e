"""Blocks as one HTML page, or as LaTeX."""

import base64
import html
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from symdesign.text import printable
from symdesign.views import figures
from symdesign.views.report.blocks import LINE, Block, Picture, Table
from symdesign.writing import latex

_MARKUP = re.compile(r"`([^`]+)`|\b(K[ifr]|[A-Za-zλΛα])_(\(\w+\)|\w+)")
"""In our own paragraphs: code in backticks, or a letter with an index, such as F_q or d_(k)."""

_MOST_EMBEDDED = 4 * 2**20
"""Bytes of a record that the page still carries within itself."""

_LINES, _LONGEST_CELL = 44, 1500
"""The rows, and the characters of one cell, that a page holds. A LaTeX table cannot break."""


def page(title: str, blocks: Sequence[Block], record: bytes) -> str:
    """One HTML page that holds its figures, and the record too unless that is large."""
    from markupsafe import Markup

    def prose(text: str) -> Markup:
        return Markup(_prose(text, html.escape, "<code>{}</code>", "{}<sub>{}</sub>"))

    def source(picture: Picture) -> str:
        return _data("image/svg+xml", figures.render(picture.figure, "svg"))

    filters = {"prose": prose, "source": source, "text": printable}
    download = _data("application/json", record) if len(record) <= _MOST_EMBEDDED else None
    return _fill(
        "page.html", filters, {"autoescape": True}, title=title, blocks=blocks, download=download
    )


def article(title: str, blocks: Sequence[Block], files: Mapping[str, str]) -> str:
    """A LaTeX document. `files` names each picture's file, without which it compiles too."""

    def prose(text: str) -> str:
        return _prose(text, latex.escape, r"\texttt{{{}}}", r"{}\textsubscript{{{}}}")

    filters = {"prose": prose, "text": _breakable, "columns": _columns, "pages": _pages}
    syntax = {
        "block_start_string": "<%",
        "block_end_string": "%>",
        "variable_start_string": "<<",
        "variable_end_string": ">>",
    }
    body = _fill("article.tex", filters, syntax, blocks=blocks, files=files)
    return latex.document(_breakable(title), [body], ["graphicx", "array"])


def _fill(name: str, filters: Mapping[str, Any], options: Mapping[str, Any], **values: Any) -> str:
    """One of the `templates`, filled in with these values."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.filters.update(filters, kind=lambda block: type(block).__name__)
    return environment.get_template(f"{name}.jinja").render(values)


def _prose(text: str, escape: Callable[[str], str], code: str, index: str) -> str:
    """Our own words, escaped, with code and indices set in the two given patterns."""
    pieces, start = [], 0
    for found in _MARKUP.finditer(text):
        parts = [escape(part) for part in found.groups() if part]
        pieces += [
            escape(text[start : found.start()]),
            (code if found[1] else index).format(*parts),
        ]
        start = found.end()
    return "".join([*pieces, escape(text[start:])])


def _data(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _breakable(text: str) -> str:
    """A user's text, in which a very long word may break."""
    shown = text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
    pieces = re.split(r"(\S{4})(?=\S{21})", shown)
    words = (latex.escape(x) + "\\allowbreak{}%\n" * (i % 2) for i, x in enumerate(pieces))
    return "".join(words)


def _pages(table: Table) -> Iterator[list[Sequence[str]]]:
    """The rows in parts that fit a page, each under the head. Unlike longtable, in one pass."""
    head, lines = list(table.rows[: table.has_head]), 0
    part: list[Sequence[str]] = []
    for row in table.rows[table.has_head :]:
        height = 1 if table.is_matrix else 1 + max(map(len, row)) // 60
        if part and lines + height > _LINES:
            yield head + part
            part, lines = [], 0
        part, lines = [*part, row], lines + height
    yield head + part


def _columns(table: Table) -> str:
    """The column types of a tabular. If it is too wide, the widest columns wrap."""
    widths = [max(map(len, column)) + 2 for column in zip(*table.rows, strict=True)]
    line = LINE + 2 if table.is_matrix else LINE - 12
    most = next(x for x in range(line, 0, -1) if sum(min(w, x) for w in widths) <= line or x == 1)
    wrapped = rf">{{\raggedright\arraybackslash}}p{{{(most - 2) / line:.3f}\linewidth}}"
    kinds = zip(table.sides, widths, strict=True)
    return "".join(wrapped if width > most else "lr"[side == ">"] for side, width in kinds)
