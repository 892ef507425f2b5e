"""The keys of a record that are particular to a controller with a state, to JSON and back.

"The record" in docs/tube.md specifies them.
"""

from collections.abc import Mapping
from typing import Any

from symdesign.model import (
    Claims,
    Contraction,
    Controller,
    Plant,
    Problem,
    Tube,
    TubeDesign,
    Tubes,
    View,
)
from symdesign.writing.numbers import read_matrix, read_number, read_vector, strings


def controller_document(controller: Controller, plant: Plant) -> dict[str, Any]:
    """The controller as one state-space system per mode, from (x, y, r) to u."""
    systems = (controller.system(q, plant) for q in range(len(plant.modes)))
    return {
        "kind": controller.kind,
        "start": strings(controller.start),
        "modes": [{key: M.to_strings() for key, M in x._asdict().items()} for x in systems],
    }


def tubes_document(evidence: Tubes) -> dict[str, Any]:
    """The evidence of a design of the tube route."""
    tubes = [
        {
            **_contraction_document(tube.contraction),
            "centre": strings(tube.centre.entries),
            "shares": strings(tube.shares),
            "view": tube.view
            and {"project": tube.view.project.to_strings(), "lift": tube.view.lift.to_strings()},
            "input_rows": tube.input_rows and tube.input_rows.to_strings(),
        }
        for tube in evidence.tubes
    ]
    steady = {} if evidence.x_ss is None else {"x_ss": strings(evidence.x_ss.entries)}
    return {**steady, "stability": _contraction_document(evidence.stability), "tubes": tubes}


def tube_design(record: Mapping[str, Any], problem: Problem, claims: Claims) -> TubeDesign:
    """The design in a record that the checker has accepted."""
    stored = record["evidence"]
    tubes = tuple(
        Tube(
            _contraction(tube),
            read_matrix([tube["centre"]]).T,
            read_vector(tube["shares"]),
            tube["view"] and View(*(read_matrix(tube["view"][key]) for key in ("project", "lift"))),
            tube["input_rows"] and read_matrix(tube["input_rows"]),
        )
        for tube in stored["tubes"]
    )
    x_ss = read_matrix([stored["x_ss"]]).T if "x_ss" in stored else None
    evidence = Tubes(_contraction(stored["stability"]), tubes, x_ss)
    return TubeDesign(problem, _controller(record["controller"], problem.plant), claims, evidence)


def _controller(stored: Mapping[str, Any], plant: Plant) -> Controller:
    """The named gains, from their places in the state-space systems."""
    n, p, start = plant.n, plant.p, read_vector(stored["start"])

    def gains(letter: str, first: int, width: int) -> tuple[Any, ...]:
        columns = range(first, first + width)
        return tuple(read_matrix(mode[letter]).take_columns(columns) for mode in stored["modes"])

    return Controller(
        stored["kind"],
        F=gains("D", 0, n),
        Kr=gains("D", n + p, p),
        Ki=gains("C", 0, p) if stored["kind"] == "integral" else (),
        Kf=gains("C", len(start) - p, p),
        filter_rate=plant.rest_eigenvalue - read_matrix(stored["modes"][0]["A"]).entries[-1],
        start=start,
    )


def _contraction_document(contraction: Contraction) -> dict[str, Any]:
    multipliers = [mu and mu.to_strings() for mu in contraction.multipliers]
    return {
        "X": contraction.X.to_strings(),
        "beta": str(contraction.beta),
        "multipliers": multipliers,
    }


def _contraction(stored: Mapping[str, Any]) -> Contraction:
    multipliers = tuple(mu and read_matrix(mu) for mu in stored["multipliers"])
    return Contraction(read_matrix(stored["X"]), read_number(stored["beta"]), multipliers)
