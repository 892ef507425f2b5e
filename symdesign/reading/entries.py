"""Numbers, vectors and matrices, from whatever a file or a Python caller holds them in."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational, rational
from symdesign.reading.keys import folded
from symdesign.reading.messages import located, quoted, suggestion
from symdesign.text import counted

T = TypeVar("T")

Rows = Sequence[Sequence[Any]]
"""A matrix whose entries are not converted yet: a list of lists, or a numpy array."""

_SPELLING = str.maketrans(
    dict.fromkeys("−–‐‑－", "-") | dict.fromkeys("dD", "e") | {"\u200b": "", "\ufeff": ""}
)
_UNSIGNED = r"[0-9.]++(?:[eE][-+]?[0-9]++)?"
_COMPLEX = re.compile(
    rf"\(?(?:([-+]?{_UNSIGNED}) *+(?=[-+]))?([-+])? *+({_UNSIGNED})(?:im|[ij])\)?"
)
_MATRIX_PIECES = re.compile(r"\.\.\..*\n?|[%#].*|[][;\n,]|[^][;,\s%#]+")
_MOST_BITS = math.floor(limits.DIGITS * math.log2(10))
_NOT_REAL = "the entry is complex, and the method covers real numbers only; give a real form"


def number(value: Any, binary: bool = False) -> Rational:
    """The exact value of a number of any type, or of its text.

    A float means the shortest decimal that reads back as it, in its own precision. With `binary`,
    it means the exact value of its bits.
    """
    if isinstance(value, str):
        return _from_text(value)
    if isinstance(value, float) and not binary:
        return _from_text(float.__repr__(value))
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is not a number; write 0 or 1")
    if isinstance(value, Rational):
        return bounded(value)
    if isinstance(value, numbers.Rational):
        return bounded(Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal):
        return _from_text(str(value))
    if hasattr(value, "free_symbols"):
        return _from_sympy(value)
    if isinstance(value, numbers.Real):
        if binary and math.isfinite(value):
            return rational.binary_value(float(value))
        return _from_text(_float_text(value))
    if isinstance(value, numbers.Complex):
        if value.imag != 0:
            raise InputError(_NOT_REAL)
        return number(value.real, binary)
    if (
        getattr(value, "shape", None) == ()
        and value.dtype.kind in "iufc"
        and value[()] is not value
    ):
        return number(value[()], binary)
    raise InputError(f"expected a number, but found {quoted(value)}")


def bounded(value: Rational) -> Rational:
    """Refuse a number with too many digits above or below the line to be written back."""
    if value.height_bits() > _MOST_BITS and max(abs(value.p), value.q) >= 10**limits.DIGITS:
        raise InputError(f"the number has more than {limits.DIGITS} digits; round it")
    return value


def _float_text(value: Any) -> str:
    """The shortest decimal of a float that may be narrower or wider than a double."""
    if not hasattr(value, "dtype"):
        return str(value)
    import numpy as np

    return np.format_float_scientific(value, unique=True)  # str() obeys the print options


def _from_text(text: str) -> Rational:
    """A number as it is typed or pasted. A refusal says what the text seems to be instead."""
    try:
        return bounded(rational.parse(text))
    except InputError:
        plain = text.translate(_SPELLING).strip()
        if parts := _COMPLEX.fullmatch(plain):
            if rational.parse(parts[3]) != 0:
                raise InputError(f"{quoted(text)}: {_NOT_REAL}") from None
            return rational.parse(parts[1] or "0")
        if plain.lower().lstrip("+-") in ("nan", "inf", "infinity"):
            raise InputError(f"{quoted(text)} is not a finite number; give its value") from None
        if re.fullmatch(r"[-+0-9.eE/\s]+", plain) and re.search("[0-9]", plain):
            return bounded(rational.parse(plain))
        if re.search(r"(?<![\w.])[^\W\d]", text):
            raise InputError(
                f"{quoted(text)} is not a number; write one like 0.25 "
                "(a problem file may declare names for A, B and C under [parameters])"
            ) from None
        raise


def _from_sympy(value: Any) -> Rational:
    if value.free_symbols:
        name = quoted(min(map(str, value.free_symbols)))
        raise InputError(f"the symbol {name} has no value; give one with parameters={{{name}: …}}")
    if getattr(value, "is_Float", False):
        return _from_text(repr(float(value)) if value._prec == 53 else str(value))
    if getattr(value, "is_finite", False) and value.is_real is False:
        raise InputError(_NOT_REAL)
    raise InputError("the entry is not a rational number; round it, for instance with sympy.N")


def whole_number(value: Any) -> int:
    """A count or a position, given as any kind of number."""
    exact = number(value)
    if exact.q != 1 or abs(exact) > 10**9:
        raise InputError(f"expected a small whole number, but found {rational.short_text(exact)}")
    return int(exact.p)


def seed(value: Any) -> int:
    """The seed of a search."""
    with located("seed"):
        if (whole := whole_number(value)) < 0:
            raise InputError("it must not be negative")
    return whole


def text(value: Any) -> str:
    """A user's text, with anything that UTF-8 cannot hold replaced."""
    if not isinstance(value, str):
        raise InputError(f"expected text, but found {quoted(value)}; put it in quotes")
    return str(value.encode("utf-8", "replace"), "utf-8")


def words(value: Any) -> tuple[str, ...]:
    """A list of words, or one text with commas between them."""
    if is_list(value):
        return tuple(map(text, unpacked(value)))
    return tuple(word.strip() for word in text(value).split(","))


def is_list(value: Any) -> bool:
    """Whether a value holds entries, as a list or an array does. Text is not split here."""
    return isinstance(value, list | tuple | range) or bool(getattr(value, "shape", ()))


def unpacked(value: Any) -> Any:
    """A lone entry, or something to index row by row: text is split, and sparse made dense."""
    if isinstance(value, str):
        return _split(value)
    if isinstance(value, list | tuple | range):
        check_size([len(value)])
    if not hasattr(value, "shape") or not is_list(value):
        return value
    check_size(value.shape)
    if hasattr(value, "toarray"):
        return value.toarray()
    if hasattr(value, "free_symbols"):
        return (value if hasattr(value, "tolist") else value.as_explicit()).tolist()
    import numpy as np

    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise InputError("some entries are masked; give their values")
    array = np.asarray(value)
    if array.shape != tuple(value.shape):
        raise InputError(f"expected a matrix, but found {quoted(value)}")
    return array


def check_size(shape: Sequence[int]) -> None:
    """Refuse an array of this shape if it would be too large when dense."""
    if math.prod(max(int(size), 1) for size in shape) > limits.ENTRIES:
        size = " × ".join(map(str, shape[:4]))
        raise InputError(f"it is {size}, past the limit of {limits.ENTRIES:,} entries; reduce it")


def _split(text: str) -> Any:
    """Nested lists of words from text such as "[0 1; 2 3]", "[[0, 1], [2, 3]]" or "1, 2"."""
    if re.search(r"(?:^|[\[,;])\s*+,|[0-9]%", text):
        raise InputError(f"{quoted(text)} has an empty entry or a percent sign; write numbers")
    levels: list[list[list[Any]]] = [[[]]]
    for piece in _MATRIX_PIECES.findall("/".join(part.strip(" ") for part in text.split("/"))):
        if piece == "[":
            levels.append([[]])
        elif piece == "]" and len(levels) > 1:
            inner = _joined(levels.pop())
            levels[-1][-1].append(inner)
        elif piece in ";\n":
            levels[-1].append([])
        elif piece != "," and not piece.startswith(("...", "%", "#")):
            levels[-1][-1].append(piece)
        if len(levels) > limits.NESTING:
            break
    if len(levels) > 1:
        raise InputError(f"the brackets of {quoted(text)} do not match")
    top = _joined(levels[0])
    return top[0] if len(top) == 1 else top


def _joined(lines: list[list[Any]]) -> list[Any]:
    """What stands in one pair of brackets: a single line is a vector, and several are rows."""
    filled = [line for line in lines if line]
    if len(filled) == 1 or all(isinstance(item, list) for line in filled for item in line):
        return [item for line in filled for item in line]
    return filled


def depth(value: Any) -> int:
    """0 for a number, 1 for a vector, 2 for a matrix and 3 for a list of matrices."""
    for level in range(4):
        value = unpacked(value) if level == 0 or is_nested(value) else value
        if not is_list(value) or len(value) == 0:
            return level + is_list(value)
        value = value[0]
    return 4


def is_nested(value: Any) -> bool:
    """Whether an item of a list is a list itself, perhaps as text."""
    return value.lstrip().startswith("[") if isinstance(value, str) else is_list(value)


def rows(value: Any, flat_is_column: bool = False) -> Rows:
    """A matrix with rows of one length. A number is 1 × 1, and a flat list one row or column."""
    table = unpacked(value)
    if not is_list(table):
        return [[table]]
    if len(table) == 0:
        raise InputError("it is empty; give its entries")
    if getattr(table, "ndim", 0) == 2:
        return table  # type: ignore[no-any-return]
    if not any(map(is_nested, table)):
        return [[entry] for entry in table] if flat_is_column else [table]
    check_size((len(table), len(table[0]) if isinstance(table[0], list) else 1))
    lines = [unpacked(row) for row in table]
    for i, line in enumerate(lines, 1):
        if not is_list(line):
            raise InputError(f"row {i} is not a list; write every row in brackets")
        if len(line) != len(lines[0]):
            found = counted(len(line), "entry", "entries")
            raise InputError(f"row {i} has {found}, but row 1 has {len(lines[0])}; make them equal")
    return lines


def flat(value: Any) -> list[Any]:
    """The entries of a vector, given as a number, a list, one row or one column."""
    table = rows(value)
    if min(len(table), len(table[0])) > 1:
        raise InputError(f"it is {len(table)} × {len(table[0])}; give one row or one column")
    return [entry for row in table for entry in row]


def vector(value: Any) -> tuple[Rational, ...]:
    """An exact vector, given as a number, a list, one row or one column."""
    found = each("entry", flat(value), number)
    if not found:
        raise InputError("it is empty; give its entries")
    return found


def matrix(value: Any, binary: bool = False) -> Matrix:
    """An exact matrix; a flat list is one row. See `number` for `binary`."""
    return Matrix.of(converted(rows(value), lambda entry: number(entry, binary)))


def converted(table: Rows, convert: Callable[[Any], T]) -> list[list[T]]:
    """Convert each entry of a matrix. An error names its row and its column."""
    found: list[list[T]] = []
    for row in table:
        found.append([])
        try:
            for entry in row:
                found[-1].append(convert(entry))
        except InputError as error:
            raise InputError(f"row {len(found)}, column {len(found[-1]) + 1}: {error}") from None
    return found


def is_empty(value: Any) -> bool:
    """Whether a value is a list with nothing in it."""
    table = unpacked(value)
    return is_list(table) and len(table) == 0


def is_zero_matrix(table: Rows) -> bool:
    """Whether each entry is the number 0."""
    return all(is_zero(entry) for row in table for entry in row)


def is_zero(entry: Any) -> bool:
    """Whether an entry is the number 0. One that cannot be read is not."""
    try:
        return number(entry) == 0
    except InputError:
        return False


def same(first: Rows, second: Rows) -> bool:
    """Whether two matrices are spelled alike, or else have equal values."""
    if (len(first), len(first[0])) != (len(second), len(second[0])):
        return False
    pairs = (pair for both in zip(first, second, strict=True) for pair in zip(*both, strict=True))
    if all(x is y or (type(x) is type(y) and not is_list(x) and x == y) for x, y in pairs):
        return True
    return matrix(first) == matrix(second)


def choice(word: Any, choices: Iterable[str]) -> str:
    """The choice that a word names, whatever its case."""
    for name in choices:
        if folded(text(word)) == folded(name):
            return name
    raise InputError(f"unknown word {quoted(word)}; {suggestion(word, choices)}")


def complex_parts(value: Any) -> tuple[Any, Rational]:
    """The real part of a number such as "-2+3j", still unconverted, and its imaginary part."""
    if isinstance(value, str) and (parts := _COMPLEX.fullmatch(value.translate(_SPELLING).strip())):
        return parts[1] or 0, number((parts[2] or "") + parts[3])
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return value.real, number(value.imag)
    if getattr(value, "is_number", False) and value.is_real is False:
        real, imaginary = value.as_real_imag()
        return real, number(imaginary)
    return value, rational.ZERO


def each(noun: str, items: Any, convert: Callable[[Any], T]) -> tuple[T, ...]:
    """Convert each item of a list. An error says which one it was."""
    found = []
    for i, item in enumerate(items, 1):
        with located(f"{noun} {i}"):
            found.append(convert(item))
    return tuple(found)
