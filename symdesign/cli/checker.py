"""Write the checker as one file that runs on a bare Python, to publish beside a record."""

import argparse
import json

from symdesign.cli import console

HELP = "write the checker as one file"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="such as check.py; default: print it"
    )


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.certificates import checker_source
    from symdesign.formats.output import write_file

    console.check_output(arguments.output)
    source = checker_source()
    if arguments.output:
        write_file(arguments.output, source)
        console.note(f"Wrote {arguments.output}. Run: python {arguments.output} RECORD")
    if arguments.json or not arguments.output:
        print(json.dumps({"source": source}) if arguments.json else source.rstrip())
    return console.DONE
