"""The conditions for X0 as text and as sympy expressions, and the verdict on one state."""

from collections.abc import Sequence
from typing import Any

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import approximate_text, short_text, to_sympy
from symdesign.guarantees.eigenstructure.initial_set import Conditions, Finding, conditions
from symdesign.model import Claims, Guarantee, OutputClaim, Plant, StaticDesign
from symdesign.text import listed, printable
from symdesign.views.text import bound_text, table
from symdesign.views.wording import signal_text


def conditions_text(design: StaticDesign) -> str:
    """The conditions for X0, output by output."""
    plant = design.problem.plant
    lines = [
        "X0: no output overshoots, under any switching, from a state that meets these conditions."
    ]
    for k, name in enumerate(plant.output_names, 1):
        own = conditions(design, k)
        if own.forms.height <= 1:
            lines.append(f"\n{printable(name)}: every state.")
            continue
        lines.append(f"\n{printable(name)}: {'exactly' if own.is_exact else 'at least'} where")
        lines += [f"  {line}" for line in _rule(own)]
        lines += [
            f"    a{i + 1} = {_form(design, own.forms.take_rows([i]))}"
            for i in range(own.forms.height)
        ]
    return "\n".join(lines)


def _rule(own: Conditions) -> list[str]:
    """The lines that state one output's conditions in its coefficients a1, a2, …."""
    names = [f"a{i}" for i in range(1, own.forms.height + 1)]
    if own.ratios:
        return [
            "a3 and a1 + a2 + a3 have one sign s, and for ρ = "
            f"{listed(map(short_text, own.ratios))} one of these holds:",
            "s·a2 ≥ 0,  or  s·(ρ·a1 + a2) ≤ 0,  or  |a3| ≥ (1 − 1/ρ)·|a2|·|a2/(ρ·a1)|^(1/(ρ − 1)),"
            "  with",
        ]
    sums = [" + ".join(names[i:]) for i in reversed(range(len(names)))] if own.is_ordered else names
    return [f"{listed(sums)} have one sign (zero counts as either), with"]


def _form(design: StaticDesign, row: Matrix) -> str:
    """One coefficient as a linear function of the state, to six digits.

    The reference appears as r1, r2, … if the design serves every reference.
    """
    plant = design.problem.plant
    terms = list(zip(row.entries, map(printable, plant.state_names), strict=True))
    if design.evidence.Xr is None:
        terms.append((-(row @ design.x_ss)[0, 0], ""))
    else:
        terms += [(-c, f"r{i}") for i, c in enumerate((row @ design.evidence.Xr).entries, 1)]
    words = [f"{approximate_text(c)} {name}".strip() for c, name in terms if c != 0]
    return " + ".join(words).replace("+ -", "- ") or "0"


def condition_expression(own: Conditions, offset: Any) -> Any:
    """One output's conditions as a sympy Boolean, for `offset` = x0 − x_ss as a sympy column."""
    import sympy

    if own.forms.height <= 1:
        return sympy.true
    alpha = list(own.forms.to_sympy() @ offset)

    def one_sided(a: list[Any]) -> Any:
        if own.ratios:
            return sympy.And(a[2] >= 0, sum(a) >= 0, *(_no_dip(a, rho) for rho in own.ratios))
        return sympy.And(*((sum(a[i:]) if own.is_ordered else a[i]) >= 0 for i in range(len(a))))

    return sympy.Or(one_sided(alpha), one_sided([-a for a in alpha]))


def _no_dip(a: list[Any], ratio: Rational) -> Any:
    """The condition that a sum of three terms stays above zero in a mode with this ratio.

    It is multiplied out, so that nothing is divided by a coefficient that may be zero.
    """
    import sympy

    rho, (size1, size2, size3) = to_sympy(ratio), (sympy.Abs(x, evaluate=False) for x in a)
    stays_above = rho * size1 * (size3 * rho / (rho - 1)) ** (rho - 1) >= size2**rho
    return sympy.Or(a[1] >= 0, rho * a[0] + a[1] <= 0, stays_above)


def findings_text(plant: Plant, findings: Sequence[Finding]) -> str:
    """A table of what each output does from one state."""

    def verdict(finding: Finding) -> str:
        if finding.overshoot is not None:
            return f"overshoots: it is past r {signal_text(plant, finding.overshoot.signal)}"
        return "undecided" if finding.guarantee is Guarantee.NONE else finding.guarantee.value

    return table(zip(plant.output_names, map(verdict, findings), strict=True))


LIMITS_TEXT = "This says nothing of the input limits. They are proved for the starts of the design."

TUBE_TEXT = """\
For a controller with a state, X0 is known only as far as its tube reaches. The tube can be widened
and scaled to take in other starts and set-points. One that it cannot take in stays undecided."""


def tube_findings_text(plant: Plant, claims: Claims) -> str:
    """The end of a verdict on one start: its scope, and what the tube proves of each output."""

    def verdict(claim: OutputClaim) -> str:
        if claim.strays_by is not None:
            return f"starts at r, and strays by at most {bound_text(claim.strays_by)}"
        if claim.settled_by is None:
            return "undecided: the tube does not reach this far"
        return f"{claim.guarantee.value}, settled by {bound_text(claim.settled_by)}"

    scope = ", until the first switch" * (claims.scope == "each-mode" and len(plant.modes) > 1)
    lines = [f"{scope}:", table(zip(plant.output_names, map(verdict, claims.outputs), strict=True))]
    if any(x.settled_by is None and x.strays_by is None for x in claims.outputs):
        lines.append("To cover it, design again with this start and set-point in the problem.")
    return "\n".join(lines)
