"""Change any one thing in a valid certificate: the checker rejects it, or it is still true."""

import copy
import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix

import symdesign
from symdesign import checker
from tests import oracle
from tests.support import stored_record

DESIGNS = ("paper", "hidden", "discrete", "subdivided")
WORDS = ["none", "non-overshooting", "monotonic-from-x0", "monotonic", "continuous", "discrete"]
WORDS += ["lowest", "corners", "positive", "tails", "three", "slopes", "point", "ranks", ""]
REMOVED = object()


def load(name):
    return json.loads(stored_record(name).read_text())


def places(value, path=()):
    """The path to every number, word, list and object."""
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in items:
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from places(item, (*path, key))


def at(document, path):
    for key in path:
        document = document[key]
    return document


def changed(document, path, value):
    forged = copy.deepcopy(document)
    if value is REMOVED:
        del at(forged, path[:-1])[path[-1]]
    else:
        at(forged, path[:-1])[path[-1]] = value
    return forged


def near_misses(value):
    """Changes that keep the shape, and so get past the reader."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1, -value]
    if isinstance(value, list):
        return [value[::-1], value[1:], value + value[-1:]]
    try:
        number = Fraction(value)
    except (TypeError, ValueError):
        return WORDS
    return [str(x) for x in (number + Fraction(1, 10**30), number + 1, -number, 0, number * 50)]


def is_accepted(document):
    try:
        return checker.check(checker.load_document(json.dumps(document).encode()))[-1].proved
    except checker.UnreadableError:
        return False


def assert_true_design(record):
    """The claims, judged without the checker: exactly where that is easy, else by simulation."""
    problem = record["problem"]
    C, r, x_ss = Matrix(problem["C"]), Matrix(problem["reference"]), Matrix(record["x_ss"])
    rest, drifts, loops = int(problem.get("time") == "discrete"), [], []
    for q, mode in enumerate(problem["modes"]):
        A, B, F, G = map(Matrix, (mode["A"], mode["B"], record["F"][q], record["G"][q]))
        loops.append(A + B * F)
        drifts.append(loops[q] * x_ss + B * G - rest * x_ss)
        assert record["Kr"] is None or Matrix(record["Kr"][q]) * r == G
    assert C * x_ss == r
    assert record["common_steady_state"] == all(drift.is_zero_matrix for drift in drifts)
    for row, count, output in zip(
        C.tolist(), record["partition"][1:], record["outputs"], strict=True
    ):
        seen = Matrix.vstack(*(Matrix([row]) * M**i for M in loops for i in range(count + 1)))
        assert seen.to_DM().rank() <= (1 if output["guarantee"] == "monotonic" else count)
        assert all((seen * drift).is_zero_matrix for drift in drifts)
    assert sum(record["partition"]) == C.cols
    corners = itertools.product(*zip(*problem.get("x0_box", []), strict=True))
    for x0 in filter(None, [problem["x0"], *problem.get("initial_states", []), *corners]):
        oracle.assert_guarantees(record, oracle.floats(x0), signals=1)


def assert_true_ranks(certificate):
    assert list(symdesign.analyze(_plant(certificate["problem"])).d) == certificate["d"]


def _plant(problem):
    return {key: problem[key] for key in ("modes", "C")}


def assert_rejected_or_true(document):
    if is_accepted(document):
        (assert_true_ranks if document["kind"] == "ranks" else assert_true_design)(document)


@pytest.mark.parametrize("name", [*DESIGNS, "ranks"])
def test_the_originals_are_accepted_and_true(name):
    assert is_accepted(load(name))
    assert_rejected_or_true(load(name))


@pytest.mark.parametrize("name", [*DESIGNS, "ranks"])
@settings(max_examples=4 * settings.default.max_examples)
@given(data=st.data())
def test_any_one_change_is_rejected_unless_still_true(name, data):
    document = load(name)
    path = data.draw(st.sampled_from(list(places(document))))
    wild = [REMOVED, None, True, 1.5, -1, 10**30, "1/0", "NaN", "1e999", [], {}, [[]], ["1"]]
    value = data.draw(st.sampled_from(near_misses(at(document, path))) | st.sampled_from(wild))
    assert_rejected_or_true(changed(document, path, value))


@pytest.mark.parametrize("name", DESIGNS)
def test_the_slightest_change_of_any_gain_or_claimed_number_is_rejected(name):
    document = load(name)
    keys = ("G", "Kr", "x_ss", "partition", "common_steady_state", *["F"] * (name != "hidden"))
    leaves = [path for path in places(document) if path[0] in keys]
    leaves = [path for path in leaves if not isinstance(at(document, path), list)]
    assert len(leaves) > 8
    for path in leaves:
        assert not is_accepted(changed(document, path, near_misses(at(document, path))[0])), path


def test_the_judge_can_fail():
    with pytest.raises(AssertionError, match="overshoots"):
        assert_true_design(changed(load("subdivided"), ("problem", "x0", 1), "40"))


@pytest.mark.parametrize("word", ["monotonic", "monotonic-from-x0"])
def test_a_stronger_guarantee_is_rejected(word):
    assert not is_accepted(changed(load("paper"), ("outputs", 0, "guarantee"), word))


def test_a_weaker_guarantee_is_still_true():
    assert is_accepted(changed(load("paper"), ("outputs", 2, "guarantee"), "none"))


def test_a_wrong_lyapunov_matrix_is_rejected():
    for P in (-np.eye(2), np.diag([1, 1e6])):
        forged = changed(load("hidden"), ("evidence", "P"), P.astype(str).tolist())
        assert "not positive definite" in checker.check(forged)[-1].reason


def test_a_failure_shows_claimed_beside_derived():
    verdict = checker.check(changed(load("paper"), ("partition", 1), 2))[-1]
    assert verdict.reason == "partition[1]: claimed 2, derived 3"


@pytest.mark.parametrize("step", [-1, 1])
def test_a_wrong_rank_is_rejected_even_with_evidence_of_its_shape(step):
    forged = load("ranks")
    space, forged["d"][1] = forged["spaces"][1], forged["d"][1] + step
    for key in ("tuples", "vectors", "minor"):
        space[key] = space[key][:-1] if step < 0 else space[key] + space[key][-1:]
    others = Matrix(space["vectors"]).nullspace() if step < 0 else []
    space["Y"] = [list(map(str, y)) for y in others]
    assert "d_(1)" in checker.check(forged)[-1].claim
    assert not is_accepted(forged)


def test_an_upper_bound_on_a_rank_needs_the_pencil_to_reach_its_stated_rank():
    forged = load("ranks")
    space, n = forged["spaces"][0], len(forged["problem"]["x0"])
    forged["d"][0], space["pencil_rank"] = 1, n
    space["Y"] = np.eye(n, dtype=int)[1:].astype(str).tolist()
    space |= {key: space[key][:1] for key in ("tuples", "vectors", "minor")}
    assert [(x.claim, x.proved) for x in checker.check(forged)][-1] == ("d_(0) ≤ 1", False)


def test_a_printed_bound_is_rounded_up():
    certificate = changed(load("rounding"), ("overshoot", 0), "100.49")
    assert any("output 1 overshoots by at most 101," in x.claim for x in checker.check(certificate))


def test_given_hidden_tuples_leave_no_room_for_a_hidden_subspace():
    assert not is_accepted(changed(load("hidden"), ("problem", "eigenvalues"), {"hidden": []}))


def test_a_thousand_modes_are_refused_by_name():
    forged = load("ranks")
    forged["problem"]["modes"] *= 500
    assert "256 modes" in checker.check(forged)[-1].reason
