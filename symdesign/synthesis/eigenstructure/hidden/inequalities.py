"""One Lyapunov matrix and a feedback per mode, from linear matrix inequalities.

With Q = P⁻¹ and Y_q = K_q Q, the closed loop times Q is S_q = H_q Q + B_q Y_q. It lies in a strip
if 2·fast·Q ≤ S_q + S_qᵀ ≤ 2·slow·Q, and in a disc if S_q Q⁻¹ S_qᵀ ≤ slow²·Q. Section 7 of
docs/method.md says why one P must serve all modes.
"""

from typing import Any

import numpy as np
import scipy.linalg

from symdesign.budget import Budget
from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.regions import Region

Proposal = tuple[list[Array], Array]
"""The gains K_q, and P."""

_MOST_FOR_INTERIOR_POINT = 20
"""Its cost grows with the sixth power of the dimension, and passes a second or two about here."""


def common_feedback(
    H: list[Array], B: list[Array], regions: list[Region], budget: Budget
) -> Proposal | None:
    """Gains that put each H_q + B_q K_q in its region with one Lyapunov matrix, or None."""
    if not regions[0].discrete:  # measure time in units of the slowest decay
        unit = -max(region.slow for region in regions)
        H, B = [h / unit for h in H], [b / unit for b in B]
        regions = [Region(r.fast / unit, r.slow / unit, False) for r in regions]
    if len(H[0]) <= _MOST_FOR_INTERIOR_POINT:
        return _by_interior_point(H, B, regions, budget)
    return _by_descent(H, B, regions, budget)


def _by_interior_point(
    H: list[Array], B: list[Array], regions: list[Region], budget: Budget
) -> Proposal | None:
    """Solve the inequalities with cvxpy. Since Q ≥ I, a small Y_q means a small gain K_q."""
    import cvxpy

    cp: Any = cvxpy
    size, reach = len(H[0]), max(float(np.abs(b).max()) for b in B) or 1.0
    Q = cp.Variable((size, size), symmetric=True)
    Y = [cp.Variable(b.T.shape) for b in B]
    constraints = [Q >> np.eye(size)]
    for h, b, y, region in zip(H, B, Y, regions, strict=True):
        S = h @ Q + b / reach @ y
        if region.discrete:
            constraints.append(cp.bmat([[region.slow * Q, S], [S.T, region.slow * Q]]) >> 0)
        else:
            constraints.append(2 * region.slow * Q >> S + S.T)
        if np.isfinite(region.fast) and region.fast != 0:
            constraints.append(S + S.T >> 2 * region.fast * Q)
    effort = cp.max(cp.hstack([cp.norm(y, "fro") for y in Y]))
    problem = cp.Problem(cp.Minimize(effort + 1e-3 * cp.trace(Q)), constraints)
    try:
        problem.solve(solver=cp.CLARABEL, time_limit=min(max(budget.remaining, 0.1), 1e6))
    except cp.SolverError:
        return None
    if Q.value is None:
        return None
    P = np.linalg.inv(Q.value)
    return [y.value @ P / reach for y in Y], P


def _by_descent(
    H: list[Array], B: list[Array], regions: list[Region], budget: Budget
) -> Proposal | None:
    """Solve the inequalities by descent, for a subspace too large for an interior-point method.

    They need only hold in the directions where no input acts, which eliminates the Y_q. What is
    left is a convex problem in Q alone: drive the squared violations to zero.
    """
    from scipy.optimize import minimize

    size = len(H[0])
    identity = np.eye(size)
    conditions = [[(identity, identity / 2)]]  # each demands Σ X Q Yᵀ + Y Q Xᵀ ≥ I
    for h, b, region in zip(H, B, regions, strict=True):
        N = scipy.linalg.null_space(b.T).T
        if region.discrete:
            sides = [[(N, N * region.slow**2 / 2), (N @ h, -N @ h / 2)]]
        else:
            sides = [[(N, region.slow * N - N @ h)]]
            sides += [[(N, N @ h - region.fast * N)]] if np.isfinite(region.fast) else []
        for side in sides if len(N) else ():
            norm = sum(np.linalg.norm(X, 2) * np.linalg.norm(Y, 2) for X, Y in side)
            conditions.append([(X, Y * 2 / norm) for X, Y in side])

    def violation(flat: Array) -> tuple[float, Array]:
        budget.check()
        Q = flat.reshape(size, size)
        total, gradient = 0.0, np.zeros((size, size))
        for side in conditions:
            half = np.sum([X @ Q @ Y.T for X, Y in side], axis=0)
            values, vectors = np.linalg.eigh(half + half.T)
            lack = np.minimum(values - 1, 0)
            total += float(lack @ lack)
            pull = (vectors * lack) @ vectors.T
            gradient += np.sum([X.T @ pull @ Y for X, Y in side], axis=0)
        return total, 2 * (gradient + gradient.T).ravel()

    def stop_when_strict(intermediate_result: Any) -> None:
        if intermediate_result.fun < 0.01:
            raise StopIteration

    result = minimize(
        violation, identity.ravel(), jac=True, method="L-BFGS-B",
        callback=stop_when_strict, options={"maxiter": 3000},
    )  # fmt: skip
    if result.fun >= 1:
        return None
    root = np.linalg.cholesky(result.x.reshape(size, size))
    inverse = np.linalg.inv(root)
    gains = [
        _contracting_gain(inverse @ h @ root, inverse @ b, region) @ inverse
        for h, b, region in zip(H, B, regions, strict=True)
    ]
    return gains, inverse.T @ inverse


def _contracting_gain(H: Array, B: Array, region: Region) -> Array:
    """A gain for coordinates in which P = I.

    It cancels as much of H as the input can reach, and leaves a symmetric part within the region.
    """
    allocate = np.linalg.pinv(B, rtol=1e-12)
    if region.discrete:
        return np.asarray(-allocate @ H)
    U = scipy.linalg.orth(B, rcond=1e-12)
    symmetric, reached = (H + H.T) / 2, U @ U.T
    values, vectors = np.linalg.eigh(U.T @ symmetric @ U)
    excess = (U @ vectors * (values - np.clip(values, region.fast, region.slow))) @ (U @ vectors).T
    return np.asarray(-allocate @ (excess + 2 * symmetric @ (np.eye(len(H)) - reached)))
