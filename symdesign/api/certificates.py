"""Reading certificates, and passing them to the checker before anything is built on them."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symdesign import checker, model
from symdesign.errors import ImpossibleError, InputError
from symdesign.guarantees.eigenstructure.claims import with_settling_times
from symdesign.text import ON_COMMAND_LINE
from symdesign.writing.record import design_from_document, read_certificate, record_document
from symdesign.writing.standalone import joined_source

_PLANT_FILES = (".toml", ".m", ".mat", ".npz", ".csv")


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
        fault = str(error)
        if Path(origin).suffix.lower() in _PLANT_FILES:
            fault = "a record is needed here, and a problem or a plant will not do"
        writer = "`symdesign design PROBLEM -o RECORD`" if ON_COMMAND_LINE.get() else "Design.save"
        raise InputError(f"{origin}: {fault}. {writer} writes a record") from None


def require_design(document: dict[str, Any], origin: str) -> None:
    """Raise `InputError` if the document is another kind of certificate than a design record."""
    if document.get("kind") in ("ranks", "rounding"):
        raise InputError(f"{origin} is a {document['kind']} certificate; give a design record")


def checked_design(document: dict[str, Any], origin: str) -> model.Design:
    """The design in a record. Nothing is built on a record that the checker rejects."""
    require_design(document, origin)
    claim, proved, reason = checker.check(document)[-1]
    if not proved:
        raise ImpossibleError(
            f"{origin} is not valid. It claims that {claim}, but the checker found: {reason}"
        )
    return accepted_design(document, origin)


def accepted_design(document: dict[str, Any], origin: str) -> model.Design:
    """The design in a record that has passed the checker, brought up to the current format."""
    design = design_from_document(document, origin)
    if document["format"] == 1 and isinstance(design, model.StaticDesign):
        # That format has no settling times, so they are proved and checked now.
        design = with_settling_times(design)
        confirm(record_document(design))
    return design


def confirm(document: dict[str, Any]) -> None:
    """Have the checker accept a certificate that this package has just made.

    A rejection means that the solver or the checker has a fault, so it is raised as a crash.
    """
    claim, proved, reason = checker.check(document)[-1]
    if not proved:
        raise RuntimeError(f"the checker rejects the solver's claim that {claim}: {reason}")


def is_accepted(document: dict[str, Any]) -> bool:
    """Whether the checker proves every claim in a certificate."""
    return checker.check(document)[-1].proved


def checker_source() -> str:
    """The checker's modules, joined into one Python file that needs only the standard library."""
    folder = Path(checker.__file__).parent
    return joined_source(folder / f"{name}.py" for name in checker.MODULES)
