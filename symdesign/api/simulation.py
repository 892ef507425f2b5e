"""`Design.simulate`: its options, and the response that it returns."""

from __future__ import annotations

import json
import logging
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symdesign import limits, model
from symdesign.api.export import precision_of
from symdesign.api.result import Result
from symdesign.api.rounding import gains_from
from symdesign.errors import InputError
from symdesign.exact.rational import to_float
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.simulation.envelope import Envelope, envelope
from symdesign.simulation.feedback import Array
from symdesign.simulation.signals import Signal
from symdesign.simulation.trajectory import Trajectory, trajectory
from symdesign.text import option
from symdesign.views import figures
from symdesign.views.responses import tables
from symdesign.views.responses.plot import response_figure
from symdesign.views.warnings import run_warnings
from symdesign.writing.output import file_kind, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (*figures.KINDS, ".csv", ".json")


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """A simulated response, as `Design.simulate` returns it. It is in floating point, not proved.

    Arrays are read-only, and have a row per sample. In continuous time each switching instant has
    two rows, before and after, because the inputs jump there. For a set of plants, the members
    describe the nominal one; the plot and `to_json` show others too.

    If the guarantees end at the first switch, and the outputs have settled by then, the overshoots,
    undershoots and settling times are those of the step up to that switch.

    Attributes
    ----------
    envelope : Envelope or None
        If it was asked for: `lower` and `upper`, shaped like `y`, and their `gap`.

    Examples
    --------
    >>> import symdesign
    >>> run = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]}).simulate(samples=101)
    >>> run.y.shape, run.overshoots
    ((101, 1), (0.0,))
    """

    _run: Trajectory
    envelope: Envelope | None

    @property
    def t(self) -> Array:
        """The time of each sample. In discrete time without a `dt`, it counts samples."""
        return _frozen(self._run.t)

    @property
    def mode(self) -> NDArray[np.int64]:
        """The active mode, counted from 1."""
        return _frozen(self._run.modes)

    @property
    def y(self) -> Array:
        """The steered outputs, with a column for each."""
        return _frozen(self._run.y)

    @property
    def u(self) -> Array:
        """The driven inputs, with a column for each."""
        return _frozen(self._run.u)

    @property
    def x(self) -> Array:
        """The plant's state, with a column for each entry."""
        return _frozen(self._run.x)

    @property
    def r(self) -> Array:
        """The reference, with an entry per steered output."""
        return _frozen(self._run.r)

    @property
    def watched(self) -> Array:
        """The watched outputs, with a column for each."""
        return _frozen(self._run.watched)

    @property
    def watched_names(self) -> tuple[str, ...]:
        """The names of the columns of `watched`."""
        return self._run.design.problem.watched_names

    @property
    def output_names(self) -> tuple[str, ...]:
        """The names of the columns of `y`."""
        return self._run.design.problem.plant.output_names

    @property
    def input_names(self) -> tuple[str, ...]:
        """The names of the columns of `u`."""
        return self._run.design.problem.plant.input_names

    @property
    def state_names(self) -> tuple[str, ...]:
        """The names of the columns of `x`."""
        return self._run.design.problem.plant.state_names

    @property
    def signal(self) -> tuple[tuple[int, float], ...]:
        """The (mode, duration) pairs that ran. Give them to `simulate` to run them again."""
        return tuple((q + 1, to_float(duration)) for q, duration in self._run.signal)

    @property
    def overshoots(self) -> tuple[float | None, ...]:
        """How far each output passes r, as a share of its step. None for a zero step."""
        return self._run.overshoots

    @property
    def undershoots(self) -> tuple[float | None, ...]:
        """How far each output goes the wrong way, as a share of its step. None for a zero step."""
        return self._run.undershoots

    @property
    def settling_times(self) -> tuple[float | None, ...]:
        """When each error comes within 2% of its step; None with no step, or if it ends outside."""
        return self._run.settling_times

    def plot(self, *, outputs_only: bool = False) -> Figure:
        """Draw the outputs with their references, the inputs and the mode.

        The figure also shows plants from the problem's set, a step in each disturbance, and a
        sampled plant between its samples, where the problem has those.

        Parameters
        ----------
        outputs_only : bool, default False
            Draw only the outputs, side by side.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return response_figure(self._run, self.envelope, outputs_only)

    def save(self, path: str | os.PathLike[str], *, outputs_only: bool = False) -> None:
        """Write the plot or the samples to a file.

        Parameters
        ----------
        path : str or path-like
            It ends in .svg, .pdf or .png for the plot, and in .csv or .json for the samples.
        outputs_only : bool, default False
            For a plot, draw only the outputs.

        Raises
        ------
        InputError
            If the extension is unknown, or the file cannot be written.
        """
        if (kind := file_kind(path, KINDS)) in figures.KINDS:
            figures.save(self.plot(outputs_only=outputs_only), path)
        elif outputs_only:
            raise InputError(f"{path}: only a plot can leave the inputs out; end it in .svg")
        elif kind == ".csv":
            write_file(path, tables.sheet(self._run, self.envelope))
        else:
            write_file(path, json.dumps(self.to_json()) + "\n")

    def to_json(self) -> dict[str, Any]:
        """The samples and their measures as plain data, as `simulate --json` prints them."""
        return tables.document(self._run, self.envelope)

    def __str__(self) -> str:
        return tables.summary(self._run, self.envelope)


def simulated(
    design: model.Design, signal: Signal, gains: model.Gains | None, samples: Any, bounded: bool
) -> Simulation:
    """Run the design, with its envelope if it is to be `bounded`, and log any warning."""
    if bounded and not isinstance(design, model.StaticDesign):
        raise InputError(
            f"the envelope is only for static gains, and this controller is "
            f"{design.controller.kind}. Leave out {option('envelope', True)}, and try some "
            f"signals with {option('signal', 'random')}"
        )
    run = trajectory(design, signal, gains, _sample_count(samples))
    for warning in run_warnings(run):
        logging.getLogger("symdesign").warning("warning: %s", warning)
    if bounded and isinstance(design, model.StaticDesign):
        return Simulation(run, envelope(design, run.elapsed))
    return Simulation(run, None)


def chosen_gains(
    design: model.Design,
    reference: model.Vector,
    digits: int | None,
    single: bool,
    source: Any,
) -> model.Gains | None:
    """The gains that the options ask for, set to this reference; None for the exact ones."""
    if source is not None and (single or digits is not None):
        raise InputError("other gains run as they are; leave out digits and single")
    if source is not None:
        gains = gains_from(source, design)
    elif single or digits is not None:
        gains = model.Gains.of(design, precision_of(digits, single))
    else:
        return None
    return gains if reference == design.problem.reference else gains.serving(reference)


def _sample_count(samples: Any) -> int | None:
    """The option `samples` as a whole number within the limit."""
    if samples is None:
        return None
    with located("samples"):
        if not 2 <= (count := entries.whole_number(samples)) <= limits.SAMPLES:
            raise InputError(f"give a number from 2 to {limits.SAMPLES}")
    return count


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
