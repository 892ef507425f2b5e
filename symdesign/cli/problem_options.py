"""The arguments that state a problem, shared by every command that takes one."""

import argparse
from typing import Any

from symdesign.errors import InputError

_TASK = {
    "reference": ("R", "the set-point, such as 1,-6,10"),
    "x0": ("X", "the initial state"),
    "x0_box": ("LOWER;UPPER", 'a box of initial states, such as "-1,-1;1,1"'),
    "guarantee": ("WORD", "non-overshooting, monotonic-from-x0 or monotonic; or one per output"),
    "partition": ("D0,D1,...", "how many eigenvalues are hidden, and how many each output shows"),
    "band": ("FAST,SLOW", "where free eigenvalues go, such as -8,-0.5"),
    "settling_time": ("T", "the time to settle within 2%%, instead of a band"),
    "input_weights": ("W", "how much each input's gains count"),
    "input_limits": ("LIMITS", 'the largest size of each input, or ranges such as "[0,12],inf"'),
    "controller": ("KIND", "static, filtered, integral, or any: the simplest with the best claim"),
    "objective": ("WORD", "balanced, or gain for the smallest largest entry of F"),
}
_PLANT = {
    "variables": ("NAMES", "which variables to read: Abare,Bbare,Cbare or A=Ad,B=Bd or a struct"),
    "states": ("LIST", "the states to keep, by name or counted from 1, such as 2-6,9"),
    "inputs": ("LIST", "the inputs to keep"),
    "outputs": ("LIST", "the rows of C to keep; without a C, the states that are the outputs"),
    "watch": ("LIST", "outputs that are shown, but not steered"),
    "disturbances": ("LIST", "inputs that the controller does not drive"),
    "sample": ("PERIOD", "sample the continuous plant behind a zero-order hold"),
    "C": ("MATRIX", 'the output matrix, such as "[1 0 0; 0 1 0]"'),
    "D": ("MATRIX", "the feedthrough matrix"),
    "dt": ("T", "the matrices are in discrete time, with this sampling time"),
    "round_model": ("DIGITS", "round the matrices to this many significant digits first"),
}


def add_problem_arguments(parser: argparse.ArgumentParser, name: str = "problem") -> None:
    """Add the PROBLEM argument, and every option that supplies or overrides a part of it."""
    parser.add_argument(
        name,
        nargs="+",
        metavar="PROBLEM",
        help="a .toml, .json, .mat, .npz, .m or .csv file, one per mode, or a bundled example",
    )
    task = parser.add_argument_group("set-point and goal (these override the file)")
    plant = parser.add_argument_group("reading the plant")
    for group, options in ((task, _TASK), (plant, _PLANT)):
        for key, (metavar, text) in options.items():
            group.add_argument(f"--{key.replace('_', '-')}", metavar=metavar, help=text)
    task.add_argument(
        "--initial-state",
        action="append",
        dest="initial_states",
        metavar="X",
        help="a further state from which the guarantees must hold; repeatable",
    )
    task.add_argument(
        "--eigenvalues",
        action="append",
        metavar="GROUP=LIST",
        help='such as y1=-2,-3 or "hidden=[[-7,-2],[-3,-1]]"; repeatable; "free" drops the file\'s',
    )
    task.add_argument(
        "--same-gains",
        action="store_const",
        const=True,
        help="one controller for all modes, because it cannot see the mode",
    )
    plant.add_argument(
        "--parameter",
        action="append",
        metavar="NAME=VALUE",
        help="a named parameter, such as m=2.5, or its range, such as m=200,1000; repeatable",
    )
    plant.add_argument(
        "--uncertainty",
        action="append",
        metavar="SHARE",
        help="how far each entry of A and B may be off, such as 0.05, or B=0.2 for one; repeatable",
    )
    time = plant.add_mutually_exclusive_group()
    for word in ("discrete", "continuous"):
        text = f"the matrices are in {word} time"
        time.add_argument(f"--{word}", action="store_const", dest="time", const=word, help=text)


def source_and_options(arguments: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    """What to pass to `load`, or to another function that takes a problem."""
    plain = (*_TASK, *_PLANT, "initial_states", "time", "same_gains")
    options = {key: getattr(arguments, key) for key in plain}
    if arguments.uncertainty:
        options["uncertainty"] = _uncertainty(arguments.uncertainty)
    if arguments.eigenvalues:
        given = [pair for pair in arguments.eigenvalues if pair != "free"]
        options["eigenvalues"] = _assignments("--eigenvalues", given, "y1=-2,-3")
    if arguments.parameter:
        options["parameters"] = _assignments("--parameter", arguments.parameter, "m=2.5")
    paths = arguments.problem
    source = paths[0] if len(paths) == 1 else paths
    return source, {key: value for key, value in options.items() if value is not None}


def _uncertainty(given: list[str]) -> dict[str, str]:
    """A bare share holds for each of A and B that has no value of its own."""
    shares = [value for value in given if "=" not in value]
    if len(shares) > 1:
        raise InputError("--uncertainty: give one share, or one each, as in --uncertainty B=0.2")
    named = _assignments("--uncertainty", [value for value in given if "=" in value], "B=0.2")
    if shares and "[" in shares[0]:
        raise InputError('--uncertainty: say which matrix it is for, as in "B=[0; 0.1]"')
    both = dict.fromkeys("AB", shares[0]) if shares else {}
    return both | {name.upper(): value for name, value in named.items()}


def _assignments(option: str, pairs: list[str], example: str) -> dict[str, str]:
    """The values of a repeated NAME=VALUE option, by name."""
    found = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or name in found:
            fault = "give each name once" if equals else "put a name in front"
            raise InputError(f"{option} {pair!r}: {fault}, as in {option} {example}")
        found[name] = value
    return found
