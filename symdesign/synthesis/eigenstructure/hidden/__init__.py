"""Feedback that makes the modes stable together on the hidden subspace V_0.

Floating point proposes gains and a common Lyapunov matrix P. They are cut to short decimals, and
kept only if the exact test of section 7 of docs/method.md passes.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from symdesign.analysis.geometry import Split
from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.exact.spectrum import spectrum
from symdesign.guarantees.eigenstructure.stability import is_common_lyapunov
from symdesign.model import Band
from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.regions import Region
from symdesign.synthesis.workers import one_thread

_DIGITS = ((3, 4), (5, 8), (8, 12), (17, 17))
"""For the gain and for P: the shortest decimals that certify are kept."""


@dataclass(frozen=True)
class HiddenDynamics:
    """A feedback on V_0, with the matrix that proves it stable."""

    gains: tuple[Matrix, ...]
    """Per mode, the part of F_q that does not depend on the eigenvectors modulo V_0."""
    P: Matrix


class HiddenRegion(NamedTuple):
    """The band for those hidden eigenvalues that feedback can move, in the plant's time base."""

    band: Band
    discrete: bool

    def in_floats(self) -> Region:
        """The same region, for the methods that propose."""
        return Region(to_float(self.band.fast), to_float(self.band.slow), self.discrete)

    def holds(self, split: Split, dynamics: Iterable[Matrix]) -> bool:
        """Whether these closed loops on V_0 have all their movable eigenvalues in the band."""
        return all(
            factor in reach.fixed or factor.is_within(*self.band, self.discrete)
            for reach, H in zip(split.inner, dynamics, strict=True)
            if reach.space.width
            for factor in spectrum(H)
        )


def stabilise(
    split: Split, region: HiddenRegion, lowers_gain: bool, budget: Budget
) -> HiddenDynamics | None:
    """The first proposal that certifies. `lowers_gain` minimises its largest gain as well."""
    if split.dimension == 0:
        return HiddenDynamics(split.friends, Matrix.zeros(0, 0))
    from symdesign.synthesis.eigenstructure.hidden.proposals import proposals

    with one_thread():  # again, for the library that scipy has just loaded
        for gains, P in proposals(split, region.in_floats(), lowers_gain, budget):
            if found := _certified(split, gains, P, region, _DIGITS, budget):
                return found
    return None


def certify_change(
    split: Split,
    hidden: HiddenDynamics,
    changes: list[Array],
    P: Array | None,
    region: HiddenRegion,
    budget: Budget,
) -> HiddenDynamics | None:
    """The feedback with its gains changed, if that certifies. Without a P, one is computed."""
    from symdesign.synthesis.eigenstructure.hidden.proposals import with_lyapunov

    parts = zip(hidden.gains, split.friends, changes, strict=True)
    gains = [(gain - friend).to_numpy() + change for gain, friend, change in parts]
    found = with_lyapunov(split, gains, region.in_floats(), budget) if P is None else (gains, P)
    # Three digits would undo some of the tuning that the change is for.
    return found and _certified(split, *found, region, _DIGITS[1:], budget)


def _certified(
    split: Split,
    gains: list[Array],
    lyapunov: Array,
    region: HiddenRegion,
    digits: Iterable[tuple[int, int]],
    budget: Budget,
) -> HiddenDynamics | None:
    """The proposal with the first of these numbers of digits that passes the exact tests."""
    for gain_digits, lyapunov_digits in digits:
        budget.check()
        K = [Matrix.from_floats(gain, gain_digits) for gain in gains]
        P = Matrix.from_floats((lyapunov + lyapunov.T) / 2, lyapunov_digits)
        H = [x.mode.A + x.mode.B @ (k @ split.basis) for x, k in zip(split.inner, K, strict=True)]
        if is_common_lyapunov(P, H, region.discrete) and region.holds(split, H):
            parts = zip(split.friends, split.spare_inputs, K, strict=True)
            return HiddenDynamics(tuple(friend + spare @ k for friend, spare, k in parts), P)
    return None
