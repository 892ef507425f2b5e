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
    mantissa, exponent = ball.mid().man_exp()
    return Rational(mantissa) * Rational(2) ** int(exponent)


def long_product(left: list[list[Any]], right: list[list[Any]]) -> list[Ball]:
    """The entries of a matrix product, row after row, as long floats: the radii are dropped."""
    entries: list[Ball] = (arb_mat(left).mid() * arb_mat(right).mid()).entries()
    return entries
