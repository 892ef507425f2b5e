"""The named matrices in a file of gains, or in a folder with a CSV file for each."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.model import Design, Plant
from symdesign.reading import entries
from symdesign.reading.messages import located, note
from symdesign.reading.readers.spreadsheet import named_rows, read_sheets, sheets_in
from symdesign.reading.readers.variables import SHEETS, SUFFIXES, named_matrices, read_variables
from symdesign.reading.text import parse_toml, read_text

_LETTERS = "F|G|K|Fx|K[rif]|[ABCD]k|filter_rate|controller_start"

NAME = re.compile(
    rf"(?:.*?(?:\((?P<item>[0-9]{{1,4}})\))?\.)?(?P<letter>{_LETTERS})"
    r"(?:(?:_?|\{|\(:,:,)(?P<mode>[0-9]{1,4})[})]?|\[(?P<index>[0-9]{1,4})\])?"
)
"""F, F1, F_1, F{1}, F(:,:,1) and F[0], also as fields: gains.F1 and modes(1).F."""

_LABELLED = re.compile(r'(?m)^[ ,;\t"]*+(?:F|G|K|K[rf])[0-9]*"? *([,;\t])')
"""The start of a line in a CSV file of `export`. Fx is left out: it may name an input."""


def read_gains_file(path: Path, design: Design) -> Mapping[str, Matrix]:
    """The variables of a file or a folder. A stored float means the exact value of its bits."""
    suffix = path.suffix.lower()
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in SHEETS)
        files = [file for file in files if NAME.fullmatch(file.stem)]
        sheets = zip(files, read_sheets(files), strict=True)
        return named_matrices({file.stem: sheet.rows for file, sheet in sheets}, str(path))
    if suffix in (*SUFFIXES, ".json"):
        return read_variables(path, binary=True)
    if suffix == ".toml":
        document = parse_toml(read_text(path, limits.TEXT_BYTES), str(path))
        return named_matrices(document, str(path))
    if suffix in SHEETS:
        return _read_sheet(path, design)
    raise InputError(
        f"{path}: gains are read from .npz, .mat, .m, .json, .toml and .csv files only; "
        "`export` writes the same numbers in every format"
    )


def _read_sheet(path: Path, design: Design) -> Mapping[str, Matrix]:
    """A CSV file in the layout of `export`, or else a bare table of static gains."""
    text = read_text(path, limits.TEXT_BYTES)
    if labelled := _LABELLED.search(text):
        return _labelled_table(path, text, labelled[1])
    if design.controller.order:
        raise InputError(
            f"{path}: no line starts with the name of a gain, such as Fx1; "
            "use the layout that `export` writes, or a folder of Fx1.csv, Kf1.csv, …"
        )
    return _bare_table(path, text, design.problem.plant)


def _labelled_table(path: Path, text: str, separator: str) -> Mapping[str, Matrix]:
    """The lines that start with the name of a matrix and the name of one of its rows."""
    tables = defaultdict(list)
    with located(str(path)):
        for name, *cells in named_rows(text, separator, re.compile(f"(?:{_LETTERS})[0-9]*")):
            tables[name].append(cells[1:])
    return named_matrices(dict(tables), str(path))


def _bare_table(path: Path, text: str, plant: Plant) -> Mapping[str, Matrix]:
    """The table [F G], with the modes one below the other."""
    (sheet,) = sheets_in([path], [text])
    m, n, modes = plant.m, plant.n, range(len(plant.modes))
    with located(str(path)):
        matrix = entries.matrix(sheet.rows)
        if matrix.shape != (len(modes) * m, n + 1):
            raise InputError(
                f"it is {matrix.height} × {matrix.width}, but [F G] with the modes one below the "
                f"other is {len(modes) * m} × {n + 1}; give that, or a folder of F1.csv, G1.csv, …"
            )
    note(f"{path}: read as [F G] for u = F x + G, with the modes one below the other")
    blocks = {q + 1: matrix.take_rows(range(q * m, q * m + m)) for q in modes}
    return {
        f"{letter}{q}": block.take_columns(columns)
        for q, block in blocks.items()
        for letter, columns in (("F", range(n)), ("G", range(n, n + 1)))
    }
