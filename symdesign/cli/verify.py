"""Check a design record or another certificate, or judge other gains against a record.

With --problem, also confirm that the record is about that problem. Give the options that the design
was made with. A valid record that misses its goal exits 0, and says so in its last line.
"""

import argparse

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.errors import InputError

HELP = "check the proofs in a record, or judge other gains"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign verify`."""
    parser.add_argument(
        "record", metavar="RECORD", help="a file that `design` or a --certificate option wrote"
    )
    parser.add_argument(
        "--gains", metavar="FILE", help="judge the gains in this file, named as `export` names them"
    )
    parser.add_argument(
        "--tolerance",
        metavar="SHARE",
        help="the share of each step that their overshoot and offset may reach",
    )
    parser.add_argument(
        "--certificate", metavar="FILE", help="write the proof for those gains, as JSON"
    )
    add_problem_arguments(parser, "--problem")
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.verification import verify

    if arguments.certificate and not arguments.gains:
        raise InputError("--certificate needs --gains; a record is its own certificate")
    arguments.problem = arguments.problem or [None]
    problem, options = source_and_options(arguments)
    inputs = (arguments.record, arguments.gains, *arguments.problem)
    console.check_record_output(arguments.certificate, *inputs)
    result = verify(
        arguments.record, arguments.gains, tolerance=arguments.tolerance, problem=problem, **options
    )
    if result.valid and result.gains and arguments.certificate:
        result.gains.save_certificate(arguments.certificate)
    console.show(arguments, result)
    if result.valid:
        return console.DONE
    if result.gains is None:
        return console.NO
    console.explain(console.UNDECIDED, str(result.gains.objection))
    return console.UNDECIDED
