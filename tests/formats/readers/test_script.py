"""The evaluator of scripts gives MATLAB's value or refuses by line. Octave is the witness."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import symdesign
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.formats.readers.script import evaluate_script
from symdesign.formats.readers.workspace import Unreadable
from tests.support import matrix, sample_file

SETUP = "a = 2; b = 3; v = [1 2 3]; M = [1 2; 3 4]; N = [1 2 3; 4 5 6];\n"

VALUES = {
    "X = [1 -2]": "1 -2",
    "X = [1 - 2]": "-1",
    "X = [1- 2]": "-1",
    "X = [1-2]": "-1",
    "X = [a -b +a + b]": "2 -3 5",
    "X = [a, - b]": "2 -3",
    "X = [1 - - 2]": "3",
    "X = [(a -b) 1]": "-1 1",
    "X = [v (1)]": "1 2 3 1",
    "X = [v(1) v( 1 +1 )]": "1 2",
    "X = [a' b']": "2 3",
    "X = [v' v.']": "1 1; 2 2; 3 3",
    "X = v '": "1; 2; 3",
    "X = [a .5 a .* b]": "2 .5 6",
    "X = [a *b a/ 4 a ^2]": "6 .5 4",
    "X = 1./v": "1 1/2 1/3",
    "X = 2.^v": "2 4 8",
    "X = 2.'": "2",
    "X = [1. 2.e1 .5E-1 1d2]": "1 20 .05 100",
    "X = [1 2 ... it's\n 3]": "1 2 3",
    "X = [1 ...\n -2]": "1 -2",
    "X = [1 2 % c; ]\n\n % d\n 3 4;\n]": "1 2; 3 4",
    "X = [1, 2,\n 3, 4]": "1 2; 3 4",
    "X = 1 + ...\n 2": "3",
    "X = 1;\n%{\nX = 2;\n %{\n %}\nX = 3;\n%}\n": "1",
    "X = 1;\n%{ not a block\nX = 2;": "2",
    "s = 'it''s % ; X = 3'; X = 1": "1",
    "s = \"a;\"; X = 1; disp 'X = 2; X = 3'": "1",
    "X = 1; format long, X = 2": "2",
    "X = -2^2": "-4",
    "X = 2^-1": "1/2",
    "X = 2^3^2": "64",
    "X = -a^-b*4": "-1/2",
    "X = 2*-3": "-6",
    "X = 1/2/4": "1/8",
    "X = 1/2*4": "2",
    "X = 2\\1": "1/2",
    "X = M\\[1; 1]": "-1; 1",
    "X = [1 1]/M": "-1/2 1/2",
    "X = M.\\1": "1 1/2; 1/3 1/4",
    "X = M^2'": "7 15; 10 22",
    "X = M'^-1": "-2 3/2; 1 -1/2",
    "X = M^0 + 1": "2 1; 1 2",
    "X = v + [10; 20]": "11 12 13; 21 22 23",
    "X = 1:3+1": "1 2 3 4",
    "X = -1:1": "-1 0 1",
    "X = [1:2 5:-2:1]": "1 2 5 3 1",
    "X = [1 : 3]": "1 2 3",
    "X = 0:.1:.3": "0 .1 .2 .3",
    "X = [3:1, 7]": "7",
    "X = 1:3'": "1 2 3",
    "X = N(end, end-1)": "5",
    "X = N(end)": "6",
    "X = N(2:4)": "4 2 5",
    "X = N([1; 2])": "1; 4",
    "X = v([1; 2])": "1 2",
    "X = v([1 2; 3 1])": "1 2; 3 1",
    "X = a([1; 1])": "2; 2",
    "X = M(:)'": "1 3 2 4",
    "X = N(:, [end 1])": "3 1; 6 4",
    "X = N(v(end)-1, end)": "6",
    "X = v(abs(end))": "3",
    "X = [N(1, end) N(end, 1)]": "3 4",
    "X = M; X(3, 3) = 9": "1 2 0; 3 4 0; 0 0 9",
    "X = M; X(end+1, :) = [5; 6]": "1 2; 3 4; 5 6",
    "X = M; X(:) = 1:4": "1 3; 2 4",
    "X = M; X(2:3) = 0": "1 0; 0 4",
    "X = M; Y = X; Y(1) = 9": "1 2; 3 4",
    "X = M; X(:, [2 1]) = X": "2 1; 4 3",
    "X = N; X(:, 2) = []": "1 3; 4 6",
    "X = v; X(1) = []": "2 3",
    "X = []; X(:, 2) = [1 2]": "0 1; 0 2",
    "X = []; X(2, :) = [1; 2]": "0 0; 1 2",
    "X = []; X(3) = 1": "0 0 1",
    "X = [1; 2]; X(4) = 1": "1; 2; 0; 1",
    "T = []; T(:, :, 2) = M; X = T(:, :, 2) + T(:, :, 1)": "1 2; 3 4",
    "T = M; T(:, :, 2) = 2*M; X = T(:, :)": "1 2 2 4; 3 4 6 8",
    "T = cat(3, M, -M); X = [size(T) T(end)]": "2 2 2 -4",
    "c = {M, v}; X = c{2}(end)": "3",
    "c = cell(1, 2); c{2} = M; X = c{end}'": "1 3; 2 4",
    "p.m = 2; p.w = pi; p.q.r = 3; X = [p.m p.q.r]": "2 3",
    "s(2).A = M; s(1).A = v; X = s(2).A(2, :)": "3 4",
    "s = struct('A', {1, 2}, 'B', 3); X = s(2).A + s(1).B": "5",
    "[n, m] = size(N); X = [eye(n, m); zeros(1, m); ones(size(v))]": "1 0 0; 0 1 0; 0 0 0; 1 1 1",
    "X = diag([1 2], 1)": "0 1 0; 0 0 2; 0 0 0",
    "X = diag(5, -1)": "0 0; 5 0",
    "X = diag(N, 1)": "2; 6",
    "X = blkdiag(1, [2 3])": "1 0 0; 0 2 3",
    "X = kron([1 2], M)": "1 2 2 4; 3 4 6 8",
    "X = repmat([1 2], 2)": "1 2 1 2; 1 2 1 2",
    "X = reshape(1:6, [], 3)": "1 3 5; 2 4 6",
    "X = full(sparse([1 1 2], [1 1 2], [1 2 5]))": "3 0; 0 5",
    "X = [fliplr(M) flipud(M)]": "2 1 3 4; 4 3 1 2",
    "X = [sqrt(9/4) 4^1.5 cos(0) numel(N) length(N')]": "3/2 8 1 6 3",
    "X = inv(M)": "-2 1; 3/2 -1/2",
    "eye = [5 6]; X = eye(2)": "6",
    "X = 1; for k = 1:2, Y(k) = X(end); end": "1",
    "if a > 1, Y = 2; end, X = 4": "4",
    "X = 1; X == 2; X(1)": "1",
    "X = 1; clear a b": "1",
    "X = 1; clearvars -except X": "1",
}

REFUSED = {
    "X = 2*pi": "line 2: pi has no exact value",
    "w = sqrt(2);\nX = [w 1]": "line 2: a root",
    "X = [1 2\n3 expm(M)\n]": "line 3: 'expm'",
    "X = [1 2i]": "line 2: .*complex",
    "X = [1 2; 3]": "line 2: the rows",
    "X = 1/0": "line 2: it divides by zero",
    "X = M(3, 1)": "line 2: sizes, indices",
    "X = M(0)": "line 2: an index",
    "X = M(M > 1)": "line 2: '>'",
    "X = [a ']']": "line 2: a text",
    "X = 2^-1^2": "line 2: MATLAB and Octave",
    "X = 0x10": "line 2: .*not a number",
    "X = M;\nfor k = 1:2\n X(k, k) = 0;\nend": "line 4: .*for of line 3",
    "X = 1; if a X = 2; end": "line 2: .*if",
    "X = 1; if (a) X(1).b = 2; end": "line 2: .*if",
    "X = 1; if a, else X = 2; end": "line 2: .*if",
    "X = 1; for X = 1:2, end": "line 2: .*for",
    "X = 1; for (X = 1:2), end": "line 2: .*for",
    "X = 1; try, [~, X] = eig(M); catch, end": "line 2: .*try",
    "X = 1; if a, return, end\nX = 2": "line 3: line 2 may return",
    "X = 1; X += 1": "line 2: ",
    "X = 1; X(1) *= 2": "line 2: ",
    "X = 1; X++": "line 2: ",
    "X = 1; Y = X = 2": "line 2: ",
    "X = 1; Y = (X = 2)": "line 2: ",
    "X = 1; [X, Y] = eig(M)": "line 2: .*'eig'",
    "X = 1; eval('X = 2')": "line 2: 'eval'",
    "X = 1; Y = evalc('X = 2')": "line 2: 'evalc'",
    "X = 1; load data.mat": "line 2: 'load'",
    "X = 1; if a, load('data'); end": "line 2: 'load'",
    "X = 1; run('more.m')": "line 2: 'run'",
    "X = 1; more_settings": "line 2: 'more_settings'",
    "X = 1; syms X": "line 2: syms",
    "X = 1; clear X*": "line 2: 'clear'",
    "X = 1; if a, clear X, end": "line 2: .*cleared",
    "load data\nX(1, 2) = 3": "line 2: 'load'",
    "load data\nX = k": "line 3: 'k' .*line 2",
    "clear\nX = a": "line 2: it is cleared",
    "X = eye(2);\nfunction y = eye(n)\ny = 1;\nend": "line 2: 'eye'",
    "X = zeros(1e5)": "line 2: an array passes",
    "X = 1:1e900": "line 2: an array passes",
    "X = 9^9^9^9^9": "line 2: a power",
    "X = M^1e9": "line 2: .*digits",
    "X = M; X(1e8, 1e8) = 1": "line 2: an array passes",
    "X = " + "(" * 500 + "1" + ")" * 500: "line 2: brackets are nested",
}


def value_of(snippet):
    return evaluate_script(SETUP + snippet)["X"]


def in_octave(snippets, folder):
    """X after each snippet, or None where Octave fails."""
    if not shutil.which("octave"):
        pytest.skip("Octave is absent")
    for i, snippet in enumerate(snippets):
        (folder / f"s{i}.m").write_text(SETUP + snippet + "\n")
    (folder / "one.m").write_text("function X = one(name)\nevalc('source(name)');\nend\n")
    loop = (
        f"for i = 0:{len(snippets) - 1}, try, X = one(sprintf('s%d.m', i)); "
        "disp(jsonencode({num2cell(size(X)), strsplit(sprintf('%.17g,', X), ',')})); "
        "catch, disp('null'); end, end"
    )
    command = ["octave", "--no-gui", "--quiet", "--norc", "--eval", loop]
    lines = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout.splitlines()
    return [
        found and np.array([x for x in found[1] if x], float).reshape(found[0], order="F")
        for found in map(json.loads, lines)
    ]


@pytest.mark.parametrize(("snippet", "expected"), VALUES.items())
def test_values(snippet, expected):
    assert Matrix.of(value_of(snippet).tolist()) == matrix(expected)


def test_octave_gives_the_same_values(tmp_path):
    for snippet, found in zip(VALUES, in_octave(VALUES, tmp_path), strict=True):
        expected = matrix(VALUES[snippet]).to_numpy()
        assert found == pytest.approx(expected, abs=1e-12), snippet


@pytest.mark.parametrize(("snippet", "message"), REFUSED.items(), ids=lambda text: text[:40])
def test_what_is_uncertain_is_refused_by_line(snippet, message):
    value = value_of(snippet)
    assert isinstance(value, Unreadable)
    with pytest.raises(InputError, match=message):
        raise InputError(value.reason)


@pytest.mark.parametrize("text", ["X = [1 2", "X = 1)", "X = 'a", "if a\nX = 1"])
def test_broken_syntax_names_its_line(text):
    with pytest.raises(InputError, match="line 2"):
        value_of(text)


def test_a_function_file_is_read_to_the_end_of_its_first_function():
    found = evaluate_script("function [X, Y] = f(eye)\nX = 1; Y = eye;\nfunction g\nX = 2;")
    assert found["X"].tolist() == [[1]]
    assert "argument" in found["Y"].reason


def test_an_ss_call_tells_the_time_base_and_the_names(tmp_path):
    path = tmp_path / "plant.m"
    plant = "A = [0 1; 0 0]; B = [0; 1]; C = [1 0]; Ts = 0.1;\n"
    path.write_text(plant + "sys = ss(A, B, C, 0, Ts); sys.outputname = {'height'};")
    problem = symdesign.load(path)
    assert (str(problem.dt), problem.output_names) == ("1/10", ("height",))
    path.write_text(plant + "sys = ss(A, B, C, 0); sysd = c2d(sys, Ts);")
    assert symdesign.load(path).time == "continuous"
    path.write_text(plant + "sys = ss(A, B, C, 1);")
    with pytest.raises(InputError, match="D = 0"):
        symdesign.load(path)


def test_the_tank_script_is_the_bundled_tank():
    read, bundled = map(symdesign.load, (sample_file("tank_script.m"), "tank_minimum_phase"))
    assert (read.A, read.B, read.C) == (bundled.A, bundled.B, bundled.C)


WORDS = [
    *"()[]{}',;:=+-*/\\^.~@%\"\n ",
    *("X", "M", "v", "s.A", "c{1}", "0", "1", "2.5", "1e3", "[]", "...", ".*", "X = ", "X("),
    *("end", "if ", "for ", "function ", "clear", "zeros(", "diag(", "ss(", "struct(", "size("),
]


@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=12).map("".join), min_size=20))
@example(["function", "function =", "[] = 1", "[X] =", "X =", "= 1", "X. = 1", "X{} = 1"])
def test_any_text_gives_values_or_one_error(texts):
    for text in texts:
        try:
            found = evaluate_script(text + "\n" + SETUP + text)
        except InputError as error:
            found = {"error": Unreadable(str(error))}
        assert all(x.reason.startswith("line ") for x in found.values() if type(x) is Unreadable)


SPRING = "A = [0 1; -2 -3]; B = [0; 1]; C = [1 0];\n"


def loaded(tmp_path, text, **options):
    (tmp_path / "p.m").write_text(text)
    return symdesign.load(tmp_path / "p.m", **options)


@pytest.mark.parametrize(
    "line", ["sys = ss(A, B, C, 0, 'InputDelay', 0.5);", "s = ss(A, B, C, 0); s.outputdelay = 1;"]
)
def test_a_delay_is_refused_unless_the_bare_matrices_are_named(line, tmp_path):
    with pytest.raises(InputError, match="putDelay: delays are not covered"):
        loaded(tmp_path, SPRING + line)
    assert loaded(tmp_path, SPRING + line, variables="A,B,C") == loaded(tmp_path, SPRING)


def test_a_delay_of_zero_is_none(tmp_path):
    plain = loaded(tmp_path, SPRING)
    assert loaded(tmp_path, SPRING + "sys = ss(A, B, C, 0, 'InputDelay', 0);") == plain


@pytest.mark.parametrize("line", ["sys = ss(A, B, C, 0);", "sys = c2d(ss(A, B, C, 0), 0.1);"])
def test_dt_alone_does_not_make_a_continuous_system_discrete(line, tmp_path):
    with pytest.raises(InputError, match="dt does not sample it"):
        loaded(tmp_path, SPRING + line, dt=0.1)
    assert loaded(tmp_path, SPRING + line, dt=0.1, time="discrete").time == "discrete"


@pytest.mark.parametrize(
    ("line", "note"),
    [("sysd = c2d(ss(A, B, C, 0), 0.1);", "passed over sysd"), ("r = 5;", "r is not taken")],
)
def test_what_looks_meant_but_is_not_read_gets_a_note(line, note, tmp_path, caplog):
    assert list(loaded(tmp_path, SPRING + line).reference) == [1]
    assert note in caplog.text


def test_a_capacitance_and_a_duty_cycle_are_not_taken_for_C_and_D(tmp_path):
    text = "C = 5; D = 0.5; A = [0 1; -1/C -D]; B = [0; 1]; sys = ss(A, B, [0 1], 0);"
    assert loaded(tmp_path, text).C.tolist() == [[0, 1]]


def test_several_plants_are_offered_as_modes(tmp_path):
    text = "A_light = -1; B_light = 1; A_heavy = -2; B_heavy = 1; C = 1;"
    with pytest.raises(InputError, match=r"as modes with --variables A_light,A_heavy$"):
        loaded(tmp_path, text)
    assert len(loaded(tmp_path, text, variables="A_light,A_heavy").A) == 2
