import random

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.polys.matrices import DomainMatrix

from symdesign.analysis.closed_forms.cost_estimate import is_long
from symdesign.analysis.closed_forms.locus import rank_drop_curves
from symdesign.analysis.closed_forms.space import USUAL, spaces
from symdesign.analysis.pencil import pencils
from symdesign.analysis.ranks import generic_span
from symdesign.api.problem import resolve
from symdesign.budget import UNLIMITED
from symdesign.exact import Matrix, Rational
from symdesign.model import Mode, Plant
from symdesign.model.parametric import ParametricPlant
from tests.support import matrix, plant_file

SYMBOLS = l1, l2 = sympy.symbols("l1 l2")
SPARSE = (0, 0, 0, 1, -1, 2, Rational(1, 2))
FIELD = sympy.QQ.frac_field(*SYMBOLS)


def drawn_plant(seed, modes, n, m, p, values=SPARSE):
    rng = random.Random(seed)

    def draw(height, width):
        return Matrix.of([[rng.choice(values) for _ in range(width)] for _ in range(height)])

    return Plant(tuple(Mode(draw(n, n), draw(n, m)) for _ in range(modes)), draw(p, n))


def plants(modes=(1, 2, 2, 3), largest=5):
    sizes = st.integers(1, largest), st.integers(1, largest), st.integers(1, 2)
    return st.builds(drawn_plant, st.integers(0, 10**6), st.sampled_from(modes), *sizes)


def spaces_of(plant):
    return spaces(ParametricPlant.of(plant))


def value(form, point):
    return form.numerator.at(point) * (1 / form.denominator(point))


def in_field(M):
    return DomainMatrix.from_Matrix(M).convert_to(FIELD).to_dense()


@given(plants(), st.integers(0, 1))
def test_each_form_meets_its_definition_at_a_generic_tuple(plant, k):
    space, n = spaces_of(plant)[k], plant.n
    point = tuple(Rational(10**9 + 7 * 10**q, 13 + q) for q in range(len(plant.modes)))
    C, kernels = plant.C_without(k), []
    for mode, N, M, eigenvalue in zip(plant.modes, space.N, space.M, point, strict=True):
        shifted, B = Matrix.identity(n) * eigenvalue - mode.A, mode.B.take_columns(mode.B.pivots())
        lower = Matrix.hstack(C, Matrix.zeros(C.height, B.width))
        R = Matrix.vstack(Matrix.hstack(shifted, B), lower)
        kernels.append(R.kernel().take_rows(range(n)))
        assert value(N, point) == kernels[-1]
        assert (shifted @ kernels[-1] + mode.B @ value(M, point)).is_zero()
    P = value(space.P, point)
    assert P.image() == pencils(plant)[k].kernel(point).image()
    assert P.rank() == P.width
    if len(plant.modes) != 2:
        assert space.T is space.E is space.Q is None
        return
    (N1, N2), T, E = kernels, value(space.T, point), value(space.E, point)
    assert Matrix.hstack(E, T) == Matrix.hstack(N1, N2, Matrix.identity(n)).rref()[0]
    E12 = E.take_rows(range(N1.width)).take_columns(range(N1.width, E.width))
    assert value(space.Q, point) == N1 @ E12
    assert (N1 @ E12).image() == P.image()


@given(plants([2], 4), st.integers(0, 1))
def test_the_excluded_curves_are_where_N_or_T_fails(plant, k):
    space = spaces_of(plant)[k]
    T = in_field(space.T.to_sympy(SYMBOLS))
    forms = [in_field(N.to_sympy(SYMBOLS)) for N in space.N]
    bad = [x.denom for M in (T, *forms) for x in M.to_list_flat()] + [T.det().numer]
    expected = {f.monic().as_expr() for x in set(bad) for f, _ in x.factor_list()[1]}
    assert {(f / f.leading_coefficient).to_sympy(SYMBOLS) for f in space.excluded} == expected


@given(plants())
def test_the_coefficient_rank_and_the_curves_agree_with_the_route_of_a_design(plant):
    for space, pencil in zip(spaces_of(plant), pencils(plant), strict=True):
        assert space.d == generic_span(pencil).d
        assert space.rank_drop == rank_drop_curves(pencil)


@given(plants([2], 4), st.integers(0, 1))
def test_curves_and_points_hold_every_rank_drop_on_a_grid_and_no_other(plant, k):
    space, pencil = spaces_of(plant)[k], pencils(plant)[k]
    isolated = {point.approximate for point in space.points}
    steps = [Rational(i, 2) for i in range(-2, 5)]
    for pair in ((a, b) for a in steps for b in steps):
        is_on_curve = any(f(pair) == 0 for f in space.rank_drop)
        drops = pencil.kernel(pair).width > space.dimension
        assert (pair in isolated) == (drops and not is_on_curve)
        assert drops or not is_on_curve


def test_points_that_share_a_coordinate_are_told_apart():
    B = matrix("0; 0; 0; 0")
    modes = (Mode(Matrix.diagonal(x), B) for x in ([1, 2, 1, 2], [5, 5, 6, 6]))
    points = spaces_of(Plant(tuple(modes), matrix("1 1 1 1")))[1].points
    assert [point.approximate for point in points] == [(1, 5), (1, 6), (2, 5), (2, 6)]
    assert [point.kernel.width for point in points] == [1] * 4


@pytest.mark.parametrize("digits", [17, 60])
def test_a_kinematic_row_gives_its_line_in_long_data(digits):
    rng = random.Random(digits)
    values = [Rational(rng.randrange(-(10**digits), 10**digits), 10**digits) for _ in range(999)]
    dense, modes = drawn_plant(0, 2, 7, 5, 2, values), []
    for mode, gain in zip(dense.modes, values, strict=False):
        A = Matrix.of([[0, gain, 0, 0, 0, 0, 0], *mode.A.rows[1:]])
        modes.append(Mode(A, Matrix.of([[0] * 5, *mode.B.rows[1:]])))
    (line,) = rank_drop_curves(pencils(Plant(tuple(modes), dense.C))[1])
    assert set(line.terms()) == {(1, 0), (0, 1)}
    assert line(values[:2]) == 0


def test_many_modes_need_no_grid_over_all_of_them():
    plant = drawn_plant(3, 40, 3, 2, 1, range(-9, 10))
    for space in spaces_of(plant):
        space.compute(USUAL, UNLIMITED)
        assert (space.d, space.rank_drop) == (0, ())


def test_only_large_work_is_forecast_as_long():
    for name in ("three_outputs", "admire", "jet_engine", "evtol_longitudinal"):
        plant = resolve(plant_file(name), {}).plant
        assert not is_long(ParametricPlant.of(plant), plant.p + 1, USUAL)
    large = ParametricPlant.of(drawn_plant(0, 2, 61, 32, 3, range(-5, 6)))
    assert is_long(large, 1, ["T"])
    assert not is_long(large, 1, ["P"])
