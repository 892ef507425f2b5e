"""`sweep`, and its result."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from symdesign import model
from symdesign.api.design import Design
from symdesign.api.problem import ProblemOptions, resolve
from symdesign.api.result import Result
from symdesign.api.synthesis import verified
from symdesign.budget import Budget
from symdesign.exact.rational import short_text, to_float
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.formats.output import file_kind, write_file
from symdesign.guarantees.settling import settling_bound
from symdesign.synthesis.sweep import solve_bands, sweep_bands
from symdesign.synthesis.workers import Workers
from symdesign.views import figures
from symdesign.views.sweep import Row, sweep_csv, sweep_figure, sweep_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


KINDS = (*figures.KINDS, ".csv")


class SweepPoint(NamedTuple):
    band: tuple[float, float]
    """(fast, slow)."""
    design: Design | None
    reason: str
    """Why there is no design."""


@dataclass(frozen=True, repr=False)
class Sweep(Result):
    """One certified design per slow edge, the slowest first."""

    _problem: model.Problem
    points: tuple[SweepPoint, ...]
    cut_short: bool

    def plot(self) -> Figure:
        """Gain against speed."""
        return sweep_figure(self._problem, self._rows)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plot as .svg, .pdf or .png, or the table as .csv."""
        if file_kind(path, KINDS) in figures.KINDS:
            figures.save(self.plot(), path)
        else:
            write_file(path, sweep_csv(self._rows))

    def to_json(self) -> dict[str, Any]:
        pairs = zip(self._rows, self.points, strict=True)
        points = [{**row._asdict(), "reason": point.reason or None} for row, point in pairs]
        return {"points": points, "cut_short": self.cut_short}

    def __str__(self) -> str:
        return sweep_text(self._problem, self._rows, self.cut_short)

    @cached_property
    def _rows(self) -> list[Row]:
        return [_row(point) for point in self.points]


def _row(point: SweepPoint) -> Row:
    if (design := point.design) is None:
        return Row(*point.band)
    bounds = (settling_bound(design._model, k) for k in range(1, len(design.partition)))
    dips = (x for x in design.performance.undershoots if x is not None)
    peak = max(design.performance.peak_inputs)
    return Row(*point.band, design.largest_gain, to_float(max(bounds)), peak, max(dips, default=0))


def sweep(
    source: Any = None,
    *,
    slow: Any = None,
    points: int = 7,
    seed: int = 0,
    time_limit: float = 30,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Sweep:
    """Design for several slow edges of the band, to show what speed costs in gain.

    `slow` lists the edges; otherwise `points` of them are spread around the problem's own. The
    time limit holds for each point. The other arguments are those of `design`.
    """

    def budget(band: model.Band) -> Budget:
        prefix = f"slow edge {short_text(band.slow)}: "
        return Budget(time_limit, progress and (lambda message: progress(prefix + message)))

    problem = resolve(source, options)
    with located("points" if slow is None else "slow"):
        edges = entries.whole_number(points) if slow is None else entries.vector(slow)
    bands = sweep_bands(problem, edges)
    found = solve_bands(problem, bands, entries.seed(seed), Workers(workers, executor), budget)
    rows = (
        SweepPoint((to_float(fast), to_float(edge)), verified(best) if best else None, reason)
        for (fast, edge), best, reason in reversed(found)
    )
    is_short = any(x.solution and x.solution.was_cut_short for x in found)
    return Sweep(problem, tuple(rows), is_short or len(found) < len(bands))
