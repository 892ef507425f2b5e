"""X0 as a membership test, and as conditions."""

import numpy as np
import pytest
from sympy import Rational, symbols

import symdesign
from symdesign.guarantees.eigenstructure import claims
from symdesign.guarantees.eigenstructure.outputs import Error
from tests import oracle
from tests.support import stored_record

STATES = np.random.default_rng(0).integers(-20, 21, (25, 7)).tolist()


@pytest.fixture(scope="module")
def design():
    return symdesign.load_design(stored_record("paper"))


def test_each_verdict_is_borne_out_by_simulation(design):
    record, verdicts, clear = design.to_json(), set(), 0
    for x0 in STATES:
        found = design.initial_set.check(x0)
        verdicts.add(found.inside)
        for output, guarantee in zip(record["outputs"], found.guarantees.values(), strict=True):
            output["guarantee"] = guarantee
        oracle.assert_guarantees(record, x0, signals=1)
        for name, signal in found.overshoots:
            errors = oracle.errors_under(record, [(q - 1, time) for q, time in signal], x0)
            e = errors[:, int(name[1:]) - 1]
            assert min(-e.min(), e.max()) > -1e-9
            clear += min(-e.min(), e.max()) > 1e-6
    assert verdicts == {True, False}
    assert clear >= 5


def test_the_conditions_agree_with_the_test(design):
    conditions, verdicts = design.initial_set.conditions(), set()
    for x0 in STATES[:8]:
        values = dict(zip(symbols("x1:8"), map(Rational, x0), strict=True))
        for name, guarantee in design.initial_set.check(x0).guarantees.items():
            holds = bool(conditions[name].xreplace(values))
            verdicts.add(holds)
            assert holds == (guarantee != "none")
    assert verdicts == {True, False}


def test_a_change_of_set_point_is_checked_with_kr():
    plant = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "eigenvalues": {"y1": [-1, -2]}}
    design = symdesign.design(plant)
    assert design.Kr[0][0] == 2
    assert design.initial_set.check(reference=-7, from_reference=3).inside
    assert design.initial_set.check([0, 2], reference=1).inside
    outside = design.initial_set.check([0, 2], reference=0.99)
    assert outside.inside is False
    assert "it is past r at t = " in str(outside)
    assert [0, 2] in design.initial_set
    assert [0, 2.01] not in design.initial_set


def test_a_state_of_the_wrong_length_is_named(design):
    with pytest.raises(symdesign.InputError, match="x0: it has 2 entries, but needs 7"):
        design.initial_set.check([1, 2])


def test_a_state_is_inside_only_if_the_checker_agrees(monkeypatch):
    cart = symdesign.design(A=[[0, 1], [0, 0]], B=[0, 1], C=[1, 0], eigenvalues={"y1": [-1, -2]})
    assert [0, 5] not in cart.initial_set
    from_rest = claims.strongest(Error.of(cart._model, 1), cart._model.problem.starts)
    monkeypatch.setattr(claims, "strongest", lambda *_: from_rest)
    with pytest.raises(RuntimeError, match="the checker rejects the solver's claim that output 1"):
        cart.initial_set.check([0, 5])
