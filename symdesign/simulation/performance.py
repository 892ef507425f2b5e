"""The figures that an engineer judges a design by, simulated."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from symdesign.exact import Matrix
from symdesign.exact.rational import to_float
from symdesign.guarantees.settling import TOLERANCE
from symdesign.model import Design

_STEPS_PER_DOUBLING = 24
_DWELLS = (1, 7, 31)
"""In steps, for the periodic signals that are tried beside each mode alone."""


@dataclass(frozen=True)
class Performance:
    """The worst over each mode alone and a few periodic signals, from x0. None for a zero step."""

    settling_times: tuple[float | None, ...]
    """When each error is last above 2% of its step."""
    undershoots: tuple[float | None, ...]
    """How far each output goes the wrong way, as a share of its step."""
    peak_inputs: tuple[float, ...]
    condition: float
    """Of V, with columns of unit length."""


def performance(design: Design) -> Performance:
    """Simulates in the coordinates V, which are formed exactly, on steps that grow with time."""
    plant, W, count = design.problem.plant, design.V_inverse, len(design.F)
    loops = np.zeros((count, plant.n + 1, plant.n + 1))
    loops[:, :-1] = [
        Matrix.hstack(J, W @ c).to_numpy()
        for J, c in zip(design.triangular, design.drifts, strict=True)
    ]
    loops[:, -1, -1] = plant.rest_eigenvalue
    gains = np.array(
        [
            Matrix.hstack(F @ design.V, F @ design.x_ss + G).to_numpy()
            for F, G in zip(design.F, design.G, strict=True)
        ]
    )
    readout = (plant.C @ design.V).to_numpy()
    signals = len(_DWELLS) * (count > 1) + count
    z = np.tile(
        np.append((W @ (Matrix.column(design.problem.x0) - design.x_ss)).to_numpy(), 1),
        (signals, 1),
    )
    time, times, errors, peak = 0.0, [], [], np.zeros(plant.m)
    for step in _steps(loops[:, :-1, :-1], plant.discrete):
        moves = (
            np.linalg.matrix_power(loops, int(step))
            if plant.discrete
            else scipy.linalg.expm(loops * step)
        )
        for _ in range(_STEPS_PER_DOUBLING):
            modes = [*range(count), *(len(times) // dwell % count for dwell in _DWELLS)][:signals]
            times.append(time)
            errors.append(np.abs(z[:, :-1] @ readout.T).max(axis=0))
            peak = np.maximum(peak, np.abs(np.einsum("sij,sj->si", gains[modes], z)).max(axis=0))
            z, time = np.einsum("sij,sj->si", moves[modes], z), time + step
    unit, V = to_float(plant.dt) if plant.dt else 1, design.V.to_numpy()
    shares = [
        e / abs(to_float(s)) if s != 0 else None
        for e, s in zip(np.transpose(errors), design.problem.steps, strict=True)
    ]
    ends = [None if e is None else np.flatnonzero(~(e <= to_float(TOLERANCE)))[-1] for e in shares]
    return Performance(
        settling_times=tuple(None if i is None else unit * [*times, time][i + 1] for i in ends),
        undershoots=tuple(
            None if e is None else max(0.0, round(float(e.max()) - 1, 9)) for e in shares
        ),
        peak_inputs=tuple(peak.tolist()),
        condition=float(np.linalg.cond(V / np.linalg.norm(V, axis=0))),
    )


def _steps(loops: np.ndarray, discrete: bool) -> list[float]:
    """Doubling step lengths, from far below the fastest time constant to past the slowest."""
    values = np.linalg.eigvals(loops)
    slowest = max(float((1 - np.abs(values) if discrete else -values.real).min()), 1e-300)
    first = 1.0 if discrete else 0.01 / float(np.abs(values).max())
    count = int(np.clip(np.log2(2 / slowest / first), 1, 60))
    return [first, *(first * 2**i for i in range(count))]
