"""Find a controller that brings the outputs to their set-point without overshoot, and prove it. The
default is static state feedback; --controller any also allows a reference filter and integral
action, which serve many more plants. The record holds the exact gains and their proofs."""

import argparse
from typing import TYPE_CHECKING

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.cli.search_options import add_search_arguments, search_options
from symdesign.errors import ImpossibleError, UndecidedError

if TYPE_CHECKING:
    from symdesign.api.design import Design

HELP = "find a controller, prove what it does, and write its record"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign design`."""
    add_problem_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="RECORD", help="write the record to this JSON file"
    )
    add_search_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.synthesis import design

    source, options = source_and_options(arguments)
    console.check_record_output(arguments.output, *arguments.problem)
    try:
        result = design(source, **search_options(arguments), **options)
    except (ImpossibleError, UndecidedError) as error:
        if error.design is None:
            raise
        _deliver(arguments, error.design)
        code = console.NO if isinstance(error, ImpossibleError) else console.UNDECIDED
        console.explain(code, str(error))
        return code
    _deliver(arguments, result)
    return console.DONE


def _deliver(arguments: argparse.Namespace, result: "Design") -> None:
    """Write the record and print the summary, also of a design that missed its goal."""
    from symdesign.api.design import band_note

    if arguments.output:
        result.save(arguments.output)
    console.show(arguments, result)
    if arguments.json and (note := band_note(result)):
        console.note(f"note: {note}")
    if arguments.output:
        console.note(f"Wrote {arguments.output}. Next: verify, export, simulate or report it.")
