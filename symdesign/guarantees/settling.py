"""A proved bound on the time that an output needs to come within 2% of its step, for good."""

from symdesign.exact import Rational
from symdesign.exact.balls import Ball, precision
from symdesign.exact.rational import ONE, ZERO, round_significant
from symdesign.guarantees.outputs import Error
from symdesign.guarantees.sums import ExponentialSum
from symdesign.model import Design, Guarantee

TOLERANCE = Rational(1, 50)


def is_settled(design: Design, k: int, time: Rational) -> bool:
    """Whether output k is proved settled from `time` on, under any switching.

    This covers x0 and each further initial state. An output with no step has nothing to settle.
    """
    problem, error = design.problem, Error.of(design, k)
    guarantee = design.claims[k - 1].guarantee
    sums = (error.starting_at(x0) for x0 in (problem.x0, *problem.initial_states))
    elapsed = Rational((time / problem.plant.time_unit).floor()) if error.discrete else time
    with precision(128):
        return all(_is_small(f, elapsed, guarantee) for f in sums if f.initial != 0)


def settling_bound(design: Design, k: int) -> Rational:
    """A time of three digits, or a whole number of samples, from which `is_settled` holds."""
    plant = design.problem.plant
    if is_settled(design, k, ZERO):
        return ZERO
    unit = plant.time_unit
    slowest = max(x for values in design.columns(k).values() for x in values)
    low, high = ZERO, ONE if plant.discrete else round_significant(-1 / slowest, 1)
    while not is_settled(design, k, high * unit):
        low, high = high, 2 * high
    while True:
        middle = (low + high) / 2
        middle = Rational(middle.floor()) if plant.discrete else round_significant(middle, 3)
        if not low < middle < high:
            return high * unit
        low, high = (low, middle) if is_settled(design, k, middle * unit) else (middle, high)


def _is_small(f: ExponentialSum, elapsed: Rational, guarantee: Guarantee) -> bool:
    """Each term is taken at its slowest mode. Without overshoot, opposing terms only help.

    A monotonic error is largest at the first moment, so their help then counts, at its least.
    """

    def decay(rate: Rational) -> Ball:
        return Ball(rate) ** int(elapsed.p) if f.discrete else Ball(rate * elapsed).exp()

    total = Ball(0)
    for c, values in f.terms:
        if c * f.initial > 0 or guarantee is Guarantee.NONE:
            total += Ball(abs(c)) * decay(max(values))
        elif guarantee.implies(Guarantee.MONOTONIC_FROM_X0):
            total -= Ball(abs(c)) * decay(min(values))
    return bool(total <= Ball(abs(f.initial) * TOLERANCE))
