"""The files beside a script: other scripts, functions and .mat files.

Only plain files in the script's own folder are opened. No path and no link leads out of it.
"""

import itertools
import os
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading import entries
from symdesign.reading.messages import located, quoted
from symdesign.reading.readers.script import arrays, tokens
from symdesign.reading.readers.script.program import Function, Program, parse
from symdesign.reading.readers.workspace import Workspace, attempt
from symdesign.reading.text import read_text

_OPAQUE_CODE = (".mlx", ".p", ".oct", ".mex", ".mexa64", ".mexw64", ".mexmaci64", ".mexmaca64")
"""Code that MATLAB or Octave would call, but that cannot be read here."""


class NotBesideError(InputError):
    """The script names a file that is not in its folder."""


class Folder:
    """Finds and reads what a script refers to, each file once."""

    def __init__(self, path: Path | None, work: arrays.Work) -> None:
        self._path, self._work = path, work
        self._opened: dict[str, Any] = {}
        self._bytes_left = limits.FILE_BYTES
        self.is_left = False
        """Whether the script may have changed the current folder."""
        self.has_longer_path = False
        """Whether the script may have added folders to MATLAB's search path."""
        self.rewritten: set[str] = set()
        """The stems of files that the script may have written. "*" stands for any file."""

    @cached_property
    def _names(self) -> set[str]:
        try:
            return {entry.name for entry in self._path.iterdir()} if self._path else set()
        except OSError:
            return set()

    @cached_property
    def _code_below(self) -> dict[str, str]:
        """For each function in a subfolder, the name of that subfolder."""
        walk = itertools.islice(os.walk(self._path), limits.SCRIPT_FILES) if self._path else ()
        return {
            Path(name).stem: Path(folder).name
            for folder, _, names in walk
            for name in names
            if Path(folder) != self._path and name.endswith((".m", *_OPAQUE_CODE))
        }

    def defines(self, name: str) -> bool:
        """Whether a file of the user's goes by this name, and so hides any built-in function."""
        if any(name + suffix in self._names for suffix in (".m", *_OPAQUE_CODE)):
            return True
        if not self._names.isdisjoint(("+" + name, "@" + name)):  # a package or a class
            return True
        if self.has_longer_path or self.is_left:
            return name in self._code_below
        return "private" in self._names and self._code_below.get(name) == "private"

    def program(self, name: str) -> Program:
        """The script or function file that a name, with or without ".m", stands for."""
        stem = name.removesuffix(".m")
        if not self._names.isdisjoint(["@" + stem, *(stem + suffix for suffix in _OPAQUE_CODE)]):
            raise InputError(f"{quoted(name)} is not a plain .m file")
        program: Program = self._contents(stem + ".m")
        return program

    def load(self, arguments: Sequence[Any]) -> Workspace:
        """The variables that MATLAB's `load` gives for these arguments."""
        words = [x for x in arguments if not isinstance(x, str) or x != "-mat"]
        if not words or not all(isinstance(x, str) and not x.startswith("-") for x in words):
            raise InputError("load is followed only with the plain name of a .mat file")
        file, *patterns = words
        if file in self._names and not file.endswith(".mat"):
            raise InputError(f"{quoted(file)} is not a .mat file")
        stored: Workspace = self._contents(file if Path(file).suffix else file + ".mat")
        return {
            name: value
            for name, value in stored.items()
            if any(fnmatchcase(name, pattern) for pattern in patterns or ["*"])
        }

    def _contents(self, name: str) -> Any:
        """What a file holds, unless the script may have changed it or left the folder."""
        name = name.removeprefix("./").removeprefix(".\\")
        if self.is_left:
            raise InputError(f"{quoted(name)} is looked for after the script changes its folder")
        if self.rewritten & {"*", Path(name).stem}:
            raise InputError(f"the script may write {quoted(name)} before it reads it")
        if name not in self._opened:
            try:
                self._opened[name] = self._read(name)
            except InputError as error:
                self._opened[name] = error
        if isinstance(self._opened[name], InputError):
            raise self._opened[name].with_traceback(None)
        return self._opened[name]

    def _read(self, name: str) -> Program | Workspace:
        """Parse a .m file or decode a .mat file, within the limits for one script."""
        if self._path is None or name not in self._names:
            raise NotBesideError(f"{quoted(name)} is not in the script's folder")
        path = Path(os.path.realpath(self._path / name))
        if path.parent != self._path.resolve() or not os.path.isfile(path):  # noqa: PTH113
            raise InputError(f"{quoted(name)} is not a plain file in the script's folder")
        self._bytes_left -= path.stat().st_size
        if len(self._opened) >= limits.SCRIPT_FILES or self._bytes_left < 0:
            raise InputError(
                f"{quoted(name)} is past the limit of {limits.SCRIPT_FILES} files "
                f"or {limits.FILE_BYTES >> 20} MB"
            )
        if name.endswith(".m"):
            return self._parsed(path, name)
        from symdesign.reading.readers.mat import read_mat

        stored = read_mat(path)
        self._bytes_left -= _bytes_in(stored)
        # Smallest first, so that long logs cannot use up the work before the parameters are read.
        by_size = sorted(stored, key=lambda key: _bytes_in(stored[key]))
        return {key: attempt(self._converted, stored[key]) for key in by_size}

    def _parsed(self, path: Path, name: str) -> Program:
        if not path.stat().st_size:
            return Program([], [])
        text = read_text(path, limits.TEXT_BYTES)
        with located(name):
            self._work.spend(len(text))
            statements = list(tokens.statements(text, name))
            if statements and statements[0][0].text == "classdef":
                return Program([], [Function(statements[0], statements[1:])])
            return parse(statements)

    def _converted(self, value: Any) -> Any:
        """A stored value as the script would see it, with exact numbers for its doubles."""
        if isinstance(value, dict):
            return {key: attempt(self._converted, item) for key, item in value.items()}
        if isinstance(value, list):
            return [attempt(self._converted, item) for item in value]
        if not isinstance(value, np.ndarray):
            return value
        if value.dtype.newbyteorder("=") != np.float64:  # other classes round or saturate
            raise InputError("it is stored as another class than real doubles")
        if value.size > limits.STATES**2:
            raise InputError(f"it is stored with more than {limits.STATES**2:,} entries")
        self._work.allocate(value.shape, bits=1024)
        return arrays.each(entries.number, value.astype(object))


def _bytes_in(value: Any) -> int:
    """The memory that the arrays in a stored value take."""
    if isinstance(value, dict | list):
        return sum(map(_bytes_in, value.values() if isinstance(value, dict) else value))
    return int(getattr(value, "nbytes", 0))
