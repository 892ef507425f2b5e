"""The theorems of docs/tube.md."""

import itertools

import numpy as np
import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.budget import Budget
from symdesign.exact import Matrix, Rational
from symdesign.guarantees.tube.ellipsoids import holds, is_clearly_positive, is_invariant
from symdesign.guarantees.tube.vertices import Vertex
from symdesign.model import Contraction
from symdesign.synthesis.tube.route import first_design
from symdesign.writing.record import record_document
from tests import tube_oracle
from tests.theorems.theorem import met, theorem


def matrices(height, width, largest=3, denominator=1):
    rows = st.lists(st.integers(-largest, largest), min_size=width, max_size=width)
    whole = st.lists(rows, min_size=height, max_size=height).map(Matrix.of)
    return whole.map(lambda M: M * Rational(1, denominator))


def shapes(size):
    return matrices(size, size).map(lambda M: M @ M.T * Rational(1, 9) + Matrix.identity(size))


def signs(count):
    return itertools.product((-1, 1), repeat=count)


def level(X, v):
    return (v.T @ X.inverse() @ v)[0, 0]


@theorem(
    "definite", "singular", "indefinite",
    factor=matrices(4, 4), exponents=st.lists(st.integers(-40, 40), min_size=4, max_size=4),
    least=st.sampled_from([0, 1, -1, Rational(1, 10**20), Rational(-1, 10**20)]),
)  # fmt: skip
def test_the_test_of_definiteness_is_exact_at_any_scale(factor, exponents, least):
    G = factor @ Matrix.diagonal([Rational(10) ** x for x in exponents])
    M = G.T @ Matrix.diagonal([1, 2, 3, least]) @ G
    is_definite = bool(sympy.Matrix(M.to_sympy()).is_positive_definite)
    met("definite" if is_definite else "singular" if M.det() == 0 else "indefinite")
    assert is_clearly_positive(M) == is_definite


@theorem(
    "inside", "outside",
    X=shapes(2), points=matrices(2, 3, 4, 6),
    shares=st.lists(st.integers(1, 4).map(Rational), min_size=3, max_size=3),
)  # fmt: skip
def test_a_set_that_the_ellipsoid_holds_has_every_corner_inside(X, points, shares):
    is_inside = all(level(X, points @ Matrix.column(x)) < 1 for x in signs(3))
    met("outside", not is_inside)
    if holds(X, points, shares):
        met("inside", not points.is_zero())
        assert is_inside


@theorem(
    "continuous", "discrete", "refused for its radii", effort=4,
    X=shapes(2), motion=matrices(2, 3, 2, 10), radii=matrices(2, 3, 3, 20),
    gain=matrices(1, 3, 2, 2), centre=matrices(2, 1, 1, 4), discrete=st.booleans(),
)  # fmt: skip
def test_an_invariant_ellipsoid_is_left_nowhere(X, motion, radii, gain, centre, discrete):
    """V̇ ≤ β (1 − V) all around the centre, with each entry of the model error at either end."""
    rate, beta, radii = Rational(1, 8), Rational(1, 4), radii.map(abs)
    z_part = Matrix.identity(3).take_rows(range(2))
    motion, sources = motion - z_part * Rational(3, 4), Matrix.vstack(z_part, gain)
    multipliers = radii.map(lambda x: 1 / x if x else 1)

    def is_proved(radii):
        vertex = Vertex(0, motion, None, None, sources, radii, (), (), None, None, None)
        return is_invariant(vertex, Contraction(X, beta, ()), multipliers, centre, rate, discrete)

    if not is_proved(radii):
        met("refused for its radii", is_proved(radii * 0))
        return
    met("discrete" if discrete else "continuous", not radii.is_zero())
    angles, inverse = np.linspace(0, 2 * np.pi, 60), np.linalg.inv(X.to_numpy())
    circle = np.linalg.cholesky(X.to_numpy()) @ [np.cos(angles), np.sin(angles)]
    v = np.hstack([size * circle for size in (0, 0.3, 1, 3)])
    w, V = v + centre.to_numpy(), np.sum(v * (inverse @ v), axis=0)
    for sides in signs(6):
        error = radii.to_numpy() * np.reshape(sides, (2, 3))
        move = (motion.to_numpy() + error @ sources.to_numpy()) @ np.vstack([w, np.ones_like(V)])
        after = (w + move) / (1 - float(rate)) - centre.to_numpy()
        rise = np.sum(after * (inverse @ after), axis=0) - V
        slope = 2 * np.sum(v * (inverse @ (move + float(rate) * w)), axis=0)
        assert ((rise if discrete else slope) <= float(beta) * (1 - V) + 1e-12).all()


@st.composite
def uncertain_problems(draw):
    """A mass with a spring and a damper, whose stiffness and actuator are not well known."""
    kind, feedthrough = draw(
        st.sampled_from([("filtered", 0), ("integral", 0), ("integral", 0.02)])
    )
    spring = f"-k*{draw(st.integers(1, 3))}" if kind == "integral" else 0
    dampers = draw(st.lists(st.integers(0, 3), min_size=1, max_size=2, unique=True))
    modes = [{"A": [[0, 1], [spring, f"-k*{d}"]], "B": [0, 1]} for d in dampers]
    options = {"sample": st.just(0.1), "input_limits": st.just(30), "x0": st.just([0.25, -0.125])}
    options["uncertainty"] = st.sampled_from([0.03, {"B": 0.1}])
    return symdesign.load(
        {"modes": modes, "C": [1, 0], "D": feedthrough, "parameters": {"k": [0.9, 1.1]}},
        controller=kind,
        reference=draw(st.sampled_from([1, -2])),
        settling_time=5,
        **draw(st.fixed_dictionaries({}, optional=options)),
    )._model


@theorem(
    "filtered", "integral", "switched", "sampled", "radii", "limits", effort=0.15,
    problem=uncertain_problems(), seed=st.integers(0, 99),
)  # fmt: skip
def test_every_plant_of_the_set_keeps_the_claims(problem, seed):
    """No corner and no mean of them overshoots, is late, or takes an input past its limit."""
    if (design := first_design(problem, [problem.controller], Budget())) is None:
        return
    record, rng = record_document(design), np.random.default_rng(seed)
    assert symdesign.verify(record).meets_goal
    for is_extreme in (True, True, True, False):
        tube_oracle.assert_claims(record, tube_oracle.drawn_plants(record, rng, is_extreme))
    met(design.controller.kind)
    met("switched", len(problem.plant.modes) > 1)
    met("sampled", problem.plant.discrete)
    met("radii", not problem.plants.radii[0].is_zero())
    met("limits", design.claims.input_bounds is not None)
