"""`Design.vary`: a design in closed form, with some of its eigenvalues left as symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symdesign import model
from symdesign.analysis.closed_forms import variation
from symdesign.api.closed_forms import Symbols, output_number
from symdesign.api.formulas import Formulas
from symdesign.budget import UNLIMITED, Budget
from symdesign.errors import InputError, UndecidedError
from symdesign.exact.rational import to_sympy
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.text import ON_COMMAND_LINE, option
from symdesign.views.closed_forms import data, design_outline, outline

if TYPE_CHECKING:
    from symdesign.api.region import Region


@dataclass(frozen=True, repr=False, eq=False)
class Variation(Formulas):
    """A design's gains for u = F x + G, as functions of some of its eigenvalues.

    Every other eigenvector of the design keeps its eigenvalues. Get it from `Design.vary`.

    Examples
    --------
    >>> import symdesign
    >>> cart = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "eigenvalues": {"y1": [-2, -1]}}
    >>> varied = symdesign.design(cart).vary("y1", 2)
    >>> varied.F[0].tolist(), varied.G[0].tolist(), varied.singular
    ([[2*l1, l1 - 2]], [[-2*l1]], (l1 + 2,))
    """

    _varied: variation.Variation
    _problem: model.Problem

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The open eigenvalues, as sympy symbols.

        Those of one tuple are l1, l2, …, by mode. With several tuples, lambda_1a is the eigenvalue
        of the first in mode 1, lambda_1b that of the second, and so on.
        """
        return self._symbols.all()

    @property
    def eigenvalues(self) -> tuple[Any, ...]:
        """The design's own value of each of the `symbols`."""
        return tuple(map(to_sympy, self._varied.eigenvalues))

    @property
    def eigenvector(self) -> Any:
        """The new column of V for each open tuple, modulo the hidden subspace."""
        return self._symbols.matrix(self._varied.eigenvector.over())

    @property
    def F(self) -> tuple[Any, ...]:
        """The state feedback: an m × n sympy matrix per mode."""
        return tuple(map(self._symbols.matrix, self._varied.feedback.F))

    @property
    def G(self) -> tuple[Any, ...] | None:
        """The constant input: a sympy column per mode.

        It is None, like `Kr` and `alpha`, if the modes share no steady state once a hidden
        eigenvector has moved.
        """
        design = self._varied.design
        return tuple(map(self._symbols.matrix, design.G)) if design else None

    @property
    def Kr(self) -> tuple[Any, ...] | None:
        """Per mode, the matrix with G = Kr r. None unless every reference has a steady state."""
        Kr = self._varied.design.Kr if self._varied.design else None
        return tuple(map(self._symbols.matrix, Kr)) if Kr else None

    @property
    def alpha(self) -> dict[str, Any] | None:
        """By output name, the coefficients α of its error from x0: a row per distinct tuple."""
        if (design := self._varied.design) is None:
            return None
        return {
            name: self._symbols.matrix(design.error(k).coefficients([self._problem.x0]))
            for k, name in enumerate(self._problem.plant.output_names, 1)
        }

    @property
    def singular(self) -> tuple[Any, ...]:
        """The curves along which V is singular. For one tuple, no other eigenvector avoids that."""
        return self._symbols.curves(self._varied.singular)

    @property
    def poles(self) -> tuple[Any, ...]:
        """The curves along which V is singular with `eigenvector`. A wider kernel can add some."""
        return self._symbols.curves(self._varied.feedback.singular)

    @property
    def reproduces(self) -> bool:
        """Whether F at `eigenvalues` is the design's F. Only on the rank-drop locus can it fail."""
        return self._varied.reproduces

    def region(
        self,
        *,
        window: Any = None,
        time_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> Region:
        """Find the values of the two open eigenvalues for which the design meets its goal.

        Parameters
        ----------
        window : (low, high) or a pair of those, optional
            The range of both axes, or of each. By default it runs from 1.5 times the design's
            fastest eigenvalue to 0, or from 0 to 1 in discrete time.
        time_limit : float, optional
            Seconds after which the remaining boxes are left open.
        progress : callable, optional
            It is called with a line of text as the work goes on.

        Returns
        -------
        Region

        Raises
        ------
        InputError
            Unless exactly two eigenvalues are open.
        UndecidedError
            If there is no formula for G.
        """
        from symdesign.api.region import Region, checked_window, read_window
        from symdesign.guarantees.regions.region import eigenvalue_range, feasible_region

        varied, budget = self._varied, Budget(time_limit, progress)
        if varied.ring.size != 2:
            raise InputError(
                f"a region needs two open eigenvalues, and this leaves {varied.ring.size}. Vary "
                f"one tuple in two modes, or two tuples in one mode; {option('mode')} picks modes"
            )
        if varied.design is None:
            raise UndecidedError("with a new eigenvector the modes share no steady state")
        default = [eigenvalue_range(varied.design, varied.eigenvalues)] * 2
        sides = checked_window(default) if window is None else read_window(window)
        own = varied.eigenvalues if varied.reproduces else None
        found = feasible_region(varied.design, (0, 1), sides, own, budget)
        introduction = design_outline.variation_introduction(self._problem, varied)
        blocks = (*outline.caveats(self._problem), *introduction)
        meanings = design_outline.symbol_meanings(self._problem, varied)
        return Region(found, self._symbols, blocks, self._modes, meanings)

    def to_json(self) -> dict[str, Any]:
        """Return the formulas and the curves. Entries are strings that sympy parses."""
        return data.variation_json(self._varied)

    def _blocks(self) -> Iterable[outline.Block]:
        yield from outline.caveats(self._problem)
        yield from design_outline.variation_blocks(self._problem, self._varied)

    @property
    def _symbols(self) -> Symbols:
        return Symbols(self._varied.ring.names, {})

    @property
    def _modes(self) -> int:
        return len(self._problem.plant.modes)

    @property
    def _title(self) -> str:
        return self._problem.name


def vary_option() -> str:
    """Say how to vary a design, on the command line or in Python."""
    return option("vary", "y1:2") + " on its record" if ON_COMMAND_LINE.get() else "`Design.vary`"


def vary(
    design: model.Design, output: Any, index: Any, budget: Budget = UNLIMITED, mode: Any = None
) -> Variation:
    """Leave eigenvalues of a design open. `Design.vary` describes the arguments."""
    with located("vary"):
        if not isinstance(design, model.StaticDesign):
            can_be_static = design.problem.static_hindrance is None
            raise InputError(
                f"this design's {design.controller.kind} controller assigns no shared "
                "eigenvectors, so there is no eigenvalue to vary. Only static gains can be varied"
                + f"; ask for them with {option('controller', 'static')}"
                * can_be_static
            )
        outputs, indices = (list(x) if entries.is_list(x) else [x] for x in (output, index))
        if len(outputs) not in (1, len(indices)):
            raise InputError("give one output, or one for each tuple")
        outputs *= len(indices) if len(outputs) == 1 else 1
        modes = [None] if mode is None else list(map(entries.whole_number, entries.flat(mode)))
        places = [
            variation.Place(output_number(design.problem.plant, k), entries.whole_number(i), q)
            for k, i in zip(outputs, indices, strict=True)
            for q in modes
        ]
        return Variation(variation.variation(design, places, budget), design.problem)
