"""Which reader takes which file."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symdesign import examples, limits
from symdesign.errors import InputError
from symdesign.reading.keys import GOAL, PROBLEM, folded, mend
from symdesign.reading.messages import located, note, quoted, suggestion
from symdesign.reading.readers.variables import SHEETS, SUFFIXES, read_workspace
from symdesign.reading.text import parse_json, parse_toml, read_text
from symdesign.text import listed, printable

_FOREIGN = {
    **dict.fromkeys((".xls", ".xlsx", ".ods"), "save each matrix as a CSV file"),
    **dict.fromkeys((".mlx", ".slx", ".mdl"), "save the matrices A, B and C to a .mat file"),
    **dict.fromkeys((".npy", ".pkl"), "save the matrices with numpy.savez(file, A=A, B=B, C=C)"),
    **dict.fromkeys((".yaml", ".yml"), "write the problem in TOML or JSON"),
}


@dataclass(frozen=True)
class Files:
    """One file, or the CSV files that make up a plant together."""

    paths: tuple[Path, ...]
    origin: str
    is_folder: bool = False

    def read(self, options: Mapping[str, Any]) -> Any:
        """Read the file into a mapping with the keys of a problem file."""
        path = self.paths[0]
        suffix = path.suffix.lower()
        if suffix in _FOREIGN:
            raise InputError(f"{self.origin}: {suffix} files are not read; {_FOREIGN[suffix]}")
        if suffix == ".m":
            from symdesign.reading.readers.plants import script_document

            return script_document(path, self.origin, dict(options))
        if options.get("parameters") and suffix in (*SHEETS, *SUFFIXES):
            raise InputError(
                f"{self.origin}: it holds plain numbers; only a script or a problem file has "
                "parameters"
            )
        if suffix in SHEETS:
            from symdesign.reading.readers.sheets import sheets_document

            return sheets_document(self.paths, self.origin, dict(options), self.is_folder)
        if suffix in SUFFIXES:
            from symdesign.reading.readers.plants import PlantReader

            workspace = read_workspace(path)
            with located(self.origin):
                return PlantReader(
                    workspace, self.origin, dict(options), suffix != ".npz"
                ).document()
        if "variables" in options:
            note(f"{self.origin}: a problem file has no variables to choose from")
        text = read_text(path, limits.FILE_BYTES if suffix == ".json" else limits.TEXT_BYTES)
        is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
        if is_json:
            return problem_of(parse_json(text, self.origin))
        document = parse_toml(text, self.origin)
        _note_keys_among_parameters(document, self.origin)
        return problem_of(document)


def _note_keys_among_parameters(document: Mapping[str, Any], origin: str) -> None:
    """In TOML, a key that is added at the end of a file falls into its last table.

    Every other table refuses an unknown key, but any name can be a parameter.
    """
    tables = [x for key, x in document.items() if folded(key) == "parameters"]
    names = [name for table in tables if isinstance(table, Mapping) for name in table]
    for name in (x for x in names if folded(x) in (*PROBLEM, *GOAL)):
        if re.findall(r"\w+", str(document)).count(name) == 1:
            note(
                f"{origin}: {quoted(name)} stands under [parameters], and no entry uses it, so it "
                f"has no effect. As a setting, {mend(name, ())}"
            )


def problem_of(document: Any) -> Any:
    """The problem inside a design record, or else the document itself."""
    return document["problem"] if _is_record(document) else document


def is_record(path: Path) -> bool:
    """Whether this is a JSON file with a design record."""
    if path.suffix.lower() != ".json" or not os.path.isfile(path):  # noqa: PTH113 (never raises)
        return False
    document = parse_json(read_text(path), str(path))
    return _is_record(document) and ("F" in document or "controller" in document)


def holds_plant(path: Path) -> bool:
    """Whether a file holds a plant or a problem. The copy in a design record does not count."""
    suffix = path.suffix.lower()
    try:
        if suffix in SUFFIXES:
            from symdesign.reading.readers.candidates import candidates
            from symdesign.reading.readers.workspace import flattened

            return bool(candidates(flattened(read_workspace(path))))
        if suffix != ".json":
            return suffix == ".toml"
        document = parse_json(read_text(path), str(path))
    except InputError:
        return False
    return isinstance(document, Mapping) and bool({"a", "modes"} & set(map(folded, document)))


def _is_record(document: Any) -> bool:
    return isinstance(document, Mapping) and "format" in document and "problem" in document


def grouped(sources: Sequence[Any]) -> list[Any]:
    """The sources with paths turned into `Files`. CSV files go together until a name repeats."""
    found: list[Any] = []
    for source in sources:
        if not isinstance(source, str | os.PathLike):
            found.append(source)
            continue
        files, last = _find(os.fsdecode(source)), found[-1] if found else None
        if isinstance(last, Files) and _continues(last, files):
            paths = found.pop().paths + files.paths
            files = Files(paths, listed(map(str, paths)))
        found.append(files)
    return found


def _continues(first: Files, second: Files) -> bool:
    """Whether the second CSV file belongs to the same mode as those before it."""
    paths = first.paths + second.paths
    are_sheets = all(path.suffix.lower() in SHEETS for path in paths)
    return are_sheets and not second.is_folder and len({path.name for path in paths}) == len(paths)


def _find(name: str) -> Files:
    """A file of this name, or else the bundled example, or else a folder of CSV files."""
    path = Path(os.path.expanduser(name))  # noqa: PTH111 (Path.expanduser may raise)
    try:
        if example := None if path.is_file() else examples.path(name):
            return Files((example,), name)
        if name and path.is_dir():
            sheets = sorted(x for x in path.glob("[!.]*") if x.suffix.lower() in SHEETS)
            if not sheets:
                raise InputError(f"{name}: this folder holds no CSV files; give a file")
            return Files(tuple(sheets), name, is_folder=True)
        if name and path.exists():
            return Files((path,), name)
    except OSError as error:
        raise InputError(
            f"{printable(name)}: cannot read it ({error.strerror}); check the path"
        ) from None
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{printable(name)}: there is no such file; check the path")
    mend = suggestion(name, examples.names())
    raise InputError(f"{printable(name)}: no such file or example; {mend}")
