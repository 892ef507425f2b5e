"""From a proposal in floating point to a design in short decimals, with its claims proved."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, binary_value, from_float, round_significant, round_up
from symdesign.guarantees.tube.claims import certify
from symdesign.model import Claims, Contraction, Controller, Tube, TubeDesign, Tubes
from symdesign.synthesis.tube.deviation import Array, Deviation, Proposal
from symdesign.synthesis.tube.hidden import whole_lyapunov
from symdesign.synthesis.tube.input_rows import input_rows
from symdesign.synthesis.tube.settings import steady_map

_DIGITS = ((3, 8), (4, 8), (6, 12), (10, 17), (17, 30))
"""Of the gains and of the tube, tried in turn. A thin, slanted ellipsoid needs more."""


def rebuilt(deviation: Deviation, proposal: Proposal) -> TubeDesign | None:
    """The design with the fewest digits that is proved to meet the goal, or else the last valid."""
    found = None
    try:
        rows = input_rows(deviation, proposal)
        for gain_digits, tube_digits in _DIGITS:
            controller = _controller(deviation, proposal, gain_digits)
            if (evidence := _evidence(deviation, proposal, rows, tube_digits)) is None:
                return None
            found = (
                certify(TubeDesign(deviation.setting.problem, controller, Claims(), evidence))
                or found
            )
            if found and not (found.missed_outputs or found.late_outputs):
                break
    except np.linalg.LinAlgError:
        return None
    return found


def _controller(deviation: Deviation, proposal: Proposal, digits: int) -> Controller:
    setting, problem, n = deviation.setting, deviation.setting.problem, deviation.n
    r, rho = Matrix.column(problem.reference), problem.plant.C @ Matrix.column(problem.x0)
    gains = [Matrix.from_floats(F, digits) for F in proposal.F]
    if setting.view is not None:
        gains = [
            K @ setting.view.project + hiding
            for K, hiding in zip(gains, setting.hiding_gains, strict=True)
        ]
    modes = [0 if setting.same_gains else q for q in deviation.modes]
    Kf = tuple(Matrix.from_floats(_filter_gain(deviation, proposal, q), digits) for q in modes)
    F, rate = tuple(K.take_columns(range(n)) for K in gains), binary_value(proposal.rate)
    if setting.x_ss is not None:
        totals = _total_feedforward(deviation, F)
        Kr = tuple(total - own for total, own in zip(totals, Kf, strict=True))
        return Controller("filtered", F, Kr, Kf=Kf, filter_rate=rate, start=rho.entries)
    Ki = tuple(K.take_columns(range(n, K.width)) for K in gains)
    # The reference gives the kick, so that each later step of it is answered like the first.
    per_step = np.linalg.pinv((r - rho).to_numpy())
    direct = [Matrix.from_floats(proposal.kicks[q][:, None] @ per_step, digits) for q in modes]
    lacking = [
        u - F[q] @ Matrix.column(problem.x0) - (Kf[q] + direct[q]) @ rho
        for q, u in enumerate(setting.held_inputs)
    ]
    xi = Matrix.from_floats(
        (Matrix.vstack(*Ki).pseudo_inverse() @ Matrix.vstack(*lacking)).to_numpy(), digits + 2
    )
    # What one start of the integrator cannot supply in every mode comes from the reference.
    is_enough = Matrix.vstack(*Ki).spans(Matrix.vstack(*lacking))
    rests = (
        (u - K @ xi) @ r.pseudo_inverse() * int(not is_enough)
        for u, K in zip(lacking, Ki, strict=True)
    )
    wholes = (K + rest for K, rest in zip(direct, rests, strict=True))
    Kr = tuple(Matrix.from_floats(K.to_numpy(), digits + 2) for K in wholes)
    return Controller(
        "integral", F, Kr, Ki=Ki, Kf=Kf, filter_rate=rate, start=xi.entries + rho.entries
    )


def _filter_gain(deviation: Deviation, proposal: Proposal, q: int) -> Array:
    """A Kf that gives the proposal's H for this step, and a similar response for any other.

    The proposal fixes Kf along the step alone. For a step of another output, Kf is chosen so that
    the rest point of w has that output at its start and the others at zero.
    """
    corner, F, rate = deviation.nominal[q], proposal.F[q], proposal.rate
    response = -np.linalg.solve(corner.A + corner.B @ F + rate * np.eye(deviation.size), corner.B)
    v = deviation.units(rate).inputs
    H = -v[:, None] * np.linalg.pinv(((corner.C + corner.D @ F) @ response + corner.D) * v)
    step = Matrix.column(deviation.setting.problem.steps).to_numpy()
    H = H + (proposal.H[q][:, None] - H @ step) @ np.linalg.pinv(step)
    return np.asarray(H / rate if deviation.setting.is_integral else -H)


def _total_feedforward(deviation: Deviation, F: tuple[Matrix, ...]) -> list[Matrix]:
    """Kf + Kr of the filtered kind. It holds r exactly, and other references if the plant can."""
    setting = deviation.setting
    r, x_ss = Matrix.column(setting.problem.reference), setting.x_ss or Matrix.zeros(0, 1)
    Xr, Ur = steady_map(setting.problem, setting.same_gains)
    totals = []
    for K, U, u in zip(F, Ur, setting.held_inputs, strict=True):
        total = U - K @ Xr
        totals.append(total + (u - K @ x_ss - total @ r) @ r.pseudo_inverse())
    return totals


def _evidence(
    deviation: Deviation, proposal: Proposal, rows: list[Array] | None, digits: int
) -> Tubes | None:
    setting, rate = deviation.setting, binary_value(proposal.rate)
    T, beta = Matrix.from_floats(proposal.T), from_float(proposal.beta, 6)
    X = (T @ T.T).map(lambda x: round_significant(x, digits))
    multipliers = tuple(
        Matrix.from_floats(mu, 6) if R.any() else None
        for mu, R in zip(proposal.multipliers, deviation.radii, strict=True)
    )
    shares = tuple(from_float(x, 6) for x in proposal.shares)
    tubes = tuple(
        Tube(
            Contraction(X, beta, multipliers[q : q + 1] if setting.is_integral else multipliers),
            Matrix.from_floats(proposal.centres[q][:, None], digits),
            shares,
            setting.view,
            None if rows is None else Matrix.from_floats(rows[q], digits),
        )
        for q in (deviation.modes if setting.is_integral else [0])
    )
    # The same X proves stability: it contracts by the filter's rate more than the tube does.
    decrease: Rational = 1 - (1 - rate) ** 2 * (1 - beta) if deviation.discrete else 2 * rate + beta
    stability = Contraction(X, ZERO - round_up(-decrease, 6), multipliers)
    if setting.view is not None:
        if (found := whole_lyapunov(deviation, proposal)) is None:
            return None
        stability = replace(
            stability, X=Matrix.from_floats(found[0], digits), beta=from_float(found[1], 3)
        )
    return Tubes(stability, tubes, setting.x_ss)
