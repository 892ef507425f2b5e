"""The closed loop, moved on by matrix exponentials. It needs numpy alone."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Matrix
from symdesign.exact.balls import Ball, long_product, precision
from symdesign.exact.rational import ONE
from symdesign.guarantees.initial_set import steady_state_for
from symdesign.model import Design, Gains, Vector

Array = NDArray[np.float64]
States = NDArray[Any]
"""Rows (z, 1), with z = V⁻¹(x − x_ss). Only a `Loop` can read them."""

_RANGE = 1e100
_DOUBLE = 53
_MOST_LOST = 24
"""Bits that may cancel in x = V z before doubles give way to longer numbers."""

_SMALL = 6
"""Taylor's series is used for ‖M t‖ ≤ 2^-6, where each term gains at least that many bits."""


def retargeted(design: Design, x0: Vector, reference: Vector) -> Design:
    """The same feedback from another state, with G = Kr·reference. The claims do not carry over."""
    problem = design.problem
    if (x0, reference) == (problem.x0, problem.reference):
        return design
    x_ss, G = steady_state_for(design, reference), design.G
    if reference != problem.reference:
        G = tuple(Kr @ Matrix.column(reference) for Kr in design.Kr or ())
    moved = replace(problem, x0=x0, reference=reference)
    return replace(design, problem=moved, G=G, x_ss=x_ss, claims=())


def for_reference(gains: Gains, reference: Vector) -> Gains:
    if gains.Kr is None:
        raise InputError("these gains come without Kr1, Kr2, …, so they serve no other reference")
    return replace(gains, G=tuple(Kr @ Matrix.column(reference) for Kr in gains.Kr))


class Loop:
    """The plant under the design's gains, or under others.

    All matrices are formed exactly in the basis V and rounded last, so large gains do not cancel.
    A duration is taken in its binary digits, each by a rung exp(2^j M) − I that comes from the one
    below. Leaving out the I keeps a slow motion from being rounded away beside a fast one.
    """

    def __init__(self, design: Design, gains: Gains | None = None) -> None:
        plant, V, W, x_ss = design.problem.plant, design.V, design.V_inverse, design.x_ss
        z = W @ (Matrix.column(design.problem.x0) - x_ss)
        lost = _lost_bits(design, z)
        self._bits = _DOUBLE if lost <= _MOST_LOST else 2 * (_DOUBLE + lost)
        self._discrete = plant.discrete
        self._rungs: list[dict[int, States]] = [{} for _ in plant.modes]
        self._motions, self._inputs, self._tops = [], [], []
        rest = Matrix.identity(plant.n) * plant.rest_eigenvalue
        for q, mode in enumerate(plant.modes):
            F, G = (gains or design).F[q], (gains or design).G[q]
            inputs = Matrix.hstack(F @ V, F @ x_ss + G)
            motion = Matrix.hstack(design.triangular[q] - rest, W @ design.drifts[q])
            if gains is not None:
                dF, dG = F - design.F[q], G - design.G[q]
                motion += W @ mode.B @ Matrix.hstack(dF @ V, dF @ x_ss + dG)
            size = motion.largest() * (plant.n + 1)
            self._tops.append(0 if plant.discrete else -_SMALL - _log2(size))
            self._motions.append(self._array(Matrix.vstack(motion, Matrix.zeros(1, plant.n + 1)).T))
            self._inputs.append(self._array(inputs.T))
        self._states = self._array(Matrix.hstack(V, x_ss).T)
        self._errors = self._array(Matrix.hstack(plant.C @ V, Matrix.zeros(plant.p, 1)).T)
        self.start: States = self._array(Matrix.of([[*z.entries, ONE]]))

    def advance(self, q: int, states: States, durations: ArrayLike) -> States:
        """Each row after its own time in mode q: whole samples in discrete time."""
        states, left = states.copy(), np.full(len(states), durations, float)
        with precision(self._bits):
            while (longest := left.max(initial=0)) > 0:
                j = math.frexp(longest)[1] - 1
                rows = left >= 2.0**j
                states[rows] += _product(states[rows], self._rung(q, j))
                left[rows] -= 2.0**j
        return states

    def x(self, states: States) -> Array:
        return self._read(states, self._states)

    def u(self, q: int, states: States) -> Array:
        return self._read(states, self._inputs[q])

    def errors(self, states: States) -> Array:
        """y − r."""
        return self._read(states, self._errors)

    def _read(self, states: States, matrix: States) -> Array:
        with precision(self._bits):
            return np.asarray(_product(states, matrix), float)

    def _array(self, matrix: Matrix) -> States:
        if self._bits == _DOUBLE:
            return matrix.to_numpy()
        with precision(self._bits):
            return np.array([[Ball(x).mid() for x in row] for row in matrix.rows], object)

    def _rung(self, q: int, j: int) -> States:
        rungs = self._rungs[q]
        if j not in rungs:
            if (base := min(j, self._tops[q])) not in rungs:
                rungs[base] = self._motions[q] if self._discrete else self._series(q, base)
            for i in range(base, j):
                if i + 1 not in rungs:
                    rungs[i + 1] = 2 * rungs[i] + _product(rungs[i], rungs[i])
        return rungs[j]

    def _series(self, q: int, j: int) -> States:
        step = total = term = self._motions[q] * (2.0 if self._bits == _DOUBLE else Ball(2)) ** j
        for i in range(2, 2 + self._bits // (_SMALL + self._tops[q] - j)):
            term = _product(term, step) / i
            total = total + term
        return total


def rates(design: Design) -> tuple[float, float]:
    """The slowest decay and the fastest motion of the closed loops, per unit of time or sample."""
    plant, values = design.problem.plant, []
    hidden = Matrix.identity(design.hidden_dimension) * plant.rest_eigenvalue
    for q, H in enumerate(design.hidden_dynamics):
        visible = Matrix.column(
            x.eigenvalues[q] - plant.rest_eigenvalue for x in design.eigenvectors
        )
        values += [*np.linalg.eigvals((H - hidden).to_numpy().clip(-_RANGE, _RANGE))]
        values += [*visible.to_numpy()[:, 0]]
    found = np.array(values, complex)
    decays = -found.real - (np.abs(found) ** 2 / 2 if plant.discrete else 0)  # (1 − |λ|²)/2
    slowest, fastest = float(np.abs(decays).min()), float(np.abs(found).max())
    if not 1 / _RANGE < min(slowest, fastest) <= fastest < _RANGE:
        raise UndecidedError("these time scales are beyond floating point; rescale the time")
    return slowest, fastest


def _product(left: States, right: States) -> States:
    if left.dtype != object or left.size == 0:
        return left @ right
    entries = long_product(left.reshape(-1, len(right)).tolist(), right.tolist())
    return np.array(entries, object).reshape(*left.shape[:-1], -1)


def _lost_bits(design: Design, z: Matrix) -> int:
    """How far the terms of x0 − x_ss = V z, and of y − r, exceed their sums."""
    lost = 0
    for readout in (design.V, design.problem.plant.C @ design.V):
        if (size := (readout @ z).largest() or design.x_ss.largest()) != 0:
            lost = max(lost, _log2((readout.map(abs) @ z.map(abs)).largest() / size))
    return lost


def _log2(value: Any) -> int:
    """An upper bound."""
    return int(value.p.bit_length() - value.q.bit_length()) + 1
