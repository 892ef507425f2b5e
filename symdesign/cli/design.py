"""Find gains for u = F x + G, prove what each output does, and write the record."""

import argparse
from typing import TYPE_CHECKING

from symdesign.cli import console
from symdesign.cli.problem_options import add_problem_arguments, source_and_options
from symdesign.cli.search_options import add_search_arguments, search_options
from symdesign.errors import ImpossibleError, UndecidedError

if TYPE_CHECKING:
    from symdesign.api.design import Design

HELP = "find and prove the gains, and write the record"


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("-o", "--output", metavar="RECORD", help="write the record to this file")
    add_search_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.synthesis import design

    source, options = source_and_options(arguments)
    console.check_record_output(arguments.output, *arguments.problem)
    try:
        result = design(source, **search_options(arguments), **options)
    except (ImpossibleError, UndecidedError) as error:
        if error.design is None:
            raise
        _deliver(arguments, error.design)
        code = console.NO if isinstance(error, ImpossibleError) else console.UNDECIDED
        console.explain(code, str(error))
        return code
    _deliver(arguments, result)
    return console.DONE


def _deliver(arguments: argparse.Namespace, result: "Design") -> None:
    if arguments.output:
        result.save(arguments.output)
    console.show(arguments, result)
    if arguments.json and result._band is not None:
        from symdesign.views.design import band_text

        console.note(f"note: the free eigenvalues lie in the band {band_text(result._band)}")
    if arguments.output:
        console.note(f"Wrote {arguments.output}. Next: verify, export, simulate or report it.")
