"""Gains as a LaTeX document for plain pdflatex."""

import re

from symdesign.formats import latex
from symdesign.formats.writers.contents import LAW, Contents, Variable


def document(contents: Contents) -> str:
    notes = map(latex.escape, contents.notes)
    return latex.document(f"Gains for ${LAW}$", [*notes, *map(_matrix, contents.variables)])


def _matrix(variable: Variable) -> str:
    cells = [[re.sub("e(.*)", r"\\cdot10^{\1}", x) for x in row] for row in variable.cells]
    return latex.matrix(latex.symbol(variable.name), cells)
