"""Polynomials of two variables on a grid of floats, for drawing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symdesign.exact import Rational
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import ONE, to_float

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Grid:
    """Equally spaced points in a window of the two variables `axes`."""

    def __init__(
        self, axes: Sequence[int], window: Sequence[tuple[Rational, Rational]], samples: int
    ) -> None:
        import numpy as np

        self._axes, self._window = axes, window
        self._unit = np.linspace(-1, 1, samples)
        self.x, self.y = (np.linspace(to_float(a), to_float(b), samples) for a, b in window)

    def values(self, polynomial: Polynomial) -> tuple[NDArray[np.float64], Rational]:
        """Return the values, with a row per y, and the positive number that they were divided by.

        The window is first mapped exactly onto [−1, 1]², so that coefficients of any length fit in
        floats and little cancels.
        """
        import numpy as np

        arguments = [polynomial.ring.variable(i) for i in range(polynomial.ring.size)]
        for axis, (low, high) in zip(self._axes, self._window, strict=True):
            arguments[axis] = arguments[axis] * ((high - low) / 2) + (high + low) / 2
        terms = polynomial.compose(arguments).terms()
        scale = max(map(abs, terms.values()), default=ONE)
        table = np.zeros([polynomial.degrees[axis] + 1 for axis in self._axes])
        for powers, coefficient in terms.items():
            table[tuple(powers[axis] for axis in self._axes)] = to_float(coefficient / scale)
        values = np.polynomial.polynomial.polygrid2d(self._unit, self._unit, table)
        return np.asarray(values, np.float64).T, scale
