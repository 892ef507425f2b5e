"""The input of a filtered proposal along its step response, and how it changes with the gains.

A tube bounds the input as if w were at its worst at once. The true peak is often several times
smaller, and it is what the user sees. So unless the goal has input limits, the search ends by
lowering the true peak: see "Finding a tube" in docs/tube.md.
"""

from __future__ import annotations

import numpy as np
import scipy.linalg

from symdesign.synthesis.tube.deviation import Array, Corner, Deviation, Proposal

_TIMES = np.concatenate([[0], np.geomspace(0.01, 5, 24)])
"""In units of 1/λ. They reach from the fastest poles that the search allows to the settling."""

TRUE_SHARE = 0.8
"""How much the true peak counts against the bound, which still stands for switching."""


def counts_true_peak(deviation: Deviation) -> bool:
    """Whether the true peak is to be minimised. That of the integral kind is near its bound."""
    setting = deviation.setting
    return deviation.is_driven and not (setting.is_integral or setting.problem.goal.input_limits)


def peak_share(deviation: Deviation, proposal: Proposal) -> float:
    """The largest weighted input of the nominal modes, as a share of the tube's bound on it."""
    peaks, bounds = [], []
    for corner, rest in zip(deviation.nominal, deviation.held, strict=True):
        F, H, a = (x[corner.mode] for x in (proposal.F, proposal.H, proposal.centres))
        peaks += [rest, *(rest + inputs(deviation, proposal, corner, with_slopes=False)[0])]
        bounds += [rest, np.abs(rest + F @ a + H) + np.linalg.norm(F @ proposal.T, axis=1)]
    peak, bound = (
        np.abs(x * deviation.input_weights).max() for x in map(np.array, (peaks, bounds))
    )
    return float(peak / bound) if 0 < peak < bound else 1.0


def inputs(
    deviation: Deviation, proposal: Proposal, corner: Corner, with_slopes: bool = True
) -> tuple[Array, Array]:
    """u − u_ss by time and input, and its slopes along each entry of [F T  H].

    With ζ = (T⁻¹z, s), a change in row i of the gains drives the loop through column i of B. Its
    whole effect is the corner of the exponential of a block triangular matrix (Van Loan, 1978).
    """
    T, q, size, m = proposal.T, corner.mode, deviation.size + 1, deviation.m
    K = np.column_stack([proposal.F[q] @ T, proposal.H[q]])
    A, B = (np.linalg.solve(T, M) for M in (corner.A @ T, corner.B))
    B = np.vstack([B, np.zeros(m)])
    M = scipy.linalg.block_diag(A, np.array([[-proposal.rate]])) + B @ K
    start = np.append(np.linalg.solve(T, deviation.starts(corner)[0][:, 0]), 1)

    def flows(motion: Array) -> Array:
        if not deviation.discrete:
            return np.asarray(scipy.linalg.expm(motion * _TIMES[:, None, None] / proposal.rate))
        samples = np.unique(np.round(_TIMES / proposal.rate)).astype(int)
        return np.array([np.linalg.matrix_power(np.eye(len(motion)) + motion, k) for k in samples])

    states = flows(M) @ start
    slopes = np.zeros((len(states), m, m, size))
    for i in range(m if with_slopes else 0):
        scale = np.abs(M).max() / max(np.abs(B[:, i]).max(), 1e-300)  # keeps the blocks alike
        joined = np.block([[M, scale * np.outer(B[:, i], start)], [0 * M, M.T]])
        slopes[:, :, i] = K @ flows(joined)[:, :size, size:] / scale
        slopes[:, i, i] += states
    return states @ K.T, slopes
