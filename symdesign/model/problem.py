"""A plant, a set-point, and what the design must achieve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import product
from typing import Literal, NamedTuple

from symdesign import limits
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, ZERO, round_significant, short_text
from symdesign.model.plant import Eigenvalues, FieldError, Plant, Vector
from symdesign.model.plant_set import PlantSet, Range
from symdesign.text import counted, option

SETTLING_TOLERANCE = Rational(1, 50)
"""An output has settled once its error stays within this share of its step: the usual 2%."""

ControllerChoice = Literal["static", "filtered", "integral", "any"]
Objective = Literal["balanced", "gain"]


class Guarantee(Enum):
    """What an output does under arbitrary switching, weakest first."""

    NONE = "none"
    NON_OVERSHOOTING = "non-overshooting"
    MONOTONIC_FROM_X0 = "monotonic-from-x0"
    MONOTONIC = "monotonic"

    def implies(self, other: Guarantee) -> bool:
        """Whether this guarantee is at least as strong as the other."""
        order = list(Guarantee)
        return order.index(self) >= order.index(other)


@dataclass(frozen=True)
class Box:
    """All states between two corners."""

    lower: Vector
    upper: Vector

    @property
    def centre(self) -> Vector:
        """The state in the middle of the box."""
        return tuple((a + b) / 2 for a, b in zip(self.lower, self.upper, strict=True))

    @property
    def radius(self) -> Vector:
        """Half the width of the box, state by state."""
        return tuple((b - a) / 2 for a, b in zip(self.lower, self.upper, strict=True))

    def centre_and_sides(self, origin: Matrix) -> Matrix:
        """As columns: the centre less the origin, and then the half-side along each state."""
        return Matrix.hstack(Matrix.column(self.centre) - origin, Matrix.diagonal(self.radius))

    def centre_and_wide_sides(self, origin: Matrix) -> Matrix:
        """The same, without the half-sides that are zero."""
        wide = (j for j, radius in enumerate(self.radius, 1) if radius != 0)
        return self.centre_and_sides(origin).take_columns([0, *wide])

    def corners(self, matters: Iterable[bool]) -> Iterator[Vector]:
        """The corners that differ in the states that matter: lower first, the last state fastest.

        A record lists its proofs in this order.
        """
        sides = zip(self.lower, self.upper, matters, strict=True)
        return product(*((a, b) if a != b and varies else (a,) for a, b, varies in sides))


class Band(NamedTuple):
    """Bounds on real parts, or on moduli in discrete time."""

    fast: Rational
    slow: Rational

    def holds(self, eigenvalue: Rational) -> bool:
        """Whether a real eigenvalue lies in the band."""
        return bool(self.fast <= eigenvalue <= self.slow)


class Complex(NamedTuple):
    """A complex eigenvalue."""

    real: Rational
    imag: Rational


@dataclass(frozen=True)
class Goal:
    """What the design must achieve, and what its search should aim for."""

    guarantees: tuple[Guarantee, ...] = ()
    """The least that each output must get. Left out, it is non-overshooting."""
    partition: tuple[int, ...] | None = None
    band: tuple[Rational, Rational] | None = None
    """(fast, slow): real parts, or moduli in discrete time."""
    settling_time: Rational | None = None
    """When each error is within 2% of its step for good: in samples if there is no dt."""
    input_weights: Vector | None = None
    """Row i of each F_q counts input_weights[i] times when gains are compared."""
    controller: ControllerChoice | None = None
    """None leaves the choice to `Problem.controller`."""
    same_gains: bool = False
    """Whether all modes must have the same gains, because the controller cannot see the mode."""
    input_limits: tuple[Range | None, ...] | None = None
    """Per input, the range that u must never leave, or None for an input without a limit."""
    objective: Objective | None = None
    """What the search aims for. None means "balanced"."""


@dataclass(frozen=True)
class Problem:
    """All that a design must serve. Making one checks that its parts fit together.

    The reference is all ones by default. If x0 is left out, it is the first of `initial_states`,
    or else the centre of `x0_box`, or else zero.
    """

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
    """Set if the matrices were rounded to this many significant digits."""
    plant_set: PlantSet | None = None
    """The plants that the design must serve, if `plant` is only the nominal one."""
    whole_plant: Plant | None = None
    """`plant` with more signals, if there are any: the disturbances follow the driven inputs, and
    the watched outputs follow the steered ones. No claim is about those signals."""
    continuous_plant: Plant | None = None
    """If `plant` was sampled: the whole plant before that. The claims are for the sampled one."""
    hidden_pairs: tuple[tuple[Complex, ...], ...] = ()
    """The given hidden tuples that are complex. Each stands for itself and its conjugate, and so
    counts twice. `eigenvalues[0]` holds the real ones."""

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
        advice = f". For outputs that are only to be shown, give {option('watch')}"
        per_output = "output" + advice * (len(self.reference) <= self.plant.m < p)
        _check_length("reference", self.reference, p, per_output)
        _check_length("x0", self.x0, n, "state")
        self._check_goal()
        self._check_eigenvalues()
        self._check_counts()
        self._check_rounded()
        self._check_related_plants()

    @property
    def starts(self) -> tuple[Box, ...]:
        """Every set of initial states that the guarantees cover, x0 first."""
        points = tuple(Box(x, x) for x in (self.x0, *self.initial_states))
        return points + ((self.x0_box,) if self.x0_box else ())

    @property
    def steps(self) -> Vector:
        """How far each output has to go: r − C x0, with the C of the first mode."""
        return (Matrix.column(self.reference) - self.plant.C @ Matrix.column(self.x0)).entries

    @property
    def plants(self) -> PlantSet:
        """Every plant that the design must serve. For an exact model, that is `plant` alone."""
        return self.plant_set or PlantSet.exactly(self.plant)

    @property
    def watched_names(self) -> tuple[str, ...]:
        """The names of the outputs that are shown, but not steered."""
        return (self.whole_plant or self.plant).output_names[self.plant.p :]

    @property
    def disturbance_names(self) -> tuple[str, ...]:
        """The names of the inputs that the controller does not drive."""
        return (self.whole_plant or self.plant).input_names[self.plant.m :]

    @property
    def static_hindrance(self) -> Literal["outputs", "plant_set", "same_gains"] | None:
        """What in this problem the eigenstructure route cannot take, if anything."""
        if not self.plant.has_plain_output:
            return "outputs"
        if self.plant_set is not None:
            return "plant_set"
        return "same_gains" if self.goal.same_gains and len(self.plant.modes) > 1 else None

    @property
    def controller(self) -> ControllerChoice:
        """The kind asked for. By default it is static wherever that route takes the problem."""
        return self.goal.controller or ("any" if self.static_hindrance else "static")

    @property
    def fixed_counts(self) -> tuple[int | None, ...]:
        """Each d_k that the user fixed, by a partition or by a list of eigenvalues."""
        return self.goal.partition or self._given_counts

    @property
    def _given_counts(self) -> tuple[int | None, ...]:
        hidden, *shown = (None if given is None else len(given) for given in self.eigenvalues)
        return (None if hidden is None else hidden + 2 * len(self.hidden_pairs), *shown)

    def group_name(self, k: int) -> str:
        """The name of output k, counted from 1, or "hidden" for 0."""
        return "hidden" if k == 0 else self.plant.output_names[k - 1]

    def _check_states(self) -> None:
        n = self.plant.n
        if len(self.initial_states) > limits.INITIAL_STATES:
            raise _fault(
                "initial_states", f"the limit is {limits.INITIAL_STATES}; use x0_box for more"
            )
        for i, state in enumerate(self.initial_states, 1):
            _check_length("initial_states", state, n, "state", f", state {i}")
        if self.x0_box is not None:
            _check_length("x0_box", self.x0_box.lower, n, "state", ", lower corner")
            _check_length("x0_box", self.x0_box.upper, n, "state", ", upper corner")
            if any(r < 0 for r in self.x0_box.radius):
                raise _fault("x0_box", "give [lower, upper], with lower ≤ upper in every state")

    def _check_goal(self) -> None:
        goal, plant = self.goal, self.plant
        _check_length("guarantee", goal.guarantees, plant.p, "output")
        if goal.band is not None:
            fast, slow = goal.band
            if not (fast <= slow and plant.is_assignable(fast) and plant.is_assignable(slow)):
                rule = "0 ≤ fast ≤ slow < 1" if plant.discrete else "fast ≤ slow < 0"
                example = "[0.2, 0.9]" if plant.discrete else "[-8, -0.5]"
                raise _fault("band", f"give [fast, slow] with {rule}, such as {example}")
        if goal.settling_time is not None and goal.settling_time <= 0:
            raise _fault("settling_time", "it must be positive")
        if goal.input_weights is not None:
            _check_length("input_weights", goal.input_weights, plant.m, "input")
            if min(goal.input_weights) <= 0:
                raise _fault("input_weights", "each must be positive")
        if goal.input_limits is not None:
            _check_length("input_limits", goal.input_limits, plant.m, "input")
            if any(limit.low >= limit.high for limit in goal.input_limits if limit):
                raise _fault("input_limits", "give a positive size, or [low, high] with low < high")

    def _check_related_plants(self) -> None:
        plant, whole = self.plant, self.whole_plant or self.plant
        if self.plant_set is not None:
            self.plant_set.check_around(plant)
        is_larger = whole.n == plant.n and whole.m >= plant.m and whole.p >= plant.p
        if not is_larger or whole.leading(plant.m, plant.p) != plant:
            raise _fault("whole_plant", "its first inputs and outputs must give the plant")
        if (before := self.continuous_plant) is not None:
            sizes = [(x.n, x.m, x.p, len(x.modes)) for x in (before, whole)]
            if before.discrete or plant.dt is None or sizes[0] != sizes[1]:
                raise _fault("continuous_plant", "it does not fit the sampled plant")

    def _check_eigenvalues(self) -> None:
        plant, modes = self.plant, len(self.plant.modes)
        _check_length("eigenvalues", self.eigenvalues, plant.p + 1, "output, after the hidden ones")
        for k, given in enumerate(self.eigenvalues):
            for i, values in enumerate(given or (), 1):
                part = f".{self.group_name(k)}, tuple {i}"
                _check_length("eigenvalues", values, modes, "mode", part)
                for value in values:
                    if not plant.is_assignable(value):
                        rule = "lie in [0, 1)" if plant.discrete else "be negative"
                        raise _fault("eigenvalues", f"{short_text(value)} must {rule}", part)
        for i, pair in enumerate(self.hidden_pairs, 1):
            part = f".hidden, complex pair {i}"
            _check_length("eigenvalues", pair, modes, "mode", part)
            if not all(a * a + b * b < 1 if plant.discrete else a < 0 for a, b in pair):
                rule = "modulus must be below 1" if plant.discrete else "real part must be negative"
                raise _fault("eigenvalues", f"its {rule}", part)
            if self.eigenvalues[0] is None or not any(value.imag for value in pair):
                raise _fault("eigenvalues", "give it among the hidden ones, as a+bj and a-bj", part)

    def _check_counts(self) -> None:
        n, p, partition = self.plant.n, self.plant.p, self.goal.partition
        key = "eigenvalues" if partition is None else "partition"
        if partition is not None:
            _check_length(key, partition, p + 1, "output, after d_0")
            for k, (count, given) in enumerate(zip(partition, self._given_counts, strict=True)):
                if given not in (None, count):
                    name, share = self.group_name(k), counted(count, "eigenvalue")
                    raise _fault(key, f"{name} gets {share}, but eigenvalues.{name} lists {given}")
        counts = self.fixed_counts
        for k, fixed in enumerate(counts):
            if fixed is not None and fixed < min(k, 1):
                raise _fault(key, f"{self.group_name(k)} needs at least {min(k, 1)}")
        total = sum(min(k, 1) if count is None else count for k, count in enumerate(counts))
        if counts != (None,) * (p + 1) and (total > n or (total < n and None not in counts)):
            raise _fault(
                key,
                f"this makes {total} eigenvalue tuples, but the plant has {n} states. "
                "A bare number is a tuple of its own: [-2, -3] is two tuples, [[-2, -3]] one pair",
            )

    def _check_rounded(self) -> None:
        digits = self.rounded_digits
        values = (x for system in self.plant.systems for M in system for x in M.entries)
        if digits is not None and not (
            1 <= digits <= limits.DIGITS and all(round_significant(x, digits) == x for x in values)
        ):
            raise _fault("rounded_digits", f"the matrices do not have {digits} digits; remove it")


def _fault(key: str, message: str, part: str = "") -> FieldError:
    return FieldError(f"{key}{part}: {message}", key)


def _check_length(key: str, values: Sized, count: int, per: str, part: str = "") -> None:
    if len(values) != count:
        found = counted(len(values), "entry", "entries")
        raise FieldError(f"{key}{part} has {found}, but needs {count}: one per {per}", key)
