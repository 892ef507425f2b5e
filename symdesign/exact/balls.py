"""Ball arithmetic. A comparison of balls is true only when it is certain."""

from contextlib import AbstractContextManager
from typing import Any

from flint import arb, arb_mat, ctx

from symdesign.exact.rational import Rational

Ball = arb


def precision(bits: int) -> AbstractContextManager[Any]:
    """Work with this many bits inside a `with` block."""
    manager: AbstractContextManager[Any] = ctx.workprec(bits)
    return manager


def midpoint(ball: Ball) -> Rational:
    """Return the centre of a ball, exactly."""
    mantissa, exponent = ball.mid().man_exp()
    return Rational(mantissa) * Rational(2) ** int(exponent)


def long_product(left: list[list[Any]], right: list[list[Any]]) -> list[Ball]:
    """Multiply two matrices in long floating point, and return the entries row after row.

    The radii are dropped, so the result proves nothing.
    """
    entries: list[Ball] = (arb_mat(left).mid() * arb_mat(right).mid()).entries()
    return entries
