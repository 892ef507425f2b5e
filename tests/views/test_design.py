"""The facts in a design's summary and in its warnings."""

from dataclasses import replace

import pytest

import symdesign
from symdesign.exact import Rational
from symdesign.model import Goal, Guarantee, OutputClaim, Range
from symdesign.views import design as views
from symdesign.views.appraisal import gain_text
from tests.simulation.by_hand import integral, uncertain, with_problem
from tests.simulation.designs import INTEGRATORS, given, paper


def line(design, start):
    """The one line of the summary that starts with these words."""
    text = str(design if isinstance(design, symdesign.Design) else symdesign.Design(design))
    (found,) = [x for x in text.splitlines() if x.strip().startswith(start)]
    return found


def test_a_guarantee_that_ends_at_a_switch_says_so_and_shows_the_transient():
    text = str(symdesign.Design(integral()))
    proved, simulated = text.split("Simulated")
    assert "until the first switch" in proved
    assert "0.333 (16.7%)" in simulated
    assert "u = F x + Ki ξ + Kf ρ," in simulated
    assert "first switch" not in str(paper())


def test_a_wide_law_is_split_into_two_tables_with_the_same_numbers(monkeypatch):
    beside = str(symdesign.Design(integral())).partition("Gains for")[2]
    monkeypatch.setattr(views, "_MOST_COLUMNS_BESIDE", 1)
    below = str(symdesign.Design(integral())).partition("Gains for")[2]
    assert below.count("u1") == 2 * beside.count("u1")
    assert sorted(below.replace("u1", "").split()) == sorted(beside.replace("u1", "").split())


def test_the_guarantees_say_that_they_leave_disturbances_out():
    design = given({"A": -2, "B": [[1, 1]], "C": 1, "disturbances": [2]}, -3)
    assert "u2 at zero" in line(design, "disturbances")


def test_the_set_of_plants_is_named():
    assert [word for word in line(uncertain(), "set of").split() if "%" in word] == ["10%;", "20%"]


def test_bounds_are_rounded_outwards_and_a_missed_limit_comes_first():
    third = Rational(1, 3)
    design = with_problem(integral(), goal=Goal(input_limits=(Range(-third, Rational(4)),)))
    claims = replace(
        design.claims,
        outputs=(OutputClaim(Guarantee.NONE, strays_by=third),),
        input_bounds=(Range(-third, 13 * third),),
    )
    design = replace(design, claims=claims)
    assert "-0.3334 to 4.334" in line(design, "input u1")
    assert "at most 0.3334" in str(symdesign.Design(design))
    assert str(symdesign.Design(design)).splitlines()[2] == line(design, "GOAL MISSED: u1")


@pytest.mark.parametrize(("high", "is_said"), [(0.5, False), (1, True)])
def test_a_box_that_reaches_r_is_measured_against_its_largest_step(high, is_said):
    design = given({"A": 0, "B": 1, "C": 1}, -1, x0_box=[[0], [high]], goal={"settling_time": 2})
    assert ("largest step" in str(design)) == is_said
    assert "3.92, not by 2" in line(design, "GOAL MISSED: y1")


@pytest.mark.parametrize(
    ("margin", "text"),
    [
        (2 / 3, "×0.5 to ×2"),
        (2, "×0 to ×∞"),
        (1.98, "×0.005 to ×199"),
        (1.9999, "×0.002 to ×500"),
        (0.002, "×0.998 to ×1.002"),
    ],
)
def test_a_gain_range_has_the_digits_to_tell_it_from_one(margin, text):
    assert gain_text(margin) == text


@pytest.mark.parametrize(
    ("plant", "eigenvalues", "facts"),
    [
        (
            {"A": -10, "B": 1, "C": 1},
            [-1],
            [("×0.9 to ×1.11",), ("24.7%", 'controller="integral"')],
        ),
        ({"A": -200, "B": 1, "C": 1}, [-1], [("margin",), ("unstable", "uncertainty=0.01")]),
        ({**INTEGRATORS, "C": [1, -4]}, [-1, -2], [("y1", "wrong way", "178%")]),
        ({"A": -2, "B": [[1, 1]], "C": 1, "disturbances": [2]}, [-1], [("u2", "by 1,", "0.5")]),
        (INTEGRATORS, [-1, -2], []),
    ],
)
def test_each_weakness_gets_one_warning(plant, eigenvalues, facts):
    warnings = given(plant, *eigenvalues).warnings
    assert len(warnings) == len(facts)
    for warning, words in zip(warnings, facts, strict=True):
        assert [word for word in words if word not in warning] == []
