"""The schedule of a search: many short runs, then the best few to the end.

The hidden feedback stays as it is during those rounds, since its many gains would slow every run
down. Where the aims depend on it, a last round varies it together with the rest, from the best
designs found. Work is counted in generations and not in seconds, so that results repeat.
"""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from symdesign.budget import Budget
from symdesign.synthesis.eigenstructure.reduction import Choice
from symdesign.synthesis.eigenstructure.search.evolution import Run, advance, population
from symdesign.synthesis.eigenstructure.search.objective import Objective
from symdesign.synthesis.eigenstructure.search.parametrisation import Parametrisation
from symdesign.synthesis.workers import Workers

_ROUNDS = ((32, 20), (16, 100), (4, 700))
"""Per round, the runs that are kept and their generations: a few seconds for a small plant."""
_ROUNDS_WITH_RESPONSES = ((24, 15), (8, 60), (3, 350))
"""A generation takes twice as long with margins and inputs, so there are half as many."""
_HIDDEN_ROUND = (2, 400)
"""The layouts whose hidden feedback is varied, and the generations for each."""
_MOST_HIDDEN_SETTINGS = 200
"""With more gains than this, so few generations would change nothing."""

_OPERATIONS_PER_GENERATION = 4e6
"""Roughly a millisecond. Objectives that cost more get fewer generations."""
_QUICK_GENERATIONS = 800
"""Less work than this is done before worker processes could start."""
_PROPOSALS_PER_ROUND = 4
"""The runs whose designs are offered for a proof. The first one nearly always gets it."""


class Proposal(NamedTuple):
    """A design that floating point finds good, ready to be rebuilt exactly."""

    cost: float
    is_within_limits: bool
    """Whether the sampled inputs keep within their limits."""
    parametrisation: Parametrisation
    choice: Choice


class _Entry(NamedTuple):
    """A run, and the designs among which it searches."""

    parametrisation: Parametrisation
    run: Run


def search(
    candidates: Sequence[Parametrisation], seed: tuple[int, ...], workers: Workers, budget: Budget
) -> Iterator[Iterator[Proposal]]:
    """Minimise over all the candidates, and yield the proposals of each round, best first."""
    rounds = _ROUNDS_WITH_RESPONSES if candidates[0].aims.needs_responses else _ROUNDS
    starts, entries = -(-rounds[0][0] // len(candidates)), []
    for i, candidate in enumerate(candidates):
        size = candidate.objective.size
        entries += [
            _Entry(candidate, Run(size, (*seed, i, j))) for j in range(min(starts, 1 + size))
        ]
        if budget.remaining <= 0:
            break
    everyone = entries
    for number, (kept, generations) in enumerate(rounds, 1):
        label = f"search round {number} of {len(rounds)}"
        kept = kept if number > 1 else len(everyone)
        entries = _advanced(everyone[:kept], generations, label, workers, budget)
        everyone = entries + everyone[kept:]
        yield _proposals(entries[:_PROPOSALS_PER_ROUND])
        budget.check()
    if entries := _with_hidden_settings(everyone, seed):
        entries = _advanced(
            entries, _HIDDEN_ROUND[1], "tuning the hidden feedback", workers, budget
        )
        yield _proposals_with_hidden_feedback(entries, budget)
        budget.check()


def _advanced(
    entries: list[_Entry], generations: int, label: str, workers: Workers, budget: Budget
) -> list[_Entry]:
    """The entries after one round, best first."""
    active = [i for i, entry in enumerate(entries) if not entry.run.has_converged]
    deadline, jobs, work = time.time() + budget.remaining, [], 0.0
    for parametrisation, run in (entries[i] for i in active):
        size = len(run.mean)
        price = _cost_estimate(parametrisation.objective, size)
        count = min(generations, 30 * size, round(generations * 2 / price))
        jobs.append(partial(advance, run, parametrisation.objective, max(count, 1), deadline))
        work += count * price
    entries, finished = entries.copy(), workers.map(jobs, is_quick=work < _QUICK_GENERATIONS)
    for done, (i, run) in enumerate(zip(active, finished, strict=True), 1):
        entries[i] = entries[i]._replace(run=run)
        budget.report(f"{label}: {done} of {len(jobs)} runs")
    return sorted(entries, key=lambda entry: entry.run.cost)


def _cost_estimate(objective: Objective, size: int) -> float:
    """The work of one generation with this many settings, in units of that for a small plant."""
    states = len(objective.side)
    grids = sum(len(x.grid) * len(x.columns) * len(x.steps) for x in objective.outputs)
    per_design = states**4 + 30 * grids + objective.fixed_gains.size * states
    if objective.performance is not None:
        # The first term understates the solves for the eigenvectors about fourfold. It stays as it
        # is for the objective "gain", whose results must not change.
        per_design += 3 * states**4 + 40 * objective.performance.response_size
    if size > objective.size:  # each design then needs the eigenvectors of its hidden dynamics
        per_design += 30 * objective.hidden.H.size * len(objective.hidden.H[0])
    return max(1.0, population(size) * per_design / _OPERATIONS_PER_GENERATION)


def _with_hidden_settings(entries: list[_Entry], seed: tuple[int, ...]) -> list[_Entry]:
    """New runs that vary the hidden feedback too, from the best point of each of a few layouts."""
    chosen: dict[int, _Entry] = {}
    for parametrisation, run in entries:
        count = parametrisation.objective.hidden.size
        if parametrisation.varies_hidden_feedback and count <= _MOST_HIDDEN_SETTINGS:
            point = np.append(run.best, np.zeros(count))
            joint = Run(len(point), seed).starting_at(point, 0.15)
            chosen.setdefault(id(parametrisation), _Entry(parametrisation, joint))
    return list(chosen.values())[: _HIDDEN_ROUND[0]]


def _proposals_with_hidden_feedback(entries: list[_Entry], budget: Budget) -> Iterator[Proposal]:
    """The proposals of runs that varied the hidden feedback, where the new one is certified."""
    for old, run in entries:
        if (new := old.with_hidden_feedback(run.best, budget)) is not None:
            point = run.best[: old.objective.size]
            yield from _proposals([_Entry(new, Run(len(point), (0,)).starting_at(point, 0))])


def _proposals(entries: Sequence[_Entry]) -> Iterator[Proposal]:
    """The best point of each run, in short decimals and then in long ones."""
    for parametrisation, run in entries:
        for cost, settings in parametrisation.objective.snapped(run.best):
            if (choice := parametrisation.choice(settings)) is not None:
                fits = parametrisation.objective.is_within_limits(settings)
                yield Proposal(cost, fits, parametrisation, choice)
