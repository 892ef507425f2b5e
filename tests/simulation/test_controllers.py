"""Controllers with a state, sets of plants, disturbances and sampling, against scipy's `lsim`."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import symdesign
from symdesign.exact import Matrix
from symdesign.model.closed_loop import ClosedLoop
from symdesign.simulation.appraisal import Appraisal
from symdesign.simulation.plants import drawn_plants
from tests.simulation.by_hand import integral, uncertain, with_problem
from tests.simulation.designs import INTEGRATORS, given


def stepped(design, q, inputs, t, start=None):
    """(y, w, u) of mode q under constant inputs (r, d, v). test_margins.py checks the matrices."""
    system = [M.to_numpy() for M in ClosedLoop.of(design).systems[q]]
    held = np.tile(inputs, (len(t), 1))
    if design.problem.plant.discrete:
        return signal.dlsim((*system, 1), held, x0=start)[1:]
    return signal.lsim(system, held, t, start)[1:]


@pytest.mark.parametrize("discrete", [False, True])
def test_a_run_has_the_signals_of_the_closed_loop(discrete):
    design = integral(discrete)
    run = symdesign.Design(design).simulate(2, horizon=8, samples=9 if discrete else 801)
    outputs, states = stepped(design, 1, [2, 0, 0], run.t)
    assert_allclose(np.hstack([run.y, run.watched, run.u]), outputs, atol=1e-9)
    assert_allclose(run.x, states[:, :2], atol=1e-9)
    bump = run.to_json()["disturbances"]["u2"]
    found = np.hstack([bump["with_feedback"], bump["u"]])
    assert_allclose(found, stepped(design, 1, [0, 1, 0], run.t)[0], atol=1e-9)


@pytest.mark.parametrize("discrete", [False, True])
def test_the_transient_at_a_switch_starts_from_the_other_modes_steady_state(discrete):
    design, t = integral(discrete), np.arange(400) if discrete else np.linspace(0, 40, 2001)
    ends = [stepped(design, q, [2, 0, 0], t)[1][-1] for q in (0, 1)]
    runs = np.array([stepped(design, q, [2, 0, 0], t, ends[1 - q])[0] for q in (0, 1)])
    errors, found = np.abs(runs[:, :, 0] - 2).max(axis=0), Appraisal(design).switch
    assert found.peak_errors[0] == 2 * found.shares[0] == pytest.approx(errors.max(), rel=1e-3)
    assert found.peak_inputs[0] == pytest.approx(np.abs(runs[:, :, 2]).max(), rel=1e-3)
    assert found.recovery_times[0] == pytest.approx(t[errors > 0.04][-1], rel=0.08)


def test_the_default_run_lets_the_step_settle_and_measures_the_switches_apart():
    design = symdesign.Design(integral())
    run, alone = design.simulate(), design.simulate(1)
    assert [mode for mode, _ in run.signal] == [1, 2, 1]
    assert run.settling_times == pytest.approx(alone.settling_times, rel=1e-3)
    assert run.overshoots[0] < 0.01 < run.y.max() - 2.3
    assert run.to_json()["errors_after_switch"] == [pytest.approx(1 / 3, rel=0.05)]
    assert "until the first switch" in str(run)


def test_switches_before_the_step_has_settled_are_not_left_out_of_its_measures():
    run = symdesign.Design(integral()).simulate(dwell=2)
    assert run.overshoots[0] == pytest.approx(run.y.max() / 2 - 1)
    assert run.overshoots[0] > 0.1


@pytest.mark.parametrize(
    ("A", "peak", "lasting"),
    [(-2, 0.5, 0.5), (0, math.inf, math.inf), (1, math.inf, math.inf)],
)
def test_a_disturbance_is_compared_with_the_plant_without_feedback(A, peak, lasting):
    design = given({"A": A, "B": [[1, 1]], "C": 1}, -4, disturbances=[2])
    (step,) = design._appraisal.disturbances
    assert step.with_feedback[0] == pytest.approx((0.25, 0.25))
    assert step.without_feedback[0] == pytest.approx((peak, lasting))
    assert step.peak_inputs == pytest.approx([(4 + A) / 4])
    json.dumps(design.simulate(horizon=1000, samples=5).to_json(), allow_nan=False)


def test_an_undamped_plant_is_not_taken_for_an_unbounded_one():
    plant = {"A": [[0, 1], [-1, 0]], "B": [[0, 0], [1, 1]], "C": [1, 0], "disturbances": [2]}
    (step,) = given(plant, -2, -3)._appraisal.disturbances
    assert step.without_feedback[0].peak == pytest.approx(2, rel=0.01)


def test_an_integrator_leaves_nothing_of_a_disturbance():
    (step,) = Appraisal(integral()).disturbances
    assert step.with_feedback[0].lasting == 0 < step.with_feedback[0].peak
    assert step.without_feedback[0].lasting == pytest.approx(0.75)


def test_drawn_plants_lie_in_the_set_and_the_first_are_corners():
    problem = uncertain().problem
    shares = []
    for plant in drawn_plants(problem):
        for q, radii in enumerate(problem.plant_set.radii):
            ours, nominal = (Matrix.hstack(*x.systems[q][:2]) for x in (plant, problem.plant))
            pairs = list(zip((ours - nominal).entries, radii.entries, strict=True))
            assert all(abs(error) <= radius for error, radius in pairs)
        shares.append({abs(error) / radius for error, radius in pairs if radius})
    assert shares[:8] == [{1}] * 8
    assert all(min(x) < 1 for x in shares[8:])


def test_the_ends_of_a_range_are_drawn():
    problem = symdesign.load(A="-a", B=1, C=1, parameters={"a": [1, 3]})._model
    rates = [-plant.modes[0].A[0, 0] for plant in drawn_plants(problem)]
    assert sorted(rates[:2]) == [1, 3]
    assert all(1 < rate < 3 for rate in rates[2:])


def test_each_plant_of_the_set_gets_its_own_response():
    design = uncertain()
    run = symdesign.Design(design).simulate(1, horizon=8, samples=801)
    plants = drawn_plants(design.problem)
    other = with_problem(design, plant=plants[3], plant_set=None, whole_plant=None)
    found = run.to_json()["plants"][3]
    assert_allclose(np.hstack([found["y"], found["u"]]), stepped(other, 0, [2, 0], run.t)[0], 1e-7)
    assert len(run.plot().axes[0].lines) == 2 + len(plants)


def test_an_overshoot_between_the_samples_is_shown_and_warned_of(caplog):
    # Cancelling the zero that sampling puts at −0.72 makes y swing between the samples.
    plant = {"A": [[0, 1], [0, -1]], "B": [0, 1], "C": [1, 0], "sample": 1}
    design = given(plant, 0, goal={"partition": [1, 1]})
    run = design.simulate()
    t = np.arange(100 * len(run.t)) / 100
    held = np.repeat(run.u[:, 0], 100)
    y = signal.lsim(([1], [1, 1, 0]), held, t, interp=False)[1]
    assert run.overshoots == (0,)
    assert run.to_json()["overshoots_between_samples"] == [pytest.approx(y.max() - 1, rel=0.01)]
    assert "between the samples" in caplog.records[-1].message
    assert run.plot().axes[0].lines[1].get_ydata().max() == pytest.approx(y.max(), rel=0.01)


def test_a_smooth_sampled_response_gets_no_warning(caplog):
    given(INTEGRATORS, 0.5, 0.6, sample=0.1).simulate()
    assert "between the samples" not in caplog.text


def test_another_reference_keeps_the_controllers_start_and_says_so(caplog):
    design = symdesign.Design(integral())
    assert_allclose(design.simulate(1, reference=-4).y, -2 * design.simulate(1).y, atol=1e-12)
    assert "stored start" in caplog.text


def test_a_regulator_at_rest_shows_only_its_disturbance():
    design = given({"A": -1, "B": [[1, 1]], "C": 1}, -4, disturbances=[2], reference=0)
    run = design.simulate(horizon=1)
    assert [axes.get_ylabel() for axes in run.plot().axes] == ["change in y1", "change in u1"]
    assert str(run).splitlines()[-1].split()[:3] == ["u2", "y1", f"{(1 - math.exp(-4)) / 4:.3g}"]


def test_the_envelope_is_refused_for_a_controller_with_a_state():
    with pytest.raises(symdesign.InputError, match="only for static gains"):
        symdesign.Design(integral()).simulate(envelope=True)


@pytest.mark.parametrize(
    ("member", "instead"),
    [("F", "rounded"), ("G", "rounded"), ("Kr", "controller"), ("V", "closed_loops")],
)
def test_a_static_member_names_what_to_use(member, instead):
    design = symdesign.Design(integral())
    assert not hasattr(design, member)
    with pytest.raises(symdesign.InputError, match=rf"`{member}`.* integral.*{instead}\(\)"):
        getattr(design, member)
