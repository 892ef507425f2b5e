"""Changes of state coordinates."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from symdesign import model
from symdesign.api.problem import Problem, resolve
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.testing.drawing import Size, matrix_of_rank, size

_SCALES = st.sampled_from((Rational(1), Rational(-1), Rational(2), Rational(1, 3)))


@st.composite
def coordinate_changes(draw: st.DrawFn, states: Size) -> Any:
    """Invertible rational sympy matrices. They shrink to the identity."""
    n = size(draw, "states", states)
    scales = Matrix.diagonal([draw(_SCALES) for _ in range(n)])
    return (scales @ matrix_of_rank(draw, n, n, n)).to_sympy()


def change_coordinates(problem: Any, T: Any) -> Problem:
    """The same problem in the states z = T x. `problem` is anything that `load` takes."""
    inner = resolve(problem, {})
    n = inner.plant.n
    with located("T"):
        change = entries.matrix(T)
        if change.shape != (n, n) or change.rank() < n:
            raise InputError(f"give an invertible {n} × {n} matrix")
    if inner.x0_box is not None:
        raise InputError(
            "x0_box is no box in other coordinates; list its corners as initial_states"
        )
    return Problem(transformed(inner, change))


def transformed(problem: model.Problem, T: Matrix) -> model.Problem:
    plant, back = problem.plant, T.inverse()
    modes = tuple(model.Mode(T @ mode.A @ back, T @ mode.B) for mode in plant.modes)
    x0, *others = ((T @ Matrix.column(x)).entries for x in (problem.x0, *problem.initial_states))
    return replace(
        problem,
        plant=replace(plant, modes=modes, C=plant.C @ back, state_names=()),
        x0=x0,
        initial_states=tuple(others),
        rounded_digits=None,
    )
