"""The worst that a search over switching signals finds for given gains, by simulation alone.

It shares nothing with the proof. The loop is moved exactly into the design's coordinates, where
floating point resolves an error of 1e-17 of the step. A signal is improved by sweeping forwards and
backwards, picking in each interval the mode that leaves the output furthest out at the end.
"""

import itertools

import numpy as np

from symdesign.exact import Matrix

_REPEATS = 4
"""Intervals of each length. Lengths double from the start of a signal, and halve to its end."""


def worst_case(design, gains, sweeps=3):
    """Per output, the largest overshoot and the largest error in the long run."""
    problem, plant = design.problem, design.problem.plant
    moves = _moves(_loops(design, gains), plant.discrete)
    readout = np.c_[(plant.C @ design.V).to_numpy(), np.zeros(plant.p)]
    aims = np.r_[readout, -readout]
    overshoot = np.zeros(plant.p)
    for box in problem.starts:
        for corner in _corners(box):
            z = np.append((design.V_inverse @ (corner - design.x_ss)).to_numpy(), 1)
            peaks, ends = _search(moves, z, aims, sweeps)
            # An output that starts at r may leave it on either side.
            peaks = np.where(aims @ z <= 0, peaks, 0).reshape(2, -1)
            is_at_r = readout @ z == 0
            overshoot = np.maximum(overshoot, np.where(is_at_r, peaks.min(0), peaks.max(0)))
    return overshoot, ends.reshape(2, -1).max(axis=0)


def _corners(box):
    corners = itertools.product(*map(dict.fromkeys, zip(box.lower, box.upper, strict=True)))
    return map(Matrix.column, itertools.islice(corners, 16))


def _loops(design, gains):
    """Per mode, how (z, 1) changes, for x = x_ss + V z."""
    plant, loops = design.problem.plant, []
    for mode, F, G in zip(plant.modes, gains.controller.F, gains.controller.G, strict=True):
        A = mode.A + mode.B @ F - Matrix.identity(plant.n) * plant.rest_eigenvalue
        loop = design.V_inverse @ Matrix.hstack(A @ design.V, A @ design.x_ss + mode.B @ G)
        loops.append(np.r_[loop.to_numpy(), np.zeros((1, plant.n + 1))])
    return np.array(loops)


def _moves(loops, discrete):
    """(length, mode, i, j), from no time at all to many times the slowest time constant."""
    unit, values = np.eye(loops.shape[1]), np.linalg.eigvals(loops[:, :-1, :-1])
    if discrete:
        first, change, slowest = 1, loops, (1 - np.abs(1 + values)).min()
    else:
        first, change, slowest = 0.05 / np.abs(values).max(), 0 * loops, -values.real.max()
        for order in range(20, 0, -1):  # products alone keep tiny entries accurate
            change = loops * first / order @ (unit + change)
    moves = [unit + 0 * loops, unit + change]
    for _ in range(int(np.log2(60 / slowest / first))):
        moves.append(moves[-1] @ moves[-1])
    return np.array(moves)


def _search(moves, start, aims, sweeps):
    """Per aim, the most of aim·z at any time, and at the end of the longest signals."""
    count, modes = moves.shape[:2]
    rising = np.repeat(np.arange(1, count), _REPEATS)
    lengths = np.r_[rising, rising[::-1]]
    tops, aimed, pure = np.array([*np.ndindex(count - 1, len(aims), modes)]).T
    runs, peaks = np.arange(len(tops)), np.full(len(aims), -np.inf)
    states = np.tile(start, (len(lengths) + 1, len(runs), 1))
    costates = np.tile(aims[aimed], (len(lengths) + 1, 1, 1))

    def moved(vectors, t, backwards):
        move = moves[lengths[t]] if backwards else moves[lengths[t]].transpose(0, 2, 1)
        return np.where((lengths[t] <= tops + 1)[:, None], vectors @ move, vectors)

    for sweep in range(sweeps if modes > 1 else 1):
        for t in range(len(lengths)):
            options = moved(states[t], t, backwards=False)
            best = (options * costates[t + 1]).sum(axis=2).argmax(axis=0) if sweep else pure
            states[t + 1] = options[best, runs]
        peaks = np.maximum(peaks, (states @ aims.T).max(axis=(0, 1)))
        for t in reversed(range(len(lengths))):
            options = moved(costates[t + 1], t, backwards=True)
            costates[t] = options[(options * states[t]).sum(axis=2).argmax(axis=0), runs]
    return peaks, (states[-1, tops == count - 2] @ aims.T).max(axis=0)
