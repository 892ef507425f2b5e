"""Time `derive`: one kernel against Singular, sympy and PARI/GP, isolated points, and a region.

    python -m tests.benchmarks.kernel [--sizes 15 21 23 41 61] [--runs 5] [--patience 40]
    python -m tests.benchmarks.kernel --only points region

Each plant is dense, with two modes, entries in -5 ... 5, p = 3 and m = (n + 3)/2; k is 1.
Our time runs from the plant to P, and so includes finding L_q. The peers are handed the
finished pencil, and only their kernel call is timed. Every answer must be parallel to ours. A peer
that is absent, or that ran out of patience at a smaller size, is skipped.

The points and the region are timed as whole commands, in CPU seconds. The points are those of every
k of the same dense plants, and the region is that of the paper's example. Prints Markdown.
"""

import argparse
import itertools
import json
import math
import os
import platform
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from symdesign.analysis.closed_forms.space import spaces
from symdesign.analysis.pencil import pencils
from symdesign.api.problem import resolve
from symdesign.exact.polymatrix import PolyMatrix
from symdesign.model.parametric import ParametricPlant, eigenvalue_ring
from symdesign.views.closed_forms.notation import TEXT

RING = fmpq_mpoly_ctx.get(("l1", "l2"), "lex")

SINGULAR = """
system("--ticks-per-sec", 1000); ring r = 0, (l1, l2), dp; short = 0;
matrix M[{height}][{width}] = {flat};
int start = rtimer; module K = syz(module(M)); print(rtimer - start);
for (int i = 1; i <= {width}; i++) {{ print(string(K[1][i])); }}
quit;
"""
PARI = """
default(debugmem, 0); default(parisizemax, 2^32);
M = [{rows}];
start = getwalltime(); K = matker(M); print(getwalltime() - start);
v = K[, 1] / content(K[, 1]); for(i = 1, #v, print(v[i]));
"""
SYMPY = """
import time, sympy
from sympy.polys.matrices import DomainMatrix
R, l1, l2 = sympy.ring("l1, l2", sympy.ZZ)
M = DomainMatrix([[R(x) for x in row] for row in {lists}], ({height}, {width}), R.to_domain())
start = time.perf_counter()
K = M.nullspace()
print(1000 * (time.perf_counter() - start))
print(*K.to_list()[0], sep="\\n")
"""
PEERS = {
    "Singular": (["Singular", "-q", "--no-rc"], SINGULAR),
    "sympy": ([sys.executable, "-"], SYMPY),
    "PARI/GP": (["gp", "-q", "-f"], PARI),
}


def dense_problem(n, m):
    rng = random.Random(n)

    def draw(height, width):
        return [[rng.randint(-5, 5) for _ in range(width)] for _ in range(height)]

    modes = [{"A": draw(n, n), "B": draw(n, m)} for _ in range(2)]
    return {"modes": modes, "C": draw(3, n)}


def our_kernel(plant):
    start = time.perf_counter()
    P = spaces(ParametricPlant.of(plant))[1].P
    return time.perf_counter() - start, P


def process(*arguments):
    """Seconds, peak megabytes and CPU seconds of one run of Python."""
    command, start = [sys.executable, *arguments], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    megabyte = 2**20 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss / megabyte, usage.ru_utime + usage.ru_stime


def best_process(runs, *arguments):
    return min(process(*arguments) for _ in range(runs))


def plain_pencil(plant):
    """With L_q from the echelon form of B_q, as a user of another system would build it."""
    ring, pencil = eigenvalue_ring(2), pencils(plant)[1]
    blocks = [
        PolyMatrix.constant(ring, L) * ring.variable(q) - PolyMatrix.constant(ring, LA)
        for q, (L, LA) in enumerate(zip(pencil.L, pencil.LA, strict=True))
    ]
    return PolyMatrix.vstack(*blocks, PolyMatrix.constant(ring, pencil.C)).primitive_rows()


def peer_kernel(name, pencil, patience):
    """Seconds and the kernel vector, or None if the peer takes too long."""
    command, script = PEERS[name]
    rows = [", ".join(row) for row in TEXT.matrix(pencil.over())]
    text = script.format(
        height=pencil.height,
        width=pencil.width,
        flat=",\n".join(rows),
        rows="; ".join(rows),
        lists="[[" + "], [".join(rows) + "]]",
    )
    try:
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, timeout=patience, check=True
        )
    except subprocess.TimeoutExpired:
        return None
    milliseconds, *entries = done.stdout.splitlines()
    return float(milliseconds) / 1000, [fmpq_mpoly(x.replace("**", "^"), RING) for x in entries]


def check_parallel(name, theirs, P):
    ours = [fmpq_mpoly(entry, RING) for (entry,) in TEXT.matrix(P)]
    pairs = zip(ours, theirs, strict=True)
    if theirs[-1].is_zero() or any(a * theirs[-1] != b * ours[-1] for a, b in pairs):
        raise SystemExit(f"{name} disagrees")


def race(n, runs, patience, peers, same_basis):
    """Times by contestant. A peer that takes too long leaves `peers`."""
    document = dense_problem(n, (n + 3) // 2)
    plant = resolve(document, {}).plant
    repeats = max(runs, round(2 / our_kernel(plant)[0]))  # long enough to outlast a disturbance
    kernel, P = min((our_kernel(plant) for _ in range(repeats)), key=lambda run: run[0])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.json")
        path.write_text(json.dumps(document))
        command = "-m", "symdesign", "derive", path, "--k=1", "--only=P", "--json"
        whole, memory, _ = best_process(runs, *command)
    row = {"kernel": kernel, "process": whole, "memory": memory}
    pencil = spaces(ParametricPlant.of(plant))[1].pencil if same_basis else plain_pencil(plant)
    for name in list(peers):
        if answer := peer_kernel(name, pencil.primitive_rows(), patience):
            check_parallel(name, answer[1], P)
            row[name] = answer[0]
        else:
            row[name] = None
            peers.remove(name)
    print(f"n = {n}: {row}", file=sys.stderr)
    return row


def print_table(results, patience):
    def cell(row, name):
        if row.get(name) is None:
            return f"over {patience:g} s" if name in row else ""
        return f"{row[name]:.3g} s ({row[name] / row['kernel']:.3g}×)"

    print(f"| n | Kernel | Growth | Whole command | Peak memory | {' | '.join(PEERS)} |")
    print("|---" * (5 + len(PEERS)) + "|")
    growth = {
        n: f"n^{math.log(results[n]['kernel'] / results[last]['kernel'], n / last):.1f}"
        for last, n in itertools.pairwise(results)
    }
    for n, row in results.items():
        ours = f"{row['kernel']:.3g} s | {growth.get(n, '')} | {row['process']:.3g} s"
        peers = " | ".join(cell(row, name) for name in PEERS)
        print(f"| {n} | {ours} | {row['memory']:.0f} MB | {peers} |")


def cpu_seconds(runs, *words):
    """The least CPU time of a command of symdesign."""
    return min(process("-m", "symdesign", *words)[2] for _ in range(runs))


def print_points(sizes, runs, folder):
    print("\n| n | Plot | Plot with `--points` | Ratio |\n|---|---|---|---|")
    for n in sizes:
        path = folder / "plant.json"
        path.write_text(json.dumps(dense_problem(n, (n + 3) // 2)))
        command = "derive", path, "-o", folder / "plane.png"
        plain, points = (cpu_seconds(runs, *command, *extra) for extra in ([], ["--points"]))
        print(f"| {n} | {plain:.3g} s | {points:.3g} s | {points / plain:.2f} |", flush=True)


def print_region(runs, folder):
    record, result = folder / "design.json", folder / "region.json"
    process("-m", "symdesign", "design", "three_outputs", "-o", record)
    command = "derive", record, "--vary=y1:3", "--region", "--window=-9,0", "-o"
    times = [f"{cpu_seconds(runs, *command, path):.3g} s" for path in (result, folder / "plot.png")]
    found = json.loads(result.read_text())
    cells = [*(f"{share:.1%}" for share in found["shares"].values()), str(len(found["cells"]))]
    print("\n| Feasible | Infeasible | Open | Boxes | As JSON | As a plot |\n" + "|---" * 6 + "|")
    print(f"| {' | '.join(cells + times)} |")


def main():
    parts = ["kernel", "points", "region"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--sizes", type=int, nargs="+", default=[15, 21, 23, 41, 61], help="odd")
    parser.add_argument("--point-sizes", type=int, nargs="+", default=[11, 15, 23], help="odd")
    parser.add_argument("--runs", type=int, default=5, help="our time is the best of so many")
    parser.add_argument("--patience", type=float, default=40, help="seconds for each peer")
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--short-basis", action="store_true", help="give the peers our reduced L_q")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    if "kernel" in options.only:
        peers = [name for name in options.peers if shutil.which(PEERS[name][0][0])]
        results = {
            n: race(n, options.runs, options.patience, peers, options.short_basis)
            for n in options.sizes
        }
        print_table(results, options.patience)
    with tempfile.TemporaryDirectory() as folder:
        if "points" in options.only:
            print_points(options.point_sizes, options.runs, Path(folder))
        if "region" in options.only:
            print_region(options.runs, Path(folder))


if __name__ == "__main__":
    main()
