"""`sweep`, and its result."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from symdesign import model
from symdesign.api.design import Design
from symdesign.api.options import Numbers, ProblemOptions, with_problem_options
from symdesign.api.problem import resolve
from symdesign.api.refusal import refusal
from symdesign.api.result import Result
from symdesign.api.synthesis import verified
from symdesign.budget import Budget
from symdesign.exact.rational import short_text, to_float
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.synthesis.failure import NoDesignError
from symdesign.synthesis.sweep import solve_bands, sweep_bands
from symdesign.synthesis.workers import Workers
from symdesign.views import figures
from symdesign.views.sweep import Row, sweep_csv, sweep_figure, sweep_row, sweep_text
from symdesign.writing.output import file_kind, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure


KINDS = (*figures.KINDS, ".csv")


class SweepPoint(NamedTuple):
    """One speed of a sweep.

    Attributes
    ----------
    band : tuple of float
        The edges (fast, slow) between which the eigenvalues lie.
    design : Design or None
        The certified design, if one was found.
    reason : str
        Why there is no design; empty if there is one.
    """

    band: tuple[float, float]
    design: Design | None
    reason: str


@dataclass(frozen=True, repr=False)
class Sweep(Result):
    """Certified designs for a range of speeds, as `sweep` returns them. It prints as a table.

    Attributes
    ----------
    points : tuple of SweepPoint
        One per slow edge, the slowest first.
    cut_short : bool
        Whether the time limit or Ctrl-C ended a search.
    """

    _problem: model.Problem
    points: tuple[SweepPoint, ...]
    cut_short: bool

    def plot(self) -> Figure:
        """Draw the largest gain, the peak input and the disk margin against the speed.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return sweep_figure(self._problem, self._rows)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plot or the table to a file.

        Parameters
        ----------
        path : str or path-like
            It ends in .svg, .pdf or .png for the plot, and in .csv for the table.
        """
        if file_kind(path, KINDS) in figures.KINDS:
            figures.save(self.plot(), path)
        else:
            write_file(path, sweep_csv(self._rows))

    def to_json(self) -> dict[str, Any]:
        """The table as plain data, as `sweep --json` prints it."""
        pairs = zip(self._rows, self.points, strict=True)
        points = [{**row._asdict(), "reason": point.reason or None} for row, point in pairs]
        return {"points": points, "cut_short": self.cut_short}

    def __str__(self) -> str:
        return sweep_text(self._problem, self._rows, self.cut_short)

    @property
    def _rows(self) -> list[Row]:
        return [sweep_row(x.band, x.design._appraisal if x.design else None) for x in self.points]


@with_problem_options
def sweep(
    source: Any = None,
    *,
    slow: Numbers | None = None,
    points: int = 7,
    seed: int = 0,
    time_limit: float = 30,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Sweep:
    """Design for several speeds, to show what speed costs in gain, input and margin.

    A speed is a slow edge of the band: every eigenvalue that the design chooses is at least that
    fast. The problem's own settling time only centres the range.

    Parameters
    ----------
    source : optional
        The problem, in any form that `load` takes.
    slow : sequence of numbers, optional
        The slow edges: real parts, or moduli in discrete time.
    points : int, default 7
        Without `slow`, how many edges to spread from a quarter to eight times the problem's own.
    seed : int, default 0
        The seed of each search.
    time_limit : float, default 30
        The seconds that each point may take.
    workers : int, optional
        How many local processes search, by default one per core up to 8. The result is the same.
    executor : concurrent.futures.Executor, optional
        Runs the searches in place of those processes.
    progress : callable, optional
        It is called with a line of text now and then.
    {problem_options}

    Returns
    -------
    Sweep

    Raises
    ------
    InputError
        If the input is malformed, or if given eigenvalues leave no speed to choose.
    ImpossibleError
        If the goal is proved out of reach at any speed.

    Examples
    --------
    >>> import symdesign
    >>> found = symdesign.sweep(A=0, B=1, C=1, slow=[-1, -4], objective="gain", workers=1)
    >>> [point.design.largest_gain for point in found.points]
    [1.0, 4.0]
    """

    def budget(band: model.Band) -> Budget:
        prefix = f"slow edge {short_text(band.slow)}: "
        return Budget(time_limit, progress and (lambda message: progress(prefix + message)))

    problem = resolve(source, options)
    with located("points" if slow is None else "slow"):
        edges = entries.whole_number(points) if slow is None else entries.vector(slow)
    bands = sweep_bands(problem, edges)
    try:
        found = solve_bands(problem, bands, entries.seed(seed), Workers(workers, executor), budget)
    except NoDesignError as failure:
        raise refusal(problem, failure.reason) from None
    rows = (
        SweepPoint(
            (to_float(fast), to_float(edge)),
            verified(best) if best else None,
            "" if best else str(refusal(problem, reason)),
        )
        for (fast, edge), best, reason in reversed(found)
    )
    is_short = any(x.solution and x.solution.was_cut_short for x in found)
    return Sweep(problem, tuple(rows), is_short or len(found) < len(bands))
