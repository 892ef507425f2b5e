"""Floating-point gains, with what is proved about exactly those numbers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symdesign import model
from symdesign.api.certificates import is_accepted
from symdesign.api.result import Result
from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import approximate_text, to_float
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.formats.record import rounding_document, write_record
from symdesign.guarantees.rounding import Prover, relative_bound
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.views.rounding import assessment_text
from symdesign.views.text import counted

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_DIGITS = 200
_DIGITS_TRIED = (*range(1, DOUBLE_DIGITS + 1), 20, 25, 30, 40, 60, 100, MOST_DIGITS)


@dataclass(frozen=True, repr=False)
class RoundedGains(Result):
    """Gains for u = F x + G. The bounds hold under arbitrary switching, in the outputs' units."""

    _design: model.Design
    _assessment: Assessment
    objection: str | None = None
    """Why `export` would not write them, and what would do; None if all is proved as asked."""

    @property
    def F(self) -> tuple[NDArray[np.float64], ...]:
        return _arrays(self._assessment.gains.F)

    @property
    def G(self) -> tuple[NDArray[np.float64], ...]:
        return tuple(G[:, 0] for G in _arrays(self._assessment.gains.G))

    @property
    def Kr(self) -> tuple[NDArray[np.float64], ...] | None:
        """G = Kr r for another reference. The bounds are for G itself."""
        Kr = self._assessment.gains.Kr
        return None if Kr is None else _arrays(Kr)

    @property
    def precision(self) -> str | int | None:
        """Either "double", "single" or a number of digits; None for gains from elsewhere."""
        return self._assessment.gains.precision

    @property
    def stable(self) -> bool:
        """Whether stability was proved. False is no proof of instability."""
        return self._assessment.overshoot is not None

    @property
    def overshoot_bound(self) -> tuple[float, ...] | None:
        return _floats(self._assessment.overshoot)

    @property
    def offset_bound(self) -> tuple[float, ...] | None:
        """How far from r each output can be in the long run."""
        return _floats(self._assessment.offset)

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for the bounds, which `verify` and the one-file checker accept."""
        if not self.stable:
            raise UndecidedError("these gains are not proved stable, so there is no certificate")
        write_record(path, rounding_document(self._design, self._assessment))

    def to_json(self) -> dict[str, Any]:
        bounds = {"overshoot_bound": self.overshoot_bound, "offset_bound": self.offset_bound}
        listed = {key: value and list(value) for key, value in bounds.items()}
        return {
            "stable": self.stable,
            "precision": self.precision,
            **listed,
            "objection": self.objection,
        }

    def __str__(self) -> str:
        return assessment_text(self._design, self._assessment)


class Assessor:
    """The package finds the bounds, and they count only if the checker accepts their evidence."""

    def __init__(self, design: model.Design, tolerance: Any = None) -> None:
        self._design, self._tolerance = design, _read_tolerance(tolerance)
        self._prover = Prover(design)

    def assess(self, gains: model.Gains) -> Assessment:
        return self._confirmed(self._prover.assess(gains))

    def judge(self, gains: model.Gains) -> RoundedGains:
        found = self.assess(gains)
        objection = None if self._suffices(found) else f"{self._fault(found)}; {self._mend(gains)}"
        return RoundedGains(self._design, found, objection)

    def fewest_digits(self, counts: range) -> Assessment | None:
        """The shortest decimals that are stable, and keep within the tolerance if there is one."""
        for digits in (count for count in _DIGITS_TRIED if count in counts):
            found = self._prover.assess(model.Gains.of(self._design, digits))
            if self._suffices(found) and self._confirmed(found) is found:
                return found
        return None

    def _suffices(self, found: Assessment) -> bool:
        share = relative_bound(self._design, found)
        return share is not None and (self._tolerance is None or share <= self._tolerance)

    def _confirmed(self, found: Assessment) -> Assessment:
        if found.overshoot is None or is_accepted(rounding_document(self._design, found)):
            return found
        return Assessment(found.gains)

    def _fault(self, found: Assessment) -> str:
        subject = f"for {found.gains.description}"
        if found.overshoot is None or self._tolerance is None:
            return f"{subject}, stability under switching could not be proved"
        share = approximate_text(self._tolerance)
        return f"{subject}, overshoot and offset could not be proved below {share} of the step"

    def _mend(self, gains: model.Gains) -> str:
        pairs = list(zip(gains.F, self._design.F, strict=True))
        if all((F + own).largest() < (F - own).largest() / 2 for F, own in pairs):
            return "they look like a K for u = −K x, so give F = −K"
        tried = gains.precision if isinstance(gains.precision, int) else 0
        if (better := self.fewest_digits(range(tried + 1, MOST_DIGITS + 1))) is None:
            return f"not even {MOST_DIGITS} digits of the design's gains would do"
        count = int(better.gains.precision or 0)
        how = " as .json, .csv or .tex" * (count > DOUBLE_DIGITS) + f" (export --digits {count})"
        return f"{counted(count, 'digit')} of the design's gains would do{how}"


def _read_tolerance(value: Any) -> Rational | None:
    if value is None:
        return None
    with located("tolerance"):
        if (tolerance := entries.number(value)) <= 0:
            raise InputError("give a positive share of the step, such as 0.001")
    return tolerance


def _arrays(matrices: Iterable[Matrix]) -> tuple[NDArray[np.float64], ...]:
    return tuple(matrix.to_numpy() for matrix in matrices)


def _floats(values: model.Vector | None) -> tuple[float, ...] | None:
    return None if values is None else tuple(map(to_float, values))
