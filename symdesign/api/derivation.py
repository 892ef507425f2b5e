"""`derive`, and the closed forms that it returns."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from symdesign import model
from symdesign.analysis.closed_forms.cost_estimate import is_long
from symdesign.analysis.closed_forms.space import PARTS, USUAL, spaces
from symdesign.api.closed_forms import ClosedForms, Query, Symbols, eigenvalue_tuple, output_number
from symdesign.api.formulas import DOCUMENTS, Formulas
from symdesign.api.gain_formulas import GainFormulas, derive_gains
from symdesign.api.options import ProblemOptions, with_problem_options
from symdesign.api.problem import Problem, resolve_symbolic
from symdesign.api.variation import vary_option
from symdesign.budget import UNLIMITED, Budget
from symdesign.errors import InputError
from symdesign.exact.rational import to_float
from symdesign.reading import entries
from symdesign.reading.entries import words
from symdesign.reading.messages import located, note, quoted, suggestion
from symdesign.reading.readers.files import is_record
from symdesign.reading.symbolic import SymbolicProblem
from symdesign.text import option
from symdesign.views import figures
from symdesign.views.closed_forms import outline, plane
from symdesign.writing.output import file_kind

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Derivation(Formulas):
    """The closed forms of a plant, as `derive` returns them.

    `derivation[k]` has the eigenvectors of one k, and iterating gives those of every derived k.

    Attributes
    ----------
    spaces : tuple of ClosedForms
        The forms of each derived k.

    Examples
    --------
    >>> import symdesign
    >>> forms = symdesign.derive("three_outputs", only="excluded")
    >>> [space.d for space in forms]
    [0, 5, 5, 5]
    >>> forms[2].excluded[-1]
    2*l1*l2 - 5*l1 + 12*l2 + 10
    """

    spaces: tuple[ClosedForms, ...]
    _source: SymbolicProblem
    _pairs: plane.Pairs
    _queries: tuple[Query, ...]
    _shown_spaces: tuple[ClosedForms, ...]
    _shown_gains: GainFormulas | None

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

    @cached_property
    def gains(self) -> GainFormulas:
        """The gains that assign the problem's eigenvalues, as functions of its parameters.

        Unless `derive` was given `gains=True`, they are computed now, with no time limit.
        """
        return self._shown_gains or derive_gains(self._source, UNLIMITED)

    def at(self, *eigenvalues: Any) -> tuple[Query, ...]:
        """Find what holds at one eigenvalue tuple.

        Parameters
        ----------
        *eigenvalues : number or str
            One eigenvalue per mode, as in `at(-1, -2)`. A single number stands for all modes.

        Returns
        -------
        tuple of Query
            One for each of `spaces`.
        """
        return tuple(space.at(*eigenvalues) for space in self.spaces)

    def plot(self, window: Any = None) -> Figure:
        """Draw the (λ1, λ2) plane of a plant with two modes, with a panel for each k.

        Parameters
        ----------
        window : (low, high), optional
            The range of both axes, such as (-10, 2). By default it holds the given pairs and zero.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        InputError
            If the plant does not have two modes, or has parameters that are left open.
        """
        return plane.plane_figure(
            self._source.problem,
            [space._space for space in self.spaces],
            self._pairs,
            points="points" in self.spaces[0]._parts,
            window=None if window is None else _window(window),
        )

    def save(self, path: str | os.PathLike[str], *, window: Any = None) -> None:
        """Write the formulas or the plot to a file.

        Parameters
        ----------
        path : str or path
            A .tex, .json or .txt file for the formulas, or .svg, .pdf or .png for the plot.
        window : (low, high), optional
            The range of both axes of the plot.
        """
        if file_kind(path, DOCUMENTS + figures.KINDS) in figures.KINDS:
            figures.save(self.plot(window), path)
        else:
            super().save(path)

    def to_json(self) -> dict[str, Any]:
        """Return what is printed, as plain data. Entries are strings that sympy parses."""
        found = [space.to_json() for space in self._shown_spaces]
        for space, query in zip(found, self._queries, strict=False):
            space["at"] = query.to_json()
        gains = self._shown_gains.to_json() if self._shown_gains else {}
        names = list(self._source.plant.ring.names)
        return {"name": self._title, "symbols": names, "spaces": found, **gains}

    def _blocks(self) -> Iterator[outline.Block]:
        source = self._source
        yield from outline.introduction(source.problem, source.plant, bool(self._shown_spaces))
        for i, space in enumerate(self._shown_spaces):
            yield from space._blocks()
            yield from self._queries[i]._blocks() if self._queries else ()
        yield from self._shown_gains._blocks() if self._shown_gains else ()

    @property
    def _modes(self) -> int:
        return self._source.plant.modes

    @property
    def _title(self) -> str:
        return self._source.problem.name


@with_problem_options
def derive(
    source: Any = None,
    *,
    k: int | str | Sequence[int | str] | None = None,
    only: str | Sequence[str] | None = None,
    points: bool = False,
    at: Any = None,
    gains: bool = False,
    numeric: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Derivation:
    """Derive the shared eigenvectors, or the gains, as exact functions.

    The eigenvectors are functions of the eigenvalues l1, l2, …, one per mode. Named parameters
    stay symbols, except those to which `parameters` gives one value.

    Parameters
    ----------
    source : optional
        Anything that `load` takes. A design, or the path of its record, serves too.
    k : int, str or a list of them, optional
        The outputs whose eigenvectors to derive, by name or number, with 0 for the hidden ones. By
        default, all.
    only : str or list of str, optional
        The parts to compute and show, among N, M, T, E, Q, P, D, excluded and rank_drop. The rank
        d always comes.
    points : bool, default False
        Add the isolated real points at which two modes share more eigenvectors.
    at : tuple of numbers, optional
        Add what holds at this eigenvalue tuple.
    gains : bool, default False
        Derive F, G and Kr for the problem's eigenvalues, which may be written in parameters. They
        are the result's `gains`. The eigenvectors are then shown only if a keyword above asks.
    numeric : bool, default False
        Put in the values of all parameters.
    time_limit : float, optional
        Seconds after which to give up.
    progress : callable, optional
        It is called with a line of text as the work goes on.
    {problem_options}

    Returns
    -------
    Derivation

    Raises
    ------
    InputError
        If the problem is faulty, or if its plant has a non-zero D or a C per mode.
    UndecidedError
        At the time limit, or if no gains assign the eigenvalues for generic parameters.

    Examples
    --------
    >>> import symdesign
    >>> spring = {"A": [[0, 1], ["-k/m", 0]], "B": [0, "1/m"], "C": ["k", "m"]}
    >>> symdesign.derive(spring, parameters=["k", "m"])[0].rank_drop
    (k + l1*m,)
    """
    budget, parts = Budget(time_limit, progress), _parts(only, points)
    symbolic, design = read_source(source, options, numeric)
    problem, plant = symbolic.problem, symbolic.plant
    every, symbols = spaces(plant), Symbols(plant.ring.names, symbolic.symbols)
    chosen = [every[i] for i in _outputs(k, problem.plant)]
    values = None if at is None else eigenvalue_tuple(at, plant.modes)
    needed = parts if values is None else (*parts, *plane.CURVES)
    shows_spaces = not gains or points or any(x is not None for x in (k, only, at))
    if shows_spaces and is_long(plant, len(chosen), needed):
        note(
            f"this may take a minute or much more; {option('k')} and {option('only')} ask for less"
        )
    for space in chosen if shows_spaces else ():
        space.compute(needed, budget)
    forms = tuple(ClosedForms(space, parts, problem.plant, symbols) for space in chosen)
    static = design if isinstance(design, model.StaticDesign) else None
    pairs = plane.chosen_pairs(
        static if static and static.problem.plant == problem.plant else problem
    )
    queries = tuple(x.at(values) for x in forms) if values else ()
    if gains and design and not static:
        raise InputError(
            f"this design's {design.controller.kind} controller comes from a numerical search, and "
            "has no formula. Only static gains have one, for a problem that gives the eigenvalues"
        )
    if gains and static and not all(symbolic.eigenvalues[1:]):
        raise InputError(
            "this design's eigenvalues were found by a search, so its problem has no gain "
            f"formulas. For its gains as functions of the eigenvalues, use {vary_option()}"
        )
    formulas = derive_gains(symbolic, budget) if gains else None
    return Derivation(forms, symbolic, pairs, queries, forms if shows_spaces else (), formulas)


def read_source(
    source: Any, options: Mapping[str, Any], numeric: bool
) -> tuple[SymbolicProblem, model.Design | None]:
    """Read a problem with its parameters as symbols, and the design if the source holds one."""
    design = design_of(source)
    if design is not None:  # with the kind that was chosen, so that the caveats can name it
        kind, problem = design.controller.kind, design.problem
        goal = problem.goal if kind == "static" else replace(problem.goal, controller=kind)
        source = Problem(replace(problem, goal=goal))
    symbolic = resolve_symbolic(source, options, numeric)
    if not (plant := symbolic.problem.plant).has_plain_output:
        has_feedthrough = not all(system.D.is_zero() for system in plant.systems)
        raise InputError(
            f"this plant has {'a non-zero D' if has_feedthrough else 'a different C per mode'}. "
            "The closed forms, gain formulas and regions need y = C x with one C, so none of them "
            f"applies. `design` takes the plant, with {option('controller', 'any')}"
        )
    return symbolic, design


def design_of(source: Any) -> model.Design | None:
    """Return the design, if the source is one or is the path of a record."""
    if isinstance(source, str | os.PathLike) and is_record(Path(source)):
        from symdesign.api.design import load_design

        source = load_design(source)
    inner = getattr(source, "_model", None)
    return inner if isinstance(inner, model.Design) else None


def _parts(only: str | Sequence[str] | None, points: bool) -> tuple[str, ...]:
    """Return the names of the parts that were asked for, in the order in which they are shown."""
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
