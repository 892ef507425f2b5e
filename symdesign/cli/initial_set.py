"""Print the conditions for X0, or decide whether a state or a change of set-point lies in it."""

import argparse

from symdesign.cli import console

HELP = "the states from which no output overshoots"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="RECORD")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--x0", metavar="X", help="the state to decide, such as 1,0,-2")
    start.add_argument("--from-reference", metavar="R", help="start at rest at this set-point")
    parser.add_argument("--reference", metavar="R", help="another set-point, with G = Kr r")


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.design import load_design

    states = load_design(arguments.record).initial_set
    result = states.check(
        arguments.x0, arguments.reference, from_reference=arguments.from_reference
    )
    if not (arguments.json or arguments.x0 or arguments.reference or arguments.from_reference):
        print(states, end="\n\n")
    console.show(arguments, result)
    return {True: console.DONE, False: console.NO, None: console.UNDECIDED}[result.inside]
