"""The closed forms of one k, as sympy objects."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from symdesign.analysis.closed_forms import points, space
from symdesign.api.formulas import Formulas
from symdesign.errors import InputError
from symdesign.exact.polymatrix import QuotientMatrix
from symdesign.exact.polynomial import Polynomial
from symdesign.exact.rational import to_float, to_sympy
from symdesign.model import Eigenvalues, Plant
from symdesign.model.plant import default_names
from symdesign.reading import entries
from symdesign.reading.messages import located, note, quoted, suggestion
from symdesign.views.closed_forms import data, outline

_SLOW_DEGREE = 30
"""A kernel over a number field of a higher degree takes many seconds. A dense plant has such
points from 15 states on."""


@dataclass(frozen=True)
class Symbols:
    """Turns closed forms into sympy's. A symbol that the caller gave comes back as it was."""

    names: tuple[str, ...]
    given: Mapping[str, Any]

    def all(self) -> tuple[Any, ...]:
        import sympy

        return tuple(self.given.get(name, sympy.Symbol(name)) for name in self.names)

    def matrix(self, value: QuotientMatrix | None) -> Any:
        return None if value is None else value.to_sympy(self.all())

    def curves(self, values: Iterable[Polynomial]) -> tuple[Any, ...]:
        return tuple(value.to_sympy(self.all()) for value in values)


@dataclass(frozen=True, repr=False, eq=False)
class ClosedForms(Formulas):
    """The shared eigenvectors that show in output k alone, or in no output for k = 0.

    Get them as `derive(problem)[k]`. The matrices are sympy's, in the eigenvalues l1, l2, …. A
    part that `only` left out is computed when it is first read, with no time limit. T, E and Q
    belong to two modes, and are None otherwise.

    Examples
    --------
    >>> import symdesign
    >>> forms = symdesign.derive("three_outputs", k=2, only="P")[2]
    >>> forms.d, forms.P.shape
    (5, (7, 1))
    """

    _space: space.Space
    _parts: tuple[str, ...]
    _plant: Plant
    _symbols: Symbols

    @property
    def k(self) -> int:
        """The output, counted from 1, or 0 for the hidden eigenvectors."""
        return self._space.k

    @property
    def d(self) -> int:
        """How many independent eigenvectors generic tuples supply."""
        return self._space.d

    @property
    def N(self) -> tuple[Any, ...]:
        """Per mode, the top of the echelon kernel basis of [λI − A, B; C_(k), 0]."""
        return tuple(map(self._symbols.matrix, self._space.N))

    @property
    def M(self) -> tuple[Any, ...]:
        """Per mode, the bottom of that basis: (λI − A) N + B M = 0."""
        return tuple(map(self._symbols.matrix, self._space.M))

    @property
    def T(self) -> Any:
        """The row operations that bring [N_1 N_2] to its echelon form E."""
        return self._symbols.matrix(self._space.T)

    @property
    def E(self) -> Any:
        """The echelon form T [N_1 N_2] = [I E12; 0 E22; 0 0]."""
        return self._symbols.matrix(self._space.E)

    @property
    def Q(self) -> Any:
        """N_1 E12, which spans im N_1 ∩ im N_2."""
        return self._symbols.matrix(self._space.Q)

    @property
    def P(self) -> Any:
        """A polynomial basis of the shared eigenvectors: the Cramer basis of the pencil."""
        return self._symbols.matrix(self._space.P)

    @property
    def D(self) -> dict[tuple[int, ...], Any]:
        """The non-zero coefficients of P = Σ D[h, l] λ1^h λ2^l."""
        return {powers: self._symbols.matrix(x.over()) for powers, x in self._space.D.items()}

    @property
    def excluded(self) -> tuple[Any, ...]:
        """The irreducible polynomials whose zeros G_(k) leaves out."""
        return self._symbols.curves(self._space.excluded)

    @property
    def rank_drop(self) -> tuple[Any, ...]:
        """The irreducible polynomials on whose zeros there are more eigenvectors."""
        return self._symbols.curves(self._space.rank_drop)

    @property
    def points(self) -> tuple[SingularPoint, ...]:
        """The real points off those curves at which there are more, for two modes."""
        return tuple(map(SingularPoint, self._space.points))

    def at(self, *eigenvalues: Any) -> Query:
        """Find what holds at one eigenvalue tuple.

        Parameters
        ----------
        *eigenvalues : number or str
            One eigenvalue per mode, as in `at(-1, -2)`. A single number stands for all modes.

        Returns
        -------
        Query
        """
        values = eigenvalue_tuple(
            eigenvalues[0] if len(eigenvalues) == 1 else eigenvalues, self._modes
        )
        return Query(self._space.at(values), self._symbols)

    def to_json(self) -> dict[str, Any]:
        """Return `k`, `d`, the kernel's `dimension` and the chosen parts, as plain data."""
        found = self._space.points if "points" in self._parts else ()
        if any(point.minimal.degrees[0] > _SLOW_DEGREE for point in found):
            note(
                f"k = {self.k}: JSON holds the exact kernel at each point, which may take minutes. "
                "The text and the plot do not need it"
            )
        return data.space_json(self._space, self._parts)

    def _blocks(self) -> Iterable[outline.Block]:
        return outline.space_blocks(self._plant, self._space, self._parts)

    @property
    def _modes(self) -> int:
        return self._space.plant.modes


def output_number(plant: Plant, output: Any) -> int:
    """Return k for a number, the name of an output, or "hidden"."""
    groups = enumerate(("hidden", *default_names("y", plant.p)))
    known = {name: k for k, name in (*enumerate(plant.output_names, 1), *groups)}
    if isinstance(output, str) and output in known:
        return known[output]
    if isinstance(output, str) and not output.lstrip("-").isdigit():
        raise InputError(f"there is no output {quoted(output)}; {suggestion(output, known)}")
    if not 0 <= (k := entries.whole_number(output)) <= plant.p:
        raise InputError(f"give 0 for the hidden eigenvectors, or an output from 1 to {plant.p}")
    return k


def eigenvalue_tuple(given: Any, modes: int) -> Eigenvalues:
    """Read one eigenvalue per mode, or one for all modes."""
    with located("at"):
        values = entries.vector(given)
        if len(values) not in (1, modes):
            raise InputError(
                f"give one eigenvalue per mode, which makes {modes}, not {len(values)}"
            )
    return values if len(values) == modes else values * modes


@dataclass(frozen=True, repr=False, eq=False)
class SingularPoint:
    """An isolated real point (λ1, λ2) at which the modes share more eigenvectors than elsewhere.

    `eigenvalues` and `kernel` are computed when they are first read, which can take minutes for a
    dense plant of 15 states or more.

    Examples
    --------
    >>> import symdesign
    >>> point = symdesign.derive("three_outputs", k=2, only="d", points=True)[2].points[0]
    >>> len(point.approximate), point.kernel.shape
    (2, (7, 2))
    """

    _point: points.SingularPoint

    @property
    def approximate(self) -> tuple[float, ...]:
        """The two eigenvalues, as floats."""
        return tuple(map(to_float, self._point.approximate))

    @property
    def eigenvalues(self) -> tuple[Any, ...]:
        """The two eigenvalues, exactly: rational numbers, or polynomials in a sympy `CRootOf`."""
        return tuple(map(self._at_root, self._point.eigenvalues))

    @property
    def kernel(self) -> Any:
        """The shared eigenvectors at this point, as columns. The paper calls this matrix ``Q*``."""
        return self._at_root(self._point.kernel.over())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SingularPoint) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"SingularPoint(approximate={self.approximate})"

    @property
    def _identity(self) -> tuple[Any, ...]:
        return self._point.minimal, self._point.approximate

    def _at_root(self, value: Polynomial | QuotientMatrix) -> Any:
        import sympy

        t = sympy.Symbol("t")
        root = sympy.CRootOf(self._point.minimal.to_sympy([t]), self._point.index)
        return value.to_sympy([t]).xreplace({t: root})


@dataclass(frozen=True, repr=False, eq=False)
class Query(Formulas):
    """What holds at one eigenvalue tuple, for one k. Get it from `ClosedForms.at`.

    Examples
    --------
    >>> import symdesign
    >>> query = symdesign.derive("three_outputs", k=3, only="d")[3].at(-1, -2)
    >>> query.in_G, query.excluded, query.eigenvectors.shape
    (False, (l1 + 1,), (7, 1))
    """

    _query: space.Query
    _symbols: Symbols

    @property
    def k(self) -> int:
        """The output, counted from 1, or 0 for the hidden eigenvectors."""
        return self._query.k

    @property
    def eigenvalues(self) -> tuple[Any, ...]:
        """The tuple, with one sympy rational per mode."""
        return tuple(map(to_sympy, self._query.eigenvalues))

    @property
    def in_G(self) -> bool:
        """Whether the tuple lies on no excluded curve. A design is possible on those curves too."""
        return not self._query.excluded

    @property
    def excluded(self) -> tuple[Any, ...]:
        """The excluded curves through the tuple."""
        return self._symbols.curves(self._query.excluded)

    @property
    def rank_drop(self) -> tuple[Any, ...]:
        """The rank-drop curves through the tuple."""
        return self._symbols.curves(self._query.rank_drop)

    @property
    def is_rank_drop(self) -> bool:
        """Whether it has more eigenvectors than a generic tuple, on a curve or not."""
        return self._query.is_rank_drop

    @property
    def eigenvectors(self) -> Any:
        """A basis of the shared eigenvectors, as columns. It holds on the excluded curves too."""
        return self._symbols.matrix(self._query.eigenvectors.over())

    def to_json(self) -> dict[str, Any]:
        return data.query_json(self._query)

    def _blocks(self) -> Iterable[outline.Block]:
        return outline.query_blocks(self._query)

    @property
    def _modes(self) -> int:
        return len(self._query.eigenvalues)
