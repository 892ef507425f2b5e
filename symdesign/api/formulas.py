"""What the results of `derive` and `vary` share: they print, typeset and save themselves."""

import json
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from symdesign.api.result import Result
from symdesign.views.closed_forms import render
from symdesign.views.closed_forms.outline import Block
from symdesign.writing import latex
from symdesign.writing.output import file_kind, write_file

DOCUMENTS = (".tex", ".json", ".txt")


class Formulas(Result, ABC):
    """A result that prints as text, and shows as mathematics in a notebook unless it is long."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return the result as plain data. Entries are strings that sympy parses."""

    @abstractmethod
    def _blocks(self) -> Iterable[Block]: ...

    @property
    @abstractmethod
    def _modes(self) -> int: ...

    @property
    def _title(self) -> str:
        return ""

    def latex(self) -> str:
        """Return the result as a whole document for pdflatex."""
        blocks = render.latex_blocks(self._blocks(), self._modes)
        return latex.document(latex.escape(self._title or "Closed forms"), blocks)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result to a file.

        Parameters
        ----------
        path : str or path
            A .tex, .json or .txt file.
        """
        writers = (self.latex, lambda: json.dumps(self.to_json()) + "\n", lambda: f"{self}\n")
        write_file(path, writers[DOCUMENTS.index(file_kind(path, DOCUMENTS))]())

    def __str__(self) -> str:
        return render.text([self._title, *self._blocks()])

    def _repr_latex_(self) -> str | None:
        return render.notebook(self._blocks(), self._modes)

    def _repr_html_(self) -> None:
        """Nothing, since a notebook would prefer it to the mathematics."""
