"""Ways to share the n eigenvectors among the hidden part and the outputs.

See "Partitions and eigenvectors" in docs/method.md.
"""

from collections.abc import Iterator, Sequence

PAPER_CAP = 3
"""The paper lists partitions with up to this many eigenvalues an output. It is a convention."""


def partitions(n: int, d: Sequence[int], cap: int = PAPER_CAP) -> Iterator[tuple[int, ...]]:
    """Yield all (d_0, …, d_p) with sum n, d_k ≤ d_(k), and 1 ≤ d_k ≤ cap for k ≥ 1.

    Those that hide most come first. For generic tuples this is necessary, but not sufficient.
    """
    most = [min(cap, bound) for bound in d[1:]]
    if min(most, default=0) < 1:
        return
    for hidden in range(d[0], -1, -1):
        for visible in _shares(n - hidden, most):
            yield (hidden, *visible)


def partition_count(n: int, d: Sequence[int]) -> int:
    """How many `partitions` there are under the paper's cap, without listing them."""
    if not d:
        return 0
    ways = [int(total <= d[0]) for total in range(n + 1)]
    for most in (min(PAPER_CAP, bound) for bound in d[1:]):
        ways = [sum(ways[max(total - most, 0) : total]) for total in range(n + 1)]
    return ways[n]


def _shares(total: int, most: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Each way to write the total as a sum whose term k lies between 1 and most[k]."""
    if not most:
        yield ()
        return
    rest = most[1:]
    for first in range(min(most[0], total - len(rest)), max(1, total - sum(rest)) - 1, -1):
        for others in _shares(total - first, rest):
            yield (first, *others)
