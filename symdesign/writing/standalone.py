"""The checker as one file, to publish beside a record."""

import ast
from collections.abc import Iterable
from pathlib import Path

_HEADER = '''"""Checks a symdesign certificate: python check.py CERTIFICATE.json

It needs Python 3.11 or later and nothing else. It searches for nothing, and recomputes all that it
can. Exit code: 0 if every claim is proved, 1 if one is rejected, 2 if the file cannot be read.
"""

from __future__ import annotations
'''


def joined_source(files: Iterable[Path]) -> str:
    """The modules as one program.

    Their imports of the standard library move to the top, their imports of one another are left
    out, and each docstring becomes the heading of its section.
    """
    imports, sections = set(), []
    for file in files:
        source = file.read_text(encoding="utf-8")
        tree, lines = ast.parse(source), source.splitlines()
        statements = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        for node in statements:
            module = node.module if isinstance(node, ast.ImportFrom) else None
            if module is None:
                imports.add(ast.unparse(node))
            elif not module.startswith(("symdesign", "__future__")):
                imports.update(f"from {module} import {ast.unparse(name)}" for name in node.names)
        title = [f"# {line}".rstrip() for line in (ast.get_docstring(tree) or "").splitlines()]
        body = "\n".join(lines[statements[-1].end_lineno :]).strip("\n")
        sections.append("\n".join(["# " + "=" * 98, *title, "", body]))
    ordered = sorted(imports, key=lambda line: (line.startswith("from"), line))
    return "\n\n\n".join([_HEADER + "\n" + "\n".join(ordered), *sections]) + "\n"
