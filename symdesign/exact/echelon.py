"""The reduced row-echelon form of a polynomial matrix, over the rational functions.

A random point proposes the pivots, and shows that their minor is not zero. Cramer's rule then gives
the kernel. If that annihilates the other rows too, the rank is proved, and if it has the shape of
a staircase, the pivots are the first ones. Otherwise the point was unlucky, and another is tried.
"""

import random
from dataclasses import dataclass
from itertools import count

from symdesign.budget import UNLIMITED, Budget
from symdesign.exact.interpolation import Grid
from symdesign.exact.modular import independent_columns
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import Rational


@dataclass(frozen=True)
class Echelon:
    """The pivots and the kernel of a polynomial matrix, which determine its echelon form."""

    rows: tuple[int, ...]
    """Rows that span all others."""
    pivots: tuple[int, ...]
    minor: Polynomial
    """The determinant on those rows and the pivots, up to a number."""
    kernel: PolyMatrix
    """One column per free column, with the minor there and zero on the other free ones."""

    @property
    def free(self) -> list[int]:
        """The columns that are not pivots."""
        return [j for j in range(self.kernel.height) if j not in self.pivots]

    def basis(self) -> PolyMatrix:
        """Return the kernel, each column scaled to integer polynomials with no common factor."""
        return self.kernel.T.primitive_rows().T


def echelon(matrix: PolyMatrix, budget: Budget = UNLIMITED, *, whole: bool = True) -> Echelon:
    """Find the first pivots of a matrix, and its kernel.

    A caller that needs only the minor passes `whole=False`. If the rows are independent, the
    columns past the last pivot are then left out.
    """
    for attempt in count():
        rows, pivots = propose(matrix, attempt)
        part = matrix
        if not whole and len(rows) == matrix.height:
            part = matrix.take_columns(range(max(pivots, default=-1) + 1))
        form = cramer(part, rows, pivots, budget)
        others = part.take_rows(i for i in range(part.height) if i not in rows)
        if _is_staircase(form) and (others @ form.kernel).is_zero():
            break
    return form


def propose(matrix: PolyMatrix, attempt: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the rows and columns of a non-zero minor, which is almost surely a largest one."""
    rng = random.Random(attempt)
    value = matrix.at([Rational(rng.getrandbits(30 + attempt)) for _ in matrix.ring.names])
    pivots = independent_columns(value, attempt)
    return independent_columns(value.take_columns(pivots).T, attempt, len(pivots)), pivots


def cramer(
    matrix: PolyMatrix, rows: tuple[int, ...], pivots: tuple[int, ...], budget: Budget
) -> Echelon:
    """Find the kernel of these rows, on which the pivots must have a non-zero minor."""
    free = [j for j in range(matrix.width) if j not in pivots]
    minor, X = solve(matrix.take_rows(rows).take_columns([*pivots, *free]), budget)
    stacked = PolyMatrix.vstack(-X, PolyMatrix.identity(matrix.ring, len(free)) * minor)
    order = sorted(range(matrix.width), key=[*pivots, *free].__getitem__)
    return Echelon(rows, pivots, minor, stacked.take_rows(order))


def solve(system: PolyMatrix, budget: Budget = UNLIMITED) -> tuple[Polynomial, PolyMatrix]:
    """Solve the system [S b], whose left part S is square and invertible.

    The results are d = det S, up to a number, and the polynomial matrix d S⁻¹b. Elimination takes
    about size³/3 steps on polynomials, and interpolation one step per point of its grid. So a small
    system in many variables is eliminated, and any other is interpolated.
    """
    steps = system.height**3 // 3
    grid = Grid.of(system) if steps else None
    return grid.solve(budget) if grid and grid.points <= steps else eliminate(system, budget)


def eliminate(system: PolyMatrix, budget: Budget = UNLIMITED) -> tuple[Polynomial, PolyMatrix]:
    """Do the work of `solve` by fraction-free elimination, with the shortest pivots."""
    rows, size, previous = list(map(list, system.rows)), system.height, system.ring.one
    for j in range(size):
        budget.report(f"eliminating: column {j + 1} of {size}")
        chosen = min((i for i in range(j, size) if rows[i][0]), key=lambda i: len(rows[i][0]))
        rows[j], rows[chosen] = rows[chosen], rows[j]
        pivot, *lead = rows[j]
        for i, (factor, *rest) in enumerate(rows):
            budget.check()
            pairs = zip(rest, lead, strict=True)
            rows[i] = rest if i == j else [(x * pivot - y * factor) / previous for x, y in pairs]
        previous = pivot
    return previous, PolyMatrix.of(system.ring, rows, system.width - size)


def _is_staircase(form: Echelon) -> bool:
    """Whether each free column depends on earlier columns only, as in an echelon form."""
    columns = zip(form.free, form.kernel.T.rows, strict=True)
    return not any(any(column[j + 1 :]) for j, column in columns)
