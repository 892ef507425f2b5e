"""Real processes: a command can be stopped even inside a call that Python cannot interrupt."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="the supervisor needs fork")

PROGRAM = """
import os, signal, sys, time
from symdesign.api import synthesis
from symdesign.cli import run, supervisor

def stuck(*_):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGUSR1])
    print("ready", file=sys.stderr, flush=True)
    time.sleep(600)

def slow_second_round(self, message):
    if "round 2" in message:
        print("ready", file=sys.stderr, flush=True)
        time.sleep(600)

{}
run()
"""


def start(fault, *words):
    command = [sys.executable, "-c", PROGRAM.format(fault), "design", *map(str, words)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, encoding="utf-8", **pipes)


def finish(process):
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in err
    return process.returncode, out + err


def test_the_time_limit_ends_a_stuck_call():
    fault = "synthesis.solve = stuck; supervisor._OVERTIME = 0.1"
    code, text = finish(start(fault, "aircraft", "--time-limit", 0.1))
    assert (code, "time limit of 0.1 s" in text) == (3, True)


def test_ctrl_c_ends_a_stuck_call():
    fault = "synthesis.solve = stuck; import symdesign.cli.search_options as s; s._GRACE = 0.1"
    process = start(fault, "aircraft")
    assert process.stderr.readline() == "ready\n"
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == 130


def test_ctrl_c_in_a_search_writes_the_best_design_so_far(tmp_path):
    fault = "synthesis.Budget.report = slow_second_round"
    process = start(fault, "tank_nonminimum_phase", "-o", tmp_path / "d.json", "--workers", 1)
    assert process.stderr.readline() == "ready\n"
    process.send_signal(signal.SIGINT)
    code, text = finish(process)
    assert (code, "cut short" in text, (tmp_path / "d.json").exists()) == (0, True, True)


def test_a_killed_interpreter_is_reported_as_a_crash():
    fault = "synthesis.solve = lambda *_: os.kill(os.getpid(), signal.SIGKILL)"
    code, text = finish(start(fault, "aircraft"))
    assert (code, "SIGKILL" in text) == (70, True)


def test_the_command_ends_with_its_supervisor_where_sigio_is_ignored():
    fault = "synthesis.solve = stuck; signal.signal(signal.SIGIO, signal.SIG_IGN)"
    process = start(fault, "aircraft")
    assert process.stderr.readline() == "ready\n"
    process.kill()
    assert finish(process)[0] == -signal.SIGKILL  # the pipes close only once the child has ended


def test_an_inherited_ignored_sigchld_does_no_harm():
    fault = "signal.signal(signal.SIGCHLD, signal.SIG_IGN)"
    assert finish(start(fault, "three_outputs", "--workers", 1))[0] == 0


def test_a_plain_design_loads_no_heavy_library():
    program = (
        "import sys; from symdesign.cli import main; main(['design', 'three_outputs']);"
        "sys.exit(' '.join({'sympy', 'scipy', 'matplotlib', 'cvxpy'} & set(sys.modules)) or 0)"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert run.returncode == 0, run.stderr
