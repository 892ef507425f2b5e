"""Race `derive` against Singular, sympy and PARI/GP for one kernel of the same pencil.

    python -m tests.benchmarks.kernel [--sizes 15 21 23 41 61] [--runs 5] [--patience 40]

Each plant is dense, with two modes, entries in -5 ... 5, p = 3 and m = (n + 3)/2; k is 1.
Our time runs from the plant to P, and so includes finding L_q. The peers are handed the
finished pencil, and only their kernel call is timed. Every answer must be parallel to ours. A peer
that is absent, or that ran out of patience at a smaller size, is skipped. Prints Markdown.
"""

import argparse
import json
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


def dense_problem(n):
    rng = random.Random(n)

    def draw(height, width):
        return [[rng.randint(-5, 5) for _ in range(width)] for _ in range(height)]

    modes = [{"A": draw(n, n), "B": draw(n, (n + 3) // 2)} for _ in range(2)]
    return {"modes": modes, "C": draw(3, n)}


def our_kernel(plant):
    start = time.perf_counter()
    P = spaces(ParametricPlant.of(plant))[1].P
    return time.perf_counter() - start, P


def our_process(path):
    """Seconds and peak megabytes of the whole command."""
    command = [sys.executable, "-m", "symdesign", "derive", path, "--k=1", "--only=P", "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"derive failed on {path}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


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
    document = dense_problem(n)
    plant = resolve(document, {}).plant
    kernel, P = min((our_kernel(plant) for _ in range(runs)), key=lambda run: run[0])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.json")
        path.write_text(json.dumps(document))
        process, memory = min(our_process(path) for _ in range(runs))
    row = {"kernel": kernel, "process": process, "memory": memory}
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

    print(f"| n | Kernel | Whole command | Peak memory | {' | '.join(PEERS)} |")
    print("|---" * (4 + len(PEERS)) + "|")
    for n, row in results.items():
        ours = f"{row['kernel']:.3g} s | {row['process']:.3g} s | {row['memory']:.0f} MB"
        print(f"| {n} | {ours} | {' | '.join(cell(row, name) for name in PEERS)} |")


def print_targets(results):
    if not (singular := results.get(23, {}).get("Singular")):
        return
    ratios = [("kernel at n = 23", results[23]["kernel"], 100)]
    ratios.append(("whole command at n = 23", results[23]["process"], 10))
    if 61 in results:
        ratios.append(("kernel at n = 61", results[61]["kernel"], 1))
    print("\n| Singular at n = 23, divided by our | Ratio | Target | |\n|---|---|---|---|")
    for what, seconds, target in ratios:
        verdict = "met" if singular / seconds >= target else "missed"
        print(f"| {what} | {singular / seconds:.3g} | {target} | {verdict} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[15, 21, 23, 41, 61], help="odd")
    parser.add_argument("--runs", type=int, default=5, help="our time is the best of so many")
    parser.add_argument("--patience", type=float, default=40, help="seconds for each peer")
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--short-basis", action="store_true", help="give the peers our reduced L_q")
    options = parser.parse_args()
    peers = [name for name in options.peers if shutil.which(PEERS[name][0][0])]
    results = {
        n: race(n, options.runs, options.patience, peers, options.short_basis)
        for n in options.sizes
    }
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print_table(results, options.patience)
    print_targets(results)


if __name__ == "__main__":
    main()
