"""The schedule of a search: many short runs, then the best few to the end."""

import time
from collections.abc import Iterator, Sequence
from functools import partial

from symdesign.budget import Budget
from symdesign.synthesis.reduction import Choice
from symdesign.synthesis.search.chart import Chart
from symdesign.synthesis.search.evolution import Run, advance, population
from symdesign.synthesis.search.landscape import Landscape
from symdesign.synthesis.workers import Workers

_ROUNDS = ((32, 20), (16, 100), (4, 700))
"""Runs kept, and their generations. Counts rather than seconds, so that results repeat."""

_OPERATIONS_PER_GENERATION = 4e6
"""Roughly a millisecond. Landscapes that cost more get fewer generations."""
_QUICK_GENERATIONS = 800
_PROPOSALS_PER_ROUND = 4

Proposal = tuple[float, Chart, Choice]


def search(
    charts: Sequence[Chart], seed: tuple[int, ...], workers: Workers, budget: Budget
) -> Iterator[Iterator[Proposal]]:
    """After each round, its proposals with their costs, best first."""
    starts = -(-_ROUNDS[0][0] // len(charts))
    runs = []
    for i, chart in enumerate(charts):
        size = chart.landscape.size
        runs += [(chart, Run(size, (*seed, i, start))) for start in range(min(starts, 1 + size))]
        if budget.remaining <= 0:
            break
    for number, (kept, generations) in enumerate(_ROUNDS, 1):
        runs = runs[:kept] if number > 1 else runs
        active = [i for i, (_, run) in enumerate(runs) if not run.has_converged]
        deadline = time.time() + budget.remaining
        jobs, work = [], 0.0
        for chart, run in (runs[i] for i in active):
            effort = _effort(chart.landscape)
            count = min(generations, 30 * chart.landscape.size, round(generations * 2 / effort))
            jobs.append(partial(advance, run, chart.landscape, max(count, 1), deadline))
            work += count * effort
        finished = workers.map(jobs, is_quick=work < _QUICK_GENERATIONS)
        for done, (i, run) in enumerate(zip(active, finished, strict=True), 1):
            runs[i] = (runs[i][0], run)
            budget.report(f"search round {number} of {len(_ROUNDS)}: {done} of {len(jobs)} runs")
        runs.sort(key=lambda pair: pair[1].cost)
        yield _proposals(runs[:_PROPOSALS_PER_ROUND])
        budget.check()


def _effort(landscape: Landscape) -> float:
    """The cost of a generation, in units of that of a small plant."""
    states = len(landscape.side)
    grids = sum(len(s.grid) * len(s.columns) * len(s.steps) for s in landscape.shapes)
    per_design = states**4 + 30 * grids + landscape.fixed_gains.size * states
    return max(1.0, population(landscape.size) * per_design / _OPERATIONS_PER_GENERATION)


def _proposals(runs: Sequence[tuple[Chart, Run]]) -> Iterator[Proposal]:
    for chart, run in runs:
        for cost, settings in chart.landscape.snapped(run.best):
            if (choice := chart.choice(settings)) is not None:
                yield cost, chart, choice
