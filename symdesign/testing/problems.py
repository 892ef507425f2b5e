"""Plants of a given structure, and problems that are built around a design."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from symdesign import model
from symdesign.api.problem import Problem
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.testing.coordinates import transformed
from symdesign.testing.drawing import Flag, Size, drawn, matrix, matrix_of_rank, size
from symdesign.testing.sequences import eigenvalue_tuples

_MISSING_INPUTS = st.sampled_from((1, 1, 1, 1, 2, 2, 0, 3))
"""Each mode rules out n − m directions, so modes share eigenvectors only if that is few."""


@st.composite
def plants(
    draw: st.DrawFn,
    *,
    states: Size | None = None,
    inputs: Size | None = None,
    outputs: Size | None = None,
    modes: Size | None = None,
    input_rank: Size | None = None,
    discrete: Flag = False,
    kinematic: Flag = False,
    zeros: Sequence[Any] | st.SearchStrategy[Sequence[Any]] = (),
) -> Problem:
    """Draw switched plants with small whole entries and independent outputs.

    Each argument may also be a strategy for its value.

    Parameters
    ----------
    states : int, optional
        By default 2 to 5, or more if the other arguments need it.
    inputs : int, optional
        By default mostly one or two fewer than the states, so that the modes share eigenvectors.
    outputs, modes : int, optional
        By default 1 to 3 of each.
    input_rank : int, optional
        The rank of B in every mode. By default it is as large as possible.
    discrete : bool, default False
        Whether the plant is in discrete time.
    kinematic : bool, default False
        Whether all modes have the row ẋ1 = x2, as mechanical plants do.
    zeros : sequence of numbers, optional
        Invariant zeros that every mode has. Each takes one state. There may be other zeros too.

    Returns
    -------
    strategy of Problem
        Each starts at x0 = 0, and has a reference of all ones.

    Raises
    ------
    InputError
        When an example is drawn, if no plant has the structure that is asked for.

    Examples
    --------
    >>> from hypothesis import find
    >>> from symdesign.testing import plants
    >>> plant = find(plants(states=3, modes=2, kinematic=True), lambda plant: True)
    >>> [list(A.row(0)) for A in plant.A]
    [[0, 1, 0], [0, 1, 0]]
    """
    with located("zeros"):
        planted = [entries.number(zero) for zero in drawn(draw, zeros)]
    locked = int(drawn(draw, kinematic))
    rank = None if input_rank is None else size(draw, "input_rank", input_rank, least=0)
    p = None if outputs is None else size(draw, "outputs", outputs)
    least = len(planted) + max(locked + (rank or 1), p or 1)
    n = size(draw, "states", st.integers(least + 1, least + 4) if states is None else states, least)
    core = n - len(planted)
    nearly_all = _MISSING_INPUTS.map(lambda missing: max(core - locked - missing, rank or 1))
    m = size(draw, "inputs", nearly_all if inputs is None else inputs, rank or 1)
    rank = min(m, core - locked) if rank is None else rank
    p = p or size(draw, "outputs", None, 1, min(rank, 3))
    C = matrix_of_rank(draw, p, core, p)

    def mode() -> model.Mode:
        A = Matrix.vstack(
            Matrix.identity(core).take_rows([1] * locked), matrix(draw, core - locked, core)
        )
        B = Matrix.vstack(Matrix.zeros(locked, m), matrix_of_rank(draw, core - locked, m, rank))
        # The last states are driven by y and act like inputs, so their eigenvalues are zeros.
        top = Matrix.hstack(A, B @ matrix(draw, m, len(planted)))
        bottom = Matrix.hstack(matrix(draw, len(planted), p) @ C, Matrix.diagonal(planted))
        return model.Mode(
            Matrix.vstack(top, bottom), Matrix.vstack(B, Matrix.zeros(len(planted), m))
        )

    every = tuple(mode() for _ in range(size(draw, "modes", modes, 1, 3)))
    padded = Matrix.hstack(C, Matrix.zeros(p, len(planted)))
    return Problem(model.Problem(model.Plant(every, padded, drawn(draw, discrete))))


@st.composite
def designable_problems(
    draw: st.DrawFn,
    *,
    partition: Sequence[int] | st.SearchStrategy[Sequence[int]] | None = None,
    modes: Size | None = None,
    spare_inputs: Size = 0,
    discrete: Flag = False,
    with_eigenvalues: bool = True,
) -> Problem:
    """Draw problems for which non-overshooting static gains are known to exist.

    The closed loops are drawn first. A feedback and a change of coordinates then disguise them.
    Each argument but `with_eigenvalues` may also be a strategy for its value.

    Parameters
    ----------
    partition : sequence of int, optional
        How many eigenvalues of that design are hidden, and then how many each output shows. By
        default there are up to 2 outputs and 6 states.
    modes : int, optional
        By default 1 to 3.
    spare_inputs : int, default 0
        How many more inputs than outputs the plant has.
    discrete : bool, default False
        Whether the plant is in discrete time.
    with_eigenvalues : bool, default True
        Whether the problem gives the eigenvalues of that design, or leaves them to the search.

    Returns
    -------
    strategy of Problem
        For these, `symdesign.design` may answer "not found", but never "impossible".

    Examples
    --------
    >>> import symdesign
    >>> from hypothesis import find
    >>> from symdesign.testing import designable_problems
    >>> problem = find(designable_problems(partition=(0, 1), modes=2), lambda problem: True)
    >>> symdesign.design(problem).guarantees["y1"]
    'monotonic'
    """
    counts = _partition(draw, partition)
    count, is_discrete = size(draw, "modes", modes, 1, 3), drawn(draw, discrete)
    n, p = sum(counts), len(counts) - 1
    m = p + size(draw, "spare_inputs", spare_inputs, least=0)
    groups = tuple(
        tuple(map(entries.vector, draw(eigenvalue_tuples(d, count, discrete=is_discrete))))
        for d in counts
    )
    owners = [k for k, d in enumerate(counts) for _ in range(d)]
    C = Matrix.of([[int(owner == k) for owner in owners] for k in range(1, p + 1)])
    Xr = _right_inverse(draw, C)

    def mode(q: int) -> model.Mode:
        loop = Matrix.diagonal([values[q] for group in groups for values in group])
        holding = (loop - Matrix.identity(n) * int(is_discrete)) @ Xr
        B = Matrix.hstack(holding, matrix(draw, n, m - p)) @ matrix_of_rank(draw, m, m, m)
        return model.Mode(loop - B @ matrix(draw, m, n), B)

    reference = Matrix.column(draw(st.sampled_from((1, 0, -2, 5))) for _ in range(p))
    offset = Matrix.column(a for d in counts for a in _of_one_sign(draw, d))
    problem = model.Problem(
        model.Plant(tuple(map(mode, range(count))), C, is_discrete),
        reference.entries,
        (Xr @ reference + offset).entries,
        groups if with_eigenvalues else (),
    )
    return Problem(transformed(problem, matrix_of_rank(draw, n, n, n)))


def _partition(
    draw: st.DrawFn, given: Sequence[int] | st.SearchStrategy[Sequence[int]] | None
) -> list[int]:
    """The given partition once it is validated, or else a small one."""
    if given is None:
        visible = draw(st.lists(st.integers(1, 3), min_size=1, max_size=2))
        return [draw(st.integers(0, min(2, 6 - sum(visible)))), *visible]
    counts = drawn(draw, given)
    if len(counts) < 2:
        raise InputError("partition: give d_0, and then one count for each output")
    return [size(draw, f"partition, d_{k}", d, least=min(k, 1)) for k, d in enumerate(counts)]


def _right_inverse(draw: st.DrawFn, C: Matrix) -> Matrix:
    """An X with C X = I. Zero entries are rare, since they would cut states off from the inputs."""
    weights = st.sampled_from((1, 2, -1, 3, -3))
    X = Matrix.of([[draw(weights) for _ in range(C.height)] for _ in range(C.width)])
    return X + C.pseudo_inverse() @ (Matrix.identity(C.height) - C @ X)


def _of_one_sign(draw: st.DrawFn, count: int) -> list[Rational]:
    """Coefficients whose tail sums have one sign, so that ordered terms keep it."""
    sign = draw(st.sampled_from((-1, 1)))
    tails = [sign * draw(st.sampled_from((1, 2, 0, 5, 9))) for _ in range(count)]
    return [Rational(a - b) for a, b in pairwise([*tails, 0])]
