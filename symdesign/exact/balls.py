"""Ball arithmetic. A comparison of balls is true only when it is certain."""

from contextlib import AbstractContextManager
from typing import Any

from flint import arb, ctx

from symdesign.exact.rational import Rational

Ball = arb


def precision(bits: int) -> AbstractContextManager[Any]:
    """Work with this many bits inside a `with` block."""
    manager: AbstractContextManager[Any] = ctx.workprec(bits)
    return manager


def midpoint(ball: Ball) -> Rational:
    mantissa, exponent = ball.mid().man_exp()
    return Rational(mantissa) * Rational(2) ** int(exponent)
