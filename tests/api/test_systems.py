"""The closed loops and the controller as python-control systems."""

import numpy as np
import pytest

from tests.simulation import designs
from tests.writing.controllers import motor, switched

control = pytest.importorskip("control")


@pytest.mark.parametrize("kind", ["filtered", "integral"])
def test_the_controller_closes_the_same_loop_around_a_plant_with_feedthrough(kind):
    design = switched(kind)
    for q, (loop, law) in enumerate(zip(design.closed_loops(), design.controller(), strict=True)):
        A, B, C, D = (M.to_numpy() for M in design._model.problem.plant.systems[q])
        for s in (0, 0.3j, 5j):
            to_x = B[0, 0] / (s - A[0, 0])
            to_y = C[0, 0] * to_x + D[0, 0]
            if s or kind == "filtered":
                ((from_x, from_y, from_r),) = law(s, squeeze=False)
                assert loop(s) == pytest.approx(to_y * from_r / (1 - from_x * to_x - from_y * to_y))
        assert loop(0) == pytest.approx(1)


def test_a_loop_has_the_controllers_states_the_disturbances_and_the_watched_outputs():
    (loop,), (law,) = motor().closed_loops(), motor().controller()
    assert loop.state_labels == ["x1", "x2", "xi_speed", "rho_speed"]
    assert (loop.input_labels, loop.output_labels) == (["speed_ref", "load"], ["speed", "current"])
    assert (law.input_labels, law.output_labels) == (
        ["x1", "x2", "speed", "speed_ref"],
        ["voltage"],
    )
    assert loop.dt == law.dt == 0.02
    np.testing.assert_allclose(loop.dcgain(), [[1, 0], [10, 100]], atol=1e-8)


def test_static_gains_give_a_controller_without_a_state():
    (law,) = designs.given(designs.INTEGRATORS, -1, -2).controller()
    assert law.nstates == 0
    assert law.D.tolist() == [[-2, -3, 0, 2]]
