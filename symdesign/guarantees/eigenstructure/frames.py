"""Coordinates in which to bound a rounded loop: "Coordinates" in docs/rounding-certificate.md.

The proof bounds the norm of each block of coordinates, which it calls a size. That loses whatever
cancels between blocks, so the choice of coordinates decides how tight the bounds are. Any choice is
sound, and the prover tries several.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from math import prod

import numpy as np

from symdesign.exact import Matrix
from symdesign.exact.rational import ONE, ZERO, from_float
from symdesign.guarantees.eigenstructure.majorant import TINY, Array, contracted
from symdesign.model import StaticDesign

_DIGITS = 8
"""The digits of a basis, beyond those lost to its condition number. More would slow the checker."""


class Frame:
    """The basis V T, with its columns in blocks whose Euclidean norms are the sizes."""

    def __init__(self, design: StaticDesign, T: Matrix, blocks: list[int]) -> None:
        self.design, self.T, self.blocks = design, T, blocks
        self.inverse, self.basis = T.inverse(), design.V @ T
        self._edges = np.cumsum([0, *blocks[:-1]])
        self.loops = [self.inverse @ (J @ T) for J in design.triangular]

    def coordinates(self, x: Matrix) -> Matrix:
        """Columns in the plant's state, expressed in this basis."""
        return self.inverse @ (self.design.V_inverse @ x)

    def sizes(self, z: Matrix) -> Array:
        """The Euclidean norm of each block of a column."""
        return np.asarray(np.hypot.reduceat(_magnitudes(z)[:, 0], self._edges))

    def majorant(self, q: int, E: Matrix) -> Array:
        """The matrix M_q that bounds how fast the sizes grow, if rounding adds E to mode q's loop.

        Its first half is for the exact trajectory, and its second for the deviation from that.
        """
        loop, exact, error = self.loops[q] + E, self._exact[q], self._norms(E)
        rounded = self._norms(loop)
        is_scalar = np.equal(self.blocks, 1)
        np.fill_diagonal(
            rounded, np.where(is_scalar, self._own_rates(loop), exact.diagonal() + error.diagonal())
        )
        return np.block([[exact, 0 * exact], [error, rounded]])

    @cached_property
    def rates(self) -> Array:
        """Per mode and block of several columns, a bound on the rate at which its norm changes."""
        spans = [slice(a, b) for a, b in pairwise(np.cumsum([0, *self.blocks])) if b - a > 1]
        loops = [J.to_numpy() for J in self.loops]
        # The rates are negative, so 1% less leaves room for the checker's strict inequality.
        return np.array([[0.99 * self._rate(J[span, span]) for span in spans] for J in loops])

    @cached_property
    def reach(self) -> Array:
        """The largest size of each block at time zero."""
        sizes = []
        for box in self.design.problem.starts:
            points = box.centre_and_wide_sides(self.design.x_ss)
            parts = (points.take_columns([j]) for j in range(points.width))
            sizes.append(np.sum([self.sizes(self.coordinates(x)) for x in parts], axis=0))
        return np.asarray(np.max(sizes, axis=0))

    @cached_property
    def inputs(self) -> list[Matrix]:
        """Each mode's B in this basis."""
        return [self.coordinates(mode.B) for mode in self.design.problem.plant.modes]

    @property
    def shows_stability(self) -> bool:
        """Whether bounds on sizes in this frame prove at least the exact loop stable."""
        return contracted(np.array(self._exact)) is not None

    @cached_property
    def _exact(self) -> list[Array]:
        """Per mode, the matrix that bounds how fast the exact trajectory's sizes grow."""
        matrices = [self._norms(J) for J in self.loops]
        for J, matrix, rates in zip(self.loops, matrices, self.rates, strict=True):
            own = self._own_rates(J)
            own[np.greater(self.blocks, 1)] = rates
            np.fill_diagonal(matrix, own)
        return matrices

    def _own_rates(self, J: Matrix) -> Array:
        """The rate at which each block changes by itself, taking it for a single column."""
        entries = (J[j, j] for j in self._edges.tolist())
        discrete = self.design.problem.plant.discrete
        return Matrix.column(abs(x) - 1 if discrete else x for x in entries).to_numpy()[:, 0]

    def _rate(self, H: Array) -> float:
        """The fastest rate at which the Euclidean norm can change under the dynamics H."""
        if self.design.problem.plant.discrete:
            return float(np.linalg.norm(H, 2) - 1)
        return float(np.linalg.eigvalsh(H + H.T).max() / 2)

    def _norms(self, M: Matrix) -> Array:
        """The Frobenius norm of each block of a square matrix."""
        rows = np.hypot.reduceat(_magnitudes(M), self._edges, axis=0)
        return np.asarray(np.hypot.reduceat(rows, self._edges, axis=1))


def frames(design: StaticDesign) -> list[Frame]:
    """The frames worth trying for a design.

    Each basis of the hidden subspace is combined with the eigenvectors as they are, as chains of
    lags, and decoupled from that subspace. A frame that cannot prove the exact loop is dropped.
    """
    n, h = design.problem.plant.n, design.hidden_dimension
    found: list[Frame] = []
    below, chains = Matrix.identity(n).take_rows(range(h, n)), _chains(design)
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for S, blocks in _hidden_bases(design):
            plain, decoupled = (
                Matrix.vstack(Matrix.hstack(S, Y), below)
                for Y in (Matrix.zeros(h, n - h), _decoupling(design))
            )
            for T in dict.fromkeys((plain, plain @ chains, decoupled) if S.rank() == h else ()):
                if (frame := Frame(design, T, blocks + [1] * (n - h))).shows_stability:
                    found.append(frame)
                elif plain == T:
                    break  # the hidden blocks are at fault, and the others share them
    return found


def _magnitudes(M: Matrix) -> Array:
    """The absolute values as doubles. An entry too small for a double stays positive."""
    is_nonzero = np.array([x != 0 for x in M.entries], bool).reshape(M.shape)
    return np.asarray(np.maximum(np.abs(M.to_numpy()), TINY * is_nonzero))


def _hidden_bases(design: StaticDesign) -> Iterator[tuple[Matrix, list[int]]]:
    """Bases of the hidden subspace, each with the widths of its blocks.

    The first is one block in which the Lyapunov matrix P is about the identity. The second is the
    real modal form of the first mode.
    """
    if (h := design.hidden_dimension) < 2:
        yield Matrix.identity(h), [1] * h
        return
    weights = design.evidence.P.to_numpy()
    scale = np.sqrt(np.diag(weights))
    values, vectors = np.linalg.eigh(weights / np.outer(scale, scale))
    yield _short((vectors / np.sqrt(np.maximum(values, 1e-17))) @ vectors.T / scale[:, None]), [h]
    values, vectors = np.linalg.eig(design.hidden_dynamics[0].to_numpy())
    pairs = zip(values, vectors.T, strict=True)
    groups = [[v.real, v.imag] if x.imag else [v.real] for x, v in pairs if x.imag >= 0]
    yield _short(np.transpose([v for group in groups for v in group])), list(map(len, groups))


def _short(basis: Array) -> Matrix:
    """The basis rounded to a grid, so that the entries of a row share a short denominator."""
    scale = np.array([float(f"{x:.1g}") for x in np.abs(basis).max(axis=1)])
    rows = np.nan_to_num(basis / scale[:, None])
    digits = _DIGITS + int(np.log10(min(np.linalg.cond(rows), 1e9)))
    units = [from_float(x) for x in np.nan_to_num(scale)]
    return Matrix.diagonal(units) @ Matrix.from_floats(np.round(rows, digits))


def _decoupling(design: StaticDesign) -> Matrix:
    """The hidden vector to add to each eigenvector, so that it drives the hidden states least."""
    h, n = design.hidden_dimension, design.V.height
    loops, Y = np.array([J.to_numpy() for J in design.triangular]), np.zeros((h, n - h))
    for j in range(h, n):
        shifted = np.concatenate(loops[:, :h, :h] - loops[:, j, j, None, None] * np.eye(h))
        Y[:, j - h] = np.linalg.lstsq(shifted, -loops[:, :h, j].ravel())[0]
    return Matrix.from_floats(np.nan_to_num(Y), 12)


def _chains(design: StaticDesign) -> Matrix:
    """The change of basis that turns each output's eigenvectors into a chain of first-order lags.

    The first coordinate is the output's error. Each next one leaves out the fastest term so far.
    """
    R = [list(row) for row in Matrix.identity(design.V.height).rows]
    for k in range(1, design.problem.plant.p + 1):
        speeds = {j: sum(values, ZERO) for j, values in design.columns(k).items()}
        order = sorted(speeds, key=speeds.__getitem__)
        for a, i in enumerate(order):
            for j in order[a:]:
                R[i][j] = prod((speeds[j] - speeds[b] or ONE for b in order[:a]), start=ONE)
    return Matrix.of(R).inverse()
