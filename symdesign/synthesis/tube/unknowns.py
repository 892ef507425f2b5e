"""The unknowns of one semidefinite program for the gains and the tube.

With Y = F X and g = F a + H, the certificate is linear in (X, a, Y, g). The unknowns are written in
coordinates where the previous ellipsoid is the unit ball, and with time in units of 1/λ. There all
numbers are near 1, and each square root can be replaced by its tangent, which lies above it.
This follows "Finding a tube" in docs/tube.md.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import cvxpy
import numpy as np

from symdesign.synthesis.tube.deviation import Array, Corner, Deviation, Proposal

cp: Any = cvxpy

MARGIN = 1e-3
"""Left in every inequality, so that it still holds for the short decimals of the exact rebuild."""

_LEAST_TANGENT_POINT = 0.02
"""Rows are scaled to about 1. A tangent to the root at a still smaller value would be too steep."""


class Interval(NamedTuple):
    """Rows of values on the ellipsoid: a centre, and a bound on the half-width, as expressions."""

    centre: Any
    radius: Any

    @property
    def size(self) -> Any:
        """The largest size of each row."""
        return cp.abs(self.centre) + self.radius

    def times(self, factors: Array) -> Interval:
        """Each row multiplied by a positive number."""
        return Interval(cp.multiply(factors, self.centre), cp.multiply(factors, self.radius))


class Unknowns:
    """The variables of a program that improves the proposal `last`, and its constraints so far.

    Modes with the same gains get the same variables, and so do modes with the same tube. Until the
    program is solved, they have the values of `last`, and so has any expression in them.
    """

    def __init__(self, deviation: Deviation, last: Proposal, rate: float, typical_v: Array) -> None:
        self.deviation, self.last, self.rate = deviation, last, rate
        self.step = rate * deviation.discrete
        """The length of a sample in units of 1/λ, which is zero in continuous time."""
        self.T = last.T
        """z is T times the program's coordinates."""
        self.T_inverse = np.linalg.inv(self.T)
        at_centres = [F @ a + H for F, H, a in zip(last.F, last.H, last.centres, strict=True)]
        used = np.max(np.abs(at_centres) + [lengths(F @ self.T) for F in last.F], axis=0)
        self.v_unit = np.maximum(used, 0.01 * typical_v)
        self.constraints: list[Any] = []

        def per_mode(values: list[Array], is_shared: bool, is_zero: bool = False) -> list[Any]:
            own = [cp.Constant(0 * x) if is_zero else cp.Variable(x.shape, value=x) for x in values]
            return [own[0]] * len(own) if is_shared or is_zero else own

        setting, unit, is_still = deviation.setting, self.v_unit, not deviation.is_driven
        self.X = cp.Variable(self.T.shape, symmetric=True, value=np.eye(deviation.size))
        self.last_Y = [F @ self.T / unit[:, None] for F in last.F]
        self.Y = per_mode(self.last_Y, setting.same_gains)
        # Without a step H is zero, and that is linear only for a centre at the origin.
        self.g = per_mode([x / unit for x in at_centres], setting.same_gains, is_still)
        centres = [self.T_inverse @ a for a in last.centres]
        self.a = per_mode(centres, setting.same_gains or not setting.is_integral, is_still)
        kicks = [kick * rate / unit for kick in last.kicks]
        self.kicks = per_mode(kicks, setting.same_gains, not deviation.may_kick)
        self.shares = cp.Variable(2 * deviation.n + 1, nonneg=True)
        self.slack = cp.Variable(2, nonneg=True)
        """In the invariance of the tube, and in the conditions on the outputs."""

    def system(self, corner: Corner) -> tuple[Array, Array]:
        """The corner's A and B in the program's coordinates."""
        A, B = corner.A @ self.T, corner.B * self.v_unit
        return self.T_inverse @ A / self.rate, self.T_inverse @ B / self.rate

    def change_of_gain(self, q: int) -> Any:
        """Y X⁻¹ less its last value, to first order."""
        return self.Y[q] - self.last_Y[q] @ self.X

    def interval(self, q: int, on_z: Array, on_v: Array) -> Interval:
        """The values of on_z·z + on_v·v on the ellipsoid of mode q."""
        rows = on_z @ self.T
        before = np.maximum(lengths(rows + on_v @ self.last.F[q] @ self.T), _LEAST_TANGENT_POINT)
        if not on_v.any():
            centre, squares = rows @ self.a[q], cp.sum(cp.multiply(rows @ self.X, rows), axis=1)
        else:
            on_v = on_v * self.v_unit
            centre, shaped = rows @ self.a[q] + on_v @ self.g[q], rows @ self.X + on_v @ self.Y[q]
            bound = cp.Variable((len(rows), len(rows)), symmetric=True, value=np.diag(before**2))
            self.constraints.append(cp.bmat([[bound, shaped], [shaped.T, self.X]]) >> 0)
            squares = cp.sum(cp.multiply(bound, np.eye(len(rows))), axis=1)
        return Interval(centre, (cp.multiply(squares, 1 / before) + before) / 2)

    def solution(self, width: float, beta: float, multipliers: list[Array]) -> Proposal:
        """The values that the solver has found, in the plant's own units. It has no cost yet."""
        inverse = np.linalg.inv(self.X.value) @ self.T_inverse
        F = [self.v_unit[:, None] * Y.value @ inverse for Y in self.Y]
        centres = [self.T @ a.value for a in self.a]
        H = [self.v_unit * g.value - K @ a for g, K, a in zip(self.g, F, centres, strict=True)]
        kicks = [self.v_unit / self.rate * kick.value for kick in self.kicks]
        T, shares = self.T @ np.linalg.cholesky(self.X.value), np.maximum(self.shares.value, 1e-9)
        return Proposal(
            self.rate, width, beta * self.rate, T, centres, F, H, kicks, multipliers, shares
        )


def column(vector: Any) -> Any:
    """A vector expression as a matrix of one column."""
    return cp.reshape(vector, (vector.size, 1), order="C")


def lengths(rows: Array) -> Array:
    """The Euclidean length of each row."""
    return np.asarray(np.linalg.norm(rows, axis=1))
