"""`Design.report`: gathering the evidence, and writing the document."""

import contextlib
import os
import re
from pathlib import Path

from symdesign import model
from symdesign.api.rounding import Assessor
from symdesign.api.verification import verify
from symdesign.errors import UndecidedError
from symdesign.formats.output import file_kind, write_file
from symdesign.formats.record import dump, record_document
from symdesign.model.gains import DOUBLE_DIGITS
from symdesign.views import figures
from symdesign.views.report import render
from symdesign.views.report.blocks import Picture
from symdesign.views.report.contents import Evidence, report_blocks

KINDS = (".html", ".htm", ".tex")

_TOLERANCE = "0.001"
"""The gains are printed with enough digits to keep overshoot and offset within this share."""

_FEWEST_DIGITS = 4


def write_report(design: model.Design, path: str | os.PathLike[str]) -> list[Path]:
    """The files written: the document, and then any figures."""
    kind, evidence, target = file_kind(path, KINDS), _evidence(design), Path(path)
    title, blocks = design.problem.name or "Design report", report_blocks(design, evidence)
    if kind != ".tex":
        write_file(path, render.page(title, blocks, evidence.record))
        return [target]
    stem = re.sub(r"[^A-Za-z0-9_-]", lambda x: f"-{ord(x[0]):x}", target.stem)  # as TeX can read it
    pictures = [block for block in blocks if isinstance(block, Picture)]
    files = {picture.name: f"{stem}-{picture.name}.pdf" for picture in pictures}
    contents = {target: render.article(title, blocks, files).encode()}
    contents |= {target.with_name(files[x.name]): figures.render(x.figure, "pdf") for x in pictures}
    for file, content in contents.items():
        write_file(file, content)
    return list(contents)


def _evidence(design: model.Design) -> Evidence:
    document, assessor = record_document(design), Assessor(design, _TOLERANCE)
    printed = assessor.fewest_digits(range(_FEWEST_DIGITS, DOUBLE_DIGITS + 1))
    binary = []
    for precision in ("double", "single"):
        with contextlib.suppress(UndecidedError):  # a gain is too large for the format
            binary.append(assessor.assess(model.Gains.of(design, precision)))
    return Evidence(
        dump(document).encode(),
        [verdict.claim for verdict in verify(document).claims if verdict.proved],
        printed or assessor.assess(model.Gains.of(design, DOUBLE_DIGITS)),
        binary,
    )
