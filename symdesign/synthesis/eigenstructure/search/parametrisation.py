"""All designs of one layout, described by a row of numbers that a search can vary.

A layout fixes which output shows each eigenvector, and from which family its eigenvalues come. What
is left are the *settings* of `objective`. This module turns the exact problem into the arrays that
the objective needs, and turns settings back into an exact choice.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symdesign.analysis.steady_state import SteadyStates
from symdesign.budget import Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, from_float, to_float
from symdesign.exact.subspace import graph_basis
from symdesign.model import SETTLING_TOLERANCE, Band, Eigenvector, Guarantee
from symdesign.synthesis.eigenstructure.aims import Aims
from symdesign.synthesis.eigenstructure.hidden import certify_change
from symdesign.synthesis.eigenstructure.layouts import Layout, Slot
from symdesign.synthesis.eigenstructure.reduction import Choice, Reduction
from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.objective import Objective, Tie
from symdesign.synthesis.eigenstructure.search.penalties import OutputGoal
from symdesign.synthesis.eigenstructure.search.preparation import hidden_feedback, performance

_COST_OF_A_VISIBLE_EIGENVALUE = 0.05
"""Each one narrows X0, so it has to save about this share of the gain."""
_TIMES = 36
"""Points along one switching signal: about eight per decade, for a band of the usual width."""
_MIXED_SIGNALS = 10
"""Random mixtures of the modes. They only steer the search, as the proof covers all signals."""


@dataclass(frozen=True)
class Parametrisation:
    """The designs that one layout allows, with their free eigenvalues in a band."""

    reduction: Reduction
    layout: Layout
    aims: Aims
    steady: SteadyStates
    """The reduction's own, or a guess where they depend on the hidden eigenvectors."""
    bias: float
    """A cost that all these designs share."""

    @property
    def band(self) -> Band:
        """Where the free eigenvalues lie."""
        return self.aims.band

    @property
    def has_freedom(self) -> bool:
        """Whether there is more than one design to choose from."""
        free = any(slot.family.free or slot.kernel.width > 1 for slot in self.layout)
        return free or self._has_useful_shift or self.varies_hidden_feedback

    @property
    def varies_hidden_feedback(self) -> bool:
        """Whether spare inputs act on the hidden subspace, and the aims depend on what they do."""
        has_inputs = any(not x.mode.B.is_zero() for x in self.reduction.split.inner)
        is_given = self.reduction.problem.eigenvalues[0] is not None
        return has_inputs and self.aims.needs_responses and not is_given

    @cached_property
    def objective(self) -> Objective:
        """The cost of these designs, as a function of their settings."""
        reduction, problem = self.reduction, self.reduction.problem
        plant, project = reduction.quotient, reduction.split.project
        starts = Matrix.hstack(
            *(Matrix.column(box.centre) - self.steady.x for box in problem.starts)
        )
        radius = problem.x0_box.radius if problem.x0_box else ()
        sides = Matrix.identity(problem.plant.n).take_columns(range(len(radius)))
        sides = sides @ Matrix.diagonal(radius)
        systems, right = zip(*(self._system(i) for i in range(plant.n)), strict=True)
        readouts = Matrix.vstack(Matrix.zeros(1, plant.n), plant.C)
        speed = to_float(plant.rest_eigenvalue - self.band.slow)
        strength = to_float(max(mode.B.largest() for mode in reduction.plant.modes)) or 1
        visible = sum(slot.output > 0 for slot in self.layout)
        return Objective(
            band=(to_float(self.band.fast), to_float(self.band.slow)),
            discrete=plant.discrete,
            free=_unzip(self._free),
            ordered=self._ordered(),
            ties=self._ties(),
            systems=np.array(systems),
            side=np.array(right),
            coordinates=_unzip(
                [(i, plant.n - len(self._pins[i]) + j) for i, j in self._coordinates]
            ),
            readouts=readouts.take_rows(slot.output for slot in self.layout).to_numpy(),
            allocations=np.array([x.to_numpy() for x in reduction.split.allocations]),
            project=project.to_numpy(),
            fixed_gains=np.array([gain.to_numpy() for gain in reduction.hidden.gains]),
            least_gain=0.1 * speed / strength,
            offsets=(project @ starts).to_numpy(),
            spread=(project @ sides).to_numpy(),
            shifts=(project @ self._shifts).to_numpy(),
            outputs=self._output_goals(*(problem.plant.C @ x for x in (starts, sides))),
            bias=self.bias + _COST_OF_A_VISIBLE_EIGENVALUE * visible,
            performance=performance(reduction, self.aims, self.steady, self._shifts, sides),
            hidden=hidden_feedback(reduction, self.aims),
            seeks_speed=self.aims.seeks_speed,
        )

    def with_hidden_feedback(self, point: Array, budget: Budget) -> Parametrisation | None:
        """These designs with the hidden feedback of a point, or None if that is not certified."""
        objective, reduction = self.objective, self.reduction
        changes, roots = objective.hidden.unpack(
            objective.settings(point[None])[:, objective.size :]
        )
        P = roots[0].T @ roots[0] if roots.size else None
        hidden = certify_change(
            reduction.split, reduction.hidden, list(changes[0]), P, self.aims.hidden_region, budget
        )
        if hidden is None:
            return None
        return replace(self, reduction=replace(reduction, hidden=hidden))

    def choice(self, settings: Array) -> Choice | None:
        """The exact choice that these settings stand for, unless it leaves the band."""
        numbers = [from_float(x) for x in settings.tolist()]
        free = dict(zip(self._free, numbers, strict=False))
        pinned = dict(zip(self._coordinates, numbers[len(free) :], strict=False))
        eigenvectors, spaces = [], []
        for i, slot in enumerate(self.layout):
            inside = [
                min(max(free[i, q], self.band.fast), self.band.slow) for q in slot.family.free
            ]
            try:
                values = slot.family.at(inside)
            except ZeroDivisionError:
                return None
            if not all(self.band.holds(values[q]) for q in slot.family.movable):
                return None
            kernel = self.reduction.pencils[slot.output].kernel(values)
            wanted = Matrix.column(pinned.get((i, j), ONE) for j in range(len(self._pins[i])))
            weights = kernel.take_rows(self._pins[i]).solve(wanted)
            eigenvectors.append(Eigenvector(slot.output, values))
            spaces.append(kernel if weights is None else kernel @ weights)
        shift = self._shifts @ Matrix.column(numbers[len(free) + len(pinned) :])
        return Choice(tuple(eigenvectors), tuple(spaces), None if shift.is_zero() else shift)

    @cached_property
    def _free(self) -> list[tuple[int, int]]:
        """The eigenvector and the mode of each free eigenvalue."""
        return [(i, q) for i, slot in enumerate(self.layout) for q in slot.family.free]

    @cached_property
    def _pins(self) -> list[tuple[int, ...]]:
        """For each eigenvector, the entries that fix it within its kernel."""
        return [graph_basis(slot.kernel)[1] for slot in self.layout]

    @cached_property
    def _coordinates(self) -> list[tuple[int, int]]:
        """The eigenvector and the pin of each entry that is a setting."""
        return [
            (i, j) for i, pins in enumerate(self._pins) if len(pins) > 1 for j in range(len(pins))
        ]

    @cached_property
    def _shifts(self) -> Matrix:
        """Free directions of the steady state that can matter, about as long as x0 − x_ss."""
        problem, project = self.reduction.problem, self.reduction.split.project
        if not self._has_useful_shift:
            return Matrix.zeros(problem.plant.n, 0)
        directions = graph_basis(self.steady.directions)[0]
        length = to_float((project @ (Matrix.column(problem.x0) - self.steady.x)).largest())
        useful = directions.take_columns((project @ directions).pivots())
        return useful * from_float(min(length, 1e100) or 1, 1)

    def _ordered(self) -> list[list[int]]:
        """Groups of settings that are eigenvalues of one output, one family and one mode."""
        groups = defaultdict(list)
        for setting, (i, q) in enumerate(self._free):
            groups[self.layout[i].output, self.layout[i].family, q].append(setting)
        return [group for (output, _, _), group in groups.items() if output and len(group) > 1]

    def _ties(self) -> list[Tie]:
        """The eigenvalues that their family fixes, or ties to a free one."""
        return [
            Tie(
                i,
                q,
                None if link.source is None else self._free.index((i, link.source)),
                _top_first(link.numerator),
                _top_first(link.denominator),
            )
            for i, slot in enumerate(self.layout)
            for q, link in enumerate(slot.family.links)
            if link is not None
        ]

    def _system(self, i: int) -> tuple[Array, Array]:
        """Independent rows of the pencil, completed to a square system by the pinned entries."""
        slot, pins = self.layout[i], self._pins[i]
        pencil = self.reduction.pencils[slot.output]
        rows, modes = list(graph_basis(pencil.at(slot.sample))[1]), len(pencil.L)
        constant = pencil.at((Rational(0),) * modes)
        units = (tuple(Rational(int(r == q)) for r in range(modes)) for q in range(modes))
        parts = [constant, *(pencil.at(unit) - constant for unit in units)]
        system = np.zeros((len(parts), pencil.n, pencil.n))
        system[:, : len(rows)] = [part.to_numpy()[rows] for part in parts]
        system[0, range(len(rows), pencil.n), pins] = 1
        return system, (np.arange(pencil.n) >= len(rows)).astype(float)

    def _output_goals(self, errors: Matrix, spread: Matrix) -> list[OutputGoal]:
        """The goals of those outputs that could miss theirs, given their errors at t = 0."""
        problem, steps = self.reduction.problem, errors.to_numpy()
        time, goals = problem.goal.settling_time, []
        samples = None if time is None else to_float(time / problem.plant.time_unit)
        if samples is not None and problem.plant.discrete:
            samples = float(np.floor(samples))
        for k, guarantee in enumerate(problem.goal.guarantees, 1):
            columns = [i for i, slot in enumerate(self.layout) if slot.output == k]
            if len(columns) > 1 or samples is not None or self.aims.seeks_speed:
                goal = OutputGoal(
                    columns,
                    steps=steps[k - 1],
                    step_spread=spread.to_numpy()[k - 1],
                    units=np.abs(steps).max(axis=0),
                    grid=self._grid([self.layout[i] for i in columns]),
                    monotonic=guarantee.implies(Guarantee.MONOTONIC_FROM_X0),
                    settling_time=samples,
                    tolerance=to_float(SETTLING_TOLERANCE),
                    credits_monotonic=self.aims.credits_monotonic,
                )
                goals.append(goal)
        return goals

    def _grid(self, slots: list[Slot]) -> Array:
        """Times along each mode alone, and along mixed signals where those do not decide."""
        plant, modes = self.reduction.plant, len(self.reduction.plant.modes)
        values = [x for slot in slots for x in (self.band if slot.family.free else slot.sample)]
        speeds = [to_float(plant.rest_eigenvalue - x) for x in values]
        times = np.geomspace(0.03 / max(speeds), 30 / min(speeds), _TIMES)
        times = np.append(times, 1000 / min(speeds))
        rays = np.eye(modes)
        if modes > 1 and (len(slots) > 3 or len({slot.family for slot in slots}) > 1):
            rays = np.vstack(
                [np.random.default_rng(0).dirichlet([0.7] * modes, _MIXED_SIGNALS), rays]
            )
        grid = np.vstack([np.zeros((1, modes)), *(np.outer(times, ray) for ray in rays)])
        return np.asarray(np.round(grid) if plant.discrete else grid)

    @property
    def _has_useful_shift(self) -> bool:
        """Whether moving the steady state can change the shape of a response."""
        steady, problem = self.reduction.steady, self.reduction.problem
        return (
            steady is not None
            and any(r != 0 for r in problem.reference)
            and sum(slot.output > 0 for slot in self.layout) > problem.plant.p
            and not (self.reduction.split.project @ steady.directions).is_zero()
        )


def _unzip(pairs: list[tuple[int, int]]) -> tuple[list[int], list[int]]:
    return [a for a, _ in pairs], [b for _, b in pairs]


def _top_first(coefficients: tuple[Rational, ...]) -> Array:
    """A polynomial as numpy wants it, with the highest power first."""
    return np.array([to_float(c) for c in reversed(coefficients)])
