"""A plant, a set-point, and what the design must achieve."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, ZERO, round_significant, short_text
from symdesign.model.plant import Eigenvalues, Mode, Plant, Vector


class Guarantee(Enum):
    """What an output does under arbitrary switching, weakest first."""

    NONE = "none"
    NON_OVERSHOOTING = "non-overshooting"
    MONOTONIC_FROM_X0 = "monotonic-from-x0"
    MONOTONIC = "monotonic"

    def implies(self, other: Guarantee) -> bool:
        order = list(Guarantee)
        return order.index(self) >= order.index(other)


@dataclass(frozen=True)
class Box:
    """All states between two corners."""

    lower: Vector
    upper: Vector

    @property
    def centre(self) -> Vector:
        return tuple((a + b) / 2 for a, b in zip(self.lower, self.upper, strict=True))

    @property
    def radius(self) -> Vector:
        return tuple((b - a) / 2 for a, b in zip(self.lower, self.upper, strict=True))


class Band(NamedTuple):
    """Bounds on real parts, or on moduli in discrete time."""

    fast: Rational
    slow: Rational

    def holds(self, eigenvalue: Rational) -> bool:
        return bool(self.fast <= eigenvalue <= self.slow)


@dataclass(frozen=True)
class Goal:
    guarantees: tuple[Guarantee, ...] = ()
    """The least that each output must get. Left out, it is non-overshooting."""
    partition: tuple[int, ...] | None = None
    band: tuple[Rational, Rational] | None = None
    """(fast, slow): real parts, or moduli in discrete time."""
    settling_time: Rational | None = None
    """When each error is within 2% of its step for good: in samples if there is no dt."""
    input_weights: Vector | None = None
    """Row i of each F_q counts input_weights[i] times when gains are compared."""


@dataclass(frozen=True)
class Problem:
    """Left out, the reference is all ones, and x0 is the first state given otherwise, or zero."""

    plant: Plant
    reference: Vector = ()
    x0: Vector = ()
    eigenvalues: tuple[tuple[Eigenvalues, ...] | None, ...] = ()
    """For k = 0 (hidden), 1, …, p: the given tuples, or None where the design chooses."""
    goal: Goal = field(default_factory=Goal)
    initial_states: tuple[Vector, ...] = ()
    """Further states from which the guarantees must hold."""
    x0_box: Box | None = None
    name: str = ""
    source: str = ""
    rounded_digits: int | None = None
    """Set if A, B and C were rounded to this many significant digits."""

    def __post_init__(self) -> None:
        n, p = self.plant.n, self.plant.p
        self._check_states()
        first = (*self.initial_states, self.x0_box.centre if self.x0_box else (ZERO,) * n)[0]
        guarantees = self.goal.guarantees or (Guarantee.NON_OVERSHOOTING,) * p
        for name, value in (
            ("reference", self.reference or (ONE,) * p),
            ("x0", self.x0 or first),
            ("eigenvalues", self.eigenvalues or (None,) * (p + 1)),
            ("goal", replace(self.goal, guarantees=guarantees)),
        ):
            object.__setattr__(self, name, value)
        _check_length("reference", self.reference, p, "output")
        _check_length("x0", self.x0, n, "state")
        self._check_goal()
        self._check_eigenvalues()
        self._check_counts()
        self._check_rounded()

    @property
    def starts(self) -> tuple[Box, ...]:
        """Every set of initial states that the guarantees cover, x0 first."""
        points = tuple(Box(x, x) for x in (self.x0, *self.initial_states))
        return points + ((self.x0_box,) if self.x0_box else ())

    @property
    def steps(self) -> Vector:
        """r − C x0."""
        return (Matrix.column(self.reference) - self.plant.C @ Matrix.column(self.x0)).entries

    @property
    def fixed_counts(self) -> tuple[int | None, ...]:
        """Each d_k that the user fixed, by a partition or by a list of eigenvalues."""
        return self.goal.partition or tuple(
            None if given is None else len(given) for given in self.eigenvalues
        )

    def group_name(self, k: int) -> str:
        return "hidden" if k == 0 else self.plant.output_names[k - 1]

    def rounded(self, digits: int) -> Problem:
        """The problem with A, B and C rounded to `digits` significant digits.

        An entry below 10^-digits of the largest one in its matrix counts as noise, and becomes 0.
        """
        if not 1 <= digits <= limits.DIGITS:
            raise InputError(f"round the model to 1 … {limits.DIGITS} digits, not {digits}")
        return replace(self, plant=_round_plant(self.plant, digits), rounded_digits=digits)

    def _check_states(self) -> None:
        n = self.plant.n
        if len(self.initial_states) > limits.INITIAL_STATES:
            raise InputError(
                f"initial_states: the limit is {limits.INITIAL_STATES}; use x0_box for more"
            )
        for i, state in enumerate(self.initial_states, 1):
            _check_length(f"initial_states, state {i}", state, n, "state")
        if self.x0_box is not None:
            _check_length("x0_box, lower corner", self.x0_box.lower, n, "state")
            _check_length("x0_box, upper corner", self.x0_box.upper, n, "state")
            if any(r < 0 for r in self.x0_box.radius):
                raise InputError("x0_box: give [lower, upper], with lower ≤ upper in every state")

    def _check_goal(self) -> None:
        goal, plant = self.goal, self.plant
        _check_length("goal.guarantee", goal.guarantees, plant.p, "output")
        if goal.band is not None:
            fast, slow = goal.band
            if not (fast <= slow and plant.is_assignable(fast) and plant.is_assignable(slow)):
                rule = "0 ≤ fast ≤ slow < 1" if plant.discrete else "fast ≤ slow < 0"
                example = "[0.2, 0.9]" if plant.discrete else "[-8, -0.5]"
                raise InputError(f"goal.band: give [fast, slow] with {rule}, such as {example}")
        if goal.settling_time is not None and goal.settling_time <= 0:
            raise InputError("goal.settling_time must be positive")
        if goal.input_weights is not None:
            _check_length("goal.input_weights", goal.input_weights, plant.m, "input")
            if min(goal.input_weights) <= 0:
                raise InputError("goal.input_weights must be positive")

    def _check_eigenvalues(self) -> None:
        plant = self.plant
        _check_length("eigenvalues", self.eigenvalues, plant.p + 1, "output, after the hidden ones")
        for k, given in enumerate(self.eigenvalues):
            for i, values in enumerate(given or (), 1):
                place = f"eigenvalues.{self.group_name(k)}, tuple {i}"
                _check_length(place, values, len(plant.modes), "mode")
                for value in values:
                    if not plant.is_assignable(value):
                        rule = "lie in [0, 1)" if plant.discrete else "be negative"
                        raise InputError(f"{place}: {short_text(value)} must {rule}")

    def _check_counts(self) -> None:
        n, p, partition = self.plant.n, self.plant.p, self.goal.partition
        place = "eigenvalues" if partition is None else "goal.partition"
        if partition is not None:
            _check_length(place, partition, p + 1, "output, after d_0")
            for k, (count, given) in enumerate(zip(partition, self.eigenvalues, strict=True)):
                if given is not None and len(given) != count:
                    raise InputError(
                        f"{place} gives {self.group_name(k)} {count} eigenvalues, "
                        f"but eigenvalues.{self.group_name(k)} lists {len(given)}"
                    )
        counts = self.fixed_counts
        for k, fixed in enumerate(counts):
            if fixed is not None and fixed < min(k, 1):
                raise InputError(f"{place}: {self.group_name(k)} needs at least {min(k, 1)}")
        total = sum(min(k, 1) if count is None else count for k, count in enumerate(counts))
        if counts != (None,) * (p + 1) and (total > n or (total < n and None not in counts)):
            raise InputError(
                f"{place}: this makes {total} eigenvalue tuples, but the plant has {n} states. "
                "A bare number is a tuple of its own: [-2, -3] is two tuples, [[-2, -3]] one pair"
            )

    def _check_rounded(self) -> None:
        digits = self.rounded_digits
        if digits is not None and not (
            1 <= digits <= limits.DIGITS and _round_plant(self.plant, digits) == self.plant
        ):
            raise InputError(f"rounded_digits: A, B and C do not have {digits} digits; remove it")


def _round_plant(plant: Plant, digits: int) -> Plant:
    def cut(matrix: Matrix) -> Matrix:
        short = matrix.map(lambda x: round_significant(x, digits))
        noise = short.largest() / Rational(10) ** digits
        return short.map(lambda x: x if abs(x) >= noise else ZERO)

    modes = tuple(Mode(cut(mode.A), cut(mode.B)) for mode in plant.modes)
    return replace(plant, modes=modes, C=cut(plant.C))


def _check_length(place: str, values: tuple[object, ...], count: int, per: str) -> None:
    if len(values) != count:
        raise InputError(f"{place} has {len(values)} entries, but needs {count}: one per {per}")
