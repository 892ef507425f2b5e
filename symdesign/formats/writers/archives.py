"""The binary formats, without the time stamps that their usual writers add."""

import io
import zipfile
from typing import Any

import numpy as np

from symdesign.formats.writers.contents import LAW, Contents

_MAT_TITLE = f"MATLAB 5.0 MAT-file, written by symdesign: {LAW}".ljust(116).encode()


def npz(contents: Contents) -> bytes:
    """G is flat, so that `F @ x + G` is too. Nothing is pickled."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, value in (_arrays(contents) | contents.facts).items():
            entry = zipfile.ZipInfo(f"{name}.npy")
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            with archive.open(entry, "w") as member:
                np.save(member, value[:, 0] if name[0] == "G" else value, allow_pickle=False)
    return file.getvalue()


def mat(contents: Contents) -> bytes:
    """Version 5. G is a column, and lists of text are cell arrays."""
    variables = (_element(*item) for item in (_arrays(contents) | contents.facts).items())
    return _MAT_TITLE + bytes(8) + b"\0\1IM" + b"".join(variables)


def _arrays(contents: Contents) -> dict[str, Any]:
    kind = "<f4" if contents.is_single else "<f8"
    return {x.name: x.matrix.to_numpy().astype(kind) for x in contents.variables}


def _element(name: str, value: Any) -> bytes:
    """One variable. scipy writes text as UTF-8, of which Octave reads too few bytes."""
    if isinstance(value, str):
        text = value.encode("utf-16-le")
        kind, shape, data = 4, (1, len(text) // 2), _tagged(17, text)
    elif isinstance(value, list) and isinstance(value[0], str):
        kind, shape, data = 1, (len(value), 1), b"".join(_element("", text) for text in value)
    else:
        array = np.array(value, ndmin=2)
        kind, storage, layout = (7, 7, "<f4") if array.dtype == "<f4" else (6, 9, "<f8")
        shape, data = array.shape, _tagged(storage, array.astype(layout).tobytes("F"))
    head = _tagged(6, _words(kind, 0)) + _tagged(5, _words(*shape)) + _tagged(1, name.encode())
    return _tagged(14, head + data)


def _tagged(storage: int, data: bytes) -> bytes:
    return _words(storage, len(data)) + data + bytes(-len(data) % 8)


def _words(*values: int) -> bytes:
    return np.array(values, "<u4").tobytes()
