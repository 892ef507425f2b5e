"""Design records and certificates: JSON in which every exact number is a string."""

import json
import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

from symdesign import limits
from symdesign.analysis.ranks import GenericSpan
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import parse
from symdesign.formats.document import build_problem, problem_document
from symdesign.formats.output import write_file
from symdesign.model import Design, Eigenvector, Guarantee, OutputClaim, Problem
from symdesign.model.gains import Assessment

FORMAT = 1

_OTHER_KINDS = (
    ".mat",
    ".m",
    ".npz",
    ".csv",
    ".toml",
    ".h",
    ".tex",
    ".html",
    ".svg",
    ".pdf",
    ".png",
)


def record_document(design: Design) -> dict[str, Any]:
    names = design.problem.plant.output_names
    return {
        "format": FORMAT,
        "kind": "design",
        "problem": problem_document(design.problem),
        "F": [F.to_strings() for F in design.F],
        "G": [_strings(G.entries) for G in design.G],
        "Kr": None if design.Kr is None else [Kr.to_strings() for Kr in design.Kr],
        "partition": list(design.partition),
        "outputs": [
            {"name": name, "guarantee": claim.guarantee.value, "evidence": deepcopy(claim.evidence)}
            for name, claim in zip(names, design.claims, strict=True)
        ],
        "x_ss": _strings(design.x_ss.entries),
        "common_steady_state": design.has_common_steady_state,
        "evidence": {
            "V": design.V.to_strings(),
            "eigenvectors": [
                {"output": vector.output, "eigenvalues": _strings(vector.eigenvalues)}
                for vector in design.eigenvectors
            ],
            "P": design.P.to_strings(),
            "Xr": None if design.Xr is None else design.Xr.to_strings(),
        },
    }


def design_from_document(record: Mapping[str, Any], origin: str) -> Design:
    """The design in a record that the checker has accepted; `api.design.load_design` does both."""
    evidence = record["evidence"]
    return Design(
        build_problem(record["problem"], origin),
        F=tuple(map(_matrix, record["F"])),
        G=tuple(_matrix([G]).T for G in record["G"]),
        x_ss=_matrix([record["x_ss"]]).T,
        V=_matrix(evidence["V"]),
        eigenvectors=tuple(
            Eigenvector(vector["output"], _matrix([vector["eigenvalues"]]).entries)
            for vector in evidence["eigenvectors"]
        ),
        P=_matrix(evidence["P"]),
        Kr=None if record["Kr"] is None else tuple(map(_matrix, record["Kr"])),
        Xr=None if evidence["Xr"] is None else _matrix(evidence["Xr"]),
        claims=tuple(
            OutputClaim(Guarantee(x["guarantee"]), x["evidence"]) for x in record["outputs"]
        ),
    )


def ranks_document(problem: Problem, spans: Sequence[GenericSpan]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "ranks",
        "problem": problem_document(problem),
        "d": [span.d for span in spans],
        "spaces": [
            {
                "pencil_rank": span.pencil_rank,
                "tuples": [_strings(values) for values in span.tuples],
                "vectors": span.stack.T.to_strings(),
                "minor": list(span.minor_rows),
                "Y": span.Y.to_strings(),
            }
            for span in spans
        ],
    }


def rounding_document(design: Design, found: Assessment) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "rounding",
        "overshoot": _strings(found.overshoot or ()),
        "offset": _strings(found.offset or ()),
        **(found.evidence or {}),
        "record": record_document(design),
    }


def check_record_path(path: str | os.PathLike[str] | None) -> None:
    if path is not None and Path(path).suffix.lower() in _OTHER_KINDS:
        raise InputError(
            f"{path}: a record is JSON, so end its name in .json; "
            "`export` writes the gains in other formats"
        )


def write_record(path: str | os.PathLike[str], document: dict[str, Any]) -> None:
    check_record_path(path)
    write_file(path, dump(document))


def dump(value: Any, indent: str = "") -> str:
    """JSON with one row of a matrix, or one step of a proof, on a line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {dump(item, inner)}" for key, item in value.items()]
        text = "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        text = "[\n" + ",\n".join(inner + dump(item, inner) for item in value) + f"\n{indent}]"
    else:
        text = json.dumps(value)
    return text if indent else text + "\n"


def read_certificate(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = min(os.fstat(file.fileno()).st_size or limits.RECORD_BYTES, limits.RECORD_BYTES)
            data = file.read(size + 1)
    except OSError as error:
        advice = "`symdesign design PROBLEM -o RECORD` writes a record"
        raise InputError(f"{path}: cannot read it ({error.strerror}); {advice}") from None
    if len(data) > limits.RECORD_BYTES:
        raise InputError(f"{path}: a record may have {limits.RECORD_BYTES >> 20} MB at most")
    return data


def _strings(values: Sequence[Rational]) -> list[str]:
    return [str(x) for x in values]


def _matrix(rows: Sequence[Sequence[Any]]) -> Matrix:
    return Matrix.of([parse(str(x), limits.RECORD_DIGITS) for x in row] for row in rows)
