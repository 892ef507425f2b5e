"""The claims of a controller with a state. Each relies on those before it.

z(t) lies in s(t) times an ellipsoid, and every claim is read off that. Under rounded gains the
true z may be further away by δ, whose level is at most the square of the tube's `slack`.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from symdesign.checker.algebra import inner, is_zero, plus, product, require_positive_definite
from symdesign.checker.documents import SETTLED, Claim, Claims
from symdesign.checker.goal import settling_statement
from symdesign.checker.intervals import Interval, decayed, is_positive
from symdesign.checker.reading import Matrix, Vector, require, require_equal, shown
from symdesign.checker.tube.ellipsoids import half_width, require_inside, require_invariant
from symdesign.checker.tube.record import Controller, Tube, TubeRecord
from symdesign.checker.tube.vertices import Vertex, seen_through, vertices


class TubeLoops:
    """One tube with the vertices that it must cover, in its own coordinates."""

    def __init__(self, tube: Tube, every: list[Vertex]) -> None:
        self.tube, self.X = tube, tube.contraction.X
        self.whole = [vertex for vertex in every if vertex.mode in tube.modes]
        seen = [seen_through(v, *tube.view) if tube.view else (v, []) for v in self.whole]
        self.vertices, self.leaks = [v for v, _ in seen], [leak for _, leak in seen]
        self.slack = Fraction(0)
        self.is_at_rest = all(
            all(is_zero(start.z) for start in v.starts) and not any(row[-1] for row in v.inputs)
            for v in self.vertices
        )
        """If z starts at zero and nothing drives it, it stays there, whatever the tube's size."""

    def span(self, row: Vector) -> tuple[Fraction, Fraction]:
        """The least and the greatest value of row·(z, s)/s."""
        if self.is_at_rest:
            return row[-1], row[-1]
        middle, width = inner(row, [*self.tube.centre, Fraction(1)]), half_width(self.X, row)
        return middle - width, middle + width

    def size(self, row: Vector) -> Fraction:
        return max(map(abs, self.span(row)))

    def shift(self, vertex: Vertex, k: int) -> Fraction:
        """How far error k can be from what the tube says of it. It is zero for exact gains."""
        return abs(vertex.bias[k]) + self.slack * half_width(self.X, vertex.errors[k])


class TubeCheck:
    def __init__(self, record: TubeRecord, controller: Controller) -> None:
        self.record, self.problem, self.controller = record, record.problem, controller
        self.vertices = vertices(record, controller)
        self.tubes = [TubeLoops(tube, self.vertices) for tube in record.tubes]
        self.pairs = [(loops, vertex) for loops in self.tubes for vertex in loops.vertices]

    def design_claims(self) -> Iterator[Claim]:
        yield from self.invariance_claims()
        yield "y tends to r" + " in each mode" * self.controller.is_integral, self._tracking
        yield from self.response_claims(self.record.claims)

    def invariance_claims(self) -> Iterator[Claim]:
        is_set = len(self.vertices) > len(self.problem.modes) or not all(
            map(is_zero, self.problem.radii)
        )
        plants = ", for every plant of the set" * is_set
        yield f"the loop is stable under arbitrary switching{plants}", self._stability
        scope = (
            "until the first switch" if self.controller.is_integral else "under arbitrary switching"
        )
        yield f"from every start, the state stays in the tube {scope}{plants}", self._invariance

    def response_claims(self, claims: Claims, word: str = "is non-overshooting") -> Iterator[Claim]:
        require_equal(
            claims.scope, "each-mode" if self.controller.is_integral else "switching", "scope"
        )
        scope = " at the samples" * self.problem.discrete
        scope += ", until the first switch" * (self.controller.is_integral and len(self.tubes) > 1)
        for k, output in enumerate(claims.outputs):
            subject, has_sign = f"output {k + 1} ({shown(output.name)})", output.guarantee != "none"
            require(not output.guarantee.startswith("monotonic"), "a tube proves no monotonicity")
            require(has_sign or output.settled_by is None, "a settling time needs a guarantee")
            if has_sign:
                yield f"{subject} {word}{scope}", partial(self._sign, k)
            if (time := output.settled_by) is not None:
                yield (
                    settling_statement(subject, time, False) + scope,
                    partial(self._settling, k, time),
                )
            if (bound := output.strays_by) is not None:
                statement = f"{subject} starts at r, and strays by at most {shown(bound)}{scope}"
                yield statement, partial(self._straying, k, bound)
        for i, (low, high) in enumerate(claims.input_bounds or []):
            statement = f"input {i + 1} stays in [{shown(low)}, {shown(high)}]{scope}"
            yield statement, partial(self._input, i, low, high)

    def _stability(self) -> None:
        """With s = 0 and the centre at the origin, the tube's inequality is Lyapunov's."""
        contraction, zero = self.record.stability, Fraction(0)
        require_positive_definite(contraction.X, "the Lyapunov matrix")
        for v in self.vertices:
            motion, sources = ([[*row[:-1], zero] for row in M] for M in (v.motion, v.sources))
            free, origin = v._replace(motion=motion, sources=sources), [zero] * len(motion)
            multipliers = contraction.multipliers[v.mode]
            require_invariant(free, contraction, multipliers, origin, zero, self.problem.discrete)

    def _invariance(self) -> None:
        rate, discrete = self.controller.rate, self.problem.discrete
        for loops in self.tubes:
            modes, contraction, centre, shares, _, _ = loops.tube
            require_positive_definite(loops.X, "X")
            for v in loops.vertices:
                multipliers = contraction.multipliers[modes.index(v.mode)]
                require_invariant(v, contraction, multipliers, centre, rate, discrete)
            starts = {tuple(map(tuple, start.z)) for v in loops.vertices for start in v.starts}
            for first, *sides in (list(map(list, z)) for z in starts):
                require_inside(loops.X, plus([first], [centre], -1) + sides, shares, "a start")

    def _tracking(self) -> None:
        for v in self.vertices:
            is_still = is_zero([*v.drift, v.bias])
            require(is_still, f"mode {v.mode + 1}: a plant does not rest at x_ss with y = r")
        require(
            all(is_zero(x) for loops in self.tubes for x in loops.leaks), "a hidden state shows"
        )

    def _steps(self, k: int, loops: TubeLoops) -> Vector:
        """The extreme values of r − C x0 for output k, over the starts and the corners."""
        return [
            self.problem.reference[k]
            - sum(pick(c * a, c * b) for c, a, b in zip(plant.C[k], *box, strict=True))
            for q in loops.tube.modes
            for plant in self.problem.corners[q]
            for box in self.problem.starts
            for pick in (min, max)
        ]

    def _sign(self, k: int) -> None:
        for loops in self.tubes:
            sides = [-step for step in self._steps(k, loops)]
            sides += [end for v in loops.vertices for end in loops.span(v.errors[k])]
            require(
                min(sides) > 0 or max(sides) < 0, "the tube does not keep to the starts' side of r"
            )

    def _settling(self, k: int, time: Fraction) -> None:
        discrete, of = self.problem.discrete, Interval.of

        def room() -> Iterator[Interval]:
            s = decayed(discrete - self.controller.rate, self.problem.elapsed(time), discrete)
            for loops in self.tubes:
                allowed = SETTLED * min(map(abs, self._steps(k, loops)))
                for v in loops.vertices:
                    yield of(allowed - loops.shift(v, k)) - s * of(loops.size(v.errors[k]))

        require(is_positive(room, 2), "the tube is not within 2% of the step by then")

    def _straying(self, k: int, bound: Fraction) -> None:
        for loops, v in self.pairs:
            require(not any(self._steps(k, loops)), "the output does not start at r")
            require(loops.size(v.errors[k]) + loops.shift(v, k) <= bound, "the tube is wider")

    def _input(self, i: int, low: Fraction, high: Fraction) -> None:
        for loops in self.tubes:
            require(loops.tube.view is None, "input bounds need a tube without hidden states")
            peak = _integral_peak if self.controller.is_integral else _filtered_peak
            for sign, bound in ((-1, low), (1, high)):
                derived = peak(loops, i, sign, self.controller.rate)
                require(
                    derived <= sign * bound,
                    f"claimed {shown(bound)}, derived {shown(sign * derived)}",
                )


def _filtered_peak(loops: TubeLoops, i: int, sign: int, _rate: Fraction) -> Fraction:
    """The most that sign·u_i can be: u − rest_input is s times a value on the ellipsoid."""
    return max(
        sign * (v.rest_input[i] + end) + loops.slack * half_width(loops.X, v.inputs[i])
        for v in loops.vertices
        for end in (0, *loops.span(v.inputs[i]))
    )


def _integral_peak(loops: TubeLoops, i: int, sign: int, rate: Fraction) -> Fraction:
    """The most that sign·u_i can be, by a row k and a k0 with which sign·u_i + k z + k0 s falls."""
    rows: Matrix = loops.tube.input_rows or []
    require(bool(rows), "input bounds need input_rows")
    k, rises = rows[2 * i + (sign > 0)], []
    for v in loops.vertices:
        (slope,) = plus(product([k], v.motion), [v.inputs[i]], sign)
        (reach,) = product([[abs(x) for x in k[: len(v.radii)]]], v.radii)
        error = sum(x * loops.size(row) for x, row in zip(reach, v.sources, strict=True) if x)
        rises.append(loops.span(slope)[1] + error)
    k0, firsts = max(rises) / rate, []
    for z, u in (start for v in loops.vertices for start in v.starts):
        centre, *sides = (sign * a[i] + inner(k, b) for a, b in zip(u, z, strict=True))
        firsts.append(centre + sum(map(abs, sides)) + k0)
    return max(firsts) + max(Fraction(0), -loops.span([*k, k0])[0])
