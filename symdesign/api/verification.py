"""`verify`, and its result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Unpack

from symdesign import checker
from symdesign.analysis.comparison import differences
from symdesign.api.certificates import accepted_design, read_document, require_design
from symdesign.api.options import Number, ProblemOptions, with_problem_options
from symdesign.api.problem import load
from symdesign.api.result import Result
from symdesign.api.rounding import RoundedGains, judge_source
from symdesign.errors import InputError
from symdesign.text import listed, option
from symdesign.views.comparison import difference_text

_SAME_PROBLEM = "the record is about the given problem"


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """What the checker found. The result is true if `valid` is.

    Attributes
    ----------
    claims : tuple
        One verdict per claim, each with `claim`, `proved` and `reason`. Checking ends at the first
        claim that fails.
    gains : RoundedGains or None
        What holds for the other gains, if any were given and the record is valid.
    differences : tuple of str
        How the record's problem differs from the one given to `verify`.
    """

    claims: tuple[checker.Verdict, ...]
    gains: RoundedGains | None = None
    differences: tuple[str, ...] = ()
    _subject: tuple[tuple[str, str], ...] = ()
    _goal: checker.GoalVerdict | None = None

    @property
    def valid(self) -> bool:
        """Whether every claim is proved, and there is no objection to the other gains, if any."""
        return self.claims[-1].proved and (self.gains is None or not self.gains.objection)

    @property
    def meets_goal(self) -> bool | None:
        """Whether the proved claims meet the goal: that of the given problem, or else the record's.

        A valid record can miss its goal. This is None for a certificate without a design, for a
        record of format 1 whose goal has a settling time, and for rounded static gains whose goal
        has a settling time or input limits.
        """
        return self._goal.is_met if self._goal and self.claims[-1].proved else False

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        """The data that ``symdesign verify --json`` prints."""
        return {
            "valid": self.valid,
            "meets_goal": self.meets_goal,
            "shortfalls": list(self._goal.reasons) if self._goal else [],
            "checked": dict(self._subject),
            "differences": list(self.differences),
            "claims": [verdict._asdict() for verdict in self.claims],
            **(self.gains.to_json() if self.gains else {}),
        }

    def __str__(self) -> str:
        head = [*self._subject, *(("differs", text) for text in self.differences)]
        report = checker.report(list(self.claims), head, self._goal)
        return f"The record:\n{report}\n\nThe other gains:\n{self.gains}" if self.gains else report


@with_problem_options
def verify(
    record: Any,
    gains: Any = None,
    *,
    tolerance: Number | None = None,
    problem: Any = None,
    **options: Unpack[ProblemOptions],
) -> Verification:
    """Check a design record or another certificate, with code that the solver does not share.

    Parameters
    ----------
    record : Design, path or mapping
        A design, the file of a certificate, or its JSON data.
    gains : path or mapping, optional
        Other gains to judge against the record, such as F1, G1, F2, … for u = F x + G.
    tolerance : number, optional
        The share of each step that the overshoot and the offset of those gains must keep within.
    problem : any source that `load` takes, optional
        The problem that the record must be about. Its plant, reference and starts must be the
        record's. Its goal may differ from the record's, if the claims meet it all the same.
        The options below apply to this problem, so give those that the design was made with.
    {problem_options}

    Returns
    -------
    Verification
        A wrong record raises nothing: its result is not `valid`.

    Raises
    ------
    InputError
        If the record, the gains or the problem cannot be read.

    Examples
    --------
    >>> import symdesign
    >>> cart = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
    >>> design = symdesign.design(cart, eigenvalues={"y1": [-1, -2]})
    >>> result = symdesign.verify(design, problem=cart)
    >>> result.valid, result.meets_goal
    (True, True)
    >>> symdesign.verify(design, problem=cart, reference=[3]).differences[0]
    'reference[1] is 1 in the record, but 3 in the problem'
    """
    if gains is None and tolerance is not None:
        raise InputError("a tolerance needs gains to judge; the record's own are exact")
    if problem is None and (given := [key for key, x in options.items() if x is not None]):
        raise InputError(
            f"{listed(map(option, given))} can only change a problem to compare the record with; "
            f"name one with {option('problem')}"
        )
    document, origin = read_document(record)
    wanted = None if problem is None else load(problem, **options).to_json()
    claims = tuple(checker.check(document))
    if not claims[-1].proved:
        return Verification(claims)
    subject = tuple(checker.subject_lines(document))
    result = Verification(claims, _subject=subject, _goal=checker.judge_goal(document))
    if wanted is not None:
        result = _compared(result, document, wanted)
    if gains is None or not result.valid:
        return result
    require_design(document, origin)
    return replace(result, gains=judge_source(accepted_design(document, origin), gains, tolerance))


def _compared(
    result: Verification, document: dict[str, Any], wanted: Mapping[str, Any]
) -> Verification:
    """The result with one more claim: that the certificate is about the wanted problem."""
    record = checker.design_record(document)
    stored = (record or document)["problem"]
    found = list(differences(load(stored).to_json(), wanted))
    goal, reason = result._goal, ""
    if keys := [x.key for x in found if x.weight == "substance"]:
        reason = f"they differ in {listed(keys)}. Give any options that the design was made with"
    elif record is not None and any(x.weight == "goal" for x in found):
        goal = checker.judge_goal(document, wanted["goal"])
        # An open verdict, in format 1, is no fault of the record if the settling time is the same.
        has_other_time = any(x.path == ("goal", "settling_time") for x in found)
        if goal.is_met is False or (goal.is_met is None and has_other_time):
            reason = f"it was made for another goal, and {'; '.join(goal.reasons)}"
    claims = (*result.claims, checker.Verdict(_SAME_PROBLEM, not reason, reason))
    texts = tuple(map(difference_text, found))
    return replace(result, claims=claims, differences=texts, _goal=goal)
