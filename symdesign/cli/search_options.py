"""The arguments of the commands that search."""

import argparse
from typing import Any

from symdesign.cli import console

_GRACE = 15.0
"""Seconds after Ctrl-C in which the best design so far may still be checked and written."""


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    """Give a command the options --time-limit, --seed and --workers."""
    console.add_time_limit(parser, 30)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the seed of the search (default: 0)"
    )
    parser.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help="how many processes search; the result is the same (default: one per core, up to 8)",
    )
    parser.set_defaults(grace=_GRACE)


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those options as keywords of `design` and `sweep`."""
    chosen = {key: getattr(arguments, key) for key in ("time_limit", "seed", "workers")}
    return {**chosen, "progress": console.progress()}
