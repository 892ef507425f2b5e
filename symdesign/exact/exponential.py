"""The matrix exponential, as rational numbers with a proved bound on their error."""

from typing import NamedTuple

from flint import arb_mat

from symdesign.exact import balls
from symdesign.exact.matrix import Matrix
from symdesign.exact.rational import ZERO, Rational

_BITS = (256, 1024, 4096)
"""Working precisions, tried in turn. Only a very stiff or badly scaled matrix needs the last."""

_ACCURACY = Rational(1, 10**50)
"""The largest error of an entry: far below anything that a caller keeps after rounding."""

_LARGEST = 10**100
"""No plant grows by more in one step, and the exact value of a huge ball would fill the memory."""


class Enclosure(NamedTuple):
    """A matrix of which each entry lies within `radius` of `centre`."""

    centre: Matrix
    radius: Matrix

    def block(self, rows: range, columns: range) -> "Enclosure":
        """The enclosure of these rows and columns."""
        return Enclosure(*(M.take_rows(rows).take_columns(columns) for M in self))


def exponential(M: Matrix) -> Enclosure:
    """Enclose exp(M) in ball arithmetic. Raises OverflowError if an entry is astronomical."""
    for bits in _BITS:
        with balls.precision(bits):
            found = arb_mat(M.raw).exp().entries()
            if all(x.rad() < _ACCURACY and abs(x) < _LARGEST for x in found):
                pairs = [_centre_and_radius(x) for x in found]
                rows = [pairs[i * M.width : (i + 1) * M.width] for i in range(M.height)]
                centre, radius = (Matrix.of([x[k] for x in row] for row in rows) for k in (0, 1))
                return Enclosure(centre, radius)
    raise OverflowError


def _centre_and_radius(ball: balls.Ball) -> tuple[Rational, Rational]:
    """A ball as rational numbers. An entry that is lost in the error gets the centre zero."""
    if ball.is_zero():
        return ZERO, ZERO
    if abs(ball) < _ACCURACY:
        return ZERO, _ACCURACY
    return balls.midpoint(ball), ZERO if ball.is_exact() else _ACCURACY
