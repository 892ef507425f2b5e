"""The least and the greatest value of each output at each time, over all switching signals.

An error is Σ α_i exp(λ_i · τ), where τ holds the time spent in each mode, in whatever order. So its
extremes at time t are those over τ ≥ 0 with Σ τ = t, and branch and bound finds them: on a box of
τ, an exponential lies below its chord and above the parallel tangent. This holds for static gains
only. See "The envelope" in docs/simulate-and-report.md.
"""

from dataclasses import dataclass

import numpy as np

from symdesign.exact import Matrix
from symdesign.guarantees.eigenstructure.outputs import Error
from symdesign.model import StaticDesign
from symdesign.simulation.feedback import Array

_TOLERANCE = 1e-4
"""A box is closed when its bound is within this share of a value that some signal attains."""

_ROUNDS = 120
"""Halvings of a box: 15 for each of eight modes, which is past the tolerance."""

_WORK = 4_000_000
"""Boxes × modes × terms, for one side of one output. What is open then keeps its looser bound."""


@dataclass(frozen=True, eq=False)
class Envelope:
    """Bounds on the outputs over all switching signals, for the exact gains, in floating point.

    Attributes
    ----------
    lower, upper : numpy.ndarray
        The bounds, with a row per time and a column per output.
    gap : tuple of float
        Per output, the most by which a bound lies beyond a value that some signal attains.
    """

    lower: Array
    upper: Array
    gap: tuple[float, ...]


@np.errstate(all="ignore")
def envelope(design: StaticDesign, elapsed: Array) -> Envelope:
    """The bounds on every output at these times, which count samples in discrete time."""
    times, places = np.unique(elapsed, return_inverse=True)
    r = Matrix.column(design.problem.reference).to_numpy()[:, 0]
    lower, upper, gap = [], [], []
    for k in range(1, design.problem.plant.p + 1):
        f = Error.of(design, k).starting_at(design.problem.x0)
        alpha, bounds = Matrix.column(f.coefficients).to_numpy()[:, 0], np.zeros((2, 2, len(times)))
        if len(alpha):
            rates = exponents(Matrix.of(f.tuples), f.discrete)
            bounds[:] = [_greatest(sign * alpha, rates, times, f.discrete) for sign in (-1, 1)]
        lower.append(-bounds[0, 0, places])
        upper.append(bounds[1, 0, places])
        gap.append(float((bounds[:, 0] - bounds[:, 1]).max()))
    sides = np.transpose(lower) + r, np.transpose(upper) + r
    for side in sides:
        side.flags.writeable = False
    return Envelope(*sides, tuple(gap))


def exponents(tuples: Matrix, discrete: bool) -> Array:
    """Rates of decay: a row per distinct mode, and a column per term."""
    values = tuples.T.to_numpy()
    return np.unique(np.log(np.maximum(values, 1e-100)) if discrete else values, axis=0)


def _greatest(alpha: Array, rates: Array, times: Array, discrete: bool) -> tuple[Array, Array]:
    """Per time, an upper bound on Σ α_i exp(rates_i · τ), and a value that some τ attains.

    Each row of `low` and `high` is a box of τ, and `owner` says to which time it belongs. Boxes
    whose bound is clearly above the best value so far are halved, and the others are closed.
    """
    owner = np.arange(len(times))
    low, high = np.zeros((len(times), len(rates))), np.outer(times, np.ones(len(rates)))
    bound, best = np.full((2, len(times)), -np.inf)
    work = _WORK
    for rounds_left in reversed(range(_ROUNDS)):
        above, value, noise = _bounds(alpha, rates, low, high, times[owner])
        np.maximum.at(best, owner, value)
        slack = _TOLERANCE * np.maximum(np.abs(best[owner]), 1e-9 * np.abs(best).max()) + noise
        is_open = above > best[owner] + slack
        work -= 2 * int(is_open.sum()) * rates.size
        is_open &= work > 0 and rounds_left > 0
        np.maximum.at(bound, owner[~is_open], (above + noise)[~is_open])
        if not is_open.any():
            break
        owner = np.tile(owner[is_open], 2)
        low, high = _halves(low[is_open], high[is_open], times[owner], discrete)
    return bound, best


def _bounds(
    alpha: Array, rates: Array, low: Array, high: Array, total: Array
) -> tuple[Array, Array, Array]:
    """Per box: an upper bound, the value where the bounding plane peaks, and the rounding error.

    Each exponent ranges from `least` to `most` on the box. There, a positive term is replaced by
    its chord and a negative one by the parallel tangent, which makes the sum linear in τ.
    """
    least, most = (
        np.transpose([_peak(sign * rate[None], low, high, total) @ rate for rate in rates.T])
        for sign in (-1, 1)
    )
    width, top = np.maximum(most - least, 1e-300), np.exp(most)
    share = -np.expm1(-width) / width
    reached = _peak((alpha * top * share) @ rates.T, low, high, total) @ rates
    offset = np.where(alpha > 0, 1, share * (1 - np.log(share)))
    lines = top * (offset + share * (reached - most))
    termwise = np.where(alpha > 0, top, np.exp(least)) @ alpha
    return (
        np.minimum(lines @ alpha, termwise),
        np.exp(reached) @ alpha,
        1e-15 * (top * (1 - most)) @ np.abs(alpha),
    )


def _peak(weights: Array, low: Array, high: Array, total: Array) -> Array:
    """The τ in each box, with Σ τ = total, at which weights · τ is greatest."""
    order = np.broadcast_to(np.argsort(-weights), low.shape)
    room, taken = np.take_along_axis(high - low, order, 1), np.empty_like(low)
    spare = (total - low.sum(axis=1))[:, None] - (room.cumsum(axis=1) - room)
    np.put_along_axis(taken, order, spare.clip(0, room), 1)
    return low + taken


def _halves(low: Array, high: Array, total: Array, discrete: bool) -> tuple[Array, Array]:
    """All lower halves and then all upper ones, each shrunk to where Σ τ = total is possible."""
    rows, side = np.arange(len(low)), (high - low).argmax(axis=1)
    middle = (low + high)[rows, side] / 2
    low, high = np.tile(low, (2, 1)), np.tile(high, (2, 1))
    high[rows, side] = np.floor(middle) if discrete else middle
    low[rows + len(rows), side] = np.ceil(middle) if discrete else middle
    spare, excess = (total - low.sum(axis=1))[:, None], (high.sum(axis=1) - total)[:, None]
    return np.maximum(low, high - excess.clip(0)), np.minimum(high, low + spare.clip(0))
