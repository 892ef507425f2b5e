"""Write a document to publish: the guarantees, the plant, responses, curves, gains and rounding
bounds, and how to check the record."""

import argparse
import json

from symdesign.cli import console

HELP = "a document to publish, as HTML or LaTeX"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="RECORD")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".html for one page; or .tex, with its figures beside it as PDF files",
    )
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.design import load_design
    from symdesign.api.report import KINDS, write_report
    from symdesign.formats.output import file_kind

    file_kind(arguments.output, KINDS)
    console.check_output(arguments.output, arguments.record)
    files = list(map(str, write_report(load_design(arguments.record)._model, arguments.output)))
    console.note(f"Wrote {', '.join(files)}.")
    if arguments.json:
        print(json.dumps({"files": files}))
    return console.DONE
