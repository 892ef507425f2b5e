"""List the bundled problems, or print one to start from."""

import argparse
import json

from symdesign import examples
from symdesign.cli import console
from symdesign.errors import InputError

HELP = "list the bundled problems, or print one to start from"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign example`."""
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="the example to print as a problem file"
    )


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    print(
        _listing(arguments.json) if arguments.name is None else _one(arguments.name, arguments.json)
    )
    return console.DONE


def _listing(as_json: bool) -> str:
    from symdesign.api.problem import resolve
    from symdesign.views.problem import examples_text

    problems = {name: resolve(examples.path(name), {}) for name in examples.names()}
    if not as_json:
        return examples_text(problems)
    rows = [{"name": name, "title": x.name, "source": x.source} for name, x in problems.items()]
    return json.dumps({"examples": rows})


def _one(name: str, as_json: bool) -> str:
    from symdesign.api.problem import load
    from symdesign.reading.messages import quoted, suggestion

    path = examples.path(name)
    if path is None:
        raise InputError(
            f"there is no example {quoted(name)}; {suggestion(name, examples.names())}"
        )
    return json.dumps(load(path).to_json()) if as_json else path.read_text("utf-8").rstrip()
