"""Moving the eigenvalues of one controllable pair (A, B) into a region, in floating point.

Both methods return a gain K for the closed loop A + B K. They propose the feedback on the hidden
subspace of section 7 of docs/method.md, one mode at a time.
"""

import numpy as np
import scipy.linalg

from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.regions import Region


def by_riccati(A: Array, B: Array, region: Region) -> Array:
    """Move only the eigenvalues that lie outside, with the least input energy."""
    if region.discrete:
        return _inside_unit_circle(A / region.slow, B / region.slow)
    identity = np.eye(len(A))
    K = _onto_axis(A - region.slow * identity, B)
    return K + _onto_axis(region.fast * identity - A - B @ K, -B)


def _onto_axis(A: Array, B: Array) -> Array:
    """A gain that moves the unstable eigenvalues onto the imaginary axis, and leaves the others.

    The Riccati gain of least energy mirrors them in that axis, so half of it is taken.
    """
    T, U, stable = scipy.linalg.schur(A, output="real", sort="lhp")
    if stable == len(A):
        return np.zeros(B.T.shape)
    A_out, B_out = T[stable:, stable:], U[:, stable:].T @ B
    X = scipy.linalg.solve_continuous_are(A_out, B_out, 0 * A_out, np.eye(B.shape[1]))
    return np.asarray(-B_out.T @ X @ U[:, stable:].T / 2)


def _inside_unit_circle(A: Array, B: Array) -> Array:
    """The gain of least energy that mirrors the eigenvalues outside the unit circle into it."""
    T, U, stable = scipy.linalg.schur(A, output="real", sort="iuc")
    if stable == len(A):
        return np.zeros(B.T.shape)
    A_out, B_out, R = T[stable:, stable:], U[:, stable:].T @ B, np.eye(B.shape[1])
    X = scipy.linalg.solve_discrete_are(A_out, B_out, 0 * A_out, R)
    gain = np.linalg.solve(R + B_out.T @ X @ B_out, B_out.T @ X @ A_out)
    return np.asarray(-gain @ U[:, stable:].T)


def by_poles(A: Array, B: Array, region: Region) -> Array:
    """Give each eigenvalue outside the region its own place near the closer edge."""
    from scipy.signal import place_poles

    values = np.linalg.eigvals(A).astype(complex)
    targets = []
    for i, value in enumerate(values[values.imag >= 0]):
        inner = region.narrowed(0.3 * (i + 1) / len(values)).narrowed(0.01)
        size = float(np.clip(region.sizes(value), inner.fast, inner.slow))
        moved = size * np.exp(1j * np.angle(value)) if region.discrete else size + 1j * value.imag
        targets += [moved, moved.conjugate()] if value.imag else [moved.real]
    inputs = scipy.linalg.orth(B.T)
    return np.asarray(-inputs @ place_poles(A, B @ inputs, np.array(targets)).gain_matrix)
