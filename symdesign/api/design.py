"""A certified design, and all that can be done with one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from symdesign import model
from symdesign.analysis.fragility import fragilities
from symdesign.api.certificates import checked_design, read_document
from symdesign.api.initial_set import InitialSet, start_of
from symdesign.api.problem import Problem
from symdesign.api.result import Result
from symdesign.exact.rational import to_float, to_sympy
from symdesign.formats.record import record_document, write_record

if TYPE_CHECKING:
    from symdesign.api.rounding import RoundedGains
    from symdesign.api.simulation import Simulation
    from symdesign.api.variation import Variation
    from symdesign.simulation.performance import Performance


@dataclass(frozen=True, repr=False)
class Design(Result):
    """State feedback u = F_q x + G_q (not u = −K x), with its proofs.

    Matrices are exact sympy matrices, in tuples with one per mode. For floats, use `rounded`.
    """

    _model: model.Design
    _band: model.Band | None = None
    cut_short: bool = False
    """Whether the time limit or Ctrl-C ended the search. The design is certified all the same."""

    @property
    def problem(self) -> Problem:
        return Problem(self._model.problem)

    @property
    def F(self) -> tuple[Any, ...]:
        return tuple(F.to_sympy() for F in self._model.F)

    @property
    def G(self) -> tuple[Any, ...]:
        return tuple(G.to_sympy() for G in self._model.G)

    @property
    def Kr(self) -> tuple[Any, ...] | None:
        """G_q = Kr_q r for any reference r; None if the plant cannot hold every reference."""
        return None if self._model.Kr is None else tuple(Kr.to_sympy() for Kr in self._model.Kr)

    @property
    def x_ss(self) -> Any:
        return self._model.x_ss.to_sympy()

    @property
    def common_steady_state(self) -> bool:
        """If False, y rests at r, but the hidden states may move at a switch."""
        return self._model.has_common_steady_state

    @property
    def V(self) -> Any:
        """A basis of the hidden subspace, then the eigenvectors in the order of `eigenvalues`."""
        return self._model.V.to_sympy()

    @property
    def eigenvalues(self) -> tuple[tuple[tuple[Any, ...], ...], ...]:
        """For k = 0 (hidden), 1, …, p, the tuples. Those of a hidden subspace are not listed."""
        groups = (self._model.columns(k).values() for k in range(len(self.partition)))
        return tuple(tuple(tuple(map(to_sympy, values)) for values in group) for group in groups)

    @property
    def partition(self) -> tuple[int, ...]:
        return self._model.partition

    @property
    def guarantees(self) -> Mapping[str, str]:
        """Per output, the strongest guarantee proved, or "none"."""
        pairs = zip(self._model.problem.plant.output_names, self._model.claims, strict=True)
        return MappingProxyType({name: claim.guarantee.value for name, claim in pairs})

    @property
    def band(self) -> tuple[Any, Any] | None:
        """(fast, slow), where the search placed eigenvalues; None if it did not run here."""
        return self._band and (to_sympy(self._band.fast), to_sympy(self._band.slow))

    @property
    def largest_gain(self) -> float:
        return to_float(self._model.largest_gain)

    @cached_property
    def performance(self) -> Performance:
        """Simulated: settling_times, undershoots, peak_errors, peak_inputs and condition."""
        from symdesign.simulation.performance import performance

        return performance(self._model)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the design leans on what may be noise in the model, or makes the input ring."""
        return tuple(fragilities(self._model))

    @property
    def initial_set(self) -> InitialSet:
        return InitialSet(self._model)

    def vary(self, output: int | str, index: int) -> Variation:
        """F in closed form, with one of an output's tuples left symbolic. Both count from 1."""
        from symdesign.api.variation import vary

        return vary(self._model, output, index)

    def rounded(
        self, *, digits: int | None = None, single: bool = False, tolerance: Any = None
    ) -> RoundedGains:
        """The gains as numpy arrays, with what is proved about them. See `export`."""
        from symdesign.api.export import rounded

        return rounded(self._model, digits, single, tolerance)

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        digits: int | None = None,
        single: bool = False,
        tolerance: Any = None,
        force: bool = False,
    ) -> RoundedGains:
        """Write the gains as .npz, .mat, .m, .json, .csv, .tex or .h: by default, doubles.

        `tolerance` is a share of each step for overshoot and offset; alone, it picks the fewest
        digits that meet it. Unless forced, `UndecidedError` stops gains without a proof.
        """
        from symdesign.api.export import export, require_written

        return require_written(export(self._model, path, digits, single, tolerance, force), force)

    def simulate(
        self,
        signal: Any = "periodic",
        *,
        dwell: Any = None,
        seed: int | None = None,
        horizon: Any = None,
        samples: int | None = None,
        x0: Any = None,
        reference: Any = None,
        digits: int | None = None,
        single: bool = False,
        gains: Any = None,
        envelope: bool = False,
    ) -> Simulation:
        """The response under one switching signal, in floating point.

        `signal` is "periodic" or "random", with a `dwell` time for all modes or for each; one mode;
        or a list of (mode, duration). Modes count from 1, and in discrete time durations count
        samples. The `horizon` is by default the end of the list, or lets the outputs settle.

        The gains are exact, unless rounded by `digits` or `single`, or replaced by `gains`: a file,
        a mapping with F1, G1, …, or the result of `rounded`. `envelope` adds bounds on y over all
        switching, which are always for the exact gains.
        """
        from symdesign.api.simulation import Simulation, chosen_gains, sample_count
        from symdesign.api.switching import read_signal
        from symdesign.simulation.envelope import envelope as bounds
        from symdesign.simulation.loop import retargeted
        from symdesign.simulation.trajectory import trajectory

        design = retargeted(self._model, *start_of(self._model, x0, reference))
        run = trajectory(
            design,
            read_signal(design, signal, dwell, seed, horizon),
            chosen_gains(self._model, design.problem.reference, digits, single, gains),
            sample_count(samples),
        )
        return Simulation(run, bounds(design, run.elapsed) if envelope else None)

    def closed_loops(self) -> tuple[Any, ...]:
        """Per mode, the python-control system from r to y under u = F x + Kr r, in doubles."""
        from symdesign.api.systems import closed_loops

        return closed_loops(self._model)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write a document to publish: one .html page, or .tex with its figures beside it."""
        from symdesign.api.report import write_report

        write_report(self._model, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the record, which `verify` and `load_design` read."""
        write_record(path, self.to_json())

    def to_json(self) -> dict[str, Any]:
        return record_document(self._model)

    def __str__(self) -> str:
        from symdesign.views.design import design_text

        return design_text(self._model, self.performance, self._band)


def load_design(record: Any) -> Design:
    """The design in a record, given as a path or as its JSON data. The record is verified first."""
    return Design(checked_design(*read_document(record)))
