"""The examples in the manual run, and its links lead somewhere.

A page's blocks run in order, in one empty folder. A block marked `file=NAME` is written there,
`python` blocks share a namespace, and each `$ symdesign …` line must exit 0, or N after `# exit N`.
"""

import re
import shlex
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ symdesign (.*?)(?:\s+# exit (\d))?$", re.MULTILINE)


def has_examples(page):
    return re.search(r"^(```python|\$ symdesign )", page.read_text("utf-8"), re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, cli):
    namespace = {"__name__": "example"}
    for language, name, body in FENCE.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(body, "utf-8")
        elif language == "python":
            exec(compile(body, str(page), "exec"), namespace)
        elif language == "console":
            for line, code in COMMAND.findall(body):
                run = cli(*shlex.split(line))
                assert run.code == int(code or 0), f"symdesign {line}\n{run.err}"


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
