"""The sets that ranges, uncertainty and sampling give do hold the true plant."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st

from symdesign import InputError, limits
from symdesign.api.problem import resolve
from symdesign.exact import Matrix, Rational
from symdesign.model import Range
from symdesign.model.sampling import zero_order_hold
from tests.support import matrix, plant_file


def model(source=None, **options):
    return resolve(source, options)


def scalar(entry, **parameters):
    """The values of A at the corners of a plant with one state."""
    plants = model(A=[[entry]], B=1, C=1, parameters=parameters).plant_set
    return sorted(x.A[0, 0] for x in plants.corners[0])


def excess(plants, A, B):
    """By how much [A B] lies outside the set of the first mode, from a linear program."""
    corners = np.array([Matrix.hstack(x.A, x.B).to_numpy().ravel() for x in plants.corners[0]]).T
    true, radii = np.hstack([A, B]).ravel(), plants.radii[0].to_numpy().ravel()
    count, slack = corners.shape[1], -np.ones((len(true), 1))
    return scipy.optimize.linprog(
        [0] * count + [1],
        np.block([[corners, slack], [-corners, slack]]),
        np.concatenate([true + radii, radii - true]),
        [[1] * count + [0]],
        [1],
    ).fun


def held(A, B, period):
    n, m = B.shape
    flow = scipy.linalg.expm(np.block([[A, B], [np.zeros((m, n + m))]]) * period)
    return flow[:n, :n], flow[:n, n:]


@pytest.mark.parametrize(
    ("entry", "values"),
    [
        ("3*m", ["3", "6"]),
        ("1/m", ["1/2", "1"]),
        ("m^2", ["1", "4"]),
        ("m/(2 + m)", ["1/3", "1/2"]),
        ("1/(2*m + 1)^2", ["1/25", "1/9"]),
        ("k/m", ["-1", "-1/2", "1/2", "1"]),
        ("k^2", ["0", "1"]),
        ("m + k", ["0", "1", "2", "3"]),
        ("2*m + 2*k*(m - m) + k^2*2", ["2", "4", "6"]),
    ],
)
def test_corners_lose_nothing_if_each_parameter_has_one_factor(entry, values):
    assert scalar(entry, m=(1, 2), k=(-1, 1)) == [Rational(x) for x in values]


def test_a_parameter_beside_its_reciprocal_is_not_read_off_the_ends():
    values = scalar("2.2 - m - 1/m", m=(0.5, 2))
    assert values[0] <= Rational(-3, 10)
    assert values[-1] >= Rational(1, 5)


@pytest.mark.parametrize("entry", ["1/m", "1/(m - 1)", "1/(m^2 - 2)", "1/(m*k - 3)", "1/(m - 2)"])
def test_a_denominator_that_can_vanish_is_refused(entry):
    with pytest.raises(InputError, match=r"denominator.* m"):
        scalar(entry, m=(-1, 2), k=(1, 2))


def test_a_denominator_that_only_comes_near_zero_is_enclosed():
    values = scalar("1/(m^2 - 2*m + 1.1)", m=(0, 2))
    assert 10 <= values[-1] < 15


def test_too_many_corners_become_radii_but_not_in_c(caplog):
    ranges = {f"p{i}": (1, 3) for i in range(limits.CORNERS.bit_length())}
    total = " + ".join(ranges)
    plants = model(A=[[total]], B=1, C=1, parameters=ranges).plant_set
    assert [x.A for x in plants.corners[0]] == [matrix("14")]
    assert plants.radii == (matrix("7 0"),)
    assert "corners" in caplog.text
    with pytest.raises(InputError, match="C or D"):
        model(A=1, B=1, C=[[total]], parameters=ranges)


ENTRIES = st.sampled_from(
    [
        "0",
        "1",
        "-2",
        "m",
        "-k/m",
        "1/m",
        "k*m",
        "-m^2",
        "k^2",
        "m/(m + k + 3)",
        "(k - 1)/(m*(m + 1))",
    ]
)
SHARES = st.sampled_from([0, 0.5, 1]) | st.floats(0, 1)


@settings(max_examples=60)
@given(
    st.lists(ENTRIES, min_size=6, max_size=6),
    st.sampled_from([(0, 0), (0, 0.2), (0.1, 0.1)]),
    st.sampled_from([None, 0.05, 0.6]),
    st.tuples(SHARES, SHARES),
    st.lists(st.sampled_from([-1, 1]), min_size=6, max_size=6),
)
def test_the_set_holds_every_plant_that_is_allowed(cells, shares, period, at, signs):
    source = {"A": [cells[:2], cells[2:4]], "B": cells[4:], "C": [1, 0]}
    source["parameters"] = {"m": (1, 2), "k": (-1, 1)}
    uncertainty = dict(zip("AB", shares, strict=True))
    plants = model(source, uncertainty=uncertainty, sample=period).plants
    point = model(source, parameters={"m": 1 + at[0], "k": 2 * at[1] - 1}, uncertainty=uncertainty)
    mode = point.plant.modes[0]
    true = Matrix.hstack(mode.A, mode.B).to_numpy()
    true += point.plants.radii[0].to_numpy() * np.reshape(signs, (2, 3))
    A, B = true[:, :2], true[:, 2:]
    assert excess(plants, *(held(A, B, period) if period else (A, B))) < 1e-9


def test_sampled_corners_alone_would_miss_the_plants_between_them():
    source = {"A": [[0, "w"], ["-w", 0]], "B": [0, 1], "C": [1, 0], "parameters": {"w": (1, 3)}}
    plants = model(source, sample=0.5).plant_set
    between = held(np.array([[0, 2.7], [-2.7, 0]]), np.array([[0], [1]]), 0.5)
    assert excess(plants, *between) < 1e-9
    ends = tuple(model(source, sample=0.5, parameters={"w": w}).plant.systems[0] for w in (1, 3))
    assert excess(replace(plants, corners=(ends,)), *between) > 0.01


def test_a_share_spares_zeros_and_definitions():
    plant = {"A": "0 1; 0 -4", "B": [0, 2], "C": [1, 0]}
    assert model(plant, uncertainty="25%").plant_set.radii == (matrix("0 0 0; 0 1 0.5"),)
    assert model(plant, uncertainty={"B": 0.5}).plant_set.radii == (matrix("0 0 0; 0 0 1"),)
    discrete = model(plant, A="1 0.1; 0 0.6", time="discrete", uncertainty=0.5)
    assert discrete.plant_set.radii == (matrix("0 0.05 0; 0 0.2 1"),)


def test_radii_are_taken_as_given_for_all_modes_or_for_each():
    plant = {"A": [[[-1]], [[-2]]], "B": 1, "C": 1}
    plants = model(plant, uncertainty={"A": [[[1]], [[2]]], "B": [[0.5]]}).plant_set
    assert plants.radii == (matrix("1 0.5"), matrix("2 0.5"))


def test_no_error_at_all_is_an_exact_model():
    plant = {"A": -1, "B": 1, "C": 1}
    assert model(plant, uncertainty=0) == model(plant)
    assert model(plant, B="m", parameters={"m": (1, 1), "unused": (1, 2)}) == model(plant)


def test_sampling_is_exact_where_the_result_is_a_short_decimal():
    found = zero_order_hold(matrix("0 1; 0 0"), matrix("0; 1"), Rational(1, 100))
    assert found == (matrix("1 0.01; 0 1"), matrix("0.00005; 0.01"))


@given(st.lists(st.integers(-30, 3), min_size=9, max_size=9), st.sampled_from([1, 10, 1000]))
def test_sampling_keeps_a_steady_state_exactly(cells, rate):
    A, x = Matrix.of([cells[:3], cells[3:6], cells[6:]]), matrix("1; -2; 1/3")
    B = -A @ x
    sampled = zero_order_hold(A, B, Rational(1, rate))
    assert sampled[0] @ x + sampled[1] == x
    for found, expected in zip(sampled, held(A.to_numpy(), B.to_numpy(), 1 / rate), strict=True):
        assert np.allclose(found.to_numpy(), expected, atol=1e-10 * (1 + abs(expected).max()))


def test_the_sampled_crane_keeps_its_position_exact_and_its_radii_small():
    problem = model(plant_file("crane_payload"), sample=0.1)
    plants = problem.plant_set
    assert plants.ranges == (("m", Range(200, 1000)),)
    for (light, *_, heavy), radii in zip(plants.corners, plants.radii, strict=True):
        assert light.A.take_columns([0]) == heavy.A.take_columns([0]) == matrix("1; 0; 0; 0")
        assert radii.take_columns([0]).is_zero()
        assert 0 < radii.largest() < (heavy.A - light.A).largest() / 500


def test_error_in_b_alone_leaves_the_sampled_a_exact():
    plant = {"A": "-1 1; 1 -1", "B": ["b", 0], "C": [0, 1], "parameters": {"b": (1, 2)}}
    plants = model(plant, sample=0.1, uncertainty={"B": 0.1}).plant_set
    ends = [model(plant, sample=0.1, parameters={"b": b}).plant.systems[0] for b in (1, 2)]
    assert list(plants.corners[0]) == ends
    assert plants.radii[0].take_columns([0, 1]).is_zero()


@pytest.mark.parametrize(
    ("options", "fact"),
    [
        ({"sample": 0}, "positive"),
        ({"sample": 1e6}, "faster"),
        ({"sample": "1e900"}, "faster"),
        ({"sample": 1, "time": "discrete"}, "discrete"),
        ({"uncertainty": -0.1}, "negative"),
        ({"uncertainty": {"A": [[1, 2]]}}, "1 × 1"),
        ({"uncertainty": {"C": 0.1}}, "'C'"),
        ({"A": "a", "parameters": {"a": (1, 2)}, "round_model": 3}, "ranges"),
    ],
)
def test_refusals(options, fact):
    with pytest.raises(InputError, match=fact):
        model({"A": 1, "B": 1, "C": 1}, **options)


@pytest.mark.parametrize(
    ("damping", "gain", "corners", "largest_radius"),
    [(0.1, 1, 4, 1e-4), ("k/10", 1, 10, 0.01), (0.1, "k", 10, 0.01)],
)
def test_a_sampled_oscillator_is_enclosed_closely(damping, gain, corners, largest_radius):
    """Its stiffness varies ninefold. First-order corners alone would need radii of 0.2."""
    source = {"A": [[0, 1], ["-m", f"-{damping}"]], "B": [0, 1], "C": [gain, 0]}
    plants = model(source, parameters={"m": (1, 9), "k": (1, 2)}, sample=0.4).plant_set
    assert len(plants.corners[0]) <= corners
    assert float(plants.radii[0].largest()) <= largest_radius
    for m, k in itertools.product(np.linspace(1, 9, 7), (1, 1.3, 2)):
        A = np.array([[0, 1], [-m, -0.1 * (k if damping == "k/10" else 1)]])
        assert excess(plants, *held(A, np.array([[0], [1]]), 0.4)) <= 1e-9
