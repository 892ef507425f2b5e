"""Gains as users bring them."""

import json

import numpy as np
import pytest
import scipy.io
import sympy

import symdesign
from symdesign.reading.readers.gains import read_gains
from tests.support import matrix
from tests.writing.controllers import static_gains, without_feedback

MODE = {"A": np.zeros((3, 3)), "B": [[1, 0], [0, 1], [1, 1]]}
TWO = without_feedback(modes=[MODE, MODE], C=[1, 0, 0], reference=[2])
ONE = without_feedback(A=[[0, 1], [0, 0]], B=[0, 1], C=[1, 0])
F1, F2, G1, G2 = [[0.1, 2, 3], [4, 5, 6]], [[7, 8, 9], [1, 2, 3]], [1, 2], [3, 0.7]
NAMED = {"F1": F1, "F2": F2, "G1": G1, "G2": G2}
GAINS = static_gains(
    (matrix("0.1 2 3; 4 5 6"), matrix("7 8 9; 1 2 3")), (matrix("1; 2"), matrix("3; .7"))
)


@pytest.mark.parametrize(
    "source",
    [
        NAMED | {"other": "text", "K": None},
        {"F_1": np.array(F1), "F_2": sympy.Matrix(F2), "G_1": "[1; 2]", "G_2": [[3], [0.7]]},
        {"F": (F1, F2), "G": (G1, G2)},
        {"F": np.array([F1, F2]), "G": np.array([G1, G2])},
        {"modes": [{"F": F1, "G": G1}, {"F": F2, "G": G2}]},
    ],
)
def test_mappings(source):
    assert read_gains(source, TWO) == GAINS


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.json", json.dumps({"F": [F1, F2], "G": [G1, G2]})),
        ("g.toml", f"[[modes]]\nF = {F1}\nG = {G1}\n[[modes]]\nF = {F2}\nG = {G2}"),
        ("g.m", "F = {[1/10 2 3; 4 5 6], [7 8 9; 1 2 3]}; G = [1 3; 2 .7];"),
        ("g.m", "K1 = -[.1 2 3; 4 5 6]; F1 = -K1; F2 = [7:9; 1:3]; G1 = [1 2]; G2 = [3; .7];"),
        ("g.csv", "Fx,0.1,2,3,1\nFy,4,5,6,2\nFx,7,8,9,3\nFy,1,2,3,0.7\n"),
        ("g.csv", ";F1;u;0,1;2;3\n;F1;v;4;5;6\n;F2;u;7;8;9\n;F2;v;1;2;3\n;G1;;1;2\n;G2;;3;0,7"),
        ("g.csv", "0.1,2,3,1\n4,5,6,2\n7,8,9,3\n1,2,3,0.7\n"),
        (
            "g.csv",
            "F1;u;0.1;2;3\nF1;v;4;5;6\nF2;u;7;8;9\nF2;v;1;2;3\nG1;;1;2;\nG2;u;3;;\nG2;v;.7;;",
        ),
    ],
)
def test_text_files(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert read_gains(tmp_path / name, TWO) == GAINS


def test_binary_files(tmp_path):
    np.savez(tmp_path / "a.npz", F=[F1, F2], G=[G1, G2])
    scipy.io.savemat(tmp_path / "b.mat", {"F": np.dstack([F1, F2]), "G": np.transpose([G1, G2])})
    scipy.io.savemat(tmp_path / "c.mat", {"controller": NAMED})
    assert [read_gains(path, TWO) for path in tmp_path.iterdir()] == [GAINS] * 3


def test_doubles_spelled_out_in_a_folder_are_also_judged_as_doubles(tmp_path):
    for name, value in NAMED.items():
        np.savetxt(tmp_path / f"{name}.csv", value, delimiter=",")
    assert read_gains(tmp_path, TWO).readings[-1] == GAINS.readings[-1] != GAINS


def test_a_single_means_its_bits_and_not_its_shortest_decimal():
    gains = read_gains({"F": np.float32([0.1, 2]), "G": 1}, ONE)
    assert (matrix("13421773/134217728 2"),) == gains.readings[-1].controller.F


def test_one_mode_needs_no_number_and_a_vector_may_lie_either_way():
    expected = static_gains((matrix("-2 -3"),), (matrix("2"),))
    assert read_gains({"F": [[-2], [-3]], "G": 2}, ONE) == expected


def test_kr_stands_in_for_a_missing_g_with_a_note(caplog):
    gains = read_gains({"F1": F1, "F2": F2, "Kr1": [0.5, 1], "Kr2": [1.5, "0.35"]}, TWO)
    assert gains.controller.G == GAINS.controller.G
    assert "G = Kr r" in caplog.text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"K1": F1, "K2": F2, "G1": G1, "G2": G2}, "K1 and K2, whose sign is not known"),
        ({"F1": F1, "F2": F2}, "it has no G"),
        ({"F": F1, "G": G1}, "needs one F a mode; give F1 and F2"),
        (NAMED | {"F3": F1}, "holds F1, F2 and F3, but"),
        (NAMED | {"F_1": F1}, "F1 and F_1 mean the same"),
        (NAMED | {"F2": np.transpose(F2)}, "F2 is 3 × 2, but must be 2 × 3.*transpose"),
        (NAMED | {"G2": [1, 2, 3]}, "G2 is 1 × 3, but must be 2 × 1"),
        (NAMED | {"G2": [1, np.nan]}, "G2: row 1, column 2.*finite"),
        ({"A": 1}, "expected F1, G1.*found A"),
        ([F1, F2], "give a file or a mapping"),
        ("absent.mat", "absent.mat: cannot read it"),
        ("g.h", "read from .npz, .mat, .m, .json, .toml and .csv"),
    ],
)
def test_mistakes_are_named(source, message):
    with pytest.raises(symdesign.InputError, match=message):
        read_gains(source, TWO)


def test_a_bare_table_of_another_shape_is_refused(tmp_path):
    np.savetxt(tmp_path / "g.csv", F1, delimiter=",")
    with pytest.raises(symdesign.InputError, match=r"g.csv: it is 2 × 3, but \[F G\].* 4 × 4"):
        read_gains(tmp_path / "g.csv", TWO)
