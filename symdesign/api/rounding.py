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
from symdesign.exact.rational import to_float
from symdesign.formats.output import write_file
from symdesign.formats.record import dump, rounding_document
from symdesign.guarantees.rounding import Prover, relative_bound
from symdesign.model.gains import DOUBLE_DIGITS, Assessment
from symdesign.views.rounding import assessment_text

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
        write_file(path, dump(rounding_document(self._design, self._assessment)))

    def to_json(self) -> dict[str, Any]:
        bounds = {"overshoot_bound": self.overshoot_bound, "offset_bound": self.offset_bound}
        listed = {key: value and list(value) for key, value in bounds.items()}
        return {"stable": self.stable, "precision": self.precision, **listed}

    def __str__(self) -> str:
        return assessment_text(self._design, self._assessment)


class Assessor:
    """The package finds the bounds, and they count only if the checker accepts their evidence."""

    def __init__(self, design: model.Design) -> None:
        self.design, self._prover = design, Prover(design)

    def assess(self, gains: model.Gains) -> Assessment:
        return self._confirmed(self._prover.assess(gains))

    def fewest_digits(self, tolerance: Rational | None, above: int = 0) -> Assessment | None:
        """The shortest decimals that are stable, and keep within a share of each step if given."""
        for digits in (count for count in _DIGITS_TRIED if count > above):
            found = self._prover.assess(model.Gains.of(self.design, digits))
            if self.suffices(found, tolerance) and self._confirmed(found) is found:
                return found
        return None

    def suffices(self, found: Assessment, tolerance: Rational | None) -> bool:
        share = relative_bound(self.design, found)
        return share is not None and (tolerance is None or share <= tolerance)

    def _confirmed(self, found: Assessment) -> Assessment:
        if found.overshoot is None or is_accepted(rounding_document(self.design, found)):
            return found
        return Assessment(found.gains)


def precision_of(digits: int | None, single: bool) -> model.Precision:
    if digits is None:
        return "single" if single else "double"
    if single:
        raise InputError("ask for single precision or for a number of digits, not both")
    if isinstance(digits, bool) or digits not in range(1, MOST_DIGITS + 1):
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits}")
    return int(digits)


def _arrays(matrices: Iterable[Matrix]) -> tuple[NDArray[np.float64], ...]:
    return tuple(matrix.to_numpy() for matrix in matrices)


def _floats(values: model.Vector | None) -> tuple[float, ...] | None:
    return None if values is None else tuple(map(to_float, values))
