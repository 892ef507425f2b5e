import pickle
import random

import numpy as np
import pytest
import sympy

import symdesign
from symdesign import InputError, UndecidedError, derive

l1, l2, l3 = sympy.symbols("l1 l2 l3")
PUBLISHED = {
    0: "60*l1**2*l2**2 - 97*l1**2*l2 - 57*l1**2 + 319*l1*l2**2 + 397*l1*l2 + 117*l1"
    "- 24*l2**2 - 29*l2 + 72",
    1: "4*l1**2*l2 + 6*l1**2 + 13*l1*l2 + 74*l1 - 36*l2 + 9",
    2: "2*l1*l2 - 5*l1 + 12*l2 + 10",
    3: "23*l1**2*l2**3 + 372*l1**2*l2**2 - 582*l1**2*l2 - 342*l1**2 + 109*l1*l2**3"
    "+ 2137*l1*l2**2 + 2382*l1*l2 + 702*l1 + 20*l2**3 - 11*l2**2 - 174*l2 + 432",
}


@pytest.fixture(scope="module")
def first():
    return derive("three_outputs")


def test_the_first_example_has_its_published_ranks_and_curves(first):
    assert [space.d for space in first] == [0, 5, 5, 5]
    assert [space.rank_drop for space in first] == [(sympy.sympify(PUBLISHED[0]),), (), (), ()]
    spectra = [A.eigenvals() for A in symdesign.load("three_outputs").A]
    lines = {x - value for x, values in zip((l1, l2), spectra, strict=True) for value in values}
    for space in first:
        assert set(space.excluded) - lines == {sympy.sympify(PUBLISHED[space.k])}


def test_the_second_example_has_wider_kernels():
    found = derive("two_outputs", only="P")
    assert [(space.d, space.P.cols) for space in found] == [(5, 1), (6, 2), (6, 2)]


def test_P_is_the_sum_of_its_coefficients_and_spans_Q(first):
    space = first[2]
    terms = (D * l1**h * l2**l for (h, l), D in space.D.items())
    assert sum(terms, sympy.zeros(7, 1)) == space.P
    assert sympy.Matrix.hstack(*space.D.values()).rank() == space.d
    assert sympy.Matrix.hstack(space.P, space.Q).subs({l1: 3, l2: 5}).rank() == 1


def test_isolated_points_carry_their_kernel(first):
    problem, points = symdesign.load("three_outputs"), first[2].points
    assert len(points) == 2
    for point in points:
        a, b = (x.replace(sympy.CRootOf, sympy.rootof) for x in point.eigenvalues)
        assert sympy.expand(24 * b**2 + 29 * b - 72) == 0
        assert point.approximate == pytest.approx((float(a), float(b)), rel=1e-15)
        kernel = point.kernel.replace(sympy.CRootOf, sympy.rootof)
        assert kernel.rank() == 2
        for A, B, x in zip(problem.A, problem.B, (a, b), strict=True):
            L = sympy.Matrix.hstack(*B.T.nullspace()).T
            assert (L * (x * kernel - A * kernel)).expand().is_zero_matrix


def test_the_whole_locus_of_the_second_output_has_the_known_second_coordinates(first):
    """With its complex points: where the largest minors of the pencil vanish together."""
    pencil = first[2]._space.pencil.over().to_sympy((l1, l2))
    columns = ([i for i in range(7) if i != j] for j in range(7))
    minors = [pencil[:, chosen].det(method="domain-ge") for chosen in columns]
    *_, eliminant = sympy.groebner(minors, l1, l2)
    known = (24 * l2**2 + 29 * l2 - 72) * (222 * l2**2 - 103 * l2 + 78)
    assert sympy.sqf_part(eliminant) == known.expand()


def test_a_query_names_the_curve_and_still_gives_eigenvectors(first):
    on_curve, generic = first[2].at(-1, "-1.5"), first[2].at((-1, -2))
    assert (on_curve.in_G, on_curve.excluded) == (False, (sympy.sympify(PUBLISHED[2]),))
    assert (on_curve.eigenvectors.cols, on_curve.is_rank_drop) == (1, False)
    assert generic.in_G
    assert sympy.Matrix.hstack(generic.eigenvectors, first[2].P.subs({l1: -1, l2: -2})).rank() == 1
    assert [query.k for query in first.at(-3)] == [0, 1, 2, 3]


def test_a_query_on_a_zero_finds_the_hidden_eigenvector():
    (query,) = derive(A=[[0, 1], [-2, -3]], B=[0, 1], C=[1, 1], k=0).at(-1)
    assert (query.is_rank_drop, query.rank_drop) == (True, (l1 + 1,))
    assert query.eigenvectors == sympy.Matrix([-1, 1])


def test_an_output_can_be_chosen_by_its_name():
    found = derive("three_outputs", k="speed,hidden,3", only="d", output_names="a,speed,c")
    assert [space.k for space in found] == [0, 2, 3]


def test_only_what_is_asked_for_is_computed_until_more_is_read():
    space = derive("three_outputs", k=1, only="P")[1]
    assert set(space.to_json()) == {"k", "d", "dimension", "P"}
    assert not {"_rosenbrock", "rank_drop", "D"} & set(vars(space._space))
    assert space.T.shape == (7, 7)


def test_the_callers_own_symbols_come_back():
    m, k = sympy.symbols("m k", positive=True)
    found = derive(A=sympy.Matrix([[0, 1], [-k / m, 0]]), B=[0, 1 / m], C=[k, m**2])
    assert found.symbols == (l1, k, m)
    assert found[0].rank_drop == (l1 * m**2 + k,)
    assert sympy.Matrix([1, l1]) == found[1].P
    assert found[1].M[0] == sympy.ones(1, 1)
    assert found[1].N[0] == -sympy.Matrix([1, l1]) / (l1**2 * m + k)


def test_closed_forms_in_a_parameter_specialise_to_those_of_its_value():
    modes = [
        {"A": [[0, 1, 0], ["-k/m", -1, 1], [0, 1, -2]], "B": [[0, 1], ["1/m", 0], [1, 0]]},
        {"A": [[0, 1, 0], ["-k/(2*m)", 0, 0], [1, 0, -1]], "B": [[1, 0], ["m", 1], [0, 1]]},
    ]
    problem = {"modes": modes, "C": [1, 0, "k"], "parameters": {"m": 7, "k": 11}}
    values = dict(zip(sympy.symbols("m k"), (7, 11), strict=True))
    for general, special in zip(derive(problem), derive(problem, numeric=True), strict=True):
        assert general.d == special.d
        for a, b in ((general.T, special.T), (general.Q, special.Q), (general.M[1], special.M[1])):
            point = {l1: 101, l2: 103}
            assert a.subs(values | point) == b.subs(point)
        curves = [sympy.Poly(f.subs(values), l1, l2).monic() for f in general.rank_drop]
        assert curves == [sympy.Poly(f, l1, l2).monic() for f in special.rank_drop]


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "beta", "lambda", "Symbol", "id", "ω", "l2"])
def test_json_parses_whatever_a_parameter_is_called(name):
    found = derive(A=[[0, 1], [0, 0]], B=[0, 1], C=[name, 1], parameters=[name], k=0)
    (curve,) = found.to_json()["spaces"][0]["rank_drop"]
    assert sympy.sympify(curve) == l1 + sympy.Symbol(name)


def test_three_modes_and_a_full_B():
    modes = [([[0, c], [0, 0]], [[0, 0], [1, c]]) for c in (1, 2)] + [(np.eye(2), np.eye(2))]
    space = derive(modes=modes, C=[1, 0], dt=0.1)[1]
    assert (space.d, space.rank_drop, space.T) == (0, (2 * l1 - l2,), None)
    free = derive(modes=modes[2:] * 2, C=[1, 0])[1]
    assert (free.P, free.d, free.rank_drop) == (sympy.eye(2), 2, ())


def test_coefficients_past_pythons_digit_limit_reach_every_output():
    huge = "7" * 3000
    found = derive(A=[[0, huge, 1], [1, 0, huge], [0, 0, 0]], B=[0, 0, 1], C=[1, 0, 0], k=1)
    assert max(map(abs, found[1].D[0,])) > 10**5000
    assert min(map(len, (str(found), found.latex(), str(found.to_json())))) > 6000


def test_a_notebook_gets_mathematics_unless_it_is_very_long(first):
    assert r"4 \lambda_{1}^{2} \lambda_{2}" in first._repr_latex_()
    assert r"\allowbreak" not in first._repr_latex_()  # MathJax 3 would show an error instead
    assert first._repr_html_() is None
    assert derive("admire")._repr_latex_() is None


def test_results_pickle_and_do_not_change(first):
    assert pickle.loads(pickle.dumps(first)).to_json() == first.to_json()
    with pytest.raises(AttributeError):
        first.spaces = ()


def test_long_work_says_so_reports_progress_and_stops_at_the_limit(caplog):
    rng, messages = random.Random(0), []
    A, B, C = ([[rng.randint(-5, 5) for _ in range(w)] for _ in range(45)] for w in (45, 24, 45))
    with pytest.raises(UndecidedError, match="time limit"):
        derive(modes=[(A, B), (C, B[::-1])], C=C[:3], time_limit=0.5, progress=messages.append)
    assert "may take" in caplog.text
    assert all(message.startswith("k = 0, ") for message in messages)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 4}, "k: give 0"),
        ({"k": 1.5}, "whole number"),
        ({"only": "P,rank"}, "rank_drop"),
        ({"at": (1, 2, 3)}, "one eigenvalue per mode"),
        ({"time_limit": -1}, "positive"),
        ({"parameters": ["l2"]}, "rename"),
        ({"parameters": ["a"], "points": True}, "need numbers"),
    ],
)
def test_bad_requests_are_named(options, message):
    with pytest.raises(InputError, match=message):
        derive("three_outputs", **options)
