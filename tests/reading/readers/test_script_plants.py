"""From a script to a problem: which variables, which time base, and the user's parameters."""

import re

import numpy as np
import pytest
import sympy

import symdesign
from symdesign.errors import InputError
from tests.support import ROOT, sample_file

FILES = ROOT / "tests" / "plants" / "files"
SPRING = "A = [0 1; -2 -3]; B = [0; 1]; C = [1 0];\n"
SAMPLED = "A = [1 0.1; 0 0.9]; B = [0; 0.1]; C = [1 0];\n"
CART = "m = 2; k = 3;\nA = [0 1; -k/m -1/m]; B = [0; 1/m]; C = [1 0];\n"


@pytest.fixture
def loaded(tmp_path):
    def load(text, **options):
        (tmp_path / "p.m").write_text(text)
        return symdesign.load(tmp_path / "p.m", **options)

    return load


def doubles(matrix):
    return np.array(matrix.tolist(), float)


def has_feedthrough(problem):
    return any(not system.D.is_zero() for system in problem._model.plant.systems)


@pytest.mark.parametrize(
    ("name", "A"),
    [
        ("arguments_block.m", [[0, 1], [-2, -3]]),
        ("oneline_if.m", [[0, 1], [-2, -7]]),
        ("damping_named_d.m", [[0, 1], [-2, -0.25]]),
        ("constant_branch.m", [[0, 1], [9.81, 0]]),
        ("tank_root_entries.m", [[-0.2857738, 0], [0.2857738, -0.2857738]]),
        ("do_variable.m", [[0, 1], [-2, -0.05]]),
        ("sparse_v4.mat", [[0, 1], [-2, -3]]),
        ("logical_sparse.mat", [[0, 1], [-2, -3]]),
        ("char3d_73.mat", [[0, 1], [-2, -3]]),
    ],
)
def test_files_that_were_once_misread(name, A):
    problem = symdesign.load(FILES / name)
    assert (len(problem.A), problem.time, has_feedthrough(problem)) == (1, "continuous", False)
    assert doubles(problem.A[0]) == pytest.approx(np.array(A))


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("global_call.m", r"line 8: .*add_load.*save\('plant.mat', 'A', 'B', 'C'"),
        ("ans_stale.m", "line 2: ans"),
        ("stray_sample_time.m", 'time="continuous".*variables="model"'),
    ],
)
def test_files_that_are_refused(name, facts):
    with pytest.raises(InputError, match=facts):
        symdesign.load(FILES / name)


def test_both_readings_of_a_stray_sampling_time_can_be_chosen():
    path = FILES / "stray_sample_time.m"
    assert symdesign.load(path, time="continuous").time == "continuous"
    assert str(symdesign.load(path, variables="model").dt) == "1/200"


@pytest.mark.parametrize(
    "text",
    [
        SAMPLED + "K = dlqr(A, B, eye(2), 1);",
        SAMPLED + "step(ss(A, B, C, 0, 0.1))",
        SAMPLED + "sys = ss(A, B, C, 0, 'Ts', 0.1); sys = minreal(sys);",
        SAMPLED + "sys = ss(A, B, eye(2), 0, 0.1);",
        SAMPLED + "Ts = 0.1; lqr(A, B, eye(2), 1)",
        SPRING + "Ts = 0.1;",
    ],
)
def test_a_doubtful_time_base_is_asked_for(text, loaded):
    with pytest.raises(InputError, match=r'(?=.*dt=).*time="continuous"'):
        loaded(text)
    assert loaded(text, time="continuous").time == "continuous"
    assert loaded(text, dt=0.1).time == "discrete"


def test_a_saved_result_of_c2d_needs_its_period(loaded):
    with pytest.raises(InputError, match=r"save\(.*dt="):
        loaded(SPRING + "sys = c2d(ss(A, B, C, 0), 0.1, 'tustin'); A = sys.A;")


def test_the_flags_in_the_advice_work(cli):
    path = str(FILES / "stray_sample_time.m")
    choices = re.findall(r"--continuous|--variables \w+(?= for)", cli("analyze", path).err)
    assert [cli("analyze", path, *words.split()).code for words in choices] == [0, 0]


def test_c2d_is_the_option_sample():
    read = symdesign.load(FILES / "sampled.m")
    expected = symdesign.load(([[0, 1], [0, 0]], [0, 1], [1, 0]), sample="0.01")
    assert (read.A, read.B, read.dt) == (expected.A, expected.B, expected.dt)
    assert doubles(read.B[0]).tolist() == [[0.00005], [0.01]]


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("[Ad, Bd] = c2d(A, B, 0.1);", {"variables": "Ad"}),
        ("[A, B] = c2d(A, B, 0.1);", {}),
        ("[A, B, C, D] = ssdata(c2d(ss(A, B, C, 0), 0.1));", {}),
        ("sysd = c2d(ss(A, B, C, 0), 0.1, 'zoh');", {"variables": "sysd"}),
    ],
)
def test_a_result_of_c2d_brings_its_sampling_time(line, options, loaded):
    read, expected = loaded(SPRING + line, **options), loaded(SPRING, sample="0.1")
    assert (read.A, read.B, read.dt) == (expected.A, expected.B, expected.dt)


def test_what_is_computed_from_c2d_needs_a_time_base(loaded):
    text = SPRING + "[A, B] = c2d(A, B, 0.1); A = [A B; 0 0 1]; B = [0; 0; 1]; C = [C 0];"
    with pytest.raises(InputError, match="time base is unclear"):
        loaded(text)
    assert loaded(text, dt=0.1).time == "discrete"


@pytest.mark.parametrize("method", ["zoh", "tustin"])
def test_the_continuous_plant_comes_before_its_samples(method, loaded, caplog):
    text = "Ac = [0 1; -2 -3]; Bc = [0; 1]; C = [1 0]; Ts = 0.1;\n"
    text += f"sysd = c2d(ss(Ac, Bc, C, 0), Ts, '{method}'); Ad = sysd.A; Bd = sysd.B;"
    assert loaded(text) == loaded(SPRING)
    assert "sysd" in caplog.text


def test_an_ss_call_tells_the_time_base_and_the_names(loaded):
    problem = loaded(SAMPLED + "Ts = 0.1; sys = ss(A, B, C, 0, Ts); sys.outputname = {'height'};")
    assert (str(problem.dt), problem.output_names) == ("1/10", ("height",))
    assert has_feedthrough(loaded(SPRING + "sys = ss(A, B, C, 1);"))


@pytest.mark.parametrize("line", ["sys = ss(A, B, C, 0);", "sys = c2d(ss(A, B, C, 0), 0.1);"])
def test_dt_alone_does_not_make_a_continuous_system_discrete(line, loaded):
    with pytest.raises(InputError, match="dt does not sample it"):
        loaded(SPRING + line, dt=0.1)
    assert loaded(SPRING + line, dt=0.1, time="discrete").time == "discrete"


def test_the_tank_script_is_the_bundled_tank():
    read, bundled = map(symdesign.load, (sample_file("tank_script.m"), "tank_minimum_phase"))
    assert (read.A, read.B, read.C) == (bundled.A, bundled.B, bundled.C)


@pytest.mark.parametrize(
    ("line", "fact"),
    [
        ("sys = ss(A, B, C, 0, 'InputDelay', 0.5);", "InputDelay"),
        ("s = ss(A, B, C, 0); s.outputdelay = 1;", "OutputDelay"),
        ("step(ss(A, B, C, 0, InputDelay=0.5))", "line 2 .*delay"),
        ("M = [1 0; 0 2]; sys = dss(A, B, C, 0, M);", "line 2 .*descriptor"),
    ],
)
def test_another_kind_of_system_is_refused_unless_its_matrices_are_named(line, fact, loaded):
    with pytest.raises(InputError, match=fact):
        loaded(SPRING + line)
    assert loaded(SPRING + line, variables="A,B,C") == loaded(SPRING)


@pytest.mark.parametrize(
    "text",
    [
        SPRING + "sys = ss(A, B, C, 0, 'InputDelay', 0);",
        "D = 3; A = [0 1; -2 -D]; B = [0; 1]; C = [1 0];",
        "B = 3; C = 2; A = [0 1; -C -B]; b = [0; 1]; c = [1 0];",
        SPRING + "step(ss(A, B, C, 0, 0, 'InputDelay', 0, 'Name', 'delay'))",
        "D1 = 0.1; D2 = 0.2;" + SPRING,
        "C = 0.5; D = 3; A = [0 1; -1/C -D]; B = [0; 1]; sys = ss(A, B, [1 0], 0);",
        "a1 = 3; a2 = 2; b1 = 0; b2 = 1; sys = ss([0 1; -a2 -a1], [b1; b2], [1 0], 0);",
        "A1 = 2; A2 = 3; B1 = 0; B2 = 1; Ap = [0 1; -A1 -A2]; Bp = [B1; B2]; Cp = [1 0];",
        "A = 2; B = 3; F = [0 1; -A -B]; sys = ss(F, [0; 1], [1 0], 0);",
        SPRING + "for k = 1:2, A1 = k; A2 = k; B1 = k; B2 = k; end",
        "Ap = [0 1; -2 -3]; Bp = [0; 1]; Cp = [1 0]; [b, a] = ss2tf(Ap, Bp, Cp, 0);",
    ],
)
def test_constants_are_not_taken_for_matrices(text, loaded):
    assert loaded(text) == loaded(SPRING)


@pytest.mark.parametrize(
    "text",
    [
        "A = 2; B = 3; C = 1; F = [0 1; -A -B]; G = [0; C]; H = [1 0];",
        "a = 0; b = 1; c = -2; d = -3; F = [a b; c d]; G = [0; 1]; H = [1 0];",
        "A = [0 1; -2 -3]; B1 = [1; 0]; B2 = [0; 1]; C = [1 0]; D11 = 0; F = A; G = B2; H = C;",
    ],
)
def test_parts_of_a_plant_are_not_taken_for_another(text, loaded):
    with pytest.raises(InputError, match="name the matrices"):
        loaded(text)
    assert loaded(text, variables="F,G,H") == loaded(SPRING)


def test_a_duty_cycle_is_not_the_feedthrough_of_the_modes(loaded):
    text = "A1 = -eye(2); A2 = 2*A1; B = [0; 1]; C = [1 0]; D = 0.5; A = D*A1 + (1 - D)*A2;"
    with pytest.raises(InputError, match='variables="A1,A2,B,C"'):
        loaded(text)
    assert not has_feedthrough(loaded(text, variables="A1,A2,B,C"))


def test_coefficients_of_a_transfer_function_are_no_plant(loaded):
    with pytest.raises(InputError, match=r"ssdata\(G\)"):
        loaded("a = 1; b = 2; c = 3; G = tf(1, [a b c]);")


@pytest.mark.parametrize(
    "text",
    ["D = 0.5; A = [0 1; -2 -3]; B = [0; 2*D]; C = [1 0];", SPRING + "[V, D] = eig(A);"],
)
def test_a_doubtful_d_is_refused_with_advice_that_works(text, loaded):
    with pytest.raises(InputError, match='variables="A,B,C"'):
        loaded(text)
    assert loaded(text, variables="A,B,C") == loaded(SPRING)


@pytest.mark.parametrize(
    ("line", "fact"),
    [
        ("r = 5;", "r is not taken"),
        ("A(2, 1) = -pi;", "entries of A are rounded"),
        ("K = tune(A);", "tune"),
        ("D = 0.3;", "D is taken as the feedthrough"),
        ("d = 1;", "d is taken for a constant"),
    ],
)
def test_assumptions_get_a_note(line, fact, loaded, caplog):
    assert list(loaded(SPRING + line).reference) == [1]
    assert fact in caplog.text


def test_several_plants_are_offered_as_modes(loaded):
    text = "A_light = -1; B_light = 1; A_heavy = -2; B_heavy = 1; C = 1;"
    with pytest.raises(InputError, match='as modes with variables="A_light,A_heavy"'):
        loaded(text)
    assert len(loaded(text, variables="A_light,A_heavy").A) == 2


@pytest.mark.parametrize("value", [5, "1/3", [200, 1000]])
@pytest.mark.parametrize(
    "text",
    [
        CART,
        "syms m\n" + CART[6:],
        "function cart(m)\n" + CART[6:],
        "m = 2; M = [0 m; 1 0]; A = M \\ [-3 -1; 0 1]; B = inv(M) * [1; 0]; C = [m^2/m/m 0];",
    ],
)
def test_a_scalar_becomes_a_parameter_as_in_a_problem_file(text, value, loaded):
    plant = {"A": [[0, 1], ["-3/m", "-1/m"]], "B": [0, "1/m"], "C": [1, 0]}
    expected = symdesign.load(plant, parameters={"m": value})
    assert loaded(text, parameters={"m": value}) == expected


def test_a_value_of_a_parameter_is_read_before_the_script_is(loaded):
    root = CART + "A(2, 1) = -sqrt(m);"
    assert loaded(root, parameters={"m": "2*2"}).A[0][1, 0] == -2
    assert loaded(CART, parameters={"m": "1:3"}) == loaded(CART, parameters={"m": [1, 3]})
    with pytest.raises(InputError, match=r"'m': .*'pi'"):
        loaded(root, parameters={"m": "2*pi"})


def test_the_advice_for_a_transfer_function_names_it_and_not_its_variable(loaded):
    with pytest.raises(InputError, match=re.escape("ssdata(G)")):
        loaded("s = tf('s'); k = 2;\ny = step(1/s);\nG = k/(s^2 + s);")


def test_a_parameter_is_found_in_a_parameter_script(loaded, tmp_path):
    (tmp_path / "constants.m").write_text(CART[:14])
    ranges = {"m": [1, 2], "k": [3, 4]}
    assert loaded("constants\n" + CART[14:], parameters=ranges) == loaded(CART, parameters=ranges)


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        (CART + "A(2, 1) = sqrt(m);", "line 3: .*parameter m"),
        (CART + "if m > 1, B = 2*B; end", "line 3: .*if .*parameter m"),
        (CART + "[A, B] = c2d(A, B, 0.1);", "line 3: c2d .*sample"),
        (CART + "m = 4; B = [0; 1/m];", "line 3: .*second time"),
        (SPRING + "mass = 2;", "no scalar variable 'm'"),
        (SPRING + "p.m = 2;", "p.m = m"),
        (SPRING + "m = [1 2];", "no scalar variable 'm'"),
    ],
)
def test_a_range_must_enter_rationally(text, facts, loaded):
    with pytest.raises(InputError, match=facts):
        loaded(text, parameters={"m": [1, 4]})


def test_a_single_value_may_enter_in_any_way(loaded):
    problem = loaded(CART + "if m > 3, A(2, 1) = -sqrt(m); end", parameters={"m": 9})
    assert problem.A[0] == sympy.Matrix([[0, 1], [-3, sympy.Rational(-1, 9)]])
