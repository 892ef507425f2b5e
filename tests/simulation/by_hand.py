"""Designs written down by hand. They carry no evidence, and their claims are made up."""

from dataclasses import replace

from symdesign import model
from symdesign.exact import Rational
from symdesign.model import (
    Claims,
    Controller,
    Guarantee,
    Mode,
    OutputClaim,
    Plant,
    PlantSet,
    Problem,
)
from symdesign.model.model_error import share_radii
from tests.support import matrix, vector


def integral(discrete=False):
    """Two modes with their own C and D, a disturbance (input 2) and a watched output (output 2)."""
    modes = []
    for load, C in (("-1", "1 0; 0 1"), ("-3/2", "11/10 0; 0 1")):
        A, B = matrix(f"{load} 1; -1 -3"), matrix("0 1; 2 0")
        if discrete:
            A, B = matrix("1 0; 0 1") + A * Rational(1, 8), B * Rational(1, 8)
        modes.append(Mode(A, B, matrix(C), matrix("1/10 0; 0 1/5")))
    whole = Plant(tuple(modes), modes[0].C, discrete)
    problem = Problem(whole.leading(1, 1), vector("2"), whole_plant=whole)
    controller = Controller(
        "integral",
        F=(matrix("-4 -1"), matrix("-3 -1")),
        Kr=(matrix("0"),) * 2,
        Ki=(matrix("-1/2" if discrete else "-4"),) * 2,
        Kf=(matrix("1/2"),) * 2,
        filter_rate=Rational(1, 16) if discrete else Rational(1, 2),
        start=vector("0 0"),
    )
    claim = OutputClaim(Guarantee.NON_OVERSHOOTING, Rational(80 if discrete else 10))
    return model.Design(problem, controller, Claims((claim,), "each-mode"))


def uncertain():
    """The integral design, with A off by 10% and B by 20%."""
    design = integral()
    modes, share = design.problem.plant.systems, Rational(1, 10)
    radii = tuple(share_radii(mode, False, share, 2 * share) for mode in modes)
    return with_problem(design, plant_set=PlantSet(tuple((mode,) for mode in modes), radii))


def static(A, B, C, F, G, reference="1", **plant):
    """One mode under the given gains."""
    problem = Problem(Plant((Mode(matrix(A), matrix(B)),), matrix(C), **plant), vector(reference))
    claims = Claims((OutputClaim(Guarantee.NONE),) * problem.plant.p)
    return model.Design(problem, Controller("static", (matrix(F),), None, (matrix(G),)), claims)


def with_problem(design, **changes):
    return replace(design, problem=replace(design.problem, **changes))
