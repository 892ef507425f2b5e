"""The region of the complex plane in which hidden eigenvalues should lie, in floating point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from symdesign.synthesis.eigenstructure.search.evolution import Array


@dataclass(frozen=True)
class Region:
    """Real parts in [fast, slow], or moduli in discrete time."""

    fast: float
    slow: float
    discrete: bool

    def sizes(self, eigenvalues: Any) -> Array:
        """The real parts of the eigenvalues, or their moduli in discrete time."""
        return np.asarray(np.abs(eigenvalues) if self.discrete else np.real(eigenvalues), float)

    def outside(self, sizes: Array) -> Array:
        """How far each of these `sizes` lies outside the region."""
        return np.asarray(np.maximum(np.maximum(sizes - self.slow, self.fast - sizes), 0))

    def holds(self, H: Array) -> bool:
        """Whether all eigenvalues of the matrix lie in the region."""
        sizes = self.sizes(np.linalg.eigvals(H))
        return bool(np.all((self.fast <= sizes) & (sizes <= self.slow)))

    def narrowed(self, share: float) -> Region:
        """Both edges moved inwards by this share of their speed, but not past the middle."""
        rest, room = float(self.discrete), (self.slow - self.fast) / 3
        fast = self.fast + min(share * (rest - self.fast), room) * (self.fast != 0)
        return Region(fast, self.slow - min(share * (rest - self.slow), room), self.discrete)

    def around(self, eigenvalues: Any) -> Region:
        """Widened to hold these stable eigenvalues too, with room to spare."""
        rest = float(self.discrete)
        speeds = rest - self.sizes(eigenvalues)
        fast = min(self.fast, rest - 2 * speeds.max(initial=0))
        slow = max(self.slow, rest - speeds.min(initial=np.inf) / 2)
        return Region(max(fast, 0) if self.discrete else fast, slow, self.discrete)

    def relaxed(self, factor: float) -> Region:
        """With a slow edge that much slower, and no fast edge."""
        rest = float(self.discrete)
        return Region(
            0 if self.discrete else -np.inf, rest - (rest - self.slow) / factor, self.discrete
        )
