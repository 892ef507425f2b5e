"""Hiding slow zeros from the outputs, so that a tube can be faster than they are.

Every motion inside a tube is faster than the filter, and a closed loop that is faster than a stable
real zero overshoots. With an exact model, feedback can cancel such a zero instead. Its states then
stay slow but never show in y, and the tube covers only the rest. See "Slow zeros" in docs/tube.md.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy.linalg

from symdesign.analysis.geometry import Split, largest_invariant, without_zeros
from symdesign.exact import Matrix
from symdesign.exact.spectrum import Factor
from symdesign.model import Plant, Problem, View
from symdesign.synthesis.tube.deviation import Array, Deviation, Proposal, Setting

_NEAR = 1.3
"""A zero counts as slow up to this multiple of the rate asked for, since λ is larger than that."""


def decay_rate(value: complex, discrete: bool) -> float:
    """How fast a motion with this eigenvalue decays, per unit of time or per sample."""
    return float(-np.log(max(abs(value), 1e-300)) if discrete else -value.real)


def slowest_zero(plant: Plant, rate: float) -> complex | None:
    """The slowest stable invariant zero of any mode, if it is slow beside the rate. An estimate.

    A stable eigenvalue that no input moves counts as a zero.
    """
    zeros: list[complex] = []
    for A, B, C, D in ([M.to_numpy() for M in system] for system in plant.systems):
        if plant.m == plant.p:
            pencil = scipy.linalg.matrix_balance(np.block([[A, B], [C, D]]), permute=False)[0]
            identity = np.diag(np.arange(len(pencil)) < plant.n).astype(float)
            zeros += [z for z in scipy.linalg.eigvals(pencil, identity) if np.isfinite(z)]
        else:
            values, left = np.linalg.eig(A.T)
            reach = np.abs(left.T @ B).sum(axis=1) / (
                (np.abs(left.T) @ np.abs(B)).sum(axis=1) + 1e-300
            )
            zeros += values[reach < 1e-10].tolist()
    slow = [z for z in zeros if 0 < decay_rate(z, plant.discrete) < _NEAR * rate]
    return min(slow, key=lambda z: decay_rate(z, plant.discrete), default=None)


def forces_overshoot(problem: Problem, zero: complex | None, rate: float) -> bool:
    """Whether a search that does not hide this zero is hopeless. An estimate, to save time.

    With one input and a start from rest, the error's transform vanishes at the zero. An error that
    decays faster than a real zero must then take both signs.
    """
    plant = problem.plant
    if zero is None or zero.imag or plant.m > 1 or any(problem.x0) or not any(problem.steps):
        return False
    return decay_rate(zero, plant.discrete) < rate and (zero.real > 0) == plant.discrete


def hiding_slow_zeros(setting: Setting, rate: float) -> Setting | None:
    """An integral setting with its slow stable zeros hidden, if all modes share them."""
    plant, modes = setting.problem.plant, setting.nominal_modes

    def is_slow_and_stable(factor: Factor) -> bool:
        slowest = min(decay_rate(z, plant.discrete) for z in factor.roots())
        return slowest < _NEAR * rate and factor.is_stable(plant.discrete)

    unseen = Matrix.identity(plant.n + plant.p).take_columns(range(plant.n))
    split = without_zeros(Split(modes, largest_invariant(modes, unseen)), is_slow_and_stable)
    along_hidden = Matrix.identity(plant.n + plant.p) - split.lift @ split.project
    gains = tuple(friend @ along_hidden for friend in split.friends)
    if split.dimension == 0 or (setting.same_gains and len(set(gains)) > 1):
        return None
    return replace(setting, view=View(split.project, split.lift), hiding_gains=gains)


def whole_lyapunov(deviation: Deviation, proposal: Proposal) -> tuple[Array, float] | None:
    """An X and a rate β that prove the loop stable together with its hidden states.

    The loop is block triangular. The tube's X serves the visible block, and the mean of the modes'
    Gramians the hidden one, which is made large enough to absorb what the visible states feed it.
    """
    view, discrete = deviation.setting.view, deviation.discrete
    if view is None:
        return None
    hidden, lift = view.project.kernel().to_numpy(), view.lift.to_numpy()
    basis, count = np.hstack([hidden, lift @ proposal.T]), hidden.shape[1]
    loops = [
        np.linalg.solve(
            basis,
            (x.A.to_numpy() + x.B.to_numpy() @ deviation.whole_gain(q, proposal.F[q])) @ basis,
        )
        for q, x in enumerate(deviation.setting.nominal_modes)
    ]
    blocks = [loop[:count, :count] for loop in loops]
    slowest = min(decay_rate(z, discrete) for H in blocks for z in np.linalg.eigvals(H))
    beta, one = (
        min(slowest, proposal.rate, 1) / 2 if discrete else min(slowest, proposal.rate) / 2,
        np.eye(count),
    )
    if beta <= 0:
        return None
    if discrete:
        gramians = [
            scipy.linalg.solve_discrete_lyapunov(H / (1 - beta) ** 0.5, one) for H in blocks
        ]
    else:
        gramians = [
            scipy.linalg.solve_continuous_lyapunov(H + beta / 2 * one, -one) for H in blocks
        ]
    for size in np.geomspace(1e-24, 1e24, 49):
        X = scipy.linalg.block_diag(size * np.mean(gramians, axis=0), np.eye(len(basis) - count))
        factor = np.linalg.cholesky(X)
        scaled = (np.linalg.solve(factor, loop @ factor) for loop in loops)
        growth = (M @ M.T - np.eye(len(M)) if discrete else M + M.T for M in scaled)
        if all(np.linalg.eigvalsh(G).max() < -0.8 * beta for G in growth):
            whole = basis @ X @ basis.T
            return (whole + whole.T) / 2, beta / 2
    return None
