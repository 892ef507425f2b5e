"""The claims of a design record. Each relies on those before it."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from symdesign.checker.algebra import (
    column,
    diagonal,
    has_rank,
    is_zero,
    plus,
    product,
    require_positive_definite,
    solve,
    transpose,
)
from symdesign.checker.documents import Eigenvalues, Record
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_table,
    require,
    require_equal,
    shown,
)
from symdesign.checker.signs import Terms, are_ordered, require_nonnegative, tail_sums

Claim = tuple[str, Callable[[], None]]
"""A statement, and the check that raises RejectedError unless it is proved."""


class DesignCheck:
    def __init__(self, record: Record) -> None:
        self.record, self.problem = record, record.problem
        self.n, _, self.p, self.modes = record.problem.sizes
        self.h, self.rest = len(record.P), int(record.problem.discrete)
        gains = zip(self.problem.A, self.problem.B, record.F, strict=True)
        self.loops = [plus(A, product(B, F)) for A, B, F in gains]

    def claims(self) -> Iterator[Claim]:
        record, problem = self.record, self.problem
        if problem.rounded_digits is not None:
            yield f"the model is rounded to {problem.rounded_digits} digits", self._rounded
        yield "the closed loops share the stated eigenvectors and eigenvalues", self._eigenstructure
        yield "the loop is stable under arbitrary switching", self._stability
        rests = (
            "the state rests at x_ss"
            if record.common_steady_state
            else "hidden states may move at a switch"
        )
        yield f"y tends to r, and {rests}", self._steady_state
        if record.Kr is not None:
            yield "with G = Kr r, y tends to any other reference r", self._any_reference
        yield (
            f"the partition is {tuple(record.partition)}, with any given eigenvalues",
            self._partition,
        )
        for k, output in enumerate(record.outputs, 1):
            word = output["guarantee"]
            what = (
                "has no guarantee"
                if word == "none"
                else f"is {word}" + " at the samples" * self.rest
            )
            yield f"output {k} ({shown(output['name'])}) {what}", partial(self._guarantee, k)

    @cached_property
    def triangular(self) -> list[Matrix]:
        """V⁻¹ (A_q + B_q F_q) V. Taking out the claimed eigenvalues first saves most work."""
        V, tuples, result = self.record.V, self.record.tuples, []
        for q, loop in enumerate(self.loops):
            claimed = diagonal([tuples[j][q] if j in tuples else 0 for j in range(self.n)])
            result.append(plus(claimed, solve(V, plus(product(loop, V), product(V, claimed), -1))))
        return result

    @cached_property
    def starts(self) -> list[Matrix]:
        """Per set of initial states, in coordinates V: the centre less x_ss, then half-sides."""
        groups = []
        for lower, upper in self.problem.starts:
            sides = list(zip(lower, upper, self.record.x_ss, strict=True))
            halves = diagonal([(b - a) / 2 for a, b, _ in sides])
            groups.append([[(a + b) / 2 - x for a, b, x in sides], *filter(any, halves)])
        solved = iter(transpose(solve(self.record.V, transpose([x for g in groups for x in g]))))
        return [list(itertools.islice(solved, len(group))) for group in groups]

    def drift(self, q: int, state: Matrix, feedforward: Matrix) -> Matrix:
        """How the state moves in mode q under u = F x + feedforward, in coordinates V."""
        motion = plus(product(self.loops[q], state), product(self.problem.B[q], feedforward))
        return solve(self.record.V, plus(motion, state, -self.rest))

    def columns(self, k: int) -> list[int]:
        return [j for j in self.record.tuples if self.record.shown_in[j] == k]

    def _rounded(self) -> None:
        context = Context(self.problem.rounded_digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        for M in (*self.problem.A, *self.problem.B, self.problem.C):
            short = [[Fraction(context.divide(*x.as_integer_ratio())) for x in row] for row in M]
            require_equal(M, short, "a matrix of the model")

    def _eigenstructure(self) -> None:
        record, h = self.record, self.h
        require(has_rank(record.V, self.n), "V is singular")
        pattern = [
            [Fraction(shown_in == k) for shown_in in record.shown_in] for k in range(1, self.p + 1)
        ]
        require_equal(pattern, product(self.problem.C, record.V), "(C V)")
        for q, J in enumerate(self.triangular):
            values = [Fraction(0)] * h + [values[q] for values in record.tuples.values()]
            require_equal(J[:h] + diagonal(values)[h:], J, f"mode {q + 1}: (V⁻¹ (A + B F) V)")

    def _stability(self) -> None:
        for x in itertools.chain(*self.record.tuples.values()):
            require(
                0 <= x < 1 if self.rest else x < 0, f"the eigenvalue {shown(x)} is out of range"
            )
        P, h = self.record.P, self.h
        require_positive_definite(P, "P")
        for q, J in enumerate(self.triangular):
            H = [row[:h] for row in J[:h]]
            require_decrease(H, P, Fraction(0), bool(self.rest), f"mode {q + 1}: the decrease of P")

    def _steady_state(self) -> None:
        record = self.record
        is_common = self._tracks(
            column(record.x_ss), list(map(column, record.G)), column(self.problem.reference)
        )
        require_equal(record.common_steady_state, is_common, "common_steady_state")

    def _any_reference(self) -> None:
        record, r = self.record, column(self.problem.reference)
        Kr, Xr = record.Kr or [], record.Xr or []
        require_equal(list(map(column, record.G)), [product(K, r) for K in Kr], "G = Kr r: G")
        require_equal(column(record.x_ss), product(Xr, r), "x_ss = Xr r: x_ss")
        self._tracks(Xr, Kr, diagonal([1] * self.p))

    def _tracks(self, state: Matrix, feedforwards: list[Matrix], reference: Matrix) -> bool:
        """Require that the visible coordinates rest with y = r. Returns whether all do."""
        require_equal(reference, product(self.problem.C, state), "y at the steady state")
        drifts = [self.drift(q, state, G) for q, G in enumerate(feedforwards)]
        for q, drift in enumerate(drifts):
            still = [
                [x * (k == 0) for x in row]
                for k, row in zip(self.record.shown_in, drift, strict=True)
            ]
            require_equal(still, drift, f"mode {q + 1}: the motion at the steady state")
        return all(map(is_zero, drifts))

    def _partition(self) -> None:
        record = self.record
        require_equal(
            record.partition, list(map(record.shown_in.count, range(self.p + 1))), "partition"
        )
        own = [Counter(record.tuples[j] for j in self.columns(k)) for k in range(self.p + 1)]
        demand: Counter[Eigenvalues] = Counter()  # a given eigenvalue may turn out to be hidden
        for k, given in self.problem.given.items():
            require(k == 0 or own[k] <= Counter(given), f"output {k} has an eigenvalue not given")
            require(k > 0 or self.h == 0, "hidden eigenvalues are given, so P must be empty")
            demand += Counter(given) - own[k] if k else Counter(given)
        require(demand <= own[0], "a given eigenvalue is not one of the closed loops")

    def _guarantee(self, k: int) -> None:
        output = self.record.outputs[k - 1]
        require_equal(output["name"], self.problem.names[k - 1], "the name")
        tuples = sorted({self.record.tuples[j] for j in self.columns(k)})
        if output["guarantee"] in ("none", "monotonic"):
            require(output["evidence"] is None, "this guarantee takes no evidence")
            single = output["guarantee"] == "none" or len(tuples) <= 1
            require(single, f"claimed one eigenvalue tuple, derived {len(tuples)}")
            return
        factors = [[Fraction(1)] * len(tuples)]
        if output["guarantee"] == "monotonic-from-x0":  # the speed towards r, in each mode
            factors = [[self.rest - values[q] for values in tuples] for q in range(self.modes)]
        evidence = read_list(output["evidence"], "the evidence", len(self.starts), as_is)
        for start, item in zip(self.starts, evidence, strict=True):
            alphas = [
                [
                    sum(
                        (z[j] for j in self.columns(k) if self.record.tuples[j] == values),
                        Fraction(0),
                    )
                    for values in tuples
                ]
                for z in start
            ]
            self._keeps_sign(tuples, [product(alphas, diagonal(f)) for f in factors], item)

    def _keeps_sign(self, tuples: list[Eigenvalues], boxes: list[Matrix], item: Any) -> None:
        """Each box is a centre and its half-sides, as coefficients of the tuples."""
        evidence = read_table(item, "the evidence", "sign cover proofs")
        sign = read_integer(evidence["sign"], "sign", -1, 1)
        require(sign != 0 and evidence["cover"] in ("corners", "lowest"), "unknown sign or cover")
        proofs = iter(read_list(evidence["proofs"], "proofs", None, as_is))
        for centre, *halves in boxes:
            cover = _corners if evidence["cover"] == "corners" else _lowest
            require(cover is _corners or are_ordered(tuples), "lowest: the tuples are not ordered")
            for alpha in cover(centre, list(filter(any, halves)), sign):
                terms: Terms = list(zip(alpha, tuples, strict=True))
                require_nonnegative(terms, self.modes, bool(self.rest), next(proofs, None))
        require(not list(proofs), "there are more proofs than sums")


def _corners(centre: Vector, halves: Matrix, sign: int) -> Iterator[Vector]:
    for sides in itertools.product((-1, 1), repeat=len(halves)):
        yield product([[Fraction(sign * x) for x in (1, *sides)]], [centre, *halves])[0]


def _lowest(centre: Vector, halves: Matrix, sign: int) -> Iterator[Vector]:
    """The sum whose tail sums are the least in the box. With ordered tuples it lies below all."""
    least = [sign * x for x in tail_sums(centre)]
    for half in halves:
        least = [x - abs(y) for x, y in zip(least, tail_sums(half), strict=True)]
    yield [a - b for a, b in itertools.pairwise([*least, Fraction(0)])]


def require_decrease(H: Matrix, P: Matrix, rate: Fraction, discrete: bool, what: str) -> None:
    """Under H, the norm given by P changes at less than `rate` times itself."""
    PH = product(P, H)
    growth = product(transpose(H), PH) if discrete else plus(PH, transpose(PH))
    allowed = (1 + rate) ** 2 if discrete else 2 * rate
    require_positive_definite(plus([[allowed * x for x in row] for row in P], growth, -1), what)
