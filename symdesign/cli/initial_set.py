"""Decide whether a design stays free of overshoot from another state, or for another set-point.
Without options, describe X0, the set of all states from which no output overshoots. It exits 0 for
yes, 1 for no, and 3 if neither was proved."""

import argparse

from symdesign.cli import console

HELP = "decide whether another start or set-point is free of overshoot"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign initial-set`."""
    parser.add_argument("record", metavar="RECORD", help="a file that `design` wrote")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--x0", metavar="X", help="start in this state, such as 1,0,-2")
    start.add_argument("--from-reference", metavar="R", help="start at rest at this set-point")
    parser.add_argument(
        "--reference", metavar="R", help="go to this set-point (default: the record's)"
    )


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.design import load_design

    states = load_design(arguments.record).initial_set
    result = states.check(
        arguments.x0, arguments.reference, from_reference=arguments.from_reference
    )
    if not (arguments.json or arguments.x0 or arguments.reference or arguments.from_reference):
        print(states, end="\n\n")
    console.show(arguments, result)
    return {True: console.DONE, False: console.NO, None: console.UNDECIDED}[result.inside]
