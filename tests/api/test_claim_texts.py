"""What is printed beside "Proved" claims no more than the proof covers."""

import pytest

import symdesign
from symdesign.reading.problem import read_problem
from symdesign.views.claims import plant_set_text
from tests.support import stored_record

LAG = {"A": [[-1]], "B": [[1]], "C": [[1]]}
CART = {"A": [[0, 1], [0, -1]], "B": [0, 1], "C": [1, 0]}


@pytest.mark.parametrize(
    ("source", "options", "said", "unsaid"),
    [
        (LAG | {"B": [["1/m"]], "parameters": {"m": [1, 3]}}, {}, "10%", "20%"),
        (LAG | {"A": [[0.9]], "time": "discrete"}, {}, "A − I", "define"),
        (CART, {}, "define", "A − I"),
        (LAG, {"sample": 0.1}, "enclosed", "off by"),
    ],
)
def test_the_model_error_is_not_overstated(source, options, said, unsaid):
    text = plant_set_text(read_problem(source, {"uncertainty": 0.1, **options}))
    assert said in text
    assert unsaid not in text


def test_a_start_without_a_step_is_excepted_from_the_settling_time():
    """From (1, −1000), y is still 9.9 away from r when the step from x0 has settled."""
    options = {"eigenvalues": {"y1": [-1, -2]}, "x0": [0, 0]}
    assert "at r" in str(symdesign.design(CART, initial_states=[[1, -1000]], **options))
    assert "at r" not in str(symdesign.design(CART, initial_states=[[0.5, 0]], **options))


def test_a_change_of_set_point_is_not_stated_as_a_start_of_the_plant_alone():
    design = symdesign.load_design(stored_record("integral", version=2))
    text = str(design.initial_set.check(reference=10, from_reference=20))
    assert "at rest" in text
    assert "x0" not in text
