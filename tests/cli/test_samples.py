"""Plants as third parties stored them, given to the commands."""

import pytest

from tests.support import sample_file

WORKSPACE = "Trim_M0p22ALT20_LinDATA.mat"


def test_the_tank_script_gets_the_design_of_the_bundled_tank(cli):
    options = "--reference 1,0.5 --eigenvalues y1=-1 --eigenvalues y2=-2 --json".split()  # noqa: SIM905
    sources = sample_file("tank_script.m"), "tank_minimum_phase"
    script, bundled = (cli("design", source, *options).json for source in sources)
    assert (script["F"], script["G"]) == (bundled["F"], bundled["G"])


@pytest.mark.parametrize(
    ("name", "options", "d"),
    [
        (WORKSPACE, "--variables Abare --states 2-6 --inputs 1-7 --outputs 4-6", [2, 3, 3, 3]),
        ("heli.mat", "--outputs 1,2 --k 0", [22]),
    ],
)
def test_a_selection_makes_a_sample_usable(cli, name, options, d):
    run = cli("derive", sample_file(name), *options.split(), "--only=d", "--json")
    assert [space["d"] for space in run.json["spaces"]] == d


@pytest.mark.parametrize("command", ["analyze", "derive", "design"])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("heli.mat", "C is missing"),
        ("iss1_2.mat", "270 states"),
        ("GS_LTI.mat", "ssdata(Glideslope_LTI)"),
    ],
)
def test_each_command_names_the_file_and_the_cause(cli, command, name, cause):
    run = cli(command, sample_file(name))
    assert (run.code, run.out) == (2, "")
    assert f"{name}: " in run.err
    assert cause in run.err


@pytest.mark.parametrize(("name", "D"), [(WORKSPACE, "D"), ("tlc_csv", "D_TLC")])
def test_a_feedthrough_is_read_and_not_ignored(cli, caplog, name, D):
    assert cli("analyze", sample_file(name)).code == 0
    assert f"and {D}" in caplog.text
    run = cli("derive", sample_file(name))
    assert (run.code, "non-zero D" in run.err) == (2, True)
