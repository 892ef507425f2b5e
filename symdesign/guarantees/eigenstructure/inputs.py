"""The range that each input of a static design never leaves, under any switching.

In mode q, an input is its steady value, plus a sum of exponentials in the times spent in each mode,
plus a remainder that `hidden_motion` bounds. Its distance from a bound is therefore a sum with one
constant term, whose sign `signs` can prove. Sampling in floating point proposes the bound.
"Input bounds" in docs/certificates.md states the claim and its evidence.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from symdesign.budget import Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, ZERO, decimal_exponent, from_float, to_float
from symdesign.guarantees.eigenstructure.hidden_motion import HiddenMotion, hidden_motions
from symdesign.guarantees.eigenstructure.outputs import Error, prove_sign
from symdesign.model import Box, Range, StaticDesign

_MARGINS = (0.002, 0.02, 0.2)
"""Shares of an input's movement by which a bound may exceed the sampled peak. A tighter bound takes
a longer proof, and a peak may have fallen between the samples. With several modes, the first would
take seconds per input, and is skipped."""
_TIMES_PER_DECADE = 30
"""These find the peak of a sum of real exponentials to about 0.1%."""
_MIXED_SIGNALS = 20
"""Random mixtures of the modes that are sampled, beside each mode alone."""


def with_input_bounds(design: StaticDesign, budget: Budget) -> StaticDesign:
    """The design with a range proved for every input, or as it is if that does not succeed."""
    plant = design.problem.plant
    limits = design.problem.goal.input_limits or (None,) * plant.m
    importance = [1 / to_float(x.high - x.low) if x else 0.0 for x in limits]
    options = [_inputs(motion) for motion in hidden_motions(design, importance)]
    if not options:
        return design
    inputs = min(options, key=lambda found: float(np.dot(importance, [x.span for x in found])))
    bounds, proofs = [], []
    for own, limit in zip(inputs, limits, strict=True):
        low = own.prove(-1, limit and limit.low, budget)
        high = low and own.prove(1, limit and limit.high, budget)
        if low is None or high is None:
            return design
        bounds.append(Range(low[0], high[0]))
        proofs.append({"slack": [str(x) for x in own.slacks], "low": low[1], "high": high[1]})
    evidence = replace(design.evidence, inputs=inputs[0].motion.document() | {"bounds": proofs})
    claims = replace(design.claims, input_bounds=tuple(bounds))
    return replace(design, claims=claims, evidence=evidence)


def overrun(design: StaticDesign) -> float:
    """The largest factor by which an input's bound is further from its steady value than its limit.

    It is at most 1 if all limits are kept, and 0 if there are no bounds or no limits.
    """
    steady, factors = Matrix.hstack(*_steady_inputs(design)).rows, [0.0]
    limits, bounds = design.problem.goal.input_limits or (), design.claims.input_bounds or ()
    for limit, bound, held in zip(limits, bounds, steady, strict=False):
        if limit is None:
            continue
        for end, u in ((0, min(held)), (1, max(held))):
            if limit[end] != u:
                factors.append(to_float((bound[end] - u) / (limit[end] - u)))
    return max(factors)


def _steady_inputs(design: StaticDesign) -> list[Matrix]:
    """Per mode, the input at x_ss."""
    return [F @ design.x_ss + G for F, G in zip(design.F, design.G, strict=True)]


def _inputs(motion: HiddenMotion) -> list[_Input]:
    """Every input, under this description of the hidden states."""
    design = motion.design
    gains, steady = [F @ design.V for F in design.F], _steady_inputs(design)
    return [
        _Input(motion, [gain.take_rows([i]) for gain in gains], [u[i, 0] for u in steady])
        for i in range(design.problem.plant.m)
    ]


@dataclass(frozen=True)
class _Input:
    """One input. The lists have an entry per mode."""

    motion: HiddenMotion
    rows: list[Matrix]
    """The input's gain, in the coordinates of V."""
    steady: list[Rational]

    @cached_property
    def slacks(self) -> list[Rational]:
        """How far the input can be from its steady value plus its sum of exponentials."""
        return [self.motion.slack(row) for row in self.rows]

    @property
    def span(self) -> float:
        """An estimate of the width of the range that can be proved."""
        return self._peaks[1] + self._peaks[-1]

    def prove(
        self, side: int, limit: Rational | None, budget: Budget
    ) -> tuple[Rational, list[list[dict[str, Any]]]] | None:
        """An upper bound for side 1 or a lower one for −1, with a proof per mode and start."""
        for bound in self._bounds_to_try(side, None if limit is None else side * limit):
            proofs = [self._prove_in_mode(q, side, bound, budget) for q in range(len(self.rows))]
            if all(proofs):
                return side * bound, proofs
        return None

    def _bounds_to_try(self, side: int, limit: Rational | None) -> Iterator[Rational]:
        """Bounds on side · u in rising order. They include the limit, if no sample is past it."""
        pairs = zip(self.steady, self.slacks, strict=True)
        peak, settled = self._peaks[side], max(side * u + slack for u, slack in pairs)
        size = self.span or abs(peak) or 1
        unit = Rational(10) ** (decimal_exponent(from_float(min(size, 1e300))) - 3)
        margins = _MARGINS[1:] if self.rows[1:] else _MARGINS
        bounds = [from_float(peak + x * size) for x in margins if np.isfinite(peak + x * size)]
        # The sum of the sizes of all terms is a crude bound, but its proof takes a single step.
        crude = settled + max(self._crude_bound(q) for q in range(len(self.rows))) + unit
        bounds = [(x / unit).ceil() * unit for x in (*bounds, crude)]
        if limit is not None and peak <= to_float(limit) + 1e-9 * size:
            bounds.append(limit)
        yield from sorted(set(bounds))

    def _crude_bound(self, q: int) -> Rational:
        return max(sum(map(abs, alpha.entries), ZERO) for alpha in self._coefficients[q])

    def _prove_in_mode(
        self, q: int, side: int, bound: Rational, budget: Budget
    ) -> list[dict[str, Any]]:
        """Per start, a proof that side · u stays below the bound. The list is empty if one fails.

        The constant term is the coefficient of one more state, which is always 1.
        """
        design, sums = self.motion.design, self._sums[q]
        plant, room = design.problem.plant, bound - side * self.steady[q] - self.slacks[q]
        forms = Matrix.vstack(
            Matrix.hstack(sums.forms * -side, Matrix.zeros(len(sums.tuples), 1)),
            Matrix.of([[*[ZERO] * plant.n, room]]),
        )
        still = (Rational(plant.rest_eigenvalue),) * len(plant.modes)
        x_ss = Matrix.vstack(design.x_ss, Matrix.zeros(1, 1))
        distance, proofs = Error((*sums.tuples, still), forms, x_ss, plant.discrete), []
        for box in design.problem.starts:
            wider = Box((*box.lower, ONE), (*box.upper, ONE))
            if (proof := prove_sign([distance], wider, budget, directions=(1,))) is None:
                return []
            proofs.append(proof)
        return proofs

    @cached_property
    def _sums(self) -> list[Error]:
        """The sum of exponentials, with equal tuples merged."""
        design, sums = self.motion.design, []
        amplitudes = self.motion.amplitudes @ design.V_inverse
        for row in self.rows:
            weights, numbered = self.motion.through_terms(row), enumerate(self.motion.all_tuples)
            terms = ((values, amplitudes.take_rows([j]) * weights[0, j]) for j, values in numbered)
            sums.append(Error.merging(design, terms))
        return sums

    @cached_property
    def _coefficients(self) -> list[list[Matrix]]:
        """Per mode and start: the terms' coefficients at the centre, then along each half-side."""
        starts = self.motion.design.problem.starts
        return [[f.forms @ box.centre_and_sides(f.x_ss) for box in starts] for f in self._sums]

    @cached_property
    def _peaks(self) -> dict[int, float]:
        """For side 1 and −1, the largest sampled value of side · u with its slack."""
        peaks = dict.fromkeys((1, -1), -np.inf)
        decays = _sampled_decays(self._sums[0])
        for starts, u, slack in zip(self._coefficients, self.steady, self.slacks, strict=True):
            for alpha in starts:
                values = decays @ np.clip(alpha.to_numpy(), -1e150, 1e150)
                spread = np.abs(values[:, 1:]).sum(axis=1) + min(to_float(slack), 1e150)
                for side in peaks:
                    highest = (side * (values[:, 0] + to_float(u)) + spread).max()
                    peaks[side] = max(peaks[side], float(highest))
        return peaks


def _sampled_decays(f: Error) -> Any:
    """The size of each term (a column) at many times along many switching signals (the rows)."""
    values = np.clip(Matrix.of(f.tuples).to_numpy(), -1e100, 1e100)
    rates = np.log(np.maximum(values, 1e-300)) if f.discrete else values
    speeds, modes = np.maximum(f.discrete - values, 1e-100), values.shape[1]
    first, last = 0.01 / speeds.max(), 30 / speeds.min()
    count = round(_TIMES_PER_DECADE * np.log10(last / first))
    times, rays = np.append(0, np.geomspace(first, last, count)), np.eye(modes)
    if modes > 1:
        rays = np.vstack([rays, np.random.default_rng(0).dirichlet([0.7] * modes, _MIXED_SIGNALS)])
    grid = (rays[:, None, :] * times[:, None]).reshape(-1, modes)
    return np.exp((np.round(grid) if f.discrete else grid) @ rates.T)
