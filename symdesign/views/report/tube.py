"""The report's section on the evidence for a controller with a state: its tubes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from symdesign.exact.rational import approximate_text, to_float
from symdesign.guarantees.tube.spans import error_spans
from symdesign.model import Range, TubeDesign
from symdesign.simulation.trajectory import Trajectory
from symdesign.text import counted
from symdesign.views import figures
from symdesign.views.report.blocks import Block, Heading, Picture, Table, minus
from symdesign.views.text import interval_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS, _COLUMNS = 9, 3
"""The outputs that are drawn, and how many stand side by side. The table has all of them."""


def tube_blocks(design: TubeDesign, run: Trajectory) -> Iterator[Block]:
    """What a tube is, the interval that it gives each error, and a plot of the first one."""
    plant, is_integral = design.problem.plant, design.controller.kind == "integral"
    rate = approximate_text(design.controller.filter_rate, 4)
    decay = f"s, which starts at 1 and loses {rate} of itself in each sample"
    if not plant.discrete:
        decay = f"s = exp(−{rate} t)"
    motion = "change of x per sample" if plant.discrete else "derivative of x"
    z = f"the {motion}, together with y − r" if is_integral else "the state less its steady value"
    has_several = len(design.evidence.tubes) > 1
    yield Heading("The tube")
    yield (
        f"The filtered reference approaches r like {minus(decay)}. Let z be {z}. The record "
        f"holds an ellipsoid{' for each mode' * has_several}, and matrix inequalities which show "
        "that z never leaves s times that ellipsoid. This shrinking set is the tube. So each error "
        "y − r stays in s times the interval below. An interval on one side of zero rules out "
        "overshoot, and its size gives the settling time. One quadratic Lyapunov function proves "
        "stability."
    )
    if views := [tube.view.project for tube in design.evidence.tubes if tube.view]:
        hidden = counted(max(M.width - M.height for M in views), "direction")
        yield (
            f"The tube leaves out {hidden} of z that the controller hides from y. The motion there "
            "is stable but may be slow, so the inputs and the states may settle later than y."
        )
    spans = error_spans(design)
    rows = [
        (str(index + 1), name, minus(interval_text(span, 4)))
        for index, own in enumerate(spans)
        for name, span in zip(plant.output_names, own, strict=True)
    ]
    rows.insert(0, ("mode", "output", "(y − r)/s stays within"))
    yield Table(rows, "><>") if has_several else Table([row[1:] for row in rows], "<>")
    caption = f"The tube{' of mode 1' * has_several} (shaded), around the simulated outputs."
    if not run.is_at_rest:
        yield Picture("tube", _tube_figure(run, spans[0]), caption)


def _tube_figure(run: Trajectory, spans: Sequence[Range]) -> Figure:
    """Each output in its tube, for as long as the first tube holds."""
    design, plant = run.design, run.design.problem.plant
    has_switched = np.cumsum(run.modes != run.modes[0]) > 0
    rows = ~(has_switched & (design.claims.scope == "each-mode"))
    rate, elapsed = to_float(design.controller.filter_rate), run.elapsed[rows]
    t, s = run.t[rows], (1 - rate) ** elapsed if plant.discrete else np.exp(-rate * elapsed)
    count = min(plant.p, _MOST_PANELS)
    columns, lines = min(count, _COLUMNS), -(-count // _COLUMNS)
    figure = figures.new_figure(max(7.2, 2.9 * columns), 2.2 * lines + 0.5)
    for k in range(count):
        axes = figure.add_subplot(lines, columns, k + 1)
        low, high = (run.r[k] + s * to_float(end) for end in spans[k])
        axes.fill_between(t, low, high, color="#d9e6f5", linewidth=0)
        axes.axhline(run.r[k], color="0.15", linewidth=0.9, linestyle=(0, (4, 3)))
        for other in run.family:
            axes.plot(t, other.y[rows, k], color="#8fb4de", linewidth=0.7)
        axes.plot(t, run.y[rows, k], color="#1f5fa8", linewidth=1.5)
        axes.set_xlim(0, t[-1])
        axes.set_xlabel("sample" if plant.discrete and plant.dt is None else "time")
        axes.set_ylabel(figures.label(plant.output_names[k], 24))
        figures.tidy(axes)
    return figure
