"""Say what a plant allows, before any design: its zeros, whether its modes share a steady state and
eigenvectors, and whether the goal is proved out of reach. It exits 0 whatever it finds."""

import argparse

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options

HELP = "say what a plant allows, and why"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign analyze`."""
    add_problem_arguments(parser)
    parser.add_argument(
        "--certificate",
        metavar="FILE",
        help="write the proof of the counts of shared eigenvectors, as JSON",
    )
    console.add_time_limit(parser, 300)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.analysis import analyze

    source, options = source_and_options(arguments)
    console.check_record_output(arguments.certificate, *arguments.problem)
    result = analyze(
        source, time_limit=arguments.time_limit, progress=console.progress(), **options
    )
    if arguments.certificate:
        result.save_certificate(arguments.certificate)
        console.note(f"Wrote {arguments.certificate}, which `verify` checks.")
    console.show(arguments, result)
    return console.DONE
