"""Eigenvalue tuples and switching signals."""

from fractions import Fraction
from typing import Literal

from hypothesis import strategies as st

from symdesign.errors import InputError
from symdesign.testing.drawing import Flag, Size, drawn, size

Order = Literal["strict", "weak", "any"]

_SAMPLES: st.SearchStrategy[Fraction | int] = st.integers(1, 4)
_DWELL_TIMES = st.builds(Fraction, st.integers(1, 9), st.sampled_from((10, 100, 2)))


@st.composite
def eigenvalue_tuples(
    draw: st.DrawFn, count: Size, modes: Size, *, order: Order = "strict", discrete: Flag = False
) -> list[tuple[Fraction, ...]]:
    """Draw lists of distinct tuples, each with one stable real eigenvalue per mode.

    Parameters
    ----------
    count, modes : int or strategy
        The number of tuples, and the length of each.
    order : {"strict", "weak", "any"}, default "strict"
        With "strict", the tuples run from the fastest to the slowest in every mode. "weak" allows
        ties within a mode. With "any", the modes need not agree on an order.
    discrete : bool or strategy, default False
        Whether the eigenvalues lie in [0, 1). Otherwise they are negative.

    Returns
    -------
    strategy of list of tuple of Fraction
        Each list is sorted.

    Examples
    --------
    >>> from hypothesis import find
    >>> from symdesign.testing import eigenvalue_tuples
    >>> find(eigenvalue_tuples(2, modes=1), lambda tuples: True)
    [(Fraction(-2, 1),), (Fraction(-1, 1),)]
    """
    if order not in ("strict", "weak", "any"):
        raise InputError(f'order: give "strict", "weak" or "any", not {order!r}')
    count, modes = size(draw, "count", count, least=0), size(draw, "modes", modes)
    speeds = _speeds(draw, count, modes, order)
    if drawn(draw, discrete):
        rest, unit = 1, max(map(max, speeds), default=1) + draw(st.sampled_from((1, 0, 2, 6)))
    else:
        rest, unit = 0, draw(st.integers(1, 3))
    return sorted(tuple(rest - Fraction(speed, unit) for speed in row) for row in speeds)


def _speeds(draw: st.DrawFn, count: int, modes: int, order: Order) -> list[tuple[int, ...]]:
    """Distinct tuples of positive whole numbers."""
    if order == "any":
        row = st.tuples(*[st.integers(1, count + 3)] * modes)
        return draw(st.lists(row, min_size=count, max_size=count, unique=True))
    speeds = [(0,) * modes]
    for i in range(count):
        least = 0 if order == "weak" and i else 1
        gaps = draw(st.tuples(*[st.integers(least, least + 3)] * modes).filter(any))
        speeds.append(tuple(a + b for a, b in zip(speeds[-1], gaps, strict=True)))
    return speeds[1:]


@st.composite
def switching_signals(
    draw: st.DrawFn, modes: Size, *, switches: Size | None = None, discrete: Flag = False
) -> list[tuple[int, Fraction | int]]:
    """Draw switching signals, in the form that `Design.simulate` takes.

    Parameters
    ----------
    modes : int or strategy
        The number of modes. With a single one, there is no switch.
    switches : int or strategy, optional
        How often the mode changes. By default 0 to 7 times.
    discrete : bool or strategy, default False
        Whether each duration is 1 to 4 samples. Otherwise it lies between 1/100 and 9/2.

    Returns
    -------
    strategy of list of (mode, duration)
        Modes count from 1, and none comes twice in a row.

    Examples
    --------
    >>> from hypothesis import find
    >>> from symdesign.testing import switching_signals
    >>> find(switching_signals(2, switches=2, discrete=True), lambda signal: True)
    [(1, 1), (2, 1), (1, 1)]
    """
    count, length = size(draw, "modes", modes), 1 + size(draw, "switches", switches, 0, 7)
    durations = _SAMPLES if drawn(draw, discrete) else _DWELL_TIMES
    order = [draw(st.integers(0, count - 1))]
    while count > 1 and len(order) < length:
        order.append((order[-1] + draw(st.integers(1, count - 1))) % count)
    return [(q + 1, draw(durations)) for q in order]
