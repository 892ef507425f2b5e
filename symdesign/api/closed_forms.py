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
from symdesign.formats import entries
from symdesign.formats.messages import located, quoted, suggestion
from symdesign.model import Eigenvalues, Plant
from symdesign.model.plant import default_names
from symdesign.views.closed_forms import data, outline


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
    """The eigenvectors that show in output k alone, or in none for k = 0.

    A part that `only` left out is computed when it is first read, with no time limit.
    T, E and Q belong to two modes, and are None otherwise.
    """

    _space: space.Space
    _parts: tuple[str, ...]
    _plant: Plant
    _symbols: Symbols

    @property
    def k(self) -> int:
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
        """From the echelon form of [N_1 N_2 I]."""
        return self._symbols.matrix(self._space.T)

    @property
    def E(self) -> Any:
        """T [N_1 N_2] = [I E12; 0 E22; 0 0]."""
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
        return tuple(map(_singular_point, self._space.points))

    def at(self, *eigenvalues: Any) -> Query:
        """What holds at one tuple: `at(-1, -2)`. One number stands for the same in every mode."""
        values = eigenvalue_tuple(
            eigenvalues[0] if len(eigenvalues) == 1 else eigenvalues, self._modes
        )
        return Query(self._space.at(values), self._symbols)

    def to_json(self) -> dict[str, Any]:
        return data.space_json(self._space, self._parts)

    def _blocks(self) -> Iterable[outline.Block]:
        return outline.space_blocks(self._plant, self._space, self._parts)

    @property
    def _modes(self) -> int:
        return self._space.plant.modes


def output_number(plant: Plant, output: Any) -> int:
    """k for a number, an output's name or "hidden"."""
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
    with located("at"):
        values = entries.vector(given)
        if len(values) not in (1, modes):
            raise InputError(
                f"give one eigenvalue per mode, which makes {modes}, not {len(values)}"
            )
    return values if len(values) == modes else values * modes


@dataclass(frozen=True)
class SingularPoint:
    """An isolated real point of the rank-drop locus."""

    eigenvalues: tuple[Any, ...]
    """Exact: rational, or polynomials in a sympy `CRootOf`."""
    approximate: tuple[float, ...]
    kernel: Any
    """The eigenvectors there: the paper's Q*."""


def _singular_point(point: points.SingularPoint) -> SingularPoint:
    import sympy

    t = sympy.Symbol("t")
    root = {t: sympy.CRootOf(point.minimal.to_sympy([t]), point.index)}
    return SingularPoint(
        tuple(x.to_sympy([t]).xreplace(root) for x in point.eigenvalues),
        tuple(map(to_float, point.approximate)),
        point.kernel.over().to_sympy([t]).xreplace(root),
    )


@dataclass(frozen=True, repr=False, eq=False)
class Query(Formulas):
    """What holds at one eigenvalue tuple, for one k."""

    _query: space.Query
    _symbols: Symbols

    @property
    def k(self) -> int:
        return self._query.k

    @property
    def eigenvalues(self) -> tuple[Any, ...]:
        return tuple(map(to_sympy, self._query.eigenvalues))

    @property
    def in_G(self) -> bool:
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
        """A basis, as columns, from the pencil. It holds outside G_(k) too."""
        return self._symbols.matrix(self._query.eigenvectors.over())

    def to_json(self) -> dict[str, Any]:
        return data.query_json(self._query)

    def _blocks(self) -> Iterable[outline.Block]:
        return outline.query_blocks(self._query)

    @property
    def _modes(self) -> int:
        return len(self._query.eigenvalues)
