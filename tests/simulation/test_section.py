from itertools import product

import numpy as np
import pytest
from matplotlib.path import Path

from symdesign import InputError
from symdesign.exact.rational import to_float
from symdesign.simulation.section import section
from tests.simulation.designs import drifting, given, overshooting, paper, sampled


def verdicts(design, states, window):
    """On a grid: whether a state is drawn as inside, as unrefuted, and what is proved of it."""
    found = section(design._model, states, window)
    x0 = np.array(list(map(to_float, design._model.problem.x0)))
    shares = np.linspace(0.0313, 0.9771, 7)
    for point in product(*(np.round(a + shares * (b - a), 3) for a, b in window)):
        x0[list(states)] = point
        regions = found.inside, found.unrefuted
        drawn = (any(Path(p).contains_point(point) for p in polygons) for polygons in regions)
        yield *drawn, design.initial_set.check(x0).inside


def test_with_exact_conditions_the_slice_is_x0():
    found = set(verdicts(paper(), (2, 6), [(-30, 30), (-60, 60)]))
    assert found == {(True, True, True), (False, False, False)}


@pytest.mark.parametrize(
    ("make", "window"), [(overshooting, [(-90, 90), (-40, 20)]), (sampled, [(-9, 9), (-3, 9)])]
)
def test_otherwise_x0_lies_between_the_two_regions(make, window):
    found = set(verdicts(make(), (1, 2), window))
    assert found == {(True, True, True), (False, True, True), (False, False, False)}


def test_monotonic_outputs_fill_the_window():
    found = section(drifting()._model, (0, 1), [(0, 1), (0, 2)])
    assert [p.tolist() for p in found.inside] == [[[0, 0], [1, 0], [1, 2], [0, 2]]]
    assert not found.outputs


def test_states_are_given_by_name_or_number():
    for states in ("wear, level", (2, 1), ["x2", "1"]):
        (axes,) = drifting().initial_set.plot(states, window=[(0, 1), (-5, 5)]).axes
        assert (axes.get_xlabel(), axes.get_ylabel()) == ("wear", "level")
        assert axes.get_ylim() == pytest.approx((-5, 5), rel=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"states": "level,waer"}, "'waer' is no name.*did you mean 'wear'"),
        ({"states": (0, 1)}, "0 is out of range"),
        ({"states": (1, 1)}, "each only once"),
        ({"states": 1}, "two states"),
        ({"window": (1, 1)}, "LOW < HIGH"),
        ({"window": (1, 2, 3)}, "LOW < HIGH"),
    ],
)
def test_bad_slices_are_named(options, message):
    with pytest.raises(InputError, match=message):
        drifting().initial_set.plot(**options)


def test_one_state_has_no_slice():
    with pytest.raises(InputError, match="needs two states"):
        given({"A": -4, "B": 2, "C": 1}, -1).initial_set.plot()
