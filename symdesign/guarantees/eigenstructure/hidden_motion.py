"""A description of how the hidden states move, from which the inputs can be bounded.

The states in the hidden subspace V_0 are written as a sum of exponentials plus a remainder, and the
remainder is confined to an ellipsoid. Floating point proposes the sum and the ellipsoid; any
proposal gives true bounds, and a good one gives tight bounds. With one mode and real hidden
eigenvalues, the remainder is only rounding error. "Input bounds" in docs/certificates.md has the
mathematics and the letters used here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.balls import Ball, midpoint, precision
from symdesign.exact.rational import ONE, ZERO, from_float, round_up
from symdesign.guarantees.eigenstructure.stability import is_common_lyapunov
from symdesign.model import Eigenvalues, StaticDesign

_SHARES_OF_THE_RATE = (0.95, 0.5, 0.01)
"""Of the rate that floating point finds. The exact test takes the first unless P is very skew."""
_FLOOR = 1e-3
"""The least share of the largest weight that a direction gets, so that P stays well conditioned."""
_ALLOWANCE = Rational(1001, 1000)
"""The checker rounds its square roots in its own way, and must not come out above the claim."""

_Terms = tuple[tuple[Eigenvalues, ...], Matrix, Matrix]
"""The `tuples`, W and Y of a `HiddenMotion`."""


@dataclass(frozen=True)
class HiddenMotion:
    """In the coordinates z of V, the hidden states are Y · (a_j w_j(τ))_j plus a remainder.

    The terms j are the columns of V outside V_0, and then one more for each of `tuples`. Their
    amplitudes a are the matching entries of z(0), and then W z(0).
    """

    design: StaticDesign
    tuples: tuple[Eigenvalues, ...]
    W: Matrix
    Y: Matrix
    P: Matrix
    rate: Rational
    """The norm given by P falls at least at this rate, under the hidden dynamics of every mode."""

    @property
    def all_tuples(self) -> tuple[Eigenvalues, ...]:
        """The eigenvalues of every term."""
        return (*(x.eigenvalues for x in self.design.evidence.eigenvectors), *self.tuples)

    @cached_property
    def amplitudes(self) -> Matrix:
        """The map from z(0) to the amplitudes of all terms."""
        n = self.design.V.height
        return Matrix.vstack(Matrix.identity(n).take_rows(range(self.P.height, n)), self.W)

    def through_terms(self, M: Matrix) -> Matrix:
        """What each term, at amplitude 1, adds to M z."""
        h, extra = self.P.height, Matrix.zeros(M.height, len(self.tuples))
        own = Matrix.hstack(M.take_columns(range(h, M.width)), extra)
        return own + M.take_columns(range(h)) @ self.Y

    def slack(self, row: Matrix) -> Rational:
        """A bound on how far row · z can be from the sum of the terms."""
        hidden = row.take_columns(range(self.P.height))
        size = _norms(hidden.T, self.P.inverse())[0] * self._radius
        rest = zip(row.entries[self.P.height :], self._wander, strict=True)
        return round_up(sum((abs(c) * x for c, x in rest), size) * _ALLOWANCE, 3)

    def document(self) -> dict[str, Any]:
        """The evidence, as the JSON of the record."""
        matrices = {name: getattr(self, name).to_strings() for name in ("W", "Y", "P")}
        tuples = [[str(x) for x in values] for values in self.tuples]
        return {"tuples": tuples, **matrices, "rate": str(self.rate)}

    @cached_property
    def _drifts(self) -> list[Matrix]:
        return [self.design.V_inverse @ drift for drift in self.design.drifts]

    @cached_property
    def _wander(self) -> list[Rational]:
        """Per column of V outside V_0, how far a drift can move its coordinate."""
        rest, vectors = self.design.problem.plant.rest_eigenvalue, self.design.evidence.eigenvectors
        return [
            max(abs(c[j, 0]) / (rest - x) for c, x in zip(self._drifts, v.eigenvalues, strict=True))
            for j, v in enumerate(vectors, self.P.height)
        ]

    @cached_property
    def _radius(self) -> Rational:
        """A bound on the remainder in the norm of P: its start, and all that drives it."""
        design, P, hidden = self.design, self.P, range(self.P.height)
        if not hidden:
            return ZERO
        starts, rest = starts_in_V(design), design.problem.plant.rest_eigenvalue
        amplitudes = [self.amplitudes @ start for start in starts]
        left = (z.take_rows(hidden) - self.Y @ a for z, a in zip(starts, amplitudes, strict=True))
        total = max(sum(_norms(x, P), ZERO) for x in left)
        misfits, pushes = [], []
        for q, (J, drift) in enumerate(zip(design.triangular, self._drifts, strict=True)):
            top, rates = J.take_rows(hidden), [values[q] for values in self.all_tuples]
            misfits.append(_norms(self.through_terms(top) - self.Y @ Matrix.diagonal(rates), P))
            wander = top.take_columns(range(P.height, J.width)) @ Matrix.diagonal(self._wander)
            pushes.append(sum(_norms(Matrix.hstack(drift.take_rows(hidden), wander), P), ZERO))
        for j, values in enumerate(self.all_tuples):
            size = max(sum(map(abs, a.rows[j]), ZERO) for a in amplitudes)
            total += max(x[j] for x in misfits) * size / max(self.rate, rest - max(values))
        return total + max(pushes) / self.rate


def starts_in_V(design: StaticDesign) -> list[Matrix]:
    """Per start, the columns z(0) for its centre and then for each half-side, in the basis V."""
    starts = design.problem.starts
    return [design.V_inverse @ box.centre_and_wide_sides(design.x_ss) for box in starts]


def _norms(columns: Matrix, P: Matrix) -> list[Rational]:
    """The norm that P gives each column, to far more digits than `_ALLOWANCE` needs."""
    pairs = zip(columns.T.rows, (P @ columns).T.rows, strict=True)
    squares = (sum((x * y for x, y in zip(a, b, strict=True)), ZERO) for a, b in pairs)
    with precision(64):
        return [midpoint(Ball(square).sqrt()) for square in squares]


def hidden_motions(design: StaticDesign, importance: Iterable[float]) -> Iterator[HiddenMotion]:
    """A few descriptions, each with its rate proved. `importance` weighs the inputs."""
    h, n = design.hidden_dimension, design.V.height
    no_terms: _Terms = (), Matrix.zeros(0, n), Matrix.zeros(h, n - h)
    if h == 0:
        yield HiddenMotion(design, *no_terms, design.evidence.P, ONE)
        return
    sums, ellipsoids = [no_terms], [design.evidence.P]
    with np.errstate(all="ignore"):
        try:
            proposer = _Proposer(design, list(importance))
            sums.append(proposer.terms())
            ellipsoids += proposer.ellipsoids()
        except (ValueError, ArithmeticError):
            pass  # doubles could not hold this design, which leaves the plainest description
        rates = [_proved_rate(design, P) for P in ellipsoids]
    for P, rate in zip(ellipsoids, rates, strict=True):
        for terms in sums if rate else ():
            yield HiddenMotion(design, *terms, P, rate)


def _proved_rate(design: StaticDesign, P: Matrix) -> Rational:
    """A rate at which the norm of P falls in every mode, or zero if none is found."""
    discrete, dynamics = design.problem.plant.discrete, design.hidden_dynamics
    try:
        R = np.linalg.cholesky(P.to_numpy()).T
        H = R @ np.array([x.to_numpy() for x in dynamics]) @ np.linalg.inv(R)
        if discrete:
            estimate = 1 - np.linalg.norm(H, 2, axis=(1, 2)).max()
        else:
            estimate = -np.linalg.eigvalsh(H + H.swapaxes(1, 2)).max() / 2
    except ValueError:
        return ZERO
    identity = Matrix.identity(P.height)
    for share in _SHARES_OF_THE_RATE if 0 < estimate < np.inf else ():
        rate = from_float(float(share * estimate), 2)
        faster = (H * (1 / (1 - rate)) if discrete else H + identity * rate for H in dynamics)
        if is_common_lyapunov(P, faster, discrete):
            return rate
    return ZERO


class _Proposer:
    """The hidden dynamics in floating point, in the eigenvectors U of the modes' mean."""

    def __init__(self, design: StaticDesign, importance: list[float]) -> None:
        self._design, h = design, design.hidden_dimension
        top = np.array([J.take_rows(range(h)).to_numpy() for J in design.triangular])
        self._H, identity = top[:, :, :h], np.eye(h)
        self._values, self._U = np.linalg.eig(self._H.mean(axis=0))
        # Each visible term drags the hidden states along: (H_q − λ_q) y = −X_q, or nearly so.
        columns = []
        for j, vector in enumerate(design.evidence.eigenvectors, h):
            rates = Matrix.column(vector.eigenvalues).to_numpy()[:, :, None]
            system = (self._H - rates * identity).reshape(-1, h)
            columns.append(np.linalg.lstsq(system, -top[:, :, j].ravel(), rcond=1e-10)[0])
        self._Y = np.array(columns).T
        self._free = np.hstack([identity, -self._Y])
        """The map from z to the part of the hidden states that is not dragged along."""
        self._starts = Matrix.hstack(*starts_in_V(design)).to_numpy()
        self._gains = np.vstack(
            [np.array(importance)[:, None] * (F @ design.V).to_numpy()[:, :h] for F in design.F]
        )
        self._own = np.einsum("qii->iq", np.linalg.solve(self._U, self._H @ self._U)).real
        low, high = (0, 1) if design.problem.plant.discrete else (-np.inf, 0)
        self._real = (self._values.imag == 0) & ((low <= self._own) & (self._own < high)).all(1)

    def terms(self) -> _Terms:
        """The tuples, W and Y that give each real hidden eigenvalue a term of its own."""
        W = np.linalg.solve(self._U, self._free)[self._real].real
        Y = np.hstack([self._Y, self._U[:, self._real].real])
        return Matrix.from_floats(self._own[self._real], 10).rows, _exact(W), _exact(Y)

    def ellipsoids(self) -> list[Matrix]:
        """Matrices P that are diagonal in the eigenvectors of the mean, or sums of such per mode.

        The weights make the bound on an input the sum of its oscillations' amplitudes.
        """

        def ellipsoid(U: Any, has_term: Any) -> Any:
            W = np.linalg.inv(U)
            effect = np.abs(self._gains @ U).max(axis=0)
            left = np.abs(W @ self._free @ self._starts).sum(axis=1) * ~has_term
            effect, left = (x + (_FLOOR * x.max() or 1) for x in (effect, left))
            P = ((W.conj().T * effect / left) @ W).real
            return (P + P.T) / np.trace(P)

        none = np.zeros_like(self._real)
        found = [ellipsoid(self._U, self._real)]
        if len(self._H) > 1:
            found.append(ellipsoid(self._U, none))
            found.append(sum(ellipsoid(np.linalg.eig(H)[1], none) for H in self._H))
        return list(map(_exact, found))


def _exact(array: Any) -> Matrix:
    """Twelve digits keep the remainder negligible, even where large terms nearly cancel."""
    if not np.isfinite(array).all():
        raise OverflowError("the array is not finite")
    return Matrix.from_floats(array, 12)
