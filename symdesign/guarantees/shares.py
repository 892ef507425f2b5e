"""Bounds on overshoot and offset as shares of each output's step, so that outputs compare."""

from symdesign.exact import Rational
from symdesign.exact.rational import ONE
from symdesign.model import Design, Problem, Vector
from symdesign.model.gains import Assessment


def shares_of_steps(problem: Problem, bounds: Vector) -> list[Rational]:
    """Each output's bound over its step. An output with no step borrows the largest one, or 1."""
    steps = [abs(step) for step in problem.steps]
    return [x / (step or max(steps) or ONE) for x, step in zip(bounds, steps, strict=True)]


def relative_bound(design: Design, found: Assessment) -> Rational | None:
    """The largest bound on overshoot or offset as a share of its step, or None without a proof."""
    groups = filter(None, (found.overshoot, found.offset))
    return max(
        (x for group in groups for x in shares_of_steps(design.problem, group)), default=None
    )
