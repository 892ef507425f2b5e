"""A statement that is not evaluated makes unknown what it could reach, and no more than that.

The reader may refuse a variable, but may never give it another value than Octave does.
"""

import os
import random

import numpy as np
import pytest
import scipy.io

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.readers.script import evaluate_script
from symdesign.reading.readers.workspace import Unreadable, flattened
from tests.reading.readers.octave import in_octave, write_folder

HELPERS = {
    "heavy.m": "a = 7;",
    "early.m": "b = 8; if rand < 2, return; end\nb = 9;",
    "leaves.m": "c = 4; return\nc = 5;",
    "outer.m": "heavy\nb = a + 1;",
    "wipes.m": "clear c\nc = 6;",
    "pure.m": "function y = pure(x)\na = 100; y = x + 1;\nend",
    "pokes.m": "function y = pokes(varargin)\nassignin('caller', 'a', 11); y = 1;\nend",
    "deep.m": "function y = deep(x)\ny = 1; below();\nfunction below()\nevalin('base', 'b = 12;');",
    "bumps.m": "function y = bumps(varargin)\nglobal g\ng = 13; y = 1;\nend",
    "reads.m": "function y = reads(x)\nglobal g\ny = numel(g);\nend",
    "relay.m": "function y = relay(x)\ny = bumps(x);\nend",
    "maker.m": "function h = maker()\nh = @() bumps(1);\nend",
    "+pack/shove.m": "function y = shove(x)\nassignin('base', 'a', 15); y = 1;\nend",
    "@made/made.m": "function y = made()\nassignin('base', 'a', 16); y = class(struct(), 'made');",
    "more/hidden.m": "function y = hidden(x)\nassignin('base', 'c', 14); y = 1;\nend",
}
START = "a = 1; b = 2; c = 3; s.p = 4; s.q = 5; global g\ng = 6;\n"
NAMES = ["a", "b", "c", "s.p", "s.q", "g"]
ALL = " ".join(NAMES)

LOST = {
    "heavy": "",
    "outer; leaves; wipes": "",
    "if (a) heavy; end": "",
    "run heavy; run('outer.m'); source('leaves.m')": "",
    "early; c = 0;": "b",
    "if (rand < 2) heavy; end": "a",
    "for k=1 heavy; end": "a",
    "for (k = 1:2) outer, end": "a b",
    "k = 0; while k < 1 k = 1; c = 9; end": "c",
    "do c = 9; until true": "c",
    "try heavy; catch, end": "a",
    "try, error('x'); catch b, b = 1; end": "b",
    "unwind_protect\nc = 9;\nunwind_protect_cleanup\nb = 9;\nend_unwind_protect": "b c",
    "switch rand, case 2, a = 0; otherwise, s.q = 0; end": "a s.q",
    "if rand < 2, s.p = 9; end": "s.p",
    "[s.p, ~] = max([8 9]);": "s.p",
    "s.('p') = 9;": "s.p s.q",
    "if rand < 2, return; end\nb = 9;": "b",
    "feval('heavy');": "a",
    "w = 'heavy'; feval(w);": ALL,
    "eval('b = 9;');": "b",
    "eval('heavy');": "a",
    "eval(['b' '= 9;']);": ALL,
    "eval(['eye' '= 9;']); a = eye(1);": ALL,
    "w = evalc('c = 9');": "c",
    "assignin('base', 'b', 9);": "b",
    "evalin('base', 'b = 9;');": "b",
    "x = pure(1); pure(2); pure 3": "",
    "x = pokes(1);": "a",
    "pokes now": "a",
    "if pokes(1), end": "a",
    "x = [1, pokes];": "a",
    "x = deep(1);": ALL,
    "global ...\n k\nk = 1; clear ...\n k": "",
    "w = 'bumps'; h = str2func(w); g = 1; x = h();": ALL,
    "x = reads(1);": "",
    "x = relay(1);": "g",
    "h = @bumps; g = 1; h();": "g",
    "h = @() bumps(1); g = 1; x = h();": "g",
    "h = maker(); g = 1; x = h();": "g",
    "h = str2func('bumps'); g = 1; x = h();": "g",
    "w = 'bumps'; g = 1; x = cellfun(w, {1});": "g",
    "x = arrayfun(@bumps, 1);": "g",
    "h = @heavy; a = 1; h();": "a",
    "h = str2func('heavy'); a = 1; h();": "a",
    "h = @clear; h('c'); c = 1;": "a b s.p s.q g",
    "cellfun(@clear, {'c'}); c = 1;": "a b s.p s.q g",
    "x = cellfun('bumps(x)', {1});": "g",
    "h = inline('bumps(x)'); g = 1; x = h(1);": "g",
    "w = ['assi' 'gnin']; cellfun(w, {'base'}, {'a'}, {5});": ALL,
    "h = @(x) x - a; x = fzero(h, 0); x = arrayfun(@sin, 1); x = cellfun('isempty', {1});": "",
    "eval('error(''x'') % x', 'b = 9');": "b",
    "x = made();": ALL,
    "addpath('more'); x = hidden(1); rmpath('more');": ALL,
    "function f()\nglobal g\ng = 0;\nend\nf();": "g",
    "function f(w)\ncellfun(w, {1});\nend\nf(['bum' 'ps']); % bumps": ALL,
    "function f()\nh = @(x) x; fzero(h, 0);\nend\nf();": "",
    "function f(), a = 0; end\nf();": "",
    "function y = ones(n)\ny = 5;\nend\nb = ones(1);": "b",
    "save -v7 kept.mat a\na = 9; load kept.mat": ALL,
    "b += 1; c++;": "b c",
    "b *= 2;": "b",
    "h = @(t) '; b = 9; %'; c = 9;": "",
    "disp ==x'y; a = 9; %'": "",
    "error('%s', ''); a = 9;": "",
    "x = (b = 9); disp(c = 9);": "b c",
    "2 * 3; b = ans;": "b",
    "if rand < 2, clear b; end": "b",
    "x = mod(a, 2); disp(x); format long; tic; fprintf('heavy');": "",
    'w = "say \\"a = 9;\\""; b = 0;': "",
}
"""For each piece of a script, the variables that it leaves unknown."""

LOST_IN_MATLAB = {
    "syms": "",
    "syms b f(t, c) real": "b c",
    "sim('model');": ALL,
    "out = sim('model');": "",
    "missing_script": ALL,
    "unpack(s);": ALL,
    "K = toolbox_function(a);": "g",
    "addpath('..'); K = toolbox_function(a);": ALL,
    "package.script": ALL,
    "x = pack.shove(1);": ALL,
    "load('elsewhere.mat', 'b')": "b",
    "load elsewhere\nb = pi; c = eye(1);": "a b s.p s.q g",
    "cd ..\nheavy": ALL,
    "!ls": "",
    "dlmwrite('heavy.m', 'a = 9;', ''); heavy": ALL,
    "do = 1; until = 2; b = do + until;": "",
    "plot(a, b, LineWidth=2); hold on; legend('heavy', 'load')": "",
    "for run = 1:2, x(run) = run; end": "",
}


def with_helpers(files):
    """Add the helpers that the files mention. Octave is slow to enter a folder of many files."""
    text = " ".join(files.values())
    more = {name: x for name, x in HELPERS.items() if name[:-2].rpartition("/")[2] in text}
    return files if more.keys() <= files.keys() else with_helpers(more | files)


def read(files, folder):
    write_folder(folder, files)
    return flattened(evaluate_script(files["main.m"], folder).variables)


def unknown_among(values):
    return [name for name in NAMES if not isinstance(values.get(name), np.ndarray)]


def assert_agrees(values, reference, text):
    for name in set(NAMES) - set(unknown_among(values)):
        assert name in reference, text
        assert values[name].astype(float) == pytest.approx(reference[name]), f"{name} in\n{text}"


@pytest.mark.parametrize(("piece", "lost"), (LOST | LOST_IN_MATLAB).items())
def test_a_statement_reaches_just_these_variables(piece, lost, tmp_path):
    assert unknown_among(read(HELPERS | {"main.m": START + piece}, tmp_path)) == lost.split()


def test_the_other_variables_have_octaves_values(tmp_path):
    cases = [with_helpers({"main.m": START + piece}) for piece in LOST]
    for files, reference in zip(cases, in_octave(cases, NAMES, tmp_path), strict=True):
        assert reference is not None, files["main.m"]
        assert_agrees(read(files, tmp_path / "read"), reference, files["main.m"])


def random_statements(chance, depth):
    """A few statements: assignments, pieces of `LOST`, and blocks of further statements."""

    def number():
        name, other = chance.choice(NAMES), chance.choice([*NAMES, "2", "0.1", "0.3", "pi"])
        return chance.choice([name, other, f"{name} {chance.choice('+-*')} {other}"])

    def condition():
        sign = chance.choice(["<", "<=", "==", "~=", ">"])
        return chance.choice([f"{number()} {sign} {number()}"] * 4 + ["rand < 2", "~true"])

    def statement():
        kind, gap = chance.random(), chance.choice(["\n", ", ", "; "])
        if kind < 0.5 or not depth:
            return f"{chance.choice(NAMES)} = {number()};"
        if kind < 0.72:
            pieces = [x for x in LOST if "function" not in x and "clear b" not in x]
            return chance.choice([x for x in pieces if LOST[x] != ALL or kind < 0.55])
        one, two = (random_statements(chance, depth - 1) for _ in range(2))
        return chance.choice(
            [
                f"if {condition()}{gap}{one}\nend",
                f"if ({condition()}) {one}\nelseif {condition()}{gap}{two}\nelse c = 0; end",
                f"switch {number()}\ncase {{1, 2, 3}}{gap}{one}\notherwise{gap}{two}\nend",
                f"for n{depth} = 1:2{gap}{one}\nend",
                f"try\n{one}\ncatch\n{two}\nend",
                f"if {condition()}, return; end",
                chance.choice(["inner", "x = own(1);", "local(2);"]),
            ]
        )

    return "\n".join(statement() for _ in range(chance.randint(1, 2 + depth)))


def random_case(seed):
    chance = random.Random(seed)
    own, local, inner = (random_statements(chance, 0) for _ in range(3))
    start = "a = 0; b = 0; c = 0; s.p = 0; s.q = 0; y = 0; " + chance.choice(
        ["global g\n", "g = 0;"]
    )
    files = {
        "main.m": f"1;\nfunction y = local(x)\n{start}{local}\nend\n"
        + START
        + random_statements(chance, 3),
        "inner.m": inner,
        "own.m": f"function y = own(x)\n{start}{own}",
    }
    return with_helpers(files)


def test_generated_scripts_never_differ_from_octave(tmp_path):
    count = 3000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 150
    cases, compared = list(map(random_case, range(count))), 0
    for files, reference in zip(cases, in_octave(cases, NAMES, tmp_path), strict=True):
        if reference is not None:
            values = read(files, tmp_path / "read")
            assert_agrees(values, reference, files["main.m"])
            compared += len(NAMES) - len(unknown_among(values))
    assert compared > count * len(NAMES) / 2  # refusing everything would agree too


def test_code_that_runs_when_a_variable_is_cleared_is_refused(tmp_path):
    with pytest.raises(InputError, match="onCleanup"):
        read(HELPERS | {"main.m": START + "h = onCleanup(@bumps); g = 1; h = 0;"}, tmp_path)


def test_a_nested_function_shares_the_variables_of_a_function_file(tmp_path):
    text = "function main()\na = 1; b = 2; bump();\nfunction bump()\na = 3;\nend\nend"
    assert unknown_among(read({"main.m": text}, tmp_path))[:2] == ["a", "c"]


def test_a_function_in_the_folder_hides_a_built_in(tmp_path):
    files = {"main.m": "a = eye(1); b = 2;", "eye.m": "function y = eye(n)\ny = 5;"}
    assert unknown_among(read(files, tmp_path))[:2] == ["a", "c"]


@pytest.mark.parametrize(
    "line",
    ["load data", "load('data.mat', 'a', 's*')", "d = load('./data'); a = d.a; s = d.s;"],
)
def test_a_mat_file_in_the_folder_is_loaded(line, tmp_path):
    scipy.io.savemat(tmp_path / "data.mat", {"a": 0.1, "s": {"p": [[1.0, 2.0]]}, "n": np.int8(9)})
    values = read({"main.m": f"b = 2; {line}\nc = a * b * s.p(2); g = n * 100;"}, tmp_path)
    assert str(values["c"][0, 0]) == "2/5"
    assert isinstance(values["g"], Unreadable)  # in MATLAB, int8 saturates at 127


@pytest.mark.parametrize(
    "line", ["load ../data", "load('{}/data.mat')", "load link", "run('../other.m')", "linked"]
)
def test_nothing_outside_the_folder_is_read(line, tmp_path):
    scipy.io.savemat(tmp_path / "data.mat", {"a": 5.0})
    (tmp_path / "other.m").write_text("a = 5;")
    folder = write_folder(tmp_path / "inside", {})
    (folder / "link.mat").symlink_to(tmp_path / "data.mat")
    (folder / "linked.m").symlink_to(tmp_path / "other.m")
    assert "a" in unknown_among(read({"main.m": "a = 1;\n" + line.format(tmp_path)}, folder))


def test_scripts_that_call_each_other_come_to_an_end(tmp_path):
    assert "a" in unknown_among(read({"main.m": "a = 1; main; main"}, tmp_path))


def test_the_number_of_files_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SCRIPT_FILES", 1)
    assert unknown_among(read(HELPERS | {"main.m": START + "outer"}, tmp_path)) == NAMES
