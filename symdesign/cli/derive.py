"""Derive closed forms. By default: the eigenvectors that all modes can share, as exact functions of
the eigenvalues l1, l2, ..., with the curves that matter to them. --gains and --vary give the gains
as formulas, and --region the values for which they meet the goal. PROBLEM may be a record."""

import argparse
from typing import Any

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.errors import InputError

HELP = "closed forms, gains as formulas, and feasible regions, as text, LaTeX or a plot"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `derive`."""
    add = parser.add_argument
    add("--k", metavar="K", help="outputs by name or number; 0 for the hidden ones (default: all)")
    add("--only", metavar="P,...", help="among N, M, T, E, Q, P, D, excluded and rank_drop")
    add("--points", action="store_true", help="add the isolated real points where the rank drops")
    add("--at", metavar="L1,L2", help="is this tuple in G_(k), and what are its eigenvectors?")
    add("--gains", action="store_true", help="F, G and Kr as functions of the parameters")
    add(
        "--vary",
        action="append",
        metavar="y1:2",
        help="for a record: the gains with this tuple of an output left symbolic; repeatable",
    )
    add("--mode", metavar="Q,...", help="with --vary: open the eigenvalues of these modes only")
    add(
        "--region",
        nargs="?",
        const="",
        metavar="A,B",
        help="where the goal is met, over the two eigenvalues of --vary or over two parameters",
    )
    add("--numeric", action="store_true", help="put in the values of all named parameters")
    add("-o", "--output", metavar="FILE", help=".tex, .json, .txt; a plot as .svg, .pdf or .png")
    add(
        "--window",
        metavar="LOW,HIGH",
        help="the range of both axes, such as -9,0. A region also takes four numbers, two an axis",
    )
    console.add_time_limit(parser, 600)
    add_problem_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Derive what the options ask for, and print it or write it to a file."""
    from symdesign.api.formulas import DOCUMENTS
    from symdesign.views.figures import KINDS as FIGURES
    from symdesign.writing.output import file_kind

    console.check_output(arguments.output, *arguments.problem)
    is_region, is_design = arguments.region is not None, arguments.vary or arguments.gains
    kinds = DOCUMENTS if is_design and not is_region else DOCUMENTS + FIGURES
    is_plot = arguments.output is not None and file_kind(arguments.output, kinds) in FIGURES
    if arguments.window is not None and not (is_plot or is_region):
        raise InputError("--window is for a plot or a region; add -o plane.svg, or --region")
    if arguments.mode is not None and not arguments.vary:
        raise InputError("--mode picks the eigenvalues that --vary opens; add --vary y1:2")
    if arguments.vary:
        result = _varied(arguments)
    else:
        result = _parameter_region(arguments) if is_region else _derived(arguments, is_plot)
    if arguments.output is not None:
        is_plane = is_plot and not is_region
        result.save(arguments.output, **({"window": arguments.window} if is_plane else {}))
        console.note(f"Wrote {arguments.output}.")
    if arguments.json or arguments.output is None:
        console.show(arguments, result)
    return console.DONE


def _derived(arguments: argparse.Namespace, is_plot: bool) -> Any:
    """Return the eigenvectors' closed forms, or the gains as formulas."""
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
        gains=arguments.gains,
        numeric=arguments.numeric or is_plot,
        time_limit=arguments.time_limit,
        progress=console.progress(),
        **options,
    )


def _parameter_region(arguments: argparse.Namespace) -> Any:
    """Return the feasible region over two parameters."""
    from symdesign.api.derivation import read_source
    from symdesign.api.gain_formulas import parameter_region
    from symdesign.budget import Budget

    if _asks_for_eigenvectors(arguments) or arguments.numeric:
        raise InputError("--region goes without --k, --only, --at, --points and --numeric")
    budget = Budget(arguments.time_limit, console.progress())
    symbolic, _ = read_source(*source_and_options(arguments), numeric=False)
    return parameter_region(symbolic, arguments.region or None, arguments.window, budget)


def _varied(arguments: argparse.Namespace) -> Any:
    """Return a record's design with some eigenvalues left open, or their feasible region."""
    from symdesign.api.derivation import design_of
    from symdesign.api.variation import vary
    from symdesign.budget import Budget

    source, options = source_and_options(arguments)
    outputs, indices = zip(*(x for text in arguments.vary for x in _places(text)), strict=True)
    if options or arguments.gains or arguments.region or _asks_for_eigenvectors(arguments):
        raise InputError("--vary takes the record as it is; leave the other options out")
    if (design := design_of(source)) is None:
        raise InputError("--vary needs a design record; make one with: design PROBLEM -o r.json")
    progress = console.progress()
    budget = Budget(arguments.time_limit, progress)
    varied = vary(design, outputs, indices, budget, arguments.mode)
    if arguments.region is None:
        return varied
    budget.check()
    return varied.region(window=arguments.window, time_limit=budget.remaining, progress=progress)


def _places(text: str) -> list[tuple[str, str]]:
    """Split "y1:2,y1:3" into outputs and indices. An output's name may hold a comma or a colon."""
    parts = text.split(",")
    found = [x.strip().rpartition(":") for x in (parts if all(":" in x for x in parts) else [text])]
    if not all(colon for _, colon, _ in found):
        raise InputError("--vary takes an output and which of its tuples, as in --vary y1:2")
    return [(output, index) for output, _, index in found]


def _asks_for_eigenvectors(arguments: argparse.Namespace) -> bool:
    return bool(arguments.points) or {arguments.k, arguments.only, arguments.at} != {None}
