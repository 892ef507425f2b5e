"""numpy archives. Each array's header is checked before it is unpacked; nothing is unpickled."""

import io
import math
import warnings
import zipfile
from pathlib import Path
from typing import Any

from numpy.lib import format as npy

from symdesign.errors import InputError
from symdesign.reading.messages import located
from symdesign.reading.readers.workspace import Allowance, Workspace, attempt, damage_reported
from symdesign.reading.text import read_bytes


def read_npz(path: Path) -> Workspace:
    """The arrays of an .npz file by name."""
    data, allowance = read_bytes(path), Allowance()
    with (
        located(str(path)),
        damage_reported("not an .npz file, or a damaged one"),
        warnings.catch_warnings(action="ignore"),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
    ):
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        allowance.enter(0, len(members))
        return {
            member.filename.removesuffix(".npy"): attempt(_array, archive, member, allowance)
            for member in sorted(members, key=lambda member: member.file_size)
        }


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: Allowance) -> Any:
    """Unpack one array, after checking the size that its header claims."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("numpy did not compress it; save it with numpy.savez")
    with archive.open(member) as file:
        head = io.BytesIO(file.read(2**14))
        is_first_version = npy.read_magic(head) == (1, 0)
        read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read(head)
        if dtype.hasobject:
            raise InputError(
                "it holds pickled objects, which are never loaded; "
                "save plain arrays, with modes as A1, B1, A2, … and sparse ones with .toarray()"
            )
        size = math.prod(shape) * dtype.itemsize
        allowance.take(shape, size)
        if head.tell() + size != member.file_size:
            raise ValueError("the header does not match the data")
        file.seek(0)
        array = npy.read_array(file, allow_pickle=False)
    if dtype.kind in "SU" and array.ndim < 2:
        return array.astype(str).tolist()
    return array.astype("u1") if dtype.kind == "b" else array
