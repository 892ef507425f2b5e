"""The problem and the design record as typed data. Nothing here checks a claim."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symdesign.checker.reading import (
    Matrix,
    Vector,
    as_is,
    read_integer,
    read_list,
    read_matrices,
    read_matrix,
    read_number,
    read_table,
    read_vector,
    require,
)

Eigenvalues = tuple[Fraction, ...]
GUARANTEES = ("none", "non-overshooting", "monotonic-from-x0", "monotonic")

_MOST_MODES = 256
_OPTIONAL_KEYS = """name source time dt eigenvalues goal initial_states x0_box rounded_digits
    state_names input_names output_names"""


@dataclass(frozen=True)
class Problem:
    A: list[Matrix]
    B: list[Matrix]
    C: Matrix
    discrete: bool
    reference: Vector
    starts: list[tuple[Vector, Vector]]
    """x0, the further initial states and the box, each by its lower and upper corner."""
    names: list[Any]
    given: dict[int, list[Eigenvalues]]
    rounded_digits: int | None

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        """n, m, p and the number of modes."""
        return len(self.C[0]), len(self.B[0][0]), len(self.C), len(self.A)


@dataclass(frozen=True)
class Record:
    problem: Problem
    F: list[Matrix]
    G: Matrix
    Kr: list[Matrix] | None
    partition: list[int]
    outputs: list[dict[str, Any]]
    x_ss: Vector
    common_steady_state: bool
    V: Matrix
    P: Matrix
    Xr: Matrix | None
    shown_in: list[int]
    """Per column of V, its output from 1 on, or 0."""
    tuples: dict[int, Eigenvalues]
    """Per column of V after those of the hidden subspace."""


def read_problem(value: Any) -> Problem:
    table = read_table(value, "problem", "modes C reference x0", _OPTIONAL_KEYS)
    C = read_matrix(table["C"], "problem.C", None, None)
    modes = read_list(table["modes"], "problem.modes", None, lambda x, at: read_table(x, at, "A B"))
    require(bool(C and C[0] and modes), "problem needs a mode, a state and an output")
    require(len(modes) <= _MOST_MODES, f"problem may have {_MOST_MODES} modes at most")
    n, p, count = len(C[0]), len(C), len(modes)
    m = len(read_matrix(modes[0]["B"], "problem.B[0]", n, None)[0])
    require(m > 0, "problem needs an input")
    time = table.get("time", "continuous")
    require(time in ("continuous", "discrete"), "problem.time must be continuous or discrete")
    if "dt" in table:
        dt = read_number(table["dt"], "problem.dt")
        require(time == "discrete" and dt > 0, "problem.dt must be positive, and time discrete")
    groups = ["hidden", *(f"y{k}" for k in range(1, p + 1))]
    given = read_table(table.get("eigenvalues", {}), "problem.eigenvalues", "", " ".join(groups))
    digits = table.get("rounded_digits")
    return Problem(
        A=read_matrices([mode["A"] for mode in modes], "problem.A", count, n, n),
        B=read_matrices([mode["B"] for mode in modes], "problem.B", count, n, m),
        C=C,
        discrete=time == "discrete",
        reference=read_vector(table["reference"], "problem.reference", p),
        starts=_read_starts(table, n),
        names=read_list(table.get("output_names", groups[1:]), "problem.output_names", p, as_is),
        given={
            groups.index(key): list(map(tuple, read_matrix(rows, f"problem.{key}", None, count)))
            for key, rows in given.items()
        },
        rounded_digits=None if digits is None else read_integer(digits, "rounded_digits", 1, 10**4),
    )


def _read_starts(table: dict[str, Any], n: int) -> list[tuple[Vector, Vector]]:
    states = [read_vector(table["x0"], "problem.x0", n)]
    states += read_matrix(table.get("initial_states", []), "problem.initial_states", None, n)
    starts = [(state, state) for state in states]
    if "x0_box" in table:
        lower, upper = read_matrix(table["x0_box"], "problem.x0_box", 2, n)
        require(all(a <= b for a, b in zip(lower, upper, strict=True)), "problem.x0_box is empty")
        starts.append((lower, upper))
    return starts


def read_record(value: Any) -> Record:
    keys = "format kind problem F G Kr partition outputs x_ss common_steady_state evidence"
    table = read_table(value, "the record", keys)
    read_integer(table["format"], "format", 1, 1)
    require(table["kind"] == "design", "it must be a design record")
    problem = read_problem(table["problem"])
    n, m, p, count = problem.sizes
    evidence = read_table(table["evidence"], "evidence", "V P Xr eigenvectors")
    P = read_matrix(evidence["P"], "P", None, None)
    require(len(P) <= n and all(len(row) == len(P) for row in P), "P must be square, and fit in V")

    def read_eigenvector(item: Any, place: str) -> tuple[int, Eigenvalues]:
        fields = read_table(item, place, "output eigenvalues")
        output = read_integer(fields["output"], f"{place}.output", 0, p)
        return output, tuple(read_vector(fields["eigenvalues"], f"{place}.eigenvalues", count))

    def read_output(item: Any, place: str) -> dict[str, Any]:
        fields = read_table(item, place, "name guarantee evidence")
        require(fields["guarantee"] in GUARANTEES, f"{place} claims an unknown guarantee")
        return fields

    vectors = read_list(evidence["eigenvectors"], "eigenvectors", n - len(P), read_eigenvector)
    require(isinstance(table["common_steady_state"], bool), "common_steady_state must be a boolean")
    has_Kr = table["Kr"] is not None or evidence["Xr"] is not None
    return Record(
        problem,
        F=read_matrices(table["F"], "F", count, m, n),
        G=read_matrix(table["G"], "G", count, m),
        Kr=read_matrices(table["Kr"], "Kr", count, m, p) if has_Kr else None,
        partition=read_list(
            table["partition"], "partition", p + 1, lambda x, at: read_integer(x, at, 0, n)
        ),
        outputs=read_list(table["outputs"], "outputs", p, read_output),
        x_ss=read_vector(table["x_ss"], "x_ss", n),
        common_steady_state=table["common_steady_state"],
        V=read_matrix(evidence["V"], "V", n, n),
        P=P,
        Xr=read_matrix(evidence["Xr"], "Xr", n, p) if has_Kr else None,
        shown_in=[0] * len(P) + [output for output, _ in vectors],
        tuples={j: values for j, (_, values) in enumerate(vectors, len(P))},
    )
