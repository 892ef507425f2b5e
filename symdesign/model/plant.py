"""A linear plant that switches between modes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational

Vector = tuple[Rational, ...]

Eigenvalues = tuple[Rational, ...]
"""An eigenvalue tuple: one eigenvalue per mode."""


@dataclass(frozen=True)
class Mode:
    A: Matrix
    B: Matrix


@dataclass(frozen=True)
class Plant:
    """ẋ = A_q x + B_q u (or x⁺ in discrete time) and y = C x.

    Names that are left out become x1, x2, …, u1, … and y1, ….
    """

    modes: tuple[Mode, ...]
    C: Matrix
    discrete: bool = False
    dt: Rational | None = None
    state_names: tuple[str, ...] = ()
    input_names: tuple[str, ...] = ()
    output_names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._check_sizes()
        self._check_shapes()
        if self.dt is not None and not (self.discrete and self.dt > 0):
            raise InputError('dt: a sampling time must be positive, and needs time = "discrete"')
        for field, letter, count in (
            ("state_names", "x", self.n),
            ("input_names", "u", self.m),
            ("output_names", "y", self.p),
        ):
            names = getattr(self, field) or default_names(letter, count)
            if len(names) != count or len(set(names)) != count:
                raise InputError(f"{field}: give {count} different names, or none")
            object.__setattr__(self, field, names)

    def _check_sizes(self) -> None:
        if not self.modes:
            raise InputError("modes: give at least one mode, with its A and B")
        for what, count, most in (
            ("modes", len(self.modes), limits.MODES),
            ("states", self.n, limits.STATES),
            ("inputs", self.m, limits.INPUTS),
            ("outputs", self.p, limits.STATES),
        ):
            if not 1 <= count <= most:
                mend = "select or reduce them" if count else "give at least one"
                raise InputError(f"the plant has {count} {what}, and the limit is {most}; {mend}")

    def _check_shapes(self) -> None:
        n, m = self.n, self.m
        for q, mode in enumerate(self.modes, 1):
            where = f" of mode {q}" if len(self.modes) > 1 else ""
            if mode.A.shape != (n, n):
                raise InputError(f"A{where} is {_size(mode.A)}, but must be {n} × {n}")
            if mode.B.shape != (n, m):
                raise InputError(
                    f"B{where} is {_size(mode.B)}, but must be {n} × {m}: "
                    "a row per state, and the same inputs in every mode"
                )
        if self.C.width != n:
            raise InputError(f"C is {_size(self.C)}, but needs {n} columns, one per state")

    @property
    def n(self) -> int:
        return self.modes[0].A.height

    @property
    def m(self) -> int:
        return self.modes[0].B.width

    @property
    def p(self) -> int:
        return self.C.height

    @property
    def rest_eigenvalue(self) -> int:
        """The eigenvalue of a state that does not move."""
        return 1 if self.discrete else 0

    @property
    def time_unit(self) -> Rational:
        """How long a duration of 1 lasts: the sampling time, if there is one."""
        return Rational(1) if self.dt is None else self.dt

    def C_without(self, k: int) -> Matrix:
        """C_(k): C without row k, counted from 1. C_(0) is C."""
        return self.C.take_rows(i for i in range(self.p) if i != k - 1)

    def only(self, *modes: int) -> Plant:
        """The plant with just these modes, counted from 0."""
        return replace(self, modes=tuple(self.modes[q] for q in modes))

    def is_assignable(self, eigenvalue: Rational) -> bool:
        """Whether an eigenvalue decays without changing sign."""
        return 0 <= eigenvalue < 1 if self.discrete else eigenvalue < 0


def default_names(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{i}" for i in range(1, count + 1))


def _size(matrix: Matrix) -> str:
    return f"{matrix.height} × {matrix.width}"
