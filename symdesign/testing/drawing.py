"""Drawing sizes and small exact matrices, for the public strategies."""

from typing import TypeVar

from hypothesis import strategies as st

from symdesign.errors import InputError
from symdesign.exact import Matrix

T = TypeVar("T")
Size = int | st.SearchStrategy[int]
Flag = bool | st.SearchStrategy[bool]

_ENTRIES = st.sampled_from((0, 0, 1, -1, 2, -2, 3))
"""Small and often zero, so that ranks drop and curves pass through whole numbers."""


def drawn(draw: st.DrawFn, given: T | st.SearchStrategy[T]) -> T:
    """The value of an argument that may be either a value or a strategy for one."""
    return draw(given) if isinstance(given, st.SearchStrategy) else given


def size(draw: st.DrawFn, name: str, given: Size | None, least: int = 1, most: int = 0) -> int:
    """The given size, which may exceed `most`, or else one from `least` to `most`."""
    value = draw(st.integers(least, max(least, most))) if given is None else drawn(draw, given)
    if not isinstance(value, int) or value < least:
        raise InputError(f"{name}: give a whole number of at least {least}, not {value!r}")
    return value


def matrix(draw: st.DrawFn, height: int, width: int) -> Matrix:
    """A matrix of small whole numbers. It shrinks to the zero matrix."""
    return Matrix.of([[draw(_ENTRIES) for _ in range(width)] for _ in range(height)], width)


def matrix_of_rank(draw: st.DrawFn, height: int, width: int, rank: int) -> Matrix:
    """An integer matrix of exactly this rank. It shrinks to [I 0; 0 0]."""
    return _independent_columns(draw, height, rank) @ _independent_columns(draw, width, rank).T


def _independent_columns(draw: st.DrawFn, height: int, width: int) -> Matrix:
    """The rows of a unit lower triangular matrix, in any order."""
    rows = [[draw(_ENTRIES) if j < i else int(i == j) for j in range(width)] for i in range(height)]
    return Matrix.of(draw(st.permutations(rows)), width)
