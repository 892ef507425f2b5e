"""A design: a problem, a controller for it, what is claimed of the two, and the evidence."""

from __future__ import annotations

from dataclasses import dataclass

from symdesign.exact import Matrix, Rational
from symdesign.model.claims import Claims
from symdesign.model.controller import Controller
from symdesign.model.problem import Problem


@dataclass(frozen=True)
class Design:
    """All that simulation, the report and the writers need.

    Each route has a subclass that adds its own kind of `evidence`: `StaticDesign` has an
    eigenstructure, and `TubeDesign` has tubes.
    """

    problem: Problem
    controller: Controller
    claims: Claims

    @property
    def largest_gain(self) -> Rational:
        """The largest entry of any F_q, in size."""
        return self.controller.largest_gain

    @property
    def weighted_gain(self) -> Rational:
        """The largest entry of any F_q, with each row multiplied by its input's weight."""
        weights = Matrix.diagonal(self.problem.goal.input_weights or [1] * self.problem.plant.m)
        return max((weights @ F).largest() for F in self.controller.F)

    @property
    def missed_outputs(self) -> tuple[int, ...]:
        """The outputs, counted from 1, whose proved guarantee falls short of the goal."""
        pairs = zip(self.claims.outputs, self.problem.goal.guarantees, strict=True)
        return tuple(k for k, (claim, goal) in enumerate(pairs, 1) if not claim.meets(goal))

    @property
    def late_outputs(self) -> tuple[int, ...]:
        """The outputs, counted from 1, that are not proved to settle within the goal's time."""
        goal, times = self.problem.goal.settling_time, (x.settled_by for x in self.claims.outputs)
        return tuple(k for k, time in enumerate(times, 1) if goal and time and time > goal)

    @property
    def exceeded_inputs(self) -> tuple[int, ...]:
        """The inputs, counted from 1, that are not proved to keep within their limits."""
        limits, bounds = self.problem.goal.input_limits or (), self.claims.input_bounds
        return tuple(
            i + 1 for i, x in enumerate(limits) if x and not (bounds and x.holds(bounds[i]))
        )

    @property
    def meets_goal(self) -> bool:
        """Whether the claims give the guarantees, the speed and the input limits asked for."""
        return not (self.missed_outputs or self.late_outputs or self.exceeded_inputs)
