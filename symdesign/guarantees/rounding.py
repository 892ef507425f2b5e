"""Finding the evidence that rounded gains are stable, and how far they can overshoot.

The differences from the exact loop are formed exactly, and the bounds in floating point. They are
claims only once the checker has accepted the evidence; its `rounding` module states the argument.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, from_float, round_significant, round_up, sign, to_float
from symdesign.guarantees.majorant import SLACK, Array, Majorant
from symdesign.guarantees.outputs import Error
from symdesign.guarantees.signs import decide
from symdesign.guarantees.sums import ExponentialSum, Proof
from symdesign.model import Design, Gains, Guarantee
from symdesign.model.gains import Assessment

_MARGINS = (Rational(9, 10), Rational(1, 2), Rational(1, 10), Rational(1, 1000), ZERO)
_STAGES = 96


@dataclass(frozen=True)
class Bound:
    overshoot: tuple[Rational, ...]
    offset: tuple[Rational, ...]
    evidence: dict[str, Any]
    """One reading of the certificate format."""


@dataclass(frozen=True)
class _Floor:
    """sign·e ≥ margin·(its slowest term), which falls at `rate` at the most."""

    sign: int = 0
    margin: Rational = ZERO
    rate: float = 0.0
    proof: Proof | None = None


class Prover:
    """Bounds for any gains near one design. What depends on the design alone is computed once."""

    def __init__(self, design: Design) -> None:
        self.design, self.plant = design, design.problem.plant
        n, h = self.plant.n, design.hidden_dimension
        self._S = _whitening(design.P)
        V_0 = design.V.take_columns(range(h)) @ self._S
        self._V = Matrix.hstack(V_0, design.V.take_columns(range(h, n)))
        W = design.V_inverse
        self._W = Matrix.vstack(self._S.inverse() @ W.take_rows(range(h)), W.take_rows(range(h, n)))
        self._inputs = [self._W @ mode.B for mode in self.plant.modes]
        self._loops = (
            [self._W @ (loop @ self._V) for loop in design.closed_loops] if h else design.triangular
        )
        self._edges = [0] * bool(h) + list(range(h, n))
        """Where each block begins: the hidden subspace is one, and each eigenvector another."""

    def assess(self, gains: Gains) -> Assessment:
        """Bounds that hold for every reading of the gains."""
        bounds = []
        for reading in gains.readings:
            if (bound := self._bound(reading.F, reading.G)) is None:
                return Assessment(gains)
            bounds.append(bound)
        overshoot = tuple(map(max, zip(*(bound.overshoot for bound in bounds), strict=True)))
        offset = tuple(map(max, zip(*(bound.offset for bound in bounds), strict=True)))
        return Assessment(gains, overshoot, offset, tuple(bound.evidence for bound in bounds))

    def _bound(self, F: Sequence[Matrix], G: Sequence[Matrix]) -> Bound | None:
        """None if stability could not be shown."""
        design, errors, pushes = self.design, [], []
        for q, inputs in enumerate(self._inputs):
            change = F[q] - design.F[q]
            errors.append(inputs @ (change @ self._V))
            pushes.append(inputs @ (change @ design.x_ss + G[q] - design.G[q]))
        rest = Matrix.identity(self.plant.n) * self.plant.rest_eigenvalue
        motions = [J + E - rest for J, E in zip(self._loops, errors, strict=True)]
        with np.errstate(all="ignore"):
            matrices, count = (
                np.array([self._matrix(q, E) for q, E in enumerate(errors)]),
                len(self._edges),
            )
            own = matrices[:, count:, count:]
            unforced = Majorant(own, np.zeros(own.shape[:2]), self.plant.discrete)
            if (contracted := unforced.invariant(np.ones(count))) is None:
                return None
            options = [
                self._around(c, matrices, motions, pushes) for c in _centres(motions, pushes)
            ]
        if not (found := [option for option in options if option is not None]):
            return None
        best = min(found, key=lambda bound: sum(bound.overshoot + bound.offset, ZERO))
        best.evidence.update(
            F=[gain.to_strings() for gain in F],
            G=[gain.T.to_strings()[0] for gain in G],
            S=self._S.to_strings(),
            hidden_rates=_texts(self._hidden_rates),
            stability=_texts(contracted),
        )
        return best

    def _around(
        self, centre: Matrix, matrices: Array, motions: list[Matrix], pushes: list[Matrix]
    ) -> Bound | None:
        """The bound for deviations measured from `centre`."""
        parts = zip(self.design.drifts, motions, pushes, strict=True)
        forcing = [[*self._sizes(self._W @ c), *self._sizes(g + M @ centre)] for c, M, g in parts]
        majorant = Majorant(matrices, np.array(forcing), self.plant.discrete)
        if (start := majorant.invariant(np.append(self._reach, self._sizes(centre)))) is None:
            return None
        times = _times(majorant)
        stages = majorant.stages(start, times)
        outputs = range(1, self.plant.p + 1)
        overshoot, offset = zip(
            *(self._output(k, centre, majorant, stages, times) for k in outputs), strict=True
        )
        evidence = {
            "centre": centre.T.to_strings()[0],
            "start": _texts(start),
            "times": _texts(times),
            "outputs": [
                {"sign": x.sign, "margin": str(x.margin) if x.sign else None, "proof": x.proof}
                for x in self._floors
            ],
        }
        return Bound(overshoot, offset, evidence)

    def _output(
        self, k: int, centre: Matrix, majorant: Majorant, stages: Array, times: Array
    ) -> tuple[Rational, Rational]:
        """Bounds on the overshoot and on the offset."""
        floor, columns = self._floors[k - 1], self.design.columns(k)
        blocks = np.array([self._edges.index(j) for j in columns], dtype=int)
        stray = stages[:, blocks + len(self._edges)].sum(axis=1) * (1 + SLACK)
        shift = to_float(sum((centre[j, 0] for j in columns), ZERO))
        if floor.sign:
            kept = to_float(floor.margin) * np.append(majorant.decay(floor.rate, times), 0)
            beyond = -floor.sign * shift - kept * (1 - SLACK)
        else:
            may_cross = self.design.claims[k - 1].guarantee is Guarantee.NONE
            beyond = abs(shift) + stages[:, blocks].sum(axis=1) * may_cross
        worst = float((stray + beyond).max()) + SLACK * abs(shift)
        return _rounded_up(worst), _rounded_up(stray[-1] + abs(shift))

    def _matrix(self, q: int, E: Matrix) -> Array:
        """The majorant for the blocks of the exact trajectory, then for those of the deviation."""
        J = self._loops[q]
        exact, error, rounded = (self._block_norms(M.to_numpy()) for M in (J, E, J + E))
        for i, j in enumerate(self._edges):
            if j < self.design.hidden_dimension:
                exact[i, i] = self._hidden_rates[q]
                rounded[i, i] = exact[i, i] + error[i, i]
            else:
                own = (J[j, j], J[j, j] + E[j, j])
                exact[i, i], rounded[i, i] = (
                    to_float(abs(x) - 1 if self.plant.discrete else x) for x in own
                )
        return np.block([[exact, 0 * exact], [error, rounded]])

    @cached_property
    def _hidden_rates(self) -> Array:
        """Just above the rate at which the Euclidean norm of the hidden block can change."""
        h = self.design.hidden_dimension
        blocks = [J.to_numpy()[:h, :h] for J in self._loops] if h else []
        if self.plant.discrete:
            return 0.99 * np.array([np.linalg.norm(H, 2) - 1 for H in blocks])
        return 0.99 * np.array([np.linalg.eigvalsh(H + H.T).max() / 2 for H in blocks])

    @cached_property
    def _reach(self) -> Array:
        """The largest size of each block at time zero."""
        sizes = []
        for box in self.design.problem.starts:
            halves = (self._W.take_columns([j]) * r for j, r in enumerate(box.radius) if r != 0)
            centre = self._W @ (Matrix.column(box.centre) - self.design.x_ss)
            sizes.append(np.sum([self._sizes(part) for part in (centre, *halves)], axis=0))
        return np.asarray(np.max(sizes, axis=0))

    @cached_property
    def _floors(self) -> list[_Floor]:
        problem = self.design.problem
        errors = (
            Error.of(self.design, k).starting_at(problem.x0) for k in range(1, self.plant.p + 1)
        )
        return [
            _floor(f) if len(problem.starts) == 1 and f.initial != 0 else _Floor() for f in errors
        ]

    def _sizes(self, z: Matrix) -> Array:
        return np.asarray(np.hypot.reduceat(np.abs(z.to_numpy()[:, 0]), self._edges))

    def _block_norms(self, M: Array) -> Array:
        rows = np.hypot.reduceat(np.abs(M), self._edges, axis=0)
        return np.asarray(np.hypot.reduceat(rows, self._edges, axis=1))


def relative_bound(design: Design, found: Assessment) -> Rational | None:
    """The largest bound as a share of its step. An output with no step borrows the largest one."""
    if found.overshoot is None or found.offset is None:
        return None
    steps = [abs(step) for step in design.problem.steps]
    rows = zip(found.overshoot, found.offset, steps, strict=True)
    return max(max(a, b) / (step or max(steps) or 1) for a, b, step in rows)


def _floor(error: ExponentialSum) -> _Floor:
    direction = sign(error.initial)
    f = error * direction
    for share in _MARGINS:
        margin = round_significant(share * min(f.initial, abs(f.coefficients[-1])), 2)
        proof = decide(ExponentialSum.of([*f.terms, (-margin, f.tuples[-1])], f.discrete))
        if isinstance(proof, list):
            return _Floor(direction, margin, to_float(min(f.tuples[-1]) - int(f.discrete)), proof)
    return _Floor()


def _whitening(P: Matrix) -> Matrix:
    """Short decimals S with Sᵀ P S close to I."""
    weights = P.to_numpy()
    scale = np.sqrt(np.diag(weights))
    values, vectors = np.linalg.eigh(weights / np.outer(scale, scale))
    values = np.maximum(values, 1e-17)
    digits = min(17, 6 - int(np.log10(values.min(initial=1))))
    # On a grid, so that the entries of a row share a short denominator.
    root = np.round((vectors / np.sqrt(values)) @ vectors.T, digits)
    return Matrix.diagonal([from_float(1 / x, digits) for x in scale]) @ Matrix.from_floats(root)


def _centres(motions: list[Matrix], pushes: list[Matrix]) -> list[Matrix]:
    """No shift, and the mean of the shifts of the steady state that rounding causes in each mode."""
    pairs = zip(motions, pushes, strict=True)
    mean = np.mean([np.linalg.solve(M.to_numpy(), -g.to_numpy()) for M, g in pairs], axis=0)
    return [Matrix.zeros(len(mean), 1)] + (
        [Matrix.from_floats(mean)] if np.isfinite(mean).all() else []
    )


def _times(majorant: Majorant) -> Array:
    """From a fraction of the fastest time constant until the slowest term has long died out."""
    times = np.geomspace(0.1 / -majorant.rates.min(), 400 / -majorant.rates.max(), _STAGES)
    return np.unique(np.ceil(times) if majorant.discrete else [float(f"{t:.3g}") for t in times])


def _rounded_up(value: float) -> Rational:
    return round_up(from_float(value * (1 + 100 * SLACK)), 3) if value > 0 else ZERO


def _texts(values: Array) -> list[str]:
    return [repr(x) for x in values.tolist()]
