"""Gains as .npz and .mat files, without the time stamps that their usual writers add."""

import io
import re
import unicodedata
import zipfile
from typing import Any

import numpy as np

from symdesign.writing.gains.contents import Contents

# The codes of the MAT-file format, version 5: first how data is stored, then classes of arrays.
_INT8, _INT32, _UINT32, _SINGLE, _DOUBLE, _MATRIX, _UTF16 = 1, 5, 6, 7, 9, 14, 17
_CELL_CLASS, _CHAR_CLASS, _DOUBLE_CLASS, _SINGLE_CLASS = 1, 4, 6, 7

_BEYOND_16_BITS = re.compile("[\U00010000-\U0010ffff]")


def npz(contents: Contents) -> bytes:
    """A numpy archive. Vectors are flat, so that `F @ x + G` is too. Nothing is pickled."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, value in (_arrays(contents) | contents.facts).items():
            entry = zipfile.ZipInfo(f"{name}.npy")
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # the same on every system
            with archive.open(entry, "w") as member:
                np.save(member, value, allow_pickle=False)
    return file.getvalue()


def mat(contents: Contents) -> bytes:
    """A MAT-file of version 5. Signals are columns, and lists of text are cell arrays."""
    title = f"MATLAB 5.0 MAT-file, written by symdesign: {contents.law}".ljust(116).encode()
    variables = _arrays(contents) | contents.facts
    for name in (*(x.name for x in contents.variables if x.shape == "vector"), "reference"):
        if name in variables:
            variables[name] = np.reshape(variables[name], (-1, 1))
    return title + bytes(8) + b"\0\1IM" + b"".join(_element(*x) for x in variables.items())


def _arrays(contents: Contents) -> dict[str, Any]:
    """Each variable in the precision of the gains, with as many dimensions as its shape has."""
    kind = "<f4" if contents.is_single else "<f8"
    index: dict[str, Any] = {"matrix": np.s_[:, :], "vector": np.s_[:, 0], "scalar": np.s_[0, 0]}
    variables = contents.variables + contents.systems
    return {x.name: x.matrix.to_numpy().astype(kind)[index[x.shape]] for x in variables}


def _element(name: str, value: Any) -> bytes:
    """One variable. scipy would write text as UTF-8, of which Octave reads too few bytes."""
    if isinstance(value, str):
        text = _BEYOND_16_BITS.sub(_stand_in, value).encode("utf-16-le")
        kind, shape, data = _CHAR_CLASS, (1, len(text) // 2), _tagged(_UTF16, text)
    elif isinstance(value, list) and isinstance(value[0], str):
        kind, shape = _CELL_CLASS, (len(value), 1)
        data = b"".join(_element("", text) for text in value)
    else:
        array = np.array(value, ndmin=2)
        is_single = array.dtype == "<f4"
        kind, storage = (_SINGLE_CLASS, _SINGLE) if is_single else (_DOUBLE_CLASS, _DOUBLE)
        shape = array.shape
        data = _tagged(storage, array.astype("<f4" if is_single else "<f8").tobytes("F"))
    head = _tagged(_UINT32, _words(kind, 0)) + _tagged(_INT32, _words(*shape))
    return _tagged(_MATRIX, head + _tagged(_INT8, name.encode()) + data)


def _stand_in(character: re.Match[str]) -> str:
    """Text in place of a character beyond 16 bits: its plain form, or else its code point.

    MATLAB counts such a character as two and scipy as one, so no stated length suits both.
    """
    plain = unicodedata.normalize("NFKC", character[0])
    return f"[U+{ord(character[0]):X}]" if _BEYOND_16_BITS.search(plain) else plain


def _tagged(storage: int, data: bytes) -> bytes:
    """The data behind its type and its length, padded to a multiple of 8 bytes."""
    return _words(storage, len(data)) + data + bytes(-len(data) % 8)


def _words(*values: int) -> bytes:
    return np.array(values, "<u4").tobytes()
