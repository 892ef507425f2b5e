"""The sign of a sum of exponentials from a whole box of initial states.

The coefficients are affine in the state. A *cover* reduces the box to finitely many sums, each of
which comes with a proof that `signs` replays. See "Guarantees" in docs/certificates.md.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from symdesign.checker.algebra import product
from symdesign.checker.documents import Eigenvalues, Problem
from symdesign.checker.eigenstructure.signs import are_ordered, require_nonnegative, tail_sums
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_table,
    require,
)


def proved_sign(problem: Problem, tuples: list[Eigenvalues], boxes: list[Matrix], item: Any) -> int:
    """The sign that all these sums keep, if the evidence `item` proves that they do.

    Each box lists coefficients of the tuples: those at its centre, then those of each half-side.
    """
    evidence = read_table(item, "the evidence", "sign cover proofs")
    sign = read_integer(evidence["sign"], "sign", -1, 1)
    require(sign != 0 and evidence["cover"] in ("corners", "lowest"), "unknown sign or cover")
    proofs = iter(read_list(evidence["proofs"], "proofs", None, as_is))
    for centre, *halves in boxes:
        cover = _corners if evidence["cover"] == "corners" else _lowest
        require(cover is _corners or are_ordered(tuples), "lowest: the tuples are not ordered")
        for alpha in cover(centre, list(filter(any, halves)), sign):
            terms = list(zip(alpha, tuples, strict=True))
            require_nonnegative(terms, len(problem.modes), problem.discrete, next(proofs, None))
    require(not list(proofs), "there are more proofs than sums")
    return sign


def _corners(centre: Vector, halves: Matrix, sign: int) -> Iterator[Vector]:
    """The sum at each corner of the box."""
    for sides in itertools.product((-1, 1), repeat=len(halves)):
        yield product([[Fraction(sign * x) for x in (1, *sides)]], [centre, *halves])[0]


def _lowest(centre: Vector, halves: Matrix, sign: int) -> Iterator[Vector]:
    """The sum whose tail sums are the least in the box. With ordered tuples it lies below all."""
    least = [sign * x for x in tail_sums(centre)]
    for half in halves:
        least = [x - abs(y) for x, y in zip(least, tail_sums(half), strict=True)]
    yield [a - b for a, b in itertools.pairwise([*least, Fraction(0)])]
