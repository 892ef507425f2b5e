"""The files in tests/records, as each release wrote them, still work in every command."""

import json

import numpy as np
import pytest

import symdesign
from tests.support import ROOT

STORED = sorted((ROOT / "tests" / "records").glob("format*.json"))
DESIGNS = [path for path in STORED if json.loads(path.read_text())["kind"] == "design"]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_certificate_verifies_and_its_problem_opens_whole(path):
    document = json.loads(path.read_text())
    problem = document.get("record", document)["problem"]
    assert symdesign.verify(path).valid
    assert symdesign.load(problem).to_json() == problem


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: path.stem)
def test_a_stored_design_keeps_every_key_when_it_is_saved_again(path):
    old, new = json.loads(path.read_text()), symdesign.load_design(path).to_json()
    for before, after in zip(old.pop("outputs"), new["outputs"], strict=True):
        assert before.items() <= after.items()
    assert (old | {"format": new["format"]}).items() <= new.items()
    assert symdesign.verify(new).valid


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: path.stem)
def test_a_stored_design_exports_and_simulates(path, cli):
    design = symdesign.load_design(path)
    assert cli("export", path, "-o", "gains.npz").code == 0
    if design.kind == "static":
        assert np.load("gains.npz")["F1"] == pytest.approx(np.array(design.F[0], float))
    else:
        assert np.load("gains.npz")["Fx1"] == pytest.approx(design.rounded().Fx[0])
    assert cli("simulate", path, "--samples", "50").code == 0
    run = design.simulate(samples=50)
    assert np.abs(run.y[-1] - run.r).max() <= 0.02 * np.abs(run.y - run.r).max()
