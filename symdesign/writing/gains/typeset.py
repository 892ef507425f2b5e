"""Gains as a LaTeX document for plain pdflatex."""

import re

from symdesign.writing import latex
from symdesign.writing.gains.contents import Contents, Variable


def document(contents: Contents) -> str:
    """The notes, and then each variable with every digit."""
    notes = map(latex.escape, contents.notes)
    law = f"${contents.law}$" if contents.controller.kind == "static" else contents.law
    return latex.document(f"Gains for {law}", [*notes, *map(_equation, contents.variables)])


def _equation(variable: Variable) -> str:
    cells = [[re.sub("e(.*)", r"\\cdot10^{\1}", x) for x in row] for row in variable.cells]
    if variable.mode:
        return latex.matrix(latex.symbol(variable.name), cells)
    name = rf"\text{{{latex.escape(variable.name)}}}"
    if variable.shape == "scalar":
        return latex.formula(f"{name} = {cells[0][0]}")
    return latex.matrix(name, cells)
