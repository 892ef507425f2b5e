"""Hypothesis strategies for testing conjectures about switched plants and their designs.

Each strategy constructs the structure that is asked for, and rejects no draws. So every example has
that structure, and keeps it while Hypothesis shrinks it. A size may be a whole number or a strategy
for one. A size that is left out is small, and fits the others. See docs/testing.md.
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
