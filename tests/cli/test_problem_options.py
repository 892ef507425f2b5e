import subprocess
import sys

import pytest

import symdesign
from symdesign import examples
from symdesign.cli import program
from symdesign.cli.problem_options import source_and_options


def problem(line):
    source, options = source_and_options(program._parser().parse_args(["design", *line.split()]))
    return symdesign.load(source, **options)


def test_values_may_start_with_a_minus():
    found = problem(
        "tank_minimum_phase --reference -1,-.5 --band -8,-0.5 --x0 -1/3,0,0,0 --input-weights 1,2 "
        "--initial-state -1,0,0,0 --initial-state 1,1,1,1 --x0-box -1,-1,-1,-1;1,1,1,1 "
        "--guarantee monotonic,non-overshooting --partition 2,1,1 --eigenvalues hidden=-2,-3"
    )
    assert found == symdesign.load(
        "tank_minimum_phase",
        reference=[-1, -0.5],
        band=[-8, -0.5],
        x0=["-1/3", 0, 0, 0],
        input_weights=[1, 2],
        initial_states=[[-1, 0, 0, 0], [1] * 4],
        x0_box=[[-1] * 4, [1] * 4],
        guarantee=["monotonic", "non-overshooting"],
        partition=[2, 1, 1],
        eigenvalues={"hidden": [-2, -3]},
    )


def test_model_error_limits_and_sampling():
    found = problem(
        "admire --uncertainty 0.05 --uncertainty B=0.2 --watch 3 --disturbances u4 --sample 0.02 "
        "--input-limits -1,2 --controller integral --same-gains --objective gain"
    )
    assert found == symdesign.load(
        "admire",
        uncertainty={"A": 0.05, "B": 0.2},
        watch=3,
        disturbances=4,
        sample=0.02,
        input_limits=[(-1, 2)],
        goal={"controller": "integral", "same_gains": True, "objective": "gain"},
    )


def test_eigenvalues_as_pairs_or_set_free():
    given = problem("two_outputs --eigenvalues y1=[[-2,-3]] --eigenvalues y2=-4").to_json()
    assert given["eigenvalues"] == {"y1": [["-2", "-3"]], "y2": [["-4", "-4"]]}
    assert "eigenvalues" not in problem("two_outputs --eigenvalues free").to_json()
    with pytest.raises(symdesign.InputError, match="--eigenvalues y1=-2,-3"):
        problem("two_outputs --eigenvalues -2,-3")


def test_several_sources_selection_and_time():
    found = problem("tank_minimum_phase tank_nonminimum_phase --outputs 2 --dt 0.5 --round-model 2")
    assert (len(found.A), found.C.shape, found.time) == (2, (1, 4), "discrete")


def test_a_design_takes_a_parameter_from_the_command_line(cli, tmp_path):
    (tmp_path / "p.toml").write_text('A = 0\nB = "1/m"\nC = 1\n[parameters]\nm = 2')
    for extra, gain in (([], "-10"), (["--parameter", "m=1/3"], "-5/3")):
        run = cli("design", "p.toml", "--eigenvalues", "y1=-5", "--json", *extra)
        assert run.json["F"] == [[[gain]]]


def test_notes_go_to_standard_error(tmp_path):
    (tmp_path / "p.m").write_text("Ap = -1; Bp = 1; Cp = 1;")
    command = [sys.executable, "-m", "symdesign", "derive", "p.m", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stderr == "note: p.m: read Ap, Bp and Cp\n"
    assert done.stdout.startswith("{")


def test_example_lists_and_prints(cli, tmp_path):
    assert all(name in cli("example").out for name in examples.names())
    assert [row["name"] for row in cli("example", "--json").json["examples"]] == examples.names()
    (tmp_path / "copy.toml").write_text(cli("example", "admire").out, "utf-8")
    assert symdesign.load("copy.toml") == symdesign.load(cli("example", "admire", "--json").json)
    slip = cli("example", "admir")
    assert (slip.code, slip.out) == (2, "")
    assert "did you mean 'admire'" in slip.err
