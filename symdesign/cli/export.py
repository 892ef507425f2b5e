"""Write floating-point gains for u = F x + G, and prove bounds for exactly those numbers."""

import argparse

from symdesign.cli import console

HELP = "write floating-point gains, with a proof for the rounding"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="RECORD")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".npz, .mat, .m, .json, .csv, .tex or .h",
    )
    precision = parser.add_mutually_exclusive_group()
    precision.add_argument(
        "--digits", type=int, metavar="N", help="significant digits, not doubles"
    )
    precision.add_argument("--single", action="store_true", help="single precision")
    parser.add_argument(
        "--tolerance",
        metavar="SHARE",
        help="of each step, for overshoot and offset; alone, it picks the fewest digits that meet it",
    )
    parser.add_argument("--force", action="store_true", help="write even without a proof")
    parser.add_argument("--certificate", metavar="FILE", help="write the evidence for the bounds")
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.design import load_design
    from symdesign.api.export import Export
    from symdesign.formats.writers import check_gains_path

    check_gains_path(arguments.output, arguments.digits)
    console.check_output(arguments.output, arguments.record)
    console.check_output(arguments.certificate, arguments.record, arguments.output)
    design = load_design(arguments.record)._model
    export = Export(design, arguments.digits, arguments.single, arguments.tolerance)
    if arguments.force or not export.objection:
        export.write(arguments.output, force=True)
    if arguments.certificate and not export.objection:
        export.result.save_certificate(arguments.certificate)
    console.show(arguments, export.result)
    if export.objection:
        outcome = (
            "Written as forced" if arguments.force else "Nothing was written, unless with --force"
        )
        console.explain(console.UNDECIDED, f"{export.objection}. {outcome}")
        return console.UNDECIDED
    console.note(f"Wrote {arguments.output}.")
    return console.DONE
