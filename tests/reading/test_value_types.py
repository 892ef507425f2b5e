"""A value means the same whichever type holds it."""

import numpy as np
from sympy import Symbol

from symdesign import load


def test_a_symbol_names_a_parameter_of_several_scripts_as_its_text_does(tmp_path):
    scripts = [tmp_path / "light.m", tmp_path / "heavy.m"]
    for mass, script in enumerate(scripts, 1):
        script.write_text(f"m = {mass}; A = -1/m; B = 1/m; C = 1;")
    by_symbol = load(scripts, parameters={Symbol("m"): 4})
    assert by_symbol == load(scripts, parameters={"m": 4})
    assert [-4 * A[0] for A in by_symbol.A] == [1, 1]


def test_an_infinite_single_is_no_limit():
    plant = {"A": -1, "B": [[1, 1]], "C": 1}
    singles = np.array([1, np.inf], np.float32)
    assert load(plant, input_limits=singles) == load(plant, input_limits=[1, None])
