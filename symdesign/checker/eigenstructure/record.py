"""The record of a static design as typed data. Nothing here checks a claim."""

from dataclasses import dataclass
from typing import Any

from symdesign.checker.documents import Claims, Eigenvalues, Problem, read_claims, read_problem
from symdesign.checker.reading import (
    Matrix,
    Vector,
    read_integer,
    read_list,
    read_matrices,
    read_matrix,
    read_table,
    read_vector,
    require,
)
from symdesign.checker.version import FORMAT


@dataclass(frozen=True)
class Record:
    """The keys that "The files" in docs/certificates.md specifies, with numbers as fractions."""

    problem: Problem
    F: list[Matrix]
    G: Matrix
    Kr: list[Matrix] | None
    partition: list[int]
    claims: Claims
    x_ss: Vector
    common_steady_state: bool
    V: Matrix
    P: Matrix
    Xr: Matrix | None
    shown_in: list[int]
    """Per column of V, its output from 1 on, or 0."""
    tuples: dict[int, Eigenvalues]
    """Per column of V after those of the hidden subspace."""
    input_evidence: Any
    """The proof of the input bounds, still unread; or None if none are claimed."""


def read_record(value: Any) -> Record:
    """The record in some JSON data. Raises if a key is missing, unknown or of the wrong shape."""
    keys = "format kind problem F G Kr partition outputs x_ss common_steady_state evidence"
    table = read_table(value, "the record", keys, "scope input_bounds")
    read_integer(table["format"], "format", 1, FORMAT)
    require(table["kind"] == "design", "it must be a design record")
    problem = read_problem(table["problem"])
    n, m, p, count = problem.sizes
    require(problem.is_plain, "static gains need an exact model, with one C and no D")
    claims = read_claims(table, problem, "evidence")
    require(claims.scope == "switching", "the scope of static gains must be switching")
    own_keys = "V P Xr eigenvectors" + " inputs" * (claims.input_bounds is not None)
    evidence = read_table(table["evidence"], "evidence", own_keys)
    P = read_matrix(evidence["P"], "P", None, None)
    require(len(P) <= n and all(len(row) == len(P) for row in P), "P must be square, and fit in V")

    def read_eigenvector(item: Any, place: str) -> tuple[int, Eigenvalues]:
        fields = read_table(item, place, "output eigenvalues")
        output = read_integer(fields["output"], f"{place}.output", 0, p)
        return output, tuple(read_vector(fields["eigenvalues"], f"{place}.eigenvalues", count))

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
        claims=claims,
        x_ss=read_vector(table["x_ss"], "x_ss", n),
        common_steady_state=table["common_steady_state"],
        V=read_matrix(evidence["V"], "V", n, n),
        P=P,
        Xr=read_matrix(evidence["Xr"], "Xr", n, p) if has_Kr else None,
        shown_in=[0] * len(P) + [output for output, _ in vectors],
        tuples={j: values for j, (_, values) in enumerate(vectors, len(P))},
        input_evidence=evidence.get("inputs"),
    )
