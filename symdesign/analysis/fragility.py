"""Where a static design leans on noise in the data, or rings. These are estimates, not claims.

Exact arithmetic takes an entry of 1e-17 for structure. A design that inverts it is correct for the
model, and useless for the plant. See "Noise in the model" in docs/design.md. `views.warnings` puts
the findings into words.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from symdesign.analysis.noise import BrokenRelation, broken_relation
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, decimal_exponent, round_significant
from symdesign.exact.spectrum import Factor, spectrum
from symdesign.model import Design, StaticDesign

_TINY = Rational(1, 10**9)
"""No measured entry is known to nine digits, so structure below this share is taken for noise."""

_LARGE, _HUGE = Rational(10**3), Rational(10**7)
"""Gains this many times the plant's own scale deserve a note, and a warning."""


class NearlySingular(NamedTuple):
    """A matrix that the design inverts, and that a tiny change in the data would make singular."""

    mode: int | None
    """The mode, counted from 0, whose inputs nearly lose rank; None if the matrix is V."""
    distance: Rational
    """Roughly the relative change that it would take."""


@dataclass(frozen=True)
class Noise:
    """Signs that the design takes noise in the model for structure. At least one is present."""

    matrices: tuple[NearlySingular, ...]
    gain_excess: Rational | None
    """How many times larger the gains are than A and B suggest, if that is huge."""
    digits: int
    """Rounding the model to this many digits would remove noise of that size."""


@dataclass(frozen=True)
class Ringing:
    """A hidden eigenvalue near −1. Sampling puts zeros there, and the design cancels them."""

    mode: int
    factor: Factor
    root: complex


Fragility = Noise | Ringing | BrokenRelation


def fragilities(design: Design) -> list[Fragility]:
    """What is fragile in the exact cancellations of a static design. A tube makes none."""
    if not isinstance(design, StaticDesign):
        return []
    broken = None if design.has_common_steady_state else broken_relation(design.problem.plant)
    return [x for x in (_noise(design), _ringing(design), broken) if x is not None]


def has_large_gains(design: StaticDesign) -> bool:
    """Whether F is large for the plant. G is left out, since the eigenvalues do not decide it."""
    return bool(_gain_excess(design, with_G=False) > _LARGE)


def rings(factor: Factor, discrete: bool) -> bool:
    """Whether such eigenvalues change sign at each sample, and die out slowly."""
    return discrete and any(root.real < -0.5 for root in factor.roots())


def _noise(design: StaticDesign) -> Noise | None:
    """Measure how near V, and each mode's B outside the hidden subspace, are to losing rank."""
    visible = design.V.take_columns(range(design.hidden_dimension)).left_kernel()
    inverted = [NearlySingular(None, _separation(design))]
    for q, mode in enumerate(design.problem.plant.modes):
        if not (rows := _unit_rows(visible) @ mode.B).is_zero():
            distance = 1 / (rows.pseudo_inverse().largest() * mode.B.largest())
            inverted.append(NearlySingular(q, distance))
    matrices, excess = tuple(x for x in inverted if x.distance < _TINY), _gain_excess(design)
    if not matrices and excess <= _HUGE:
        return None
    weakest = min(*(x.distance for x in inverted), 1 / max(excess, Rational(1)))
    digits = min(max(-decimal_exponent(weakest) - 2, 4), 12)
    return Noise(matrices, excess if excess > _HUGE else None, digits)


def _ringing(design: StaticDesign) -> Ringing | None:
    """The hidden eigenvalue that rings most, if any does."""
    found = (
        Ringing(q, factor, min(factor.roots(), key=lambda z: (z.real, -z.imag)))
        for q, H in enumerate(design.hidden_dynamics if design.problem.plant.discrete else ())
        for factor in spectrum(H)
        if rings(factor, discrete=True)
    )
    return min(found, key=lambda x: x.root.real, default=None)


def _unit_rows(matrix: Matrix) -> Matrix:
    """The matrix with each row scaled so that its largest entry is about 1."""
    sizes = [round_significant(max(map(abs, row)), 3) for row in matrix.rows]
    return Matrix.diagonal([1 / size for size in sizes]) @ matrix


def _separation(design: StaticDesign) -> Rational:
    """Roughly the relative change that makes V singular, whatever the units of the states."""
    pairs = zip(design.V.entries, design.V_inverse.T.entries, strict=True)
    bits = max(
        int(a.p.bit_length() + b.p.bit_length() - a.q.bit_length() - b.q.bit_length())
        for a, b in pairs
        if a != 0 and b != 0
    )
    return Rational(10) ** -math.ceil(bits * math.log10(2))


def _gain_excess(design: StaticDesign, with_G: bool = True) -> Rational:
    """How much larger B F and B G may be, entry by entry, than the motions that they shape."""
    problem = design.problem
    speeds = [abs(x) for vector in design.evidence.eigenvectors for x in vector.eigenvalues]
    size = max(abs(x) for x in (*problem.reference, *problem.x0)) / max(
        problem.plant.C.largest(), _TINY
    )
    excess = ZERO
    for mode, F, G in zip(problem.plant.modes, design.F, design.G, strict=True):
        gain = max(F.largest(), G.largest() / size if with_G and size != 0 else ZERO)
        excess = max(excess, gain * mode.B.largest() / (max(mode.A.largest(), *speeds) or 1))
    return excess
