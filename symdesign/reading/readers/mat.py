"""MAT-files.

Versions 4 to 7 are decoded here. scipy's compiled reader can crash the interpreter on a damaged
file, and unpacks an array inside a struct before its size can be checked.
"""

import math
import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.reading.messages import located
from symdesign.reading.readers.workspace import (
    Allowance,
    Unreadable,
    Workspace,
    attempt,
    damage_reported,
    from_sparse,
    matlab_object,
)
from symdesign.reading.text import read_bytes

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_STORAGE |= {12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_STORAGE_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _DOUBLE, _LAST_NUMERIC, _OPAQUE = 1, 2, 3, 4, 5, 6, 15, 17
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
_HEADER_BYTES = 4096
"""More than the flags, dimensions and name of any variable take."""


def read_mat(path: Path) -> Workspace:
    """The variables of a MAT-file of any version."""
    data = read_bytes(path)
    with located(str(path)), damage_reported("not a MAT-file, or a damaged one"):
        if _HDF5_MARK in (data[:8], data[512:520]):
            from symdesign.reading.readers.hdf5 import read_hdf5

            return read_hdf5(data)
        if data.startswith((b"# Created by Octave", b"# name:", b"Octave-1-")):
            raise InputError("this is Octave's own format; save it with: save -v7 plant.mat A B C")
        if 0 in data[:4]:
            return _read_version_4(data)
        return _Decoder({b"IM": "<", b"MI": ">"}[data[126:128]]).workspace(memoryview(data)[128:])


def _read_version_4(data: bytes) -> Workspace:
    """Decode version 4, in which each variable is five numbers, a name and the entries."""
    found: Workspace = {}
    allowance, at = Allowance(), 0
    while at < len(data):
        allowance.enter(0)
        order = "<" if 0 <= struct.unpack_from("<i", data, at)[0] < 1000 else ">"
        code, height, width, is_complex, length = struct.unpack_from(order + "5I", data, at)
        if code // 100 != (10 if order == ">" else 0) or is_complex > 1:
            raise ValueError("not a header of version 4")
        dtype = np.dtype(order + _STORAGE_4[code // 10 % 10])
        start = at + 20 + length
        parts = np.frombuffer(data, dtype, height * width * (1 + is_complex), start)
        parts = parts.reshape((height, width, 1 + is_complex), order="F")
        name = _word(memoryview(data)[at + 20 : start])
        found[name] = attempt(_value_of_version_4, code % 10, parts, allowance)
        at = start + parts.nbytes
    return found


def _value_of_version_4(kind: int, parts: Any, allowance: Allowance) -> Any:
    """A full matrix, a text or a sparse matrix, from its real and imaginary parts."""
    allowance.take(parts.shape[:2], 8 * parts.size)
    table = parts[:, :, 0].astype(float) if parts.dtype.kind != "f" else parts[:, :, 0]
    if kind == 0:
        return table + 1j * parts[:, :, 1] if parts[:, :, 1:].any() else table
    if kind == 1:
        lines = ["".join(chr(int(code)) for code in row).rstrip() for row in table]
        return lines[0] if len(lines) == 1 else lines
    # Each line holds a row, a column and a value. The last one holds the size.
    shape = int(table[-1, 0]), int(table[-1, 1])
    rows, columns = (table[:-1, :2].astype(np.int64) - 1).T
    if kind != 2 or min(*shape, *rows, *columns) < 0:
        raise ValueError("not a sparse matrix")
    allowance.take(shape, 8 * math.prod(shape))
    values = table[:-1, 2] + 1j * table[:-1, 3] if table[:, 3:].any() else table[:-1, 2]
    dense = np.zeros(shape, values.dtype)
    np.add.at(dense, (rows, columns), values)
    return dense


class _Elements:
    """A cursor over data elements, each of which is a type, a size and that many bytes."""

    def __init__(self, data: memoryview, order: str) -> None:
        self.data, self.order, self.at = data, order, 0

    def next(self) -> tuple[int, memoryview]:
        """The type and the bytes of the next element."""
        kind, size = struct.unpack_from(self.order + "II", self.data, self.at)
        start, length = self.at + 8, size if kind == _COMPRESSED else size + -size % 8
        self.at = start + length
        if kind >> 16:  # up to four bytes share a word with their type and size
            kind, size, self.at, start = kind & 0xFFFF, kind >> 16, start, start - 4
        if start + size > len(self.data):
            raise ValueError("truncated element")
        return kind, self.data[start : start + size]

    def numbers(self) -> Any:
        """The next element as a flat array."""
        kind, data = self.next()
        return np.frombuffer(data, self.order + _STORAGE[kind])

    def word(self) -> str:
        """The next element as a name."""
        return _word(self.next()[1])


class _Decoder:
    """Decodes versions 5 to 7, in the given byte order."""

    def __init__(self, order: str) -> None:
        self.order, self.allowance = order, Allowance()

    def workspace(self, data: memoryview) -> Workspace:
        """Decode every variable that follows the header of the file."""
        elements, stored = _Elements(data, self.order), []
        while elements.at < len(data):
            self.allowance.enter(0)
            stored.append(self._peek(*elements.next()))
        found: Workspace = {name: None for name, *_ in stored if name}
        last = {name: rest for name, *rest in stored if name}
        # Smallest first, so that long logs cannot use up the allowance before the plant is read.
        for name in sorted(found, key=lambda name: last[name][1]):
            found[name] = attempt(self._variable, *last[name])
        return found

    def _peek(self, kind: int, data: memoryview) -> tuple[Any, ...]:
        """A variable's name, shape and unpacked size, from its first bytes."""
        head, size = data, len(data)
        if kind == _COMPRESSED:
            start = zlib.decompressobj().decompress(data[: 2 * _HEADER_BYTES], _HEADER_BYTES)
            head, size = memoryview(start)[8:], struct.unpack_from(self.order + "II", start)[1]
        elif kind != _MATRIX:
            raise ValueError("not a variable")
        _, shape, name = _header(_Elements(head, self.order))
        return name, shape, size, kind, data

    def _variable(self, shape: tuple[int, ...], size: int, kind: int, data: memoryview) -> Any:
        """Unpack and decode one variable."""
        self.allowance.take(shape, size)
        if kind == _COMPRESSED:
            inflater = zlib.decompressobj()
            data = memoryview(inflater.decompress(data, size + 16))[8:]
            if not inflater.eof:
                raise ValueError("the checksum was not reached")
        return self._value(data, "", 0)

    def _value(self, data: memoryview, outer_name: str, depth: int) -> Any:
        """Decode an array of any class. An item of a container has no name of its own."""
        if not data:
            return np.zeros((0, 0))
        elements = _Elements(data, self.order)
        flags, shape, name = _header(elements)
        kind, name = flags & 0xFF, name or outer_name
        self.allowance.take(shape, 8 * math.prod(shape) if kind == _SPARSE else 0)
        if kind in (_CELL, _STRUCT):
            return self._container(elements, kind == _STRUCT, math.prod(shape), name, depth + 1)
        if kind == _CHAR:
            return _characters(elements, shape)
        if kind == _SPARSE:
            rows, starts = elements.numbers(), elements.numbers()
            if flags & _LOGICAL_FLAG:  # MATLAB writes bytes under the tag of doubles; all are 1
                return from_sparse(shape, rows, starts, np.ones(len(rows), "u1"))
            return from_sparse(shape, rows, starts, self._doubles(_values(elements, flags)))
        if _DOUBLE <= kind <= _LAST_NUMERIC:
            values = _values(elements, flags).reshape(shape, order="F")
            return self._doubles(values) if kind == _DOUBLE else values
        if kind == _OPAQUE:
            elements.word()
        if kind in (_OBJECT, _OPAQUE):
            return matlab_object(name, elements.word())
        return Unreadable("it is not a matrix")

    def _doubles(self, values: Any) -> Any:
        """Widen an array of class double, which MATLAB may have stored as small integers."""
        if values.dtype.kind == "c" or values.dtype == float:
            return values
        self.allowance.take(values.shape, 8 * values.size)
        return values.astype(float)

    def _container(
        self, elements: _Elements, is_struct: bool, count: int, name: str, depth: int
    ) -> Any:
        """Decode a cell array or a struct array."""

        def item() -> Any:
            return attempt(self._value, elements.next()[1], name, depth)

        if not is_struct:
            self.allowance.enter(depth, count)
            return [item() for _ in range(count)]
        width, names = int(elements.numbers()[0]), elements.next()[1]
        starts = range(0, len(names), max(width, 1))
        self.allowance.enter(depth, max(count, 1) * max(len(starts), 1))
        fields = [_word(names[i : i + width]) for i in starts]
        structs = [{field: item() for field in fields} for _ in range(count)]
        return structs[0] if count == 1 else structs


def _header(elements: _Elements) -> tuple[int, tuple[int, ...], str]:
    """The flags, the shape and the name with which every array starts."""
    flags = int(elements.numbers()[0])
    shape = () if flags & 0xFF == _OPAQUE else tuple(map(int, elements.numbers()[:64]))
    if any(size < 0 for size in shape):
        raise ValueError("negative size")
    return flags, shape, elements.word()


def _values(elements: _Elements, flags: int) -> Any:
    """The entries of a numeric array, in the type in which they are stored."""
    values = elements.numbers()
    if flags & _COMPLEX_FLAG:
        imaginary = elements.numbers()
        if imaginary.any():
            values = values.astype(complex)
            values.imag = imaginary
    return values


def _characters(elements: _Elements, shape: tuple[int, ...]) -> str | list[str]:
    """A text, or the rows of a matrix of characters."""
    kind, data = elements.next()
    if kind == _UTF8:
        text = str(data, "utf-8", "replace")
    else:
        text = "".join(map(chr, np.frombuffer(data, elements.order + _STORAGE[kind])[: 2**16]))
    height = min(shape[0], len(text))
    return text if height <= 1 else [text[i::height].rstrip() for i in range(min(height, 2**12))]


def _word(data: memoryview) -> str:
    return bytes(data[:256]).partition(b"\0")[0].decode("utf-8", "replace")
