"""A test for a sum c_a w_a + c_b w_b − c_n w_n with positive c, over a box.

It follows "Three terms" in docs/closed-forms.md. Let u_q = λ_q,a − λ_q,n and v_q = λ_q,b − λ_q,n.
By the inequality of the weighted means, the sum is never negative if some θ in [0, 1] has

    (c_a/θ)^θ (c_b/(1 − θ))^(1 − θ) ≥ c_n,   and   θ u_q + (1 − θ) v_q ≥ 0 in every mode q.

Each of these conditions holds on an interval of θ, and intervals have a common point if every two
of them have. So the test looks at each mode alone, and at each pair of modes. Unlike a bound on
each eigenvalue, it keeps track of how the coefficients and the eigenvalues move together. That
matters where large coefficients nearly cancel.

In discrete time u_q and v_q are the logarithms of λ_q,a/λ_q,n and λ_q,b/λ_q,n, so all eigenvalues
must be positive. Rational lower bounds stand in for the logarithms.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from symdesign.exact import Rational
from symdesign.exact.balls import Ball
from symdesign.exact.bernstein import Bernstein, Rectangle
from symdesign.exact.polynomial import Polynomial


class ThreeTerms:
    """The polynomials that the test needs, prepared once for all boxes."""

    def __init__(
        self,
        c: Sequence[Polynomial],
        eigenvalues: Sequence[Sequence[Polynomial]],
        axes: Sequence[int],
        discrete: bool,
    ) -> None:
        """Both `c` and `eigenvalues` are in the order a, b, n."""
        c_a, c_b, c_n = c
        gaps = list(
            dict.fromkeys(_gaps(a, b, n, discrete) for a, b, n in zip(*eigenvalues, strict=True))
        )

        def each(*polynomials: Polynomial) -> list[Bernstein]:
            return [Bernstein([f], axes) for f in polynomials]

        def at_the_edge(u: Polynomial, v: Polynomial) -> Bernstein:
            return Bernstein([-c_n * v, c_a * (u - v), c_n * u, c_b * (u - v)], axes)

        self._positive = Bernstein(c, axes)
        self._initial = Bernstein([c_a + c_b - c_n], axes)
        self._modes = [(*each(c_a * u + c_b * v), at_the_edge(u, v)) for u, v in gaps]
        # If mode q bounds θ from below and mode r from above, the two bounds must not cross.
        self._pairs = [
            each(-u_q, v_q, u_r, -v_r, u_q * v_r - u_r * v_q)
            for (u_q, v_q), (u_r, v_r) in permutations(gaps, 2)
        ]

    def is_never_negative(self, box: Rectangle) -> bool:
        """Whether the test proves that, at every point of the box."""

        def holds(condition: Bernstein) -> bool:
            return bool(condition.bounds(box)[0] >= 0)

        # The first interval contains θ = c_a/(c_a + c_b) if the sum starts at zero or above. A mode
        # allows that θ if its `slope` is not negative. Otherwise the edge of its interval is tried.
        return (
            self._positive.sign(box) > 0
            and holds(self._initial)
            and all(any(map(holds, alternatives)) for alternatives in self._pairs)
            and all(
                holds(slope) or _outweighs(edge.control_vectors(box)) for slope, edge in self._modes
            )
        )


def _gaps(
    a: Polynomial, b: Polynomial, n: Polynomial, discrete: bool
) -> tuple[Polynomial, Polynomial]:
    """Return u and v of one mode, or lower bounds on them, times one positive factor.

    The bound is log x ≥ (x − 1)(5x + 1)/(2x(x + 2)). The difference has the derivative
    (x − 1)³/(x(x + 2))², so it is least at x = 1, where it is zero.
    """
    if not discrete:
        return a - n, b - n
    return (a - n) * (a * 5 + n) * b * (b + n * 2), (b - n) * (b * 5 + n) * a * (a + n * 2)


def _outweighs(vectors: Sequence[Sequence[Rational]]) -> bool:
    """Whether the weighted mean reaches c_n at θ = v/(v − u), the edge of one mode's interval.

    Each vector is (θ c_n, c_a, (1 − θ) c_n, c_b) times u − v. Written as (x, c, y, d), the claim is
    x log(x/c) + y log(y/d) ≤ 0. That function is convex, so the control vectors decide it.
    """
    sign = 1 if vectors[0][1] > 0 else -1
    if not all(entry * sign > 0 for vector in vectors for entry in vector):
        return False
    sums = (Ball(x) * Ball(x / c).log() + Ball(y) * Ball(y / d).log() for x, c, y, d in vectors)
    return all(total * sign < 0 for total in sums)
