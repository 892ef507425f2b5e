"""The static search counts what a disturbance does, even where there is no step to make."""

import numpy as np
import pytest
from scipy.signal import step

import symdesign
from tests.support import ROOT

ROAD = ROOT / "tests" / "plants" / "faults" / "suspension_road.m"


def after_a_bump(gains=None):
    """The suspension's travel after a unit step in the road, simulated for a minute."""
    whole = symdesign.load(ROAD)
    A, B, C = (np.array(M, float) for M in (whole.A[0], whole.B[0], whole.C))
    loop = A if gains is None else A + B[:, :1] @ np.array(gains[0], float)
    return np.abs(step((loop, B[:, 1:], C, 0), T=np.linspace(0, 60, 30_000))[1])


@pytest.mark.parametrize(
    "goal", [{}, {"reference": [0]}, {"reference": [0], "settling_time": 5}], ids=str
)
def test_feedback_does_not_make_a_bump_worse(goal):
    found = symdesign.design(ROAD, disturbances=[2], workers=1, **goal)
    closed, opened = after_a_bump(found.F), after_a_bump()
    assert closed.max() <= opened.max() == pytest.approx(1.1, abs=0.01)
    assert closed[2500:].max() <= 0.02 < opened[2500:].max()  # after five seconds
    assert f"{closed.max():.2f}"[:3] in str(found).partition("unit step")[2]
    assert (found.margins.disk_margin > 1, found.warnings) == (True, ())


def test_a_design_that_ignores_the_road_is_worse_than_no_feedback():
    found = symdesign.design(ROAD, inputs=[1], objective="gain", workers=1)
    assert after_a_bump(found.F)[-1] > 2


@pytest.mark.parametrize(
    ("A", "B"),
    [([[-1]], [[1, 1]]), ([[-10, 1], [-0.02, -2]], [[0, -100], [2, 0]])],
    ids=["lag", "motor"],
)
def test_a_regulator_rejects_most_of_a_load(A, B):
    A, B, C = np.array(A, float), np.array(B, float), np.eye(1, len(A))
    found = symdesign.design(A=A, B=B, C=C, reference=[0], disturbances=[2], workers=1)
    loop = A + B[:, :1] @ np.array(found.F[0], float)
    closed, opened = (np.abs(step((M, B[:, 1:], C, 0))[1]) for M in (loop, A))
    assert closed.max() < 0.9 * opened.max()
    assert closed[-1] < 0.2 * opened[-1]
