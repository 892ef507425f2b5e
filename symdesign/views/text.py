"""Small pieces of plain text that every summary uses."""

from collections.abc import Iterable, Sequence

from symdesign.analysis.wording import printable
from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, round_up, short_text


def table(rows: Iterable[Sequence[str]], align: str = "<") -> str:
    """Indented columns. `align` has < or > per column, and its last entry repeats."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), align[-1])
    lines = (zip(row, sides, widths, strict=False) for row in cells)
    return "\n".join("  ".join(["", *(f"{c:{s}{w}}" for c, s, w in x)]).rstrip() for x in lines)


def numbers(values: Iterable[Rational]) -> str:
    return "(" + ", ".join(map(short_text, values)) + ")"


def bound_text(value: Rational, digits: int = 6) -> str:
    """An upper bound, which stays one when it is shortened."""
    return approximate_text(round_up(value, digits), digits)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def straying(peak: float) -> str:
    """In place of the undershoot, for an output that starts at r."""
    return f"strays by {peak:.3g}" if peak else "stays at r"
