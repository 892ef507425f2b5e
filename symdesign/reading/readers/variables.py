"""The named matrices of a .mat, .npz, .m or .json file."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.reading.readers.workspace import Workspace, attempt, flattened, readable
from symdesign.reading.text import check_count, parse_json, read_text
from symdesign.text import printable

if TYPE_CHECKING:
    from symdesign.reading.readers.script import Script

SUFFIXES = (".mat", ".npz", ".m")
SHEETS = (".csv", ".tsv")


def read_workspace(path: Path) -> Workspace:
    """The variables of a file with one of the `SUFFIXES`, with entries not yet converted."""
    suffix = path.suffix.lower()
    if suffix == ".mat":
        from symdesign.reading.readers.mat import read_mat

        return read_mat(path)
    if suffix == ".npz":
        from symdesign.reading.readers.npz import read_npz

        return read_npz(path)
    if suffix != ".m":
        raise InputError(f"{path}: variables are read from .mat, .npz, .m and .json files only")
    return read_script(path).variables


def read_script(path: Path, parameters: Mapping[str, Rational | None] | None = None) -> "Script":
    """Follow the script in a file. See `evaluate_script` for the parameters."""
    from symdesign.reading.readers.script import evaluate_script

    text = read_text(path, limits.TEXT_BYTES)
    with located(str(path)):
        check_count(text, limits.TEXT_NUMBERS)
        return evaluate_script(text, path.parent, parameters)


def read_variables(path: str | os.PathLike[str], binary: bool = False) -> Mapping[str, Matrix]:
    """Exact matrices by name. Looking up one that cannot be read raises `InputError`.

    Parts have MATLAB's names: `s.F` for a field, and `F{2}` for a cell or an item of a JSON list of
    matrices. So has a page of a 3-D array, `F(:,:,2)`, or `F[1]` in an .npz file. A flat vector is
    one row. With `binary`, a stored float means the exact value of its bits, not its shortest
    decimal; text means what it says either way.
    """
    file = Path(path)
    if file.suffix.lower() != ".json":
        values = flattened(read_workspace(file))
        leaves = {name: x for name, x in values.items() if not isinstance(x, dict | list | str)}
        return _Matrices(dict(_paged(leaves, file.suffix.lower() == ".npz")), str(path), binary)
    document = parse_json(read_text(file), str(path))
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected a JSON object whose keys name the matrices")
    return named_matrices(document, str(path), binary)


def named_matrices(document: Workspace, origin: str, binary: bool = False) -> Mapping[str, Matrix]:
    """As `read_variables`, for the data of a JSON or TOML file, or a caller's own."""
    return _Matrices(dict(_json_matrices(document)), origin, binary)


def _paged(leaves: Workspace, is_numpy: bool) -> Iterator[tuple[str, Any]]:
    """The values, with each array of three dimensions split into its pages."""
    for name, value in leaves.items():
        if getattr(value, "ndim", 0) != 3 or value.shape[0 if is_numpy else 2] > limits.MODES:
            yield name, value
        elif is_numpy:
            yield from ((f"{name}[{i}]", page) for i, page in enumerate(value))
        else:
            yield from ((f"{name}(:,:,{i + 1})", value[:, :, i]) for i in range(value.shape[2]))


def _json_matrices(document: Workspace) -> Iterator[tuple[str, Any]]:
    """The matrices of a JSON object, under the names that MATLAB would give them."""
    for name, value in document.items():
        if isinstance(value, list) and all(isinstance(item, dict) for item in value):
            for i, item in enumerate(value, 1):
                yield from ((f"{name}({i}).{field}", entry) for field, entry in item.items())
        elif entries.is_list(value) and attempt(entries.depth, value) == 3:
            yield from ((f"{name}{{{i}}}", item) for i, item in enumerate(value, 1))
        elif not isinstance(value, dict):
            yield name, value


class _Matrices(Mapping[str, Matrix]):
    """Converts each matrix when it is looked up, so that an unused one can do no harm."""

    def __init__(self, values: Workspace, origin: str, binary: bool) -> None:
        self._values, self._origin, self._binary = values, origin, binary

    def __getitem__(self, name: str) -> Matrix:
        with located(f"{self._origin}: {printable(name)}"):
            return entries.matrix(readable(self._values[name]), self._binary)

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
