"""Simulate the closed loop under one switching signal, in floating point. Or, with --slice, draw
the states from which no output overshoots. In discrete time, all durations count samples."""

import argparse

from symdesign.cli import console
from symdesign.errors import InputError

HELP = "simulate the closed loop, as a plot or a table"

_OPTIONS = (
    "signal",
    "dwell",
    "seed",
    "horizon",
    "samples",
    "digits",
    "single",
    "gains",
    "envelope",
)
"""Those that are passed on to `Design.simulate`, and mean nothing to a slice."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign simulate`."""
    add = parser.add_argument
    add("record", metavar="RECORD", help="a file that `design` wrote")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write a plot (.svg, .pdf or .png), or the samples (.csv or .json)",
    )
    add("--x0", metavar="X", help="another initial state, such as 1,0,-2")
    add("--reference", metavar="R", help="another set-point; static gains get G = Kr r")
    console.add_time_limit(parser, 3600)
    add = parser.add_argument_group("switching (discrete time counts in samples)").add_argument
    add("--signal", help="periodic (default), random, one mode, or a list such as 1:0.3,2:0.1")
    add(
        "--dwell",
        metavar="T,...",
        help="how long each mode lasts: one time, or one per mode. If random, the mean",
    )
    add("--seed", metavar="N", help="the seed of the random signal (default: 0)")
    add(
        "--horizon",
        metavar="T",
        help="how long to simulate (default: until the outputs settle or the list ends)",
    )
    add = (
        parser.add_argument_group("gains (default: exact)")
        .add_mutually_exclusive_group()
        .add_argument
    )
    add("--digits", type=int, metavar="N", help="rounded to this many significant digits")
    add("--single", action="store_true", default=None, help="rounded to single precision")
    add("--gains", metavar="FILE", help="the gains in this file, named as `export` names them")
    add = parser.add_argument_group("what to show").add_argument
    add(
        "--envelope",
        action="store_true",
        default=None,
        help="add bounds on y over all switching signals (static gains only)",
    )
    add(
        "--samples",
        metavar="N",
        help="how many evenly spaced samples to take, beside those at the switches",
    )
    add("--outputs-only", action="store_true", help="a small plot, without inputs and mode")
    add(
        "--slice",
        metavar="x1,x2",
        help="instead, plot the starts without overshoot in the plane of two states",
    )
    add(
        "--window",
        metavar="LOW,HIGH,...",
        help="the range of that plot: for both axes, or for each",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.design import load_design
    from symdesign.api.simulation import KINDS
    from symdesign.writing.output import file_kind

    console.check_output(arguments.output, arguments.record, arguments.gains)
    options = {name: x for name in _OPTIONS if (x := getattr(arguments, name)) is not None}
    if arguments.slice is not None:
        if options or arguments.outputs_only:
            name = next(iter(options), "outputs-only")
            raise InputError(f"--slice draws X0 for the exact gains; leave out --{name}")
        return _slice(arguments)
    if arguments.window is not None:
        raise InputError("--window is for a slice of X0; add --slice, or use --horizon")
    if arguments.output is not None:
        file_kind(arguments.output, KINDS)
    elif arguments.outputs_only:
        raise InputError("--outputs-only is for a plot; add -o outputs.svg")
    design = load_design(arguments.record)
    result = design.simulate(x0=arguments.x0, reference=arguments.reference, **options)
    if arguments.output is not None:
        result.save(arguments.output, outputs_only=arguments.outputs_only)
        console.note(f"Wrote {arguments.output}.")
    if arguments.json or arguments.output is None:
        console.show(arguments, result)
    return console.DONE


def _slice(arguments: argparse.Namespace) -> int:
    """Draw X0 in the plane of two states, and say whether x0 lies in it."""
    from symdesign.api.design import load_design
    from symdesign.views import figures
    from symdesign.writing.output import file_kind

    if arguments.output is None:
        raise InputError("--slice is a plot; add -o slice.svg")
    file_kind(arguments.output, figures.KINDS)
    states = load_design(arguments.record).initial_set
    start = {"x0": arguments.x0, "reference": arguments.reference}
    figure = states.plot(arguments.slice, window=arguments.window, **start)
    figures.save(figure, arguments.output)
    console.note(f"Wrote {arguments.output}.")
    console.show(arguments, states.check(**start))
    return console.DONE
