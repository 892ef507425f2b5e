"""Each format holds exactly the assessed numbers, as its own consumer reads it."""

import csv
import json
import re
import time
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import scipy.io

import symdesign
from symdesign.api.rounding import assessor_for
from symdesign.exact.rational import decimal_text
from symdesign.model import Gains
from symdesign.model.gains import Assessment
from symdesign.reading.readers.gains import read_gains
from symdesign.views.export_notes import export_notes
from symdesign.writing import gains as writers
from symdesign.writing.output import write_file
from tests.simulation import designs
from tests.writing.controllers import output_of, static_gains

READABLE = (".npz", ".mat", ".m", ".json", ".csv")
EVERY = (*READABLE, ".tex", ".h")
TITLE = '*/ int x; /* ??/\n%{\r\x0c\u2028F1 = 0; \\input{a} $x^2 & é \U0001f600 "q" \'s ... \\'
NAMES = {
    "state_names": ["=1+1", "θ'); F1 = 0; %"],
    "input_names": ['@a;=b,"c"'],
    "output_names": ["-größe \\"],
}


def gains_file(name, design, found):
    return writers.gains_file(name, design, found, export_notes(design, found, None))


@cache
def assessed(design, precision):
    """`design` is one of the two functions below."""
    return assessor_for(design()).assess(Gains.of(design(), precision))


def paper():
    return designs.paper()._model


@cache
def awkward():
    """With gains of very different sizes, and text that is syntax in every format."""
    plant = {"A": [[0, "1/3"], ["1e20", "1e-9"]], "B": [0, 7], "C": [1, 0], **NAMES}
    return designs.given(plant, -1, "-2e-7", name=TITLE, source="%}\n#define x ??/")._model


@pytest.fixture
def write(tmp_path):
    def run(name, design, precision):
        found = assessed(design, precision)
        write_file(tmp_path / name, gains_file(name, design(), found))
        return tmp_path / name, found.gains

    return run


def arrays(gains):
    groups = {"F": gains.controller.F, "G": gains.controller.G, "Kr": gains.controller.Kr}
    return {f"{x}{q}": M.to_numpy() for x in groups for q, M in enumerate(groups[x], 1)}


@pytest.mark.parametrize("suffix", READABLE)
@pytest.mark.parametrize("precision", ["double", "single", 5])
@pytest.mark.parametrize("design", [paper, awkward])
def test_what_is_read_back_is_what_was_assessed(write, suffix, precision, design):
    path, gains = write(f"g{suffix}", design, precision)
    assert read_gains(path, design()) == Gains(gains.controller)


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_text_keeps_any_number_of_digits(write, suffix):
    path, gains = write(f"g{suffix}", paper, 40)
    assert read_gains(path, paper()).controller.F == gains.controller.F
    assert "Use every digit" in path.read_text()


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".m", ".h"])
def test_doubles_are_not_passed_off_as_more_digits(write, suffix):
    with pytest.raises(symdesign.InputError, match="do not hold 40 digits"):
        write(f"g{suffix}", paper, 40)


@pytest.mark.parametrize(("precision", "kind"), [("double", "f8"), ("single", "f4"), (17, "f8")])
def test_numpy_and_scipy_see_numbers_that_were_assessed(write, precision, kind):
    path, gains = write("g.npz", paper, precision)
    npz, mat = np.load(path), scipy.io.loadmat(write("g.mat", paper, precision)[0])
    assert (npz["G1"].shape, mat["G1"].shape, npz["Kr2"].shape) == ((5,), (5, 1), (5, 3))
    assert npz["F1"].dtype == mat["F1"].dtype == kind
    for name, array in arrays(gains).items():
        assert npz[name].ravel().tolist() == mat[name].ravel().tolist() == array.ravel().tolist()
    stored = list(map(Fraction, npz["F2"].ravel().tolist()))
    assert stored == [Fraction(str(x)) for x in gains.readings[-1].controller.F[1].entries]
    assert npz["control_law"] == mat["control_law"] == "u = F x + G"
    assert npz["overshoot_bound"].tolist() == mat["overshoot_bound"][0].tolist()


@pytest.mark.parametrize("suffix", EVERY)
def test_each_file_says_what_it_is_and_what_was_proved(suffix):
    design, found = paper(), assessed(paper, 5)

    def words(assessment):
        content = gains_file(f"g{suffix}", design, assessment)
        text = content if isinstance(content, str) else content.decode("latin-1")
        return re.sub(r"[\0{}]", "", text)

    for piece in ("u = F x + G", "Kr", "x7", "u5", f"at most {decimal_text(found.overshoot[2])}"):
        assert piece in words(found)
    assert "NOT PROVED" not in words(found)
    assert "NOT PROVED" in words(Assessment(found.gains))
    assert "at most" not in words(Assessment(found.gains))


@pytest.mark.parametrize("suffix", EVERY)
def test_the_bytes_do_not_depend_on_the_clock(suffix, monkeypatch):
    arguments = f"g{suffix}", paper(), assessed(paper, 5)
    first, now = gains_file(*arguments), time.time()
    monkeypatch.setattr(time, "time", lambda: now + 1e6)
    monkeypatch.setattr(time, "asctime", lambda: "later")
    assert gains_file(*arguments) == first


def test_names_survive_in_the_data_formats(write):
    npz = np.load(write("g.npz", awkward, "double")[0])
    data = json.loads(write("g.json", awkward, "double")[0].read_text())
    for key, names in NAMES.items():
        assert npz[key].tolist() == data[key] == names


def test_scipy_opens_a_mat_file_whose_text_is_beyond_16_bits(tmp_path):
    names = {"output_names": ["\U0001d703"], "input_names": ["a\U0001f600"], "name": "\U00020bb7"}
    designs.given(designs.INTEGRATORS, -1, -2, **names).export(tmp_path / "g.mat")
    mat = scipy.io.loadmat(tmp_path / "g.mat", simplify_cells=True)
    assert (mat["output_names"], mat["input_names"]) == ("θ", "a[U+1F600]")
    assert "Problem: [U+20BB7]" in list(mat["notes"])


@pytest.mark.parametrize("separator", ",;")
def test_no_cell_is_a_formula(write, separator):
    text = write("g.csv", awkward, "double")[0].read_text(encoding="utf-8")
    cells = [cell for row in csv.reader(text.splitlines(), delimiter=separator) for cell in row]
    assert any("1+1" in cell for cell in cells)
    assert not [cell for cell in cells if re.match(r"\s*(?:[=+@]|-(?![0-9.e-]+$))", cell)]


def test_octave_sees_the_numbers_and_the_names(write, tmp_path):
    script, expected = "", []
    for i, (design, precision) in enumerate([(paper, "single"), (awkward, "double")]):
        for suffix, command in ((".m", "source"), (".mat", "load")):
            path, gains = write(f"gains{i}{suffix}", design, precision)
            script += f"clear; {command}('{path.name}');"
            for name, array in arrays(gains).items():
                script += f"printf('%.17g\\n', size({name}), {name}');"
                expected += [f"{x:.17g}" for x in (*array.shape, *array.ravel())]
            for key in NAMES:
                script += f"printf('%s\\n', {key}{{:}});"
                expected += getattr(design().problem.plant, key)
    assert output_of("octave", "--norc", "--eval", script, cwd=tmp_path).splitlines() == expected


@pytest.mark.parametrize(("design", "precision"), [(paper, "double"), (awkward, 100)])
def test_latex_shows_every_digit(write, typeset, design, precision):
    path, gains = write("g.tex", design, precision)
    page = re.sub(r"\s", "", typeset(path.read_text()))
    for x in (
        x for M in gains.controller.F + gains.controller.G + gains.controller.Kr for x in M.entries
    ):
        assert decimal_text(abs(x)).partition("e")[0] in page
    assert ("\\input{a}" in page) == (design is awkward)


PROGRAM = """
#include <stdio.h>
#include "gains.h"
#include "gains.h"
#include "2 odd-name.h"

int main(void)
{
    gains_real x[GAINS_STATES] = {1, -2, 3, 0.5, 0, 7, -1}, r[GAINS_OUTPUTS] = {2, 0, -1};
    gains_real u[GAINS_INPUTS], v[GAINS_INPUTS];
    for (int mode = 1; mode <= GAINS_MODES; mode++) {
        if (gains_control(mode, x, u) || gains_track(mode, x, r, v))
            return 1;
        for (int i = 0; i < GAINS_INPUTS; i++)
            printf("%a %a %a %a\\n", u[i], v[i], gains_F2[i][mode], gains_2_odd_name_F1[0][0]);
    }
    return gains_control(0, x, u) != -1 || gains_track(GAINS_MODES + 1, x, r, u) != -1;
}
"""


@pytest.mark.parametrize(
    ("compiler", "precision", "accuracy"),
    [("gcc -std=c99", "double", 1e-12), ("gcc -std=c11", "single", 1e-4), ("g++", 5, 1e-12)],
)
def test_the_header_computes_u(write, tmp_path, compiler, precision, accuracy):
    gains = arrays(write("gains.h", paper, precision)[1])
    other = arrays(write("2 odd-name.h", awkward, precision)[1])
    (tmp_path / "main.c").write_text(PROGRAM)
    strict = "-Wall -Wextra -Wconversion -pedantic -Werror -trigraphs main.c -o main"
    output_of(*compiler.split(), *strict.split(), cwd=tmp_path)
    words = output_of(tmp_path / "main", cwd=tmp_path).split()
    x, r = [1, -2, 3, 0.5, 0, 7, -1], [2, 0, -1]
    for q, rows in enumerate(np.reshape(list(map(float.fromhex, words)), (2, 5, 4)), 1):
        feedback = gains[f"F{q}"] @ x
        assert rows[:, 0] == pytest.approx(feedback + gains[f"G{q}"][:, 0], rel=accuracy)
        assert rows[:, 1] == pytest.approx(feedback + gains[f"Kr{q}"] @ r, rel=accuracy)
        assert rows[:, 2].tolist() == gains["F2"][:, q].tolist()
        assert rows[0, 3] == other["F1"][0, 0]


def test_a_design_without_kr_says_so_and_has_no_tracking_function(tmp_path):
    design, gains = paper(), assessed(paper, 5).gains
    text = gains_file(
        "g.h", design, Assessment(static_gains(gains.controller.F, gains.controller.G))
    )
    assert "There is no Kr" in text
    assert "_track" not in text
    (tmp_path / "g.h").write_text(text, encoding="utf-8")
    output_of("gcc", "-fsyntax-only", "-Werror", "g.h", cwd=tmp_path)


def test_the_header_of_sampled_static_gains_gives_the_period(tmp_path):
    designs.given({"A": 0, "B": 1, "C": 1, "sample": 0.25}, 0.5).export(tmp_path / "g.h")
    assert "#define G_SAMPLE_TIME 0.25\n" in (tmp_path / "g.h").read_text()
