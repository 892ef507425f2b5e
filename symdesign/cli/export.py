"""Write the controller in floating point, as data or as C code. Rounding voids the exact proof, so
stability, overshoot and offset are proved again for the very numbers that are written."""

import argparse

from symdesign.cli import console

HELP = "write the controller as data or C code, with a proof for the rounded numbers"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `symdesign export`."""
    parser.add_argument("record", metavar="RECORD", help="a file that `design` wrote")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the file to write: .npz, .mat, .m, .json, .csv, .tex, or .h for C",
    )
    precision = parser.add_mutually_exclusive_group()
    precision.add_argument(
        "--digits",
        type=int,
        metavar="N",
        help="round to this many significant digits (default: doubles)",
    )
    precision.add_argument("--single", action="store_true", help="round to single precision")
    parser.add_argument(
        "--tolerance",
        metavar="SHARE",
        help="the share of each step that overshoot and offset may reach, such as 0.001. "
        "Without --digits or --single, the fewest digits that meet it are chosen",
    )
    parser.add_argument("--force", action="store_true", help="write the file even without a proof")
    parser.add_argument(
        "--certificate", metavar="FILE", help="write the proof of the bounds, as JSON"
    )
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit code."""
    from symdesign.api.export import export_record, unwritten_text
    from symdesign.writing.gains import check_gains_path

    path, force = arguments.output, arguments.force
    check_gains_path(path, arguments.digits)
    console.check_output(path, arguments.record)
    console.check_record_output(arguments.certificate, arguments.record, path)
    options = {key: getattr(arguments, key) for key in ("digits", "single", "tolerance", "force")}
    result = export_record(arguments.record, path, **options)
    if arguments.certificate and result.stable and (force or not result.objection):
        result.save_certificate(arguments.certificate)
    console.show(arguments, result)
    if not result.objection:
        console.note(f"Wrote {path}.")
        return console.DONE
    forced = f"{result.objection}. Wrote {path}, as forced"
    console.explain(console.UNDECIDED, forced if force else unwritten_text(result))
    return console.UNDECIDED
