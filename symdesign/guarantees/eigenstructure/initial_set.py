"""X0, the states from which no output of a static design overshoots, for any reference.

The conditions are those of "Tail sums" and "Three terms" in docs/method.md.
"""

from dataclasses import dataclass, replace

from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.guarantees.eigenstructure.claims import certify
from symdesign.guarantees.eigenstructure.outputs import Error, Violation, violation
from symdesign.guarantees.eigenstructure.sums import are_ordered
from symdesign.model import Claims, Goal, Guarantee, StaticDesign, Vector


@dataclass(frozen=True)
class Finding:
    """What one output does from one state. With no guarantee and no overshoot, it is undecided."""

    guarantee: Guarantee
    overshoot: Violation | None


def steady_state_for(design: StaticDesign, reference: Vector) -> Matrix:
    """The state at which the loop rests for this reference, under G = Kr·reference."""
    if reference == design.problem.reference:
        return design.x_ss
    if design.evidence.Xr is None:
        raise InputError(
            "this plant cannot hold every reference, so the design has no Kr; "
            "design again for the new reference"
        )
    return design.evidence.Xr @ Matrix.column(reference)


def serving(design: StaticDesign, reference: Vector) -> StaticDesign:
    """The same gains for this reference, with G = Kr·reference. The claims do not carry over."""
    if reference == design.problem.reference:
        return design
    evidence = replace(design.evidence, x_ss=steady_state_for(design, reference))
    G = tuple(Kr @ Matrix.column(reference) for Kr in design.Kr or ())
    problem = replace(design.problem, reference=reference)
    return StaticDesign(problem, replace(design.controller, G=G), Claims(), evidence)


def from_state(design: StaticDesign, x0: Vector, reference: Vector) -> StaticDesign:
    """The design for this one start and reference, with what is proved of its outputs there."""
    moved = serving(design, reference)
    problem = replace(moved.problem, x0=x0, initial_states=(), x0_box=None, goal=Goal())
    return certify(replace(moved, problem=problem, evidence=replace(moved.evidence, inputs=None)))


def findings(design: StaticDesign) -> list[Finding]:
    """Each output's guarantee or, if it has none, a signal under which it overshoots, if found."""
    result = []
    for k, claim in enumerate(design.claims.outputs, 1):
        overshoot = None
        if claim.guarantee is Guarantee.NONE:
            error = Error.of(design, k)
            overshoot = violation(error, design.problem.starts, Guarantee.NON_OVERSHOOTING)
        result.append(Finding(claim.guarantee, overshoot))
    return result


@dataclass(frozen=True)
class Conditions:
    """X0 for one output, in its coefficients a = forms·(x0 − x_ss), fastest term first.

    With `ratios`, a1 + a2 + a3 and a3 must have one sign and no mode may dip. Otherwise all tail
    sums must have one sign or, if the tuples are not ordered, all coefficients.
    """

    forms: Matrix
    is_ordered: bool
    ratios: tuple[Rational, ...]
    """For three strictly ordered terms: the values of ρ = (λ3 − λ1)/(λ3 − λ2) among the modes."""
    is_exact: bool
    """Otherwise the conditions are sufficient only."""


def conditions(design: StaticDesign, k: int) -> Conditions:
    """The conditions for X0 that output k, counted from 1, contributes."""
    error = Error.of(design, k)
    count, is_ordered, ratios = len(error.tuples), are_ordered(error.tuples), set()
    if count == 3 and are_ordered(error.tuples, strictly=True) and not error.discrete:
        ratios = {(l3 - l1) / (l3 - l2) for l1, l2, l3 in zip(*error.tuples, strict=True)}
    is_exact = bool(ratios) or (count <= 2 and is_ordered)
    return Conditions(error.forms, is_ordered, tuple(sorted(ratios)), is_exact)


def paper_accepts(alpha: Vector) -> bool | None:
    """Whether the conditions of Wulff et al. accept these coefficients; None beyond three terms.

    They are for comparison only: they accept (−10, 0, 1), which overshoots, and reject states that
    do not.
    """
    if len(alpha) == 2:
        return bool((alpha[0] + alpha[1]) * alpha[1] > 0)
    if len(alpha) != 3:
        return True if len(alpha) < 2 else None
    a1, a2, a3 = alpha
    first = a1 * a2 > 0 and a1 * a3 < 0 and abs(a1 + a2) > abs(a3)
    second = a2 * a3 > 0 and a1 * a2 < 0 and abs(a1) > abs(a2 + a3)
    return not (first or second or (a2 + a3) * a3 < 0)
