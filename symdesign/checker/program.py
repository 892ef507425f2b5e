"""Running the claims of a certificate in order, and the command line of the one-file checker."""

import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from symdesign.checker.documents import Claim
from symdesign.checker.eigenstructure.design import DesignCheck
from symdesign.checker.eigenstructure.record import read_record
from symdesign.checker.eigenstructure.rounding import rounding_claims
from symdesign.checker.ranks import rank_claims
from symdesign.checker.reading import RejectedError, UnreadableError, load_json, shown
from symdesign.checker.summary import GoalVerdict, judge_goal, subject_lines
from symdesign.checker.tube.design import TubeCheck
from symdesign.checker.tube.record import read_tube_record
from symdesign.checker.tube.rounding import tube_rounding_claims
from symdesign.checker.version import FORMAT


def _design_claims(record: Any) -> Iterator[Claim]:
    """A record with the key "controller" is one of the tube route."""
    if "controller" not in record:
        return DesignCheck(read_record(record)).claims()
    read = read_tube_record(record)
    return TubeCheck(read, read.controller).design_claims()


def _rounded_claims(certificate: Any) -> Iterator[Claim]:
    record = certificate.get("record")
    has_state = isinstance(record, dict) and "controller" in record
    return (tube_rounding_claims if has_state else rounding_claims)(certificate)


_KINDS: dict[str, Callable[[Any], Iterator[Claim]]] = {
    "design": _design_claims,
    "rounding": _rounded_claims,
    "ranks": rank_claims,
}
_WELL_FORMED = "the certificate is well formed"
_ALL_PROVED = "VALID: every claim is proved."
_ENDINGS = {
    True: f"{_ALL_PROVED} The claims meet the goal.",
    False: "GOAL MISSED: the record is valid, but what it proves is less than its goal asks for.",
    None: f"{_ALL_PROVED} Whether the goal is met is OPEN.",
}


class Verdict(NamedTuple):
    """A claim in words, whether it is proved, and if it is not, why."""

    claim: str
    proved: bool
    reason: str = ""


def load_document(data: bytes) -> dict[str, Any]:
    """The JSON object in a file. Raises UnreadableError unless its format is a known one."""
    document = load_json(data)
    if not isinstance(document, dict) or "format" not in document:
        raise UnreadableError('it is no design record or certificate: it has no key "format"')
    if type(document["format"]) is not int or not 1 <= document["format"] <= FORMAT:
        raise UnreadableError(
            f"it has format {shown(document['format'])}, and only 1 to {FORMAT} are known here"
        )
    return document


def check(document: dict[str, Any]) -> list[Verdict]:
    """One verdict per claim, up to the first that fails. It is valid if the last one is proved."""
    verdicts, statement = [], _WELL_FORMED
    try:
        if not isinstance(kind := document.get("kind"), str) or kind not in _KINDS:
            raise RejectedError(f"kind must be one of {', '.join(_KINDS)}")
        for statement, prove in _KINDS[kind](document):
            prove()
            verdicts.append(Verdict(statement, True))
            statement = _WELL_FORMED
    except RejectedError as error:
        verdicts.append(Verdict(statement, False, str(error)))
    except ArithmeticError:
        verdicts.append(Verdict(statement, False, "its evidence has numbers out of all range"))
    return verdicts


def report(
    verdicts: list[Verdict], subject: Iterable[tuple[str, str]], goal: GoalVerdict | None
) -> str:
    """What was checked, the verdict on each claim and on the goal, and one line that sums up."""
    rows = list(subject)
    for claim, proved, reason in verdicts:
        rows += [("proved", claim)] if proved else [("REJECTED", claim), ("", reason)]
    ending = "NOT VALID."
    if verdicts[-1].proved and goal is not None:
        rows += [("open" if goal.is_met is None else "MISSED", text) for text in goal.reasons]
        ending = _ENDINGS[goal.is_met] if goal.is_met or goal.reasons else _ALL_PROVED
    return "\n".join([*(f"{label:<10}{text}" for label, text in rows), ending])


def main(paths: list[str]) -> int:
    """Exits 0 if the certificate is valid, 1 if it is not, and 2 if it cannot be read."""
    if len(paths) != 1:
        print("usage: python check.py CERTIFICATE.json", file=sys.stderr)
        return 2
    try:
        document = load_document(Path(paths[0]).read_bytes())
    except (OSError, UnreadableError) as error:
        print(f"{paths[0]}: {error}", file=sys.stderr)
        return 2
    verdicts = check(document)
    if is_valid := verdicts[-1].proved:
        text = report(verdicts, subject_lines(document), judge_goal(document))
    else:
        text = report(verdicts, [], None)
    encoding = sys.stdout.encoding or "ascii"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
    return 0 if is_valid else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
