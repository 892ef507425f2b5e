"""Output files: their kind, and writing them so that a failure leaves the old one as it was."""

import os
import shutil
from collections.abc import Collection
from pathlib import Path

from symdesign.errors import InputError
from symdesign.text import listed


def file_kind(path: str | os.PathLike[str], known: Collection[str]) -> str:
    """The extension, which names the format to write, and must be a known one."""
    if (extension := Path(path).suffix.lower()) not in known:
        raise InputError(f"{path}: the extension names the format; use {listed(known, 'or')}")
    return extension


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside the target, then rename over it. Text is UTF-8."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device, which must not be replaced
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}); check the path") from None


def _replace(target: Path, data: bytes) -> None:
    """Put the data in the place of the target in one step, and keep its permissions."""
    draft = target.with_name(f".symdesign-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
