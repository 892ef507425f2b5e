"""Give the eigenvectors that all modes can share as exact functions of the eigenvalues l1, l2, ...,
with the curves that matter to them. PROBLEM may be a design record too."""

import argparse
from typing import Any

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.errors import InputError

HELP = "the closed forms and their curves, as text, LaTeX or a plot"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--k", metavar="K", help="outputs by name or number; 0 for the hidden ones (default: all)")
    add("--only", metavar="P,...", help="among N, M, T, E, Q, P, D, excluded and rank_drop")
    add("--points", action="store_true", help="add the isolated real points where the rank drops")
    add("--at", metavar="L1,L2", help="is this tuple in G_(k), and what are its eigenvectors?")
    add("--vary", metavar="y1:2", help="for a record: F with this tuple of an output left symbolic")
    add("--numeric", action="store_true", help="put in the values of all named parameters")
    add("-o", "--output", metavar="FILE", help=".tex, .json, .txt; a plot as .svg, .pdf or .png")
    add("--window", metavar="LOW,HIGH", help="the range of both axes of the plot, such as -10,2")
    console.add_time_limit(parser, 600)
    add_problem_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.formulas import DOCUMENTS
    from symdesign.formats.output import file_kind
    from symdesign.views.figures import KINDS as FIGURES

    console.check_output(arguments.output, *arguments.problem)
    kinds = DOCUMENTS if arguments.vary is not None else DOCUMENTS + FIGURES
    is_plot = arguments.output is not None and file_kind(arguments.output, kinds) in FIGURES
    if arguments.window is not None and not is_plot:
        raise InputError("--window is for a plot; add -o plane.svg")
    result = _derived(arguments, is_plot) if arguments.vary is None else _varied(arguments)
    if arguments.output is not None:
        result.save(arguments.output, **({"window": arguments.window} if is_plot else {}))
        console.note(f"Wrote {arguments.output}.")
    if arguments.json or arguments.output is None:
        console.show(arguments, result)
    return console.DONE


def _derived(arguments: argparse.Namespace, is_plot: bool) -> Any:
    from symdesign.api.derivation import derive

    source, options = source_and_options(arguments)
    only = arguments.only
    if only is None and (is_plot or arguments.at is not None):
        only = "excluded,rank_drop" if is_plot else "d"
    return derive(
        source,
        k=arguments.k,
        only=only,
        points=arguments.points,
        at=arguments.at,
        numeric=arguments.numeric or is_plot,
        time_limit=arguments.time_limit,
        progress=console.progress(),
        **options,
    )


def _varied(arguments: argparse.Namespace) -> Any:
    from symdesign.api.derivation import design_of
    from symdesign.api.variation import vary
    from symdesign.budget import Budget

    source, options = source_and_options(arguments)
    output, colon, index = arguments.vary.rpartition(":")
    if not colon:
        raise InputError("--vary takes an output and which of its tuples, as in --vary y1:2")
    if options or arguments.points or {arguments.k, arguments.only, arguments.at} != {None}:
        raise InputError("--vary takes the record as it is; leave the other options out")
    if (design := design_of(source)) is None:
        raise InputError("--vary needs a design record; make one with: design PROBLEM -o r.json")
    return vary(design, output, index, Budget(arguments.time_limit, console.progress()))
