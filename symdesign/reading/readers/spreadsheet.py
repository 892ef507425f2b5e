"""Reading one matrix from a CSV file, as spreadsheets and numerical programs save it.

The separator and the decimal mark are inferred from the lines with numbers. Titles, headings and
row labels are set apart. This follows "CSV" in docs/files.md.
"""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.reading import entries
from symdesign.reading.messages import located, note, quoted
from symdesign.reading.text import read_text

_Line = tuple[int, list[str]]
"""The number of a line, and its cells."""

_NUMBER_LIKE = re.compile(
    r"(?i)[-+−–(\s]*+(?:[.,]?[0-9](?!.*[a-z]{3})|(?:nan|inf|n/?a)\b|#[a-z/0]+[!?]?$)"
)
_ONE_COMMA_DECIMAL = re.compile(r"[-+−–]?[0-9]++(?:,[0-9]++)?(?:[eEdD][-+−]?[0-9]++)?")
_UNIT = re.compile(r"[-–%]?|[\[(].*|.*[/°].*|[kcm]?[mgsNKVAW]|k?Pa|rad|deg|bar|rpm")
_GROUPED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True)
class Sheet:
    """The matrix in one file, with its column headings and row labels if it has them."""

    rows: list[list[Rational] | list[str]]
    """A matrix that is too large without a selection stays as text."""
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]


def read_sheets(paths: Sequence[Path]) -> list[Sheet]:
    """Read files that were saved together."""
    return sheets_in(paths, [read_text(path, limits.TEXT_BYTES) for path in paths])


def sheets_in(paths: Sequence[Path], texts: Sequence[str]) -> list[Sheet]:
    """The sheets in these files' texts. One with a single column takes the others' separator."""
    separators = [_separator(text) for text in texts]
    sheets = []
    for path, text, separator in zip(paths, texts, separators, strict=True):
        if separator is None:
            separator = ";" if {";", "\t"} & set(separators) and "," not in separators else ","
            if separator == ";" and "," in text:
                note(f"{path}: read as one column with decimal commas, to match the other files")
        with located(str(path)):
            sheets.append(_sheet(_lines(text, separator), separator))
    return sheets


def named_rows(text: str, separator: str, names: re.Pattern[str]) -> list[list[str]]:
    """The lines whose first filled cell is one of the names: it, a label, and then numbers.

    A decimal comma becomes a point, and the empty cells that pad a short line are dropped.
    """
    found: list[_Line] = []
    for number, cells in _lines(text, separator):
        filled = [j for j, cell in enumerate(cells) if cell]
        if names.fullmatch(cells[filled[0]]):
            found.append((number, cells[filled[0] : filled[-1] + 1]))
    has_comma = any("," in cell for _, cells in found for cell in cells[2:])
    if has_comma and _comma_is_decimal(found, range(2, 3), separator):
        return [[*cells[:2], *(x.replace(",", ".") for x in cells[2:])] for _, cells in found]
    return [cells for _, cells in found]


def _separator(text: str) -> str | None:
    """The sign between the cells, or None if the file may be a single column."""
    if declared := re.match(r'(?i)"?sep=([^\w\s"]|\t)', text):
        return declared[1]
    lines = [line.strip(" ") for line in text.split("\n")]
    data = [
        line
        for line in lines
        if _NUMBER_LIKE.match(re.split("[,;\t|]", line.rstrip(",;\t|"))[-1].strip("\"' "))
    ]
    data = data or lines
    unquoted = [re.sub(r'"[^"]*+"', "0", line) for line in data]
    for separator in ";\t|":
        if any(separator in line.strip() for line in unquoted):
            return separator
    if all(_ONE_COMMA_DECIMAL.fullmatch(line.strip()) for line in unquoted):
        return ";" if len({"," in line for line in unquoted}) > 1 else None
    if any(re.search(r"[0-9] ++[-+−]?[0-9.]++(?!.*[ij])", line[:400]) for line in unquoted):
        return " "
    return "," if any("," in line for line in unquoted) else None


def _lines(text: str, separator: str) -> list[_Line]:
    """Split the text into cells, and leave out the empty lines."""
    if text.count(separator) + text.count("\n") > limits.ENTRIES:
        raise InputError(f"past the limit of {limits.ENTRIES:,} cells; reduce the model")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    found = []
    try:
        for row in reader:
            cells = [cell.strip().removeprefix("'") for cell in row]
            if any(cells):
                found.append(
                    (reader.line_num, list(filter(None, cells)) if separator == " " else cells)
                )
    except csv.Error:
        raise InputError(f"line {reader.line_num}: a cell does not end; close its quote") from None
    return found


def _sheet(lines: list[_Line], separator: str) -> Sheet:
    """Find the block of numbers among the lines, and the names above and to the left of it."""
    start = next((i for i, (_, cells) in enumerate(lines) if _holds_data(cells)), None)
    if start is None:
        raise InputError("it holds no numbers; save one matrix in it")
    header, body = _header(lines[:start]), lines[start:]
    used = sorted({j for _, cells in body for j, cell in enumerate(cells) if cell})
    labels = [cells[used[0]] if used[0] < len(cells) else "" for _, cells in body]
    is_indexed = bool(header) and not header[0] and labels == _counting(len(body))
    is_labelled = len(used) > 1 and not any(map(_NUMBER_LIKE.match, labels))
    columns = range(used[1] if is_labelled or (is_indexed and used[1:]) else used[0], used[-1] + 1)
    entries.check_size((len(body), len(columns)))
    mark = "," if _comma_is_decimal(body, columns, separator) else "."
    texts = [(line[0], _cells(line, columns, mark)) for line in body]
    names = [header[j].lstrip("#% ") for j in columns if j < len(header)]
    has_names = len(names) == len(columns) > 1 and not any(map(_NUMBER_LIKE.match, names))
    is_large = len(body) > limits.STATES
    return Sheet(
        [cells if is_large else _numbers(number, cells, columns.start) for number, cells in texts],
        tuple(names) if has_names else (),
        tuple(labels) if is_labelled else (),
    )


def _header(above: list[_Line]) -> list[str]:
    """The last line above the numbers, or the one before it if the last gives units."""
    if len(above) > 1 and all(map(_UNIT.fullmatch, above[-1][1])):
        (before, names), (last, units) = above[-2:]
        if before + 1 == last and len(names) == len(units) and all(names[1:]):
            return names
    return above[-1][1] if above else []


def _holds_data(cells: list[str]) -> bool:
    """Whether a line is a row of the matrix, and not a title, a comment or a heading."""
    is_pandas_header = cells[1:] and cells == ["", *_counting(len(cells) - 1)]
    is_comment = re.match(r"[#%](?![A-Z/0]+[!?]?$)", cells[0])
    return not (is_pandas_header or is_comment) and any(map(_NUMBER_LIKE.match, cells))


def _counting(count: int) -> list[str]:
    return list(map(str, range(count)))


def _comma_is_decimal(body: list[_Line], columns: range, separator: str) -> bool:
    """Whether decimals are written with a comma. A mark that might group thousands is refused."""
    marked = {
        mark: [
            (number, cell)
            for number, cells in body
            for cell in cells[columns.start :]
            if mark in cell
        ]
        for mark in ",."
    }
    unusual = marked["." if separator == ";" else ","]
    if all(marked.values()) or (unusual and all(_GROUPED.fullmatch(cell) for _, cell in unusual)):
        number, cell = unusual[0]
        raise InputError(
            f"line {number}: cannot tell whether {quoted(cell)} has a decimal mark or groups "
            "thousands; save the file with decimal points, commas between cells and no grouping"
        )
    return bool(marked[","])


def _cells(line: _Line, columns: range, decimal_mark: str) -> list[str]:
    """The texts of one row's numbers, with decimal points. None of them may be empty."""
    number, cells = line
    found = [cell.replace(decimal_mark, ".") for cell in cells[columns.start : columns.stop]]
    if len(found) < len(columns) or not all(found):
        column = columns.start + [*found, ""].index("") + 1
        raise InputError(
            f"line {number}, column {column}: the cell is empty; fill it, with 0 if that is meant"
        )
    return found


def _numbers(line: int, cells: list[str], start: int) -> list[Rational]:
    found: list[Rational] = []
    try:
        for cell in cells:
            found.append(entries.number(cell))
    except InputError as error:
        raise InputError(f"line {line}, column {start + len(found) + 1}: {error}") from None
    return found
