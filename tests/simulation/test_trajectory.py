import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

import symdesign
from symdesign import InputError, UndecidedError
from symdesign.exact.rational import to_float
from tests.simulation.designs import INTEGRATORS, drifting, given, overshooting, paper, sampled


def floats(matrix):
    return np.array(matrix, float)


def plainly(design, run, F, G):
    """The states at the same samples, from A + B F in the plant's own coordinates."""
    problem = design._model.problem
    plant, x = problem.plant, np.append(list(map(to_float, problem.x0)), 1)
    states = [x]
    for q, step in zip(run.mode - 1, np.diff(run.t), strict=False):
        A, B = plant.modes[q].A.to_numpy(), plant.modes[q].B.to_numpy()
        loop = np.diag([0.0] * plant.n + [plant.discrete])
        loop[:-1] = np.column_stack([A + B @ floats(F[q]), B @ floats(G[q])])
        states.append((loop if plant.discrete else scipy.linalg.expm(loop * step)) @ states[-1])
    return np.array(states)[:, :-1]


@pytest.mark.parametrize("whole", [int, np.int64, np.int8])
def test_integer_scalars_give_one_minus_an_exponential(whole):
    run = given({"A": whole(-4), "B": whole(2), "C": whole(1)}, -1).simulate()
    assert run.t[-1] > 4
    assert_allclose(run.y[:, 0], 1 - np.exp(-run.t), atol=1e-14)
    assert_allclose(run.u[:, 0], 1.5 * run.y[:, 0] + 0.5, atol=1e-14)
    assert run.settling_times[0] == pytest.approx(np.log(50), rel=1e-5)


@pytest.mark.parametrize(
    "pair", [("-1e12", "-1e-3"), ("-1.00000000000000000001", "-1"), ("-1.000001", "-1")]
)
def test_stiff_and_nearly_defective_loops_follow_the_closed_form(pair):
    run = given(INTEGRATORS, *pair).simulate(samples=50)
    with mpmath.workdps(80):
        a, b = map(mpmath.mpf, pair)
        terms = [(mpmath.exp(a * t), mpmath.exp(b * t)) for t in run.t.tolist()]
        y = floats([1 - (b * p - a * q) / (b - a) for p, q in terms])
        u = floats([a * b * (b * q - a * p) / (b - a) for p, q in terms])
        assert run.t[1] < -1 / a  # the fast transient is resolved
    assert_allclose(run.y[:, 0], y, atol=1e-8)
    assert_allclose(run.u[:, 0], u, atol=1e-8 * abs(u).max())
    assert y[-1] > 0.98


def test_stiff_gains_from_elsewhere_keep_the_slow_motion():
    design = given(INTEGRATORS, "-1e12", "-1e-3")
    run = design.simulate(gains={"F1": [[-(2 * 10**9), -(10**12)]], "G1": [2 * 10**9]})
    assert_allclose(run.y[:, 0], 1 - np.exp(-0.002 * run.t), atol=1e-12)


@pytest.mark.parametrize("digits", [None, 3])
@pytest.mark.parametrize("make", [paper, drifting, sampled])
def test_the_states_and_inputs_are_those_of_the_plain_equations(make, digits):
    design = make()
    run = design.simulate("random", seed=5, digits=digits, samples=None if make is sampled else 40)
    gains = design if digits is None else design.rounded(digits=digits)
    x = plainly(design, run, gains.F, gains.G)
    F, G = floats(gains.F)[run.mode - 1], floats(gains.G)[run.mode - 1]
    u = np.einsum("sij,sj->si", F, x) + G.reshape(run.u.shape)
    assert len(run.signal) > 5
    assert_allclose(run.x, x, atol=1e-8 * abs(x).max())
    assert_allclose(run.u, u, atol=1e-8 * np.abs(u).max())
    assert_allclose(run.y, x @ design._model.problem.plant.C.to_numpy().T, atol=1e-7)


def test_a_switch_has_two_rows_between_which_only_the_inputs_jump():
    run = paper().simulate(dwell=(0.3, 0.1), horizon=1)
    assert run.signal == ((1, 0.3), (2, 0.1), (1, 0.3), (2, 0.1), (1, 0.2))
    before = np.flatnonzero(np.diff(run.t) == 0)
    assert run.t[before].tolist() == [0.3, 0.4, 0.7, 0.8]
    assert before.tolist() == np.flatnonzero(np.diff(run.mode)).tolist()
    assert_allclose(run.x[before], run.x[before + 1], atol=1e-9)
    assert np.abs(run.u[before] - run.u[before + 1]).max(axis=1).min() > 1


def test_discrete_durations_count_samples_and_t_is_time():
    run = sampled().simulate([(2, 2), (1, 1)])
    assert run.t.tolist() == [0, 0.25, 0.5, 0.75]
    assert run.mode.tolist() == [2, 2, 1, 1]
    assert run.y[-1, 0] == pytest.approx(-4 * 0.36 * 0.5 + 2 * 0.49 * 0.9)


def test_listed_signals_are_joined_cut_and_held():
    listed = [(1, 0.25), (2, 0), (1, Fraction(1, 4)), (2, "1/2")]
    assert paper().simulate(listed).signal == ((1, 0.5), (2, 0.5))
    assert paper().simulate(listed, horizon=0.4).signal == ((1, 0.4),)
    assert paper().simulate("1:0.5, 2:0.5", horizon=3).signal == ((1, 0.5), (2, 2.5))
    assert paper().simulate(np.array([[2, 0.5]])).signal == ((2, 0.5),)
    assert paper().simulate(2, horizon=3).signal == ((2, 3),)


def test_a_random_signal_depends_on_its_seed_alone_and_can_be_replayed():
    first, again, other = (drifting().simulate("random", seed=s, dwell=0.05) for s in (1, 1, 2))
    assert first.signal == again.signal != other.signal
    assert {mode for mode, _ in first.signal} == {1, 2, 3}
    assert np.mean([time for _, time in first.signal]) == pytest.approx(0.05, rel=0.3)
    assert np.array_equal(drifting().simulate(first.signal).y, first.y)


def test_the_witness_of_an_overshoot_overshoots():
    (witness,) = overshooting().initial_set.check().overshoots
    assert overshooting().simulate(witness.signal).overshoots[0] > 0
    assert overshooting().simulate(1).overshoots == overshooting().simulate(2).overshoots == (0,)


def test_another_reference_mirrors_the_response_and_a_zero_step_has_no_measures():
    design = given({**INTEGRATORS, "C": [2, -1]}, -1, -2)
    up, down, still = (design.simulate(reference=r, horizon=9) for r in (1, -1, 0))
    assert up.undershoots[0] == down.undershoots[0] == pytest.approx(1 / 8, rel=1e-3)
    assert_allclose(down.u, -up.u)
    assert_allclose(design.simulate(reference=-1, digits=9, horizon=9).y, down.y, atol=1e-7)
    assert still.overshoots == still.settling_times == (None,)
    assert not design.simulate(reference=0, envelope=True).y.any()
    assert design.simulate(x0=[3, 1]).x[0] == pytest.approx([3, 1])


def test_rounded_gains_can_be_passed_back():
    run = paper().simulate(gains=paper().rounded(digits=4), samples=20)
    assert np.array_equal(run.y, paper().simulate(digits=4, samples=20).y)


def test_a_result_cannot_be_changed():
    run = paper().simulate(envelope=True, samples=5)
    for array in (run.t, run.mode, run.x, run.y, run.u, run.r, run.envelope.lower):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_response_past_all_doubles_is_no_result():
    with pytest.raises(UndecidedError, match="range of floating point at t = "):
        given(INTEGRATORS, -1, -2).simulate(gains={"F1": [[1, 1]], "G1": [1]}, horizon=1000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"signal": [(0, 1)]}, "pair 1: there is no mode 0; they count from 1 to 2"),
        ({"signal": [(1, 1), (2, -1)]}, "pair 2: give a positive time"),
        ({"signal": [1, 2]}, "pair 1: give a mode and a duration"),
        ({"signal": []}, "lasts no time"),
        ({"signal": "rnadom"}, "'rnadom' is no mode; give periodic, random"),
        ({"signal": 1, "dwell": 1}, "dwell: it is for the periodic"),
        ({"seed": 1}, "seed: it is for the random signal"),
        ({"dwell": (1, 2, 3)}, "one per mode"),
        ({"dwell": 1e-9}, "switches more than 10,000 times"),
        ({"horizon": 0}, "horizon: give a positive time"),
        ({"horizon": float("inf")}, "horizon: .* not a finite number"),
        ({"samples": 1}, "samples: give a number from 2"),
        ({"x0": [1, 2]}, "x0: it has 2 entries, but needs 7"),
        ({"x0": [1]}, "x0: it has 1 entry, but needs 7"),
        ({"gains": {}, "single": True}, "leave out digits and single"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        paper().simulate(**options)


def test_half_a_sample_is_refused():
    with pytest.raises(InputError, match=r"number of samples, not 0\.5"):
        sampled().simulate(dwell=0.5)


@pytest.mark.parametrize("make", [paper, drifting, sampled])
def test_the_simulated_settling_time_is_the_slowest_modes_and_within_the_proved_one(make):
    design = make()
    alone = [design.simulate(q + 1, horizon=60, samples=9000) for q in range(len(design.F))]
    for k, time in enumerate(design.performance.settling_times):
        assert time <= to_float(design._model.claims.outputs[k].settled_by)
        assert time == pytest.approx(max(run.settling_times[k] for run in alone), rel=1e-3)


def test_the_summary_of_a_design_needs_no_heavy_library():
    script = (
        "import sys, symdesign; str(symdesign.design('three_outputs'));"
        "print([x for x in ('scipy', 'matplotlib', 'sympy', 'jinja2') if x in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_closed_loops_are_named_systems_from_r_to_y():
    control = pytest.importorskip("control")
    design = given(INTEGRATORS, -1, -2, output_names=["pos. 1"], state_names=["s", "v"])
    (loop,), run = design.closed_loops(), design.simulate(samples=400)
    assert (loop.input_labels, loop.output_labels) == (["pos_ 1_ref"], ["pos_ 1"])
    assert (loop.state_labels, loop.dt) == (["s", "v"], 0)
    assert_allclose(control.step_response(loop, run.t).outputs, run.y[:, 0], atol=1e-9)
    (lag,) = given({"A": 1, "B": 2, "C": 1, "time": "discrete", "dt": 0.1}, 0.5).closed_loops()
    assert (lag.dt, lag.dcgain()) == (0.1, 1)
    assert given({"A": 1, "B": 2, "C": 1, "time": "discrete"}, 0.5).closed_loops()[0].dt is True
    for system in paper().closed_loops():
        assert_allclose(system.dcgain(), np.eye(3), atol=1e-8)


def test_closed_loops_say_what_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(ImportError, match="pip install control"):
        symdesign.design("three_outputs").closed_loops()


@pytest.mark.parametrize("pair", [("-1e200", "-1e-200"), ("-1e-400", "-2e-400")])
def test_time_scales_beyond_doubles_give_no_numbers(pair):
    design = given(INTEGRATORS, *pair)
    assert np.isnan(design.performance.settling_times[0])
    with pytest.raises(UndecidedError, match="rescale the time"):
        design.simulate()


def test_a_vandermonde_basis_loses_no_accuracy():
    n = 14
    chain = {"A": np.eye(n, k=1), "B": np.eye(n)[-1], "C": np.eye(n)[0]}
    design = given(chain, *range(-n, 0))
    run = design.simulate(samples=20)
    assert design.performance.condition > 1e16
    assert_allclose(run.y[:, 0], (1 - np.exp(-run.t)) ** n, atol=1e-14)
