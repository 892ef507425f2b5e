"""Running a command in a child process, so that it can always be stopped.

A call into a compiled library cannot be interrupted from Python, and may crash the interpreter.
The parent does nothing but wait, so it can enforce the time limit and Ctrl-C, and report a crash.
"""

import argparse
import contextlib
import math
import os
import select
import signal
import threading
import time
from collections.abc import Callable

from symdesign.cli import console

_OVERTIME = 10.0
"""Seconds past the time limit in which a command may still certify and write what it has."""


def supervise(command: Callable[[], int], arguments: argparse.Namespace) -> int:
    """Run the command in a child process, and return its exit code.

    Where there is no fork, it runs in this process and keeps to its time limit by itself. A command
    that has a result to save after Ctrl-C sets `arguments.grace` to the seconds that it needs. One
    whose limit holds for each of several runs sets `arguments.runs` to a function that counts them.
    """
    if not hasattr(os, "fork"):
        return command()
    # Where SIGCHLD is inherited as ignored, the system would discard the child's exit code.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    ended, running = os.pipe()
    orphaned, supervised = os.pipe()
    child = os.fork()
    if child == 0:
        os.close(supervised)
        _end_with_parent(orphaned)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent passes it on, exactly once
        signal.signal(signal.SIGUSR1, signal.default_int_handler)
        return command()
    os.close(running)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    limit = getattr(arguments, "time_limit", math.inf)
    runs = arguments.runs(arguments) if "runs" in arguments else 1
    try:
        if not _wait(ended, runs * (limit + max(_OVERTIME, limit / 2))):
            reason = f"stopped at the time limit of {limit:g} s; --time-limit raises it"
            return _stop(child, arguments, console.UNDECIDED, reason)
    except KeyboardInterrupt:
        grace = getattr(arguments, "grace", 0.0)
        if not (grace and _ends_when_asked(child, ended, grace)):
            return _stop(child, arguments, console.INTERRUPTED, "stopped by Ctrl-C")
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code < 0:
        console.fail(arguments, console.CRASH, f"ended by {signal.Signals(-code).name}")
        return console.CRASH
    return code


def _end_with_parent(pipe: int) -> None:
    """Make this process end when the parent does, which closes the other end of the pipe.

    On Linux the kernel's SIGIO does that, even inside a compiled call. macOS and BSD ignore that
    signal, so a thread waits on the pipe too. It acts as soon as Python runs again.
    """
    import fcntl

    def watch() -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        os.read(pipe, 1)
        os.kill(os.getpid(), signal.SIGKILL)

    fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=watch, daemon=True).start()


def _wait(pipe: int, seconds: float) -> bool:
    """Whether the child ends, and so closes the pipe, within this time."""
    end = time.monotonic() + (seconds if seconds > 0 else _OVERTIME)
    while (left := end - time.monotonic()) > 0:
        if select.select([pipe], [], [], min(left, 3600))[0]:
            return True
    return False


def _ends_when_asked(child: int, pipe: int, seconds: float) -> bool:
    """Pass Ctrl-C on to the child, and say whether it ends in time. A second Ctrl-C cuts in."""
    os.kill(child, signal.SIGUSR1)
    with contextlib.suppress(KeyboardInterrupt):
        return _wait(pipe, seconds)
    return False


def _stop(child: int, arguments: argparse.Namespace, code: int, reason: str) -> int:
    """Kill the child, report the reason, and return the exit code."""
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    console.fail(arguments, code, reason)
    return code
