"""The band in which free eigenvalues are placed, when the user gives none.

It follows from the settling time, or else from the plant's own time scales. "The default band" in
docs/design.md states the rule.
"""

import math
from statistics import geometric_mean, median_low

from symdesign.exact import Rational
from symdesign.exact.rational import ZERO, from_float, round_significant, to_float
from symdesign.model import SETTLING_TOLERANCE, Band, Plant, Problem
from symdesign.synthesis.eigenstructure.aims import seeks_speed

_WIDTH = 20
"""The least ratio of the fast edge to the slow one: room to keep several eigenvalues apart."""

_NEGLIGIBLE = 1e-7
"""A rate this far below the fastest one counts as an integrator, and sets no time scale."""

_SPEED_RANGE = 100
"""Input limits may allow a speed far from the plant's own, so the band goes this much further."""


def own_band(problem: Problem) -> Band:
    """The user's band, or else the one that the settling time or the plant's time scales give."""
    if problem.goal.band is not None:
        return Band(*problem.goal.band)
    fast, slower = _default_rates(problem)
    return _band(problem.plant, fast, slower[0])


def bands_to_try(problem: Problem) -> list[Band]:
    """The bands for the static search, each wider than the last. A user's band stands alone."""
    if problem.goal.band is not None:
        return [own_band(problem)]
    plant, (fast, slower) = problem.plant, _default_rates(problem)
    if seeks_speed(problem):
        return [_band(plant, fast * _SPEED_RANGE**i, slower[0] / _SPEED_RANGE**i) for i in (1, 2)]
    return [_band(plant, fast * 5**i, edge) for i, edge in enumerate(slower)]


def _default_rates(problem: Problem) -> tuple[float, list[float]]:
    """The rate of decay at the fast edge, and those at the slow edge in the order to try them."""
    plant, rates = problem.plant, _open_loop_rates(problem)
    if problem.goal.settling_time is None:
        slow = min(geometric_mean(rates), median_low(rates)) / 2  # stiff parts set no pace
        slower = [slow, slow / 10, slow / 300]
    else:
        time = problem.goal.settling_time / plant.time_unit
        slow = -math.log(to_float(SETTLING_TOLERANCE)) / min(max(to_float(time), 1e-100), 1e100)
        slower = [slow, slow / 10]  # the search holds the outputs to the time; hidden parts may lag
    return max(_WIDTH * slow, 2 * max(rates)), slower


def _open_loop_rates(problem: Problem) -> list[float]:
    """The sizes of the open-loop eigenvalues, per sample in discrete time; [2] or [0.2] if none."""
    import numpy as np

    plant = problem.plant
    matrices = [np.clip(mode.A.to_numpy(), -1e100, 1e100) for mode in plant.modes]
    values = np.concatenate([np.linalg.eigvals(A).astype(complex) for A in matrices])
    # Rounding errors in the eigenvalues grow with the size of A. The spectral radius of |A| is a
    # measure of that size which does not change with the units of the states.
    is_balanced = problem.goal.objective != "gain"
    sizes = (np.linalg.eigvals(np.abs(A)) if is_balanced else A for A in matrices)
    scale = max(float(np.abs(values).max()), 1e-3 * max(np.abs(x).max() for x in sizes))
    if plant.discrete:
        values = np.log(values[np.abs(values) > 0.05])  # faster ones are as good as deadbeat
    rates = [rate for rate in np.abs(values).tolist() if rate > _NEGLIGIBLE * scale]
    return rates or [0.2 if plant.discrete else 2.0]


def _band(plant: Plant, fast: float, slow: float) -> Band:
    """The band between two rates of decay, with edges of two digits."""
    if plant.discrete:
        return Band(ZERO, 1 - from_float(-math.expm1(-min(slow, 2)), 2))
    return Band(-from_float(fast, 2), -from_float(slow, 2))


def spread(band: Band, plant: Plant, position: float) -> Rational:
    """A short decimal in the band: the slow edge at 0 and the fast one at 1, evenly in ratio."""
    rest = plant.rest_eigenvalue
    slow, fast = rest - band.slow, rest - band.fast
    ratio = math.log(min(to_float(fast / slow), 1e100))
    digits = 4 + (max(0, -math.floor(math.log10(ratio))) if ratio > 0 else 0)
    speed = round_significant(slow * from_float(math.exp(ratio * position)), digits)
    return rest - min(max(speed, slow), fast)
