"""What every file of gains holds, whatever its syntax. See "Formats" in docs/export.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from symdesign.exact import Matrix
from symdesign.exact.rational import decimal_text, to_float
from symdesign.model import Controller, Design, Plant
from symdesign.model.gains import Assessment
from symdesign.text import printable

LAWS = {
    "static": "u = F x + G",
    "filtered": "u = Fx x + Kf rho + Kr r",
    "integral": "u = Fx x + Ki xi + Kf rho + Kr r",
}
"""In the names of the files. A controller with a state calls its state feedback Fx, so that a
program that was written for static gains finds no F1, and stops."""


class Variable(NamedTuple):
    """One named array of a file."""

    letter: str
    """The name without the mode, such as F or Kr."""
    mode: int | None
    """Counted from 1, or None for a variable that serves all modes."""
    matrix: Matrix
    rows: Sequence[str]
    columns: Sequence[str] = ("value",)
    """The names of the signals that the rows and the columns stand for."""
    shape: Literal["matrix", "vector", "scalar"] = "matrix"

    @property
    def name(self) -> str:
        """The name in the file, such as F1."""
        return f"{self.letter}{self.mode or ''}"

    @property
    def cells(self) -> list[list[str]]:
        """The entries as decimals, with every digit."""
        return [[str(decimal_text(x)) for x in row] for row in self.matrix.rows]


@dataclass(frozen=True)
class Contents:
    """The numbers and the words that a writer puts into its syntax."""

    design: Design
    found: Assessment
    notes: Sequence[str]
    """Lines for people. They must be printable, and a user's text must never begin one."""
    stem: str
    """The name of the file, without its extension."""

    @property
    def plant(self) -> Plant:
        """The plant with the driven inputs and the steered outputs."""
        return self.design.problem.plant

    @property
    def controller(self) -> Controller:
        """The rounded controller."""
        return self.found.gains.controller

    @property
    def law(self) -> str:
        """The control law, in the names of the variables."""
        return LAWS[self.controller.kind]

    @property
    def is_single(self) -> bool:
        """Whether binary formats store singles."""
        return self.found.gains.precision == "single"

    @property
    def names(self) -> dict[str, list[str]]:
        """The names of the states, the inputs and the outputs, each on one line."""
        keys = ("state_names", "input_names", "output_names")
        return {key: list(map(printable, getattr(self.plant, key))) for key in keys}

    @property
    def variables(self) -> list[Variable]:
        """The gains of each mode. A controller with a state adds its filter rate and its start."""
        controller, (x, u, y) = self.controller, self.names.values()
        modes = list(enumerate(controller.F, 1))
        if controller.kind == "static":
            found = []
            for q, F in modes:
                G = Variable("G", q, controller.G[q - 1], u, shape="vector")
                found += [Variable("F", q, F, u, x), G]
            Kr = enumerate(controller.Kr or (), 1)
            return found + [Variable("Kr", q, matrix, u, y) for q, matrix in Kr]
        groups = {"Fx": controller.F, "Ki": controller.Ki, "Kf": controller.Kf, "Kr": controller.Kr}
        rate, start = Matrix.column([controller.filter_rate]), Matrix.column(controller.start)
        return [
            *(
                Variable(letter, q, group[q - 1], u, x if letter == "Fx" else y)
                for q, _ in modes
                for letter, group in groups.items()
                if group
            ),
            Variable("filter_rate", None, rate, [""], shape="scalar"),
            Variable("controller_start", None, start, self._own_states, shape="vector"),
        ]

    @property
    def systems(self) -> list[Variable]:
        """Ak, Bk, Ck and Dk of each mode, from (x, y, r) to u. Static gains have none.

        They hold only 0, ±1, the gains, and ± the filter rate or its distance from 1. So they need
        no further rounding, and the proof covers them too.
        """
        if not self.controller.order:
            return []
        (x, u, y), own = self.names.values(), self._own_states
        read = [*x, *y, *(f"{name}_ref" for name in y)]
        labels = {"Ak": (own, own), "Bk": (own, read), "Ck": (u, own), "Dk": (u, read)}
        return [
            Variable(letter, q + 1, matrix, *labels[letter])
            for q in range(len(self.plant.modes))
            for letter, matrix in zip(labels, self.controller.system(q, self.plant), strict=True)
        ]

    @property
    def settings(self) -> dict[str, Any]:
        """The set-point and the sampling period as doubles, for a controller with a state."""
        if not self.controller.order:
            return {}
        period = {"sample_time": to_float(self.plant.dt)} if self.plant.dt else {}
        return {"reference": list(map(to_float, self.design.problem.reference)), **period}

    @property
    def facts(self) -> dict[str, Any]:
        """For formats without comments: the notes, and what a program may want from them."""
        bounds = {"overshoot_bound": self.found.overshoot, "offset_bound": self.found.offset}
        kind = {"controller_kind": self.controller.kind, "scope": self.design.claims.scope}
        return {
            "control_law": self.law,
            **(kind if self.controller.order else {}),
            "notes": list(self.notes),
            **self.names,
            **self.settings,
            "proved_stable": self.found.overshoot is not None,
            **{key: list(map(to_float, values)) for key, values in bounds.items() if values},
        }

    @property
    def _own_states(self) -> list[str]:
        return self.controller.state_names(self.names["output_names"])


def aligned(cells: Sequence[Sequence[str]], separator: str) -> list[str]:
    """One line for each row of cells, with the columns flush right."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [separator.join(map(str.rjust, row, widths)) for row in cells]
