import pytest

import symdesign
from symdesign.synthesis import sweep
from symdesign.synthesis.solution import Solution
from tests.simulation.designs import given

LAG = {"A": -4, "B": 1, "C": 1}


def test_a_controller_with_a_state_follows_the_slow_edge_and_shows_its_margins():
    found = symdesign.sweep(LAG, slow=[-1, -8], controller="integral", workers=1)
    slow, fast = rows = found.to_json()["points"]
    assert slow["settled_by"] > 4 * fast["settled_by"]
    for row, point in zip(rows, found.points, strict=True):
        assert (row["controller"], row["offset"]) == ("integral", 0)
        assert row["disk_margin"] == point.design.margins.disk_margin
        assert f"±{point.design.margins.phase_margin:.0f}°" in str(found)


@pytest.mark.parametrize(("objective", "gains"), [("balanced", [3, 1]), ("gain", [1, 1])])
def test_a_faster_design_stands_in_only_if_small_gains_are_the_aim(monkeypatch, objective, gains):
    def at_the_slow_edge(problem, *_):
        design = given(LAG, str(problem.goal.band.slow), goal={"objective": objective})
        return Solution(design._model)

    monkeypatch.setattr(sweep, "solve", at_the_slow_edge)
    found = symdesign.sweep(LAG, slow=[-1, -3], objective=objective, workers=1)
    assert [point.design.largest_gain for point in found.points] == gains
