"""The checker as a stranger runs it, and the records that releases have stored."""

import ast
import subprocess
import sys
from collections import Counter

import pytest

import symdesign
from symdesign.api.certificates import checker_source
from tests.support import ROOT, stored_record

STORED = sorted((ROOT / "tests" / "records").glob("*.json"))


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """Runs the one-file checker with no site packages."""
    path = tmp_path_factory.mktemp("checker") / "check.py"
    path.write_text(checker_source(), encoding="utf-8")
    command = [sys.executable, "-I", "-S", path]
    return lambda *words: subprocess.run([*command, *words], capture_output=True, text=True)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_certificate_stays_valid_here_and_on_a_bare_python(path, bare):
    run = bare(path)
    assert (run.returncode, run.stdout.strip()) == (0, str(symdesign.verify(path)))


def test_the_one_file_checker_has_its_exit_codes(bare, tmp_path):
    (tmp_path / "wrong.json").write_text(stored_record("paper").read_text().replace("44/3", "15"))
    (tmp_path / "later.json").write_text('{"format": 99}')
    names = ("wrong.json", "later.json", "absent.json")
    assert [bare(tmp_path / name).returncode for name in names] == [1, 2, 2]


def test_joining_the_modules_hides_no_name():
    names = Counter()
    for node in ast.parse(checker_source()).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        names.update(getattr(x, "id", getattr(x, "name", None)) for x in targets)
    del names[None]
    assert len(names) > 50
    assert set(names.values()) == {1}


def test_numbers_of_more_than_4300_digits_work(bare, tmp_path):
    long = "1." + "0" * 4500 + "7"
    problem = {"A": [[0, long], [1, long]], "B": [0, long], "C": [long, 0]}
    symdesign.design(problem, eigenvalues={"y1": [-1, -2]}).save(tmp_path / "long.json")
    design = symdesign.load_design(tmp_path / "long.json")
    assert len(design.to_json()["F"][0][0][0]) > 9000
    assert bare(tmp_path / "long.json").returncode == 0
    assert design.rounded().stable
    assert "monotonic-from-x0" in str(design)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"format": 1, "format": 1}', "repeats a key"),
        ('{"A": 1}', "no design record"),
        ('{"format": 99}', "format 99"),
    ],
    ids=["empty", "deep", "repeated", "other", "later"],
)
def test_what_is_no_certificate_is_bad_input(text, cause, tmp_path):
    (tmp_path / "file.json").write_text(text)
    with pytest.raises(symdesign.InputError, match=cause):
        symdesign.verify(tmp_path / "file.json")
