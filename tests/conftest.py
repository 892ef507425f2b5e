import os
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, settings

from symdesign.cli import main
from tests.support import Run

# Threads only slow small matrices down, and test processes already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=30, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=1000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SYMDESIGN_TRACEBACK", "1")

    def run(*words):
        capsys.readouterr()
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def typeset(tmp_path):
    """The text of the compiled document, which must stay within its margins."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is absent")

    def run(source):
        (tmp_path / "page.tex").write_text(source, encoding="ascii")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert log.returncode == 0, log.stdout[-800:]
        assert b"Overfull" not in log.stdout
        return subprocess.check_output(["pdftotext", "page.pdf", "-"], cwd=tmp_path).decode()

    return run
