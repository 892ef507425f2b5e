"""The proved settling time, beside simulation."""

import pytest

import symdesign
from tests import oracle
from tests.support import stored_record


@pytest.mark.parametrize("name", ["paper", "hidden", "discrete", "subdivided"])
def test_no_signal_is_unsettled_after_the_bound(name):
    design = symdesign.load_design(stored_record(name))
    record, unit = design.to_json(), float(design.problem.dt or 1)
    for k in range(1, len(design.partition)):
        bound = float(design._model.claims.outputs[k - 1].settled_by) / unit
        for signal in oracle.random_signals(record, 4):
            elapsed, errors = 0, oracle.errors_under(record, signal)[:, k - 1]
            for (_, duration), error in zip(signal, errors[1:], strict=True):
                elapsed += duration
                assert elapsed < bound or abs(error) <= 0.02 * abs(errors[0])
            assert elapsed > bound


def test_the_bound_is_sharp_for_a_chain_of_nearly_equal_lags():
    plant = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
    design = symdesign.design(plant, eigenvalues={"y1": [-1, -1.001]})
    assert (
        float(design._model.claims.outputs[0].settled_by) == 5.84
    )  # (1 + t) e^(−t) = 0.02 at t = 5.834


def test_a_printed_settling_time_is_rounded_up():
    plant = {"A": 1, "B": 1, "C": 1, "time": "discrete", "dt": "1/3"}
    assert " 0.333334 " in str(symdesign.design(plant, eigenvalues={"y1": [0]}))
    assert " 0.334 " in str(symdesign.sweep(plant, slow=[0], workers=1))
