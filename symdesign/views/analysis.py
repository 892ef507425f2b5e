"""What a plant allows, as plain text."""

import textwrap
from collections.abc import Iterator
from itertools import islice

from symdesign.analysis.partitions import PAPER_CAP, partition_count, partitions
from symdesign.analysis.wording import in_mode, listed, printable, spectrum_text, unstable_text
from symdesign.exact import Matrix
from symdesign.exact.rational import short_text
from symdesign.synthesis.layouts import CROWDED
from symdesign.synthesis.survey import Survey
from symdesign.views.problem import plant_line
from symdesign.views.text import counted, numbers, table

_MOST_PARTITIONS = 12
_MOST_PRINTED_STATES = 12


def analysis_text(survey: Survey) -> str:
    problem = survey.problem
    blocks = (_ranks, _partitions, _steady_state, _monotonic, _zeros, _subspaces)
    return "\n\n".join(
        [
            f"{printable(problem.name) or 'Analysis'}: {plant_line(problem.plant)}",
            *("\n".join(block(survey)) for block in blocks),
            _wrapped(conclusion(survey)),
        ]
    )


def conclusion(survey: Survey) -> str:
    """The plain sentence on what this plant allows."""
    if survey.obstacle:
        return f"No state feedback meets this goal: {survey.obstacle}."
    if (route := survey.route) is None:
        return (
            "Too few shared eigenvectors were found for a design by this method, which does not "
            "prove that there is none: try other or fewer outputs, or another input."
        )
    plant = survey.problem.plant
    means = [f"{counted(route.hidden_dimension, 'state')} hidden from the outputs"]
    means = means * bool(route.hidden_dimension)
    means += ["eigenvalues that are tied between the modes"] * route.has_special_tuples
    names = zip(plant.output_names, route.partition[1:], strict=True)
    shaped = [name for name, count in names if count > 1]
    outcome = "every output monotonic from every state"
    if shaped:
        outcome = f"no overshoot, for {listed(shaped)} from a set of initial states only"
    provisos = ["the hidden states can be made stable in all modes together"]
    provisos *= bool(route.hidden_dimension and plant.modes[1:])
    provisos += ["they can take up the move between steady states"] * (survey.steady is None)
    prospect = "`design` looks for the gains"
    if max(route.partition[1:]) > CROWDED:
        prospect = (
            "but so many eigenvalues in one output take huge gains, so reduce the model first"
        )
    return (
        f"This plant allows the partition {route.partition}"
        + f", with {listed(means)}" * bool(means)
        + f", and so {outcome}"
        + f", provided that {listed(provisos)}" * bool(provisos)
        + f"; {prospect}."
    )


def _ranks(survey: Survey) -> Iterator[str]:
    yield "Independent eigenvectors at generic eigenvalues, certified from both sides:"
    rows = [("k", "shown in", "d_(k)", "per tuple", "at least, by", "at most, by")]
    for k, span in enumerate(survey.spans):
        minor = f"a non-zero {span.d} × {span.d} minor" if span.d else "-"
        above = counted(span.Y.height, "annihilating row") if span.Y.height else "n"
        counts = (str(span.d), str(span.kernel_dimension))
        rows.append((str(k), survey.problem.group_name(k), *counts, minor, above))
    yield table(rows, "><>><")


def _partitions(survey: Survey) -> Iterator[str]:
    n, d = survey.problem.plant.n, [span.d for span in survey.spans]
    count = partition_count(n, d)
    rule = f"d_k ≤ d_(k), and 1 to {PAPER_CAP} eigenvalues an output"
    yield f"Partitions (d_0, d_1, …) with {rule}: {count or 'none'}"
    if count:
        shown = [str(x).replace(" ", "") for x in islice(partitions(n, d), _MOST_PARTITIONS)]
        yield _wrapped(" ".join(shown + ["…"] * (count > len(shown))), "  ")
    if survey.generic_rank < n:
        yield (
            f"  Generic eigenvectors span only {survey.generic_rank} of the {n} dimensions, "
            "so they alone realise no partition."
        )


def _steady_state(survey: Survey) -> Iterator[str]:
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
    yield "Monotonic from every state, each output by itself:"
    pairs = zip(survey.problem.plant.output_names, survey.against_monotonic, strict=True)
    yield table((name, f"impossible: {cause}" if cause else "could be") for name, cause in pairs)


def _zeros(survey: Survey) -> Iterator[str]:
    plant = survey.problem.plant
    for title, spectra in (("Invariant zeros", survey.zeros), ("Out of reach", survey.fixed)):
        for q, factors in enumerate(spectra if spectra is survey.zeros or any(spectra) else ()):
            bad = [factor for factor in factors if not factor.is_stable(plant.discrete)]
            unstable = f" (not stable: {unstable_text(bad, plant.discrete)})" if bad else ""
            yield _wrapped(
                f"{title}{in_mode(plant, q)}: {spectrum_text(factors) or 'none'}{unstable}"
            )


def _subspaces(survey: Survey) -> Iterator[str]:
    whose = "all modes" if survey.R_star is None else "feedback"
    yield (
        f"V*, the largest subspace that {whose} can hide, has dimension {survey.V_star.width}; "
        f"its rational stable part has {survey.stable_dimension}."
    )
    if survey.R_star is not None:
        spaces = {"V*": survey.V_star} | {f"R*_({k})": R for k, R in enumerate(survey.R_star)}
        yield table((name, f"dimension {S.width}", _basis(S)) for name, S in spaces.items())


def _basis(space: Matrix) -> str:
    if not 0 < space.width < space.height:
        return "the whole state space" if space.width else ""
    vectors = ("(" + ", ".join(map(short_text, row)) + ")" for row in space.image().T.rows)
    text = "spanned by " + ", ".join(vectors)
    return text if len(text) <= 120 else "(--json gives a basis)"


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        printable(text),
        100,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
