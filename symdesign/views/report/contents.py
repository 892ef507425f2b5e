"""What a report says about a design, section by section."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symdesign.analysis.fragility import fragilities
from symdesign.analysis.wording import roots_text
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import approximate_text, short_text
from symdesign.exact.spectrum import spectrum
from symdesign.guarantees.settling import settling_bound
from symdesign.model import Design, Guarantee
from symdesign.model.gains import Assessment
from symdesign.simulation import signals
from symdesign.simulation.envelope import envelope
from symdesign.simulation.performance import natural_horizon, performance
from symdesign.simulation.trajectory import trajectory
from symdesign.views.design import performance_rows
from symdesign.views.problem import plant_line, settings
from symdesign.views.report.blocks import (
    TALL,
    Block,
    Commands,
    Heading,
    Picture,
    Table,
    column_tables,
    matrix_tables,
    minus,
)
from symdesign.views.report.curves import curve_blocks
from symdesign.views.responses.plot import response_figure
from symdesign.views.rounding import bound_rows
from symdesign.views.text import bound_text

_DIGITS = 5
"""Of the plant and of V."""

_MOST_ENTRIES = 20_000
"""Of the matrices that one section prints."""

_MEANINGS = {
    Guarantee.NON_OVERSHOOTING: "Non-overshooting: from x_0, the error y − r never changes sign.",
    Guarantee.MONOTONIC_FROM_X0: "Monotonic from x_0: the output only ever moves towards r.",
    Guarantee.MONOTONIC: "Monotonic: from every state, the output only ever moves towards r.",
    Guarantee.NONE: "None: the output tends to r, but may overshoot.",
}


@dataclass(frozen=True)
class Evidence:
    """What the checker and the rounding proofs have established."""

    record: bytes
    claims: Sequence[str]
    """All that the checker proves of the record."""
    printed: Assessment
    """Of the decimals that the report shows."""
    binary: Sequence[Assessment]


def report_blocks(design: Design, evidence: Evidence) -> list[Block]:
    return [
        *_guarantees(design),
        *_problem(design),
        *_responses(design),
        *curve_blocks(design),
        *_eigenstructure(design),
        *_gains(design, evidence.printed),
        *_rounding(design, [evidence.printed, *evidence.binary]),
        *_checking(evidence),
        *_matrices(design),
    ]


def _guarantees(design: Design) -> Iterator[Block]:
    problem, plant = design.problem, design.problem.plant
    yield Heading("Guarantees")
    scope = " under arbitrary switching" * (len(plant.modes) > 1)
    yield (
        f"With the state feedback {_law(design)}, it is proved that the loop is stable{scope}, "
        "that y tends to r, and that each output does as follows"
        + " at the samples" * plant.discrete
        + ". From x_0, each error is within 2% of its step for good at the time under “settled by”."
    )
    rows = [("output", "r", "goal", "guarantee", "status", "settled by")]
    for k, (name, claim) in enumerate(zip(plant.output_names, design.claims, strict=True), 1):
        status = "proved" + ", goal missed" * (k in design.missed_outputs)
        status = "not proved" if claim.guarantee is Guarantee.NONE else status
        time = bound_text(settling_bound(design, k)) if problem.steps[k - 1] != 0 else "–"
        r, goal = minus(short_text(problem.reference[k - 1])), problem.goal.guarantees[k - 1]
        rows.append((name, r, goal.value, claim.guarantee.value, status, time))
    yield Table(rows, "<><<<>")
    found = {claim.guarantee for claim in design.claims}
    further = ["Each guarantee holds from the further initial states below, too."]
    meanings = [text for word, text in _MEANINGS.items() if word in found]
    yield " ".join(meanings + further * (len(problem.starts) > 1))
    if warnings := fragilities(design):
        yield Table([("warning", text) for text in warnings], has_head=False)


def _problem(design: Design) -> Iterator[Block]:
    problem, plant = design.problem, design.problem.plant
    q = "_q" * (len(plant.modes) > 1)
    yield Heading("Plant")
    yield (
        f"The plant is {'x⁺' if plant.discrete else 'dx/dt'} = A{q} x + B{q} u and y = C x"
        + ". The mode q may switch at any time, and the controller knows it" * bool(q)
        + ". The last section has the matrices."
    )
    rows = [("source", problem.source)] * bool(problem.source) + [("size", plant_line(plant))]
    named = ("states", "inputs")
    rows += [(key, x if key in named else minus(x)) for key, x in settings(problem)]
    yield Table(rows, has_head=False)


def _responses(design: Design) -> Iterator[Block]:
    plant, horizon = design.problem.plant, natural_horizon(design)
    count, figures = len(plant.modes), performance(design)
    dwell = signals.natural_dwell(horizon, count, plant.discrete)
    run = trajectory(design, signals.until(horizon, signals.periodic([dwell] * count)))
    yield Heading("Responses")
    yield (
        "These values are simulated from x_0 in floating point, and are no part of the proof"
        + ". Each is the worst over several switching signals" * (count > 1)
        + f". The inputs reach {max(figures.peak_inputs):.4g} in size."
    )
    yield Table(performance_rows(design, figures), "<>")
    switching = (
        f", with the mode changing at intervals of {short_text(dwell)}"
        f"{' samples' * plant.discrete}. The shading bounds the outputs under all switching signals"
    )
    yield Picture(
        "responses",
        response_figure(run, envelope(design, run.elapsed)),
        f"The response with the exact gains{switching * (count > 1)}.",
    )


def _eigenstructure(design: Design) -> Iterator[Block]:
    problem, h = design.problem, design.hidden_dimension
    yield Heading("Eigenstructure")
    yield (
        f"The partition is {design.partition}: the dimension that is hidden from all outputs, and "
        "then the number of eigenvectors that show in each output alone. An error is the sum of "
        "its eigenvectors’ terms, which start at α and decay with these eigenvalues."
    )
    alpha = (design.V_inverse @ (Matrix.column(problem.x0) - design.x_ss)).entries[h:]
    vectors = design.eigenvectors
    columns = [
        ["column of V", *(f"v{j}" for j in range(h + 1, problem.plant.n + 1))],
        ["shown in", *(problem.group_name(x.output)[:30] for x in vectors)],
        ["α", *(_number(a) if x.output else "" for a, x in zip(alpha, vectors, strict=True))],
    ]
    for q in range(len(design.F)):
        columns.append([_mode(design, q), *(_number(x.eigenvalues[q], 8) for x in vectors)])
    yield from column_tables(columns)
    if h:
        yield (
            f"V begins with a basis of the hidden subspace, of dimension {h}. A quadratic Lyapunov "
            "function in the record proves the motion there stable. Its eigenvalues are:"
        )
        rows = []
        for q, H in enumerate(design.hidden_dynamics):
            roots = (word for f in spectrum(H) for word in roots_text(f) * f.multiplicity)
            rows.append((_mode(design, q), minus(", ".join(roots))))
        yield Table(rows, has_head=False)
    if not design.has_common_steady_state:
        yield "While y rests at r, the hidden states may move at a switch, within bounds."


def _gains(design: Design, printed: Assessment) -> Iterator[Block]:
    plant, gains = design.problem.plant, printed.gains
    yield Heading("Gains")
    largest = approximate_text(design.largest_gain, 4)
    yield (
        f"The gains are for {_law(design)}, not for u = −K x. The record holds them exactly, "
        f"and `symdesign export` writes them to a file. The largest entry of F is {largest}."
    )
    if plant.m * plant.n * len(plant.modes) > _MOST_ENTRIES:
        return
    verdict = "The next section has what is proved for exactly these numbers."
    if printed.overshoot is None:
        verdict = "Do not run these numbers: so rounded, they are not proved stable."
    yield f"Here are {gains.description}{', without rows of zeros' * (plant.m > TALL)}. {verdict}"
    for q, (F, G) in enumerate(zip(gains.F, gains.G, strict=True)):
        names = (*plant.state_names, "G")
        symbol = _indexed(design, "F", q) + ", " + _indexed(design, "G", q)
        yield from matrix_tables(symbol, Matrix.hstack(F, G), plant.input_names, names, 17)


def _rounding(design: Design, assessments: Sequence[Assessment]) -> Iterator[Block]:
    yield Heading("Rounding")
    yield (
        "Rounded gains no longer share eigenvectors, so each rounding has a proof of its own. The "
        "bounds hold for all time, and the offset is the error that may remain in the long run."
    )
    scope = " under arbitrary switching" * (len(design.F) > 1)
    scope += ", with these bounds" + " at the samples" * design.problem.plant.discrete
    for found in assessments:
        if rows := bound_rows(design, found):
            yield f"For {found.gains.description}, the loop is proved stable{scope}:"
            yield Table([rows[0], *((name, *map(minus, row)) for name, *row in rows[1:])], "<>")
        else:
            yield f"For {found.gains.description}, stability could not be proved."


def _checking(evidence: Evidence) -> Iterator[Block]:
    yield Heading("Checking the record")
    yield (
        "The design record holds the problem, the exact gains and all the evidence. A checker that "
        "shares no code with the solver has proved these claims from it:"
    )
    yield Table([("proved", claim) for claim in evidence.claims], has_head=False)
    yield (
        "To repeat that, run the first command, or the other two: the checker is one file that "
        "needs Python alone. The record as symdesign writes it has the SHA-256 digest shown."
    )
    yield Commands(
        [
            "symdesign verify record.json",
            "symdesign checker -o check.py",
            "python check.py record.json",
            f"# SHA-256 {hashlib.sha256(evidence.record).hexdigest()}",
        ]
    )
    yield (
        "The method builds on K. Wulff, M. C. Honecker, R. Schmid and J. Reger: Non-overshooting "
        "output shaping for switched linear systems under arbitrary switching using "
        "eigenstructure assignment."
    )


def _matrices(design: Design) -> Iterator[Block]:
    plant = design.problem.plant
    yield Heading("Matrices")
    if plant.n * ((plant.n + plant.m) * len(plant.modes) + plant.n + plant.p) > _MOST_ENTRIES:
        yield "The plant and the basis V are too large to print. The record holds them."
        return
    yield (
        f"The plant, the basis V and the steady state, to {_DIGITS} significant digits. The record "
        "holds them exactly." + " Rows of zeros are left out." * (plant.n > TALL)
    )
    x, v = plant.state_names, [f"v{j}" for j in range(1, plant.n + 1)]
    for q, mode in enumerate(plant.modes):
        yield from matrix_tables(_indexed(design, "A", q), mode.A, x, x, _DIGITS)
        yield from matrix_tables(_indexed(design, "B", q), mode.B, x, plant.input_names, _DIGITS)
    yield from matrix_tables("C", plant.C, plant.output_names, x, _DIGITS)
    yield from matrix_tables("V", design.V, x, v, _DIGITS)
    yield from matrix_tables("x_ss", design.x_ss.T, [""], x, _DIGITS)


def _law(design: Design) -> str:
    return "u = F_q x + G_q" if len(design.F) > 1 else "u = F x + G"


def _indexed(design: Design, letter: str, q: int) -> str:
    return f"{letter}_{q + 1}" if len(design.F) > 1 else letter


def _mode(design: Design, q: int) -> str:
    return f"λ in mode {q + 1}" if len(design.F) > 1 else "λ"


def _number(value: Rational, digits: int = 6) -> str:
    return minus(approximate_text(value, digits))
