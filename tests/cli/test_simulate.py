from pathlib import Path

import numpy as np
import pytest

from tests.simulation.designs import drifting, paper


@pytest.fixture
def run(cli):
    paper().save("paper.json")
    drifting().save("small.json")
    return cli


def test_without_a_file_it_prints_a_table(run):
    code, out, _ = run("simulate", "paper.json")
    assert code == 0
    assert out.splitlines()[3].split() == ["0", "1", "-13", "5", "4"]


def test_json_holds_what_python_gives(run):
    words = "--signal random --seed 3 --dwell 0.2 --horizon 1 --samples 5 --x0 -1,2 --reference -3"
    found = run("simulate", "small.json", *words.split(), "--single", "--envelope", "--json").json
    options = {"seed": 3, "dwell": 0.2, "horizon": 1, "samples": 5, "x0": [-1, 2], "reference": -3}
    assert found == drifting().simulate("random", single=True, envelope=True, **options).to_json()
    assert (found["x"][0], found["r"], found["input_names"]) == ([-1, 2], [-3], ["pump"])


def test_exported_gains_run_as_they_were_rounded(run):
    assert run("export", "paper.json", "-o", "gains.json", "--digits", 5).code == 0
    exact, rounded, read = (
        np.array(run("simulate", "paper.json", "--signal", "1:0.3,2:9", "--json", *words).json["y"])
        for words in ((), ("--digits", 5), ("--gains", "gains.json"))
    )
    assert np.abs(rounded - exact).max() > 1e-4
    assert np.abs(rounded - read).max() < 1e-9


@pytest.mark.parametrize(
    ("words", "content"),
    [
        ("simulate small.json -o out.csv", '"t","mode","y1","y1_ref","pump","level","wear"\n0.0,1'),
        ("simulate small.json -o out.svg --outputs-only --envelope", "envelope over all"),
        ("simulate paper.json -o out.svg --slice x3,x7 --window -60,60", "border for y2"),
        ("report small.json -o out.html", "<h1>Design report</h1>"),
    ],
)
def test_files_are_written(run, words, content):
    code, _, err = run(*words.split())
    assert (code, err) == (0, f"Wrote {words.split()[3]}.\n")
    assert content in Path(words.split()[3]).read_text(encoding="utf-8")


def test_a_latex_report_names_all_its_files(run):
    files = run("report", "small.json", "-o", "a.tex", "--json").json["files"]
    assert files == ["a.tex", "a-responses.pdf"]
    assert Path(files[1]).read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("simulate small.json -o small.json", "would be overwritten"),
        ("simulate small.json -o a.gif", "use .svg"),
        ("simulate absent.json", "cannot read it"),
        ("simulate small.json --signal 4:1", "there is no mode 4"),
        ("simulate small.json --digits 0", "digits must be"),
        ("simulate small.json --window 0,1", "add --slice"),
        ("simulate small.json --slice 1,2", "add -o"),
        ("simulate small.json --slice 1,2 -o a.svg --envelope", "leave out --envelope"),
        ("simulate small.json --outputs-only -o a.csv", "only a plot"),
        ("report small.json -o a.pdf", "use .html"),
        ("report small.json -o absent/a.html", "folder does not exist"),
    ],
)
def test_bad_usage_exits_2_and_writes_nothing(run, words, message):
    code, _, err = run(*words.split())
    assert code == 2
    assert message in err
    assert sorted(path.name for path in Path().iterdir()) == ["paper.json", "small.json"]


def test_nothing_is_published_of_a_wrong_record(run):
    Path("bad.json").write_text(Path("small.json").read_text().replace('"-4"', '"-5"'))
    assert run("report", "bad.json", "-o", "a.html").code == 1
    assert not Path("a.html").exists()


def test_a_designed_integral_controller_keeps_its_claims_in_every_drawn_plant(cli):
    Path("p.toml").write_text("A = '-a'\nB = 1\nC = 1\n[parameters]\na = [1, 2]")
    assert cli("design", "p.toml", "--settling-time", 2, "-o", "d.json").code == 0
    found = cli("simulate", "d.json", "--json").json
    assert len({plant["u"][-1][0] for plant in found["plants"]}) > 2
    assert all(x["overshoots"] == [0] and x["settling_times"][0] <= 2 for x in found["plants"])
    assert cli("simulate", "d.json", "--envelope").code == 2
