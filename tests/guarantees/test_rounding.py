"""The bounds on rounded gains, against simulation; and forgeries of their certificate."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

import symdesign
from symdesign import checker
from symdesign.api.rounding import assessor_for
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import nearest_integer, to_float
from symdesign.guarantees.eigenstructure.rounding import Prover
from symdesign.model import Gains
from symdesign.testing import designable_problems
from symdesign.writing.record import rounding_document
from tests.checker.test_forgeries import REMOVED, at, changed, is_accepted, near_misses, places
from tests.guarantees.adversary import worst_case
from tests.simulation import designs
from tests.support import stored_record
from tests.writing.controllers import static_gains


def proved(design, gains):
    """The checker must accept whatever the prover finds."""
    found = Prover(design).assess(gains)
    if found.overshoot is not None:
        verdict = checker.check(rounding_document(design, found))[-1]
        assert verdict.proved, verdict
    return found


def assert_sound(design, gains):
    """Returns the largest bound over the largest simulated figure, or None without a proof."""
    found = proved(design, gains)
    if found.overshoot is None:
        return None
    bounds = np.array([found.overshoot, found.offset]).astype(float)
    simulated = np.max([worst_case(design, reading) for reading in gains.readings], axis=0)
    assert (simulated <= bounds + 1e-22).all()  # the simulation ends while terms still decay
    return bounds.max() / max(simulated.max(), 1e-22)


def disturbed(design, size, seed):
    """Also the entries that rounding would leave alone."""
    draw = random.Random(seed)
    F, G = (
        tuple(M.map(lambda x: x + size * draw.randint(-9, 9)) for M in group)
        for group in (design.F, design.G)
    )
    return static_gains(F, G)


def test_doubles_keep_the_first_example_within_a_hundred_millionth_of_each_step():
    result = designs.paper().rounded()
    assert (np.array([result.overshoot_bound, result.offset_bound]) < [14e-8, 11e-8, 6e-8]).all()


@pytest.mark.parametrize("precision", ["double", "single", 4, 6, 10])
def test_the_bound_for_the_first_example_is_within_ten_times_the_simulated_one(precision):
    design = designs.paper()._model
    assert 1 <= assert_sound(design, Gains.of(design, precision)) < 10


def with_decimals(design, places):
    """F to so many decimal places, and the G that keeps the steady state."""
    F = tuple(M.map(lambda x: nearest_integer(10**places * x) / 10**places) for M in design.F)
    pairs = zip(design.F, design.G, F, strict=True)
    return F, tuple(G + (exact - short) @ design.x_ss for exact, G, short in pairs)


def test_the_printed_gains_are_not_certified_below_what_they_show():
    """Wulff, Honecker, Schmid and Reger print F with two decimals."""
    design = designs.paper()._model
    F, G = with_decimals(design, 2)
    assert (F[0][4, 2], F[1][0, 2]) == (Rational(-12951, 100), Rational(-86773, 100))
    moves = []
    for mode, f, g in zip(design.problem.plant.modes, F, G, strict=True):
        loop = Matrix.hstack(mode.A + mode.B @ f, mode.B @ g).to_numpy()
        moves.append(scipy.linalg.expm(np.r_[loop, np.zeros((1, 8))] / 100))
    x, y3 = np.array([*map(float, design.problem.x0), 1]), []
    for step in range(800):  # 0.3 s in mode 1, then 0.1 s in mode 2
        x = moves[step % 40 >= 30] @ x
        y3.append(x[1])
    shown = max(y3) - 10
    assert shown / 6 == pytest.approx(0.0505, abs=1e-4)
    assert worst_case(design, static_gains(F, G))[0][2] >= shown
    result = symdesign.verify(
        designs.paper(), {"F": [M.to_strings() for M in F], "G": [M.to_strings() for M in G]}
    )
    assert not result.gains.stable or result.gains.overshoot_bound[2] >= shown


def test_one_more_decimal_than_printed_is_proved():
    design = designs.paper()._model
    assert assert_sound(design, static_gains(*with_decimals(design, 3)))


@settings(max_examples=settings.default.max_examples // 2)
@given(
    designable_problems(discrete=st.booleans(), spare_inputs=st.integers(0, 1)),
    st.sampled_from(["double", "single", 2, 3, 5]),
)
def test_no_simulated_overshoot_exceeds_the_bound(problem, precision):
    design = symdesign.design(problem, workers=1)._model
    ratio = assert_sound(design, Gains.of(design, precision))
    assert ratio is not None or precision != "double"


def with_hidden_motion(seed, discrete, starts):
    """One lag drives three states that no input reaches, and that rest apart in each mode."""
    draw, modes = np.random.default_rng(seed), []
    for _ in range(1 + seed % 2):
        turn = draw.integers(-3, 4, (3, 3))
        H = turn - turn.T - np.diag(draw.integers(1, 4, 3))
        A = np.c_[draw.integers(-3, 4, 4), np.r_[[draw.integers(-3, 4, 3)], H]]
        modes.append({"A": A / 16 if discrete else A, "B": [3, 0, 0, 0]})
    plant = {"modes": modes, "C": [1, 0, 0, 0], "x0": draw.integers(-2, 1, 4), **starts}
    speeds = [0.3, 0] if discrete else [-7, -0.4]
    time = "discrete" if discrete else "continuous"
    return designs.given(plant, speeds[: len(modes)], time=time)._model


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("starts", [{}, {"x0_box": [[-3] * 4, [2] * 4]}], ids=["x0", "box"])
def test_the_bound_holds_with_a_hidden_subspace(seed, discrete, starts):
    design = with_hidden_motion(seed, discrete, starts)
    assert design.hidden_dimension == 3
    assert design.has_common_steady_state == (len(design.F) == 1)
    assert assert_sound(design, disturbed(design, Rational(1, 10 ** (4 + 2 * seed)), seed)) < 100


@pytest.mark.parametrize("name", ["paper", "hidden", "discrete", "subdivided"])
@pytest.mark.parametrize("digits", [7, 12])
def test_the_bound_holds_for_disturbed_gains_of_the_stored_designs(name, digits):
    design = symdesign.load_design(stored_record(name))._model
    assert assert_sound(design, disturbed(design, Rational(1, 10**digits), digits))


def test_the_bound_covers_a_design_that_overshoots_by_itself():
    design = designs.overshooting()._model
    assert worst_case(design, static_gains(design.F, design.G))[0] > 1.4
    assert assert_sound(design, Gains.of(design, "double"))


@pytest.mark.parametrize("options", [{"x0": [1, 0]}, {"reference": [0], "x0": [1, 0]}])
def test_an_output_without_a_step_or_without_a_reference(options):
    design = designs.given(designs.INTEGRATORS, "-1/3", "-20/7", **options)._model
    assert assert_sound(design, Gains.of(design, 2)) is not None


def test_gains_that_rounding_leaves_alone_have_no_error():
    result = designs.given(designs.INTEGRATORS, -1, -2).rounded(digits=1)
    assert result.overshoot_bound == result.offset_bound == (0,)


@pytest.mark.parametrize("eigenvalue", [0, "1e-20", "0.999999999999"])
@pytest.mark.parametrize("reference", [0, 3])
def test_discrete_eigenvalues_at_either_end_of_their_range_are_proved(eigenvalue, reference):
    plant = {"A": 1, "B": 7, "C": 1, "time": "discrete", "reference": [reference], "x0": [1]}
    design = designs.given(plant, eigenvalue)._model
    assert max(proved(design, Gains.of(design, "double")).overshoot) < Rational(1, 10**14)


@pytest.mark.parametrize("zeros", [100, 200, 320, 900])
def test_errors_too_small_for_a_double_are_still_bounded(zeros):
    near = "1." + "0" * zeros + "7"
    plant = {"A": [[0, near], [1, near]], "B": [0, near], "C": [near, 0], "reference": [1]}
    design = designs.given(plant, -1, -2)._model
    assert 0 < max(proved(design, Gains.of(design, "double")).offset) < Rational(1, 10**90)


@pytest.mark.parametrize("F", ["-0.3", -0.3])
def test_gains_with_kr_alone_are_also_judged_as_doubles(F):
    """G = Kr r = 1/3 is no double, yet F is read as one, and y then ends 1.2e-17 off."""
    design = designs.given({"A": 0, "B": 1, "C": "0.3", "reference": ["1/3"]}, "-0.3")
    (offset,) = symdesign.verify(design, {"F1": [[F]], "Kr1": [[1]]}).gains.offset_bound
    true_offset = abs(Fraction(1, 10) / Fraction(0.3) - Fraction(1, 3))
    assert true_offset <= offset < 2 * true_offset


def test_an_unstable_loop_is_not_proved():
    design = designs.paper()._model
    gains = Gains.of(design, 1)
    mode = design.problem.plant.modes[1]
    assert np.linalg.eigvals((mode.A + mode.B @ gains.controller.F[1]).to_numpy()).real.max() > 0
    assert Prover(design).assess(gains).overshoot is None


def certificate(name):
    design = symdesign.load_design(stored_record(name))._model
    gains = disturbed(design, Rational(1, 10**6), 0)
    return design, json.loads(json.dumps(rounding_document(design, proved(design, gains))))


@pytest.mark.parametrize("name", ["hidden", "discrete"])
def test_a_changed_certificate_is_rejected_unless_still_true(name):
    design, document = certificate(name)
    paths = [x for x in places(document) if x[0] != "record" and "times" not in x[:-1]]
    draw, rejected = random.Random(0), 0
    for path in draw.sample(paths, min(len(paths), 60)):
        value = draw.choice([*near_misses(at(document, path)), REMOVED, None, "1e9999", []])
        if not is_accepted(forged := changed(document, path, value)):
            rejected += 1
            continue
        for reading in forged["readings"]:
            F, G = (
                [Matrix.of(map(rationals, rows)) for rows in group]
                for group in (reading["F"], [[G] for G in reading["G"]])
            )
            claimed = np.array([rationals(forged[key]) for key in ("overshoot", "offset")])
            claimed = np.vectorize(to_float)(claimed)
            assert (worst_case(design, static_gains(F, [g.T for g in G])) <= claimed).all(), path
    assert rejected > 30


def rationals(texts):
    return [Rational(*Fraction(text).as_integer_ratio()) for text in texts]


@pytest.mark.parametrize(
    ("path", "factor", "reason"),
    [
        (("overshoot", 0), "0.9", "overshoot: claimed"),
        (("offset", 0), "0.9", "offset: claimed"),
        (("readings", 0, "ceiling", 0), "0.5", "ceiling is too low"),
        (("readings", 0, "ceiling", -1), "0.5", "ceiling is too low"),
        (("readings", 0, "stability", 0), "0", "stability vector"),
        (("readings", 0, "outputs", 0, "pace", 0), "-1", "pace"),
        (("readings", 0, "outputs", 0, "times", 1), "0", "bad times"),
        (("readings", 0, "outputs", 0, "margin"), "2", "negative"),
        (("frame", "rates", 0, 0), "1.1", "decay"),
    ],
)
def test_each_part_of_the_evidence_is_checked(path, factor, reason):
    design = with_hidden_motion(1, False, {})
    found = proved(design, disturbed(design, Rational(1, 10**4), 0))
    document = rounding_document(design, found)
    forged = changed(document, path, str(Fraction(at(document, path)) * Fraction(factor)))
    assert reason in checker.check(forged)[-1].reason


def test_a_bound_that_the_checker_rejects_is_not_reported(monkeypatch):
    monkeypatch.setattr(
        "symdesign.guarantees.eigenstructure.rounding._rounded_up", lambda _: Rational(0)
    )
    design = designs.paper()._model
    assert assessor_for(design).assess(Gains.of(design, 6)).overshoot is None
