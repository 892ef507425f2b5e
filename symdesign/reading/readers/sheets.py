"""A plant from several CSV files, whose names say which matrix each one holds."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from symdesign.errors import InputError
from symdesign.reading import keys
from symdesign.reading.layout import Document
from symdesign.reading.messages import located
from symdesign.reading.readers.candidates import candidates
from symdesign.reading.readers.plants import PlantReader
from symdesign.reading.readers.spreadsheet import Sheet, read_sheets
from symdesign.text import listed, option

_HEADINGS = {
    "A": ("state_names", "state_names"),
    "B": ("state_names", "input_names"),
    "C": ("output_names", "state_names"),
}
"""For each matrix, the signals that its rows and its columns stand for."""


def sheets_document(
    paths: Sequence[Path], origin: str, options: Document, is_folder: bool
) -> Document:
    """Read the plant that these CSV files hold together.

    Every file must find a use, since one that is passed over might be a D. Where the names say
    nothing, files that were listed one by one are A, B, C, D in that order.
    """
    sheets = dict(
        zip((path.stem.replace(".", "_") for path in paths), read_sheets(paths), strict=True)
    )
    workspace = {name: np.array(sheet.rows, object) for name, sheet in sheets.items()}
    with located(origin):
        if len(sheets) < len(paths):
            raise InputError("two files have the same name; give each mode's files their number")
        if len(sheets) == 1:
            raise InputError(
                "a CSV file holds one matrix; give those of A, B and C, or their folder"
            )
        is_named = "variables" in options
        if not (is_named or candidates(workspace) or is_folder):
            options = options | {"variables": [name for name in sheets if name not in keys.TASK]}
        reader = PlantReader(workspace, origin, options, from_matlab=False)
        document = reader.document()
        unused = [name for name in sheets if name not in reader.used and name not in options]
        if unused and not is_named:
            raise InputError(
                f"cannot tell what {listed(unused)} holds; leave it out, or say what to read with "
                + option("variables", "A=NAME,B=NAME,C=NAME")
            )
        return document | _signal_names(
            {key: [sheets[name] for name in reader.names.get(key, ())] for key in _HEADINGS}
        )


def _is_shuffled(names: Sequence[str]) -> bool:
    """Whether names such as x1, x2, x3 are out of order."""
    is_numbered = len({name.rstrip("0123456789") for name in names}) == 1
    return is_numbered and list(names) != sorted(names, key=lambda name: (len(name), name))


def _signal_names(sheets: dict[str, list[Sheet]]) -> Document:
    """The names that the headings and row labels give. They must be in one order in all files."""
    found: Document = {}
    for key, (down, across) in _HEADINGS.items():
        for sheet in sheets[key]:
            if key == "A" and len(sheet.rows) != len(sheet.rows[0]):
                continue  # its size is refused later, which says more than its headings would
            if key == "A" and not sheet.row_names and _is_shuffled(sheet.column_names):
                raise InputError(
                    f"the columns of A come as {listed(sheet.column_names)}; "
                    "put them in order, or label the rows too"
                )
            is_turned = {"B": len(sheet.rows), "C": len(sheet.rows[0])}.get(key) == 1
            for kind, names in ((across, sheet.column_names), (down, sheet.row_names)):
                if is_turned or not (names and all(names) and len(set(names)) == len(names)):
                    continue
                known = found.setdefault(kind, names)
                if known != names and set(known) == set(names):
                    raise InputError(
                        f"{key} lists {listed(names)}, but another heading has the order "
                        f"{listed(known)}; use one order"
                    )
    return found
