"""Plants, problems, controllers, claims and evidence, as frozen data."""

from symdesign.model.claims import Claims, OutputClaim
from symdesign.model.controller import Controller
from symdesign.model.design import Design
from symdesign.model.eigenstructure import Eigenstructure, Eigenvector, StaticDesign
from symdesign.model.gains import Gains, Precision
from symdesign.model.plant import Eigenvalues, Mode, Plant, StateSpace, Vector
from symdesign.model.plant_set import PlantSet, Range
from symdesign.model.problem import SETTLING_TOLERANCE, Band, Box, Goal, Guarantee, Problem
from symdesign.model.tube import Contraction, Tube, TubeDesign, Tubes, View

__all__ = [
    "SETTLING_TOLERANCE",
    "Band",
    "Box",
    "Claims",
    "Contraction",
    "Controller",
    "Design",
    "Eigenstructure",
    "Eigenvalues",
    "Eigenvector",
    "Gains",
    "Goal",
    "Guarantee",
    "Mode",
    "OutputClaim",
    "Plant",
    "PlantSet",
    "Precision",
    "Problem",
    "Range",
    "StateSpace",
    "StaticDesign",
    "Tube",
    "TubeDesign",
    "Tubes",
    "Vector",
    "View",
]
