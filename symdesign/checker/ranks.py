"""The claims about d_(k): the dimension that the pencil's kernels span at generic tuples."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from symdesign.checker.algebra import (
    column,
    has_rank,
    is_zero,
    kernel,
    plus,
    product,
    rank,
    transpose,
)
from symdesign.checker.documents import Claim, read_problem
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrix,
    read_table,
    require,
)

Blocks = list[tuple[Matrix, Matrix]]
"""Per mode, L_q and L_q A_q."""


def rank_claims(document: Any) -> Iterator[Claim]:
    """Two claims for each k: an upper bound on d_(k), and a lower bound that equals it."""
    table = read_table(document, "the certificate", "format kind problem d spaces")
    problem = read_problem(table["problem"])
    require("C" in table["problem"], "d_(k) is defined only for one C and no D")
    n, _, p, _ = problem.sizes
    claimed = read_list(table["d"], "d", p + 1, lambda x, at: read_integer(x, at, 0, n))
    spaces = read_list(table["spaces"], "spaces", p + 1, as_is)
    annihilators = [kernel(transpose(B), n) for B in problem.B]
    blocks = [(L, product(L, A)) for L, A in zip(annihilators, problem.A, strict=True)]
    for k, (d, space) in enumerate(zip(claimed, spaces, strict=True)):
        C = [row for i, row in enumerate(problem.C, 1) if i != k]
        evidence = read_table(space, f"spaces[{k}]", "pencil_rank tuples vectors minor Y")
        largest = read_integer(evidence["pencil_rank"], "pencil_rank", 0, n)
        yield f"d_({k}) ≤ {d}", partial(_at_most, blocks, C, n, d, largest, evidence)
        yield f"d_({k}) ≥ {d}", partial(_at_least, blocks, C, n, d, largest, evidence)


def _pencil(blocks: Blocks, values: Vector) -> Matrix:
    """The rows L_q (A_q − λ_q I) of all modes."""
    return [row for (L, LA), x in zip(blocks, values, strict=True) for row in plus(LA, L, -x)]


def _at_most(
    blocks: Blocks, C: Matrix, n: int, d: int, largest: int, evidence: dict[str, Any]
) -> None:
    """With n − d independent rows Y added, the pencil never exceeds a rank it reaches alone."""
    Y = read_matrix(evidence["Y"], "Y", n - d, n)
    require(has_rank(Y, n - d), "the rows of Y are dependent")
    first, *_ = read_matrix(evidence["tuples"], "tuples", max(d, 1), len(blocks))
    require(has_rank(_pencil(blocks, first) + C, largest), "the pencil has a lower rank at tuple 0")
    inside = kernel(C + Y, n)
    spare, degrees = largest - (n - len(inside)), [len(L) for L, _ in blocks]
    require(spare >= 0, f"claimed the rank {largest}, but C and Y alone have more")
    if spare >= min(len(inside), sum(degrees)):
        return
    basis = transpose(inside)
    restricted = [(product(L, basis), product(LA, basis)) for L, LA in blocks]
    for values in _grid(degrees, spare + 1):
        require(rank(_pencil(restricted, values)) <= spare, f"Y raises the rank above {largest}")


def _grid(degrees: list[int], total_degree: int) -> Iterator[Vector]:
    """A minor of these degrees that vanishes on all these points is zero."""
    if not degrees:
        yield []
        return
    for first in range(min(degrees[0], total_degree) + 1):
        yield from ([Fraction(first), *rest] for rest in _grid(degrees[1:], total_degree - first))


def _at_least(
    blocks: Blocks, C: Matrix, n: int, d: int, largest: int, evidence: dict[str, Any]
) -> None:
    """d independent eigenvectors, at tuples where the pencil has its largest rank."""
    vectors = read_matrix(evidence["vectors"], "vectors", d, n)
    tuples = read_matrix(evidence["tuples"], "tuples", max(d, 1), len(blocks))
    minor = read_list(evidence["minor"], "minor", d, lambda x, at: read_integer(x, at, 0, n - 1))
    require(has_rank([[v[i] for i in minor] for v in vectors], d), "the minor is zero")
    for i, (values, vector) in enumerate(zip(tuples, vectors, strict=False)):
        pencil = _pencil(blocks, values) + C
        require(is_zero(product(pencil, column(vector))), f"vector {i} is no eigenvector")
        require(has_rank(pencil, largest), f"the pencil has a lower rank at tuple {i}")
