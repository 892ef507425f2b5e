"""A settling time is a claim like any other: it holds from every start, or it is rejected."""

import copy
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import symdesign
from tests import oracle
from tests.support import plant_file
from tests.theorems.subjects import attempt

CART = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "eigenvalues": {"y1": [-10, -1]}}
SAMPLED = {"A": [[1, 1], [0, 1]], "B": [0, 1], "C": [1, 0], "time": "discrete", "dt": 0.1}
SAMPLED |= {"eigenvalues": {"y1": [0, 0.8]}}
SWITCHED = {"modes": [{"A": [[0]], "B": [1]}, {"A": [[1]], "B": [2]}], "C": [1]}
PROBLEMS = {
    "one start": CART,
    "a slower further start": CART | {"x0": [0, 8.9], "initial_states": [[0, 0]]},
    "a box": CART | {"x0": [0, 8.9], "x0_box": [[-0.1, 0], [0.1, 8.9]]},
    "a box that reaches r": CART | {"x0": [1, 0], "x0_box": [[0, -1], [1, 0]]},
    "a slower second mode": SWITCHED | {"eigenvalues": {"y1": [[-5, -1]]}},
    "discrete time": SAMPLED,
    "a box in discrete time": SAMPLED | {"x0": [0, 0.19], "x0_box": [[-1, -0.1], [0, 0.19]]},
}


def with_time(record, time):
    forged = copy.deepcopy(record)
    forged["outputs"][0]["settled_by"] = str(time)
    return forged


def worst_share(record, time):
    """By simulation, the largest error at this time as a share of its step, in any one mode."""
    problem = record["problem"]
    duration = time // Fraction(problem["dt"]) if "dt" in problem else time
    box = list(product(*zip(*problem.get("x0_box", [problem["x0"]]), strict=True)))
    shares = []
    for group in ([problem["x0"]], problem.get("initial_states", []), box):
        runs = product(group, range(len(record["F"])))
        errors = [oracle.errors_under(record, [(q, duration)], oracle.floats(x)) for x, q in runs]
        steps, ends = np.abs(np.reshape(errors, (-1, 2))).T
        if steps.any():  # a box that reaches r is measured against its largest step
            shares.append((ends / (steps if steps.all() else steps.max())).max())
    return max(shares)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_time_is_accepted_only_if_every_start_has_settled_by_then(name):
    record = attempt(PROBLEMS[name])[1].to_json()
    claimed = Fraction(record["outputs"][0]["settled_by"])
    accepted = []
    for share in map(Fraction, ("0", "0.45", "0.8", "0.9", "0.96", "0.99", "1", "2")):
        if symdesign.verify(with_time(record, claimed * share)).valid:
            assert worst_share(record, claimed * share) <= 0.02
            accepted.append(share)
    assert accepted[-2:] == [1, 2]
    assert worst_share(record, claimed / 2) > 0.02


def test_a_box_that_reaches_r_says_what_it_is_measured_against():
    design = attempt(PROBLEMS["a box that reaches r"])[1]
    assert "largest step" in symdesign.verify(design).claims[-1].claim


def test_the_slow_corner_of_a_box_misses_the_goal():
    verdict, design = attempt(plant_file("faults/box_settling"))
    assert verdict == "undecided"
    assert 4 <= Fraction(design.to_json()["outputs"][0]["settled_by"]) <= 4.1
    assert not symdesign.verify(with_time(design.to_json(), "1.82")).valid


def test_a_free_design_settles_from_the_whole_box():
    design = symdesign.design(plant_file("faults/box_settling"), eigenvalues={}, workers=1)
    assert worst_share(design.to_json(), Fraction("2.1")) <= 0.02
