"""One semidefinite program for the gains and the tube, at a fixed rate λ and contraction β.

It joins the `unknowns`, the `inequalities` of the certificate, and the cost from `effort` and
`robustness`. This follows "Finding a tube" in docs/tube.md.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from symdesign.budget import Budget
from symdesign.synthesis.tube import inequalities, response, robustness
from symdesign.synthesis.tube.deviation import Deviation, Proposal
from symdesign.synthesis.tube.effort import Effort, Term
from symdesign.synthesis.tube.unknowns import MARGIN, Unknowns, cp

_INVALID = 1000.0
"""Added to the cost of a proposal that needed slack, so that any valid one is cheaper."""

_TRUST = 30.0
"""The factor by which one program may change X. Beyond it the tangents are poor."""

_FINAL_TRUST = 2.0
"""The same in the final programs, whose first-order models hold only nearby."""

_SLACK_PRICE = 300.0
"""Of a violated inequality, against doubling the input. Slack keeps early programs feasible."""

_GAIN_PRICE = 3e-3
"""On the speed that the feedback adds, in units of λ. Without it, gains grow without bound in the
directions that the step does not visit, which costs nothing until the real plant visits them."""

_SMALL_STRAY = 0.2
"""Of a typical step. An output without a step gains little by straying less than this."""

_SETTINGS = {"max_iter": 60, "tol_gap_abs": 1e-4, "tol_gap_rel": 1e-4, "tol_feas": 1e-6}
"""A well-posed program takes 15 to 30 iterations. The cost needs few digits, and the inequalities
only enough to keep their margin."""

_FIRST_TRY, _SECOND_TRY = {"equilibrate_enable": False}, {"static_regularization_constant": 1e-6}
"""The programs come well scaled, and Clarabel's own scaling can spoil those with many inputs. If it
fails all the same, it gets its scaling back, and a stronger regularisation."""


class Aim(NamedTuple):
    """What one program holds fixed."""

    rate: float
    width: float
    beta: float
    """In units of the rate."""
    is_final: bool = False
    """Whether the margins and the true peak of the input count too."""
    keeps_gains: bool = False


def improved(
    deviation: Deviation, effort: Effort, last: Proposal, aim: Aim, budget: Budget
) -> Proposal | None:
    """The best proposal near the last one, or None if the solver fails.

    Starts that depend on the gains are placed only to first order. A second program then keeps the
    gains, and fits the tube to the true starts.
    """
    budget.check()
    try:
        found = _solved(
            Unknowns(deviation, last, aim.rate, effort.units.inputs), effort, aim, budget
        )
    except (cp.SolverError, np.linalg.LinAlgError, ValueError):
        return None
    if found and is_valid(found) and deviation.offsets[1:] and not aim.keeps_gains:
        return improved(deviation, effort, found, aim._replace(keeps_gains=True), budget)
    return found


def is_valid(proposal: Proposal) -> bool:
    """Whether the proposal meets the inequalities without slack, in floating point."""
    return proposal.cost < _INVALID / 2


def _solved(x: Unknowns, effort: Effort, aim: Aim, budget: Budget) -> Proposal | None:
    deviation, one = x.deviation, np.eye(x.deviation.size)
    if aim.is_final:
        x.constraints += [x.X >> one / _FINAL_TRUST, x.X << one * _FINAL_TRUST]
    else:  # an upper bound on the diagonal alone spares the solver a cone
        x.constraints += [x.X >> one / _TRUST, cp.multiply(x.X, one) @ one.sum(0) <= _TRUST]
    x.constraints += [x.change_of_gain(q) == 0 for q in deviation.modes if aim.keeps_gains]
    beta = min(aim.beta, 0.9 / x.step) if x.step else aim.beta  # β per sample must stay below 1
    errors = [inequalities.ModelError(x, R) if R.any() else None for R in deviation.radii]
    for corner in deviation.corners:
        inequalities.require_invariance(x, corner, beta, errors[corner.mode])
    inequalities.require_starts(x)
    inputs, others = effort.terms(x), robustness.disturbance_terms(x)
    if strays := inequalities.require_outputs(x, aim.width, effort.units.outputs):
        others.append(Term(1.0, cp.max(cp.hstack(strays)) + _SMALL_STRAY))
    terms, guides = inputs + others, _final_terms(x, effort, inputs) if aim.is_final else inputs
    gains = _GAIN_PRICE * robustness.added_speed(x)
    cost = sum(weight * value / float(value.value) for weight, value in guides + others) + gains
    problem = cp.Problem(cp.Minimize(cost + _SLACK_PRICE * cp.sum(x.slack)), x.constraints)
    limits = {"time_limit": min(max(budget.remaining, 0.1), 1e6), "max_threads": 1}
    try:
        problem.solve(solver=cp.CLARABEL, **_SETTINGS, **limits, **_FIRST_TRY)
    except cp.SolverError:
        problem.solve(solver=cp.CLARABEL, warm_start=False, **_SETTINGS, **limits, **_SECOND_TRY)
    if x.X.value is None or not np.isfinite(x.X.value).all():
        return None
    kept = zip(errors, x.last.multipliers, strict=True)
    found = x.solution(aim.width, beta, [e.multipliers() if e else mu for e, mu in kept])
    if (slack := float(x.slack.value.sum())) > MARGIN / 2:
        return replace(found, cost=_INVALID + math.log(slack))
    logarithms = (weight * math.log(max(value.value, 1e-300)) for weight, value in terms)
    return replace(found, cost=sum(logarithms) + float(gains.value))


def _final_terms(x: Unknowns, effort: Effort, bounds: list[Term]) -> list[Term]:
    """What the final programs minimise in place of the bounds on the input alone."""
    if response.counts_true_peak(x.deviation):
        shares = ((1 - response.TRUE_SHARE, bounds), (response.TRUE_SHARE, effort.true_terms(x)))
        bounds = [Term(share * weight, value) for share, terms in shares for weight, value in terms]
    return [*bounds, robustness.margin_term(x)]
