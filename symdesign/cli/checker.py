"""Write the checker as one Python file that needs no library. Publish it beside a record, and
anyone can check the record without installing symdesign."""

import argparse
import json

from symdesign.cli import console

HELP = "write the checker as one Python file"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign checker`."""
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the file to write, such as check.py (default: print it)",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.certificates import checker_source
    from symdesign.writing.output import write_file

    console.check_output(arguments.output)
    source = checker_source()
    if arguments.output:
        write_file(arguments.output, source)
        console.note(f"Wrote {arguments.output}. Run: python {arguments.output} RECORD")
    if arguments.json or not arguments.output:
        print(json.dumps({"source": source}) if arguments.json else source.rstrip())
    return console.DONE
