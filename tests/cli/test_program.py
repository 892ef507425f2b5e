"""What a newcomer sees before any command has run: the help, and mistakes in the command line."""

import ast
import re

import pytest

import symdesign
from symdesign.cli.program import COMMANDS
from tests.support import ROOT

NAMES = [name.replace("_", "-") for name in COMMANDS]
FLAG = re.compile(r"(?<![\w-])(?<!pip install )--[a-zA-Z]")


def test_the_bare_program_lists_its_commands(cli):
    run = cli()
    assert (run.code, run.out) == (2, "")
    assert all(name in run.err for name in NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_the_help_has_one_line_of_usage_and_describes_each_argument(name, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")
    run = cli(name, "--help")
    usage, _, rest = run.out.partition("\n\n")
    assert run.code == 0
    assert usage.startswith(f"usage: symdesign {name} ")
    assert len(usage) < 80
    arguments = re.findall(r"(?m)^  (\S.*)$", re.sub(r"\n {4,}", "  ", rest))
    assert [line for line in arguments if not re.search(r"\S  +\S", line)] == []


@pytest.mark.parametrize("typed", ["--setling-time", "--settling_time", "--settling-tim=3"])
def test_a_misspelt_option_gets_the_nearest_one(typed, cli):
    run = cli("design", "aircraft", typed, "3")
    assert run.code == 2
    assert typed in run.err
    assert "--settling-time" in run.err


def test_a_plant_given_for_a_record_gets_the_way_to_make_one(cli, tmp_path):
    (tmp_path / "plant.m").write_text("A = -1; B = 1; C = 1;")
    run = cli("export", "plant.m", "-o", "gains.h")
    assert run.code == 2
    assert "symdesign design" in run.err
    assert "JSON" not in run.err
    with pytest.raises(symdesign.InputError, match=r"Design\.save"):
        symdesign.load_design("plant.m")


def test_no_message_shows_a_flag_to_a_python_user():
    """Below `cli`, an option is named by `text.option`, or beside a look at `ON_COMMAND_LINE`."""
    found = []
    for path in (ROOT / "symdesign").rglob("*.py"):
        source = path.read_text("utf-8")
        if {"cli", "checker"} & {*path.relative_to(ROOT).parts} or "--" not in source:
            continue
        nodes = list(ast.walk(ast.parse(source)))
        docstrings = {x.value for x in nodes if isinstance(x, ast.Expr)}
        guarded = {
            inner
            for x in nodes
            if isinstance(x, ast.If | ast.IfExp) and "ON_COMMAND_LINE" in ast.unparse(x.test)
            for inner in ast.walk(x)
        }
        found += [
            f"{path.name}:{x.lineno}"
            for x in set(nodes) - docstrings - guarded
            if isinstance(x, ast.Constant) and FLAG.search(str(x.value))
        ]
    assert found == []
