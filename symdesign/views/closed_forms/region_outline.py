"""What is shown of a feasible region, in order, whatever the medium."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from symdesign.analysis.closed_forms.symbolic_design import SymbolicDesign
from symdesign.exact.rational import approximate_text, short_text
from symdesign.guarantees.regions.boundary import MOST_STARTS, Curve
from symdesign.guarantees.regions.region import Region
from symdesign.guarantees.regions.verdicts import MOST_CORNERS
from symdesign.model import Guarantee, Problem
from symdesign.text import counted, listed, option
from symdesign.views.closed_forms.design_outline import coefficient_blocks
from symdesign.views.closed_forms.outline import (
    Block,
    Equation,
    Heading,
    curve_blocks,
)
from symdesign.views.text import numbers

ARITHMETIC = (
    "Each verdict holds on the whole closed box. It was proved with exact Bernstein bounds on "
    "polynomials, and ball arithmetic for exponentials. The checker has not seen these proofs. "
    "A design at any one feasible point comes with a certificate."
)

_MOST_TOUCH_TERMS = 20
"""A longer touching curve fills a page, and its short form in the α says as much."""

_MEANINGS = {
    "singular": "V is singular",
    "pole": "A formula is undefined",
    "stability": "The loop is on the edge of stability",
    "deadbeat": "An eigenvalue is zero, the least that the method assigns,",
    "coefficient": "The coefficient of term {terms} of {name} changes sign",
    "tail_sum": "The tail sum of terms {terms} of {name} changes sign",
    "touch": "The three terms of {name} can touch zero",
    "tie": "Terms {terms} of {name} are equally fast in some mode",
}


def region_blocks(region: Region) -> Iterator[Block]:
    """Give the shares of the window, what the verdicts mean, and the exact conditions."""
    tiling, problem = region.tiling, region.design.problem
    sides = zip(region.names, tiling.window, strict=True)
    window = listed(f"{name} in [{short_text(x.low)}, {short_text(x.high)}]" for name, x in sides)
    shares = [f"{approximate_text(100 * tiling.share(x), 3)}%" for x in (True, False, None)]
    yield Heading("The feasible region")
    yield (
        f"For {window}, {shares[0]} of the area is proved feasible, {shares[1]} is proved "
        f"infeasible, and {shares[2]} is left open, in "
        f"{counted(len(tiling.cells), 'box', 'boxes')}."
    )
    if tiling.was_cut_short:
        yield f"The time limit left some boxes open; {option('time_limit')} raises it."
    if not region.judge.can_prove_feasible:
        yield _why_never_feasible(region.design)
    yield from (covers(problem), leaves_out(problem), ARITHMETIC)
    yield Heading("The curves that can bound it")
    if not region.boundary.curves:
        yield "No curve crosses the window."
    for meaning, curves in groupby(region.boundary.curves, lambda x: _meaning(problem, x)):
        yield from _curves(meaning, list(curves))
    if region.boundary.omits_starts:
        yield f"Curves are listed for {MOST_STARTS} initial states only. The boxes cover all."
    yield from _not_algebraic(region)
    yield Heading("The conditions on the errors")
    yield from _sign_conditions(region.design)
    yield from coefficient_blocks(region.design)


def covers(problem: Problem) -> str:
    """Say what "feasible" means for this problem."""
    goals = list(zip(problem.plant.output_names, problem.goal.guarantees, strict=True))
    wanted = listed(f"{name} is {goal.value}" for name, goal in goals if goal is not Guarantee.NONE)
    if len(kinds := set(problem.goal.guarantees)) == 1 and wanted:
        wanted = f"every output is {kinds.pop().value}"
    starts = "x0" if len(problem.starts) == 1 else "every initial state that the problem gives"
    meaning = (
        "Feasible means that V is invertible, and that under arbitrary switching the loop is "
        f"stable and {wanted or 'y tends to r'}, from {starts}."
    )
    if problem.plant.discrete:
        meaning += (
            " The method assigns no negative eigenvalues, so a box with one stays open unless it "
            "is proved infeasible."
        )
    return meaning


def leaves_out(problem: Problem) -> str:
    """Say what "feasible" and "infeasible" do not mean."""
    goal = problem.goal
    stated: dict[str, object] = {
        "settling time": goal.settling_time,
        "input limits": goal.input_limits,
        "band": goal.band,
    }
    ignored = [name for name, value in stated.items() if value]
    lead = f"The goal's {listed(ignored)} played no part. " if ignored else ""
    return (
        f"{lead}Feasible says nothing of settling times, the size of the inputs or model errors. "
        "Infeasible is about these gains: where eigenvectors or the steady state are not unique, "
        "other gains with the same eigenvalues may meet the goal."
    )


def _why_never_feasible(design: SymbolicDesign) -> str:
    goals = enumerate(design.problem.goal.guarantees, 1)
    if design.hidden_stability is None:
        cause = "the hidden states have no test of stability; give their eigenvalues as `hidden`"
    elif any(goal is Guarantee.MONOTONIC and len(design.error(k).tuples) > 1 for k, goal in goals):
        cause = "an output with two distinct tuples is never monotonic from every state"
    else:
        cause = f"x0_box has over {MOST_CORNERS} corners that matter; narrow it in some states"
    return f"No box can be proved feasible, because {cause}."


def _meaning(problem: Problem, curve: Curve) -> str:
    """Say what happens on a curve."""
    name = problem.group_name(curve.output or 0)
    if curve.output and curve.start:
        is_error = problem.goal.guarantees[curve.output - 1] is Guarantee.NON_OVERSHOOTING
        name = name if is_error else f"the speed of {name}"
        name += "" if curve.start == problem.x0 else f", from {numbers(curve.start)},"
    return _MEANINGS[curve.kind].format(name=name, terms=listed(map(str, curve.terms)))


def _curves(meaning: str, curves: Sequence[Curve]) -> Iterator[Block]:
    """List curves that have one meaning."""
    polynomials = [curve.polynomial for curve in curves]
    if curves[0].kind == "touch" and max(map(len, polynomials)) > _MOST_TOUCH_TERMS:
        yield (
            f"{meaning} on {counted(len(curves), 'algebraic curve')}, from the condition for three "
            "terms below. JSON and Python give the long polynomials."
        )
    else:
        yield from curve_blocks(f"{meaning} where", polynomials)


def _not_algebraic(region: Region) -> Iterator[Block]:
    """Say where the boundary need not be algebraic."""
    if outputs := region.boundary.not_algebraic:
        names = listed(map(region.design.problem.group_name, outputs), "or")
        yield (
            f"The boundary can also run where the error of {names} just touches zero. With three "
            "terms or more, that is not an algebraic curve in general, so only the open boxes "
            "locate it."
        )


def _sign_conditions(design: SymbolicDesign) -> Iterator[Block]:
    """State when an error keeps its sign, for as many terms as this design's errors have."""
    problem = design.problem
    counts = {len(design.error(k).tuples) for k in range(1, problem.plant.p + 1)}
    if counts == {1}:
        yield "Each error has one term, which cannot overshoot."
        return
    yield (
        "Suppose that the d terms of an error can be numbered from fastest to slowest, alike in "
        "all modes. It then keeps its sign if all tail sums have that sign. For two terms, that is "
        "also necessary."
    )
    yield Equation(
        "α_d (α_j + … + α_d) ≥ 0 for j = 1 … d, with α_d ≠ 0",
        r"\alpha_d \, (\alpha_j + \dots + \alpha_d) \ge 0, \qquad j = 1, \dots, d, "
        r"\qquad \alpha_d \ne 0",
    )
    if 3 in counts and not problem.plant.discrete:
        yield "Beyond that, three terms keep their sign until they touch zero in some mode, where:"
        yield Equation(
            "−α_2/(ρ α_1) = (ρ α_3/((1 − ρ) α_2))^(ρ − 1) lies in (0, 1), "
            "with ρ = (λ_3 − λ_1)/(λ_3 − λ_2)",
            r"0 < \frac{-\alpha_2}{\rho \alpha_1} = "
            r"\Bigl(\frac{\rho \alpha_3}{(1-\rho) \alpha_2}\Bigr)^{\rho-1} < 1, \qquad "
            r"\rho = \frac{\lambda_3-\lambda_1}{\lambda_3-\lambda_2}",
        )
    if Guarantee.MONOTONIC_FROM_X0 in problem.goal.guarantees:
        yield "For a monotonic output, the same must hold of its speed in every mode."
