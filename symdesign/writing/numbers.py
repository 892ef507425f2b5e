"""Exact numbers as the strings of a record, such as "-7/3", and back."""

from collections.abc import Iterable
from typing import Any

from symdesign import limits
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import parse
from symdesign.model import Vector


def strings(values: Iterable[Rational]) -> list[str]:
    """Each number in full, however long it is."""
    return [str(x) for x in values]


def read_number(entry: Any) -> Rational:
    """A number of a record that the checker has accepted."""
    return parse(str(entry), limits.RECORD_DIGITS)


def read_vector(entries: Iterable[Any]) -> Vector:
    """The numbers in a list of such a record."""
    return tuple(map(read_number, entries))


def read_matrix(rows: Iterable[Iterable[Any]]) -> Matrix:
    """The matrix in a list of such lists."""
    return Matrix.of(map(read_vector, rows))
