"""The files of a controller with a state, as their consumers read them."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.io

import symdesign
from symdesign.cli.console import check_output
from symdesign.exact import Rational
from symdesign.model import Gains
from symdesign.model.gains import Assessment
from symdesign.reading.readers.gains import read_gains
from symdesign.simulation.transients import SwitchTransient
from symdesign.views.export_notes import export_notes
from symdesign.writing.gains import gains_file
from symdesign.writing.output import write_file
from tests.support import ROOT
from tests.writing.controllers import motor, output_of, stateful, without_feedback

READABLE = (".npz", ".mat", ".m", ".json", ".csv")
KINDS = ("filtered", "integral")
SWITCH = SwitchTransient((0.0625, 0), (None, None), (1.5, None), (3, 4))


def assessed(design, precision="double", claims=None):
    bounds = (Rational(1, 8), Rational(0))
    return Assessment(Gains.of(design, precision), bounds, bounds, claims=claims)


def write(path, design, precision="double"):
    found = assessed(design, precision)
    write_file(path, gains_file(path, design, found, export_notes(design, found, None)))
    return found.gains.controller


@pytest.mark.parametrize("suffix", READABLE)
@pytest.mark.parametrize(
    ("kind", "precision"), [("filtered", "double"), ("integral", "single"), ("integral", 2)]
)
def test_what_is_read_back_is_what_was_written(tmp_path, suffix, kind, precision):
    design, path = stateful(kind), tmp_path / f"g{suffix}"
    written = write(path, design, precision)
    assert read_gains(path, design).controller == written != design.controller
    assert written.filter_rate == design.controller.filter_rate
    check_output(str(path))  # it is not taken for a plant, so a new export may replace it
    with pytest.raises(symdesign.InputError, match="controller with a state"):
        read_gains(path, without_feedback(A=np.eye(3), B=np.eye(3, 2), C=np.eye(2, 3)))


@pytest.mark.parametrize("suffix", [*READABLE, ".tex", ".h"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_file_holds_the_names_of_static_gains(tmp_path, suffix, kind):
    write(path := tmp_path / f"g{suffix}", stateful(kind))
    text = path.read_bytes().replace(b"\0", b" " * (suffix == ".mat")).decode("latin-1")
    assert "Fx" in text
    assert not re.search(r"(?<![A-Za-z0-9])[FG](_\{)?[12]\b|g_control\(|g_track\(", text)


def run_of(controller, plant, signals):
    """u from the law and the two updates as the notes state them, for each (mode, x, y, r)."""
    own = np.array(controller.start, float)
    xi, rho = own[: -plant.p], own[-plant.p :]
    dt = 1 if plant.discrete else 0.125
    for q, x, y, r in signals:
        u = sum(
            K[q].to_numpy() @ v
            for K, v in zip(gains_of(controller), (x, xi, rho, r), strict=True)
            if K
        )
        xi = xi + dt * (y - r)[: len(xi)]
        rho = rho + dt * float(controller.filter_rate) * (r - rho)
        yield u


def gains_of(controller):
    return controller.F, controller.Ki, controller.Kf, controller.Kr


SIGNALS = [
    (k % 2, *np.split(np.random.default_rng(k).integers(-9, 10, 7) / 4, [3, 5])) for k in range(5)
]


@pytest.mark.parametrize("kind", KINDS)
def test_the_state_space_matrices_run_the_same_law(tmp_path, kind):
    design = stateful(kind)
    written, *_ = (write(tmp_path / name, design) for name in ("g.npz", "g.mat", "g.json"))
    expected = list(run_of(written, design.problem.plant, SIGNALS))
    mat = scipy.io.loadmat(tmp_path / "g.mat")
    assert mat["controller_start"].shape == (written.order, 1)
    for data in (np.load(tmp_path / "g.npz"), mat, json.loads((tmp_path / "g.json").read_text())):
        assert np.ravel(data["sample_time"]).tolist() == [0.02]
        assert np.ravel(data["scope"]).tolist() == [design.claims.scope]
        state = np.ravel(data["controller_start"])
        for (q, *read), u in zip(SIGNALS, expected, strict=True):
            A, B, C, D = (np.array(data[f"{letter}k{q + 1}"]) for letter in "ABCD")
            assert C @ state + D @ np.hstack(read) == pytest.approx(u, rel=1e-12)
            state = A @ state + B @ np.hstack(read)


def test_octave_computes_the_same_u_from_the_script_and_the_mat_file(tmp_path):
    design = stateful("integral")
    written, _ = (write(tmp_path / name, design) for name in ("g.m", "g.mat"))
    show = (
        "v = [1; 2; 3; 0; 0; reference]; s = Ak2 * controller_start + Bk2 * v;"
        "printf('%.17g ', Ck2 * s + Dk2 * v, sample_time, filter_rate); clear;"
    )
    script = f"source g.m; {show} load g.mat; {show}"
    values = output_of("octave", "--norc", "--eval", script, cwd=tmp_path).split()
    signal = (1, np.array([1, 2, 3]), np.zeros(2), np.array([2, 1 / 3]))
    *_, u = run_of(written, design.problem.plant, [signal] * 2)
    assert list(map(float, values)) == pytest.approx([*u, 0.02, 1237 / 2**24] * 2, rel=1e-12)


def test_the_latex_holds_the_rate_and_the_start(tmp_path, typeset):
    write(path := tmp_path / "g.tex", stateful("integral"), 3)
    page = re.sub(r"\s", "", typeset(path.read_text()))
    assert "0.000073730945587158203125" in page
    assert "0.714" in page.partition("0.000073730945587158203125")[2]


PROGRAM = """
#include <stdio.h>
#include "g.h"

int main(void)
{
    g_real x[G_STATES], y[G_OUTPUTS], r[G_OUTPUTS], u[G_INPUTS] = {0, 0};
    const g_real signals[][7] = {SIGNALS};
    g_state state;
    g_start(&state);
    for (int k = 0; k < 5; k++) {
        for (int j = 0; j < 7; j++)
            *(j < 3 ? &x[j] : j < 5 ? &y[j - 3] : &r[j - 5]) = signals[k][j];
        if (g_step(&state, 0, x, y, r, DT u) != -1 || g_step(&state, 1 + k % 2, x, y, r, DT u))
            return 1;
        printf("%a %a\\n", u[0], u[1]);
    }
    u[0] = 3, u[1] = -4;
    if (g_start_at(&state, 3, x, y, u) != -1 || g_start_at(&state, 2, x, y, u))
        return 1;
    g_step(&state, 2, x, y, y, DT u);
    printf("%a %a\\n", u[0], u[1]);
    return 0;
}
"""
STRICT = "-O2 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror main.c -o main"


def numbers_from(program, compiler, folder):
    (folder / "main.c").write_text(program)
    output_of(*compiler.split(), *STRICT.split(), cwd=folder)
    lines = output_of(folder / "main", cwd=folder).splitlines()
    return np.array([list(map(float.fromhex, line.split())) for line in lines])


@pytest.mark.parametrize(
    ("kind", "time", "compiler", "precision"),
    [
        ("integral", "discrete", "gcc -std=c99", "double"),
        ("integral", "continuous", "g++", "single"),
        ("filtered", "discrete", "g++", "double"),
        ("filtered", "continuous", "gcc -std=c99", "single"),
    ],
)
def test_the_header_runs_the_same_law(tmp_path, kind, time, compiler, precision):
    design = stateful(kind, time)
    written = write(tmp_path / "g.h", design, precision)
    rows = ", ".join("{" + ", ".join(map(str, np.hstack(read))) + "}" for _, *read in SIGNALS)
    program = PROGRAM.replace("SIGNALS", rows).replace("DT", "0.125," * (time == "continuous"))
    *steps, taken_over = numbers_from(program, compiler, tmp_path)
    expected = list(run_of(written, design.problem.plant, SIGNALS))
    np.testing.assert_allclose(steps, expected, atol=1e-5 if precision == "single" else 1e-13)
    _, x, y, _ = SIGNALS[-1]
    at_rest = written.F[1].to_numpy() @ x + (written.Kf[1] + written.Kr[1]).to_numpy() @ y
    assert taken_over == pytest.approx([3, -4] if kind == "integral" else at_rest, abs=1e-4)
    assert ("--sample" in (tmp_path / "g.h").read_text()) == (time == "continuous")


@pytest.mark.parametrize("compiler", ["gcc -std=c99", "gcc -ffast-math"])
def test_singles_lose_no_small_terms(tmp_path, compiler):
    """Plain sums would leave xi at 1/3, and stop rho 4e-4 short of r."""
    write(tmp_path / "g.h", stateful("integral"), "single")
    program = """
    #include <stdio.h>
    #include "g.h"
    int main(void)
    {
        const g_real y[] = {1e-8f, 1}, r[] = {0, 1};
        g_state state;
        g_start(&state);
        for (int k = 0; k < 1000000; k++)
            g_update(&state, y, r);
        printf("%a %a\\n", state.xi[0].value, state.rho[1].value);
        return 0;
    }
    """
    assert numbers_from(program, compiler, tmp_path)[0] == pytest.approx(
        [1 / 3 + 0.01, 1], abs=2e-7
    )


LOOP = """
#include <stdio.h>
#include "motor.h"

/* The continuous motor, by the midpoint rule in 100 steps per sample. A load comes at t = 8. */
int main(void)
{
    const double h = MOTOR_SAMPLE_TIME / 100;
    double w = 0, i = 0;
    motor_state state;
    motor_start(&state);
    for (int k = 0; k < 1200; k++) {
        const double load = k < 400 ? 0 : 0.01;
        motor_real x[] = {(motor_real)w, (motor_real)i}, u[MOTOR_INPUTS];
        if (motor_step(&state, 1, x, x, motor_reference, u))
            return 1;
        printf("%a %a\\n", w, u[0]);
        for (int j = 0; j < 100; j++) {
            const double w1 = w + h / 2 * (-0.1 * w + 0.01 * i - load) / INERTIA;
            const double i1 = i + h / 2 * (-0.02 * w - 2 * i + 2 * u[0]);
            w += h * (-0.1 * w1 + 0.01 * i1 - load) / INERTIA;
            i += h * (-0.02 * w1 - 2 * i1 + 2 * u[0]);
        }
    }
    return 0;
}
"""


@pytest.mark.parametrize(("inertia", "single"), [(0.008, False), (0.012, True)])
def test_the_header_controls_the_continuous_plant_as_proved(tmp_path, inertia, single):
    proved = motor().export(tmp_path / "motor.h", single=single).to_json()
    (settled_by,), ((low, high),) = proved["settled_by"], proved["input_bounds"]
    assert settled_by <= 3
    assert -14 <= low < high <= 14
    assert proved["overshoot_bound"] == proved["offset_bound"] == [0]
    y, u = numbers_from(LOOP.replace("INERTIA", str(inertia)), "gcc -std=c99", tmp_path).T
    t, noise = np.arange(len(y)) * 0.02, 1e-6 if single else 1e-9
    step = t < 8
    assert y[step].max() <= 1 + noise
    assert y[step & (t >= settled_by)].min() >= 0.98 > y[t < settled_by / 2].max()
    assert low <= u[step].min() <= u[step].max() <= high
    assert y[~step].min() < 0.97
    assert y[-1] == pytest.approx(1, abs=noise)
    assert u[-1] == pytest.approx(11.01, abs=1e-3)


def test_the_tutorials_c_code_compiles_and_steps_towards_the_set_point(tmp_path):
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    code = page.partition("```c file=control.c")[2].partition("```")[0]
    gains = motor().export(tmp_path / "motor.h", single=True)
    calls = 'control_start(); control_step(0, 0); printf("%a", control_step(0, 0));'
    program = f"#include <stdio.h>\n{code}\nint main(void) {{ {calls} return 0; }}\n"
    expected = gains.Kf[0] * gains.filter_rate - gains.Ki[0] + gains.Kr[0]
    assert numbers_from(program, "gcc -std=c99", tmp_path) == pytest.approx(expected, rel=1e-5)


def test_the_notes_name_the_signals_that_the_controller_does_not_touch():
    notes = export_notes(motor()._model, motor().rounded()._assessment, None)
    assert [x.split()[-1] for x in notes if "no part of" in x] == ["current", "load"]
    assert "with no disturbance" in " ".join(notes)
    assert "switching" not in " ".join(notes)


def test_the_notes_claim_times_and_limits_only_where_they_hold_for_the_rounded_numbers():
    design = stateful("integral")
    without, kept = (
        " ".join(export_notes(design, assessed(design, claims=claims), None))
        for claims in (None, design.claims)
    )
    for figure in ("1.75", "-11 to 12"):
        assert figure in kept
        assert figure not in without
    assert "exact gains only" in without
    assert "exact gains only" not in kept
    untimed = tuple(replace(x, settled_by=None) for x in design.claims.outputs)
    found = assessed(design, claims=replace(design.claims, outputs=untimed))
    assert "settling times are proved for its exact" in " ".join(export_notes(design, found, None))


@pytest.mark.parametrize("kind", KINDS)
def test_the_notes_give_the_scope_the_plants_and_the_period(kind):
    modes = [{"A": [[0, 1, 0], [0, 0, a], [0, 0, -1]], "B": np.eye(3, 2)} for a in ("k", 2)]
    design = stateful(kind, "continuous", modes=modes, parameters={"k": [1, 3]}, sample=0.25)
    notes = " ".join(export_notes(design, assessed(design), SWITCH))
    assert ("until the first switch" in notes) == (kind == "integral")
    for fact in ("k from 1 to 3", "period 0.25", "0.0625"):
        assert fact in notes
    assert notes.isascii()


def exported_mapping(tmp_path, design):
    write(tmp_path / "g.json", design, 3)
    return json.loads((tmp_path / "g.json").read_text())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Fx1": np.ones((2, 3))}, "Dk does not agree"),
        ({"filter_rate": 0.5}, "Ak does not agree"),
        ({"Ki1": None, "Ki2": None}, "another kind.*Ki1"),
        ({"Kf2": None}, "give Kf1 and Kf2"),
        ({"Kr1": None, "Kr2": None}, "no Kr"),
        ({"controller_start": [0, 0]}, "controller_start is 1 × 2, but must be 4 × 1"),
        ({"Fx1": None, "Fx2": None}, "expected Fx1, Ki1, Kf1 and Kr1"),
    ],
)
def test_mistakes_in_gains_are_named(tmp_path, changes, message):
    design = stateful("integral")
    data = exported_mapping(tmp_path, design) | changes
    with pytest.raises(symdesign.InputError, match=message):
        read_gains({key: x for key, x in data.items() if x is not None}, design)


def test_a_missing_rate_and_start_come_from_the_record_with_a_note(tmp_path, caplog):
    design = stateful("filtered")
    data = exported_mapping(tmp_path, design)
    mine = {key.replace("Fx", "F"): x for key, x in data.items() if key[:2] in ("Fx", "Kf", "Kr")}
    controller = read_gains(mine, design).controller
    assert controller.F[1].to_numpy().tolist() == data["Fx2"]
    assert controller.start == Gains.of(design, "double").controller.start
    assert controller.filter_rate == design.controller.filter_rate
    assert "controller_start" in caplog.text
