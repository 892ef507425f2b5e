"""Results go to standard output; progress, warnings and errors go to standard error."""

import argparse
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from symdesign.errors import InputError

DONE, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
CRASH, INTERRUPTED, BROKEN_PIPE = 70, 130, 141

_LABELS = {
    NO: "impossible",
    BAD_INPUT: "error",
    UNDECIDED: "undecided",
    CRASH: "crash",
    INTERRUPTED: "interrupted",
}


def show(arguments: argparse.Namespace, result: Any) -> None:
    """Print a result, which has `to_json()` and `__str__`."""
    print(json.dumps(result.to_json()) if arguments.json else result)


def note(message: str) -> None:
    """Print a line to standard error."""
    print(message, file=sys.stderr, flush=True)


def explain(code: int, message: str) -> None:
    """Print why the command ends with this exit code."""
    note(f"symdesign: {_LABELS[code]}: {message}")


def fail(arguments: argparse.Namespace, code: int, message: str, **details: Any) -> None:
    """Say why there is no result. The `details` are further keys of the JSON object."""
    explain(code, message)
    if arguments.json:
        print(json.dumps({"status": _LABELS[code], "reason": message, **details}), flush=True)


def progress() -> Callable[[str], None]:
    """A progress printer that stays silent in quick runs, and prints once a second at most."""
    start = last = time.monotonic()

    def report(message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= 1:
            last = time.monotonic()
            note(f"[{last - start:4.0f} s] {message}")

    return report


def check_output(path: str | None, *inputs: str | None) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input."""
    if path is None:
        return
    target = Path(path)
    if target.is_dir() or not target.parent.is_dir():
        cause = "it is a folder" if target.is_dir() else "its folder does not exist"
        raise InputError(f"{path}: cannot write it, for {cause}; name another file")
    if any(other and Path(other).resolve() == target.resolve() for other in inputs):
        raise InputError(f"{path} would be overwritten, but is needed itself; name another file")
    if target.is_file():
        from symdesign.reading.readers.files import holds_plant

        if holds_plant(target):
            raise InputError(f"{path} holds a plant, which would be lost; name another file")


def check_record_output(path: str | None, *inputs: str | None) -> None:
    """As `check_output`, for a file that is to hold JSON."""
    from symdesign.writing.record import check_record_path

    check_output(path, *inputs)
    check_record_path(path)


def add_time_limit(parser: argparse.ArgumentParser, default: float) -> None:
    """Give a command the option --time-limit."""
    parser.add_argument(
        "--time-limit",
        type=float,
        default=default,
        metavar="SECONDS",
        help="stop after this long (default: %(default)g)",
    )
