"""Check a design record or another certificate, or judge other gains against a record."""

import argparse

from symdesign.cli import console
from symdesign.errors import InputError

HELP = "check a record, or other gains against it"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="RECORD", help="from design, or from --certificate")
    parser.add_argument(
        "--gains", metavar="FILE", help="gains F1, G1, F2, … for u = F x + G, from anywhere"
    )
    parser.add_argument(
        "--tolerance", metavar="SHARE", help="of each step, for their overshoot and offset"
    )
    parser.add_argument("--certificate", metavar="FILE", help="write the evidence for those gains")
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.verification import verify

    if arguments.certificate and not arguments.gains:
        raise InputError("--certificate needs --gains; a record is its own certificate")
    console.check_record_output(arguments.certificate, arguments.record, arguments.gains)
    result = verify(arguments.record, arguments.gains, tolerance=arguments.tolerance)
    if result.valid and result.gains and arguments.certificate:
        result.gains.save_certificate(arguments.certificate)
    console.show(arguments, result)
    if result.valid:
        return console.DONE
    if result.gains is None:
        return console.NO
    console.explain(console.UNDECIDED, str(result.gains.objection))
    return console.UNDECIDED
