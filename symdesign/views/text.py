"""Small pieces of plain text that every summary uses."""

from collections.abc import Iterable, Sequence

from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, round_up, short_text
from symdesign.model import Range
from symdesign.text import printable


def table(rows: Iterable[Sequence[str]], align: str = "<") -> str:
    """Indented columns. `align` has < or > per column, and its last entry repeats."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), align[-1])
    lines = (zip(row, sides, widths, strict=False) for row in cells)
    return "\n".join("  ".join(["", *(f"{c:{s}{w}}" for c, s, w in x)]).rstrip() for x in lines)


def numbers(values: Iterable[Rational]) -> str:
    """A vector in round brackets, with each entry shortened: (1, -6, 10)."""
    return "(" + ", ".join(map(short_text, values)) + ")"


def bound_text(value: Rational, digits: int = 6) -> str:
    """An upper bound in few digits. It is rounded up, so that the text is still a bound."""
    return approximate_text(round_up(value, digits), digits)


def interval_text(bounds: Range, digits: int) -> str:
    """A proved range as "low to high", rounded outwards so that it stays true."""
    low = approximate_text(-round_up(-bounds.low, digits), digits)
    return f"{low} to {bound_text(bounds.high, digits)}"


def straying(peak: float) -> str:
    """How far an output that starts at r moves away. Tables show it in place of the undershoot."""
    return f"strays by {peak:.3g}" if peak else "stays at r"
