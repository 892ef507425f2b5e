"""Changes of state coordinates."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from symdesign import model
from symdesign.api.problem import Problem, resolve
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.model.plant import StateSpace
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.testing.drawing import Size, matrix_of_rank, size

_SCALES = st.sampled_from((Rational(1), Rational(-1), Rational(2), Rational(1, 3)))


@st.composite
def coordinate_changes(draw: st.DrawFn, states: Size) -> Any:
    """Draw invertible matrices, to test that a result does not depend on the coordinates.

    Parameters
    ----------
    states : int or strategy
        The number of rows and columns.

    Returns
    -------
    strategy of sympy.Matrix
        The entries are rational. Examples shrink to the identity.

    Examples
    --------
    >>> from hypothesis import find
    >>> from symdesign.testing import coordinate_changes
    >>> find(coordinate_changes(2), lambda T: True).tolist()
    [[1, 0], [0, 1]]
    """
    n = size(draw, "states", states)
    scales = Matrix.diagonal([draw(_SCALES) for _ in range(n)])
    return (scales @ matrix_of_rank(draw, n, n, n)).to_sympy()


def change_coordinates(problem: Any, T: Any) -> Problem:
    """State the same problem in the coordinates z = T x.

    Parameters
    ----------
    problem : Problem
        Or anything else that `symdesign.load` takes.
    T : array_like
        An invertible n × n matrix.

    Returns
    -------
    Problem
        Its matrices and initial states are in the new coordinates.

    Raises
    ------
    InputError
        If T is not invertible, or the problem has an `x0_box` or `uncertainty`. Those bound each
        entry, and such bounds do not carry over to other coordinates.

    Examples
    --------
    >>> from symdesign.testing import change_coordinates
    >>> change_coordinates({"A": -1, "B": 1, "C": 1}, 2).B[0]
    Matrix([[2]])
    """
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
    if inner.plants.has_radii:
        raise InputError(
            "the bounds on each entry's error do not carry over to other coordinates; "
            "change the coordinates first, and give the uncertainty afterwards"
        )
    return Problem(transformed(inner, change))


def transformed(problem: model.Problem, T: Matrix) -> model.Problem:
    """The problem in the coordinates z = T x, for a T that is known to be invertible."""
    back = T.inverse()

    def system(old: StateSpace) -> StateSpace:
        return StateSpace(T @ old.A @ back, T @ old.B, old.C @ back, old.D)

    def plant(old: model.Plant) -> model.Plant:
        modes = tuple(model.Mode(*system(x)) for x in old.systems)
        return replace(old, modes=modes, C=old.C @ back, state_names=())

    plants = problem.plant_set
    if plants is not None:
        plants = replace(plants, corners=tuple(tuple(map(system, x)) for x in plants.corners))
    x0, *others = ((T @ Matrix.column(x)).entries for x in (problem.x0, *problem.initial_states))
    return replace(
        problem,
        plant=plant(problem.plant),
        plant_set=plants,
        whole_plant=problem.whole_plant and plant(problem.whole_plant),
        continuous_plant=problem.continuous_plant and plant(problem.continuous_plant),
        x0=x0,
        initial_states=tuple(others),
        rounded_digits=None,
    )
