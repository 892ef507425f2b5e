"""Gains for u = F x + G, from a file that `export` wrote or from anywhere else."""

import csv
import os
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symdesign import limits
from symdesign.analysis.wording import listed, printable
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.formats import entries
from symdesign.formats.messages import located, note, quoted
from symdesign.formats.readers.spreadsheet import read_sheets
from symdesign.formats.readers.variables import SHEETS, SUFFIXES, named_matrices, read_variables
from symdesign.formats.text import parse_toml, read_text
from symdesign.model import Gains, Plant, Problem

_NAME = re.compile(
    r"(?:.*?(?:\((?P<item>[0-9]{1,4})\))?\.)?(?P<letter>F|G|Kr|K)"
    r"(?:(?:_?|\{|\(:,:,)(?P<mode>[0-9]{1,4})[})]?|\[(?P<index>[0-9]{1,4})\])?"
)
"""F, F1, F_1, F{1}, F(:,:,1) and F[0], also as fields: gains.F1 and modes(1).F."""

_LABELLED = re.compile(r'(?m)^"?(?:F|G|Kr|K)[0-9]*"?([,;\t])')

_Group = dict[int | None, tuple[str, Matrix]]
"""The matrices of one letter by their mode, which is None if the name gives none."""


def read_gains(source: Any, problem: Problem) -> Gains:
    """From a file, a folder of CSV files, a mapping, or an object with `F` and `G`."""
    if isinstance(source, str | os.PathLike):
        origin, variables = os.fspath(source), _read_file(Path(source), problem.plant)
    else:
        origin = "gains"
        variables = named_matrices(_as_mapping(source), origin, binary=True)
    groups: dict[str, _Group] = defaultdict(dict)
    for name in variables:
        if parts := _NAME.fullmatch(name):
            number = parts["index"] or parts["mode"] or parts["item"]
            mode = int(number) + bool(parts["index"]) if number else None
            if other := groups[parts["letter"]].get(mode):
                raise InputError(f"{origin}: {listed([other[0], name])} mean the same; keep one")
            matrix = Matrix.zeros(0, 0) if parts["letter"] == "K" else variables[name]
            groups[parts["letter"]][mode] = name, matrix
    with located(origin):
        if not groups["F"]:
            raise InputError(_without_F(groups["K"], list(variables)))
        return _gains(groups, problem, by_columns=origin.lower().endswith((".m", ".mat")))


def _without_F(K: _Group, names: list[str]) -> str:
    if K:
        return (
            f"it holds {listed(name for name, _ in K.values())}, whose sign is not known. "
            "Gains here are for u = F x + G; if yours are for u = −K x, give F1 = −K1, and so on"
        )
    return f"expected F1, G1, F2, … for u = F x + G, but found {listed(names) or 'nothing'}"


def _gains(groups: dict[str, _Group], problem: Problem, by_columns: bool) -> Gains:
    plant, r = problem.plant, Matrix.column(problem.reference)
    F = _per_mode("F", groups["F"], plant, plant.n)
    Kr = _per_mode("Kr", groups["Kr"], plant, plant.p) if groups["Kr"] else None
    if groups["G"]:
        G = _per_mode("G", _unstacked(groups["G"], plant, by_columns), plant, 1)
        return Gains.stored(F, G, Kr)
    if Kr is None:
        raise InputError(
            "it has no G, on which overshoot and offset depend; give G1, … (zeros if none is "
            "used) or Kr1, …. To keep the record's steady state, add (its F − yours) x_ss to its G"
        )
    note("the gains have no G, so the bounds are for G = Kr r, computed without rounding")
    return Gains(F, tuple(matrix @ r for matrix in Kr), Kr)


def _unstacked(G: _Group, plant: Plant, by_columns: bool) -> _Group:
    """One G for all modes has a row for each, or a column: MATLAB's choice if both fit."""
    count = len(plant.modes)
    if list(G) != [None] or count == 1:
        return G
    name, matrix = G[None]
    for kind in ("column", "row") if by_columns else ("row", "column"):
        rows = matrix if kind == "row" else matrix.T
        if rows.shape == (count, plant.m):
            if count == plant.m:
                note(f"each {kind} of {name} is read as the G of one mode")
            return {q + 1: (name, rows.take_rows([q])) for q in range(count)}
    return G


def _per_mode(letter: str, group: _Group, plant: Plant, width: int) -> tuple[Matrix, ...]:
    modes = range(1, len(plant.modes) + 1)
    if list(group) == [None] and len(modes) == 1:
        group = {1: group[None]}
    if set(group) != set(modes):
        raise InputError(
            f"it holds {listed(name for name, _ in group.values())}, but the plant needs one "
            f"{letter} a mode; give {listed(f'{letter}{q}' for q in modes)}"
        )
    return tuple(_shaped(*group[q], plant.m, width) for q in modes)


def _shaped(name: str, matrix: Matrix, height: int, width: int) -> Matrix:
    """A vector may lie either way."""
    if matrix.shape == (height, width):
        return matrix
    is_turned = matrix.shape == (width, height)
    if is_turned and 1 in matrix.shape:
        return matrix.T
    raise InputError(
        f"{printable(name)} is {matrix.height} × {matrix.width}, but must be {height} × {width}, "
        f"with a row per input; {'transpose it' if is_turned else 'is it for another plant?'}"
    )


def _as_mapping(source: Any) -> dict[str, Any]:
    if isinstance(source, Mapping):
        return {str(key): value for key, value in source.items()}
    if hasattr(source, "F") and hasattr(source, "G"):
        return {"F": source.F, "G": source.G}
    raise InputError(f"gains: give a file or a mapping with F1, G1, …, not {quoted(source)}")


def _read_file(path: Path, plant: Plant) -> Mapping[str, Matrix]:
    suffix = path.suffix.lower()
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in SHEETS)
        files = [file for file in files if _NAME.fullmatch(file.stem)]
        sheets = zip(files, read_sheets(files), strict=True)
        return named_matrices({file.stem: sheet.rows for file, sheet in sheets}, str(path))
    if suffix in (*SUFFIXES, ".json"):
        return read_variables(path, binary=True)
    if suffix == ".toml":
        document = parse_toml(read_text(path, limits.TEXT_BYTES), str(path))
        return named_matrices(document, str(path))
    if suffix in SHEETS:
        return _read_sheet(path, plant)
    raise InputError(
        f"{path}: gains are read from .npz, .mat, .m, .json, .toml and .csv files only; "
        "`export` writes the same numbers in every format"
    )


def _read_sheet(path: Path, plant: Plant) -> Mapping[str, Matrix]:
    """Lines that start with their matrix and input, or else [F G] with the modes stacked."""
    text = read_text(path, limits.TEXT_BYTES)
    if labelled := _LABELLED.search(text):
        tables = defaultdict(list)
        try:
            for cells in csv.reader(
                filter(_LABELLED.match, text.split("\n")), delimiter=labelled[1]
            ):
                while len(cells) > 2 and not cells[-1]:  # a spreadsheet pads short lines
                    cells.pop()
                tables[cells[0]].append(cells[2:])
        except csv.Error:
            raise InputError(f"{path}: a cell does not end; close its quote") from None
        return named_matrices(dict(tables), str(path))
    (sheet,), m, n, modes = read_sheets([path]), plant.m, plant.n, range(len(plant.modes))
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
