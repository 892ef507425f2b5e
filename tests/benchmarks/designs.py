"""Design each published plant, beside python-control's `place` and `lqr` at a like speed.

    python -m tests.benchmarks.designs [NAME ...] [--dense 60]

Our time is the whole `symdesign design` command with default settings. The peers design each mode
alone, with its own steady state. `place` gets our closed loop's eigenvalues. `lqr` gets Q = CᵀC and
R = I, with A shifted so that nothing decays more slowly than our slowest eigenvalue that feedback
can move. Overshoot is the worst over each mode alone and eight random signals, as a share of the
step. Prints Markdown.
"""

import argparse
import json
import tempfile
import time
import warnings
from pathlib import Path

import control
import numpy as np
import scipy.linalg

from symdesign.api.problem import resolve
from symdesign.budget import Budget
from symdesign.synthesis.eigenstructure.route import solve
from symdesign.synthesis.workers import Workers
from tests import oracle
from tests.benchmarks.kernel import dense_problem, process
from tests.support import plant_file
from tests.synthesis.test_published_plants import SOLVABLE


def design(*words):
    """Seconds, peak megabytes, the record, and its size in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "design.json")
        seconds, memory, _ = process("-m", "symdesign", "design", *words, "-o", path)
        return seconds, memory, json.loads(path.read_text()), path.stat().st_size


def by_place(A, B, C, ours, discrete):
    inputs = scipy.linalg.orth(B.T)  # `place` refuses dependent columns
    return -inputs @ control.place(A, B @ inputs, ours)


def by_lqr(A, B, C, ours, discrete):
    Q, R = C.T @ C, np.eye(B.shape[1])
    for edge in sorted(np.abs(ours) if discrete else ours.real, reverse=True):
        try:
            if discrete:
                return -control.dlqr(A / edge, B / edge, Q, R)[0]
            return -control.lqr(A - edge * np.eye(len(A)), B, Q, R)[0]
        except (ValueError, np.linalg.LinAlgError):
            continue  # that eigenvalue cannot move, and so cannot be the edge
    raise ValueError("no Riccati solution")


def peer_record(record, method):
    problem, gains = record["problem"], []
    C, r = oracle.floats(problem["C"]), oracle.floats(problem["reference"])
    discrete = problem["time"] == "discrete"
    for mode, loop in zip(problem["modes"], oracle.affine_loops(record), strict=True):
        A, B = oracle.floats(mode["A"]), oracle.floats(mode["B"])
        F = method(A, B, C, np.linalg.eigvals(loop[:-1, :-1]), discrete)
        dc_gain = C @ np.linalg.solve(discrete * np.eye(len(A)) - A - B @ F, B)
        gains.append((F, np.linalg.pinv(dc_gain) @ r))
    return {**record, "F": [F for F, _ in gains], "G": [G for _, G in gains]}


def cells(record, signals):
    """The largest gain, and the worst overshoot."""
    worst = 0.0
    for signal in signals:
        errors = oracle.errors_under(record, signal)
        steps = np.where(errors[0] != 0, errors[0], np.inf)
        worst = max(worst, np.nan_to_num(-errors / steps, nan=np.inf).max())
    gain = max(np.abs(oracle.floats(F)).max() for F in record["F"])
    return f"{gain:.3g} | " + (f"{worst:.1%}" if worst < 100 else "over 10,000%")


def print_published(names):
    print("| Problem | n, modes | Time | Gain | Overshoot | `place` gain | Overshoot ", end="")
    print("| `lqr` gain | Overshoot |\n" + "|---" * 9 + "|")
    for name in names:
        seconds, _, record, _ = design(plant_file(name))
        signals = list(oracle.random_signals(record, 8))
        row = [f"`{name}`", f"{len(record['x_ss'])}, {len(record['F'])}", f"{seconds:.1f} s"]
        row.append(cells(record, signals))
        for method in (by_place, by_lqr):
            try:
                row.append(cells(peer_record(record, method), signals))
            except (ValueError, np.linalg.LinAlgError):
                row.append("fails | ")
        print(f"| {' | '.join(row)} |", flush=True)


def print_dense(n):
    """The diagonal route is spared the search, the checker and the writing of its record."""
    problem = dense_problem(n, n // 2 + 2)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plant.json").write_text(json.dumps(problem))
        seconds, memory, record, size = design(Path(folder, "plant.json"), "--guarantee=monotonic")
    pairs = [[-1 - i, -1 - (7 * i + 3) % n] for i in range(n)]
    given = {"hidden": pairs[3:], "y1": pairs[:1], "y2": pairs[1:2], "y3": pairs[2:3]}
    start = time.perf_counter()
    diagonal = solve(resolve(problem, {"eigenvalues": given}), 0, Workers(1), Budget()).design
    peer = time.perf_counter() - start
    print(f"\n| Route at n = {n} | Time | Longest entry of F | Record | Peak memory |")
    print("|---" * 5 + "|")
    longest = max(len(x) for F in record["F"] for row in F for x in row)
    ours = f"{longest} characters | {size / 1e6:.2f} MB | {memory:.0f} MB"
    print(f"| Hidden subspace, the whole command | {seconds:.1f} s | {ours} |")
    longest = max(len(str(x)) for F in diagonal.F for x in F.entries)
    print(f"| Fully diagonal, gains alone | {peer:.1f} s ({peer / seconds:.1f}×) ", end="")
    print(f"| {longest} characters | | |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=list(SOLVABLE))
    parser.add_argument("--dense", type=int, default=60, help="states, an even number; 0 for none")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print_published(options.names)
    if options.dense:
        print_dense(options.dense)


if __name__ == "__main__":
    main()
