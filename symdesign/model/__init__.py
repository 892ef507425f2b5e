"""Plant, Problem and Design: frozen data that validates itself."""

from symdesign.model.design import Design, Eigenvector, OutputClaim
from symdesign.model.plant import Eigenvalues, Mode, Plant, Vector
from symdesign.model.problem import Box, Goal, Guarantee, Problem

__all__ = [
    "Box",
    "Design",
    "Eigenvalues",
    "Eigenvector",
    "Goal",
    "Guarantee",
    "Mode",
    "OutputClaim",
    "Plant",
    "Problem",
    "Vector",
]
