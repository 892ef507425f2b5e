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
    """Sorted lists of distinct tuples, each with one assignable eigenvalue per mode.

    In "strict" order they run from fastest to slowest in every mode, and "weak" allows ties within
    a mode. With "any", the modes need not agree. Discrete eigenvalues include zero.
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
    """Lists of (mode, duration), with modes counted from 1 and no mode twice in a row.

    Durations lie between 1/100 and 9/2, or are 1 to 4 samples. A single mode never switches.
    """
    count, length = size(draw, "modes", modes), 1 + size(draw, "switches", switches, 0, 7)
    durations = _SAMPLES if drawn(draw, discrete) else _DWELL_TIMES
    order = [draw(st.integers(0, count - 1))]
    while count > 1 and len(order) < length:
        order.append((order[-1] + draw(st.integers(1, count - 1))) % count)
    return [(q + 1, draw(durations)) for q in order]
