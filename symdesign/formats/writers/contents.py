"""What every file of gains holds, whatever its syntax."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from symdesign.analysis.wording import printable
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import approximate_text, decimal_text, to_float
from symdesign.formats import keys
from symdesign.model import Problem
from symdesign.model.gains import DOUBLE_DIGITS, Assessment

LAW = "u = F x + G"


class Variable(NamedTuple):
    letter: str
    """F, G or Kr."""
    mode: int
    """Counted from 1."""
    matrix: Matrix

    @property
    def name(self) -> str:
        return f"{self.letter}{self.mode}"

    @property
    def cells(self) -> list[list[str]]:
        """The decimals, with every digit."""
        return [[str(decimal_text(x)) for x in row] for row in self.matrix.rows]


@dataclass(frozen=True)
class Contents:
    problem: Problem
    found: Assessment
    stem: str
    """The name of the file, without its extension."""

    @property
    def is_single(self) -> bool:
        return self.found.gains.precision == "single"

    @property
    def variables(self) -> list[Variable]:
        """F1, G1, F2, G2, …, then Kr1, Kr2, …."""
        gains, found = self.found.gains, []
        for q, (F, G) in enumerate(zip(gains.F, gains.G, strict=True), 1):
            found += [Variable("F", q, F), Variable("G", q, G)]
        return found + [Variable("Kr", q, Kr) for q, Kr in enumerate(gains.Kr or (), 1)]

    @property
    def names(self) -> dict[str, list[str]]:
        """Of the states, inputs and outputs, each on one line."""
        return {key: list(map(printable, getattr(self.problem.plant, key))) for key in keys.NAMES}

    @property
    def facts(self) -> dict[str, Any]:
        """For formats without comments: the notes, and what a program may want from them."""
        bounds = {"overshoot_bound": self.found.overshoot, "offset_bound": self.found.offset}
        return {
            "control_law": LAW,
            "notes": self.notes,
            **self.names,
            "proved_stable": self.found.overshoot is not None,
            **{key: list(map(to_float, values)) for key, values in bounds.items() if values},
        }

    @property
    def notes(self) -> list[str]:
        """Lines for people. They are printable, and a user's text never begins one."""
        return list(map(printable, [*self._usage(), *self._proof()]))

    def _usage(self) -> Iterable[str]:
        problem, plant, gains = self.problem, self.problem.plant, self.found.gains
        yield f"State feedback {LAW} (not u = -K x), written by symdesign."
        yield "In mode q, counted from 1, F is Fq and G is Gq."
        for label, text in (("Problem", problem.name), ("Source", problem.source)):
            if text:
                yield f"{label}: {text}"
        for label, names in zip(("States", "Inputs", "Outputs"), self.names.values(), strict=True):
            yield f"{label}: {', '.join(names)}"
        if plant.discrete:
            yield f"Discrete time{f', with dt = {_numbers([plant.dt])}' if plant.dt else ''}."
        if problem.rounded_digits:
            yield f"The model was rounded to {problem.rounded_digits} digits before the design."
        yield f"G is for the reference r = ({_numbers(problem.reference)})."
        if gains.Kr:
            yield "For another reference, G = Kr r, with Kr = Krq. The bounds are for Gq alone."
        else:
            yield "There is no Kr, for the design cannot hold every reference."
        if isinstance(gains.precision, int) and gains.precision > DOUBLE_DIGITS:
            yield "Use every digit: these numbers are not meant to be read as doubles."

    def _proof(self) -> Iterable[str]:
        found, problem = self.found, self.problem
        if found.overshoot is None or found.offset is None:
            yield f"NOT PROVED: nothing is known of {found.gains.description}, not even stability."
            return
        samples = " at the samples" * problem.plant.discrete
        others = " and the problem's other initial states" * (len(problem.starts) > 1)
        yield f"Proved for {found.gains.description}: stable under arbitrary switching."
        yield f"From x0 = ({_numbers(problem.x0)}){others}, in the outputs' units{samples}:"
        for row in zip(problem.plant.output_names, found.overshoot, found.offset, strict=True):
            name, overshoot, offset = row[0], *map(decimal_text, row[1:])
            yield f"Output {name} overshoots by at most {overshoot}, and ends within {offset} of r."
        yield "Rounding in the controller's own arithmetic is not covered."


def aligned(cells: Sequence[Sequence[str]], separator: str) -> list[str]:
    """One line a row, with columns flush right."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [separator.join(map(str.rjust, row, widths)) for row in cells]


def _numbers(values: Iterable[Rational]) -> str:
    return ", ".join(approximate_text(x, DOUBLE_DIGITS) for x in values)
