import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symdesign.exact import Rational
from symdesign.model import StateSpace
from symdesign.model.closed_loop import ClosedLoop
from symdesign.model.model_error import share_radii
from symdesign.simulation.margins import margins
from tests.simulation.by_hand import integral, static
from tests.simulation.designs import INTEGRATORS, given, paper
from tests.support import matrix


@pytest.fixture
def control():
    return pytest.importorskip("control", "0.10.2")


def wired(control, design, q, cut=False):
    """The loop as python-control joins it, from (r, d, v) to (y, w, u), or else cut at u."""
    whole, plant = design.problem.whole_plant, design.problem.plant
    A, B, C, D = (M.to_numpy() for M in whole.systems[q])
    dt, law = int(plant.discrete), design.controller.system(q, plant)
    C, D = np.vstack([C, np.eye(2)]), np.vstack([D, np.zeros((2, 2))])
    parts = [
        control.ss(A, B, C, D, dt, inputs=["u", "d"], outputs=["y", "w", "x1", "x2"]),
        control.ss(*(M.to_numpy() for M in law), dt, inputs=["x1", "x2", "y", "r"], outputs="ask"),
    ]
    if cut:
        return control.interconnect(parts, inplist="u", outlist="ask", check_unused=False)
    opened = control.interconnect(parts, inplist=["r", "d", "u"], outlist=["y", "w", "ask"])
    closed = control.feedback(opened, np.diag([0, 0, 1]), sign=1)
    return closed + np.diag([0, 0, 1])  # u = ask + v


@pytest.mark.parametrize("discrete", [False, True])
def test_the_closed_loop_is_the_one_that_python_control_wires(control, discrete):
    design = integral(discrete)
    for q, system in enumerate(ClosedLoop.of(design).systems):
        theirs = wired(control, design, q)
        for ours, letter in zip(system, "ABCD", strict=True):
            assert_allclose(ours.to_numpy(), getattr(theirs, letter), atol=1e-8)


@pytest.mark.parametrize("discrete", [False, True])
def test_the_margins_of_a_controller_with_a_state_are_python_controls(control, discrete):
    design, omega = integral(discrete), np.geomspace(1e-3, math.pi if discrete else 1e6, 3000)
    found = margins(design)
    theirs = [control.disk_margins(-wired(control, design, q, cut=True), omega) for q in (0, 1)]
    assert_allclose(np.ravel(found.disk_margins), [x[0] for x in theirs], rtol=1e-4)
    assert 20 * math.log10(found.gain_range[1]) == pytest.approx(min(theirs)[1], rel=1e-3)
    assert found.phase_margin == pytest.approx(min(theirs)[2], rel=1e-3)
    assert found.offsets == (0,)


def test_each_of_several_inputs_is_cut_with_the_others_closed(control):
    design = paper()._model
    for mode, F, found in zip(
        design.problem.plant.modes, design.F, margins(design).disk_margins, strict=True
    ):
        A, B, F = mode.A.to_numpy(), mode.B.to_numpy(), F.to_numpy()
        for i, ours in enumerate(found):
            loop = control.ss(A + B @ F - np.outer(B[:, i], F[i]), B[:, [i]], -F[[i]], 0)
            omega = np.append(1e-9, np.geomspace(1e-3, 1e4, 600))
            assert ours == pytest.approx(control.disk_margins(loop, omega)[0], rel=1e-3)


@pytest.mark.parametrize("unit", ["1", "1e9"])
def test_a_narrow_resonance_is_not_missed_in_any_units(unit):
    # The feedback leaves a tenth of the damping, so S = 10 at the resonance, 1e-6 wide.
    A, F = f"0 {unit}; -49/{unit} -1e-5", "0 9e-6"
    assert margins(static(A, "0; 1", "1 0", F, "1")).disk_margin == pytest.approx(1 / 9.5, 1e-5)


def test_huge_gains_keep_their_margin():
    # S = s² / ((s + 1e20)(s + 1e-3)) stays within the disk of radius 1/2 around 1/2.
    found = margins(given(INTEGRATORS, "-1e20", "-1e-3")._model)
    assert (found.gain_range, found.phase_margin) == ((0, math.inf), pytest.approx(90))
    assert found.offsets == (0,)


def test_the_offset_is_that_of_the_worst_corner():
    A, B, F = np.array([[-2.0, 1], [3, -5]]), np.array([[1.0], [2]]), np.array([[0.5, -1]])

    def y(signs):
        a, b = np.hsplit(np.hstack([A, B]) * (1 + np.reshape(signs, (2, 3)) / 100), [2])
        return np.linalg.solve(a + b @ F, -3 * b)[0, 0]

    worst = max(abs(y(x) - y([0] * 6)) for x in itertools.product((-1, 1), repeat=6))
    found = margins(static("-2 1; 3 -5", "1; 2", "1 0", "1/2 -1", "3", reference="2"))
    assert (found.offsets[0], found.relative_offset) == pytest.approx((worst, worst / 2))


def test_a_loop_that_the_error_destabilises_has_an_infinite_offset():
    assert margins(static("-100", "1", "1", "99", "0", reference="0")).relative_offset == math.inf
    assert margins(static("-100", "1", "1", "97", "0", reference="0")).relative_offset == 0


def test_definitions_stay_exact_and_a_discrete_share_is_of_the_change():
    mode = StateSpace(matrix("0 1 0; 0 2 0; 0 0 1"), matrix("0; 0; -4"), None, None)
    tenth, half = Rational(1, 10), Rational(1, 2)
    assert share_radii(mode, False, tenth, half) == matrix("0 0 0 0; 0 0.2 0 0; 0 0 0.1 2")
    assert share_radii(mode, True, tenth, half) == matrix("0 0 0 0; 0 0.1 0 0; 0 0 0 2")


def test_numbers_beyond_doubles_give_no_figures():
    assert math.isnan(margins(given(INTEGRATORS, "-1e200", "-2e200")._model).disk_margin)
