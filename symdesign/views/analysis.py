"""The text that `analyze` prints. "What a plant allows" in docs/design.md explains it."""

import textwrap
from collections.abc import Callable, Iterator
from itertools import islice

from symdesign.analysis.partitions import PAPER_CAP, partition_count, partitions
from symdesign.analysis.witnesses import RulesOut
from symdesign.exact import Matrix
from symdesign.exact.rational import short_text
from symdesign.synthesis.eigenstructure.layouts import CROWDED
from symdesign.synthesis.eigenstructure.survey import Route, Survey
from symdesign.text import counted, listed, option, printable
from symdesign.views.not_found import outputs_advice, sentences
from symdesign.views.obstacles import monotonic_cause, obstacle_fact, obstacle_text
from symdesign.views.problem import plant_line
from symdesign.views.text import numbers, table
from symdesign.views.wording import in_mode, spectrum_text, unstable_text

_Block = Callable[[Survey], Iterator[str]]
"""A function that gives the lines of one paragraph."""

_MOST_PARTITIONS = 12
_MOST_PRINTED_STATES = 12
"""About so many of either fit on a line or two. The JSON has them all."""

_NEEDS = {
    "outputs": "y = C x with one C for all modes and no D",
    "plant_set": "an exact model",
    "same_gains": "gains that differ from mode to mode",
}
"""What static gains need, by the `Problem.static_hindrance` that denies it."""

_HEADLINES = {
    RulesOut.ALL: "No state feedback meets this goal",
    RulesOut.SWITCHING: "No state feedback meets this goal under arbitrary switching",
    RulesOut.GIVEN: "The given eigenvalues or partition cannot work",
}


def analysis_text(survey: Survey) -> str:
    """All that `analyze` prints."""
    problem = survey.problem
    blocks: tuple[_Block, ...] = (_limits_of_this_text, _steady_state, _zeros, _subspaces)
    if survey.spans:
        blocks = (_limits_of_this_text, _ranks, _partitions, _steady_state, _monotonic)
        blocks += (_zeros, _subspaces)
    parts = [
        f"{printable(problem.name) or 'Analysis'}: {plant_line(problem.plant)}",
        *("\n".join(block(survey)) for block in blocks),
        _wrapped(conclusion(survey)),
    ]
    return "\n\n".join(filter(None, parts))


def conclusion(survey: Survey) -> str:
    """The closing sentences: what this plant allows, and what to do next."""
    problem = survey.problem
    if (obstacle := survey.obstacle) is not None:
        return f"{_HEADLINES[obstacle.rules_out]}: {obstacle_text(problem, obstacle)}."
    if (obstacle := survey.static_obstacle) is not None:
        parts = [f"Static gains cannot meet this goal: {obstacle_fact(problem, obstacle)}"]
        parts += ["a controller with a state may still work", "run `design` to look for one"]
    elif (hindrance := problem.static_hindrance) is not None:
        parts = ["No obstacle to this goal was found"]
        parts += [f"it takes a controller with a state, as static gains need {_NEEDS[hindrance]}"]
        is_static = problem.controller == "static"
        parts += [f"allow one with {option('controller', 'any')}" if is_static else "run `design`"]
    elif survey.route is None:
        parts = [
            "Too few eigenvectors were found for static gains, which does not prove that there are "
            "none",
            outputs_advice(problem)
            or f"try a controller with a state ({option('controller', 'any')}), other or fewer "
            "outputs, or another input",
        ]
    else:
        parts = list(_prospects(survey, survey.route))
    return sentences(parts) + "."


def _prospects(survey: Survey, route: Route) -> Iterator[str]:
    """What static gains can do with the eigenvectors that were found, one sentence at a time."""
    plant, (hidden, *counts) = survey.problem.plant, route.partition
    shares = list(zip(plant.output_names, counts, strict=True))
    places = listed(f"{count} in {name}" for name, count in shares)
    yield (
        f"Of the closed loop's {counted(plant.n, 'eigenvalue')}, static gains can show {places}"
        + f", and hide {hidden} from the outputs" * bool(hidden)
    )
    yield f"that is the partition {route.partition}"
    if route.has_special_tuples:
        yield "some of these eigenvalues are tied between the modes"
    if shaped := [name for name, count in shares if count > 1]:
        yield f"overshoot of {listed(shaped)} can be avoided from some initial states, not from all"
    if single := [name for name, count in shares if count == 1]:
        subject = listed(single) if shaped else "every output"
        yield f"the gains can make {subject} monotonic from every state"
    if route.hidden_dimension and plant.modes[1:]:
        yield "the hidden states must also stay stable under switching, which `design` checks"
    if survey.steady is None:
        yield "the modes rest at different states, so the hidden ones will move at a switch"
    if max(counts) > CROWDED:
        yield "so many eigenvalues in one output take huge gains, so reduce the model first"
    else:
        yield "run `design` to look for the gains"


def _limits_of_this_text(survey: Survey) -> Iterator[str]:
    """What the usual analysis leaves out for this problem, or says of the nominal plant only."""
    if not survey.spans:
        systems = survey.problem.plant.systems
        causes = ["a feedthrough D"] * any(not x.D.is_zero() for x in systems)
        causes += ["a C that differs between the modes"] * any(x.C != systems[0].C for x in systems)
        yield _wrapped(
            f"This plant has {listed(causes)}. Static gains need y = C x with one C, so these "
            "parts of the analysis do not apply: the shared eigenvectors d_(k), the partitions, "
            "monotonic outputs and R*."
        )
    if survey.problem.plant_set is not None:
        yield _wrapped(
            "The problem has a set of plants. What follows is about the nominal plant."
            + " Only the obstacles are also sought at the corners of the set."
            * (not survey.problem.plant_set.is_widened)
        )


def _ranks(survey: Survey) -> Iterator[str]:
    """The table of each d_(k), with the evidence for its lower and its upper bound."""
    whose = "all modes can share" if survey.problem.plant.modes[1:] else "feedback can assign"
    yield f"Eigenvectors that {whose} at freely chosen eigenvalues (d_(k) are independent):"
    rows = [("k", "shown in", "d_(k)", "per tuple", "at least, by", "at most, by")]
    for k, span in enumerate(survey.spans):
        minor = f"a non-zero {span.d} × {span.d} minor" if span.d else "-"
        above = counted(span.Y.height, "annihilating row") if span.Y.height else "n"
        counts = (str(span.d), str(span.kernel_dimension))
        rows.append((str(k), survey.problem.group_name(k), *counts, minor, above))
    yield table(rows, "><>><")


def _partitions(survey: Survey) -> Iterator[str]:
    """The ways to share those eigenvectors among the outputs, and whether they are enough."""
    n, d = survey.problem.plant.n, [span.d for span in survey.spans]
    count = partition_count(n, d)
    rule = f"with 1 to {PAPER_CAP} in each output"
    yield f"Partitions (d_0, d_1, …) of {n} such eigenvectors, {rule}: {count or 'none'}"
    if count:
        shown = [str(x).replace(" ", "") for x in islice(partitions(n, d), _MOST_PARTITIONS)]
        yield _wrapped(" ".join(shown + ["…"] * (count > len(shown))), "  ")
    if survey.generic_rank < n:
        ties = ", or tie eigenvalues between the modes" if survey.problem.plant.modes[1:] else ""
        yield _wrapped(
            f"These eigenvectors span {survey.generic_rank} of the {n} dimensions. That rules "
            f"nothing out: static gains may still hide a whole subspace{ties}.",
            "  ",
        )


def _steady_state(survey: Survey) -> Iterator[str]:
    """Whether all modes can rest at one state with y = r, and where."""
    plant, steady = survey.problem.plant, survey.steady
    head = "Common steady state" if plant.modes[1:] else "Steady state"
    if steady is None:
        hidden = ", but there is one up to states that the outputs cannot see"
        yield f"{head}: none for this reference{hidden * survey.rests_modulo_hidden}."
        return
    free = f", with {counted(steady.directions.width, 'free direction')}"
    scope = "for this reference, but not for all" if steady.Xr is None else "for every reference"
    yield f"{head}: exists {scope}{free * bool(steady.directions.width)}."
    if plant.n <= _MOST_PRINTED_STATES:
        yield f"  x_ss = {numbers(steady.x.entries)}"


def _monotonic(survey: Survey) -> Iterator[str]:
    """Per output, whether anything rules out that it is monotonic from every state."""
    yield "Monotonic from every state, each output by itself:"
    pairs = zip(survey.problem.plant.output_names, survey.against_monotonic, strict=True)
    yield table(
        (
            name,
            f"impossible: {monotonic_cause(survey.problem.plant, cause)}" if cause else "could be",
        )
        for name, cause in pairs
    )


def _zeros(survey: Survey) -> Iterator[str]:
    """Each mode's invariant zeros, and its uncontrollable eigenvalues if any mode has some."""
    plant = survey.problem.plant
    for title, spectra in (
        ("Invariant zeros", survey.zeros),
        ("Eigenvalues that no input moves", survey.fixed),
    ):
        for q, factors in enumerate(spectra if spectra is survey.zeros or any(spectra) else ()):
            bad = [factor for factor in factors if not factor.is_stable(plant.discrete)]
            unstable = f" (not stable: {unstable_text(bad, plant.discrete)})" if bad else ""
            yield _wrapped(
                f"{title}{in_mode(plant, q)}: {spectrum_text(factors) or 'none'}{unstable}"
            )


def _subspaces(survey: Survey) -> Iterator[str]:
    """How much of the state can be hidden from the outputs."""
    whose = "all modes" if survey.problem.plant.modes[1:] else "feedback"
    size = survey.V_star.width
    yield f"V*, the largest subspace that {whose} can hide from the outputs, has dimension {size}."
    if survey.stable_dimension < size:
        yield f"A stable loop with rational gains can hide {survey.stable_dimension} of those."
    if survey.R_star is not None:
        spaces = {"V*": survey.V_star} | {f"R*_({k})": R for k, R in enumerate(survey.R_star)}
        yield table((name, f"dimension {S.width}", _basis(S)) for name, S in spaces.items())


def _basis(space: Matrix) -> str:
    """The vectors that span a subspace, if they fit on a line."""
    if not 0 < space.width < space.height:
        return "the whole state space" if space.width else ""
    vectors = ("(" + ", ".join(map(short_text, row)) + ")" for row in space.image().T.rows)
    text = "spanned by " + ", ".join(vectors)
    return text if len(text) <= 120 else "(the JSON has a basis)"


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        printable(text),
        100,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
