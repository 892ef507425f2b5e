"""The order of a report's sections, and the one on checking the record."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symdesign.model import Design, StaticDesign, TubeDesign
from symdesign.model.gains import Assessment
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.trajectory import Trajectory
from symdesign.views.report.blocks import Block, Commands, Heading, Table
from symdesign.views.report.controller import gain_blocks, rounding_blocks
from symdesign.views.report.eigenstructure import eigenstructure_blocks
from symdesign.views.report.guarantees import guarantee_blocks
from symdesign.views.report.plant import matrix_blocks, plant_blocks
from symdesign.views.report.simulated import response_blocks, robustness_blocks
from symdesign.views.report.tube import tube_blocks

_SOURCES = {
    StaticDesign: (
        "K. Wulff, M. C. Honecker, R. Schmid and J. Reger: Non-overshooting output shaping for "
        "switched linear systems under arbitrary switching using eigenstructure assignment"
    ),
    TubeDesign: "C. Grussler and A. Rantzer: On second-order cone positive systems",
}


@dataclass(frozen=True)
class Findings:
    """All that a report shows beside the design itself, both the proved and the simulated."""

    record: bytes
    claims: Sequence[str]
    """All that the checker proves of the record."""
    printed: Assessment
    """What is proved of the decimals that the report shows."""
    binary: Sequence[Assessment]
    """What is proved of the gains as doubles and as singles. It is empty for a large plant."""
    appraisal: Appraisal
    run: Trajectory
    """The response to plot."""
    envelope: Envelope | None
    """For static gains, the bounds on that response under all switching signals."""


def report_blocks(design: Design, found: Findings) -> list[Block]:
    """The whole report. Only the sections on the evidence depend on the route."""
    return [
        *guarantee_blocks(found.appraisal, found.run),
        *plant_blocks(design.problem),
        *response_blocks(found.appraisal, found.run, found.envelope),
        *robustness_blocks(found.appraisal),
        *(eigenstructure_blocks(design) if isinstance(design, StaticDesign) else ()),
        *(tube_blocks(design, found.run) if isinstance(design, TubeDesign) else ()),
        *gain_blocks(design, found.printed),
        *rounding_blocks(design, [found.printed, *found.binary]),
        *_checking(design, found),
        *matrix_blocks(design),
    ]


def _checking(design: Design, found: Findings) -> Iterator[Block]:
    """The checker's claims, and how a reader can repeat the check."""
    yield Heading("Checking the record")
    yield (
        "The design record holds the problem, the exact gains and all the evidence. A checker that "
        "shares no code with the solver has proved these claims from it:"
    )
    yield Table([("proved", claim) for claim in found.claims], has_head=False)
    yield (
        "To repeat that, run the first command, or the other two: the checker is one file that "
        "needs Python alone. The record as symdesign writes it has the SHA-256 digest shown."
    )
    yield Commands(
        [
            "symdesign verify record.json",
            "symdesign checker -o check.py",
            "python check.py record.json",
            f"# SHA-256 {hashlib.sha256(found.record).hexdigest()}",
        ]
    )
    yield f"The method builds on {_SOURCES[type(design)]}."
