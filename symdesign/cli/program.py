"""The list of commands, and the exit code of each way to end."""

import argparse
import io
import os
import re
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module

from symdesign.cli import console
from symdesign.cli.supervisor import supervise
from symdesign.errors import ImpossibleError, InputError, SymdesignError

COMMANDS = (
    "example",
    "analyze",
    "derive",
    "design",
    "sweep",
    "verify",
    "initial_set",
    "export",
    "simulate",
    "report",
    "checker",
)
"""Each is a module here with `HELP`, `configure(parser)` and `execute(arguments)`.

`execute` imports what it needs, so that no command waits for another's libraries.
"""

_EPILOG = """\
Start with:  symdesign design three_outputs -o design.json

Gains are for u = F x + G.
Exit codes: 0 done and proved, 1 the answer is no, 2 bad input, 3 undecided."""


def run() -> None:
    """The entry point of `symdesign` and `python -m symdesign`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parser().parse_args()
    sys.exit(supervise(lambda: _execute(arguments), arguments))


def main(argv: Sequence[str]) -> int:
    """Run a command in this process, and return its exit code."""
    return _execute(_parser().parse_args(argv))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symdesign",
        description="State feedback that provably does not overshoot, whatever the switching.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"symdesign.cli.{name}")
        command = commands.add_parser(
            name.replace("_", "-"), help=module.HELP, description=module.__doc__, allow_abbrev=False
        )
        # argparse takes "-8,-0.5" for an option, unless this pattern says that it is a number.
        command._negative_number_matcher = re.compile(r"-\.?[0-9]")
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.set_defaults(execute=module.execute)
    return parser


class _Version(argparse.Action):
    """Unlike argparse's own action, it looks the version up only when asked."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("symdesign", version("symdesign"))
        parser.exit()


def _execute(arguments: argparse.Namespace) -> int:
    try:
        code: int = arguments.execute(arguments)
        sys.stdout.flush()
    except SymdesignError as error:
        code = console.UNDECIDED
        if isinstance(error, InputError | ImpossibleError):
            code = console.BAD_INPUT if isinstance(error, InputError) else console.NO
        console.fail(arguments, code, str(error))
    except MemoryError:
        code = console.UNDECIDED
        console.fail(arguments, code, "out of memory; try a smaller plant")
    except KeyboardInterrupt:
        code = console.INTERRUPTED
        console.fail(arguments, code, "stopped by Ctrl-C")
    except BrokenPipeError:
        code = console.BROKEN_PIPE
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        code = console.CRASH
        if os.environ.get("SYMDESIGN_TRACEBACK"):
            traceback.print_exc()
        advice = "This is a fault in symdesign; SYMDESIGN_TRACEBACK=1 shows where"
        console.fail(arguments, code, f"{type(error).__name__}: {error}. {advice}")
    return code
