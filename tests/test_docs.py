"""The examples in the manual run and print what the pages show, and the links lead somewhere.

"Examples in the manual" in docs/contributing.md has the conventions.
"""

import doctest
import re
import shlex
import warnings
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\S*) ?([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"symdesign (.*?)(?: > (\S+))?(?:\s+# exit (\d+))?")
NUMBER = re.compile(r"(?<![\w.])≈?[-−]?\d[\d.]*(?:e[-+]?\d+)?(?:/\d+)?")
PROGRESS = re.compile(r"^\[ *\d+ s\] .*\n", re.MULTILINE)


def matches(shown, real):
    """Whether the texts are equal apart from spaces and line breaks, with … for any text."""
    pieces = re.split(r" ?… ?", " ".join(shown.split()))
    return bool(re.fullmatch(".*".join(map(re.escape, pieces)), " ".join(real.split())))


def compare(source, shown, versions, is_searched):
    """Fail unless the page shows one version of the output. Searched numbers only warn."""
    if not shown.strip() or any(matches(shown, real) for real in versions):
        return
    message = f"{source}\nThe page shows:\n{shown}\nThe output is:\n{versions[-1]}"
    words = NUMBER.sub("0", shown)
    if not (is_searched and any(matches(words, NUMBER.sub("0", real)) for real in versions)):
        pytest.fail(message, pytrace=False)
    warnings.warn(f"the search chose other numbers here: {message}", stacklevel=1)


def run_commands(block, is_searched, cli, caplog):
    for step in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
        line, _, shown = step.partition("\n")
        command = COMMAND.fullmatch(line)
        assert command, f"only symdesign runs in a console: {line}"
        words, target, code = command.groups()
        caplog.clear()
        run = cli(*shlex.split(words))
        assert run.code == int(code or 0), f"{line}\n{run.err}"
        if target:
            Path(target).write_text(run.out, "utf-8")
        # A terminal shows the notes, then the result, then the rest of standard error.
        notes, last = "".join(f"{x}\n" for x in caplog.messages), PROGRESS.sub("", run.err)
        versions = [head + run.out + tail for head in ("", notes) for tail in ("", last)]
        compare(line, shown, versions, is_searched)


def run_prompts(block, is_searched, namespace, capsys):
    for example in doctest.DocTestParser().get_examples(block):
        capsys.readouterr()
        exec(compile(example.source, "<prompt>", "single"), namespace)
        shown = example.want.replace("<BLANKLINE>", "")
        compare(example.source, shown, [capsys.readouterr().out], is_searched)


def has_examples(page):
    languages = {language for language, _, _ in FENCE.findall(page.read_text("utf-8"))}
    return languages & {"python", "pycon", "console"}


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, cli, caplog, capsys):
    namespace = {"__name__": "example"}
    for language, mark, block in FENCE.findall(page.read_text("utf-8")):
        assert re.fullmatch(r"|searched|file=\S+", mark), f"unknown mark {mark}"
        if mark.startswith("file="):
            Path(mark.removeprefix("file=")).write_text(block, "utf-8")
        elif language == "python":
            exec(compile(block, str(page), "exec"), namespace)
        elif language == "pycon":
            run_prompts(block, mark == "searched", namespace, capsys)
        elif language == "console":
            run_commands(block, mark == "searched", cli, caplog)


def test_output_that_differs_from_the_page_is_noticed():
    real = ["Proved:\n  y1  monotonic  1.5e-3\n  y2  none\n"]
    compare("", "…\ny1 monotonic 1.5e-3\n…", real, is_searched=False)
    with pytest.warns(UserWarning, match="other numbers"):
        compare("", "… y1 monotonic -20 …", real, is_searched=True)
    for shown, is_searched in (("… y1 monotonic 2 …", False), ("… y3 …", True), ("Proved:", True)):
        with pytest.raises(pytest.fail.Exception):
            compare("", shown, real, is_searched)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
