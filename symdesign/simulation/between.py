"""What a continuous plant does between the samples, behind a zero-order hold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.model import Plant, Problem
from symdesign.simulation.feedback import Array
from symdesign.simulation.flow import Flow

_POINTS = 16
"""Per sampling period. They find the top of an arc between two samples to 0.4% of its height."""


class Between(NamedTuple):
    """The continuous plant's outputs, with a row per time."""

    elapsed: Array
    """In sampling periods."""
    outputs: Array
    """The errors y − r, and then the watched outputs."""


def between_samples(
    problem: Problem, plant: Plant, modes: NDArray[np.int64], x: Array, u: Array
) -> Between:
    """The outputs of the continuous plant in the period after each of these consecutive samples.

    The modes count from 0. In each period, the pair (x, u) moves by the matrix [A B; 0 0].
    """
    systems, period = plant.leading(u.shape[1], plant.p).systems, problem.plant.time_unit
    held = Matrix.zeros(u.shape[1], plant.n + u.shape[1])
    flow = Flow([Matrix.vstack(Matrix.hstack(A, B) * period, held) for A, B, *_ in systems], False)
    pairs, outputs = np.hstack([x, u]), np.empty((len(x), _POINTS, plant.p))
    for q, (_, _, C, D) in enumerate(systems):
        states, readout = pairs[modes == q], Matrix.hstack(C, D).T.to_numpy()
        for j in range(_POINTS):
            outputs[modes == q, j] = states @ readout
            states = flow.advance(q, states, 1 / _POINTS)
    outputs[:, :, : problem.plant.p] -= list(map(to_float, problem.reference))
    return Between(np.arange(len(x) * _POINTS) / _POINTS, outputs.reshape(-1, plant.p))
