"""Feedback that makes the hidden dynamics stable together, with an exact Lyapunov certificate."""

from dataclasses import dataclass

from symdesign.analysis.geometry import Split
from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.spectrum import spectrum
from symdesign.guarantees.stability import is_common_lyapunov
from symdesign.model import Band
from symdesign.synthesis.workers import one_thread

_DIGITS = ((3, 4), (5, 8), (8, 12), (17, 17))
"""For the gain and for P: the shortest decimals that certify are kept."""


@dataclass(frozen=True)
class HiddenDynamics:
    gains: tuple[Matrix, ...]
    """Per mode, the part of F_q that does not depend on the eigenvectors modulo V_0."""
    P: Matrix


def stabilise(split: Split, band: Band, discrete: bool, budget: Budget) -> HiddenDynamics | None:
    """The first proposal that certifies, with all the eigenvalues that can move in the band."""
    if split.dimension == 0:
        return HiddenDynamics(split.friends, Matrix.zeros(0, 0))
    from symdesign.synthesis.hidden.proposals import proposals

    with one_thread():  # again, for the library that scipy has just loaded
        for gains, lyapunov in proposals(split, band, discrete, budget):
            for gain_digits, digits in _DIGITS:
                budget.check()
                K = [Matrix.from_floats(gain, gain_digits) for gain in gains]
                P = Matrix.from_floats((lyapunov + lyapunov.T) / 2, digits)
                if found := _certified(split, K, P, band, discrete):
                    return found
    return None


def _certified(
    split: Split, K: list[Matrix], P: Matrix, band: Band, discrete: bool
) -> HiddenDynamics | None:
    H = [x.mode.A + x.mode.B @ (k @ split.basis) for x, k in zip(split.inner, K, strict=True)]
    if not (is_common_lyapunov(P, H, discrete) and _in_band(split, H, band, discrete)):
        return None
    parts = zip(split.friends, split.spare_inputs, K, strict=True)
    return HiddenDynamics(tuple(friend + spare @ k for friend, spare, k in parts), P)


def _in_band(split: Split, dynamics: list[Matrix], band: Band, discrete: bool) -> bool:
    return all(
        factor in reach.fixed or factor.is_within(*band, discrete)
        for reach, H in zip(split.inner, dynamics, strict=True)
        if reach.space.width
        for factor in spectrum(H)
    )
