"""The list of commands, and the exit code of each way to end."""

import argparse
import difflib
import io
import os
import re
import sys
import traceback
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from symdesign.cli import console
from symdesign.cli.supervisor import supervise
from symdesign.errors import ImpossibleError, InputError, SymdesignError
from symdesign.text import ON_COMMAND_LINE, printable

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
A first design, from a bundled example:
  symdesign design admire -o design.json
  symdesign export design.json -o gains.h

`symdesign COMMAND --help` lists a command's options.
Gains are for u = F x + ..., not for u = -K x.
Exit codes: 0 done and proved, 1 the answer is no, 2 bad input, 3 undecided."""


def run() -> None:
    """The entry point of `symdesign` and `python -m symdesign`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parsed(sys.argv[1:])
    sys.exit(supervise(lambda: _execute(arguments), arguments))


def main(argv: Sequence[str]) -> int:
    """Run a command in this process, and return its exit code."""
    return _execute(_parsed(argv))


def _parsed(argv: Sequence[str]) -> argparse.Namespace:
    """Parse the command line. If it is empty, show the help; for a misspelt option, the nearest."""
    parser = _parser()
    if not argv:
        parser.exit(console.BAD_INPUT, parser.format_help())
    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        command = arguments.parser
        flags = re.findall(r"--\w+(?:-\w+)*", re.sub(r"-\n +", "-", command.format_help()))
        nearest = difflib.get_close_matches(unknown[0].partition("=")[0], flags, 1, 0.75)
        advice = f"did you mean {nearest[0]}?" if nearest else "--help lists the options"
        command.error(f"unrecognized arguments: {printable(' '.join(unknown))}; {advice}")
    return arguments


def _parser() -> argparse.ArgumentParser:
    """The parser of the whole command line, with one subcommand per module in `COMMANDS`."""
    parser = argparse.ArgumentParser(
        prog="symdesign",
        description="Design controllers that are proved not to overshoot, for linear plants\n"
        "that switch between modes or are not known exactly.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"symdesign.cli.{name}")
        command = commands.add_parser(
            name.replace("_", "-"),
            help=module.HELP,
            description=module.__doc__,
            allow_abbrev=False,
            formatter_class=_ShortUsage,
        )
        # argparse takes "-8,-0.5" for an option, unless this pattern says that it is a number.
        command._negative_number_matcher = re.compile(r"-\.?[0-9]")  # noqa: SLF001
        module.configure(command)
        command.add_argument(
            "--json", action="store_true", help="print the result as one JSON object"
        )
        command.set_defaults(execute=module.execute, parser=command)
    return parser


class _ShortUsage(argparse.HelpFormatter):
    """Names only what a command needs in its usage line, so that an error below it stands out."""

    def add_usage(
        self, usage: str | None, actions: Iterable[argparse.Action], *_: Any, **__: Any
    ) -> None:
        words = [
            " ".join([*x.option_strings[:1], str(x.metavar)]) if x.required else f"[{x.metavar}]"
            for x in actions
            if x.required or not x.option_strings
        ]
        super().add_usage(" ".join(["%(prog)s", *words, "[options]"]), [], [])


class _Version(argparse.Action):
    """The action of --version. Unlike argparse's own, it looks the version up only when asked."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("symdesign", version("symdesign"))
        parser.exit()


def _execute(arguments: argparse.Namespace) -> int:
    """Run the chosen command, and turn each way in which it can end into an exit code."""
    token = ON_COMMAND_LINE.set(True)
    try:
        code: int = arguments.execute(arguments)
        sys.stdout.flush()
    except SymdesignError as error:
        code = console.UNDECIDED
        if isinstance(error, InputError | ImpossibleError):
            code = console.BAD_INPUT if isinstance(error, InputError) else console.NO
        details = {"witness": error.witness} if isinstance(error, ImpossibleError) else {}
        console.fail(arguments, code, str(error), **details)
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
    finally:
        ON_COMMAND_LINE.reset(token)
    return code
