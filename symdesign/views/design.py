"""The summary of a design, as plain text."""

import math
from collections.abc import Iterator

from symdesign.analysis.wording import listed, printable, spectrum_text, tuple_text
from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, short_text
from symdesign.exact.spectrum import spectrum
from symdesign.guarantees.settling import settling_bound
from symdesign.model import Band, Design
from symdesign.simulation.performance import Performance
from symdesign.views.problem import plant_line
from symdesign.views.text import bound_text, counted, numbers, straying, table

_MOST_PRINTED_COLUMNS = 16
_MOST_PRINTED_ROWS = 48


def design_text(design: Design, performance: Performance, band: Band | None) -> str:
    problem = design.problem
    blocks = [
        f"{printable(problem.name) or 'Design'}: {plant_line(problem.plant)}",
        "\n".join(_proved(design, band)),
        "\n".join(_simulated(design, performance)),
        "\n".join(_gains(design)),
    ]
    return "\n\n".join(blocks)


def band_text(band: Band) -> str:
    return f"[{short_text(band.fast)}, {short_text(band.slow)}]"


def _proved(design: Design, band: Band | None) -> Iterator[str]:
    problem, plant = design.problem, design.problem.plant
    scope = (
        ", under arbitrary switching" * (len(plant.modes) > 1) + ", at the samples" * plant.discrete
    )
    yield f"Proved{scope}: the loop is stable, y tends to r, and"
    rows = [("output", "r", "guarantee", "settled by", "eigenvalues")]
    for k, (name, claim) in enumerate(zip(plant.output_names, design.claims, strict=True), 1):
        settled = bound_text(settling_bound(design, k)) if problem.steps[k - 1] != 0 else "-"
        rows.append(
            (
                name,
                short_text(problem.reference[k - 1]),
                claim.guarantee.value,
                settled,
                _tuples(design, k),
            )
        )
    yield table(rows, "<><><")
    yield ""
    yield table(_facts(design, band))


def _tuples(design: Design, k: int) -> str:
    return " ".join(map(tuple_text, design.columns(k).values()))


def _facts(design: Design, band: Band | None) -> Iterator[tuple[str, str]]:
    problem = design.problem
    yield "largest gain", approximate_text(design.largest_gain, 4)
    if problem.goal.input_weights:
        yield "  with weights", approximate_text(design.weighted_gain, 4)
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
    if len(problem.starts) > 1:
        further = [counted(len(problem.initial_states), "further state")] * bool(
            problem.initial_states
        )
        yield "holds from", listed(["x0", *further, *["the whole box"] * bool(problem.x0_box)])
    if problem.rounded_digits is not None:
        yield "model", f"rounded to {counted(problem.rounded_digits, 'digit')} before the design"


def _simulated(design: Design, performance: Performance) -> Iterator[str]:
    if math.isnan(performance.peak_inputs[0]):
        yield "Not simulated: these numbers are beyond floating point."
        return
    signals = ", worst of several switching signals" * (len(design.F) > 1)
    yield f"Simulated from x0{signals} (floating point, not proved):"
    yield table(performance_rows(design, performance), "<>")
    yield ""
    yield table(
        [
            ("peak input", f"{max(performance.peak_inputs):.4g}"),
            ("condition of V", f"{performance.condition:.3g}"),
        ]
    )


def performance_rows(design: Design, performance: Performance) -> list[tuple[str, str, str]]:
    rows = [("output", "settling time", "undershoot")]
    figures = (
        design.problem.plant.output_names,
        performance.settling_times,
        performance.undershoots,
        performance.peak_errors,
    )
    for name, time, undershoot, peak in zip(*figures, strict=True):
        rows.append(
            (
                name,
                "-" if time is None else f"{time:.3g}",
                straying(peak) if undershoot is None else f"{undershoot:.1%}",
            )
        )
    return rows


def _gains(design: Design) -> Iterator[str]:
    plant = design.problem.plant
    if plant.n > _MOST_PRINTED_COLUMNS or plant.m * len(plant.modes) > _MOST_PRINTED_ROWS:
        yield "The gains for u = F x + G are in the record; `export` writes them as floats."
        return
    yield "Gains for u = F x + G, shown to 4 digits (run only what `export` writes):"
    rows = []
    for q, (F, G) in enumerate(zip(design.F, design.G, strict=True), 1):
        rows.append((f"F{q}", *plant.state_names, f"G{q}"))
        for name, row, g in zip(plant.input_names, F.rows, G.entries, strict=True):
            rows.append((name, *map(_entry, (*row, g))))
    yield table(rows, "<>")


def _entry(value: Rational) -> str:
    return approximate_text(value, 4)
