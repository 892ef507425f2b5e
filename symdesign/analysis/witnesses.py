"""The obstacles to a design, as data. Each one holds the witness that proves it.

See "Impossible and not found" in docs/method.md. Modes, inputs and outputs are counted from 0.
Below, `rest` is 0 in continuous time and 1 in discrete time.
"""

from dataclasses import dataclass
from enum import Enum
from typing import ClassVar, Literal, NamedTuple

from symdesign.analysis.noise import BrokenRelation
from symdesign.exact import Matrix, Rational
from symdesign.exact.spectrum import Factor
from symdesign.model import Eigenvalues, Range, StateSpace, Vector
from symdesign.model.problem import Complex, ControllerChoice


class RulesOut(Enum):
    """The controllers that an obstacle rules out, the widest class first."""

    ALL = "all"
    """Every controller, with a state or without."""
    SWITCHING = "switching"
    """Those that hold y at r under arbitrary switching: static and filtered, but not integral."""
    GIVEN = "given-eigenvalues"
    """Static gains with the given eigenvalues or partition, on shared eigenvectors."""

    def covers(self, kind: ControllerChoice) -> bool:
        """Whether no controller of this kind is left. For "any", that means none of any kind."""
        if self is RulesOut.SWITCHING:
            return kind in ("static", "filtered")
        return self is RulesOut.ALL or kind == "static"


class Member(NamedTuple):
    """One mode of one plant that the design must serve."""

    mode: int
    system: StateSpace
    origin: Literal["nominal", "corner", "weakest"] = "nominal"
    """A corner is one of the plant set. "weakest" has B as near to zero as the set allows."""


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """A proof that no controller of some class meets the goal."""

    rules_out: ClassVar[RulesOut] = RulesOut.ALL

    is_delicate: bool = False
    """True if the obstacle was seen to vanish under a change in the last digits of the plant."""


@dataclass(frozen=True)
class Unstabilisable(Obstacle):
    """No input reaches some unstable eigenvalues.

    With f the polynomial of the first factor, the row w has w f(A) = 0 and w A^i B = 0 for all i.
    So w is a left eigenvector if f has degree 1, and otherwise spans a left invariant subspace.
    """

    member: Member
    eigenvalues: tuple[Factor, ...]
    w: Vector


@dataclass(frozen=True)
class UnheldReference(Obstacle):
    """One mode has no steady state with y = r.

    The rows w and c have w (A − rest·I) + c C = 0 and w B + c D = 0. So c y = 0 at every steady
    state, while c r is not zero.
    """

    member: Member
    w: Vector
    c: Vector
    cause: Literal["dependent-outputs", "too-few-inputs", "zero-at-rest"]


@dataclass(frozen=True)
class ExceededLimit(Obstacle):
    """Every steady state with y = r needs an input beyond its limits.

    The rows w, c and g have w (A − rest·I) + c C = 0 and w B + c D = g. So g u = c r at every such
    steady state. That value is `needed`, and within the limits g u only covers `available`.
    """

    member: Member
    w: Vector
    c: Vector
    g: Vector
    needed: Rational
    available: Range


@dataclass(frozen=True)
class NotMonotonic(Obstacle):
    """These outputs cannot all be monotonic from every state.

    An error of zero would have to stay zero. Either no input keeps it so from the offset `state`,
    or the inputs that do so cancel the unstable `zeros`.
    """

    member: Member
    outputs: tuple[int, ...]
    state: Vector | None = None
    zeros: tuple[Factor, ...] = ()


@dataclass(frozen=True)
class NoSharedSteadyState(Obstacle):
    """Each steady state that the modes share, even up to hidden states, has c y = 0 ≠ c r."""

    rules_out = RulesOut.SWITCHING

    c: Vector
    hidden: Matrix
    """A basis of V*, the largest subspace that all modes can hide from the outputs."""
    noise: BrokenRelation | None = None


@dataclass(frozen=True)
class VisibleMove(Obstacle):
    """After a switch, the state cannot reach its new steady state without showing in y.

    The `move` between the two steady states lies outside the stable zero dynamics of the new mode.
    """

    rules_out = RulesOut.SWITCHING

    from_mode: int
    mode: int
    move: Vector
    zeros: tuple[Factor, ...]
    noise: BrokenRelation | None = None


@dataclass(frozen=True)
class MissingEigenvalue(Obstacle):
    """The given eigenvalues leave out one that no input moves. w is as for `Unstabilisable`."""

    rules_out = RulesOut.GIVEN

    mode: int
    eigenvalue: Factor
    w: Vector


@dataclass(frozen=True)
class TooManyHidden(Obstacle):
    """The outputs leave `count` eigenvalues to hide, which is more than V* has dimensions."""

    rules_out = RulesOut.GIVEN

    count: int
    hidden: Matrix


class GivenTuple(NamedTuple):
    """An eigenvalue tuple of the problem, with the group in which the user put it."""

    group: int
    """0 for a hidden tuple, or else its output counted from 1."""
    eigenvalues: Eigenvalues


@dataclass(frozen=True)
class DependentEigenvectors(Obstacle):
    """These tuples and `unnamed` hidden ones have eigenvectors that span only `rank` dimensions."""

    rules_out = RulesOut.GIVEN

    tuples: tuple[GivenTuple, ...]
    unnamed: int
    rank: int


@dataclass(frozen=True)
class UnsharedPair(Obstacle):
    """No hidden eigenvector of all modes has this complex tuple: the pencil has full rank there."""

    rules_out = RulesOut.GIVEN

    pair: tuple[Complex, ...]
