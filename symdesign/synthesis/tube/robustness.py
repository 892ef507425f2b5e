"""The parts of a program's cost that stand for the real plant: disturbances, gains and margins."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from symdesign.synthesis.tube.deviation import Array, Corner
from symdesign.synthesis.tube.effort import Term
from symdesign.synthesis.tube.unknowns import Unknowns, cp

AMPLE_MARGIN = 0.8
"""A larger disk margin than this earns nothing. Practice asks for about 0.7."""

MARGIN_WEIGHT = 2.0
"""Below that, doubling the margin is worth four times the input."""

_DISTURBANCE_WEIGHT = 0.5
"""On a squared size: halving the effect of all disturbances is worth twice the input."""

_FREQUENCIES = 30
"""From a tenth of λ to past the fastest pole. Each resonance gets a point of its own as well."""


def disturbance_terms(x: Unknowns) -> list[Term]:
    """For each disturbance, the level of the ellipsoid to which a step in it throws z.

    An output then strays by a multiple of the level's root. A plant at rest needs no such terms,
    since the disturbances are its starts.
    """
    pushes = np.array([x.T_inverse @ x.deviation.disturbances(q) for q in x.deviation.modes]).T
    felt = [] if x.deviation.is_at_rest else [np.unique(P, axis=1) for P in pushes if P.any()]
    levels = ((P, float(np.sum(P * P))) for P in felt)  # the solver gets each at a level of 1
    weight = _DISTURBANCE_WEIGHT / max(len(felt), 1)
    return [Term(weight, level * cp.matrix_frac(P / level**0.5, x.X)) for P, level in levels]


def added_speed(x: Unknowns) -> Any:
    """About the largest rate that the feedback adds to the loop, in units of λ."""
    corners = {id(x.Y[corner.mode]): corner for corner in x.deviation.nominal}.values()
    gains = (np.linalg.qr(x.system(corner)[1])[1] @ x.Y[corner.mode] for corner in corners)
    return cp.max(cp.hstack([cp.norm(gain, "fro") for gain in gains]))


def margin_term(x: Unknowns) -> Term:
    """The reciprocal of the least disk margin of the nominal modes, to first order in the gains."""
    peaks = (_peak(x, corner) for corner in x.deviation.nominal)
    return Term(MARGIN_WEIGHT, cp.maximum(*peaks, 1 / AMPLE_MARGIN))


def _peak(x: Unknowns, corner: Corner) -> Any:
    """The largest |S_ii − 1/2| on a grid of frequencies.

    With G = (sI − A − BF)⁻¹B, the sensitivity is S = I + F G. A change ΔF adds S ΔF G to it.
    """
    A, B, F = _whole_loop(x, corner)
    poles, highest = np.linalg.eigvals(A + B @ F).astype(complex), math.inf
    if x.step:
        poles, highest = np.log(1 + x.step * poles + 1e-9) / x.step, math.pi / x.step
    grid = np.geomspace(0.1, min(3 * np.abs(poles).max(), highest), _FREQUENCIES)
    points = 1j * np.append(grid, poles.imag[poles.imag > 0])
    points = np.expm1(x.step * points) / x.step if x.step else points
    G = np.linalg.solve(points[:, None, None] * np.eye(len(A)) - A - B @ F, B[None])
    S = np.eye(len(F)) + F @ G
    values = np.einsum("wii->wi", S).ravel() - 0.5
    slopes = np.einsum("wia,wbi->wiab", S, G[:, : x.deviation.size]).reshape(len(values), -1)
    change = cp.Variable(slopes[0].size, value=0 * slopes[0].real)  # it keeps the program sparse
    x.constraints.append(change == cp.vec(x.change_of_gain(corner.mode), order="C"))
    parts = [part(values) + part(slopes) @ change for part in (np.real, np.imag)]
    return cp.max(cp.norm(cp.vstack(parts), axis=0))


def _whole_loop(x: Unknowns, corner: Corner) -> tuple[Array, Array, Array]:
    """A, B and the last F in the program's coordinates, followed by any hidden states."""
    deviation, q = x.deviation, corner.mode
    if (view := deviation.setting.view) is None:
        return *x.system(corner), x.last_Y[q]
    basis = np.hstack([view.lift.to_numpy() @ x.T, view.project.kernel().to_numpy()])
    whole = deviation.setting.open_loop(deviation.setting.problem.plant.systems[q])
    A, B = whole.A.to_numpy() @ basis, whole.B.to_numpy() * x.v_unit
    F = deviation.whole_gain(q, x.last.F[q]) @ basis / x.v_unit[:, None]
    return np.linalg.solve(basis, A) / x.rate, np.linalg.solve(basis, B) / x.rate, F
