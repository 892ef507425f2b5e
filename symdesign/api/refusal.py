"""Answering "no". The checker sees the witness first, and without its word it is "undecided"."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from symdesign import checker, model
from symdesign.analysis.witnesses import Obstacle
from symdesign.api.certificates import confirm
from symdesign.api.problem import Problem
from symdesign.errors import ImpossibleError, UndecidedError
from symdesign.guarantees.eigenstructure.initial_set import Finding
from symdesign.synthesis.eigenstructure.diagnosis import NotFound
from symdesign.views.not_found import not_found_text, sentences
from symdesign.views.obstacles import obstacle_text
from symdesign.writing.record import record_document
from symdesign.writing.witness import violation_document, witness_document


def refusal(
    problem: model.Problem, reason: object, design: Any = None, offer: model.Design | None = None
) -> ImpossibleError | UndecidedError:
    """The error to raise for the `reason` of a `NoDesignError`.

    `design` is the verified public `Design` that missed the goal, if the route handed one over.
    An obstacle whose witness the checker does not confirm gives "undecided". `offer` is a design
    with another kind of controller, which the message names as a way forward.
    """
    if isinstance(reason, UndecidedError):
        return reason
    if not isinstance(reason, NotFound | Obstacle):
        return _no_tube(problem, reason)
    forward = None
    if offer is not None:
        from symdesign.views.no_tube import offer_text

        confirm(record_document(offer))
        forward = offer_text(offer, problem)
    if isinstance(reason, NotFound):
        text = not_found_text(problem, reason, has_offer=bool(forward))
        return UndecidedError(sentences([text, forward]), design)
    witness = witness_document(reason)
    try:
        checker.check_obstacle(Problem(problem).to_json(), design and design.to_json(), witness)
    except checker.RejectedError as error:
        return UndecidedError(
            f"the goal seems out of reach, but the checker did not confirm the witness: {error}",
            design,
        )
    text = obstacle_text(problem, reason, has_offer=bool(forward))
    return ImpossibleError(sentences([text, forward]), design, witness)


def _no_tube(problem: model.Problem, reason: Any) -> UndecidedError:
    """The tube route's modules are imported only here, since a static design does not need them."""
    from symdesign.views.no_tube import no_tube_text

    for design in reason.designs:
        confirm(record_document(design))
    return UndecidedError(no_tube_text(problem, reason))


def replayed(
    design: model.StaticDesign, reference: model.Vector, findings: Iterable[Finding]
) -> tuple[Finding, ...]:
    """The findings per output, less each overshoot that the checker does not see on its signal."""
    confirmed = list(findings)
    for k, finding in enumerate(confirmed):
        if finding.overshoot is not None:
            violation, r = violation_document(finding.overshoot), list(map(str, reference))
            try:
                checker.check_overshoot(record_document(design), r, k + 1, violation)
            except checker.RejectedError:
                confirmed[k] = replace(finding, overshoot=None)
    return tuple(confirmed)
