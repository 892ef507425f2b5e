"""`export` and `verify --gains`, and their Python counterparts."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import symdesign
from tests.simulation import designs
from tests.support import stored_record
from tests.writing.controllers import motor, slow_zero, switched

RECORD, SMALL = stored_record("paper"), stored_record("discrete")


@pytest.mark.parametrize(
    ("name", "options"),
    [("g.npz", []), ("g.mat", ["--single"]), ("g.csv", ["--digits", 6]), ("G.JSON", [])],
)
def test_verify_finds_the_same_bounds_in_the_written_file(cli, name, options):
    written = cli("export", SMALL, "-o", name, *options, "--json")
    verified = cli("verify", SMALL, "--gains", name, "--json")
    assert written.code == verified.code == 0
    assert verified.json["valid"]
    for key in ("stable", "overshoot_bound", "offset_bound"):
        assert written.json[key] == verified.json[key]


def test_without_a_proof_nothing_is_written_and_the_advice_works(cli):
    Path("g.m").write_text("old")
    run = cli("export", RECORD, "-o", "g.m", "--digits", 1, "--certificate", "c.json", "--json")
    assert (run.code, run.json["stable"], run.json["overshoot_bound"]) == (3, False, None)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
    digits = int(re.search(r"would do \(export --digits (\d+)\)", run.err)[1])
    assert cli("export", RECORD, "-o", "g.m", "--digits", digits - 1).code == 3
    assert cli("export", RECORD, "-o", "g.m", "--digits", digits).code == 0


def test_forced_gains_are_marked_and_verify_gives_the_same_verdict_and_advice(cli):
    forced = cli("export", RECORD, "-o", "g.m", "--digits", 1, "--force")
    assert "NOT PROVED" in Path("g.m").read_text()
    verified = cli("verify", RECORD, "--gains", "g.m", "--json")
    assert forced.code == verified.code == 3
    assert not verified.json["valid"]
    assert re.search("stability.*--digits [0-9]+", forced.err)[0] in verified.err


def test_a_tolerance_picks_the_fewest_digits(cli):
    found = cli("export", SMALL, "-o", "g.json", "--tolerance", "1e-3", "--json").json
    assert (np.array([found["overshoot_bound"], found["offset_bound"]]) <= 1e-3).all()
    digits = found["precision"]
    fewer = cli("export", SMALL, "-o", "f.json", "--tolerance", "1e-3", "--digits", digits - 1)
    assert fewer.code == 3
    assert f"--digits {digits}" in fewer.err
    assert not Path("f.json").exists()
    assert cli("verify", SMALL, "--gains", "g.json", "--tolerance", "1e-3").code == 0
    strict = cli("verify", SMALL, "--gains", "g.json", "--tolerance", "1e-6", "--json")
    assert (strict.code, strict.json["stable"], strict.json["valid"]) == (3, True, False)


def test_a_tolerance_beyond_doubles_needs_a_text_format(cli):
    run = cli("export", SMALL, "-o", "g.h", "--tolerance", "1e-18")
    assert run.code == 3
    assert "20 digits of the design's gains would do as .json, .csv or .tex" in run.err
    assert not Path("g.h").exists()


def test_the_certificate_is_about_the_written_numbers_and_checks_on_a_bare_python(cli):
    assert cli("export", SMALL, "-o", "g.json", "--digits", 6, "--certificate", "c.json").code == 0
    assert cli("verify", SMALL, "--gains", "g.json", "--certificate", "d.json").code == 0
    assert Path("c.json").read_bytes() == Path("d.json").read_bytes()
    assert "overshoots by at most" in cli("verify", "c.json").out
    assert cli("checker", "-o", "check.py").code == 0
    subprocess.run([sys.executable, "-IS", "check.py", "c.json"], check=True, capture_output=True)
    document = json.loads(Path("c.json").read_text())
    document["offset"][0] = "0"
    Path("c.json").write_text(json.dumps(document))
    assert cli("verify", "c.json").code == 1


def test_gains_of_the_opposite_sign_are_recognised():
    rounded = symdesign.load_design(SMALL).rounded()
    result = symdesign.verify(SMALL, {"F": [-F for F in rounded.F], "G": rounded.G})
    assert not result
    assert "u = −K x" in result.gains.objection
    assert symdesign.verify(SMALL, rounded).gains.overshoot_bound == rounded.overshoot_bound


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["export", RECORD, "-o", "g.txt"], "use .npz"),
        (["export", RECORD, "-o", "g.mat", "--digits", 18], "do not hold 18 digits"),
        (["export", RECORD, "-o", "g.json", "--digits", 0], "from 1 to 200"),
        (["export", RECORD, "-o", "g.json", "--tolerance", 0], "positive share"),
        (["export", RECORD, "-o", "g.json", "--certificate", "g.json"], "needed itself"),
        (["export", RECORD, "-o", "absent/g.json"], "folder does not exist"),
        (["export", "absent.json", "-o", "g.json"], "cannot read it"),
        (["verify", RECORD, "--tolerance", 1], "needs gains"),
        (["verify", RECORD, "--certificate", "g.json"], "needs --gains"),
        (["verify", RECORD, "--gains", "g.json"], "not valid JSON"),
    ],
)
def test_bad_usage_leaves_an_existing_file_alone(cli, words, message):
    Path("g.json").write_text("old")
    run = cli(*words)
    assert run.code == 2
    assert message in run.err
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_python_raises_unless_forced(tmp_path):
    with pytest.raises(symdesign.UndecidedError, match=r"would do.*force=True"):
        designs.paper().export(tmp_path / "g.npz", digits=1)
    assert not list(tmp_path.iterdir())
    result = designs.paper().export(tmp_path / "g.npz", digits=1, force=True)
    assert not result.stable
    assert (np.load(tmp_path / "g.npz")["F2"] == result.F[1]).all()


def test_a_large_bound_is_pointed_out(cli):
    assert "more than 5% of a step" in cli("export", SMALL, "-o", "g.h", "--digits", 1).out
    assert "more than 5%" not in cli("export", SMALL, "-o", "g.h").out


@pytest.mark.parametrize(
    ("kind", "name", "options"),
    [("filtered", "g.mat", ["--single"]), ("integral", "g.csv", ["--digits", 6])],
)
def test_a_controller_with_a_state_is_verified_and_simulated_from_its_file(
    cli, kind, name, options
):
    switched(kind).save("r.json")
    written = cli("export", "r.json", "-o", name, *options, "--certificate", "c.json", "--json")
    verified = cli("verify", "r.json", "--gains", name, "--json")
    assert written.code == verified.code == cli("verify", "c.json").code == 0
    for key in ("overshoot_bound", "offset_bound", "settled_by", "scope"):
        assert written.json[key] == verified.json[key] is not None
    assert cli("simulate", "r.json", "--gains", name, "--json").code == 0
    assert cli("verify", SMALL, "--gains", name).code == 2


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".m", ".json", ".csv", ".tex", ".h"])
@pytest.mark.parametrize("kind", ["filtered", "integral"])
def test_every_format_states_the_proof_and_its_scope(tmp_path, kind, suffix):
    switched(kind).export(path := tmp_path / f"g{suffix}", single=True)
    text = path.read_bytes().replace(b"\0", b"").replace(b"%\n", b"")  # UTF-16, UTF-32 and LaTeX
    assert b"Proved for the gains in single precision" in text
    assert (b"until the first switch" in text) == (kind == "integral")


@pytest.mark.parametrize("rounding", [{}, {"single": True}, {"tolerance": 0.01}])
def test_rounding_lets_a_hidden_zero_show_by_no_more_than_the_bound(rounding):
    gains = slow_zero().rounded(**rounding)
    (bound,), run = gains.overshoot_bound, slow_zero().simulate(gains=gains, horizon=100)
    assert 0 < bound <= 0.01
    assert np.abs(run.y[run.t > 30] - 1).max() <= bound + 1e-12


def test_the_file_of_an_integral_controller_shows_the_transient_at_a_switch(tmp_path):
    design = switched("integral")
    design.export(tmp_path / "g.json")
    notes = " ".join(json.loads((tmp_path / "g.json").read_text())["notes"])
    run = design.simulate(dwell=20, horizon=60)
    shown = float(re.search(r"by up to ([0-9.]+[0-9])", notes)[1])
    assert shown == pytest.approx(np.abs(run.y[run.t >= 20] - 1).max(), rel=0.02)
    assert "until the first switch" in notes


def test_rounded_gains_have_the_attributes_of_their_kind_alone():
    integral, static = motor().rounded(digits=3), symdesign.load_design(SMALL).rounded()
    assert (integral.kind, integral.Fx[0].shape, integral.Ki[0].shape) == (
        "integral",
        (1, 2),
        (1, 1),
    )
    assert integral.controller_start.tolist() == [0, 0]
    assert 0 < integral.filter_rate < 1
    for gains, name, advice in ((integral, "F", "Fx"), (integral, "G", "Kr"), (static, "Ki", "G")):
        with pytest.raises(AttributeError, match=f"use.*{advice}"):
            getattr(gains, name)


def test_a_tolerance_takes_enough_digits_to_keep_the_settling_time_and_the_limit():
    found = motor().rounded(tolerance=0.01).to_json()
    assert found["settled_by"][0] <= 3
    assert found["input_bounds"][0][1] <= 14
    fewer = motor().rounded(digits=found["precision"] - 1)
    assert not fewer.stable or "not proved to meet the goal" in str(fewer)


def test_a_bare_table_in_another_encoding_is_noted_once(cli, caplog, tmp_path):
    symdesign.design(A=0, B=1, C=1, eigenvalues={"y1": [-2]}).save("lag.json")
    (tmp_path / "gains.csv").write_text("Verstärkung,G\n-2,2\n", encoding="cp1252")
    assert cli("verify", "lag.json", "--gains", "gains.csv").code == 0
    assert caplog.text.count("not UTF-8") == 1
