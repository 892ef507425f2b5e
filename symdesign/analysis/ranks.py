"""d_(k): how many independent eigenvectors generic tuples supply, certified from both sides.

No closed form is needed. Where the pencil has its largest rank, its kernel lies in the span of the
coefficient stack, so independent eigenvectors at such tuples bound d_(k) from below. Rows Y bound
it from above if adding them to the pencil never raises that rank. Minors are polynomials of known
degree, so a finite grid decides "never".

See "The pencil" in docs/method.md.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from symdesign.analysis.pencil import Pencil
from symdesign.budget import UNLIMITED, Budget
from symdesign.exact import Matrix, Rational
from symdesign.exact.modular import independent_columns
from symdesign.model import Eigenvalues


@dataclass(frozen=True)
class GenericSpan:
    """The span of one pencil's kernels at generic tuples, with the evidence for its dimension."""

    pencil_rank: int
    """The largest rank that the pencil takes."""
    tuples: tuple[Eigenvalues, ...]
    """Tuples at which it has that rank: one per column of `stack`, or one if it has none."""
    stack: Matrix
    """Independent eigenvectors, as columns."""
    Y: Matrix
    """Independent rows that annihilate every generic eigenvector."""

    @property
    def d(self) -> int:
        """The dimension of the span."""
        return self.stack.width

    @property
    def kernel_dimension(self) -> int:
        """The dimension of the kernel at one generic tuple."""
        return self.stack.height - self.pencil_rank

    @property
    def minor_rows(self) -> tuple[int, ...]:
        """Rows on which the stack has a non-zero minor."""
        return independent_columns(self.stack.T, at_least=self.d)


def generic_span(pencil: Pencil, budget: Budget = UNLIMITED) -> GenericSpan:
    """Collect eigenvectors at random tuples until the lower and the upper bound on d meet.

    An unlucky tuple only costs another sample.
    """
    n, ceiling = pencil.n, pencil.C.kernel().width
    rank, tuples, stack = -1, list[Eigenvalues](), Matrix.zeros(n, 0)
    for attempt, point in enumerate(_distinct_tuples(len(pencil.L))):
        budget.check()
        kernel = pencil.kernel(point).T.primitive_rows().T
        if n - kernel.width > rank:
            rank, tuples, stack = n - kernel.width, [], Matrix.zeros(n, 0)
        elif n - kernel.width < rank:
            continue
        candidates = Matrix.hstack(stack, kernel)
        kept = independent_columns(candidates, seed=attempt)
        if len(kept) > stack.width:
            labels = tuples + [point] * kernel.width
            tuples, stack = [labels[j] for j in kept], candidates.take_columns(kept)
            if stack.width < ceiling:
                continue
        Y = pencil.C.T.image().T if stack.width == ceiling else stack.left_kernel()
        if Y.height + stack.width == n and _rank_stays(pencil, Y, rank, budget):
            break
    return GenericSpan(rank, tuple(tuples) or (point,), stack, Y)


def _distinct_tuples(modes: int) -> Iterator[Eigenvalues]:
    """Yield tuples of small integers. None repeats, which would make the span look complete."""
    rng, used = random.Random(0), set[int]()
    for reach in count(20 + modes, modes):
        drawn = rng.sample([x for x in range(-reach, reach) if x not in used], modes)
        used.update(drawn)
        yield tuple(map(Rational, drawn))


def _rank_stays(pencil: Pencil, Y: Matrix, rank: int, budget: Budget) -> bool:
    """Whether [pencil; Y] has at most this rank at every tuple."""
    constant = Matrix.vstack(pencil.C, Y)
    inside, spare = constant.kernel(), rank - constant.rank()
    if spare < 0:
        return False
    if spare >= min(inside.width, sum(pencil.degrees)):
        return True
    restricted = Pencil(
        tuple(L @ inside for L in pencil.L),
        tuple(LA @ inside for LA in pencil.LA),
        Matrix.zeros(0, inside.width),
    )
    for point in _grid(pencil.degrees, spare + 1):
        budget.check()
        if restricted.at(point).rank() > spare:
            return False
    return True


def _grid(degrees: tuple[int, ...], total: int) -> Iterator[Eigenvalues]:
    """A grid on which no non-zero polynomial of these degrees and this total degree vanishes."""
    if not degrees:
        yield ()
        return
    for first in range(min(degrees[0], total) + 1):
        for rest in _grid(degrees[1:], total - first):
            yield (Rational(first), *rest)
