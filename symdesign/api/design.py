"""A certified design, and all that can be done with one."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from symdesign import model
from symdesign.api.certificates import checked_design, read_document
from symdesign.api.initial_set import InitialSet, start_of
from symdesign.api.problem import Problem
from symdesign.api.static_gains import StaticMembers
from symdesign.exact.rational import to_float, to_sympy
from symdesign.reading.messages import note
from symdesign.writing.record import record_document, write_record

if TYPE_CHECKING:
    from symdesign.api.options import Number, Numbers
    from symdesign.api.rounding import RoundedGains
    from symdesign.api.simulation import Simulation
    from symdesign.api.variation import Variation
    from symdesign.model.claims import Scope
    from symdesign.model.controller import Kind
    from symdesign.simulation.appraisal import Appraisal
    from symdesign.simulation.margins import Margins
    from symdesign.simulation.performance import Performance


@dataclass(frozen=True, repr=False)
class Design(StaticMembers):
    """A controller with its proofs, as `design` and `load_design` return it.

    The gains are for u = F x + …, not for u = −K x. Exact values are sympy objects, and what
    differs by mode is a tuple with an entry per mode. For numpy arrays, use `rounded`. The members
    for static gains, such as `F`, `G` and `V`, raise an error if the controller has a state.

    Attributes
    ----------
    cut_short : bool
        Whether the time limit or Ctrl-C ended the search. The design is certified all the same.

    Examples
    --------
    >>> import symdesign
    >>> design = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]})
    >>> design.kind, design.guarantees["y1"], float(design.settled_by["y1"])
    ('static', 'monotonic', 1.96)
    >>> design.F[0], design.G[0]
    (Matrix([[-2]]), Matrix([[2]]))
    """

    _model: model.Design
    _band: model.Band | None = None
    cut_short: bool = False

    @property
    def problem(self) -> Problem:
        """The problem that this design solves."""
        return Problem(self._model.problem)

    @property
    def kind(self) -> Kind:
        """The kind of controller: "static", "filtered" or "integral"."""
        return self._model.controller.kind

    @property
    def scope(self) -> Scope:
        """When the guarantees hold. Stability always holds under arbitrary switching.

        "switching" means under arbitrary switching, and "each-mode" from t = 0 until the first
        switch.
        """
        return self._model.claims.scope

    @property
    def guarantees(self) -> Mapping[str, str]:
        """Per output name, the strongest guarantee that is proved, or "none"."""
        return MappingProxyType({name: x.guarantee.value for name, x in self._claims.items()})

    @property
    def settled_by(self) -> Mapping[str, Any]:
        """Per output name, an exact time from which the error is proved within 2% of its step.

        It is None for an output that has no step.
        """
        times = ((name, claim.settled_by) for name, claim in self._claims.items())
        return MappingProxyType({name: x if x is None else to_sympy(x) for name, x in times})

    @property
    def band(self) -> tuple[Any, Any] | None:
        """The band (fast, slow) in which the search placed eigenvalues; None if it did not run."""
        return self._band and (to_sympy(self._band.fast), to_sympy(self._band.slow))

    @property
    def largest_gain(self) -> float:
        """The largest entry of any F, in size."""
        return to_float(self._model.largest_gain)

    @property
    def performance(self) -> Performance:
        """The simulated settling times, undershoots and peaks. They are not proved."""
        return self._appraisal.performance

    @property
    def margins(self) -> Margins:
        """The gain and phase margins, and the offset that a 1% model error causes. Not proved."""
        return self._appraisal.margins

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may disappoint on the real plant, such as a poor margin, and what would help."""
        from symdesign.views.warnings import warnings

        return tuple(warnings(self._appraisal))

    @property
    def initial_set(self) -> InitialSet:
        """X0: the initial states from which no output overshoots."""
        return InitialSet(self._model)

    def vary(self, output: Any, index: Any, *, mode: Any = None) -> Variation:
        """Derive the static gains in closed form, with some eigenvalues left symbolic.

        With two eigenvalues open, the result's `region` shows where the design meets its goal.

        Parameters
        ----------
        output : int, str or list of them
            The output, by name or counted from 1, or "hidden". A list has one for each index.
        index : int or list of int
            Which of that output's tuples to vary, counted from 1.
        mode : int or list of int, optional
            The modes whose eigenvalues to vary, counted from 1. By default, all.

        Returns
        -------
        Variation

        Raises
        ------
        InputError
            If there is no such tuple, or if the controller has a state.
        ImpossibleError
            If the tuple has an eigenvector only because it lies on the rank-drop locus.
        """
        from symdesign.api.variation import vary

        return vary(self._model, output, index, mode=mode)

    def rounded(
        self, *, digits: int | None = None, single: bool = False, tolerance: Number | None = None
    ) -> RoundedGains:
        """Round the gains to numpy arrays, and prove what the rounded numbers do.

        Parameters
        ----------
        digits : int, optional
            Keep this many significant decimal digits. By default the gains become doubles.
        single : bool, default False
            Round to single precision.
        tolerance : number, optional
            The share of each step that overshoot and offset may reach. Without `digits` or
            `single`, the fewest digits that meet it are chosen.

        Returns
        -------
        RoundedGains
            The arrays with their proved bounds. Its `objection` says if they are unfit to run.

        Examples
        --------
        >>> import symdesign
        >>> symdesign.design(A=0, B=3, C=1, eigenvalues={"y1": [-2]}).rounded(digits=3).F[0]
        array([[-0.667]])
        """
        from symdesign.api.export import rounded

        return rounded(self._model, digits, single, tolerance)

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        digits: int | None = None,
        single: bool = False,
        tolerance: Number | None = None,
        force: bool = False,
    ) -> RoundedGains:
        """Round the gains as `rounded` does, and write them to a file.

        Parameters
        ----------
        path : str or path-like
            The extension chooses the format: .npz, .mat, .m, .json, .csv, .tex or .h.
        digits, single, tolerance
            As for `rounded`.
        force : bool, default False
            Write the gains even if they have no proof, or miss the tolerance.

        Returns
        -------
        RoundedGains
            The numbers that were written.

        Raises
        ------
        UndecidedError
            If the rounded gains have no proof, and `force` is not set. Nothing is written then.

        Examples
        --------
        >>> import symdesign
        >>> design = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]})
        >>> design.export("gains.h", single=True).stable
        True
        """
        from symdesign.api.export import export, require_written

        return require_written(export(self._model, path, digits, single, tolerance, force), force)

    def simulate(
        self,
        signal: str | int | Sequence[tuple[int, Number]] = "periodic",
        *,
        dwell: Numbers | None = None,
        seed: int | None = None,
        horizon: Number | None = None,
        samples: int | None = None,
        x0: Numbers | None = None,
        reference: Numbers | None = None,
        digits: int | None = None,
        single: bool = False,
        gains: Any = None,
        envelope: bool = False,
    ) -> Simulation:
        """Simulate the closed loop under one switching signal, in floating point.

        Modes count from 1. In discrete time, all durations count samples.

        Parameters
        ----------
        signal : {"periodic", "random"}, int or list of (mode, duration), default "periodic"
            Each mode in turn, the modes at random, one mode alone, or these modes for these times.
        dwell : number or sequence of numbers, optional
            The time spent in every mode, or in each; for the random signal, its mean. By default
            there are many switches, unless the guarantees end at the first one: then the outputs
            have time to settle before it.
        seed : int, optional
            The seed of the random signal. The default is 0.
        horizon : number, optional
            How long to simulate. By default, until the list ends or the outputs have settled.
        samples : int, optional
            How many evenly spaced samples to take, beside those at the switches.
        x0, reference : array_like, optional
            Another initial state, and another set-point. The guarantees do not carry over. Static
            gains get G = Kr r, and a controller with a state keeps its stored start.
        digits : int, optional
            Round the gains to this many significant digits. By default they are exact.
        single : bool, default False
            Round the gains to single precision.
        gains : path-like, mapping or RoundedGains, optional
            Other gains to run, named as `export` names them.
        envelope : bool, default False
            Add bounds on y over all switching signals. They are for exact static gains only.

        Returns
        -------
        Simulation

        Raises
        ------
        InputError
            If an option is malformed, or does not fit the plant or the controller.
        UndecidedError
            If the response leaves the range of floating point.

        Examples
        --------
        >>> import symdesign
        >>> design = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]})
        >>> design.simulate(horizon=1, reference=10).y[-1].round(2)
        array([8.65])
        """
        from symdesign.api.simulation import chosen_gains, simulated
        from symdesign.api.switching import read_signal
        from symdesign.simulation.loop import retargeted
        from symdesign.views.text import numbers

        design = retargeted(self._model, *start_of(self._model, x0, reference))
        stays = read_signal(design, signal, dwell, seed, horizon)
        chosen = chosen_gains(self._model, design.problem.reference, digits, single, gains)
        if design is not self._model and self.kind != "static":
            start = (self._model if chosen is None else chosen).controller.start
            note(f"the controller's own state begins at its stored start, {numbers(start)}")
        return simulated(design, stays, chosen, samples, envelope)

    def closed_loops(self) -> tuple[Any, ...]:
        """Build the closed loop of each mode as a python-control system from r to y, in doubles.

        Returns
        -------
        tuple of control.StateSpace
            Their state is that of the plant, followed by that of the controller.

        Raises
        ------
        ImportError
            If python-control is not installed.
        InputError
            If the plant cannot hold every reference, so that static gains have no Kr.
        """
        from symdesign.api.systems import closed_loops

        return closed_loops(self._model)

    def controller(self) -> tuple[Any, ...]:
        """Build the controller of each mode as a python-control system, in doubles.

        Returns
        -------
        tuple of control.StateSpace
            Each goes from the stacked vector (x, y, r) to u. Static gains give one with no state.

        Raises
        ------
        ImportError, InputError
            As for `closed_loops`.
        """
        from symdesign.api.systems import controllers

        return controllers(self._model)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write a document to publish.

        Parameters
        ----------
        path : str or path-like
            It ends in .html for one page, or in .tex for LaTeX with its figures beside it.
        """
        from symdesign.api.report import write_report

        write_report(self._model, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the record, which `verify` and `load_design` read.

        Parameters
        ----------
        path : str or path-like
            A file for the JSON.

        Examples
        --------
        >>> import symdesign
        >>> symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]}).save("design.json")
        >>> symdesign.verify("design.json").valid
        True
        """
        write_record(path, self.to_json())

    def to_json(self) -> dict[str, Any]:
        """The record as plain data, with every number exact."""
        return record_document(self._model)

    def __str__(self) -> str:
        from symdesign.views.design import design_text

        return design_text(self._appraisal, self._band)

    @property
    def _claims(self) -> dict[str, model.OutputClaim]:
        names = self._model.problem.plant.output_names
        return dict(zip(names, self._model.claims.outputs, strict=True))

    @cached_property
    def _appraisal(self) -> Appraisal:
        from symdesign.simulation.appraisal import Appraisal

        return Appraisal(self._model)


def band_note(design: Design) -> str | None:
    """A sentence on the band that the search chose, which the record does not keep."""
    from symdesign.views.design import band_text

    return design._band and f"the free eigenvalues lie in the band {band_text(design._band)}"


def load_design(record: Any) -> Design:
    """Verify a record, and return the design in it.

    Parameters
    ----------
    record : str, path-like or mapping
        The path of a record, or its JSON data.

    Returns
    -------
    Design

    Raises
    ------
    InputError
        If the record cannot be read.
    ImpossibleError
        If the checker rejects one of its claims.

    Examples
    --------
    >>> import symdesign
    >>> record = symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]}).to_json()
    >>> symdesign.load_design(record).largest_gain
    2.0
    """
    return Design(checked_design(*read_document(record)))
