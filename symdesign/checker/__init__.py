"""The verifier: standard library only, and no code in common with the solver.

Read the modules in the order of `MODULES`. Joined in that order they form one file that runs on a
bare Python, so their top-level names must differ.
"""

from symdesign.checker.program import Verdict, check, load_document, report
from symdesign.checker.reading import UnreadableError

MODULES = (
    "reading",
    "documents",
    "intervals",
    "algebra",
    "signs",
    "design",
    "frames",
    "rounding",
    "ranks",
    "program",
)

__all__ = ["MODULES", "UnreadableError", "Verdict", "check", "load_document", "report"]
