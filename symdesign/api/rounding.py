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
from symdesign.guarantees.rounding import Assessor
from symdesign.model.gains import Assessment
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.text import listed
from symdesign.views.rounding import OPPOSITE_SIGN, assessment_text, remedy_text, shortfall_text
from symdesign.writing.record import rounding_document, write_record

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


_ATTRIBUTES = {
    "static": ("F", "G", "Kr"),
    "filtered": ("Fx", "Kf", "Kr", "filter_rate", "controller_start"),
    "integral": ("Fx", "Ki", "Kf", "Kr", "filter_rate", "controller_start"),
}


@dataclass(frozen=True, repr=False)
class RoundedGains(Result):
    """A controller in floating point, with what is proved of exactly these numbers.

    `Design.rounded` and `Design.export` return one. The law depends on `kind`, and is never
    u = −K x. Each gain is a tuple with one numpy array per mode.

    ============  ==========================================
    "static"      u = F x + G
    "filtered"    u = Fx x + Kf ρ + Kr r
    "integral"    u = Fx x + Ki ξ + Kf ρ + Kr r
    ============  ==========================================

    Here ξ̇ = y − r and ρ̇ = filter_rate (r − ρ). In discrete time, those are the changes per sample.
    Asking for a gain of another kind raises an `AttributeError` that names the right ones.

    Attributes
    ----------
    objection : str or None
        Why `export` would not write the gains, and what would do; None if all is proved as asked.

    Examples
    --------
    >>> import symdesign
    >>> design = symdesign.design(A=[[0]], B=[[3]], C=[[1]], eigenvalues={"y1": [-1]})
    >>> gains = design.rounded(digits=3)
    >>> gains.kind, gains.stable, gains.F[0].tolist()
    ('static', True, [[-0.333]])
    """

    _design: model.Design
    _assessment: Assessment
    objection: str | None = None

    @property
    def kind(self) -> str:
        """The kind of controller: "static", "filtered" or "integral"."""
        return self._assessment.gains.controller.kind

    @property
    def F(self) -> tuple[NDArray[np.float64], ...]:
        """The state feedback of static gains, with a row per input and a column per state."""
        return _arrays(self._having("F").F)

    @property
    def G(self) -> tuple[NDArray[np.float64], ...]:
        """The constant term of static gains, as a flat array with an entry per input."""
        return tuple(G[:, 0] for G in _arrays(self._having("G").G))

    @property
    def Fx(self) -> tuple[NDArray[np.float64], ...]:
        """The state feedback of a controller with a state."""
        return _arrays(self._having("Fx").F)

    @property
    def Ki(self) -> tuple[NDArray[np.float64], ...]:
        """The gain on ξ, the integral of y − r."""
        return _arrays(self._having("Ki").Ki)

    @property
    def Kf(self) -> tuple[NDArray[np.float64], ...]:
        """The gain on ρ, the filtered reference."""
        return _arrays(self._having("Kf").Kf)

    @property
    def Kr(self) -> tuple[NDArray[np.float64], ...] | None:
        """The gain on the reference, or None if static gains cannot hold every reference.

        Static gains use G = Kr r for another reference, but their bounds are for G itself.
        """
        Kr = self._assessment.gains.controller.Kr
        return None if Kr is None else _arrays(Kr)

    @property
    def filter_rate(self) -> float:
        """The rate of the reference filter, per unit of time or per sample."""
        return to_float(self._having("filter_rate").filter_rate)

    @property
    def controller_start(self) -> NDArray[np.float64]:
        """The controller's own state at t = 0: ξ if there is one, and then ρ."""
        return Matrix.column(self._having("controller_start").start).to_numpy()[:, 0]

    @property
    def precision(self) -> str | int | None:
        """Either "double", "single" or a number of digits; None for gains from elsewhere."""
        return self._assessment.gains.precision

    @property
    def stable(self) -> bool:
        """Whether stability under arbitrary switching is proved. False proves no instability."""
        return self._assessment.overshoot is not None

    @property
    def overshoot_bound(self) -> tuple[float, ...] | None:
        """How far each output can pass r, in its own units and within the design's scope.

        It is None if the gains are not proved stable.
        """
        return _floats(self._assessment.overshoot)

    @property
    def offset_bound(self) -> tuple[float, ...] | None:
        """How far from r each output can be in the long run, or None without a proof."""
        return _floats(self._assessment.offset)

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for the bounds, which `verify` and the one-file checker accept.

        Parameters
        ----------
        path : str or path
            The JSON file to write.

        Raises
        ------
        UndecidedError
            If the gains are not proved stable.
        """
        if not self.stable:
            raise UndecidedError("these gains are not proved stable, so there is no certificate")
        write_record(path, rounding_document(self._design, self._assessment))

    def to_json(self) -> dict[str, Any]:
        """The verdict and the bounds as JSON data, as `symdesign export --json` prints them.

        `settled_by` and `input_bounds` are None unless they are proved for these very numbers.
        """
        bounds = {"overshoot_bound": self.overshoot_bound, "offset_bound": self.offset_bound}
        claims = self._assessment.claims
        times = claims and [x.settled_by for x in claims.outputs]
        ranges = claims and claims.input_bounds
        return {
            "stable": self.stable,
            "precision": self.precision,
            **{key: value and list(value) for key, value in bounds.items()},
            "objection": self.objection,
            "scope": self._design.claims.scope,
            "settled_by": times and [None if x is None else to_float(x) for x in times],
            "input_bounds": ranges and [list(map(to_float, x)) for x in ranges],
        }

    def __str__(self) -> str:
        return assessment_text(self._design, self._assessment)

    def _having(self, name: str) -> model.Controller:
        """The rounded controller, if its kind has an attribute of this name."""
        if name not in (own := _ATTRIBUTES[self.kind]):
            raise AttributeError(
                f"a controller of the {self.kind} kind has no {name}; use {listed(own)}"
            )
        return self._assessment.gains.controller


def assessor_for(design: model.Design, tolerance: Any = None) -> Assessor:
    """An assessor whose bounds count only if the checker accepts their certificate."""
    return Assessor(
        design,
        lambda found: is_accepted(rounding_document(design, found)),
        _read_tolerance(tolerance),
    )


def judge(assessor: Assessor, gains: model.Gains) -> RoundedGains:
    """What is proved of the gains, with an objection if that is less than was asked for."""
    found = assessor.assess(gains)
    if assessor.suffices(found):
        return RoundedGains(assessor.design, found)
    is_negated = assessor.has_opposite_sign(gains)
    remedy = OPPOSITE_SIGN if is_negated else remedy_text(assessor.more_digits(gains))
    objection = f"{shortfall_text(found, assessor.tolerance)}; {remedy}"
    return RoundedGains(assessor.design, found, objection)


def gains_from(source: Any, design: model.Design) -> model.Gains:
    """Gains for the design, from a `RoundedGains`, a file, a folder or a mapping."""
    if isinstance(source, RoundedGains) and source._design == design:
        return source._assessment.gains
    from symdesign.reading.readers.gains import read_gains

    return read_gains(source, design)


def judge_source(design: model.Design, source: Any, tolerance: Any) -> RoundedGains:
    """What is proved of the gains in a source that `gains_from` reads."""
    return judge(assessor_for(design, tolerance), gains_from(source, design))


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
