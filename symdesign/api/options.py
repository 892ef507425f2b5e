"""The keywords that state a problem: their types for editors, and their description for help()."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, TypeVar

from symdesign.model.problem import ControllerChoice, Objective

Function = TypeVar("Function", bound=Callable[..., Any])


class Array(Protocol):
    """A numpy array or scalar, a scipy sparse matrix, or a sympy matrix."""

    @property
    def shape(self) -> Any: ...


Number: TypeAlias = float | Fraction | Decimal | str | Array
"""Text such as "1/3" is exact. A float means its shortest decimal."""

Numbers: TypeAlias = Number | Sequence["Numbers"]
"""A number, a vector, a matrix or a list of matrices. Text such as "[0 1; 2 3]" will do."""

Eigenvalues: TypeAlias = Number | complex | Sequence["Eigenvalues"]
Signals: TypeAlias = int | str | Sequence[int | str]
GuaranteeWord: TypeAlias = Literal["non-overshooting", "monotonic-from-x0", "monotonic"]


class GoalOptions(TypedDict, total=False):
    """The keywords that state the goal. A problem file has them under [goal]."""

    guarantee: GuaranteeWord | Sequence[GuaranteeWord] | str | None
    settling_time: Number | None
    band: Numbers | None
    controller: ControllerChoice | None
    same_gains: bool | None
    input_limits: Number | Sequence[Numbers | None] | None
    objective: Objective | None
    input_weights: Numbers | None
    partition: Sequence[int] | str | Array | None


class ProblemOptions(GoalOptions, total=False):
    """Keywords that supply or override the parts of a problem. None leaves a part as it is."""

    A: Numbers | None
    B: Numbers | None
    C: Numbers | None
    D: Numbers | None
    modes: Sequence[Any] | None
    time: Literal["continuous", "discrete"] | None
    dt: Number | None
    sample: Number | None
    parameters: Mapping[Any, Numbers | None] | Sequence[Any] | None
    uncertainty: Number | Mapping[str, Numbers] | None
    state_names: Sequence[str] | None
    input_names: Sequence[str] | None
    output_names: Sequence[str] | None
    name: str | None
    variables: str | Sequence[str] | Mapping[str, str | Sequence[str]] | None
    states: Signals | None
    inputs: Signals | None
    outputs: Signals | None
    watch: Signals | None
    disturbances: Signals | None
    round_model: int | None
    reference: Numbers | None
    x0: Numbers | None
    initial_states: Numbers | None
    x0_box: Numbers | None
    eigenvalues: Mapping[str, Eigenvalues] | None
    goal: GoalOptions | Mapping[str, Any] | None


DESCRIPTION = """\
A, B, C, D : array_like, optional
    The plant ẋ = A x + B u, y = C x + D u. Each is one matrix for all modes, or a list with
    one per mode. D is zero by default.
modes : list, optional
    The modes, each as ``(A, B)``, ``(A, B, C, D)``, a mapping or a state-space system.
time : {"continuous", "discrete"}, optional
    The time base that the matrices are in. Nothing is converted.
dt : float, optional
    The sampling time of matrices that are in discrete time already.
sample : float, optional
    Sample the continuous plant with this period, behind a zero-order hold.
parameters : dict, optional
    A value or a range for each name in the entries: ``{"k": 3, "m": (200, 1000)}``.
uncertainty : float or dict, optional
    How far each entry of A and B may be off: a share such as 0.05 for both, or
    ``{"A": ..., "B": ...}``, each with a share or a matrix of radii.
state_names, input_names, output_names : list of str, optional
    Names for tables, plots and exports. By default they are x1, u1, y1 and so on.
name : str, optional
    The title of the problem.
variables : str or dict, optional
    Which variables of a file hold the plant: ``"Ap,Bp,Cp"`` or ``{"A": "Ap", "B": "Bp"}``.
states, inputs, outputs : int, str or list, optional
    The signals to keep, by name or counted from 1. Without a C, `outputs` picks states.
watch : int, str or list, optional
    The outputs that are shown, but not steered.
disturbances : int, str or list, optional
    The inputs that the controller does not drive.
round_model : int, optional
    Round the matrices to so many significant digits first.
reference : array_like, optional
    The set-point r, with one entry per output. By default it is all ones.
x0 : array_like, optional
    The initial state. By default it is zero.
initial_states : list of array_like, optional
    Further states from which the guarantees must hold.
x0_box : (lower, upper), optional
    A box of such states.
eigenvalues : dict, optional
    The eigenvalues that each output shows, and the hidden ones: ``{"y1": [-2, -3]}``. An
    inner list has one value per mode. Hidden ones may be complex, in conjugate pairs.
guarantee : {"non-overshooting", "monotonic-from-x0", "monotonic"} or list, optional
    The least that each output must get. By default it must not overshoot.
settling_time : float, optional
    When each error must be within 2% of its step for good.
band : (fast, slow), optional
    Bounds on the real part of each eigenvalue, or on its modulus in discrete time.
controller : {"static", "filtered", "integral", "any"}, optional
    The kind of controller. "any" takes the simplest one with the strongest claim. It is the
    default where static gains are not offered: with a D, Cs that differ, model error or
    `same_gains`. Otherwise the default is "static".
same_gains : bool, optional
    Whether all modes must have the same gains, because the controller cannot see the mode.
input_limits : float or list, optional
    Per input, the largest size of u, or ``(low, high)``, or None. One number holds for all.
objective : {"balanced", "gain"}, optional
    What the search aims for. The default, "balanced", weighs margins against the size of the
    input. "gain" makes the largest entry of F as small as it can.
input_weights : array_like, optional
    How much each input's gains count when designs are compared.
partition : list of int, optional
    How many eigenvalues are hidden, and then how many each output shows.
goal : dict, optional
    The keywords from `guarantee` on, as one mapping."""


_NAMES = [x for line in re.findall(r"(?m)^(\w.*) : ", DESCRIPTION) for x in line.split(", ")]


def with_problem_options(function: Function) -> Function:
    """Show each of `ProblemOptions` in a function's docstring and signature.

    The description replaces the line {problem_options}. Editors complete the keywords from the
    annotation, but help() and notebooks read the signature, so that lists them too.
    """
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    shared = [inspect.Parameter(name, keyword, default=None) for name in _NAMES]
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *shared])
    if function.__doc__:  # python -OO drops docstrings
        function.__doc__ = re.sub(
            r"(?m)^( *)\{problem_options\}$",
            lambda line: textwrap.indent(DESCRIPTION, line[1]),
            function.__doc__,
        )
    return function
