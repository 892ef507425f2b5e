"""The Lyapunov test for the hidden dynamics: "Stability" in docs/certificates.md."""

from fractions import Fraction

from symdesign.checker.algebra import plus, product, require_positive_definite, scaled, transpose
from symdesign.checker.reading import Matrix


def require_decrease(H: Matrix, P: Matrix, rate: Fraction, discrete: bool, what: str) -> None:
    """Require that under H, the norm given by P changes at less than `rate` times itself."""
    PH = product(P, H)
    growth = product(transpose(H), PH) if discrete else plus(PH, transpose(PH))
    allowed = (1 + rate) ** 2 if discrete else 2 * rate
    require_positive_definite(plus(scaled(P, allowed), growth, -1), what)
