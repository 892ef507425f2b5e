"""The summary of a design, as plain text: what is proved, what is simulated, and the gains."""

from collections.abc import Iterator
from typing import NamedTuple

from symdesign.exact import Matrix
from symdesign.exact.rational import approximate_text, short_text
from symdesign.exact.spectrum import spectrum
from symdesign.model import Band, Design, Plant, StaticDesign
from symdesign.simulation.appraisal import Appraisal
from symdesign.text import printable
from symdesign.views import appraisal as figures
from symdesign.views import claims
from symdesign.views.problem import plant_line
from symdesign.views.text import bound_text, numbers, table
from symdesign.views.wording import spectrum_text, tuple_text

_MOST_PRINTED_COLUMNS, _MOST_PRINTED_ROWS = 16, 48
"""Gains beyond these sizes would not fit a screen, and are left to `export`."""

_MOST_COLUMNS_BESIDE = 9
"""About 100 characters. With more columns, Ki, Kf and Kr get a table of their own below F."""


class _Term(NamedTuple):
    """One term of the control law, such as F x."""

    gain: str
    signal: str
    matrices: tuple[Matrix, ...]
    """The gain in each mode."""


def design_text(appraisal: Appraisal, band: Band | None) -> str:
    """The whole summary. `band` is where the search placed the eigenvalues, if it ran."""
    design = appraisal.design
    blocks = [
        [f"{printable(design.problem.name) or 'Design'}: {plant_line(design.problem.plant)}"],
        [f"GOAL MISSED: {clause}." for clause in claims.shortfalls(design)],
        _proved(design, band),
        _simulated(appraisal),
        _gains(design),
    ]
    return "\n\n".join(filter(None, map("\n".join, blocks)))


def band_text(band: Band) -> str:
    """The band as [fast, slow]."""
    return f"[{short_text(band.fast)}, {short_text(band.slow)}]"


def law_text(design: Design) -> str:
    """The formula for u, with only the terms that the controller uses."""
    return "u = " + " + ".join(f"{gain} {signal}".strip() for gain, signal, _ in _terms(design))


def dynamics_text(design: Design) -> str:
    """How the controller's own states move, and where they start. Empty for static gains."""
    controller, plant = design.controller, design.problem.plant
    rate, lines = approximate_text(controller.filter_rate, 4), []
    if controller.Ki:
        motion = "ξ⁺ = ξ + y − r" if plant.discrete else "dξ/dt = y − r"
        lines.append(f"{motion} from ξ = {numbers(controller.start[: plant.p])}")
    if controller.Kf:
        motion = f"ρ⁺ = ρ + {rate} (r − ρ)" if plant.discrete else f"dρ/dt = {rate} (r − ρ)"
        lines.append(f"{motion} from ρ = {numbers(controller.start[-plant.p :])}")
    return ", and ".join(lines)


def _terms(design: Design) -> list[_Term]:
    """The terms of the law that the controller uses."""
    controller = design.controller
    feedback = _Term("F", "x", controller.F)
    if controller.kind == "static":
        return [feedback, _Term("G", "", controller.G)]
    Kr = controller.Kr if controller.Kr and not all(K.is_zero() for K in controller.Kr) else ()
    others = _Term("Ki", "ξ", controller.Ki), _Term("Kf", "ρ", controller.Kf), _Term("Kr", "r", Kr)
    return [feedback, *(term for term in others if term.matrices)]


def _proved(design: Design, band: Band | None) -> Iterator[str]:
    """The lines on what is proved: a table of the outputs, and the facts that go with it."""
    problem, outputs = design.problem, design.claims.outputs
    columns = [
        ("output", *problem.plant.output_names),
        ("r", *map(short_text, problem.reference)),
        ("guarantee", *map(claims.guarantee_text, outputs)),
        (
            "settled by",
            *("-" if x.settled_by is None else bound_text(x.settled_by) for x in outputs),
        ),
    ]
    facts = [*claims.condition_rows(design)]
    facts.append(("largest gain", approximate_text(design.largest_gain, 4)))
    if problem.goal.input_weights:
        facts.append(("  with weights", approximate_text(design.weighted_gain, 4)))
    if isinstance(design, StaticDesign):
        columns.append(("eigenvalues", *(_tuples(design, k + 1) for k in range(len(outputs)))))
        facts += _eigenstructure(design, band)
    yield claims.scope_text(design)
    yield table(zip(*columns, strict=True), "<><><")
    yield ""
    yield table(facts)


def _tuples(design: StaticDesign, k: int) -> str:
    """The eigenvalue tuples that show in output k, counted from 1, or the hidden ones for 0."""
    return " ".join(map(tuple_text, design.columns(k).values()))


def _eigenstructure(design: StaticDesign, band: Band | None) -> Iterator[tuple[str, str]]:
    """Labelled facts that only static gains have."""
    problem = design.problem
    yield "partition", str(design.partition)
    if design.columns(0):
        yield "hidden", _tuples(design, 0)
    for q, H in enumerate(design.hidden_dynamics if design.hidden_dimension else ()):
        label = f"hidden, mode {q + 1}" if len(design.F) > 1 else "hidden"
        yield label, spectrum_text(spectrum(H))
    if band is not None:
        source = "the settling time" if problem.goal.settling_time else "the plant's time scales"
        yield "band", band_text(band) + ("" if problem.goal.band else f", chosen from {source}")
    if not design.has_common_steady_state:
        yield (
            "steady state",
            "y rests at r, but the hidden states may move at a switch, within bounds",
        )
    elif problem.plant.n <= _MOST_PRINTED_COLUMNS:
        yield "steady state", numbers(design.x_ss.entries)


def _simulated(appraisal: Appraisal) -> Iterator[str]:
    """The lines on what floating point shows: the step, the margins and the disturbances."""
    if not appraisal.fits_doubles:
        yield "Not simulated: these numbers are beyond floating point."
        return
    yield f"Simulated from x0{figures.conditions_text(appraisal)} (floating point, not proved):"
    yield table(figures.performance_rows(appraisal), "<>")
    facts = list(figures.robustness_rows(appraisal))
    if isinstance(appraisal.design, StaticDesign):
        facts.append(("condition of V", f"{appraisal.performance.condition:.3g}"))
    yield ""
    yield table(facts)
    if rows := figures.disturbance_rows(appraisal):
        yield ""
        yield table(rows, "<<>")


def _gains(design: Design) -> Iterator[str]:
    """The lines on the controller: its own dynamics, and its gains if they fit a screen."""
    plant, kind, terms = design.problem.plant, design.controller.kind, _terms(design)
    is_shared = design.problem.goal.same_gains and len(plant.modes) > 1
    labels = [""] if is_shared else [str(q + 1) for q in range(len(plant.modes))]
    if kind != "static":
        yield f"The controller is {kind}{', and the same in every mode' * is_shared}, with"
        yield f"  {dynamics_text(design)}"
    if plant.n > _MOST_PRINTED_COLUMNS or plant.m * len(labels) > _MOST_PRINTED_ROWS:
        yield f"The gains for {law_text(design)} are in the record; `export` writes them as floats."
        return
    yield f"Gains for {law_text(design)}, shown to 4 digits (run only what `export` writes):"
    is_wide = sum(matrices[0].width for _, _, matrices in terms) > _MOST_COLUMNS_BESIDE
    for group in (terms[:1], terms[1:]) if is_wide and kind != "static" else (terms,):
        yield table(_gain_rows(plant, group, labels), "<>")


def _gain_rows(plant: Plant, terms: list[_Term], labels: list[str]) -> Iterator[list[str]]:
    """These gains side by side: for each mode's label, a heading and then a row per input."""
    for q, label in enumerate(labels):
        heading = [f"F{label}" if terms[0].gain == "F" else ""]
        for gain, _, matrices in terms:
            names = [""] if matrices[q].width == 1 else [f":{y}" for y in plant.output_names]
            heading += plant.state_names if gain == "F" else [f"{gain}{label}{x}" for x in names]
        yield heading
        gains = Matrix.hstack(*(term.matrices[q] for term in terms))
        for name, row in zip(plant.input_names, gains.rows, strict=True):
            yield [name, *(approximate_text(x, 4) for x in row)]
