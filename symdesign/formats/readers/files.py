"""Which reader takes which file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symdesign import examples, limits
from symdesign.errors import InputError
from symdesign.formats.messages import suggestion
from symdesign.formats.text import parse_json, parse_toml, read_text


def find(source: str | os.PathLike[str]) -> Path:
    """A file of this name, or else the bundled example."""
    name = os.fsdecode(source)
    path = Path(os.path.expanduser(name))  # noqa: PTH111 (Path.expanduser may raise)
    if os.path.isfile(path):  # noqa: PTH113 (so may Path.is_file)
        return path
    if example := examples.path(name):
        return example
    if name and os.path.exists(path):  # noqa: PTH110
        return path
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{name}: there is no such file; check the path")
    raise InputError(f"{name}: no such file or example; {suggestion(name, examples.names())}")


def read_document(path: Path, origin: str) -> Any:
    """A problem file, or the problem inside a design record."""
    suffix = path.suffix.lower()
    text = read_text(path, limits.FILE_BYTES if suffix == ".json" else limits.TEXT_BYTES)
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    return problem_of((parse_json if is_json else parse_toml)(text, origin))


def problem_of(document: Any) -> Any:
    is_record = isinstance(document, Mapping) and "format" in document and "problem" in document
    return document["problem"] if is_record else document
