"""A linear plant that switches between modes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational

Vector = tuple[Rational, ...]

Eigenvalues = tuple[Rational, ...]
"""An eigenvalue tuple: one eigenvalue per mode."""


class FieldError(InputError):
    """Bad input in one part of a problem. Its key lets the reader say who gave that part."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Mode:
    """The matrices of one mode. Left out, C is that of the plant, and D is zero."""

    A: Matrix
    B: Matrix
    C: Matrix | None = None
    D: Matrix | None = None


class StateSpace(NamedTuple):
    """ẋ = A x + B u (x⁺ in discrete time) and y = C x + D u, with all four matrices given."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix

    def system_matrix(self, rest_eigenvalue: int) -> Matrix:
        """[A B; C D], which takes (x, u) to (ẋ, y). In discrete time it gives x⁺ − x for ẋ."""
        A = self.A - Matrix.identity(self.A.height) * rest_eigenvalue
        return Matrix.vstack(Matrix.hstack(A, self.B), Matrix.hstack(self.C, self.D))


@dataclass(frozen=True)
class Plant:
    """ẋ = A_q x + B_q u (or x⁺ in discrete time) and y = C_q x + D_q u.

    `C` is the output matrix of the first mode. The modes keep a C and a D of their own only if
    some D is not zero or the Cs differ; `systems` has all four matrices in either case.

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
        self._share_output_matrix()
        if self.dt is not None and not (self.discrete and self.dt > 0):
            raise FieldError(
                'dt: a sampling time must be positive, and needs time = "discrete"', "dt"
            )
        for field, letter, count in (
            ("state_names", "x", self.n),
            ("input_names", "u", self.m),
            ("output_names", "y", self.p),
        ):
            names = getattr(self, field) or default_names(letter, count)
            if len(names) != count or len(set(names)) != count:
                raise FieldError(f"{field}: give {count} different names, or none", field)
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
                raise FieldError(f"A{where} is {_size(mode.A)}, but must be {n} × {n}", "A")
            if mode.B.shape != (n, m):
                raise FieldError(
                    f"B{where} is {_size(mode.B)}, but must be {n} × {m}: "
                    "a row per state, and the same inputs in every mode",
                    "B",
                )
            if self.C.width != n:
                raise FieldError(f"C is {_size(self.C)}, but needs {n} columns, one per state", "C")
            for letter, given, width in (("C", mode.C, n), ("D", mode.D, m)):
                if given is not None and given.shape != (self.p, width):
                    raise FieldError(
                        f"{letter}{where} is {_size(given)}, but must be {self.p} × {width}", letter
                    )

    def _share_output_matrix(self) -> None:
        """Give equal plants equal fields, whichever way their C and D were stated."""
        if all(mode.C is None and mode.D is None for mode in self.modes):
            return
        systems = self.systems
        is_plain = all(x.C == systems[0].C and x.D.is_zero() for x in systems)
        modes = tuple(Mode(x.A, x.B) if is_plain else Mode(*x) for x in systems)
        object.__setattr__(self, "modes", modes)
        object.__setattr__(self, "C", systems[0].C)

    @staticmethod
    def of(systems: Sequence[StateSpace], like: Plant) -> Plant:
        """The plant with these modes, and the time base and the names of another."""
        return replace(like, modes=tuple(Mode(*x) for x in systems), C=systems[0].C)

    @property
    def systems(self) -> tuple[StateSpace, ...]:
        """A, B, C and D of each mode."""
        zero = Matrix.zeros(self.p, self.m)
        return tuple(StateSpace(x.A, x.B, x.C or self.C, x.D or zero) for x in self.modes)

    @property
    def has_plain_output(self) -> bool:
        """Whether y = C x with one C in all modes, as the eigenstructure route needs."""
        return self.modes[0].C is None

    @property
    def n(self) -> int:
        """The number of states."""
        return self.modes[0].A.height

    @property
    def m(self) -> int:
        """The number of inputs."""
        return self.modes[0].B.width

    @property
    def p(self) -> int:
        """The number of outputs."""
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

    def leading(self, inputs: int, outputs: int) -> Plant:
        """The plant with only its first so many inputs and outputs."""
        if (inputs, outputs) == (self.m, self.p):
            return self
        u, y = range(inputs), range(outputs)
        modes = tuple(
            Mode(x.A, x.B.take_columns(u), x.C.take_rows(y), x.D.take_rows(y).take_columns(u))
            for x in self.systems
        )
        return replace(
            self,
            modes=modes,
            C=self.C.take_rows(y),
            input_names=self.input_names[:inputs],
            output_names=self.output_names[:outputs],
        )

    def is_assignable(self, eigenvalue: Rational) -> bool:
        """Whether an eigenvalue decays without changing sign."""
        return 0 <= eigenvalue < 1 if self.discrete else eigenvalue < 0


def default_names(letter: str, count: int) -> tuple[str, ...]:
    """The names of signals that the user did not name, such as x1, x2 and x3."""
    return tuple(f"{letter}{i}" for i in range(1, count + 1))


def _size(matrix: Matrix) -> str:
    return f"{matrix.height} × {matrix.width}"
