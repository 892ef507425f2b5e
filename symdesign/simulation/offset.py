"""The lasting error in y that a small error in the entries of A and B can cause.

The allowed errors form a box. To first order, the offset of an output is largest at the corner
whose signs are those of its gradient, so the steady state is solved for there and at the opposite
corner. Further corners are tried for instability. This is a search in floating point: the true
worst case can be worse. See "Margins" in docs/simulate-and-report.md.
"""

import random
from collections.abc import Iterator

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.model import Problem, Vector
from symdesign.model.closed_loop import ClosedLoop
from symdesign.model.model_error import share_radii
from symdesign.simulation.feedback import Array, Feedback

MODEL_ERROR = Rational(1, 100)
"""The share by which each entry may be off. Few models are better than this."""

_RANDOM_CORNERS = 4
"""Tried beside the aimed ones, for loops whose eigenvalues are too close to have a gradient."""

_NOISE = 1e-12
"""An offset this small beside the terms that make up y is rounding noise, and counts as zero."""


def output_sizes(problem: Problem) -> Array:
    """What each output's error is compared with: its reference, or its step if that is larger."""
    return np.asarray(np.abs(Matrix.of([problem.reference, problem.steps]).to_numpy()).max(axis=0))


def steady_offsets(loop: ClosedLoop, reference: Vector, share: Rational = MODEL_ERROR) -> Array:
    """Per steered output, the largest offset found in any mode; infinite if it goes unstable."""
    modes = range(len(loop.plant.modes))
    return np.asarray(np.max([_in_mode(loop, q, reference, share) for q in modes], axis=0))


def _in_mode(loop: ClosedLoop, q: int, reference: Vector, share: Rational) -> Array:
    """The offsets of mode q. The unknowns are the loop's state z and the input u together."""
    feedback, order, radii = Feedback.of(loop, q), loop.order, _radii(loop, q, share)
    _, B, C, D = (matrix.to_numpy() for matrix in loop.opened[q])
    r, v = np.split(loop.held_inputs(q, reference).to_numpy()[:, 0], [loop.v_columns.start])
    drive = np.concatenate([B[:, : len(r)] @ r, D[loop.u_rows, : len(r)] @ r + v])
    readout = np.hstack([C[: loop.p], D[: loop.p, loop.v_columns]])
    steady = np.linalg.solve(feedback.bordered, -drive)
    influence = np.linalg.solve(feedback.bordered.T, readout.T).T[:, :order]
    gradients = [np.outer(row, steady) for row in influence]
    offsets = np.zeros(loop.p)
    is_stable = feedback.is_stable()  # if doubles cannot even see that, they cannot see its loss
    for direction in (*gradients, *_destabilising(feedback, radii)):
        for error in (radii * np.sign(direction), -radii * np.sign(direction)):
            perturbed = feedback.plus(error)
            if is_stable and not perturbed.is_stable():
                return np.full(loop.p, np.inf)
            push = np.concatenate([error @ steady, np.zeros(loop.m)])
            moved = np.linalg.solve(perturbed.bordered, -push)
            offsets = np.maximum(offsets, np.abs(readout @ moved))
    noise = _NOISE * np.abs(readout).sum(axis=1) * np.abs(steady).max()
    return np.where(offsets <= noise, 0, offsets)


def _radii(loop: ClosedLoop, q: int, share: Rational) -> Array:
    """How far each entry of the loop's [A B] may be off. The controller's entries are exact."""
    n, driven = loop.plant.n, loop.plant.leading(loop.m, loop.p)
    own = share_radii(driven.systems[q], driven.discrete, share, share).to_numpy()
    radii = np.zeros((loop.order, loop.order + loop.m))
    radii[:n, :n], radii[:n, loop.order :] = own[:, :n], own[:, n:]
    return radii


def _destabilising(feedback: Feedback, radii: Array) -> Iterator[Array]:
    """Directions of error in [A B] that may make the loop unstable.

    The first is the gradient of the decay rate that the radii can change by the largest share.
    """
    values, right = np.linalg.eig(feedback.closed)
    left, driven = np.linalg.pinv(right, rtol=0), np.vstack([right, feedback.K @ right])
    reach = ((np.abs(left) @ radii) * np.abs(driven.T)).sum(axis=1)
    k = np.nan_to_num(reach / np.abs(feedback.decay_rates(values))).argmax()
    outwards = np.conj(1 + values[k]) if feedback.discrete else 1
    yield np.nan_to_num((outwards * np.outer(left[k], driven[:, k])).real)
    draw = random.Random(0).random  # the one method whose results Python keeps fixed
    for _ in range(_RANDOM_CORNERS):
        yield np.reshape([draw() - 0.5 for _ in range(radii.size)], radii.shape)
