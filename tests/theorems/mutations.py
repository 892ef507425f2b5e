"""Break a temporary copy of the package in one place at a time, and see a theorem fail.

    python tests/theorems/mutations.py [WORD]

WORD picks the faults whose description or file holds it. The copy runs without the checker, which
would refuse most wrong designs before a theorem saw them. Exits 1 unless every fault is caught.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SECONDS = 600

SETUP = """
import symdesign.api.certificates
from hypothesis import Phase, settings

assert symdesign.__file__.startswith({folder!r})
symdesign.api.certificates.confirm = lambda document: None
settings.register_profile("first failure", settings(), phases=[Phase.generate])
settings.load_profile("first failure")
"""


class Fault(NamedTuple):
    description: str
    file: str
    right: str
    wrong: str
    theorems: str
    """The module that has to notice."""


FAULTS = [
    Fault(
        "a tube forgets what the model error multiplies",
        "guarantees/tube/ellipsoids.py",
        "        room -= Z.T @ Matrix.diagonal(columns) @ Z\n",
        "",
        "11_tubes",
    ),
    Fault(
        "a tube holds each side of a box, but not their sum",
        "guarantees/tube/ellipsoids.py",
        "shares[j] / whole for j in used",
        "shares[j] / shares[j] for j in used",
        "11_tubes",
    ),
    Fault(
        "d_(k) is accepted without its upper bound",
        "analysis/ranks.py",
        "            if stack.width < ceiling:\n                continue\n",
        "            return GenericSpan(rank, tuple(tuples), stack, stack.left_kernel())\n",
        "01_closed_forms",
    ),
    Fault(
        "the pencil pairs eigenvalues with the wrong modes",
        "analysis/pencil.py",
        "zip(self.L, self.LA, eigenvalues, strict=True)",
        "zip(self.L, self.LA, sorted(eigenvalues), strict=True)",
        "02_pencil",
    ),
    Fault(
        "each kernel gives its first vector",
        "exact/matroid.py",
        "space.take_columns([picks[g]])",
        "space.take_columns([0])",
        "03_partitions",
    ),
    Fault(
        "inputs are allocated by any solution, not the least",
        "analysis/geometry.py",
        "(self.project @ mode.B).pseudo_inverse()",
        "(M := self.project @ mode.B).solve(M @ M.pseudo_inverse())",
        "04_gains",
    ),
    Fault(
        "the steady state ignores discrete time",
        "analysis/steady_state.py",
        "mode.A - identity * plant.rest_eigenvalue",
        "mode.A",
        "04_gains",
    ),
    Fault(
        "three terms are tested in the first mode only",
        "guarantees/eigenstructure/signs.py",
        "(_dip(f, q) for q in f.modes)",
        "(_dip(f, q) for q in f.modes[:1])",
        "05_signs",
    ),
    Fault(
        "the depth of a dip is off by 2%",
        "guarantees/eigenstructure/signs.py",
        "a3 * rho / ((1 - rho) * a2)",
        "a3 * rho / ((1 - rho) * a2) * 51 / 50",
        "05_signs",
    ),
    Fault(
        "tail sums are trusted without an order",
        "guarantees/eigenstructure/signs.py",
        "if are_ordered(f.tuples) and all(",
        "if all(",
        "05_signs",
    ),
    Fault(
        "subdivision bounds negative terms by their tangents",
        "guarantees/eigenstructure/subdivision.py",
        " if c > 0 else exponent.exp()",
        "",
        "05_signs",
    ),
    Fault(
        "monotonicity is tested in the first mode only",
        "guarantees/eigenstructure/outputs.py",
        "@ self.forms) for speed in speeds]",
        "@ self.forms) for speed in speeds][:1]",
        "05_guarantees",
    ),
    Fault(
        "a box is judged by its centre",
        "guarantees/eigenstructure/outputs.py",
        "middle - tails.map(abs) @ Matrix.column(box.radius)",
        "middle",
        "05_guarantees",
    ),
    Fault(
        "an overshoot refutes eigenvalues that leave a choice",
        "synthesis/eigenstructure/refutation.py",
        ".width != 1 for",
        ".width < 1 for",
        "05_guarantees",
    ),
    Fault(
        "the rank-drop curves are not searched",
        "analysis/families.py",
        "links[pair[side]].append(link)",
        "pass",
        "06_special_tuples",
    ),
    Fault(
        "V* is invariant in the first mode only",
        "analysis/geometry.py",
        "@ rows @ mode.A for mode in modes)",
        "@ rows @ mode.A for mode in modes[:1])",
        "07_hidden_subspace",
    ),
    Fault(
        "one mode's Lyapunov inequality counts for all",
        "guarantees/eigenstructure/stability.py",
        "*map(decrease, dynamics)]",
        "*map(decrease, dynamics)][:2]",
        "07_hidden_subspace",
    ),
    Fault(
        "discrete steps are taken for slopes",
        "guarantees/eigenstructure/outputs.py",
        "int(self.discrete) - x",
        "-x",
        "08_discrete_time",
    ),
]


def copy_project(folder: Path) -> None:
    for name in ("symdesign", "tests"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "pyproject.toml", folder)
    (folder / "tests/theorems/conftest.py").write_text(SETUP.format(folder=str(folder)), "utf-8")


@contextmanager
def broken(folder: Path, fault: Fault) -> Iterator[None]:
    path = folder / "symdesign" / fault.file
    source = path.read_text("utf-8")
    if source.count(fault.right) != 1:
        sys.exit(f"{fault.file} no longer holds {fault.right!r} exactly once; update the fault")
    path.write_text(source.replace(fault.right, fault.wrong), "utf-8")
    yield
    path.write_text(source, "utf-8")


def first_failure(folder: Path, modules: set[str]) -> str | None:
    paths = [f"tests/theorems/test_{name}.py" for name in sorted(modules)]
    run = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-x", "-q", "--tb=no", *paths],
        cwd=folder,
        env={**os.environ, "COLUMNS": "200"},
        capture_output=True,
        text=True,
        timeout=SECONDS,
    )
    failed = re.search(r"^FAILED \S+::test_(\w+)", run.stdout, re.MULTILINE)
    if run.returncode and not failed:
        sys.exit(f"the theorems did not run:\n{run.stdout}{run.stderr}")
    return failed[1].replace("_", " ") if failed else None


def main(word: str = "") -> int:
    faults = [fault for fault in FAULTS if word in fault.description or word in fault.file]
    if not faults:
        sys.exit(f"no fault mentions {word!r}")
    survivors = 0
    with tempfile.TemporaryDirectory() as name:
        copy_project(folder := Path(name).resolve())
        if theorem := first_failure(folder, {fault.theorems for fault in faults}):
            sys.exit(f"this fails before anything is broken: {theorem}")
        print("| Fault | The first theorem to fail |\n|---|---|")
        for fault in faults:
            with broken(folder, fault):
                theorem = first_failure(folder, {fault.theorems})
            survivors += theorem is None
            print(f"| {fault.description} | {theorem or '**none**'} |", flush=True)
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
