"""The gains of a problem with parameters, as sympy formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symdesign.analysis.closed_forms import gain_formulas
from symdesign.api.closed_forms import Symbols
from symdesign.api.formulas import Formulas
from symdesign.api.variation import vary_option
from symdesign.budget import Budget
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import short_text
from symdesign.reading import entries
from symdesign.reading.messages import located, quoted, suggestion
from symdesign.reading.symbolic import SymbolicProblem
from symdesign.text import counted, listed, option
from symdesign.views.closed_forms import data, design_outline, outline

if TYPE_CHECKING:
    from symdesign.api.region import Region


@dataclass(frozen=True, repr=False, eq=False)
class GainFormulas(Formulas):
    """Gains for u = F x + G, as rational functions of a problem's parameters.

    This is a gain-scheduling law in closed form: at any values of the parameters off the curves
    `poles`, the gains assign the problem's eigenvalues. It is `Derivation.gains`.

    Examples
    --------
    >>> import symdesign
    >>> cart = {"A": [[0, 1], [0, 0]], "B": [0, "1/m"], "C": [1, 0], "parameters": ["m", "w"]}
    >>> gains = symdesign.derive(cart, eigenvalues={"y1": ["-w", "-2*w"]}, gains=True).gains
    >>> gains.F[0].tolist(), gains.Kr[0].tolist()
    ([[-2*m*w**2, -3*m*w]], [[2*m*w**2]])
    """

    _formulas: gain_formulas.GainFormulas
    _source: SymbolicProblem

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The parameters, as sympy symbols."""
        return self._symbols.all()[self._source.plant.modes :]

    @property
    def F(self) -> tuple[Any, ...]:
        """The state feedback: an m × n sympy matrix per mode."""
        return tuple(map(self._symbols.matrix, self._formulas.design.F))

    @property
    def G(self) -> tuple[Any, ...]:
        """The constant input for the problem's reference: a sympy column per mode."""
        return tuple(map(self._symbols.matrix, self._formulas.design.G))

    @property
    def Kr(self) -> tuple[Any, ...] | None:
        """Per mode, the matrix with G = Kr r. None unless every reference has a steady state."""
        Kr = self._formulas.design.Kr
        return tuple(map(self._symbols.matrix, Kr)) if Kr else None

    @property
    def poles(self) -> tuple[Any, ...]:
        """The irreducible polynomials on whose zeros the plant or some formula is undefined."""
        return self._symbols.curves(self._formulas.design.poles)

    @property
    def singular(self) -> tuple[Any, ...]:
        """The irreducible polynomials on whose zeros the eigenvectors are dependent."""
        return self._symbols.curves(self._formulas.design.feedback.singular)

    def region(
        self,
        symbols: Any = None,
        *,
        window: Any = None,
        time_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> Region:
        """Find the values of two parameters for which these gains meet the problem's goal.

        Parameters
        ----------
        symbols : pair of str or sympy symbols, optional
            The two parameters. All others take their values. It may be left out if there are only
            two, or if only two have a range or lack a value.
        window : (low, high) or a pair of those, optional
            The range of both axes, or of each. By default an axis spans its parameter's range, or
            else runs from zero to 1.5 times its value.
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
            If the two parameters are not clear, or a value or the window is missing.
        """
        return parameter_region(self._source, symbols, window, Budget(time_limit, progress))

    def to_json(self) -> dict[str, Any]:
        """Return `F`, `G`, `Kr` and the curves. Entries are strings that sympy parses."""
        return data.gains_json(self._formulas)

    def _blocks(self) -> Iterable[outline.Block]:
        return design_outline.gain_blocks(self._formulas)

    @property
    def _symbols(self) -> Symbols:
        return Symbols(self._source.plant.ring.names, self._source.symbols)

    @property
    def _modes(self) -> int:
        return 0  # no symbol here stands for an eigenvalue

    @property
    def _title(self) -> str:
        return self._source.problem.name


def derive_gains(source: SymbolicProblem, budget: Budget) -> GainFormulas:
    """Derive the gains with all of a problem's symbols left open."""
    found = gain_formulas.gain_formulas(source.problem, source.plant, source.eigenvalues, budget)
    return GainFormulas(found, source)


def parameter_region(source: SymbolicProblem, symbols: Any, window: Any, budget: Budget) -> Region:
    """Find the region of two parameters. The others get their values first, which saves time."""
    from symdesign.api.region import Region, checked_window, read_window
    from symdesign.guarantees.regions.region import feasible_region, range_around

    with located("region"):
        names = _two_parameters(source, symbols)
        others = dict(_values(source, [x for x in source.plant.parameters if x not in names]))
    values, ranges = source.parameters.values, source.parameters.ranges
    own = tuple(x for name in names if (x := values[name]) is not None)
    if window is None and len(own) < 2:
        raise InputError(f"give {listed(names)} values or ranges, or give {option('window')}")
    if window is None:
        sides = (ranges.get(name) or range_around(x) for name, x in zip(names, own, strict=True))
        window = checked_window(list(sides))
    else:
        window = read_window(window)
    plant, eigenvalues = gain_formulas.with_values(source.plant, source.eigenvalues, others)
    formulas = gain_formulas.gain_formulas(source.problem, plant, eigenvalues, budget)
    axes = [plant.ring.names.index(name) for name in names]
    found = feasible_region(formulas.design, axes, window, own if len(own) == 2 else None, budget)
    fixed = listed((f"{name} = {short_text(x)}" for name, x in others.items()), most=len(values))
    introduction = [f"The other parameters are fixed: {fixed}."] * bool(others)
    introduction += ["At each point the gains are those of that point's parameters."]
    blocks = (*outline.caveats(source.problem, names), *introduction)
    blocks += tuple(design_outline.choices(formulas))
    return Region(found, Symbols(plant.ring.names, source.symbols), blocks, 0)


def _two_parameters(source: SymbolicProblem, given: Any) -> list[str]:
    """Return the two parameters that the caller named, or the two that are clearly meant."""
    known, parameters = source.plant.parameters, source.parameters
    if given is None:
        loose = [x for x in known if x in parameters.ranges or parameters.values[x] is None]
        names = list(known) if len(known) == 2 else loose
    else:
        names = list(entries.words(given) if isinstance(given, str) else map(str, given))
    if len(known) < 2:
        raise InputError(
            f"a region needs two symbols, and the problem has {counted(len(known), 'parameter')} "
            "left open. A parameter that is given as an option, or in a sampled or rounded plant, "
            f"is a number. For the eigenvalues of a design, use {vary_option()}"
        )
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            f"{quoted(unknown[0])} is no open parameter; {suggestion(unknown[0], known)}"
        )
    if len(set(names)) != 2 or len(names) != 2:
        raise InputError(f"name two of the parameters {listed(known)}, as in {known[0]},{known[1]}")
    return names


def _values(source: SymbolicProblem, names: Sequence[str]) -> Iterator[tuple[str, Rational]]:
    """Yield these parameters with their values, which they must have."""
    for name in names:
        if (value := source.parameters.values[name]) is None:
            raise InputError(f"the parameter {quoted(name)} is on no axis, so it needs a value")
        yield name, value
