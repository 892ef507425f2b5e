"""Whether static gains meet a goal under arbitrary switching, judged in floating point.

It uses nothing of the package. The closed loops are diagonalised together, and each error is
sampled on a grid of the times spent in each mode.
"""

from itertools import product

import numpy as np

NOISE = 1e-9


def meets_goal(loops, pushes, C, r, starts, discrete=False, monotonic=False):
    """`loops` are the A + B F of each mode, and `pushes` the B G."""
    rest = float(discrete)
    for loop in loops:
        values = np.linalg.eigvals(loop)
        if (np.abs(values) if discrete else values.real).max() >= rest:
            return False
    x_ss = np.linalg.solve(rest * np.eye(len(C.T)) - loops[0], pushes[0])
    assert np.abs(C @ x_ss - r).max() <= 1e-5 * (1 + np.abs(x_ss).max())
    _, V = np.linalg.eig(sum(loop * np.pi**-q for q, loop in enumerate(loops)))
    W = np.linalg.inv(V)
    eigenvalues = np.array([np.diag(W @ loop @ V).real for loop in loops]).T
    for row, x0 in product(C, starts):
        alpha = ((row @ V) * (W @ (x0 - x_ss))).real
        shown = np.abs(row @ V) > 1e-7 * np.abs(row @ V).max()
        alpha, own = alpha[shown], eigenvalues[shown]
        sums = alpha * (own.T - rest) if monotonic else alpha[None]
        factors = sampled_factors(own, discrete)
        relative = sums @ factors / (np.abs(sums) @ np.abs(factors) + 1e-300)
        if relative.max() > NOISE and relative.min() < -NOISE:
            return False
    return True


def sampled_factors(eigenvalues, discrete):
    """A row per term and a column per choice of times, each column scaled to at most 1."""
    rates = np.log(np.abs(eigenvalues) + 1e-300) if discrete else eigenvalues
    modes = rates.shape[1]
    steps = np.append(0, np.geomspace(1e-3, 1e5, 1500 if modes == 1 else 150))
    axes = [steps / np.abs(rates[:, q]).max() for q in range(modes)]
    if discrete:
        axes = [np.unique(np.append(np.arange(20), np.round(10 * axis))) for axis in axes]
    times = np.array(np.meshgrid(*axes)).reshape(modes, -1)
    signs = (-1.0) ** ((eigenvalues < 0) @ times) if discrete else 1
    exponents = rates @ times
    return signs * np.exp(np.maximum(exponents - exponents.max(axis=0), -300))
