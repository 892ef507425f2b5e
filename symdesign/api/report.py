"""`Design.report`: gathering what is proved and simulated, and writing the document."""

import contextlib
import os
import re
from pathlib import Path

from symdesign import model
from symdesign.api.certificates import checked_design, read_document
from symdesign.api.rounding import assessor_for
from symdesign.api.verification import verify
from symdesign.errors import UndecidedError
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.envelope import envelope
from symdesign.simulation.performance import natural_signal
from symdesign.simulation.trajectory import trajectory
from symdesign.views import figures
from symdesign.views.report import render
from symdesign.views.report.blocks import Picture
from symdesign.views.report.contents import Findings, report_blocks
from symdesign.writing.output import file_kind, write_file
from symdesign.writing.record import dump, record_document

KINDS = (".html", ".htm", ".tex")

_TOLERANCE = "0.001"
"""The gains are printed with enough digits to keep overshoot and offset within this share."""

_FEWEST_DIGITS = 4
"""Fewer digits may meet the tolerance, but would not match the gains in the design's summary."""

_MOST_STATES = 40
"""Beyond this size each proof for rounded gains takes seconds, and a report makes only one."""


def write_report(design: model.Design, path: str | os.PathLike[str]) -> list[Path]:
    """Write the report, and return its files: the document, and then any figures."""
    kind, found, target = file_kind(path, KINDS), _findings(design), Path(path)
    title, blocks = design.problem.name or "Design report", report_blocks(design, found)
    if kind != ".tex":
        write_file(path, render.page(title, blocks, found.record))
        return [target]
    stem = re.sub(r"[^A-Za-z0-9_-]", lambda x: f"-{ord(x[0]):x}", target.stem)  # as TeX can read it
    pictures = [block for block in blocks if isinstance(block, Picture)]
    files = {picture.name: f"{stem}-{picture.name}.pdf" for picture in pictures}
    contents = {target: render.article(title, blocks, files).encode()}
    contents |= {target.with_name(files[x.name]): figures.render(x.figure, "pdf") for x in pictures}
    for file, content in contents.items():
        write_file(file, content)
    return list(contents)


def report_record(record: str, path: str) -> list[Path]:
    """`write_report` for the design in a record file, once the checker has accepted it."""
    return write_report(checked_design(*read_document(record)), path)


def _findings(design: model.Design) -> Findings:
    """Run the checker, the proofs for rounded gains, and the simulations."""
    document, (printed, *binary) = record_document(design), _roundings(design)
    run = trajectory(design, natural_signal(design))
    return Findings(
        dump(document).encode(),
        [verdict.claim for verdict in verify(document).claims if verdict.proved],
        printed,
        binary,
        Appraisal(design),
        run,
        envelope(design, run.elapsed) if isinstance(design, model.StaticDesign) else None,
    )


def _roundings(design: model.Design) -> list[Assessment]:
    """What is proved of the decimals to print, and then of the gains as doubles and as singles."""
    assessor, binary = assessor_for(design, _TOLERANCE), []
    is_large = design.problem.plant.n > _MOST_STATES
    precisions: list[model.Precision] = ["double"] if is_large else ["double", "single"]
    for precision in precisions:
        with contextlib.suppress(UndecidedError):  # a gain is too large for the format
            binary.append(assessor.assess(model.Gains.of(design, precision)))
    if is_large and binary:
        return binary
    printed = assessor.fewest_digits(range(_FEWEST_DIGITS, DOUBLE_DIGITS + 1))
    return [printed or assessor.assess(model.Gains.of(design, DOUBLE_DIGITS)), *binary]
