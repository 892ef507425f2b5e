"""The verifier: standard library only, and no code in common with the solver.

Read the modules in the order of `MODULES`. Joined in that order they form one file that runs on a
bare Python, so their top-level names must differ. `witnesses` checks refusals, and stays outside.
"""

from symdesign.checker.program import Verdict, check, load_document, report
from symdesign.checker.reading import RejectedError, UnreadableError
from symdesign.checker.summary import GoalVerdict, design_record, judge_goal, subject_lines
from symdesign.checker.witnesses import check_obstacle, check_overshoot

MODULES = (
    "version",
    "reading",
    "intervals",
    "algebra",
    "documents",
    "goal",
    "eigenstructure/record",
    "eigenstructure/signs",
    "eigenstructure/covers",
    "eigenstructure/stability",
    "eigenstructure/settling",
    "eigenstructure/inputs",
    "eigenstructure/design",
    "eigenstructure/frames",
    "eigenstructure/rounding",
    "tube/record",
    "tube/vertices",
    "tube/ellipsoids",
    "tube/design",
    "tube/rounding",
    "ranks",
    "summary",
    "program",
)

__all__ = [
    "MODULES",
    "GoalVerdict",
    "RejectedError",
    "UnreadableError",
    "Verdict",
    "check",
    "check_obstacle",
    "check_overshoot",
    "design_record",
    "judge_goal",
    "load_document",
    "report",
    "subject_lines",
]
