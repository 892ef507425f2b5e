"""Sphinx settings for the manual. From the top of a checkout: sphinx-build -c docs . site

The pages stay plain Markdown, so that they read well in the repository too. What only a site needs
is added here while they are read: the navigation, and the docstrings of the API reference.
"""

import inspect
import re
import shutil
from importlib import import_module
from typing import Any

from sphinx.application import Sphinx

import symdesign
from symdesign.api.options import DESCRIPTION

project = html_title = "symdesign"
release = symdesign.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "derivations/*.md"]
exclude_patterns = [".*", "site", "symdesign", "tests"]
myst_heading_anchors = 4
smartquotes = False  # it would turn the -- of an option into a dash

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
numpydoc_show_class_members = False  # autodoc lists them already
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_copy_source = False
html_show_copyright = False


def navigation(text: str) -> str:
    """A hidden table of contents, with the pages that a page's tables link to, in their order."""
    rows = "\n".join(re.findall(r"(?m)^\|.*", text.split("\n## Manual\n")[-1]))
    pages = dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\)", rows))
    return "\n".join(["", "```{toctree}", ":hidden:", *pages, "```", ""])


def reference() -> str:
    """A section for each kind of public name, with the docstring of each."""
    sections: dict[str, list[str]] = {x: [] for x in ("Functions", "Results", "Errors", "Testing")}
    for package in (symdesign, import_module("symdesign.testing")):
        for name in package.__all__:
            subject = getattr(package, name)
            if inspect.isfunction(subject):
                title = "Functions" if package is symdesign else "Testing"
                directive = f"autofunction:: {name}"
            elif not inspect.isclass(subject):
                continue
            elif issubclass(subject, Exception):
                title, directive = "Errors", f"autoexception:: {name}"
            else:
                title = "Results"
                directive = f"autoclass:: {name}\n   :members:\n   :inherited-members: tuple"
            module = f".. currentmodule:: {package.__name__}"
            sections[title].append(f"```{{eval-rst}}\n{module}\n.. {directive}\n```\n")
    return "".join(f"\n## {title}\n\n" + "\n".join(blocks) for title, blocks in sections.items())


def complete_page(app: Sphinx, name: str, source: list[str]) -> None:
    """Add the navigation to both READMEs, and the docstrings to the reference."""
    if name.endswith("README"):
        source[0] += navigation(source[0])
    elif name == "docs/reference":
        source[0] += reference()


def shorten_options(app: Sphinx, what: str, name: str, *details: Any) -> None:
    """Describe the options of a problem once, under `load`, and point there from the others."""
    lines = details[-1]
    if name != "symdesign.load":
        pointer = "**options\n    The other keywords are those of `load`."
        lines[:] = "\n".join(lines).replace(DESCRIPTION, pointer).split("\n")


def hide_constructor(app: Sphinx, what: str, name: str, *_: Any) -> tuple[str, None] | None:
    """Show no arguments for the classes that users receive but never make."""
    return ("", None) if what == "class" and name != "symdesign.Problem" else None


def skip_fields(app: Sphinx, what: str, name: str, member: object, *_: Any) -> bool | None:
    """Leave out the fields of a named tuple, which its class describes under Attributes."""
    return (member.__doc__ or "").startswith("Alias for field") or None


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    """Serve the README at the site's own address."""
    if error is None and app.builder.name == "html":
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    """Sphinx calls this to connect the functions above."""
    app.connect("source-read", complete_page)
    app.connect("autodoc-process-docstring", shorten_options, priority=100)  # before numpydoc
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("autodoc-skip-member", skip_fields)
    app.connect("build-finished", add_front_page)
