"""The claims of a static design, in the order of "What a design record proves" in
docs/certificates.md. Each relies on those before it.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from functools import cached_property, partial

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
from symdesign.checker.documents import Claim, Eigenvalues
from symdesign.checker.eigenstructure.covers import proved_sign
from symdesign.checker.eigenstructure.inputs import InputCheck
from symdesign.checker.eigenstructure.record import Record
from symdesign.checker.eigenstructure.settling import can_vanish, require_settled
from symdesign.checker.eigenstructure.stability import require_decrease
from symdesign.checker.goal import settling_statement
from symdesign.checker.reading import (
    Matrix,
    as_is,
    read_list,
    require,
    require_equal,
    shown,
)


class DesignCheck:
    """The checks of one record. Outputs are counted from 1, and modes and columns from 0."""

    def __init__(self, record: Record) -> None:
        self.record, self.problem = record, record.problem
        self.n, _, self.p, self.modes = record.problem.sizes
        self.h, self.rest = len(record.P), int(record.problem.discrete)
        gains = zip(self.problem.A, self.problem.B, record.F, strict=True)
        self.loops = [plus(A, product(B, F)) for A, B, F in gains]

    def claims(self) -> Iterator[Claim]:
        """Each statement of the record, with the function that proves it or raises."""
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
        for k, output in enumerate(record.claims.outputs, 1):
            subject, word = f"output {k} ({shown(output.name)})", output.guarantee
            what = (
                "has no guarantee"
                if word == "none"
                else f"is {word}" + " at the samples" * self.rest
            )
            yield f"{subject} {what}", partial(self._guarantee, k)
            if output.settled_by is not None:
                reaches_r = any(map(can_vanish, self.coefficients(k)[1]))
                statement = settling_statement(subject, output.settled_by, reaches_r)
                yield statement, partial(self._settling, k, output.settled_by)
        for i, (low, high) in enumerate(record.claims.input_bounds or ()):
            statement = f"input {i + 1} stays in [{shown(low)}, {shown(high)}]"
            yield statement, partial(self._input_bound, i, low, high)

    def in_V(self, M: Matrix) -> Matrix:
        """V⁻¹ M. Each column of V has its own denominator, and clearing those first is faster."""
        V = self.record.V
        scales = [math.lcm(*(x.denominator for x in entries)) for entries in transpose(V)]
        whole = [[x * scale for x, scale in zip(row, scales, strict=True)] for row in V]
        return [
            [x * scale for x in row] for row, scale in zip(solve(whole, M), scales, strict=True)
        ]

    @cached_property
    def triangular(self) -> list[Matrix]:
        """V⁻¹ (A_q + B_q F_q) V. Taking out the claimed eigenvalues first saves most work."""
        V, tuples, result = self.record.V, self.record.tuples, []
        for q, loop in enumerate(self.loops):
            claimed = diagonal([tuples[j][q] if j in tuples else 0 for j in range(self.n)])
            result.append(plus(claimed, self.in_V(plus(product(loop, V), product(V, claimed), -1))))
        return result

    @cached_property
    def starts(self) -> list[Matrix]:
        """Per set of initial states, in coordinates V: the centre less x_ss, then half-sides."""
        groups = []
        for lower, upper in self.problem.starts:
            sides = list(zip(lower, upper, self.record.x_ss, strict=True))
            halves = diagonal([(b - a) / 2 for a, b, _ in sides])
            groups.append([[(a + b) / 2 - x for a, b, x in sides], *filter(any, halves)])
        solved = iter(transpose(self.in_V(transpose([x for g in groups for x in g]))))
        return [list(itertools.islice(solved, len(group))) for group in groups]

    def drift(self, q: int, state: Matrix, feedforward: Matrix) -> Matrix:
        """How the state moves in mode q under u = F x + feedforward, in coordinates V."""
        motion = plus(product(self.loops[q], state), product(self.problem.B[q], feedforward))
        return self.in_V(plus(motion, state, -self.rest))

    def columns(self, k: int) -> list[int]:
        """The columns of V that show in output k. For k = 0, the hidden ones with a tuple."""
        return [j for j in self.record.tuples if self.record.shown_in[j] == k]

    def _rounded(self) -> None:
        """Require that no entry of the model has more digits than the problem says."""
        context = Context(self.problem.rounded_digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        for M in (*self.problem.A, *self.problem.B, self.problem.C):
            short = [[Fraction(context.divide(*x.as_integer_ratio())) for x in row] for row in M]
            require_equal(M, short, "a matrix of the model")

    def _eigenstructure(self) -> None:
        """Require that V separates the outputs, and makes each loop diagonal outside V_0."""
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
        """Require stable eigenvalues, and one Lyapunov matrix for all the hidden blocks."""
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
        """Require that y rests at r in every mode."""
        record = self.record
        is_common = self._tracks(
            column(record.x_ss), list(map(column, record.G)), column(self.problem.reference)
        )
        require_equal(record.common_steady_state, is_common, "common_steady_state")

    def _any_reference(self) -> None:
        """Require the same for each unit reference, with the columns of Kr and Xr."""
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
        """Require the stated partition, and the eigenvalues that the problem gives."""
        record = self.record
        require_equal(
            record.partition, list(map(record.shown_in.count, range(self.p + 1))), "partition"
        )
        own = [Counter(record.tuples[j] for j in self.columns(k)) for k in range(self.p + 1)]
        demand: Counter[Eigenvalues] = Counter()  # a given eigenvalue may turn out to be hidden
        for k, given in self.problem.given.items():
            require(k == 0 or own[k] <= Counter(given), f"output {k} has an eigenvalue not given")
            demand += Counter(given) - own[k] if k else Counter(given)
        require(demand <= own[0], "a given eigenvalue is not one of the closed loops")
        if 0 in self.problem.given or self.problem.hidden_pairs:
            self._hidden_pairs()

    def _hidden_pairs(self) -> None:
        """Require that the hidden subspace has the given complex eigenvalues, and no others.

        The traces of the first h powers of an h × h matrix determine its eigenvalues.
        """
        pairs, h = self.problem.hidden_pairs, self.h
        require(h == 2 * len(pairs), "P must have two rows for each given complex pair, no more")
        for q, J in enumerate(self.triangular):
            blocks = [[[a, b], [-b, a]] for a, b in (pair[q] for pair in pairs)]
            matrices = powers = [[row[:h] for row in J[:h]], *blocks]
            for _ in range(h):
                found, *given = (sum(M[i][i] for i in range(len(M))) for M in powers)
                require(found == sum(given), f"mode {q + 1}: a given complex pair is missing")
                powers = list(map(product, powers, matrices))

    def coefficients(self, k: int) -> tuple[list[Eigenvalues], list[Matrix]]:
        """The distinct tuples of output k, and per start their α: the centre, then half-sides."""
        columns = {j: self.record.tuples[j] for j in self.columns(k)}
        tuples = sorted(set(columns.values()))
        groups = [[j for j in columns if columns[j] == values] for values in tuples]
        return tuples, [
            [[sum((z[j] for j in group), Fraction(0)) for group in groups] for z in start]
            for start in self.starts
        ]

    def _guarantee(self, k: int) -> None:
        """Require that the error of output k, or its speed towards r, keeps one sign."""
        output, (tuples, starts) = self.record.claims.outputs[k - 1], self.coefficients(k)
        if output.guarantee in ("none", "monotonic"):
            require(output.evidence is None, "this guarantee takes no evidence")
            single = output.guarantee == "none" or len(tuples) <= 1
            require(single, f"claimed one eigenvalue tuple, derived {len(tuples)}")
            return
        factors = [[Fraction(1)] * len(tuples)]
        if output.guarantee == "monotonic-from-x0":  # the speed towards r, in each mode
            factors = [[self.rest - values[q] for values in tuples] for q in range(self.modes)]
        evidence = read_list(output.evidence, "the evidence", len(starts), as_is)
        for alphas, item in zip(starts, evidence, strict=True):
            proved_sign(self.problem, tuples, [product(alphas, diagonal(f)) for f in factors], item)

    def _settling(self, k: int, time: Fraction) -> None:
        """Where the guarantee has proved one sign, only that side of r needs a bound."""
        output, (tuples, starts) = self.record.claims.outputs[k - 1], self.coefficients(k)
        is_monotonic, elapsed = output.guarantee.startswith("monotonic"), self.problem.elapsed(time)
        for i, alphas in enumerate(starts):
            for sign in [output.evidence[i]["sign"]] if output.evidence else [1, -1]:
                signed = [[sign * x for x in row] for row in alphas]
                require_settled(signed, tuples, elapsed, is_monotonic, bool(self.rest))

    @cached_property
    def _inputs(self) -> InputCheck:
        x_ss, record = column(self.record.x_ss), self.record
        drifts = [transpose(self.drift(q, x_ss, column(G)))[0] for q, G in enumerate(record.G)]
        return InputCheck(record, self.triangular, drifts, self.starts)

    def _input_bound(self, i: int, low: Fraction, high: Fraction) -> None:
        self._inputs.require_within(i, low, high)
