"""Write a document to publish: the guarantees, the plant, responses, margins, evidence, gains and
rounding bounds, and how to check the record."""

import argparse
import json

from symdesign.cli import console

HELP = "write a document to publish, as HTML or LaTeX"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign report`."""
    parser.add_argument("record", metavar="RECORD", help="a file that `design` wrote")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".html for one page; or .tex, with its figures beside it as PDF files",
    )
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.report import KINDS, report_record
    from symdesign.writing.output import file_kind

    file_kind(arguments.output, KINDS)
    console.check_output(arguments.output, arguments.record)
    files = list(map(str, report_record(arguments.record, arguments.output)))
    console.note(f"Wrote {', '.join(files)}.")
    if arguments.json:
        print(json.dumps({"files": files}))
    return console.DONE
