"""`load`, and the problem that it returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

from symdesign import model
from symdesign.api.options import ProblemOptions, with_problem_options
from symdesign.api.result import Result
from symdesign.exact import Matrix
from symdesign.exact.rational import to_sympy
from symdesign.reading import keys
from symdesign.reading.document import problem_document
from symdesign.reading.problem import read_problem
from symdesign.views.problem import problem_text

if TYPE_CHECKING:
    from symdesign.reading.symbolic import SymbolicProblem


@dataclass(frozen=True, repr=False, init=False)
class Problem(Result):
    """A plant, a set-point and a goal.

    In mode q, the plant is ẋ = A_q x + B_q u and y = C_q x + D_q u, with x⁺ for ẋ in discrete
    time. The matrices are those of the nominal plant, after any sampling, with only the driven
    inputs and the steered outputs. They are exact sympy matrices.

    A problem never changes. ``Problem(problem, x0=...)`` makes a changed copy.

    Parameters
    ----------
    source : optional
        Anything that `load` takes.
    **options
        The keywords of `load`.

    Raises
    ------
    InputError
        If the source or an option is not valid.

    Examples
    --------
    >>> import symdesign
    >>> problem = symdesign.Problem(A=[[0, 1], [-2, -0.1]], B=[0, 1], C=[1, 0], reference=5)
    >>> problem.A[0].tolist()
    [[0, 1], [-2, -1/10]]
    """

    _model: model.Problem

    def __init__(self, source: Any = None, **options: Unpack[ProblemOptions]) -> None:
        object.__setattr__(self, "_model", resolve(source, options))

    @property
    def name(self) -> str:
        """The title of the problem, which may be empty."""
        return self._model.name

    @property
    def A(self) -> tuple[Any, ...]:
        """The n × n state matrix of each mode."""
        return tuple(x.A.to_sympy() for x in self._model.plant.systems)

    @property
    def B(self) -> tuple[Any, ...]:
        """The n × m input matrix of each mode."""
        return tuple(x.B.to_sympy() for x in self._model.plant.systems)

    @property
    def C(self) -> Any:
        """The p × n output matrix. If it differs between modes, a tuple with that of each."""
        each = tuple(x.C.to_sympy() for x in self._model.plant.systems)
        return each[0] if len(set(each)) == 1 else each

    @property
    def D(self) -> tuple[Any, ...]:
        """The p × m feedthrough matrix of each mode."""
        return tuple(x.D.to_sympy() for x in self._model.plant.systems)

    @property
    def reference(self) -> Any:
        """The set-point r, as a column with one entry per output."""
        return Matrix.column(self._model.reference).to_sympy()

    @property
    def x0(self) -> Any:
        """The initial state, as a column."""
        return Matrix.column(self._model.x0).to_sympy()

    @property
    def time(self) -> str:
        """The time base: "continuous" or "discrete". A sampled plant is discrete."""
        return "discrete" if self._model.plant.discrete else "continuous"

    @property
    def dt(self) -> Any:
        """The sampling time as an exact number, or None."""
        dt = self._model.plant.dt
        return None if dt is None else to_sympy(dt)

    @property
    def state_names(self) -> tuple[str, ...]:
        """The name of each state."""
        return self._model.plant.state_names

    @property
    def input_names(self) -> tuple[str, ...]:
        """The name of each input that the controller drives."""
        return self._model.plant.input_names

    @property
    def output_names(self) -> tuple[str, ...]:
        """The name of each output that the controller steers."""
        return self._model.plant.output_names

    def to_json(self) -> dict[str, Any]:
        """Write the whole problem under the keys of its file.

        Returns
        -------
        dict
            Data for `json.dump`, with exact numbers as strings. `load` reads it back unchanged.

        Examples
        --------
        >>> import symdesign
        >>> symdesign.load(A=-0.5, B=1, C=1).to_json()["modes"]
        [{'A': [['-1/2']], 'B': [['1']]}]
        """
        return problem_document(self._model)

    def __str__(self) -> str:
        return problem_text(self._model)


@with_problem_options
def load(source: Any = None, **options: Unpack[ProblemOptions]) -> Problem:
    """Read a problem exactly.

    The keywords supply what the source lacks, or override it. Choices made while reading are
    logged as warnings of the logger "symdesign".

    Parameters
    ----------
    source : optional
        A path (.toml, .json, .mat, .npz, .m, .csv), the name of a bundled example, a `Problem`,
        a mapping with the keys of a problem file, ``(A, B, C)``, ``(A, B, C, D)``, or a system of
        python-control, scipy or sympy. A list of these has one item per mode. A transfer function
        serves for a plant with one mode.
    {problem_options}

    Returns
    -------
    Problem
        The plant, the set-point and the goal, in exact numbers.

    Raises
    ------
    InputError
        If the source or an option is not valid. The message says where, and what to change.

    Examples
    --------
    A cart whose mass is only known to lie between 1 and 3:

    >>> import symdesign
    >>> cart = symdesign.load(
    ...     A=[[0, 1], [0, "-1/m"]], B=[0, "1/m"], C=[1, 0], parameters={"m": (1, 3)}
    ... )
    >>> cart.B[0].tolist()
    [[0], [1/2]]
    >>> symdesign.load(cart, sample=0.1).dt
    1/10
    """
    return Problem(source, **options)


def resolve(source: Any, options: Mapping[str, Any]) -> model.Problem:
    """The model of the problem that `load` would return."""
    source = _unwrapped(source)
    if isinstance(source, model.Problem) and not keys.table(options, keys.OPTIONS):
        return source
    return read_problem(source, options)


def resolve_symbolic(source: Any, options: Mapping[str, Any], numeric: bool) -> SymbolicProblem:
    """As `resolve`, but named parameters stay symbols unless `numeric` is set."""
    from symdesign.reading.symbolic import read_symbolic

    return read_symbolic(_unwrapped(source), options, numeric)


def _unwrapped(source: Any) -> Any:
    """The source with the model in place of each public `Problem`."""
    if isinstance(source, list | tuple):
        parts = [part._model if isinstance(part, Problem) else part for part in source]
        return parts if isinstance(source, list) else tuple(parts)
    return source._model if isinstance(source, Problem) else source
