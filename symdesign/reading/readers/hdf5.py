"""MAT-files of version 7.3, which are HDF5.

The HDF5 library can crash or loop for ever on a damaged file, so it runs in a process of its own.
That process gets the file's bytes, and answers in JSON.
"""

import base64
import io
import json
import math
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.readers.workspace import (
    Allowance,
    Unreadable,
    Workspace,
    attempt,
    broken_library,
    from_sparse,
    matlab_object,
    readable,
)


def read_hdf5(data: bytes) -> Workspace:
    """The variables of the file. Raises `subprocess.CalledProcessError` if it is damaged."""
    paths = os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, sys.path)])
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=data,
            capture_output=True,
            timeout=limits.HDF5_SECONDS,
            check=True,
            env=os.environ | {"PYTHONPATH": paths, "HDF5_PLUGIN_PRELOAD": "::"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"not read within the limit of {limits.HDF5_SECONDS} s, so it may be damaged; "
            "save the plant alone"
        ) from None
    if not child.stdout:
        raise ValueError("no answer")  # the exit code is lost where SIGCHLD is ignored
    workspace: Workspace = json.loads(child.stdout, object_hook=_decoded)
    if "/import" in workspace:
        raise broken_library("h5py", workspace["/import"])
    return workspace


def _encoded(value: Any) -> dict[str, Any]:
    """An array or an `Unreadable` as JSON. The keys start with a slash, as no HDF5 name does."""
    if isinstance(value, Unreadable):
        return {"/unreadable": asdict(value)}
    data = base64.b64encode(value.tobytes()).decode()
    return {"/array": data, "type": value.dtype.str, "shape": value.shape}


def _decoded(table: dict[str, Any]) -> Any:
    """Undo `_encoded`."""
    if "/array" in table:
        data = base64.b64decode(table["/array"])
        return np.frombuffer(data, table["type"]).reshape(table["shape"])
    return Unreadable(**table["/unreadable"]) if "/unreadable" in table else table


def _has_class(node: Any) -> bool:
    return isinstance(node, Unreadable) or "MATLAB_class" in node.attrs


class _Decoder:
    """Turns the nodes of an HDF5 file into the values of a workspace."""

    def __init__(self, file: Any) -> None:
        self.file, self.allowance = file, Allowance()

    def struct(self, group: Any, name: str, depth: int) -> Any:
        """Decode a group: the file itself, a struct or a struct array."""
        import h5py

        self.allowance.enter(depth, len(group))
        nodes = {
            key: attempt(group.__getitem__, key)
            for key in group
            if not key.startswith("#") and isinstance(group.get(key, getlink=True), h5py.HardLink)
        }
        fields = {
            key: attempt(self._value, nodes[key], name or key, depth + 1)
            for key in sorted(nodes, key=lambda key: getattr(nodes[key], "size", 0) or 0)
        }
        # Each field of a struct array is a list of references that has no class of its own.
        lists = [x for key, x in fields.items() if not _has_class(nodes[key])]
        if depth and len(lists) == len(fields) > 0 and all(isinstance(x, list) for x in lists):
            return [dict(zip(fields, row, strict=True)) for row in zip(*lists, strict=True)]
        return fields

    def _value(self, node: Any, name: str, depth: int) -> Any:
        """Decode a node of any class."""
        import h5py

        kind = readable(node).attrs.get("MATLAB_class", "")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        if "MATLAB_object_decode" in node.attrs:
            return matlab_object(name, kind)
        if "MATLAB_sparse" in node.attrs:
            return self._sparse(node)
        if isinstance(node, h5py.Group):
            return self.struct(node, name, depth)
        if node.attrs.get("MATLAB_empty"):
            return np.zeros((0, 0))
        if h5py.check_ref_dtype(node.dtype):
            self.allowance.enter(depth, node.size)
            items = [self.file[reference] for reference in self._array(node).flat]
            return [attempt(self._value, item, name, depth + 1) for item in items]
        if not kind:
            raise InputError(
                "MATLAB did not write it, so rows cannot be told from columns; "
                "use save -v7 in Octave, or numpy.savez"
            )
        array = self._numbers(node).T
        if kind != "char":
            return array
        if array.ndim > 2:
            raise InputError("it is a text of more than two dimensions")
        lines = ["".join(map(chr, row)).rstrip() for row in array]
        return lines[0] if len(lines) == 1 else lines

    def _sparse(self, group: Any) -> Any:
        shape = (int(group.attrs["MATLAB_sparse"]), group["jc"].size - 1)
        self.allowance.take(shape, 8 * math.prod(shape))
        if "data" not in group:
            return np.zeros(shape)
        return from_sparse(
            shape, *(self._numbers(group[key]).ravel() for key in ("ir", "jc", "data"))
        )

    def _numbers(self, dataset: Any) -> Any:
        if dataset.dtype.names == ("real", "imag"):
            pairs = self._array(dataset)
            return pairs["real"] + 1j * pairs["imag"]
        if dataset.dtype.kind not in "biufc":
            raise InputError("it is not a matrix of numbers")
        return self._array(dataset)

    def _array(self, dataset: Any) -> Any:
        """Read a dataset, if it lies in this file and is within the limits."""
        if dataset.file != self.file or dataset.external or dataset.is_virtual:
            raise InputError("its data lie in another file; save the plant in one file")
        largest = max(dataset.size, math.prod(dataset.chunks or ()))
        self.allowance.take(dataset.shape[::-1], largest * dataset.dtype.itemsize)
        return np.asarray(dataset[()])


def _main() -> None:
    """Decode the file on standard input, and write its variables to standard output."""
    import faulthandler

    try:
        import h5py
    except Exception as error:  # one that was built for another numpy raises ValueError
        json.dump({"/import": f"{type(error).__name__}: {error}"}, sys.stdout)
        return
    faulthandler.dump_traceback_later(2 * limits.HDF5_SECONDS, exit=True)  # if the parent is gone
    with h5py.File(io.BytesIO(sys.stdin.buffer.read()), "r") as file:
        json.dump(_Decoder(file).struct(file, "", 0), sys.stdout, default=_encoded)


if __name__ == "__main__":
    _main()
