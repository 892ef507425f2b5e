"""`Design.simulate`: its options, and the response that it returns."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symdesign import limits, model
from symdesign.api.export import precision_of
from symdesign.api.result import Result
from symdesign.api.rounding import RoundedGains
from symdesign.errors import InputError
from symdesign.exact.rational import to_float
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.formats.output import file_kind, write_file
from symdesign.simulation.envelope import Envelope
from symdesign.simulation.loop import Array, for_reference
from symdesign.simulation.performance import excursions
from symdesign.simulation.trajectory import Trajectory
from symdesign.views import figures
from symdesign.views.responses import tables
from symdesign.views.responses.plot import response_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (*figures.KINDS, ".csv", ".json")


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """A response in floating point, which proves nothing. Arrays have a row per sample.

    In continuous time each switching instant has two rows, before and after, for the inputs jump.
    """

    _run: Trajectory
    envelope: Envelope | None
    """If asked for: `lower` and `upper`, shaped like `y`, and their `gap`."""

    @property
    def t(self) -> Array:
        return _frozen(self._run.t)

    @property
    def mode(self) -> NDArray[np.int64]:
        """The active mode, counted from 1."""
        return _frozen(self._run.modes)

    @property
    def y(self) -> Array:
        return _frozen(self._run.y)

    @property
    def u(self) -> Array:
        return _frozen(self._run.u)

    @property
    def x(self) -> Array:
        return _frozen(self._run.x)

    @property
    def r(self) -> Array:
        return _frozen(self._run.r)

    @property
    def output_names(self) -> tuple[str, ...]:
        return self._run.design.problem.plant.output_names

    @property
    def input_names(self) -> tuple[str, ...]:
        return self._run.design.problem.plant.input_names

    @property
    def state_names(self) -> tuple[str, ...]:
        return self._run.design.problem.plant.state_names

    @property
    def signal(self) -> tuple[tuple[int, float], ...]:
        """The (mode, duration) pairs that ran. Give them to `simulate` to run them again."""
        return tuple((q + 1, to_float(duration)) for q, duration in self._run.signal)

    @property
    def overshoots(self) -> tuple[float | None, ...]:
        """How far each output passes r, as a share of its step. None for a zero step."""
        return excursions(self._run.design, self._run.errors)[1]

    @property
    def undershoots(self) -> tuple[float | None, ...]:
        """How far each output goes the wrong way, likewise."""
        return excursions(self._run.design, self._run.errors)[0]

    @property
    def settling_times(self) -> tuple[float | None, ...]:
        """When each error comes within 2% of its step; None with no step, or if it ends outside."""
        return self._run.settling_times

    def plot(self, *, outputs_only: bool = False) -> Figure:
        """A matplotlib figure of the outputs with their references, the inputs and the mode."""
        return response_figure(self._run, self.envelope, outputs_only)

    def save(self, path: str | os.PathLike[str], *, outputs_only: bool = False) -> None:
        """Write the plot as .svg, .pdf or .png, or the samples as .csv or .json."""
        if (kind := file_kind(path, KINDS)) in figures.KINDS:
            figures.save(self.plot(outputs_only=outputs_only), path)
        elif outputs_only:
            raise InputError(f"{path}: only a plot can leave the inputs out; end it in .svg")
        elif kind == ".csv":
            write_file(path, tables.sheet(self._run, self.envelope))
        else:
            write_file(path, json.dumps(self.to_json()) + "\n")

    def to_json(self) -> dict[str, Any]:
        return tables.document(self._run, self.envelope)

    def __str__(self) -> str:
        return tables.summary(self._run, self.envelope)


def chosen_gains(
    design: model.Design, reference: model.Vector, digits: int | None, single: bool, source: Any
) -> model.Gains | None:
    """None stands for the exact ones."""
    if source is not None and (single or digits is not None):
        raise InputError("other gains run as they are; leave out digits and single")
    if isinstance(source, RoundedGains) and source._design == design:
        gains = source._assessment.gains
    elif source is not None:
        from symdesign.formats.readers.gains import read_gains

        gains = read_gains(source, design.problem)
    elif single or digits is not None:
        gains = model.Gains.of(design, precision_of(digits, single))
    else:
        return None
    return gains if reference == design.problem.reference else for_reference(gains, reference)


def sample_count(samples: Any) -> int | None:
    if samples is None:
        return None
    with located("samples"):
        if not 2 <= (count := entries.whole_number(samples)) <= limits.SAMPLES:
            raise InputError(f"give a number from 2 to {limits.SAMPLES}")
    return count


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
