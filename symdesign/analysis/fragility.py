"""Warnings where a design leans on noise in the data, or rings. These are estimates, not claims.

Exact arithmetic takes an entry of 1e-17 for structure. A design that inverts it is correct for the
model, and useless for the plant.
"""

import math

from symdesign.analysis.noise import lost_steady_states
from symdesign.analysis.wording import in_mode, spectrum_text
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO, approximate_text, decimal_exponent, round_significant
from symdesign.exact.spectrum import Factor, spectrum
from symdesign.model import Design

_TINY = Rational(1, 10**9)
_LARGE, _HUGE = Rational(10**3), Rational(10**7)


def fragilities(design: Design) -> list[str]:
    plant = design.problem.plant
    visible = design.V.take_columns(range(design.hidden_dimension)).left_kernel()
    risks = {"the independence of the eigenvectors": _separation(design)}
    for q, mode in enumerate(plant.modes):
        what = "the inputs' effect on the outputs" if design.hidden_dimension else "B"
        rows = _unit_rows(visible) @ mode.B
        if not rows.is_zero():
            distance = 1 / (rows.pseudo_inverse().largest() * mode.B.largest())
            risks[f"the rank of {what}{in_mode(plant, q)}"] = distance
    warnings = [
        f"the design relies on {what}, which a relative change of about "
        f"{approximate_text(distance, 1)} in the data would destroy"
        for what, distance in risks.items()
        if distance < _TINY
    ]
    if (excess := _gain_excess(design)) > _HUGE:
        warnings.append(
            f"the gains are about {approximate_text(excess, 1)} times what the plant's A and B "
            "suggest, so the design leans on a very weak coupling"
        )
    if warnings:
        weakest = min(*risks.values(), 1 / max(excess, Rational(1)))
        digits = min(max(-decimal_exponent(weakest) - 2, 4), 12)
        warnings[-1] += f". If that is noise, round the model first: --round-model {digits}"
    lost = None if design.has_common_steady_state else lost_steady_states(plant)
    return warnings + _ringing(design) + ([lost] if lost else [])


def has_large_gains(design: Design) -> bool:
    """In F alone, which is what the eigenvalues decide."""
    return bool(_gain_excess(design, with_G=False) > _LARGE)


def rings(factor: Factor, discrete: bool) -> bool:
    """Whether such eigenvalues change sign at each sample, and die out slowly."""
    return discrete and any(root.real < -0.5 for root in factor.roots())


def _ringing(design: Design) -> list[str]:
    """Sampling puts zeros near −1, and a design that hides one cancels it."""
    plant = design.problem.plant
    for q, H in enumerate(design.hidden_dynamics if plant.discrete else ()):
        if found := [factor for factor in spectrum(H) if rings(factor, discrete=True)]:
            return [
                f"the hidden eigenvalue {spectrum_text(found)}{in_mode(plant, q)} makes the input "
                "ring from sample to sample, and a sampled plant may overshoot between samples. "
                "If this plant is a sampled one, design in continuous time and sample fast"
            ]
    return []


def _unit_rows(matrix: Matrix) -> Matrix:
    sizes = [round_significant(max(map(abs, row)), 3) for row in matrix.rows]
    return Matrix.diagonal([1 / size for size in sizes]) @ matrix


def _separation(design: Design) -> Rational:
    """Roughly the relative change that makes V singular, whatever the units of the states."""
    pairs = zip(design.V.entries, design.V_inverse.T.entries, strict=True)
    bits = max(
        int(a.p.bit_length() + b.p.bit_length() - a.q.bit_length() - b.q.bit_length())
        for a, b in pairs
        if a != 0 and b != 0
    )
    return Rational(10) ** -math.ceil(bits * math.log10(2))


def _gain_excess(design: Design, with_G: bool = True) -> Rational:
    """How much larger B F and B G may be, entry by entry, than the motions that they shape."""
    problem = design.problem
    speeds = [abs(x) for vector in design.eigenvectors for x in vector.eigenvalues]
    size = max(abs(x) for x in (*problem.reference, *problem.x0)) / max(
        problem.plant.C.largest(), _TINY
    )
    excess = ZERO
    for mode, F, G in zip(problem.plant.modes, design.F, design.G, strict=True):
        gain = max(F.largest(), G.largest() / size if with_G and size != 0 else ZERO)
        excess = max(excess, gain * mode.B.largest() / (max(mode.A.largest(), *speeds) or 1))
    return excess
