"""JSON to exact numbers, lists and matrices of the expected shapes."""

import json
import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any, TypeVar

Vector = list[Fraction]
Matrix = list[Vector]
Item = TypeVar("Item")

_NUMBER = re.compile(r"([+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,4})?)(?:/([0-9]+))?")
_LONGEST_NUMBER = 1_000_000


class UnreadableError(Exception):
    """The text is no certificate in a format that this checker knows."""


class RejectedError(Exception):
    """A claim is false, or its evidence does not prove it."""


def require(condition: bool, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def shown(value: object) -> str:
    """A value for a message: short, printable, and exact if that fits."""
    if isinstance(value, Fraction):
        context = Context(prec=15, Emax=MAX_EMAX, Emin=MIN_EMIN)
        decimal = context.divide(value.numerator, value.denominator)
        if max(abs(value.numerator), value.denominator) > 10**15:
            return f"about {decimal}"
        if Fraction(decimal) == value:
            return f"{decimal:f}"
    return (str(value) if isinstance(value, Fraction | Decimal) else ascii(value))[:80]


def require_equal(claimed: object, derived: object, what: str) -> None:
    """Lists are compared entry by entry, and the first difference is named."""
    if isinstance(claimed, list) and isinstance(derived, list) and len(claimed) == len(derived):
        for i, (a, b) in enumerate(zip(claimed, derived, strict=True)):
            if a != b:
                require_equal(a, b, f"{what}[{i}]")
    elif claimed != derived:
        raise RejectedError(f"{what}: claimed {shown(claimed)}, derived {shown(derived)}")


def load_json(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(table := dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return table

    def whole(text: str) -> int | str:
        return int(text) if len(text) < 20 else text

    try:
        return json.loads(data, parse_float=str, parse_int=whole, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise UnreadableError(f"it is not valid JSON: {error}") from None


def read_table(value: Any, place: str, required: str, optional: str = "") -> dict[str, Any]:
    require(isinstance(value, dict), f"{place} must be an object")
    for key in required.split():
        require(key in value, f"{place} lacks the key {key}")
    for key in value:
        require(
            key in f"{required} {optional}".split(), f"{place} has the unknown key {shown(key)}"
        )
    return dict(value)


def read_list(
    value: Any, place: str, length: int | None, read: Callable[[Any, str], Item]
) -> list[Item]:
    require(isinstance(value, list), f"{place} must be a list")
    require(length in (None, len(value)), f"{place} has length {len(value)}, but needs {length}")
    return [read(item, f"{place}[{i}]") for i, item in enumerate(value)]


def read_optional(value: Any, place: str, read: Callable[[Any, str], Item]) -> Item | None:
    return None if value is None else read(value, place)


def as_is(value: Any, _place: str) -> Any:
    return value


def read_integer(value: Any, place: str, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"{place} must lie in {low} … {high}")
    return int(value)


def read_number(value: Any, place: str) -> Fraction:
    """Going through Decimal avoids Python's limit on the length of an integer's text."""
    text = str(value) if type(value) in (int, str) else ""
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if match is None or (match[2] and not match[2].strip("0")):
        raise RejectedError(f'{place} must be an exact number such as "-7/3", not {shown(value)}')
    return Fraction(Decimal(match[1])) / int(Decimal(match[2] or 1))


def read_vector(value: Any, place: str, length: int | None) -> Vector:
    return read_list(value, place, length, read_number)


def read_matrix(value: Any, place: str, height: int | None, width: int | None) -> Matrix:
    rows = read_list(value, place, height, lambda row, at: read_vector(row, at, width))
    require(len({len(row) for row in rows}) <= 1, f"the rows of {place} differ in length")
    return rows


def read_matrices(value: Any, place: str, count: int, height: int, width: int) -> list[Matrix]:
    return read_list(value, place, count, lambda item, at: read_matrix(item, at, height, width))
