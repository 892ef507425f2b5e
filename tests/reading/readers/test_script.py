"""The evaluator of scripts gives MATLAB's value or refuses by line. Octave checks the values."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.reading.readers.script import evaluate_script
from symdesign.reading.readers.workspace import Unreadable
from tests.reading.readers.octave import in_octave
from tests.support import matrix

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
    "X = [1e-20 0; 0 1] \\ [1e-20; 2]": "1; 2",
    "X = inv(M)": "-2 1; 3/2 -1/2",
    "eye = [5 6]; X = eye(2)": "6",
    "X = 1; for k = 1:2, Y(k) = X(end); end": "1",
    "if a > 1, Y = 2; end, X = 4": "4",
    "X = 1; X == 2; X(1)": "1",
    "X = 1; clear a b": "1",
    "X = 1; clearvars -except X": "1",
    "X = 1; clear a* Y": "1",
    "X = 1; if a X = 2; end": "2",
    "X = 1; if a, else X = 2; end": "1",
    "X = 1; if (a > b) X = 2; elseif ~(a == 2) X = 3; else X = 4; end": "4",
    "X = 1; if a, return, end\nX = 2": "1",
    "X = 1; if a < b && (b ~= 3 || true), X = 2; end": "2",
    "h = 0.1; X = 1; if h == 0.1, X = 2; end": "2",
    "X = [1 < 2, 2 <= 1, ~0, -a > -b] * 2": "2 0 2 2",
    "switch b, case 1, X = 1; case {2, 3}, X = 2; otherwise, X = 3; end": "2",
    "w = 'up'; switch w, case 'down', X = 1; otherwise, X = 3; end": "3",
    "w = 'Up'; X = strcmp(w, 'up') + 2*strcmpi(w, 'up')": "2",
    "if ~exist('a', 'var'), a = 5; end, if ~exist('X', 'var'), X = a; end": "2",
    "[~, X] = size(N')": "2",
    "X = strcmp('a–b', 'a-b') + 1": "1",
    "X = [sind(30) cosd(180) log(1) abs(-a)]": "1/2 -1 0 2",
}

ROUNDED = [
    "X = 2*pi",
    "w = sqrt(2); X = [w 1] * M",
    "X = [sin(1) cos(pi/2) tan(.3) exp(-2) log(3) log10(7) 2^(1/3) tanh(v)]",
    "X = [asin(.3) acos(.3) atan(2) atan2(-1, -2) hypot(1, 2) cot(1) sec(1)]",
    "X = [sind(10) cosd(-200) tand(20) atand(3) deg2rad(30) rad2deg(1)]",
    "X = 0:pi/4:pi",
]

REFUSED = {
    "X = sqrt(-1)": "line 2: a root",
    "X = 1; if 0.1 + 0.2 == 0.3, X = 2; end": "line 2: .*rounding",
    "X = 1; if (1e20 + 1) - 1e20 > 0.5, X = 2; end": "line 2: .*rounding",
    "X = 1; if sqrt(2)^2 > 2, X = 2; end": "line 2: .*rounding",
    "X = 1e20 + 1 - 1e20": "line 2: .*rounding",
    "X = 1e308 * 10 / 10": "line 2: .*overflow",
    "X = [1 1; 1 1+1e-17] \\ [1; 2]": "line 2: .*singular",
    "X = 1; if 1e400 == 1e500, X = 2; end": "line 2: .*rounding",
    "X = atan2(-0, -1)": "line 2: the sign of a zero",
    "X = strcmpi('É', 'é')": "line 2: MATLAB and Octave",
    "X = zeros(0, 1); X(2) = 1": "line 2: .*grows",
    "X = 1; clear -except X": "line 2: .*'clear'",
    "clearvars all\nX = exist('a', 'var')": "line 2: .*'clearvars'",
    "X = v([true true])": "line 2: true and false",
    "X = v(a > 1)": "line 2: true and false",
    "X = [1 2\n3 expm(M)\n]": "line 3: 'expm'",
    "X = [1 2i]": "line 2: .*complex",
    "X = [1 2; 3]": "line 2: the rows",
    "X = 1/0": "line 2: it divides by zero",
    "X = M(3, 1)": "line 2: sizes, indices",
    "X = M(0)": "line 2: an index",
    "X = M(M > 1)": "line 2: a matrix",
    "X = [a ']']": "line 2: a text",
    "X = 2^-1^2": "line 2: MATLAB and Octave",
    "X = 0x10": "line 2: .*not a number",
    "X = M;\nfor k = 1:2\n X(k, k) = 0;\nend": "line 4: .*for of line 3",
    "X = 1; if rand X = 2; end": "line 2: .*if",
    "X = 1; if (rand) X(1).b = 2; end": "line 2: .*if",
    "X = 1; if rand, else X = 2; end": "line 2: .*if",
    "X = 1; for X = 1:2, end": "line 2: .*for",
    "X = 1; for (X = 1:2), end": "line 2: .*for",
    "X = 1; try, [~, X] = eig(M); catch, end": "line 2: .*try",
    "X = 1; if rand, return, end\nX = 2": "line 3: .*line 2 may return",
    "X = 1; X += 1": "line 2: ",
    "X = 1; X(1) *= 2": "line 2: ",
    "X = 1; X++": "line 2: ",
    "X = 1; Y = X = 2": "line 2: ",
    "X = 1; Y = (X = 2)": "line 2: ",
    "X = 1; [X, Y] = eig(M)": "line 2: .*'eig'",
    "X = 1; eval('X = 2')": "line 2: .*'eval'",
    "X = 1; Y = evalc('X = 2')": "line 2: .*'evalc'",
    "X = 1; load data.mat": "line 2: 'load'",
    "X = 1; if a, load('data'); end": "line 2: 'load'",
    "X = 1; run('more.m')": "line 2: 'run'",
    "X = 1; more_settings": "line 2: 'more_settings'",
    "X = 1; syms X": "line 2: syms .*parameters=",
    "X = 1; clear -regexp X": "line 2: .*'clear'",
    "X = 1; if rand, clear X, end": "line 2: .*cleared",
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
    return evaluate_script(SETUP + snippet).variables["X"]


@pytest.mark.parametrize(("snippet", "expected"), VALUES.items())
def test_values(snippet, expected):
    assert Matrix.of(value_of(snippet).tolist()) == matrix(expected)


def test_octave_gives_the_same_values(tmp_path):
    snippets = [*VALUES, *ROUNDED]
    results = in_octave([{"main.m": SETUP + snippet} for snippet in snippets], ["X"], tmp_path)
    for snippet, found in zip(snippets, results, strict=True):
        expected = value_of(snippet).astype(float)
        assert found["X"] == pytest.approx(expected, rel=1e-14, abs=1e-15), snippet


@pytest.mark.parametrize("snippet", [*ROUNDED, "X = sqrt(4) * cos(0) * sind(30)"])
def test_rounded_values_are_marked(snippet):
    assert ("X" in evaluate_script(SETUP + snippet).provenance.rounded) == (snippet in ROUNDED)


@pytest.mark.parametrize(("snippet", "message"), REFUSED.items(), ids=lambda text: text[:40])
def test_what_is_uncertain_is_refused_by_line(snippet, message):
    value = value_of(snippet)
    assert isinstance(value, Unreadable)
    with pytest.raises(InputError, match=message):
        raise InputError(value.reason)


@pytest.mark.parametrize("text", ["X = [1 2", "X = 1)", "X = 'a", "if a\nX = 1", "X = 1; %{"])
def test_broken_syntax_names_its_line(text):
    with pytest.raises(InputError, match="line 2"):
        value_of(text)


def test_a_function_file_is_read_to_the_end_of_its_first_function():
    found = evaluate_script("function [X, Y] = f(eye)\nX = 1; Y = eye;\nfunction g\nX = 2;")
    found = found.variables
    assert found["X"].tolist() == [[1]]
    assert "argument" in found["Y"].reason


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
            found = evaluate_script(text + "\n" + SETUP + text).variables
        except InputError as error:
            found = {"error": Unreadable(str(error))}
        assert all(x.reason.startswith("line ") for x in found.values() if type(x) is Unreadable)
