"""`vary`: a design's gains in closed form, with one eigenvalue tuple left symbolic."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from symdesign import model
from symdesign.analysis.closed_forms import variation
from symdesign.api.closed_forms import Symbols, output_number
from symdesign.api.formulas import Formulas
from symdesign.budget import UNLIMITED, Budget
from symdesign.exact.rational import to_sympy
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.views.closed_forms import data, outline


@dataclass(frozen=True, repr=False, eq=False)
class Variation(Formulas):
    """Gains for u = F x + G as functions of one tuple. Every other column of V keeps its gains."""

    _varied: variation.Variation
    _problem: model.Problem

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The sympy symbols l1, l2, … of the tuple."""
        return self._symbols.all()

    @property
    def eigenvalues(self) -> tuple[Any, ...]:
        """The design's own values for it."""
        return tuple(map(to_sympy, self._varied.eigenvalues))

    @property
    def eigenvector(self) -> Any:
        """The new column of V, modulo the hidden subspace."""
        return self._symbols.matrix(self._varied.eigenvector.over())

    @property
    def F(self) -> tuple[Any, ...]:
        """One matrix per mode."""
        return tuple(map(self._symbols.matrix, self._varied.F))

    @property
    def singular(self) -> tuple[Any, ...]:
        """The curves along which V is singular, whichever generic eigenvector is taken."""
        return self._symbols.curves(self._varied.singular)

    @property
    def poles(self) -> tuple[Any, ...]:
        """Those along which it is singular with `eigenvector`. A wider kernel can add some."""
        return self._symbols.curves(self._varied.poles)

    @property
    def reproduces(self) -> bool:
        """Whether F at `eigenvalues` is the design's F. Only on the rank-drop locus can it fail."""
        return self._varied.reproduces

    def to_json(self) -> dict[str, Any]:
        return data.variation_json(self._varied)

    def _blocks(self) -> Iterable[outline.Block]:
        return outline.variation_blocks(self._problem, self._varied)

    @property
    def _symbols(self) -> Symbols:
        return Symbols(self._varied.eigenvector.ring.names, {})

    @property
    def _modes(self) -> int:
        return len(self._varied.eigenvalues)

    @property
    def _title(self) -> str:
        return self._problem.name


def vary(
    design: model.Design, output: int | str, index: int | str, budget: Budget = UNLIMITED
) -> Variation:
    """Leave tuple `index` of an output symbolic. Both count from 1; output 0 is "hidden".

    Raises `ImpossibleError` if the tuple is tied to the rank-drop locus.
    """
    with located("vary"):
        k, i = output_number(design.problem.plant, output), entries.whole_number(index)
        return Variation(variation.variation(design, k, i, budget), design.problem)
