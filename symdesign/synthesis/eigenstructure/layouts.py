"""Layouts: for each eigenvector, the output that shows it and the family of its eigenvalues.

A layout must allow n independent eigenvectors. Each output offers a pool of sample vectors, and
matroid intersection picks a basis from the pools within each output's quota. That is Rado's
condition of section 3 of docs/method.md. The search then varies the numbers within a layout.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, permutations

from symdesign.analysis.families import Family, special_families
from symdesign.analysis.pencil import Pencil, pencils
from symdesign.budget import Budget
from symdesign.exact import Matrix
from symdesign.exact.matroid import Pool
from symdesign.exact.modular import independent_columns
from symdesign.model import Band, Eigenvalues, Guarantee, Plant, Problem
from symdesign.synthesis.eigenstructure.bands import spread

CROWDED = 14
"""With more eigenvalues in one output, V is mostly too ill-conditioned for a search in doubles."""

_MOST_LAYOUTS = 8
"""Per hidden subspace. The first round of a search has about 30 runs to share among them all."""
_DRAWS = 40
"""Tries at a member of a family in the band. If so many fail, too little of it lies there."""


@dataclass(frozen=True)
class Slot:
    """One eigenvector of a layout. `output` counts from 1, and is 0 for a hidden one."""

    output: int
    family: Family
    sample: Eigenvalues
    """A member in the band. The samples of a layout admit independent eigenvectors."""
    kernel: Matrix
    """The eigenvectors at the sample."""


Layout = tuple[Slot, ...]


@dataclass(frozen=True)
class _Group:
    """A pool of eigenvectors, of which a layout takes between `least` and `most`.

    Each given tuple has a pool of its own, and the free tuples of one output share one.
    """

    slots: list[Slot]
    vectors: Matrix
    """One column per slot."""
    least: int
    most: int
    is_hidden: bool


def layouts(problem: Problem, quotient: Plant, band: Band, budget: Budget) -> list[Layout]:
    """A few layouts for the plant modulo V_0, the most evenly shared among the outputs first.

    Special families are looked for only where generic tuples do not suffice.
    """
    if (hidden := problem.fixed_counts[0]) is not None and hidden < problem.plant.n - quotient.n:
        return []
    for special in (False, True):
        groups = list(_groups(problem, quotient, band, special, budget))
        if found := list(islice(_fill(groups, quotient.n, budget), _MOST_LAYOUTS)):
            break
    return found


def _groups(
    problem: Problem, quotient: Plant, band: Band, special: bool, budget: Budget
) -> Iterator[_Group]:
    """The pools of all outputs. With `special`, tied eigenvalues are sampled too."""
    rng = random.Random(0)
    for k, pencil in enumerate(pencils(quotient)):
        given, count = problem.eigenvalues[k], problem.fixed_counts[k]
        for values in given or ():
            kernel = pencil.kernel(values)
            slot = Slot(k, Family.point(values), values, kernel)
            yield _Group([slot] * kernel.width, kernel, 1, 1, k == 0)
        if given is not None:
            continue
        if count is not None:
            least = most = count - (problem.plant.n - quotient.n if k == 0 else 0)
        else:
            single = k > 0 and problem.goal.guarantees[k - 1] is Guarantee.MONOTONIC
            least, most = min(k, 1), 1 if single else quotient.n
        families = [Family.generic(len(quotient.modes))]
        families += special_families(quotient, k, budget) if special and most else []
        samples = [
            sample
            for family in families
            for sample in islice(_samples(quotient, pencil, k, family, band, rng, budget), most)
        ]
        vectors = Matrix.hstack(Matrix.zeros(quotient.n, 0), *(vector for _, vector in samples))
        yield _Group([slot for slot, _ in samples], vectors, least, most, k == 0)


def _samples(
    plant: Plant,
    pencil: Pencil,
    k: int,
    family: Family,
    band: Band,
    rng: random.Random,
    budget: Budget,
) -> Iterator[tuple[Slot, Matrix]]:
    """Random members of a family, each with an eigenvector, until one adds no new direction."""
    span = Matrix.zeros(plant.n, 0)
    while (values := _member_in_band(plant, family, band, rng)) is not None:
        budget.check()
        kernel = pencil.kernel(values)
        vector = kernel @ Matrix.column(rng.randint(1, 999) for _ in range(kernel.width))
        span = Matrix.hstack(span, vector.T.primitive_rows().T)
        if len(independent_columns(span)) < span.width or (k and (plant.C @ vector).is_zero()):
            return
        yield Slot(k, family, values, kernel), vector


def _member_in_band(
    plant: Plant, family: Family, band: Band, rng: random.Random
) -> Eigenvalues | None:
    """A random tuple of the family whose movable eigenvalues lie in the band, if one turns up."""
    for _ in range(_DRAWS):
        try:
            values = family.at([spread(band, plant, rng.random()) for _ in family.free])
        except ZeroDivisionError:
            continue
        if all(band.holds(values[q]) for q in family.movable):
            return values
    return None


def _fill(groups: Sequence[_Group], size: int, budget: Budget) -> Iterator[Layout]:
    """Choices of `size` independent vectors from the pools, the most even partition first.

    The others come from moving one eigenvector at a time to another pool. The partitions that work
    are the bases of a polymatroid, so such moves reach them all.
    """
    pool = Pool([group.vectors for group in groups])
    chosen, _ = pool.choose([group.least for group in groups])
    if len(chosen) < sum(group.least for group in groups):
        return
    for cap in range(1, size + 1):
        if len(chosen) < size:
            quotas = [g.most if g.is_hidden else max(g.least, min(cap, g.most)) for g in groups]
            chosen, _ = pool.choose(quotas, chosen)
    if len(chosen) < size:
        return
    used = Counter(pool.labels[e][0] for e in chosen)
    first = tuple(used[g] for g in range(len(groups)))
    queue, seen = [(0, first, chosen)], {first}
    while queue:
        budget.check()
        _, counts, start = heapq.heappop(queue)
        chosen, _ = pool.choose(counts, start)
        if len(chosen) < size:
            continue
        yield tuple(groups[g].slots[j] for g, j in (pool.labels[e] for e in chosen))
        for a, b in permutations(range(len(groups)), 2):
            moved = tuple(d - (g == a) + (g == b) for g, d in enumerate(counts))
            if moved[a] >= groups[a].least and moved[b] <= groups[b].most and moved not in seen:
                seen.add(moved)
                leaving = max(e for e in chosen if pool.labels[e][0] == a)
                unevenness = sum(
                    d * d for d, g in zip(moved, groups, strict=True) if not g.is_hidden
                )
                heapq.heappush(queue, (unevenness, moved, [e for e in chosen if e != leaving]))
