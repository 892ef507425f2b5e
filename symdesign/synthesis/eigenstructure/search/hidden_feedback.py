"""Changes to the hidden feedback, as further settings of a search.

Inputs that the outputs do not need can move the eigenvalues on the hidden subspace V_0, and change
how the other states drive it (section 7 of docs/method.md). The outputs do not notice, but the
margins and the peak input do. With several modes, the common Lyapunov matrix moves along.
"""

from dataclasses import dataclass

import numpy as np

from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.modal import Spectrum
from symdesign.synthesis.eigenstructure.search.penalties import broken
from symdesign.synthesis.eigenstructure.search.regions import Region

CERTIFIED_SHARE = 10
"""The Lyapunov matrix has to prove this fraction of the decay, which leaves room for rounding."""

_SLOWNESS_WEIGHT = 0.3
"""Hidden states may be twice as slow as the outputs, if that saves a third of the input."""
_NOISE = 1e-4
"""The computed zeros differ a little from the true ones, which must not count as a violation."""


@dataclass(frozen=True)
class HiddenFeedback:
    """A hidden feedback that works, and the directions in which it may change.

    Settings that are all zero stand for that feedback. Arrays have the mode (q) as an axis.
    """

    H: Array
    """(q, ·, ·): the closed loops on V_0."""
    B: Array
    """(q, ·, ·): how the inputs act on V_0."""
    basis: Array
    directions: Array
    """(q, ·, ·): columns of spare inputs, each scaled to a change of gain that is worth a try."""
    root: Array
    """R, with P = Rᵀ R. It is empty for one mode, whose eigenvalues alone decide."""
    region: Region
    """Where the eigenvalues that can move must lie."""
    zeros: Array
    """(q, ·): the real parts, or moduli, of the eigenvalues that cannot move; padded with nan."""
    pace: float
    """The least rate of decay of the outputs."""

    @property
    def size(self) -> int:
        """The number of settings."""
        return self._gain_count + len(self.root) * (len(self.root) + 1) // 2

    @property
    def _gain_count(self) -> int:
        return len(self.H) * int(self.directions.shape[2]) * len(self.basis)

    def unpack(self, settings: Array) -> tuple[Array, Array]:
        """The change in each mode's gain (p, q, ·, ·), and the root of the Lyapunov matrix."""
        count, size = len(settings), len(self.root)
        amounts = settings[:, : self._gain_count].reshape(count, len(self.H), -1, len(self.basis))
        change = np.tile(np.eye(size), (count, 1, 1))
        change[:, *np.tril_indices(size)] += settings[:, self._gain_count :]
        return self.directions @ amounts, change @ self.root

    def evaluate(self, settings: Array) -> tuple[Array, Spectrum, Array]:
        """The change in the gains, the loops on V_0, and the penalty for where these lie."""
        changes, R = self.unpack(settings)
        H = self.H + self.B @ changes @ self.basis
        spectrum, region = Spectrum.of(H), self.region
        sizes, rest = region.sizes(spectrum.values), float(region.discrete)
        decay = min(rest - region.slow, rest - np.nanmax(self.zeros, initial=-np.inf))
        of_zeros = np.nansum(self.region.outside(self.zeros), axis=1)
        outside = self.region.outside(sizes).sum(axis=2) - of_zeros
        excess = np.maximum(outside.sum(axis=1) / decay - _NOISE, 0)
        if len(self.root):
            rates = growth(R[:, None] @ H @ np.linalg.inv(R)[:, None], region.discrete)
            excess += np.maximum(rates / decay + 1 / CERTIFIED_SHARE, 0).sum(axis=1)
        return changes, spectrum, broken(excess) + self.slowness(spectrum)

    def slowness(self, spectrum: Spectrum) -> Array:
        """The cost of a hidden eigenvalue that could move, and is slower than the outputs."""
        rest = float(self.region.discrete)

        def lag(sizes: Array) -> Array:
            ratios = self.pace / np.maximum(rest - sizes, 1e-9 * self.pace)
            return np.asarray(np.nansum(np.log(np.maximum(ratios, 1)), axis=-1))

        lags = lag(self.region.sizes(spectrum.values)) - lag(self.zeros)
        return np.asarray(_SLOWNESS_WEIGHT * lags.max(axis=1) / len(self.H[0]))


def growth(H: Array, discrete: bool) -> Array:
    """The fastest rate at which each matrix of a stack lets the Euclidean norm grow."""
    transposed = H.swapaxes(-1, -2)
    if discrete:
        return np.asarray(np.sqrt(np.linalg.eigvalsh(transposed @ H)[..., -1]) - 1)
    return np.asarray(np.linalg.eigvalsh(H + transposed)[..., -1] / 2)
