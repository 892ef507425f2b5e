"""Design for several slow edges of the band, to show what speed costs in gain."""

import argparse
import re

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.cli.search_options import add_search_arguments, search_options

HELP = "the trade-off between gain and speed"


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    edges = parser.add_mutually_exclusive_group()
    edges.add_argument("--slow", metavar="LIST", help="the slow edges, such as -0.1,-0.5,-2")
    edges.add_argument(
        "--points", type=int, default=7, metavar="N", help="how many to choose (default: 7)"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="a plot (.svg, .pdf, .png) or .csv")
    add_search_arguments(parser)
    parser.epilog = "The time limit holds for each point."
    parser.set_defaults(runs=_points)


def _points(arguments: argparse.Namespace) -> int:
    count: int = len(re.split("[,; ]+", arguments.slow)) if arguments.slow else arguments.points
    return max(count, 1)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.sweep import KINDS, sweep
    from symdesign.formats.output import file_kind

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
