"""`load`, and the problem that it returns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypedDict, Unpack

from symdesign import model
from symdesign.api.result import Result
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.exact.rational import to_sympy
from symdesign.formats import entries, keys
from symdesign.formats.document import build_problem, problem_document
from symdesign.formats.messages import located
from symdesign.formats.sources import OPTIONS, gather
from symdesign.views.problem import problem_text


class ProblemOptions(TypedDict, total=False):
    """Keywords that supply or override the parts of a problem. None leaves a part as it is."""

    A: Any
    B: Any
    C: Any
    D: Any
    modes: Sequence[Any] | None
    time: str | None
    dt: Any
    state_names: Sequence[str] | None
    input_names: Sequence[str] | None
    output_names: Sequence[str] | None
    parameters: Mapping[Any, Any] | Sequence[Any] | None
    name: str | None
    reference: Any
    x0: Any
    initial_states: Any
    x0_box: Any
    eigenvalues: Mapping[str, Any] | None
    goal: Mapping[str, Any] | None
    guarantee: str | Sequence[str] | None
    partition: Any
    band: Any
    settling_time: Any
    input_weights: Any
    variables: str | Sequence[str] | Mapping[str, Any] | None
    states: Any
    inputs: Any
    outputs: Any
    round_model: int | None


@dataclass(frozen=True, repr=False)
class Problem(Result):
    """A plant ẋ = A_q x + B_q u, y = C x (x⁺ in discrete time), a set-point and a goal.

    Matrices and vectors are exact sympy matrices. `load(problem, ...)` makes a changed copy.
    """

    _model: model.Problem

    @property
    def name(self) -> str:
        return self._model.name

    @property
    def A(self) -> tuple[Any, ...]:
        """One matrix per mode."""
        return tuple(mode.A.to_sympy() for mode in self._model.plant.modes)

    @property
    def B(self) -> tuple[Any, ...]:
        """One matrix per mode."""
        return tuple(mode.B.to_sympy() for mode in self._model.plant.modes)

    @property
    def C(self) -> Any:
        return self._model.plant.C.to_sympy()

    @property
    def reference(self) -> Any:
        return Matrix.column(self._model.reference).to_sympy()

    @property
    def x0(self) -> Any:
        return Matrix.column(self._model.x0).to_sympy()

    @property
    def time(self) -> str:
        """Either "continuous" or "discrete"."""
        return "discrete" if self._model.plant.discrete else "continuous"

    @property
    def dt(self) -> Any:
        """The sampling time, or None."""
        dt = self._model.plant.dt
        return None if dt is None else to_sympy(dt)

    @property
    def state_names(self) -> tuple[str, ...]:
        return self._model.plant.state_names

    @property
    def input_names(self) -> tuple[str, ...]:
        return self._model.plant.input_names

    @property
    def output_names(self) -> tuple[str, ...]:
        return self._model.plant.output_names

    def to_json(self) -> dict[str, Any]:
        """The whole problem under the keys of its file, with exact numbers as strings."""
        return problem_document(self._model)

    def __str__(self) -> str:
        return problem_text(self._model)


def load(source: Any = None, **options: Unpack[ProblemOptions]) -> Problem:
    """Read a problem exactly.

    The source is a path (.toml, .json, .mat, .npz, .m, .csv), the name of a bundled example, a
    `Problem`, a mapping with the keys of a problem file, (A, B, C), a state-space system, or a list
    of these with one per mode. Keywords supply or override its parts. `states`, `inputs` and
    `outputs` select signals by name or by position, counted from 1.

    Raises `InputError`. Choices made while reading are logged as warnings under "symdesign".
    """
    return Problem(resolve(source, options))


def resolve(source: Any, options: Mapping[str, Any]) -> model.Problem:
    given = keys.table(options, OPTIONS)
    digits = given.pop("round_model", None)
    if isinstance(source, Problem) and not given:
        problem = source._model
    else:
        document, origin = resolve_document(source, given)
        if "parameters" in document:
            from symdesign.formats.parameters import substitute

            document = substitute(document, origin)
        with _blaming_options(origin, given):
            problem = build_problem(document, origin)
    with located("round_model"):
        return problem if digits is None else problem.rounded(entries.whole_number(digits))


def resolve_document(source: Any, options: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """The problem before its entries are converted, and the origin for its errors.

    `modes` lists an A and a B per mode, C is at the top, and each is a list of rows.
    """
    if isinstance(source, list):
        return gather([_unwrapped(part) for part in source], options)
    if isinstance(source, tuple):
        return gather(tuple(map(_unwrapped, source)), options)
    return gather(_unwrapped(source), options)


@contextmanager
def _blaming_options(origin: str, options: Mapping[str, Any]) -> Iterator[None]:
    """An error in what an option supplied does not name the file."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"^goal(\.|: )", "", str(error).removeprefix(f"{origin}: "))
        if re.split(r"\W", message)[0] in options:
            raise InputError(message) from None
        raise


def _unwrapped(source: Any) -> Any:
    return source._model if isinstance(source, Problem) else source
