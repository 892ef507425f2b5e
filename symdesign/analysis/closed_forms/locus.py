"""The rank-drop locus: the tuples at which the pencil's kernel grows.

It is defined in section 2 of docs/method.md. Its curves are the common factors of the pencil's
largest minors.
"""

from symdesign.analysis.pencil import Pencil
from symdesign.budget import UNLIMITED, Budget
from symdesign.exact.divisor import minors_divisor
from symdesign.exact.lattice import short_left_kernel
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.exact.polynomial import Polynomial
from symdesign.model.parametric import eigenvalue_ring


def rank_drop_curves(pencil: Pencil, budget: Budget = UNLIMITED) -> tuple[Polynomial, ...]:
    """The irreducible polynomials on whose zeros the kernel grows, simplest first.

    For one mode they are the factors of the zero polynomial.
    """
    return tuple(minors_divisor(polynomial_pencil(pencil), budget))


def polynomial_pencil(pencil: Pencil) -> PolyMatrix:
    """The pencil with its eigenvalues as variables, and each L_q in a short basis."""
    ring, blocks = eigenvalue_ring(len(pencil.L)), []
    for q, (L, LA) in enumerate(zip(pencil.L, pencil.LA, strict=True)):
        short, pivots = short_left_kernel(L.kernel()), L.pivots()
        change = short.take_columns(pivots) @ L.take_columns(pivots).inverse()
        slope, offset = (PolyMatrix.constant(ring, x) for x in (short, change @ LA))
        blocks.append(slope * ring.variable(q) - offset)
    return PolyMatrix.vstack(*blocks, PolyMatrix.constant(ring, pencil.C))
