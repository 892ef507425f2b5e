"""Design records and certificates: JSON in which every exact number is a string."""

import json
import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

from symdesign import limits
from symdesign.analysis.ranks import GenericSpan
from symdesign.checker.version import FORMAT
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.model import (
    Claims,
    Controller,
    Design,
    Eigenstructure,
    Eigenvector,
    Guarantee,
    OutputClaim,
    Plant,
    Problem,
    Range,
    StaticDesign,
    TubeDesign,
)
from symdesign.model.gains import Assessment
from symdesign.reading.document import problem_document
from symdesign.reading.problem import build_problem
from symdesign.writing.numbers import read_matrix, read_number, read_vector, strings
from symdesign.writing.output import write_file
from symdesign.writing.tube_record import controller_document, tube_design, tubes_document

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
    """The record of a design of either route, in the current format."""
    plant = design.problem.plant
    head = {"format": FORMAT, "kind": "design", "problem": problem_document(design.problem)}
    if isinstance(design, StaticDesign):
        signs = [{"evidence": deepcopy(proof)} for proof in design.evidence.signs]
        return (
            head
            | _static_gains(design)
            | _claims_document(design.claims, plant, signs)
            | _static_evidence(design)
        )
    if not isinstance(design, TubeDesign):
        raise TypeError("a design without evidence has no record")
    return {
        **head,
        "controller": controller_document(design.controller, plant),
        **_claims_document(design.claims, plant),
        "evidence": tubes_document(design.evidence),
    }


def _claims_document(
    claims: Claims, plant: Plant, own_keys: Sequence[dict[str, Any]] = ()
) -> dict[str, Any]:
    """Each output has one key of its route: the `own_keys`, or else a tube's `strays_by`."""
    own_keys = own_keys or [{"strays_by": _text(claim.strays_by)} for claim in claims.outputs]
    outputs = [
        {
            "name": name,
            "guarantee": claim.guarantee.value,
            "settled_by": _text(claim.settled_by),
            **own,
        }
        for name, claim, own in zip(plant.output_names, claims.outputs, own_keys, strict=True)
    ]
    bounds = claims.input_bounds and list(map(strings, claims.input_bounds))
    return {"scope": claims.scope, "outputs": outputs, "input_bounds": bounds}


def _static_gains(design: StaticDesign) -> dict[str, Any]:
    return {
        "F": [F.to_strings() for F in design.F],
        "G": [strings(G.entries) for G in design.G],
        "Kr": None if design.Kr is None else [Kr.to_strings() for Kr in design.Kr],
        "partition": list(design.partition),
    }


def _static_evidence(design: StaticDesign) -> dict[str, Any]:
    evidence = design.evidence
    return {
        "x_ss": strings(design.x_ss.entries),
        "common_steady_state": design.has_common_steady_state,
        "evidence": {
            "V": design.V.to_strings(),
            "eigenvectors": [
                {"output": vector.output, "eigenvalues": strings(vector.eigenvalues)}
                for vector in evidence.eigenvectors
            ],
            "P": evidence.P.to_strings(),
            "Xr": None if evidence.Xr is None else evidence.Xr.to_strings(),
            **({"inputs": deepcopy(evidence.inputs)} if evidence.inputs else {}),
        },
    }


def design_from_document(record: Mapping[str, Any], origin: str) -> Design:
    """The design in a record that the checker has accepted; `api.design.load_design` does both."""
    problem, stored = build_problem(record["problem"], origin), record["evidence"]
    if "controller" in record:
        return tube_design(record, problem, _claims(record))
    controller = Controller(
        "static",
        F=tuple(map(read_matrix, record["F"])),
        G=tuple(read_matrix([G]).T for G in record["G"]),
        Kr=None if record["Kr"] is None else tuple(map(read_matrix, record["Kr"])),
    )
    evidence = Eigenstructure(
        x_ss=read_matrix([record["x_ss"]]).T,
        V=read_matrix(stored["V"]),
        eigenvectors=tuple(
            Eigenvector(vector["output"], read_vector(vector["eigenvalues"]))
            for vector in stored["eigenvectors"]
        ),
        P=read_matrix(stored["P"]),
        Xr=None if stored["Xr"] is None else read_matrix(stored["Xr"]),
        signs=tuple(output["evidence"] for output in record["outputs"]),
        inputs=stored.get("inputs"),
    )
    return StaticDesign(problem, controller, _claims(record), evidence)


def _claims(record: Mapping[str, Any]) -> Claims:
    """A record of format 1 has only the guarantees, and they hold under arbitrary switching."""
    outputs = tuple(
        OutputClaim(
            Guarantee(output["guarantee"]),
            *(_number(output.get(key)) for key in ("settled_by", "strays_by")),
        )
        for output in record["outputs"]
    )
    bounds = record.get("input_bounds")
    ranges = bounds and tuple(Range(*row) for row in read_matrix(bounds).rows)
    return Claims(outputs, record.get("scope", "switching"), ranges)


def _text(number: Rational | None) -> str | None:
    return None if number is None else str(number)


def _number(text: Any) -> Rational | None:
    return None if text is None else read_number(text)


def ranks_document(problem: Problem, spans: Sequence[GenericSpan]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "ranks",
        "problem": problem_document(problem),
        "d": [span.d for span in spans],
        "spaces": [
            {
                "pencil_rank": span.pencil_rank,
                "tuples": [strings(values) for values in span.tuples],
                "vectors": span.stack.T.to_strings(),
                "minor": list(span.minor_rows),
                "Y": span.Y.to_strings(),
            }
            for span in spans
        ],
    }


def rounding_document(design: Design, found: Assessment) -> dict[str, Any]:
    """The certificate for rounded gains. It holds the design's whole record."""
    plant, evidence = design.problem.plant, found.evidence or {}
    if isinstance(design, TubeDesign) and found.claims is not None:
        readings = [
            {"controller": controller_document(gains.controller, plant), **own}
            for gains, own in zip(found.gains.readings, evidence["readings"], strict=True)
        ]
        evidence = _claims_document(found.claims, plant) | {"readings": readings}
    return {
        "format": FORMAT,
        "kind": "rounding",
        "overshoot": strings(found.overshoot or ()),
        "offset": strings(found.offset or ()),
        **evidence,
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
