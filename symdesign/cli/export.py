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
        help="of each step, for overshoot and offset; alone, it picks the fewest digits",
    )
    parser.add_argument("--force", action="store_true", help="write even without a proof")
    parser.add_argument("--certificate", metavar="FILE", help="write the evidence for the bounds")
    console.add_time_limit(parser, 3600)


def execute(arguments: argparse.Namespace) -> int:
    from symdesign.api.design import load_design
    from symdesign.api.export import export
    from symdesign.formats.writers import check_gains_path

    path, force = arguments.output, arguments.force
    check_gains_path(path, arguments.digits)
    console.check_output(path, arguments.record)
    console.check_record_output(arguments.certificate, arguments.record, path)
    design = load_design(arguments.record)._model
    result = export(design, path, arguments.digits, arguments.single, arguments.tolerance, force)
    if arguments.certificate and result.stable and (force or not result.objection):
        result.save_certificate(arguments.certificate)
    console.show(arguments, result)
    if not result.objection:
        console.note(f"Wrote {path}.")
        return console.DONE
    outcome = f"Wrote {path}, as forced" if force else "Nothing was written; --force writes anyway"
    console.explain(console.UNDECIDED, f"{result.objection}. {outcome}")
    return console.UNDECIDED
