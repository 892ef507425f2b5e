"""`derive`, and the closed forms that it returns."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from symdesign import model
from symdesign.analysis.closed_forms.effort import is_long
from symdesign.analysis.closed_forms.space import PARTS, USUAL, spaces
from symdesign.api.closed_forms import ClosedForms, Query, Symbols, eigenvalue_tuple, output_number
from symdesign.api.formulas import DOCUMENTS, Formulas
from symdesign.api.problem import Problem, ProblemOptions, resolve, resolve_document
from symdesign.budget import Budget
from symdesign.errors import InputError
from symdesign.exact.rational import to_float
from symdesign.formats import entries, parameters
from symdesign.formats.document import build_problem, words
from symdesign.formats.messages import located, note, quoted, suggestion
from symdesign.formats.output import file_kind
from symdesign.formats.readers.files import is_record
from symdesign.model.parametric import ParametricPlant
from symdesign.views import figures
from symdesign.views.closed_forms import outline, plane

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Derivation(Formulas):
    """The closed forms of a plant. `derivation[k]` has those of one k."""

    spaces: tuple[ClosedForms, ...]
    _problem: model.Problem
    _pairs: plane.Pairs
    _queries: tuple[Query, ...]

    def __getitem__(self, k: int) -> ClosedForms:
        for space in self.spaces:
            if space.k == k:
                return space
        raise KeyError(f"k = {k!r} was not derived; choose from {[x.k for x in self.spaces]}")

    def __iter__(self) -> Iterator[ClosedForms]:
        return iter(self.spaces)

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The sympy symbols l1, l2, … of the eigenvalues, and then those of the parameters."""
        return self.spaces[0]._symbols.all()

    def at(self, *eigenvalues: Any) -> tuple[Query, ...]:
        """What holds at one tuple, for each of `spaces`: `at(-1, -2)`."""
        return tuple(space.at(*eigenvalues) for space in self.spaces)

    def plot(self, window: Any = None) -> Figure:
        """The (λ1, λ2) plane of two modes. Both axes span `window`, such as (-10, 2)."""
        return plane.plane_figure(
            self._problem,
            [space._space for space in self.spaces],
            self._pairs,
            points="points" in self.spaces[0]._parts,
            window=None if window is None else _window(window),
        )

    def save(self, path: str | os.PathLike[str], *, window: Any = None) -> None:
        """Write the formulas as .tex, .json or .txt, or the plot as .svg, .pdf or .png."""
        if file_kind(path, DOCUMENTS + figures.KINDS) in figures.KINDS:
            figures.save(self.plot(window), path)
        else:
            super().save(path)

    def to_json(self) -> dict[str, Any]:
        found = [space.to_json() for space in self.spaces]
        for space, query in zip(found, self._queries, strict=False):
            space["at"] = query.to_json()
        names = self.spaces[0]._symbols.names
        return {"name": self._problem.name, "symbols": list(names), "spaces": found}

    def _blocks(self) -> Iterator[outline.Block]:
        yield from outline.introduction(self._problem.plant, self.spaces[0]._space.plant)
        for i, space in enumerate(self.spaces):
            yield from space._blocks()
            yield from self._queries[i]._blocks() if self._queries else ()

    @property
    def _modes(self) -> int:
        return len(self._problem.plant.modes)

    @property
    def _title(self) -> str:
        return self._problem.name


def derive(
    source: Any = None,
    *,
    k: int | str | Sequence[int | str] | None = None,
    only: str | Sequence[str] | None = None,
    points: bool = False,
    at: Any = None,
    numeric: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Derivation:
    """The eigenvectors that all modes can share, as exact functions of the eigenvalues.

    `source` and further keywords are those of `load`; a design or its record serves too. `k` is an
    output's name or number, 0 for the hidden eigenvectors, or several of these; by default, all.
    `only` names the parts to compute and show, among N, M, T, E, Q, P, D, excluded and rank_drop;
    d always comes. `points` adds the isolated real points of the rank-drop locus, and `at` what
    holds at one tuple. Named parameters stay symbols, except those that `parameters` gives a value;
    `numeric` puts in the values of all.

    Raises `InputError`, or `UndecidedError` at the time limit.
    """
    budget, parts = Budget(time_limit, progress), _parts(only, points)
    design = design_of(source)
    problem, plant, given = _read(Problem(design.problem) if design else source, options, numeric)
    every, symbols = spaces(plant), Symbols(plant.ring.names, given)
    chosen = [every[i] for i in _outputs(k, problem.plant)]
    values = None if at is None else eigenvalue_tuple(at, plant.modes)
    needed = parts if values is None else (*parts, *plane.CURVES)
    if is_long(plant, len(chosen), needed):
        note("this may take a minute or much more; --k and --only ask for less")
    for space in chosen:
        space.compute(needed, budget)
    forms = tuple(ClosedForms(space, parts, problem.plant, symbols) for space in chosen)
    is_own = design is not None and design.problem.plant == problem.plant
    pairs = plane.chosen_pairs(design if design and is_own else problem)
    return Derivation(forms, problem, pairs, tuple(x.at(values) for x in forms) if values else ())


def design_of(source: Any) -> model.Design | None:
    """The design, if the source is one or is the path of a record."""
    if isinstance(source, str | os.PathLike) and is_record(Path(source)):
        from symdesign.api.design import load_design

        source = load_design(source)
    inner = getattr(source, "_model", None)
    return inner if isinstance(inner, model.Design) else None


def _read(
    source: Any, options: Mapping[str, Any], numeric: bool
) -> tuple[model.Problem, ParametricPlant, dict[str, Any]]:
    """The problem, its plant in symbols, and the caller's own sympy symbols.

    With parameters, the problem's A, B and C are placeholders of the right sizes.
    """
    if isinstance(source, Problem) and not options:
        return source._model, ParametricPlant.of(source._model.plant), {}
    digits = options.get("round_model")
    document, origin = resolve_document(source, {**options, "round_model": None})
    is_symbolic = not numeric and digits is None
    given = options.get("parameters")
    fixed = set(map(str, given)) if isinstance(given, Mapping) else set()
    if is_symbolic and (plant := parameters.parametric_plant(document, origin, fixed)):
        problem = build_problem(parameters.outline(document), origin)
        return problem, plant, parameters.sympy_symbols(document)
    exact = Problem(build_problem(parameters.substitute(document, origin), origin))
    problem = resolve(exact, {"round_model": digits})
    return problem, ParametricPlant.of(problem.plant), {}


def _parts(only: str | Sequence[str] | None, points: bool) -> tuple[str, ...]:
    known = {part.lower(): part for part in PARTS}
    wanted = {"points"} if points else set()
    with located("only"):
        for word in USUAL if only is None else words(only):
            if (name := word.lower().replace("-", "_")) not in known:
                raise InputError(f"unknown part {quoted(word)}; {suggestion(word, PARTS)}")
            if word != "d":  # the rank always comes, and D is the coefficients
                wanted.add(known[name])
    return tuple(part for part in PARTS if part in wanted)


def _outputs(k: Any, plant: model.Plant) -> list[int]:
    if k is None:
        return list(range(plant.p + 1))
    with located("k"):
        given = words(k) if isinstance(k, str) else entries.flat(k)
        return sorted({output_number(plant, output) for output in given})


def _window(given: Any) -> plane.Window:
    with located("window"):
        edges = entries.vector(given)
        if len(edges) != 2:
            raise InputError("give two numbers, such as -10,2")
    return to_float(edges[0]), to_float(edges[1])
