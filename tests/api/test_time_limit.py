from decimal import Decimal

import pytest

import symdesign

LAG = {"A": -1, "B": 1, "C": 1}


@pytest.mark.parametrize("limit", ["3", [3], 0, -1, float("nan")])
def test_a_time_limit_that_is_no_positive_number_is_bad_input(limit):
    with pytest.raises(symdesign.InputError, match="time limit"):
        symdesign.analyze(LAG, time_limit=limit)


def test_a_time_limit_may_be_any_real_number():
    assert symdesign.analyze(LAG, time_limit=Decimal(600)).obstacle is None
