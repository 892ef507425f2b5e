"""Choosing independent vectors from groups, by matroid intersection.

This is the algorithm of section 3 of docs/method.md. It picks one eigenvector for each tuple so
that V is invertible, or names the tuples that make this impossible.
"""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from symdesign.exact import modular
from symdesign.exact.matrix import Matrix


@dataclass(frozen=True)
class Conflict:
    """Subspaces that together span fewer dimensions than there are of them."""

    members: tuple[int, ...]
    dimension: int


class Pool:
    """Vectors in groups, from which to choose independent ones.

    Choices are made modulo a prime. So a chosen set is certainly independent, but only almost
    surely a largest one.
    """

    def __init__(self, groups: Sequence[Matrix], seed: int = 0) -> None:
        self.labels = [(g, j) for g, group in enumerate(groups) for j in range(group.width)]
        self._columns = [column for group in groups for column in modular.residues(group, seed)]
        self._seed = seed

    def choose(
        self, quotas: Sequence[int], start: Sequence[int] = ()
    ) -> tuple[list[int], set[int]]:
        """Choose a largest independent set with at most `quotas[g]` vectors of each group g.

        The set grows from `start`, and prefers earlier vectors. It is returned as indices into
        `labels`, together with the groups that stayed below their quota or compete with one that
        did.
        """
        chosen = list(start)
        while True:
            path, competing = self._augmenting_path(chosen, quotas)
            if not path:
                return sorted(chosen), competing
            chosen = sorted(set(chosen).symmetric_difference(path))

    def _augmenting_path(
        self, chosen: list[int], quotas: Sequence[int]
    ) -> tuple[list[int], set[int]]:
        """Find a shortest chain of exchanges that adds a vector, and the groups that it reaches."""
        used = Counter(self.labels[e][0] for e in chosen)
        groups = {g for g, quota in enumerate(quotas) if used[g] < quota}
        others = [e for e in range(len(self.labels)) if e not in chosen]
        came_from: dict[int, list[int]] = {e: [] for e in others if self.labels[e][0] in groups}
        if not came_from:
            return [], groups
        echelon, pivots = modular.echelon([self._columns[e] for e in chosen + others], self._seed)
        place = {e: len(chosen) + i for i, e in enumerate(others)}
        queue = deque(came_from)
        while queue:
            e = queue.popleft()
            path = [*came_from[e], e]
            support = [i for i in range(len(pivots)) if int(echelon[i, place[e]])]
            if support and support[-1] >= len(chosen):
                return path, groups
            for leaving in (chosen[i] for i in support):
                group = self.labels[leaving][0]
                if group not in groups:
                    groups.add(group)
                    entering = [x for x in others if self.labels[x][0] == group]
                    came_from.update({x: [*path, leaving] for x in entering})
                    queue.extend(entering)
        return [], groups


def transversal(spaces: Sequence[Matrix]) -> Matrix | Conflict:
    """Pick independent columns, one from each subspace, or a set that breaks Rado's condition."""
    for seed in count():
        pool = Pool(spaces, seed)
        chosen, competing = pool.choose([1] * len(spaces))
        picks = dict(pool.labels[e] for e in chosen)
        if len(picks) == len(spaces):
            return Matrix.hstack(
                *(space.take_columns([picks[g]]) for g, space in enumerate(spaces))
            )
        if _span(spaces, sorted(competing)) < len(competing):
            break  # otherwise the prime was unlucky
    members = sorted(competing)
    for g in reversed(members):
        rest = [other for other in members if other != g]
        if rest and _span(spaces, rest) < len(rest):
            members = rest
    return Conflict(tuple(members), _span(spaces, members))


def _span(spaces: Sequence[Matrix], members: Sequence[int]) -> int:
    return Matrix.hstack(*(spaces[g] for g in members)).rank()
