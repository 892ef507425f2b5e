"""Plant, Problem and Design: frozen data that validates itself."""

from symdesign.model.design import Design, Eigenvector, OutputClaim
from symdesign.model.gains import Gains, Precision
from symdesign.model.plant import Eigenvalues, Mode, Plant, Vector
from symdesign.model.problem import Band, Box, Goal, Guarantee, Problem

__all__ = [
    "Band",
    "Box",
    "Design",
    "Eigenvalues",
    "Eigenvector",
    "Gains",
    "Goal",
    "Guarantee",
    "Mode",
    "OutputClaim",
    "Plant",
    "Precision",
    "Problem",
    "Vector",
]
