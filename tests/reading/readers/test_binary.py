"""MAT-files and numpy archives: layouts, storage, damage and files that claim too much."""

import io
import shutil
import subprocess
import tracemalloc
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symdesign
from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact.rational import binary_value
from symdesign.reading.readers.variables import read_variables
from tests.support import matrix, sample_file

A1, A2 = np.array([[0, 1], [-2, -0.1]]), np.array([[0, 1], [-5, -3.0]])
B1, B2 = np.array([[0], [1.0]]), np.array([[0], [2.5]])
C = np.array([[1.0, 0]])
ONE = symdesign.load((A1, B1, C))
TWO = symdesign.load(A=[A1, A2], B=[B1, B2], C=C)


def cells(*items):
    array = np.empty((1, len(items)), object)
    for i, item in enumerate(items):
        array[0, i] = item
    return array


def structs(**fields):
    rows = list(zip(*fields.values(), strict=True))
    return np.array([rows], [(name, object) for name in fields])


def save_hdf5(path, variables):
    """As MATLAB's save -v7.3 lays values out."""

    def write(group, name, value, kind="double"):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, item in value.items():
                write(node, field, item)
        elif scipy.sparse.issparse(value):
            node = group.create_group(name)
            node["data"], node["ir"], node["jc"] = value.data, value.indices, value.indptr
            node.attrs["MATLAB_sparse"] = value.shape[0]
        elif value.dtype.names:
            node, kind = group.create_group(name), "struct"
            for field in value.dtype.names:
                del write(node, field, value[field]).attrs["MATLAB_class"]
        elif value.dtype == object:
            store = file.require_group("#refs#")
            items = [[write(store, str(len(store)), item).ref] for item in value.flat]
            node, kind = group.create_dataset(name, data=items, dtype=h5py.ref_dtype), "cell"
        else:
            node = group.create_dataset(name, data=value.T, compression="gzip")
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            write(file, name, value)


@pytest.fixture
def save(tmp_path):
    def write(kind, **variables):
        path = tmp_path / ("plant.npz" if kind == "npz" else "plant.mat")
        if kind == "npz":
            np.savez_compressed(path, **variables)
        elif kind == "7.3":
            save_hdf5(path, variables)
        else:
            options = {"format": "4"} if kind == "4" else {"do_compression": kind == "7"}
            scipy.io.savemat(path, variables, **options)
        return path

    return write


PLAIN_LAYOUTS = {
    "numbered": {"A1": A1, "B1": B1, "A2": A2, "B2": B2, "C": C},
    "numbered C": {"A_1": A1, "B_1": B1, "C_1": C, "A_2": A2, "B_2": B2, "C_2": C},
    "small letters": {"a1": A1, "b1": B1, "a2": A2, "b2": B2, "c": C},
    "last axis": {"A": np.dstack([A1, A2]), "B": np.dstack([B1, B2]), "C": C},
    "first axis": {"A": np.stack([A1, A2]), "B": np.stack([B1, B2]), "C": C},
}
MATLAB_LAYOUTS = {
    "cells": {"A": cells(A1, A2), "B": cells(B1, B2), "C": scipy.sparse.csc_array(C)},
    "struct array": {"modes": structs(A=(A1, A2), B=(B1, B2)), "C": C},
    "cells of structs": {"s": cells({"A": A1, "B": B1, "C": C}, {"A": A2, "B": B2, "C": C})},
    "struct": {"plant": {"A": cells(A1, A2), "B": np.dstack([B1, B2]), "C": C}},
    "numbered structs": {"sys1": {"A": A1, "B": B1, "C": C}, "sys2": {"A": A2, "B": B2, "C": C}},
}
LAYOUTS = PLAIN_LAYOUTS | MATLAB_LAYOUTS


@pytest.mark.parametrize(
    ("kind", "layout"),
    [(kind, layout) for kind in ("6", "7") for layout in LAYOUTS]
    + [("npz", layout) for layout in PLAIN_LAYOUTS]
    + [("7.3", "cells"), ("7.3", "struct array"), ("7.3", "struct"), ("4", "numbered")],
)
def test_modes_in_every_layout(save, kind, layout):
    assert symdesign.load(save(kind, **LAYOUTS[layout])) == TWO


@pytest.mark.parametrize("kind", ["7", "npz"])
def test_storage_types_and_flat_vectors(save, kind):
    path = save(kind, A=A1.astype("f4"), B=np.uint8([0, 1]), C=np.array([1 + 0j, 0]), D=0)
    assert symdesign.load(path) == ONE
    assert symdesign.load(save(kind, A=A1, B=B1, C=np.array([True, False]))) == ONE


def test_octave_files(tmp_path):
    if not shutil.which("octave"):
        pytest.skip("Octave is absent")
    script = (
        "A = {[0 1; -2 -0.1], sparse([0 1; -5 -3])}; B = cat(3, [0; 1], [0; 2.5]); C = int8([1 0]);"
        "state_names = ['height'; 'v     ']; output_names = {'h'}; f = 'text';"
        "save -v7 seven.mat; save -v6 six.mat; save text.mat"
    )
    subprocess.run(["octave", "--no-gui", "--norc", "--eval", script], cwd=tmp_path, check=True)
    named = symdesign.load(TWO, state_names=["height", "v"], output_names=["h"])
    assert symdesign.load(tmp_path / "seven.mat") == symdesign.load(tmp_path / "six.mat") == named
    with pytest.raises(InputError, match="save -v7"):
        symdesign.load(tmp_path / "text.mat")


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A": A1 + 1j, "B": B1, "C": C}, "A: row 1, column 1: .*complex"),
        ({"A": A1 * np.nan, "B": B1, "C": C}, "A: row 1, column 1: .*not a finite"),
        (PLAIN_LAYOUTS["numbered"] | {"A": A1, "B": B1}, "several plants"),
        (
            {"A1": A1, "B1": B1, "A2": A2, "C": C},
            "A2 seems to belong to a mode that has no A or no B",
        ),
        ({"Ax": A1, "Bx": B1, "Ay": A2, "By": B2}, "Ax,Bx.* or .*Ay,By"),
        ({"A": A1, "B": B1, "C": C, "E": A2}, "descriptor"),
        ({"A": "text", "B": B1, "C": C}, "no A and B"),
        ({"A": np.zeros((0, 0)), "B": B1, "C": C}, "A is empty"),
        ({"F": A1, "G": B1}, r"no A and B .*F and G"),
    ],
)
def test_refusals(save, variables, message):
    with pytest.raises(InputError, match=f"plant.mat: .*{message}"):
        symdesign.load(save("7", **variables))


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"Ap": A1, "Bp": B1, "Cp": C, "Dp": 1}, [(A1, B1, C, 1)]),
        ({"Ad": A1, "Bd": B1, "C": C, "D": 1}, [(A1, B1, C, 1)]),
        ({"A": A1, "b": B1, "c": C, "d": 1}, [(A1, B1, C, 1)]),
        ({"A": A1, "B": B1, "C": C, "d": 1}, [(A1, B1, C)]),
        (PLAIN_LAYOUTS["numbered"] | {"D1": 0, "D2": 1}, [(A1, B1, C, 0), (A2, B2, C, 1)]),
        (PLAIN_LAYOUTS["numbered C"] | {"C_2": 2 * C}, [(A1, B1, C), (A2, B2, 2 * C)]),
    ],
)
def test_each_mode_gets_its_own_outputs(save, variables, expected):
    assert symdesign.load(save("7", **variables)) == symdesign.load(expected)


def test_a_damaged_variable_spoils_no_other(save):
    path = save("7", A=A1, B=B1, C=C, log=np.arange(5000.0) ** 0.5)
    path.write_bytes(path.read_bytes()[:-2] + b"??")
    assert symdesign.load(path) == ONE
    with pytest.raises(InputError, match=r"log: .*damaged"):
        read_variables(path)["log"]
    path = save("npz", A=A1, B=B1, C=C)
    with zipfile.ZipFile(path, "a") as file:
        file.writestr("log.npy", "no array")
    assert symdesign.load(path) == ONE


@pytest.mark.parametrize(
    "other",
    [
        {"x0": np.array([np.nan, 1])},
        {"reference": 1j},
        {"time": "12:30"},
        {"d": np.full((1, 50), np.nan)},
        {"D1": "a remark"},
        {"log": scipy.sparse.csc_array((10**5, 10**5))},
    ],
)
def test_a_variable_of_a_suggestive_name_spoils_nothing(save, other):
    assert symdesign.load(save("7", A=A1, B=B1, C=C, **other)) == ONE


def test_version_4_holds_sparse_and_complex_matrices_and_texts(save):
    path = save("4", A=scipy.sparse.csc_array(A1), B=B1, C=C, z=1j * C, output_names="height")
    assert symdesign.load(path) == symdesign.load(ONE, output_names=["height"])


def test_a_library_that_fails_to_import_is_not_damage(save, tmp_path, monkeypatch):
    path = save("7.3", A=A1, B=B1, C=C)
    (tmp_path / "h5py.py").write_text("raise ValueError('numpy.dtype size changed')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"h5py.*size changed") as caught:
        symdesign.load(path)
    assert "damaged" not in str(caught.value)


def test_the_csv_sample_keeps_its_feedthrough():
    (system,) = symdesign.load(sample_file("tlc_csv"))._model.plant.systems
    assert (system.B.shape, system.D.is_zero()) == ((15, 3), False)


def test_a_choice_is_told_and_can_be_overruled(save, caplog):
    path = save("7", A=A1, B=B1, C=C, Afast=A2, Bfast=B2, H=C, s={"A": A2, "B": B1, "C": C})
    assert symdesign.load(path) == ONE
    assert 'read A, B and C; also possible: variables="Afast,Bfast,C"' in caplog.text
    fast = symdesign.load((A2, B2, C))
    for variables in ("Afast", "Afast,Bfast,H", "B=Bfast,A=Afast,C=H", ["C", "Bfast", "Afast"]):
        assert symdesign.load(path, variables=variables) == fast
    assert symdesign.load(path, variables={"A": ["A", "Afast"], "B": "B,Bfast", "C": "C"}) == TWO
    assert symdesign.load(path, variables="s") == symdesign.load((A2, B1, C))
    with pytest.raises(InputError, match="did you mean 'Afast'"):
        symdesign.load(path, variables="Afst")


def test_a_sampling_time_counts_only_where_it_is_surely_the_plants(save, caplog):
    plant = {"A": A1, "B": B1, "C": C, "Ts": 0.1}
    assert symdesign.load(save("npz", **plant)).dt == sympy.Rational(1, 10)
    assert symdesign.load(save("7", s=plant, gain=3)).time == "discrete"
    assert symdesign.load(save("7", **plant), time="continuous") == ONE
    assert symdesign.load(save("7", **plant, gain=3)) == ONE
    assert "taken as continuous time, although it holds Ts" in caplog.text


def test_a_cube_has_no_clear_axis_in_numpy(save):
    cube = np.arange(8.0).reshape(2, 2, 2)
    assert symdesign.load(save("7", A=cube, B=B1, C=C)).A[0] == sympy.Matrix([[0, 2], [4, 6]])
    with pytest.raises(InputError, match="first or the last axis"):
        symdesign.load(save("npz", A=cube, B=B1, C=C))


def test_nothing_is_unpickled(save, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    with pytest.raises(InputError, match="A: it holds pickled objects"):
        symdesign.load(save("npz", A=cells(Trap()), B=B1, C=C))
    assert not (tmp_path / "ran").exists()


def test_huge_claims_are_refused_in_little_memory(save, tmp_path):
    header = io.BytesIO()
    claim = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(header, claim)
    archive = save("npz", B=B1, C=C)
    with zipfile.ZipFile(archive, "a") as file:
        file.writestr("A.npy", header.getvalue())
    for A in (scipy.sparse.csc_array((10**5, 10**5)), np.zeros((3000, 3000), "i1"), None):
        path = archive if A is None else save("7", A=A, B=B1, C=C)
        tracemalloc.start()
        with pytest.raises(InputError, match=r"A: it is .*past the limit"):
            symdesign.load(path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 4e6


def test_a_long_log_beside_the_plant_does_no_harm(save):
    assert symdesign.load(save("7", log=np.zeros((5 * 10**6, 1), "i1"), A=A1, B=B1, C=C)) == ONE


def test_hdf5_reads_no_other_file_and_survives_cycles(save, tmp_path):
    path = save("7.3", B=B1, C=C)
    (tmp_path / "other").write_bytes(A1.tobytes())
    with h5py.File(path, "a") as file:
        A = file.create_dataset("A", (2, 2), "f8", external=[(tmp_path / "other", 0, 32)])
        A.attrs["MATLAB_class"] = "double"
        loop = file.create_group("loop")
        loop["again"] = loop
    with pytest.raises(InputError, match=r"A: its data lie in another file|damaged"):
        symdesign.load(path)


def test_hdf5_has_a_time_limit_and_reports_damage(save, monkeypatch):
    path = save("7.3", A=A1, B=B1, C=C)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(InputError, match="damaged"):
        symdesign.load(path)
    monkeypatch.setattr(limits, "HDF5_SECONDS", 0.001)
    with pytest.raises(InputError, match="not read within the limit"):
        symdesign.load(path)


@pytest.mark.parametrize("kind", ["4", "6", "7", "npz"])
@given(random=st.randoms(use_true_random=True))
def test_damage_gives_a_problem_or_one_error(tmp_path_factory, kind, random):
    file = io.BytesIO()
    if kind == "npz":
        np.savez(file, **LAYOUTS["last axis"])
    elif kind == "4":
        scipy.io.savemat(file, LAYOUTS["numbered"], format="4")
    else:
        scipy.io.savemat(file, random.choice([*LAYOUTS.values()]), do_compression=kind == "7")
    path = tmp_path_factory.getbasetemp() / f"damaged.{'npz' if kind == 'npz' else 'mat'}"
    for _ in range(5):
        data = bytearray(file.getvalue())
        for _ in range(random.randint(1, 3)):
            data[random.randrange(len(data))] = random.choice([0, 1, 255, random.randrange(256)])
        path.write_bytes(data[: random.choice([None, None, random.randrange(len(data))])])
        try:
            outcome = symdesign.load(path)
        except InputError as error:
            outcome = str(error)
        if isinstance(outcome, str):
            assert outcome.startswith(str(path))
        elif kind in ("7", "npz"):  # these have checksums
            assert outcome.A == TWO.A


def test_named_matrices_for_other_readers(save, tmp_path):
    path = save("7", F1=np.float32([[0.1, 2]]), F=cells(A1), s={"G": 3}, bad=np.nan, text="a")
    found = read_variables(path)
    assert set(found) == {"F1", "F{1}", "s.G", "bad"}
    assert found["F1"] == matrix("0.1 2")
    assert read_variables(path, binary=True)["F1"][0, 0] == binary_value(float(np.float32(0.1)))
    with pytest.raises(InputError, match=r"plant\.mat: bad: row 1, column 1"):
        found["bad"]
    (tmp_path / "gains.json").write_text('{"G1": [0.1, "1/3"], "F": [[[1]], [[2]]]}')
    expected = {"G1": matrix("0.1 1/3"), "F{1}": matrix("1"), "F{2}": matrix("2")}
    assert dict(read_variables(tmp_path / "gains.json")) == expected


def test_the_aircraft_in_a_whole_workspace(caplog):
    path, admire = sample_file("Trim_M0p22ALT20_LinDATA.mat"), symdesign.load("admire")
    symdesign.load(path, outputs="1")
    assert 'read A, B, C and D; also possible: variables="Abare,Bbare,Cbare,Dbare"' in caplog.text
    read = symdesign.load(path, variables="Abare", states="2-6", inputs="1-7", outputs="4-6")
    assert (admire.A[:1], admire.B[:1], admire.C) == (read.A, read.B, read.C)


@pytest.mark.parametrize(
    ("name", "message", "options", "shape"),
    [
        ("heli.mat", "C is missing .*28 × 6.*outputs", {"outputs": "1,2"}, (28, 6)),
        ("iss1_2.mat", "270 states, and the limit is 200", {"states": "1-10,136-145"}, (20, 3)),
    ],
)
def test_samples_that_need_a_selection(name, message, options, shape):
    with pytest.raises(InputError, match=message):
        symdesign.load(sample_file(name))
    assert symdesign.load(sample_file(name), **options).B[0].shape == shape


def test_an_ss_object_is_refused_with_the_line_that_saves_it():
    with pytest.raises(InputError, match=r"ssdata\(Glideslope_LTI\); save\("):
        symdesign.load(sample_file("GS_LTI.mat"))
