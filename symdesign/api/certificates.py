"""The one door to the checker."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symdesign import checker, model
from symdesign.errors import ImpossibleError, InputError
from symdesign.formats.record import design_from_document, read_certificate
from symdesign.formats.standalone import joined_source


def read_document(source: Any) -> tuple[dict[str, Any], str]:
    """A certificate as the checker reads it, and its name for messages."""
    if isinstance(source, str | os.PathLike):
        origin, data = os.fspath(source), read_certificate(source)
    elif isinstance(source, Mapping) or hasattr(source, "to_json"):
        origin = "the record"
        try:
            data = json.dumps(
                dict(source) if isinstance(source, Mapping) else source.to_json()
            ).encode()
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"the record is not plain JSON data: {error}") from None
    else:
        raise InputError(f"give a design, a record or its path, not a {type(source).__name__}")
    try:
        return checker.load_document(data), origin
    except checker.UnreadableError as error:
        advice = "`symdesign design PROBLEM -o RECORD` writes a record"
        raise InputError(f"{origin}: {error}. {advice}") from None


def require_design(document: dict[str, Any], origin: str) -> None:
    if document.get("kind") in ("ranks", "rounding"):
        raise InputError(f"{origin} is a {document['kind']} certificate; give a design record")


def checked_design(document: dict[str, Any], origin: str) -> model.Design:
    """The design in a record. Nothing is built on a record that the checker rejects."""
    require_design(document, origin)
    claim, proved, reason = checker.check(document)[-1]
    if not proved:
        raise ImpossibleError(f"{origin} is wrong, for it claims that {claim}: {reason}")
    return design_from_document(document, origin)


def confirm(document: dict[str, Any]) -> None:
    """For a certificate that this package has just proved by its own arithmetic."""
    claim, proved, reason = checker.check(document)[-1]
    if not proved:
        raise RuntimeError(f"the checker rejects the solver's claim that {claim}: {reason}")


def is_accepted(document: dict[str, Any]) -> bool:
    return checker.check(document)[-1].proved


def checker_source() -> str:
    folder = Path(checker.__file__).parent
    return joined_source(folder / f"{name}.py" for name in checker.MODULES)
