"""Many closed loops in modal form, from which frequency and time responses cost little.

The search knows the eigenvectors modulo the hidden subspace V_0 already. Only the block on V_0
needs an eigenvalue routine, and the two parts are then decoupled by a Sylvester equation, which is
diagonal in these bases. Section 7 of docs/method.md has the block triangular form.

Arrays are indexed by design (p) and mode (q) first.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symdesign.synthesis.eigenstructure.search.evolution import Array

Numbers = NDArray[Any]
"""Real or complex."""

_PERTURBATION = 1e-9
"""A Jordan block has no modal form, but a matrix this close to it has one that doubles can hold."""


class Spectrum(NamedTuple):
    """A stack of matrices, each written as vectors · diag(values) · inverse."""

    values: Numbers
    vectors: Numbers
    inverse: Numbers

    @staticmethod
    def of(H: Array) -> "Spectrum":
        """The eigenvalues and eigenvectors of each matrix, after a tiny fixed perturbation."""
        size = np.abs(H).max(axis=(-2, -1), keepdims=True, initial=1e-100)
        values, vectors = np.linalg.eig(H + _PERTURBATION * size * _noise(H.shape[-1]))
        return Spectrum(values, vectors, np.linalg.inv(vectors))


@cache
def _noise(size: int) -> Array:
    return np.random.default_rng(0).uniform(-1, 1, (size, size))


class Part(NamedTuple):
    """Some eigenvalues λ_j of a closed loop, with their share of a transfer matrix L (sI − A)⁻¹ R.

    That share is the sum over j of column j of `left`, times row j of `right`, over s − λ_j.
    """

    values: Numbers
    left: Numbers
    right: Numbers


@dataclass(frozen=True)
class Coordinates:
    """The state as x = basis · x_hidden + lift · x_visible, and the maps back to the two parts."""

    basis: Array
    lift: Array
    to_hidden: Array
    to_visible: Array


class Loops(NamedTuple):
    """A population of designs."""

    gains: Array
    """(p, q, ·, ·): F_q."""
    eigenvalues: Array
    """(p, q, ·): those modulo V_0."""
    V: Array
    """(p, ·, ·): the eigenvectors modulo V_0."""
    W: Array
    """The inverse of V."""
    hidden: Spectrum
    """Of the closed loops on V_0. Its first axis has length 1 if all designs share them."""


def modal_parts(
    loops: Loops, A: Array, B: Array, frame: Coordinates, L: Array, R: Array
) -> list[Part]:
    """The transfer matrix L (sI − A_q − B_q F_q)⁻¹ R: its visible part, and then any hidden one."""
    V = (frame.lift @ loops.V)[:, None]
    left, right = L @ V, loops.W[:, None] @ (frame.to_visible @ R)
    if not frame.basis.size:
        return [Part(loops.eigenvalues, left, right)]
    values, vectors, inverse = loops.hidden
    coupling = inverse @ (frame.to_hidden @ (A @ V + B @ (loops.gains @ V)))
    Y = coupling / (loops.eigenvalues[:, :, None, :] - values[..., None])
    hidden = Part(values, L @ frame.basis @ vectors, inverse @ (frame.to_hidden @ R) - Y @ right)
    return [Part(loops.eigenvalues, left + (hidden.left @ Y).real, right), hidden]
