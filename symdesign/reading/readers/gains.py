"""Gains for a design, from a file that `export` wrote or from anywhere else.

This follows "Gains from elsewhere" in docs/export.md. `gains_files` opens the files.
"""

import os
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.model import Controller, Design, Gains, Plant, Problem, Vector
from symdesign.model.controller import Matrices
from symdesign.model.gains import rounded_to
from symdesign.reading.messages import note, quoted
from symdesign.reading.readers.gains_files import NAME, read_gains_file
from symdesign.reading.readers.variables import named_matrices
from symdesign.text import listed, printable

_Group = dict[int | None, str]
"""The names of one letter's matrices by their mode, which is None if the name gives none."""


def read_gains(source: Any, design: Design) -> Gains:
    """Gains of the design's kind, from a file, a folder of CSV files, a mapping or an object."""
    problem = design.problem
    if isinstance(source, str | os.PathLike):
        origin, variables = os.fspath(source), read_gains_file(Path(source), design)
    else:
        origin = "gains"
        variables = named_matrices(_as_mapping(source, design), origin, binary=True)
    found = _Found(variables, origin, problem.plant)
    if design.controller.kind == "static":
        return _static_gains(found, problem)
    return _stateful_gains(found, design.controller)


class _Found:
    """The variables of a source, by the letter and the mode that their names give.

    A variable is converted only when it is asked for, so an unrelated one can do no harm.
    """

    def __init__(self, variables: Mapping[str, Matrix], origin: str, plant: Plant) -> None:
        self.variables, self.origin, self.plant = variables, origin, plant
        self._names: dict[str, list[tuple[int | None, str]]] = defaultdict(list)
        for name in variables:
            if parts := NAME.fullmatch(name):
                number = parts["index"] or parts["mode"] or parts["item"]
                mode = int(number) + bool(parts["index"]) if number else None
                self._names[parts["letter"]].append((mode, name))

    def has(self, letter: str) -> bool:
        """Whether any variable has this letter."""
        return bool(self._names[letter])

    def group(self, letter: str) -> _Group:
        """The variables with this letter. No two may be for the same mode."""
        group: _Group = {}
        for mode, name in self._names[letter]:
            if mode in group:
                raise self.error(f"{listed([group[mode], name])} mean the same; keep one")
            group[mode] = name
        return group

    def per_mode(self, letter: str, height: int, width: int) -> Matrices:
        """The matrix of each mode, in the given shape. With one mode, it needs no number."""
        group, modes = self.group(letter), range(1, len(self.plant.modes) + 1)
        if list(group) == [None] and len(modes) == 1:
            group = {1: group[None]}
        if set(group) != set(modes):
            raise self.error(
                f"it holds {listed(group.values()) or f'no {letter}'}, but the plant needs one "
                f"{letter} a mode; give {listed(f'{letter}{q}' for q in modes)}"
            )
        return tuple(self.shaped(group[q], height, width) for q in modes)

    def shaped(self, name: str, height: int, width: int) -> Matrix:
        """One variable in the given shape. A vector may lie either way."""
        matrix = self.variables[name]
        if matrix.shape == (height, width):
            return matrix
        is_turned = matrix.shape == (width, height)
        if is_turned and 1 in matrix.shape:
            return matrix.T
        advice = "transpose it" if is_turned else "is it for another plant?"
        raise self.error(
            f"{printable(name)} is {matrix.height} × {matrix.width}, "
            f"but must be {height} × {width}; {advice}"
        )

    def error(self, message: str) -> InputError:
        """An error that names the source."""
        return InputError(f"{self.origin}: {message}")


def _static_gains(found: _Found, problem: Problem) -> Gains:
    """F with G, or else with Kr alone."""
    plant = problem.plant
    if not found.has("F"):
        if found.has("Fx"):
            raise found.error(
                "it holds a controller with a state, but the record has static gains; "
                "give the record from which it was exported"
            )
        raise _without_feedback(found, "F", "F1, G1, F2, … for u = F x + G")
    F = found.per_mode("F", plant.m, plant.n)
    Kr = found.per_mode("Kr", plant.m, plant.p) if found.has("Kr") else None
    if found.has("G"):
        G = _stacked_G(found) or found.per_mode("G", plant.m, 1)
        return Gains.stored(Controller("static", F, Kr, G))
    if Kr is None:
        raise found.error(
            "it has no G, on which overshoot and offset depend; give G1, … (zeros if none is "
            "used) or Kr1, …. To keep the record's steady state, add (its F − yours) x_ss to its G"
        )
    note(f"{found.origin}: there is no G, so the bounds are for G = Kr r, without rounding")
    return Gains.stored(Controller("static", F, Kr), problem.reference)


def _stacked_G(found: _Found) -> Matrices:
    """Each mode's G, if one matrix has a row or a column for each. MATLAB's way is by columns."""
    group, count, m = found.group("G"), len(found.plant.modes), found.plant.m
    if list(group) != [None] or count == 1:
        return ()
    matrix, by_columns = found.variables[group[None]], found.origin.lower().endswith((".m", ".mat"))
    for kind in ("column", "row") if by_columns else ("row", "column"):
        columns = matrix if kind == "column" else matrix.T
        if columns.shape == (m, count):
            if count == m:
                note(f"each {kind} of {group[None]} is read as the G of one mode")
            return tuple(columns.take_columns([q]) for q in range(count))
    return ()


def _stateful_gains(found: _Found, own: Controller) -> Gains:
    """A controller of the same kind as the design's own, which supplies a missing rate or start."""
    plant, needed = found.plant, listed(["Fx1", *["Ki1"] * bool(own.Ki), "Kf1", "Kr1"])
    expected = f"{needed} for the record's {own.kind} controller"
    feedback = "Fx" if found.has("Fx") else "F"
    if not found.has(feedback):
        raise _without_feedback(found, "Fx", expected)
    if not found.has("Kf") or found.has("Ki") != bool(own.Ki):
        raise found.error(f"it holds another kind of controller; give {expected}")
    is_Kr_needed = found.has("Kr") or not all(Kr.is_zero() for Kr in own.Kr or ())
    start = Matrix.column(own.start).map(lambda x: rounded_to(x, "double"))
    (rate,) = _constant(found, "filter_rate", Matrix.column([own.filter_rate]))
    controller = Controller(
        own.kind,
        F=found.per_mode(feedback, plant.m, plant.n),
        Ki=found.per_mode("Ki", plant.m, plant.p) if own.Ki else (),
        Kf=found.per_mode("Kf", plant.m, plant.p),
        Kr=found.per_mode("Kr", plant.m, plant.p) if is_Kr_needed else own.Kr,
        filter_rate=rate,
        start=_constant(found, "controller_start", start),
    )
    _require_same_systems(found, controller)
    return Gains.stored(controller)


def _constant(found: _Found, letter: str, default: Matrix) -> Vector:
    """A vector that serves all modes. If it is missing, a note says that the default is used."""
    group = found.group(letter)
    if not group:
        note(f"{found.origin}: there is no {letter}, so the record's is used")
        return default.entries
    if list(group) != [None]:
        raise found.error(f"it holds {listed(group.values())}; give one {letter} for all modes")
    return found.shaped(group[None], *default.shape).entries


def _require_same_systems(found: _Found, controller: Controller) -> None:
    """An export also holds state-space matrices. If they differ, a proof would miss what runs."""
    systems = [controller.system(q, found.plant) for q in range(len(controller.F))]
    for letter, expected in zip(("Ak", "Bk", "Ck", "Dk"), zip(*systems, strict=True), strict=True):
        if found.has(letter) and found.per_mode(letter, *expected[0].shape) != expected:
            raise found.error(
                f"its {letter} does not agree with its gains and filter_rate; "
                "remove Ak, Bk, Ck and Dk, or change them alike"
            )


def _without_feedback(found: _Found, letter: str, expected: str) -> InputError:
    """The error for a source without a state feedback, or with a K of unknown sign only."""
    if K := found.group("K"):
        return found.error(
            f"it holds {listed(K.values())}, whose sign is not known. Gains here are for "
            f"u = {letter} x + …; if yours are for u = −K x, give {letter}1 = −K1, and so on"
        )
    return found.error(f"expected {expected}, but found {listed(found.variables) or 'nothing'}")


def _as_mapping(source: Any, design: Design) -> dict[str, Any]:
    """A mapping's items, or the gains among an object's attributes."""
    if isinstance(source, Mapping):
        return {str(key): value for key, value in source.items()}
    static, stateful = ("F", "G"), ("Fx", "Ki", "Kf", "Kr", "filter_rate", "controller_start")
    names = stateful if design.controller.order else static
    values = {name: getattr(source, name, None) for name in names}
    if values[names[0]] is None:
        raise InputError(
            f"gains: give a file or a mapping with {names[0]}1 and the other gains, "
            f"not {quoted(source)}"
        )
    return {name: value for name, value in values.items() if value is not None}
