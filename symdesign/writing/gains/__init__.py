"""Files of gains, for every kind of controller. The extension picks the format."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from symdesign.errors import InputError
from symdesign.model import Design
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.text import listed
from symdesign.writing.gains import archives, header, plain, typeset
from symdesign.writing.gains.contents import Contents
from symdesign.writing.output import file_kind


class _Format(NamedTuple):
    write: Callable[[Contents], str | bytes]
    holds_doubles: bool
    """Whether its numbers are, or can only be used as, binary floats."""


_FORMATS = {
    ".npz": _Format(archives.npz, True),
    ".mat": _Format(archives.mat, True),
    ".m": _Format(plain.script, True),
    ".json": _Format(plain.json_text, False),
    ".csv": _Format(plain.sheet, False),
    ".tex": _Format(typeset.document, False),
    ".h": _Format(header.header, True),
}

_LONG_FORMATS = listed(suffix for suffix, kind in _FORMATS.items() if not kind.holds_doubles)
"""The extensions of the formats that keep any number of digits."""


def keeps_digits(path: str | os.PathLike[str], digits: object) -> bool:
    """Whether such a file holds decimals of this length, or the doubles that they stand for."""
    is_long = isinstance(digits, int) and digits > DOUBLE_DIGITS
    return not (_format(path).holds_doubles and is_long)


def check_gains_path(path: str | os.PathLike[str], digits: object = None) -> None:
    """Refuse an unknown extension, and a format that would round the gains once more."""
    if not keeps_digits(path, digits):
        raise InputError(
            f"{path}: its numbers become doubles, which do not hold {digits} digits; "
            f"ask for {DOUBLE_DIGITS} at most, or write one of {_LONG_FORMATS}"
        )


def gains_file(
    path: str | os.PathLike[str], design: Design, assessment: Assessment, notes: Sequence[str]
) -> str | bytes:
    """The contents for a path: the notes and exactly the assessed numbers, the same each time."""
    check_gains_path(path, assessment.gains.precision)
    return _format(path).write(Contents(design, assessment, notes, Path(path).stem))


def _format(path: str | os.PathLike[str]) -> _Format:
    return _FORMATS[file_kind(path, _FORMATS)]
