"""The problem and the claims of a record, as typed data. Nothing here checks a claim."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, repeat
from typing import Any, NamedTuple

from symdesign.checker.algebra import beside
from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrices,
    read_matrix,
    read_number,
    read_optional,
    read_table,
    read_vector,
    require,
    require_equal,
)

Claim = tuple[str, Callable[[], None]]
"""A statement, and the check that raises RejectedError unless it is proved."""

Eigenvalues = tuple[Fraction, ...]

GUARANTEES = ("none", "non-overshooting", "monotonic-from-x0", "monotonic")
"""Weakest first."""

SETTLED = Fraction(1, 50)
"""An output has settled once its error stays within this share of its step."""

_MOST_MODES = 256
_OPTIONAL_KEYS = """C name source time dt eigenvalues goal initial_states x0_box rounded_digits
    state_names input_names output_names plant_set whole_plant continuous_plant"""


class System(NamedTuple):
    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix


@dataclass(frozen=True)
class Problem:
    modes: list[System]
    corners: list[list[System]]
    """Per mode. The true plant is a weighted mean of these, plus an error within the radii."""
    radii: list[Matrix]
    """Per mode, how far each entry of [A B] may be off."""
    is_plain: bool
    """Whether the model is exact, with one C for all modes and no D."""
    discrete: bool
    time_unit: Fraction
    reference: Vector
    starts: list[tuple[Vector, Vector]]
    """x0, the further initial states and the box, each by its lower and upper corner."""
    names: list[Any]
    given: dict[int, list[Eigenvalues]]
    hidden_pairs: list[Matrix]
    """The given complex eigenvalues: per pair and mode, the real and the imaginary part."""
    rounded_digits: int | None

    @property
    def A(self) -> list[Matrix]:
        return [mode.A for mode in self.modes]

    @property
    def B(self) -> list[Matrix]:
        return [mode.B for mode in self.modes]

    @property
    def C(self) -> Matrix:
        """That of the first mode."""
        return self.modes[0].C

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        """n, m, p and the number of modes."""
        return len(self.C[0]), len(self.modes[0].B[0]), len(self.C), len(self.modes)

    def elapsed(self, time: Fraction) -> Fraction:
        """A time as the plant counts it: in discrete time, the whole samples that have passed."""
        return Fraction(time // self.time_unit) if self.discrete else time


class Output(NamedTuple):
    """What is claimed of one output."""

    name: Any
    guarantee: str
    settled_by: Fraction | None
    strays_by: Fraction | None
    evidence: Any


class Claims(NamedTuple):
    scope: str
    outputs: list[Output]
    input_bounds: Matrix | None
    """Per input, its lowest and its highest value."""


def read_problem(value: Any) -> Problem:
    table = read_table(value, "problem", "modes reference x0", _OPTIONAL_KEYS)
    modes = _read_modes(table)
    n, m, p, count = len(modes[0].A), len(modes[0].B[0]), len(modes[0].C), len(modes)
    time = table.get("time", "continuous")
    require(time in ("continuous", "discrete"), "problem.time must be continuous or discrete")
    dt = read_number(table.get("dt", 1), "problem.dt")
    if "dt" in table:
        require(time == "discrete" and dt > 0, "problem.dt must be positive, and time discrete")
    groups = ["hidden", *(f"y{k}" for k in range(1, p + 1))]
    keys = " ".join([*groups, "hidden_pairs"])
    given = dict(read_table(table.get("eigenvalues", {}), "problem.eigenvalues", "", keys))
    pairs = given.pop("hidden_pairs", [])
    digits = table.get("rounded_digits")
    corners, radii = [[mode] for mode in modes], [[[Fraction(0)] * (n + m)] * n] * count
    if "plant_set" in table:
        corners, radii = _read_plant_set(table["plant_set"], n, m, p, count)
        require(all(map(_reaches, corners, radii, modes)), "plant_set: a mode lies outside it")
    return Problem(
        modes,
        corners,
        radii,
        is_plain="C" in table and "plant_set" not in table,
        discrete=time == "discrete",
        time_unit=dt,
        reference=read_vector(table["reference"], "problem.reference", p),
        starts=_read_starts(table, n),
        names=read_list(table.get("output_names", groups[1:]), "problem.output_names", p, as_is),
        given={
            groups.index(key): list(map(tuple, read_matrix(rows, f"problem.{key}", None, count)))
            for key, rows in given.items()
        },
        hidden_pairs=read_list(
            pairs, "problem.hidden_pairs", None, lambda x, at: read_matrix(x, at, count, 2)
        ),
        rounded_digits=None if digits is None else read_integer(digits, "rounded_digits", 1, 10**4),
    )


def read_system(value: Any, place: str, n: int, m: int, p: int) -> System:
    """A, B, C and D for n states, m inputs and p outputs."""
    table = read_table(value, place, "A B C D")
    shapes = {"A": (n, n), "B": (n, m), "C": (p, n), "D": (p, m)}
    return System(*(read_matrix(table[key], f"{place}.{key}", *shapes[key]) for key in shapes))


def _read_modes(table: dict[str, Any]) -> list[System]:
    """Either C stands at the top and D is zero, or each mode has its own C and D."""
    keys = "A B" if "C" in table else "A B C D"
    modes = read_list(table["modes"], "problem.modes", None, lambda x, at: read_table(x, at, keys))
    require(0 < len(modes) <= _MOST_MODES, f"problem needs 1 to {_MOST_MODES} modes")
    C = read_matrix((table | modes[0])["C"], "problem.C", None, None)
    require(bool(C and C[0]), "problem needs a state and an output")
    n, p = len(C[0]), len(C)
    m = len(read_matrix(modes[0]["B"], "problem.B[0]", n, None)[0])
    require(m > 0, "problem needs an input")
    shared = {"C": table.get("C"), "D": [[0] * m] * p}
    return [read_system(shared | x, f"problem.modes[{q}]", n, m, p) for q, x in enumerate(modes)]


def _read_plant_set(
    value: Any, n: int, m: int, p: int, count: int
) -> tuple[list[list[System]], list[Matrix]]:
    def read_corners(item: Any, place: str) -> list[System]:
        return read_list(item, place, None, lambda x, at: read_system(x, at, n, m, p))

    table = read_table(value, "problem.plant_set", "corners radii", "ranges is_widened")
    corners = read_list(table["corners"], "plant_set.corners", count, read_corners)
    radii = read_matrices(table["radii"], "plant_set.radii", count, n, n + m)
    require(all(corners), "plant_set: each mode needs a corner")
    require(all(x >= 0 for R in radii for row in R for x in row), "plant_set: a radius is negative")
    return corners, radii


def _reaches(corners: list[System], radii: Matrix, nominal: System) -> bool:
    """Whether each entry of the nominal mode is one that the set allows at that place."""

    def entries(system: System) -> Vector:
        rows = beside(system.A, system.B) + beside(system.C, system.D)
        return [x for row in rows for x in row]

    slack = chain(*radii, repeat(0))  # C and D have no radii
    cells = zip(slack, *map(entries, (nominal, *corners)), strict=False)
    return all(min(ends) - radius <= x <= max(ends) + radius for radius, x, *ends in cells)


def _read_starts(table: dict[str, Any], n: int) -> list[tuple[Vector, Vector]]:
    states = [read_vector(table["x0"], "problem.x0", n)]
    states += read_matrix(table.get("initial_states", []), "problem.initial_states", None, n)
    starts = [(state, state) for state in states]
    if "x0_box" in table:
        lower, upper = read_matrix(table["x0_box"], "problem.x0_box", 2, n)
        require(all(a <= b for a, b in zip(lower, upper, strict=True)), "problem.x0_box is empty")
        starts.append((lower, upper))
    return starts


def read_claims(record: dict[str, Any], problem: Problem, own_key: str) -> Claims:
    """The claims that both routes make. Each route adds one key of its own to every output."""
    _, m, p, _ = problem.sizes
    has_times = record["format"] > 1
    for key in ("scope", "input_bounds"):
        require((key in record) == has_times, f"the key {key} belongs in every format after 1")

    def read_output(item: Any, place: str) -> Output:
        table = read_table(item, place, f"name guarantee {own_key}" + " settled_by" * has_times)
        require(table["guarantee"] in GUARANTEES, f"{place} claims an unknown guarantee")
        time, strays = (
            read_optional(table.get(key), f"{place}.{key}", read_number)
            for key in ("settled_by", "strays_by")
        )
        require(time is None or time >= 0, f"{place}.settled_by is negative")
        return Output(table["name"], table["guarantee"], time, strays, table.get("evidence"))

    outputs = read_list(record["outputs"], "outputs", p, read_output)
    require_equal([output.name for output in outputs], problem.names, "the name of outputs")
    scope = record.get("scope", "switching")
    require(scope in ("switching", "each-mode"), "scope must be switching or each-mode")
    bounds = record.get("input_bounds")
    return Claims(
        scope,
        outputs,
        read_optional(bounds, "input_bounds", lambda x, at: read_matrix(x, at, m, 2)),
    )
