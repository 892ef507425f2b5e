"""Every switching signal that is offered as an overshoot is one."""

import json
import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from sympy import Matrix, Rational, sign

import symdesign
from symdesign.guarantees.eigenstructure import initial_set, outputs
from symdesign.synthesis.eigenstructure import diagnosis
from tests.support import plant_file
from tests.theorems.subjects import attempt

TOO_FAST = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "x0": [0, 5]}
GIVEN = {"y1": [-1, -2]}


def signs_along(design, x0, signal):
    """The exact sign of y − r at the start and after each step, from A, B and F alone."""
    problem, offset = design.problem, Matrix(x0) - design.x_ss
    signs = [sign((problem.C * offset)[0])]
    for mode, time in signal:
        loop = problem.A[mode - 1] + problem.B[mode - 1] * design.F[mode - 1]
        offset = (loop**time if problem.time == "discrete" else (loop * time).exp()) * offset
        signs.append(sign((problem.C * offset)[0]))
    return signs


def diagonal_design(rng, discrete):
    """A design with random eigenvalue tuples in one output. In discrete time, 0 is among them."""
    n, values = rng.randint(2, 3), [Rational(i, 6) if discrete else -1 - i for i in range(6)]
    spectra = [rng.sample(values, n) for _ in range(rng.randint(1, 2))]
    return attempt(
        modes=[{"A": Matrix.diag(spectrum), "B": [1] * n} for spectrum in spectra],
        C=[1] * n,
        reference=[0],
        time="discrete" if discrete else "continuous",
        eigenvalues={"y1": list(zip(*spectra, strict=True))},
    )[1]


@pytest.mark.parametrize(("discrete", "designs"), [(True, 30), (False, 8)])
def test_every_overshoot_witness_takes_both_signs(discrete, designs):
    rng, seen = random.Random(0), Counter()
    for design in (diagonal_design(rng, discrete) for _ in range(designs)):
        has_zero = any(0 in values for values in design.eigenvalues[1])
        for starts_at_r in (False, True, True):
            x0 = [rng.randint(-4, 4) for _ in design.x_ss]
            x0[0] -= sum(x0) * starts_at_r
            verdict = design.initial_set.check(x0)
            # The solver's own witnesses must hold, not just those that the checker lets through.
            moved = initial_set.from_state(design._model, verdict._x0, verdict._reference)
            assert tuple(initial_set.findings(moved)) == verdict._findings
            for overshoot in verdict.overshoots:
                *before, last = signs_along(design, x0, overshoot.signal)
                assert last != 0
                assert -last in before
                seen[starts_at_r, has_zero] += 1
    assert set(seen) == set(product([False, True], {False, discrete}))


def test_a_deadbeat_output_that_keeps_one_sign_on_each_signal_does_not_overshoot(cli):
    run = cli("design", plant_file("faults/deadbeat"), "-o", "design.json")
    assert (run.code, "overshoots" in run.err) == (3, False)
    design = symdesign.load_design("design.json")
    for modes in product([1, 2], repeat=4):
        assert not {1, -1} <= set(signs_along(design, [1, -1], [(q, 1) for q in modes]))
    assert cli("initial-set", "design.json", "--json").json["inside"] is None


def test_a_signal_that_the_checker_does_not_confirm_gives_undecided(monkeypatch):
    with pytest.raises(symdesign.ImpossibleError) as caught:
        symdesign.design(TOO_FAST, eigenvalues=GIVEN)
    X0, [miss] = caught.value.design.initial_set, caught.value.witness["misses"]
    signal = [(q, Rational(time)) for q, time in miss["violation"]["signal"]]
    assert signs_along(caught.value.design, [0, 5], signal) == [-1, 1]
    assert json.loads(json.dumps(caught.value.witness)) == caught.value.witness
    assert X0.check().inside is False

    def too_short(*arguments):
        found = outputs.violation(*arguments)
        return replace(found, signal=tuple((q, time / 100) for q, time in found.signal))

    monkeypatch.setattr(initial_set, "violation", too_short)
    monkeypatch.setattr(diagnosis, "violation", too_short)
    assert X0.check().inside is None
    with pytest.raises(symdesign.UndecidedError, match="checker"):
        symdesign.design(TOO_FAST, eigenvalues=GIVEN)


@pytest.mark.parametrize("x0", [[0, -1], [1, -1]], ids=["backwards", "from r"])
def test_a_move_away_from_r_is_replayed_too(x0):
    with pytest.raises(symdesign.ImpossibleError) as caught:
        symdesign.design(TOO_FAST, x0=x0, eigenvalues=GIVEN, guarantee="monotonic-from-x0")
    assert caught.value.witness["misses"][0]["how"] == "moves-away"
