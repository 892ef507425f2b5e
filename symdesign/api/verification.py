"""`verify`, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symdesign import checker
from symdesign.api.certificates import read_document, require_design
from symdesign.api.result import Result
from symdesign.api.rounding import Assessor, RoundedGains
from symdesign.errors import InputError
from symdesign.formats.record import design_from_document


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The checker's verdicts. It is true if `valid` is."""

    claims: tuple[checker.Verdict, ...]
    """Each with `claim`, `proved` and `reason`. Checking ends at the first that fails."""
    gains: RoundedGains | None = None
    """What holds for the other gains, if any were given and the record is valid."""

    @property
    def valid(self) -> bool:
        """Every claim is proved, and there is no objection to the other gains, if any."""
        return self.claims[-1].proved and (self.gains is None or not self.gains.objection)

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        claims = [verdict._asdict() for verdict in self.claims]
        return {
            "valid": self.valid,
            "claims": claims,
            **(self.gains.to_json() if self.gains else {}),
        }

    def __str__(self) -> str:
        report = checker.report(list(self.claims))
        return f"The record:\n{report}\n\nThe other gains:\n{self.gains}" if self.gains else report


def verify(record: Any, gains: Any = None, *, tolerance: Any = None) -> Verification:
    """Check a design, a record or another certificate, with code that the solver does not share.

    `record` is a `Design`, a path, or the record's JSON data. `gains` are other gains for
    u = F x + G to judge against the record: a file, or a mapping with F1, G1, F2, …. Their
    overshoot and offset must keep within `tolerance`, a share of each step, if it is given.
    """
    if gains is None and tolerance is not None:
        raise InputError("a tolerance needs gains to judge; the record's own are exact")
    document, origin = read_document(record)
    claims = tuple(checker.check(document))
    if gains is None or not claims[-1].proved:
        return Verification(claims)
    from symdesign.formats.readers.gains import read_gains

    require_design(document, origin)
    design = design_from_document(document, origin)
    judged = Assessor(design, tolerance).judge(read_gains(gains, design.problem))
    return Verification(claims, judged)
