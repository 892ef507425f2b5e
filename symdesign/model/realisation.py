"""An exact state-space model of a transfer function.

This follows "Transfer functions" in docs/problems.md.
"""

from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.model.plant import StateSpace


class Ratio(NamedTuple):
    """The transfer function from one input to one output. The highest power comes first."""

    numerator: Sequence[Rational]
    denominator: Sequence[Rational]


def realisation(ratios: Sequence[Sequence[Ratio]]) -> StateSpace:
    """A model with this matrix of transfer functions, which has a row per output.

    A single ratio keeps all its poles, even those that a zero cancels. A larger matrix gets a
    minimal model, since a pole that several entries share must be one state and not several.
    """
    if sum(len(x.denominator) - 1 for row in ratios for x in row) > limits.STATES:
        raise InputError(f"the orders add up to more than {limits.STATES}; reduce the model")
    blocks = [(i, j, _companion(x)) for i, row in enumerate(ratios) for j, x in enumerate(row)]
    if len(blocks) == 1:
        return blocks[0][2]
    p, m, n = len(ratios), len(ratios[0]), sum(x.A.height for _, _, x in blocks)
    A, B, C, D = (Matrix.zeros(*shape) for shape in ((n, n), (n, m), (p, n), (p, m)))
    start = 0
    for i, j, block in blocks:
        own = Matrix.identity(n).take_columns(range(start, start := start + block.A.height))
        y, u = Matrix.identity(p).take_columns([i]), Matrix.identity(m).take_rows([j])
        A, B = A + own @ block.A @ own.T, B + own @ block.B @ u
        C, D = C + y @ block.C @ own.T, D + y @ block.D @ u
    return _dual(_reachable_part(_dual(_reachable_part(StateSpace(A, B, C, D)))))


def _companion(ratio: Ratio) -> StateSpace:
    """The controllable canonical form, scaled so that without zeros the first state is y."""
    top, bottom = (list(dropwhile(lambda c: c == 0, part)) for part in ratio)
    if not bottom or len(top) > len(bottom):
        raise InputError("the transfer function must be proper: no more zeros than poles")
    n = len(bottom) - 1
    a, b = ([c / bottom[0] for c in reversed(part)] for part in (bottom, top))
    b += [ZERO] * (n + 1 - len(b))
    residue = [b[k] - b[n] * a[k] for k in range(n)]
    gain = next((c for c in residue if c), ONE)
    shifts = [[ONE if j == i + 1 else ZERO for j in range(n)] for i in range(n - 1)]
    return StateSpace(
        Matrix.of([*shifts, [-c for c in a[:n]]][:n]),
        Matrix.column(gain if i == n - 1 else 0 for i in range(n)),
        Matrix.of([[c / gain for c in residue]]),
        Matrix.of([[b[n]]]),
    )


def _reachable_part(system: StateSpace) -> StateSpace:
    """The system on the span of B, AB, A²B, …."""
    A, B, C, D = system
    V = B.image()
    while (wider := Matrix.hstack(V, A @ V).image()).width > V.width:
        V = wider
    coordinates = V.T.pivots()  # the canonical basis holds an identity matrix in these rows
    return StateSpace((A @ V).take_rows(coordinates), B.take_rows(coordinates), C @ V, D)


def _dual(system: StateSpace) -> StateSpace:
    return StateSpace(system.A.T, system.C.T, system.B.T, system.D.T)
