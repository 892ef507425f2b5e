"""From an exact problem to the arrays from which `performance` and `hidden_feedback` work."""

import math

import numpy as np

from symdesign.analysis.steady_state import SteadyStates
from symdesign.exact import Matrix
from symdesign.exact.rational import ONE, to_float
from symdesign.model import Problem
from symdesign.simulation.margins import USUAL_MARGIN
from symdesign.synthesis.eigenstructure.aims import Aims, has_limits
from symdesign.synthesis.eigenstructure.reduction import Reduction
from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.hidden_feedback import HiddenFeedback
from symdesign.synthesis.eigenstructure.search.modal import Coordinates
from symdesign.synthesis.eigenstructure.search.performance import Disturbances, Limits, Performance

_POINTS_PER_DECADE = 5
"""Of time and of frequency. With real poles, that finds a peak to a few percent."""
_FINE_POINTS_PER_DECADE = 16
"""Of time, where a peak has to stay below a given number: this finds it to about 0.3%."""
_WEIGHT_BESIDE_SPEED = 0.05
"""For the fastest design, margins and inputs only decide among designs that are nearly as fast."""
_OPEN_LOOP_TIMES = 300
"""The plant without feedback may ring, so its one response is sampled more densely."""


def performance(
    reduction: Reduction, aims: Aims, steady: SteadyStates, shifts: Matrix, sides: Matrix
) -> Performance | None:
    """The data for the responses of a design, or None if the aims do not depend on them.

    `shifts` are the free directions of the steady state, and `sides` the half-sides of the box.
    """
    if not aims.needs_responses:
        return None
    problem, plant, split = reduction.problem, reduction.plant, reduction.split
    basis, lift, project = (x.to_numpy() for x in (split.basis, split.lift, split.project))
    to_hidden = np.linalg.pinv(basis) @ (np.eye(plant.n) - lift @ project)
    starts = Matrix.hstack(*(Matrix.column(box.centre) for box in problem.starts))
    limits = _limits(problem, aims.caution) if has_limits(problem) else None
    is_regulator = sides.is_zero() and all(x == steady.x.entries for x in starts.T.rows)
    if is_regulator:
        # There is no step to judge a design by, so a unit error in every output stands in.
        unit = plant.C.pseudo_inverse() if steady.Xr is None else steady.Xr
        starts, limits = steady.x - unit @ Matrix.column([1] * plant.p), None
    errors = (plant.C @ starts).to_numpy() - (plant.C @ steady.x).to_numpy()
    sizes = np.abs(np.hstack([errors, (plant.C @ steady.x).to_numpy()])).max(axis=1)
    rates = _rates(reduction, aims)
    disturbances = _disturbances(reduction, aims)
    density = _FINE_POINTS_PER_DECADE if limits or disturbances else _POINTS_PER_DECADE
    times = np.append(_spaced(0.05 / max(rates), 10 / min(rates), density), [0, 1e3 / min(rates)])
    highest = math.pi if plant.discrete else 5 * max(rates)
    return Performance(
        A=np.array([mode.A.to_numpy() for mode in plant.modes]),
        B=np.array([mode.B.to_numpy() for mode in plant.modes]),
        C=plant.C.to_numpy(),
        discrete=plant.discrete,
        frame=Coordinates(basis, lift, to_hidden, project),
        holds=np.array([hold.to_numpy() for hold in steady.holds]),
        x_ss=steady.x.to_numpy()[:, 0],
        shifts=shifts.to_numpy(),
        starts=starts.to_numpy(),
        sides=sides.to_numpy()[:, sides.to_numpy().any(axis=0)],
        output_sizes=np.where(sizes > 0, sizes, sizes.max() or 1),
        times=np.unique(np.round(times) if plant.discrete else times),
        frequencies=np.append(0, _spaced(min(rates) / 2, highest, _POINTS_PER_DECADE)),
        disturbances=disturbances,
        limits=limits,
        is_regulator=is_regulator,
        weight=aims.is_balanced * (_WEIGHT_BESIDE_SPEED if aims.seeks_speed else 1),
        usual_margin=USUAL_MARGIN,
    )


def _spaced(low: float, high: float, per_decade: int) -> Array:
    """Points from low to high in equal ratios, thinned out if they span more than ten decades."""
    return np.geomspace(low, high, 2 + round(per_decade * min(abs(math.log10(high / low)), 10)))


def _rates(reduction: Reduction, aims: Aims) -> list[float]:
    """The speeds that the closed loop may have: the band's edges, given eigenvalues and zeros."""
    problem, rest = reduction.problem, reduction.plant.rest_eigenvalue
    edges = aims.hidden_region.band if reduction.split.dimension else aims.band
    given = (x for group in problem.eigenvalues for values in group or () for x in values)
    zeros = (z for x in reduction.split.inner for factor in x.fixed for z in factor.roots())
    rates = [to_float(rest - x) for x in (*edges, *given)] + [abs(rest - z) for z in zeros]
    return [min(max(rate, 1e-100), 1e100) for rate in rates]


def _limits(problem: Problem, caution: float) -> Limits:
    """The limits on the weighted inputs."""
    weights = problem.goal.input_weights or (ONE,) * problem.plant.m
    ends = [
        [to_float(x * weight) for x in limit] if limit else [-math.inf, math.inf]
        for limit, weight in zip(problem.goal.input_limits or (), weights, strict=True)
    ]
    low, high = np.array(ends).T
    return Limits(low, high, caution)


def _disturbances(reduction: Reduction, aims: Aims) -> Disturbances | None:
    """The disturbances that reach a steered output without feedback, or None if there are none.

    An unstable plant is followed only for about as long as the closed loop takes to settle.
    """
    plant, whole = reduction.plant, reduction.problem.whole_plant or reduction.plant
    if whole.m == plant.m:
        return None
    from scipy.linalg import expm

    A = np.array([mode.A.to_numpy() for mode in plant.modes])
    E = np.array([x.B.to_numpy()[:, plant.m :] for x in whole.systems])
    direct = np.array([x.D.to_numpy()[: plant.p, plant.m :] for x in whole.systems])
    values, n, count = np.linalg.eigvals(A), plant.n, whole.m - plant.m
    decay = (1 - np.abs(values) if plant.discrete else -values.real).min()
    pace = to_float(plant.rest_eigenvalue - aims.band.slow)
    is_stable = decay > 1e-6 * pace
    end = 30 / decay if is_stable else 4 / max(pace, -decay)
    start = 1 if plant.discrete else 0.1 / max(np.abs(values).max(), pace)
    held = np.zeros((len(A), n + count, n + count))  # the disturbances become constant states
    held[:, :n], held[:, n:, n:] = np.concatenate([A, E], axis=2), plant.discrete * np.eye(count)
    flows = np.array(
        [
            np.linalg.matrix_power(held, round(t)) if plant.discrete else expm(held * t)
            for t in np.geomspace(start, max(end, start), _OPEN_LOOP_TIMES)
        ]
    )
    errors = np.abs(plant.C.to_numpy() @ flows[:, :, :n, n:] + direct).max(axis=(1, 2))
    peak = errors.max(axis=0)
    if not (felt := peak > 0).any():
        return None
    offset = errors[-1] if is_stable else peak
    drive = max(to_float(mode.B.largest()) for mode in plant.modes) or 1
    strength = np.abs(E).max(axis=(0, 1)) / drive
    strength = np.where(strength > 0, strength, peak / drive)  # it acts on the outputs alone
    return Disturbances(E[:, :, felt], direct[:, :, felt], peak[felt], offset[felt], strength[felt])


def hidden_feedback(reduction: Reduction, aims: Aims) -> HiddenFeedback:
    """The reduction's hidden feedback, with the directions in which the search may change it."""
    split, hidden, h = reduction.split, reduction.hidden, reduction.split.dimension
    region = aims.hidden_region.in_floats()
    pace = to_float(reduction.plant.rest_eigenvalue - aims.band.slow)
    B = np.array([x.mode.B.to_numpy() for x in split.inner])
    zeros = np.full((len(B), h), np.nan)
    directions = np.zeros((len(B), B.shape[2], max(x.mode.B.rank() for x in split.inner)))
    # In natural units, a gain of 1 on a state changes the input by about its own size.
    most = max(1.0, *(to_float(gain.largest()) for gain in hidden.gains))
    for q, reach in enumerate(split.inner):
        own = [z for factor in reach.fixed for z in factor.roots() * factor.multiplicity]
        zeros[q, : len(own)] = region.sizes(own)
        if rank := reach.mode.B.rank():
            _, strengths, inputs = np.linalg.svd(B[q])
            steps = np.minimum(3 * pace / np.maximum(strengths[:rank], 1e-300), most)
            directions[q, :, :rank] = inputs[:rank].T * steps
    return HiddenFeedback(
        H=np.array([H.to_numpy() for H in reduction.hidden_dynamics]),
        B=B,
        basis=split.basis.to_numpy(),
        directions=directions,
        root=_root(hidden.P.to_numpy()) if len(B) > 1 else np.zeros((0, 0)),
        region=region.narrowed(0.01),  # so that rounded gains keep the eigenvalues inside
        zeros=zeros,
        pace=pace,
    )


def _root(P: Array) -> Array:
    """A matrix R with Rᵀ R = P, even if P is positive definite only in exact arithmetic."""
    values, vectors = np.linalg.eigh(P)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 1e-16 * values.max(initial=0)))).T)
