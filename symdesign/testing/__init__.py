"""Hypothesis strategies for testing conjectures about switched plants and their designs.

Structure is built in, not filtered for, so every draw has it and keeps it while it shrinks. A size
is a whole number or a strategy for one; left out, it is small and fits the others.
"""

from symdesign.testing.coordinates import change_coordinates, coordinate_changes
from symdesign.testing.problems import designable_problems, plants
from symdesign.testing.sequences import eigenvalue_tuples, switching_signals

__all__ = [
    "change_coordinates",
    "coordinate_changes",
    "designable_problems",
    "eigenvalue_tuples",
    "plants",
    "switching_signals",
]
