"""Design for several speeds, to show what speed costs in gain, input and margin. A speed is the
slow edge of the band: every eigenvalue that the design chooses is at least that fast."""

import argparse
import re

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.cli.search_options import add_search_arguments, search_options

HELP = "show what speed costs in gain, input and margin"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign sweep`."""
    add_problem_arguments(parser)
    edges = parser.add_mutually_exclusive_group()
    edges.add_argument("--slow", metavar="LIST", help="the slow edges, such as -0.1,-0.5,-2")
    edges.add_argument(
        "--points",
        type=int,
        default=7,
        metavar="N",
        help="how many edges to try without --slow (default: 7)",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write a plot (.svg, .pdf or .png), or the table (.csv)",
    )
    add_search_arguments(parser)
    parser.epilog = "The time limit holds for each point."
    parser.set_defaults(runs=_points)


def _points(arguments: argparse.Namespace) -> int:
    """How many searches will run, each within the time limit."""
    count: int = len(re.split("[,; ]+", arguments.slow)) if arguments.slow else arguments.points
    return max(count, 1)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.sweep import KINDS, sweep
    from symdesign.writing.output import file_kind

    source, options = source_and_options(arguments)
    console.check_output(arguments.output, *arguments.problem)
    if arguments.output:
        file_kind(arguments.output, KINDS)
    result = sweep(
        source, slow=arguments.slow, points=arguments.points, **search_options(arguments), **options
    )
    console.show(arguments, result)
    if not any(point.design for point in result.points):
        console.explain(console.UNDECIDED, result.points[0].reason)
        return console.UNDECIDED
    if arguments.output:
        result.save(arguments.output)
        console.note(f"Wrote {arguments.output}.")
    return console.DONE
