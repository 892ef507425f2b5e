"""The main commands: their streams, their files and their exit codes."""

import json
from pathlib import Path

import pytest

from tests.support import plant_file, stored_record

CART = 'A = "[0 1; 0 0]"\nB = [0, 1]\nC = [1, 0]\n'


def test_design_writes_the_record_that_it_prints_and_verify_agrees(cli):
    run = cli("design", "three_outputs", "-o", "d.json", "--json")
    assert (run.code, run.json) == (0, json.loads(Path("d.json").read_text()))
    assert {"format", "problem", "F", "G", "partition", "outputs"} <= set(run.json)
    assert cli("verify", "d.json", "--json").json["valid"] is True
    assert "u = F x + G" in cli("design", "three_outputs").out


def test_the_same_problem_gives_the_same_bytes(cli):
    for name in ("a.json", "b.json"):
        assert cli("design", "aircraft", "-o", name, "--workers", 1).code == 0
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()


def test_a_wrong_record_exits_1_for_every_command_that_reads_it(cli):
    Path("d.json").write_text(stored_record("paper").read_text().replace("44/3", "15"))
    run = cli("verify", "d.json")
    assert (run.code, "claimed" in run.out, "derived" in run.out) == (1, True, True)
    assert cli("export", "d.json", "-o", "g.npz").code == cli("initial-set", "d.json").code == 1
    assert not Path("g.npz").exists()


def test_eigenvalues_that_must_overshoot_exit_1_and_still_write_the_record(cli):
    Path("p.toml").write_text(CART + "x0 = [0, 5]\n[eigenvalues]\ny1 = [-1, -2]")
    run = cli("design", "p.toml", "-o", "d.json")
    assert (run.code, "y1 overshoots from x0" in run.err) == (1, True)
    assert json.loads(Path("d.json").read_text())["outputs"][0]["guarantee"] == "none"
    assert cli("verify", "d.json").code == 0


@pytest.mark.parametrize(
    ("text", "options", "code", "cause"),
    [
        (CART + "D = 1", ("--controller", "static"), 2, "D"),
        (CART + "refrence = 1", (), 2, "reference"),
        (CART, ("--guarantee", "monotonic"), 1, "relative degree"),
        (CART, ("--x0", "0,100", "--band", "-2,-1", "--workers", 1), 3, "does not prove"),
    ],
)
def test_a_failed_run_says_why_and_leaves_the_old_file(cli, text, options, code, cause):
    Path("p.toml").write_text(text)
    Path("d.json").write_text("precious")
    run = cli("design", "p.toml", "-o", "d.json", "--json", *options)
    assert (run.code, cause in run.err, cause in run.json["reason"]) == (code, True, True)
    assert Path("d.json").read_text() == "precious"


@pytest.mark.parametrize("output", ["p.toml", ".", "absent/d.json"])
def test_an_output_that_cannot_be_used_is_refused_first(cli, output):
    Path("p.toml").write_text(CART)
    assert cli("design", "p.toml", "-o", output).code == 2
    assert Path("p.toml").read_text() == CART


def test_a_crash_never_exits_1(cli, monkeypatch):
    monkeypatch.setattr("symdesign.api.synthesis.solve", lambda *_: 1 / 0)
    run = cli("design", "three_outputs")
    assert (run.code, "a fault in symdesign" in run.err) == (70, True)


def test_analyze_gives_json_and_a_certificate(cli):
    run = cli("analyze", "three_outputs", "--json", "--certificate", "ranks.json")
    assert (run.code, run.json["d"], len(run.json["partitions"])) == (0, [0, 5, 5, 5], 6)
    assert cli("verify", "ranks.json").code == 0
    assert cli("analyze", plant_file("tank_switched"), "--json").json["obstacle"]


def test_initial_set_exits_1_outside_with_a_mode_and_a_time(cli):
    assert "y3: every state" in cli("initial-set", stored_record("paper")).out
    run = cli("initial-set", stored_record("subdivided"), "--x0", "0,9,0,0", "--json")
    assert (run.code, run.json["inside"]) == (1, False)
    assert any(output["overshoot"] for output in run.json["outputs"])


def test_sweep_writes_a_table_and_a_plot(cli):
    Path("p.toml").write_text(CART)
    words = ("sweep", "p.toml", "--slow", "-1,-2", "--workers", 1, "-o")
    points = cli(*words, "s.csv", "--json").json["points"]
    assert [point["slow"] for point in points] == [-1, -2]
    assert Path("s.csv").read_text().splitlines()[2].split(",")[2] == str(points[1]["largest_gain"])
    assert "largest gain" in cli(*words, "s.svg").out
    assert "<svg" in Path("s.svg").read_text()
    assert cli(*words, "s.doc").code == 2


def test_a_sweep_with_no_design_is_undecided(cli):
    Path("p.toml").write_text(CART + "x0 = [0, 100]\n[goal]\nband = [-3, -1]")
    run = cli("sweep", "p.toml", "--slow", "-1", "--workers", 1)
    assert (run.code, "not found" in run.out) == (3, True)


def test_the_checker_command_writes_one_file(cli):
    assert cli("checker", "-o", "check.py").code == 0
    assert "symdesign." not in Path("check.py").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "text"), [("p.m", "A = 1; B = 1;"), ("p.json", '{"A": 1, "B": 1, "C": 1}')]
)
def test_no_output_replaces_a_plant(name, text, cli):
    Path(name).write_text(text)
    run = cli("export", stored_record("paper"), "-o", name)
    assert (run.code, "holds a plant" in run.err, Path(name).read_text()) == (2, True, text)
    for _ in range(2):  # gains may be replaced
        assert cli("export", stored_record("paper"), "-o", f"gains_{name}").code == 0


def test_a_record_is_not_written_under_the_extension_of_another_format(cli):
    run = cli("design", "three_outputs", "-o", "gains.mat")
    assert (run.code, "`export`" in run.err, Path("gains.mat").exists()) == (2, True, False)


def test_an_error_in_an_option_is_not_blamed_on_the_file(cli):
    Path("p.toml").write_text(CART + "x0 = [1]\n")
    assert "error: band: give" in cli("design", "p.toml", "--x0", "0,0", "--band", "-1,-8").err
    assert "error: p.toml: x0 has" in cli("design", "p.toml", "--band", "-8,-1").err


def test_large_gains_in_the_default_band_point_to_the_sweep(cli, caplog):
    Path("p.toml").write_text('A = "[-1e-3 1e-8 0; 0 -1 1; 0 0 -1]"\nB = [0, 0, 1]\nC = [1, 0, 0]')
    assert cli("design", "p.toml", "--workers", 1, "--band", "-9,-1").code == 0
    assert "`sweep`" not in caplog.text
    assert cli("design", "p.toml", "--workers", 1).code == 0
    assert "`sweep` shows" in caplog.text


def test_the_checker_does_not_replace_a_plant_either(cli):
    Path("p.toml").write_text(CART)
    assert (cli("checker", "-o", "p.toml").code, Path("p.toml").read_text()) == (2, CART)
