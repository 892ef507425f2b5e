"""Running the claims of a certificate in order, and the command line of the one-file checker."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from symdesign.checker.design import Claim, DesignCheck
from symdesign.checker.documents import read_record
from symdesign.checker.ranks import rank_claims
from symdesign.checker.reading import RejectedError, UnreadableError, load_json, shown
from symdesign.checker.rounding import rounding_claims

_KINDS: dict[str, Callable[[Any], Iterator[Claim]]] = {
    "design": lambda document: DesignCheck(read_record(document)).claims(),
    "rounding": rounding_claims,
    "ranks": rank_claims,
}
_WELL_FORMED = "the certificate is well formed"


class Verdict(NamedTuple):
    claim: str
    proved: bool
    reason: str = ""


def load_document(data: bytes) -> dict[str, Any]:
    document = load_json(data)
    if not isinstance(document, dict) or "format" not in document:
        raise UnreadableError('it is no design record or certificate: it has no key "format"')
    if type(document["format"]) is not int or document["format"] != 1:
        raise UnreadableError(
            f"it has format {shown(document['format'])}, and only 1 is known here"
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


def report(verdicts: list[Verdict]) -> str:
    lines = [
        f"proved    {claim}" if proved else f"REJECTED  {claim}\n          {reason}"
        for claim, proved, reason in verdicts
    ]
    valid = verdicts[-1].proved
    return "\n".join([*lines, "VALID: every claim is proved." if valid else "NOT VALID."])


def main(paths: list[str]) -> int:
    """Exits 0 if the certificate is valid, 1 if it is not, and 2 if it cannot be read."""
    if len(paths) != 1:
        print("usage: python check.py CERTIFICATE.json", file=sys.stderr)
        return 2
    try:
        verdicts = check(load_document(Path(paths[0]).read_bytes()))
    except (OSError, UnreadableError) as error:
        print(f"{paths[0]}: {error}", file=sys.stderr)
        return 2
    encoding = sys.stdout.encoding or "ascii"
    print(report(verdicts).encode(encoding, "backslashreplace").decode(encoding))
    return 0 if verdicts[-1].proved else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
