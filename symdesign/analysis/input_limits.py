"""Whether some steady state with y = r keeps its inputs within their limits.

See "Impossible and not found" in docs/method.md. Eliminating the state and the unlimited inputs
leaves equations G u = h, in which G has full row rank. The box of limits, mapped by G, is a
zonotope. If h lies outside it, h lies beyond one of its facets, and the normal of each facet is
orthogonal to all but one dimension of the columns of G. That normal is a Farkas witness.
"""

from collections.abc import Sequence
from itertools import combinations, islice

from symdesign.analysis.witnesses import ExceededLimit, Member
from symdesign.exact import Matrix
from symdesign.exact.rational import ZERO
from symdesign.model import Problem, Range, Vector

_MOST_FACETS = 2000
"""Enough for all facets with up to 13 limited inputs. Skipping one only finds less."""


def exceeded_limit(problem: Problem, member: Member) -> ExceededLimit | None:
    """The witness that this mode cannot hold the reference within the input limits, if any."""
    n, limits = problem.plant.n, problem.goal.input_limits or ()
    limited = [n + i for i, limit in enumerate(limits) if limit]
    if not limited:
        return None
    equations = member.system.system_matrix(problem.plant.rest_eigenvalue)
    free = equations.take_columns(j for j in range(equations.width) if j not in limited)
    multipliers = free.left_kernel()
    G = multipliers @ equations.take_columns(limited)
    independent = G.T.pivots()
    multipliers, G = multipliers.take_rows(independent), G.take_rows(independent)
    faces = combinations(range(G.width), G.height - 1) if G.height else iter(())
    for columns in islice(faces, _MOST_FACETS):
        row = G.take_columns(columns).left_kernel().take_rows([0]) @ multipliers
        row *= 1 / max((row @ equations).entries, key=abs)
        w, c, g = row.entries[:n], row.entries[n:], (row @ equations).entries[n:]
        needed = (Matrix.of([c]) @ Matrix.column(problem.reference))[0, 0]
        if not (available := _values_within(g, limits)).holds(Range(needed, needed)):
            return ExceededLimit(member, w, c, g, needed, available)
    return None


def _values_within(g: Vector, limits: Sequence[Range | None]) -> Range:
    """The values that g u takes within the limits. g is zero where there is no limit."""
    ends = [(x * limit.low, x * limit.high) for x, limit in zip(g, limits, strict=True) if limit]
    return Range(sum(map(min, ends), ZERO), sum(map(max, ends), ZERO))
