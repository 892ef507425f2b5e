"""Controllers for the tests of rounding, exports and the report."""

import shutil
import subprocess
from functools import cache

import pytest

import symdesign
from symdesign.exact import Rational
from symdesign.model import Claims, Controller, Design, Gains, Guarantee, OutputClaim, Range
from tests.support import matrix


def static_gains(F, G):
    return Gains(Controller("static", tuple(F), None, tuple(G)))


def without_feedback(**problem):
    """A design that has only the problem and the kind, which is all that a reader looks at."""
    return Design(symdesign.load(**problem)._model, Controller("static", (), None), Claims())


def stateful(kind, time="discrete", **problem):
    """Two modes, three states, two inputs and two outputs. The numbers and claims are made up."""
    modes = [
        {"A": [[0, 1, 0], [0, 0, a], [-0.25, 0, 0.5]], "B": [[1, 0], [0, a], [1, 1]]}
        for a in (1, 2)
    ]
    plant = {"modes": modes, "C": [[1, 0, 0], [0, 1, 1]], "time": time, "reference": [2, "1/3"]}
    plant |= {"dt": 0.02} if time == "discrete" else {}
    is_integral = kind == "integral"
    controller = Controller(
        kind,
        F=(matrix("-1/3 2/7 0; 1 -5/9 3"), matrix("-4/3 0 1/7; 2 1/9 -3")),
        Ki=(matrix("-1/7 1/3; 0 -2/3"), matrix("-2/7 0; 1/11 -1")) if is_integral else (),
        Kf=(matrix("1/3 0; 1/13 2"), matrix("2/3 1; 0 5/7")),
        Kr=(matrix("1/6 0; 0 1"), matrix("0 1/9; 3 0")),
        filter_rate=Rational(1237, 2**24),
        start=matrix("1/3 -2 0 5/7" if is_integral else "0 5/7").entries,
    )
    outputs = (OutputClaim(Guarantee.NON_OVERSHOOTING, Rational(7, 4)),) * 2
    ranges = (Range(Rational(-11), Rational(12)),) * 2
    claims = Claims(outputs, "each-mode" if is_integral else "switching", ranges)
    return Design(symdesign.load(**plant | problem)._model, controller, claims)


@cache
def motor():
    """A sampled integral design for a DC motor's speed, with a range for its inertia J."""
    return symdesign.design(
        A=[["-0.1/J", "0.01/J"], [-0.02, -2]],
        B=[[0, "-1/J"], [2, 0]],
        C=[[1, 0], [0, 1]],
        input_names=["voltage", "load"],
        output_names=["speed", "current"],
        parameters={"J": [0.008, 0.012]},
        disturbances=[2],
        watch=[2],
        sample=0.02,
        controller="integral",
        settling_time=3,
        input_limits=[14],
        workers=1,
    )


@cache
def switched(kind):
    """A lag whose rate doubles in the second mode, with a feedthrough."""
    modes = [{"A": -a, "B": a} for a in (1, 2)]
    modes[1]["B"] += kind == "integral"  # so that a switch moves y
    return symdesign.design(modes=modes, C=1, D="0.1", controller=kind, settling_time=2, workers=1)


@cache
def slow_zero():
    """An integral design that hides a zero at −1/7, since it is far slower than the goal."""
    plant = {"A": [[-1, "1/3"], ["3/7", "-1/7"]], "B": [3, 0], "C": [1, 0]}
    return symdesign.design(plant, controller="integral", settling_time=2, workers=1)


def output_of(*command, cwd):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is absent")
    result = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout
