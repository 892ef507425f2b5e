"""A verdict on a box holds at every point of it, by `design` and by an independent oracle."""

import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symdesign
from symdesign.analysis.closed_forms.gain_formulas import gain_formulas
from symdesign.api.derivation import read_source
from symdesign.budget import UNLIMITED
from symdesign.exact import Rational
from symdesign.exact.bernstein import Interval
from symdesign.guarantees.regions import tiling
from symdesign.guarantees.regions.verdicts import Judge
from tests.guarantees.modal_oracle import meets_goal

PAPER = {"y1": [[-5, -3], [-4, -2]], "y2": [[-8, -7], [-7, -6], [-6, -4]], "y3": [[-0.5, -8]]}
CHAIN = {"A": [[0, 1, 0], [0, 0, 1], [0, 0, 0]], "B": [0, 0, 1], "C": [1, 0, 0]}
SAMPLED_CHAIN = {**CHAIN, "A": [[1, 1, 0], [0, 1, 1], [0, 0, 1]], "time": "discrete"}
SYMBOLS = {"parameters": ["a", "b"]}


@pytest.fixture
def coarse(monkeypatch):
    """Stop at boxes of 1/32 of the window, which takes a tenth of the time."""
    monkeypatch.setattr(tiling, "_MOST_CUTS", 5)


@pytest.fixture(scope="module")
def paper():
    return symdesign.design("three_outputs").vary("y1", 3).region(window=(-9, 0))


def test_the_boxes_tile_the_window_and_decide_95_percent_of_it(paper):
    cover = np.zeros((1024, 1024), int)
    for box, _ in paper.cells:
        (left, right), (bottom, top) = ([(x + 9) * 1024 / 9 for x in side] for side in box)
        cover[left:right, bottom:top] += 1
    assert (cover == 1).all()
    assert paper.share(True) + paper.share(False) >= 0.95
    assert 0.04 < paper.share(True) < 0.06
    assert (paper.at(-3, -1), paper.at(-2, -3), paper.at(1, 1)) == (True, False, None)


@pytest.mark.parametrize("feasible", [True, False])
@settings(max_examples=settings().max_examples // 6)
@given(rng=st.randoms(use_true_random=True))
def test_design_agrees_at_random_points_of_the_boxes(paper, feasible, rng):
    """Most boxes are small and lie along the boundary, so most of these points do too."""
    box, _ = rng.choice([cell for cell in paper.cells if cell.feasible is feasible])
    pair = [low + (high - low) * rng.randrange(16) / 16 for low, high in box]
    eigenvalues = {**PAPER, "y1": [*PAPER["y1"], pair]}
    if feasible:
        assert symdesign.verify(symdesign.design("three_outputs", eigenvalues=eigenvalues))
    else:
        with pytest.raises(symdesign.ImpossibleError, match="overshoots"):
            symdesign.design("three_outputs", eigenvalues=eigenvalues)


def oracle(design, plant, axes, point):
    """Judge the gains of a symbolic design at a point. `plant` gives (A, B) per mode, and C."""
    values = [Rational(0)] * design.ring.size
    for axis, x in zip(axes, point, strict=True):
        values[axis] = x

    def at(M):
        if not hasattr(M, "denominator"):
            return M.to_numpy()
        return (M.numerator.at(values) * (1 / M.denominator(values))).to_numpy()

    (modes, C), problem = plant, design.problem
    gains = list(zip(modes, design.F, design.G, strict=True))
    sides = (zip(box.lower, box.upper, strict=True) for box in problem.starts)
    starts = {corner for box in sides for corner in product(*box)}
    return meets_goal(
        [at(A) + at(B) @ at(F) for (A, B), F, _ in gains],
        [(at(B) @ at(G)).ravel() for (_, B), _, G in gains],
        at(C),
        np.array(list(map(float, problem.reference))),
        [np.array(list(map(float, x))) for x in starts],
        problem.plant.discrete,
        problem.goal.guarantees[0].value == "monotonic-from-x0",
    )


def points_of(box, rng):
    """A random point of a box, and one next to a corner, where a bound is most likely to fail."""
    inside = [Rational(rng.randrange(1, 997), 997) for _ in box]
    corner = [rng.choice([Rational(1, 1009 + i), 1 - Rational(1, 1013 + i)]) for i in range(2)]
    for shares in (inside, corner):
        yield [low + (high - low) * s for (low, high), s in zip(box, shares, strict=True)]


def check_region(region, plant, least_decided):
    """The oracle agrees on boxes of both verdicts."""
    rng, inner = random.Random(1), region._region
    assert region.share(True) + region.share(False) >= least_decided
    for verdict in (True, False):
        boxes = [cell.box for cell in inner.tiling.cells if cell.feasible is verdict]
        assert boxes, f"no box is {verdict}"
        for box in rng.sample(boxes, min(len(boxes), 12)):
            for point in points_of(box, rng):
                assert oracle(inner.design, plant, inner.axes, point) is verdict, point


def plant_of(design):
    plant = design._model.problem.plant
    return [(mode.A, mode.B) for mode in plant.modes], plant.C


def test_the_oracle_agrees_on_the_papers_example(paper):
    check_region(paper, plant_of(symdesign.design("three_outputs")), 0.95)


def sampled_paper():
    """The paper's example after a step of Euler's method, which keeps its eigenvectors."""
    problem = symdesign.load("three_outputs")
    eigenvalues = {**PAPER, "y1": [*PAPER["y1"], [-3, -1]]}
    return {
        "modes": [
            (sympy.eye(7) + A / 10, B / 10) for A, B in zip(problem.A, problem.B, strict=True)
        ],
        "C": problem.C,
        "time": "discrete",
        "reference": [1, -6, 10],
        "x0": [-17, 4, 0, 2, -7, -3, 5],
        "eigenvalues": {
            name: [[1 + Fraction(x) / 10 for x in pair] for pair in pairs]
            for name, pairs in eigenvalues.items()
        },
    }


MOVING = {**CHAIN, "x0": [0, 2, 0], "eigenvalues": {"y1": [-6, -4, -3]}}
SAMPLED_MOVING = {**SAMPLED_CHAIN, "x0": [0, 0.3, 0], "eigenvalues": {"y1": [0.1, 0.3, 0.5]}}
VARIED = {
    "a pair, sampled": (sampled_paper, 3, None, [(0.5, 1), (0.75, 1)]),
    "two in one of two modes": (lambda: "three_outputs", [2, 3], 1, (-6, -1)),
    "two of one mode": (lambda: MOVING, [2, 3], None, (-8, 1)),
    "two of one mode, sampled": (lambda: SAMPLED_MOVING, [2, 3], None, (0, 1.2)),
    "monotonic": (
        lambda: {**MOVING, "goal": {"guarantee": "monotonic-from-x0"}},
        [2, 3],
        None,
        (-8, 0),
    ),
    "a box of starts": (
        lambda: {**MOVING, "x0_box": [[-1, 0, -1], [0.1, 2, 1]]},
        [2, 3],
        None,
        (-8, 0),
    ),
}


@pytest.mark.parametrize("case", VARIED)
def test_the_oracle_agrees_where_eigenvalues_vary(case, coarse):
    source, index, mode, window = VARIED[case]
    design = symdesign.design(source())
    check_region(design.vary("y1", index, mode=mode).region(window=window), plant_of(design), 0.55)


PARAMETRIC = {
    "a zero and a speed": (
        {
            **CHAIN,
            "C": [1, "a", 0],
            "x0": [0, 0.5, 0],
            "eigenvalues": {"y1": ["-3*b", "-2*b", "-b"]},
        },
        [(-1, 2), (0.1, 3)],
    ),
    "cancelled zeros": (
        {**CHAIN, "C": ["a*b - 1", "a", 1], "eigenvalues": {"y1": [-1]}},
        (-2, 3),
    ),
    "cancelled zeros, sampled": (
        {**SAMPLED_CHAIN, "C": ["b", "a", 1], "eigenvalues": {"y1": [0.5]}},
        (-1, 4),
    ),
    "eigenvalues with denominators": (
        {**CHAIN, "x0": [0, 2, 0], "eigenvalues": {"y1": ["-1/a", "-b/a", -5]}},
        [(-0.2, 1), (-1, 3)],
    ),
    "two modes, sampled": (
        {
            "modes": [([[1, c], [0, "a"]], [0, 1]) for c in (1, 2)],
            "C": [1, "a"],
            "time": "discrete",
            "x0": [0, 0.2],
            "eigenvalues": {"y1": [["1 - b", "1 - 2*b"], [0.6, 0.2]]},
        },
        [(-1, 4), (0, 0.5)],
    ),
}


@pytest.mark.parametrize("case", PARAMETRIC)
def test_the_oracle_agrees_where_parameters_vary(case, coarse):
    source, window = PARAMETRIC[case]
    gains = symdesign.derive({**source, **SYMBOLS}, gains=True).gains
    plant = gains._source.plant
    modes = list(zip(plant.A, plant.B, strict=True))
    check_region(gains.region(window=window), (modes, plant.C), 0.7)


def random_problem(rng):
    """A dense plant with one output, whose eigenvalues hold a and b in random places."""
    discrete, (modes, n, m) = rng.random() < 0.5, rng.choice([(1, 3, 1), (1, 4, 1), (2, 3, 2)])

    def draw(height, width):
        return [[rng.randint(-4, 4) for _ in range(width)] for _ in range(height)]

    speeds = [sorted(rng.sample(range(1, 10), n)) for _ in range(modes)]
    values = [[f"{x}/10" if discrete else f"{x - 10}" for x in mode] for mode in speeds]
    for name, (q, i) in zip(
        "ab", rng.sample(list(product(range(modes), range(n))), 2), strict=True
    ):
        values[q][i] = name
    return {
        "modes": [(draw(n, n), draw(n, m)) for _ in range(modes)],
        "C": draw(1, n),
        "x0": draw(1, n)[0],
        "time": "discrete" if discrete else "continuous",
        "goal": {"guarantee": rng.choice(["non-overshooting"] * 3 + ["monotonic-from-x0"])},
        "eigenvalues": {"y1": list(map(list, zip(*values, strict=True)))},
        **SYMBOLS,
    }


def test_the_oracle_agrees_on_random_boxes_for_random_plants():
    verdicts = []
    for rng in map(random.Random, range(settings().max_examples)):
        source, _ = read_source(random_problem(rng), {}, numeric=False)
        plant = source.plant
        try:
            design = gain_formulas(source.problem, plant, source.eigenvalues, UNLIMITED).design
        except symdesign.UndecidedError:  # uncontrollable, or with a zero at rest
            continue
        axes, modes = (plant.modes, plant.modes + 1), list(zip(plant.A, plant.B, strict=True))
        judge = Judge(design, axes)
        start, width = (-0.3, 1.4) if source.problem.plant.discrete else (-10, 11)
        for _ in range(12):
            lows = [start + width * rng.random() for _ in axes]
            size = width * 2.0 ** -rng.randint(2, 8)
            box = [[Rational(round(1e4 * x), 10**4) for x in (low, low + size)] for low in lows]
            verdicts.append(judge.verdict(tuple(Interval(*side) for side in box)).feasible)
            for point in points_of(box, rng) if verdicts[-1] is not None else ():
                assert oracle(design, (modes, plant.C), axes, point) is verdicts[-1], point
    assert min(verdicts.count(True), verdicts.count(False)) > len(verdicts) / 20


def test_a_negative_eigenvalue_is_infeasible_only_if_the_output_overshoots(coarse):
    region = symdesign.design(SAMPLED_MOVING).vary("y1", [2, 3]).region(window=(-1.2, 1.2))
    inner, plant = region._region, plant_of(symdesign.design(SAMPLED_MOVING))
    harmless, alternating = (Rational(-1, 4), Rational(4, 5)), (Rational(-4, 5), Rational(3, 10))
    assert oracle(inner.design, plant, (0, 1), harmless)
    assert region.at(*map(str, harmless)) is None
    assert region.at(*map(str, alternating)) is region.at(-1.1, 0.3) is False
    check_region(region, plant, 0.5)


def test_one_term_overshoots_if_it_alternates(coarse):
    lag = {"A": [["b"]], "B": [1], "C": [1], "time": "discrete", "eigenvalues": {"y1": ["a"]}}
    region = symdesign.derive({**lag, **SYMBOLS}, gains=True).gains.region(window=(-1, 1))
    assert (region.at(0.5, 0), region.at(-0.5, 0)) == (True, False)


def test_two_signs_that_no_one_signal_shows_are_no_overshoot(coarse):
    """From y = r, the output goes up in mode 1, down in mode 2, and to r once both have run."""
    source = {
        "modes": [([[0, 0], [0, 0]], [[1, 0], [0, 1]])] * 2,
        "C": [1, 1],
        "time": "discrete",
        "reference": [0],
        "x0": [1, -1],
        "eigenvalues": {"y1": [["a", 0], [0, "b"]]},
    }
    gains = symdesign.derive({**source, **SYMBOLS}, gains=True).gains
    assert gains.to_json()["alpha"][0][0] != "0"
    assert gains.region(window=(0.2, 0.8)).share(False) == 0


def test_corners_on_both_sides_of_the_set_point_prove_nothing_between_them(coarse):
    """No corner overshoots, but the start (0.01, -0.9) between them does."""
    cart = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "reference": [0], "x0": [1, 0]}
    cart |= {"x0_box": [[-1, -1], [1, 1]], "eigenvalues": {"y1": ["a", "b"]}, **SYMBOLS}
    region = symdesign.derive(cart, gains=True).gains.region(window=[(-9, -8), (-6, -5)])
    assert region.share(True) == 0


def test_two_tuples_are_never_monotonic_from_every_state(coarse):
    source = {
        **CHAIN,
        "goal": {"guarantee": "monotonic"},
        "eigenvalues": {"y1": ["a", "b", -9]},
        **SYMBOLS,
    }
    region = symdesign.derive(source, gains=True).gains.region(window=(-5, -1))
    assert region.share(False) > 0.9
    assert region.share(True) == 0


def test_the_curves_of_two_terms_are_those_of_the_textbook(coarse):
    """From x = (0, 3), e = -1 and its slope is 3: the faster eigenvalue must be -3 or less."""
    cart = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "x0": [0, 3]}
    region = symdesign.design(cart, eigenvalues={"y1": [-5, -1]}).vary(1, [1, 2]).region()
    a, b = region.symbols
    assert {kind: set(curves) for kind, curves in region.curves.items()} == {
        "singular": {a - b},
        "stability": {a, b},
        "coefficient": {a + 3, b + 3},
    }
    assert region.to_json()["not_algebraic"] == []
    for box, feasible in region.cells:
        assert feasible is None or {bool(min(x) <= -3) for x in product(*box)} == {feasible}


def test_a_listed_curve_lies_between_any_two_points_with_different_verdicts(coarse):
    """Three terms with fixed ratios have an algebraic boundary, and so all of it must be listed."""
    source, window = PARAMETRIC["a zero and a speed"]
    region = symdesign.derive({**source, **SYMBOLS}, gains=True).gains.region(window=window)
    assert region.to_json()["not_algebraic"] == []
    curves = sympy.lambdify(region.symbols, [f for kind in region.curves.values() for f in kind])
    sides = {True: set(), False: set(), None: set()}
    for box, feasible in region.cells:
        centre = (float(low + high) / 2 + 1e-9 for low, high in box)
        sides[feasible].add(tuple(np.sign(curves(*centre))))
    assert all(sides.values())
    assert not sides[True] & sides[False]


def test_three_moving_terms_are_said_to_have_a_boundary_that_is_not_algebraic(paper):
    assert paper.to_json()["not_algebraic"] == [1]
    assert {"singular", "coefficient", "tail_sum", "touch"} <= set(paper.curves)
    curves = [f for kind in paper.curves.values() for f in kind]
    assert all(f != g for f, g in combinations(curves, 2))


def test_at_the_time_limit_the_rest_of_the_window_is_left_open():
    region = symdesign.design(MOVING).vary("y1", [2, 3]).region(time_limit=1e-9)
    assert (region.share(None), region.to_json()["cut_short"]) == (1, True)
