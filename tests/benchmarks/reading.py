"""Reading time and memory at a usual size and at ten times the entries, beside a peer.

The peer is the usual reader of the format, which gives doubles and checks nothing, followed by
`Fraction` for each entry's decimal. For a script the peer is Octave, less its start-up time.
Times are of the CPU. Prints Markdown.

    python -m tests.benchmarks.reading
"""

import json
import shutil
import subprocess
import tempfile
import time
import tomllib
import tracemalloc
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import scipy.io

import symdesign

SIZES = (60, 190)


def write_plant(folder, n):
    random = np.random.default_rng(n)
    shapes = {"A": (n, n), "B": (n, n // 2), "C": (3, n)}
    arrays = {key: random.normal(size=shape) for key, shape in shapes.items()}
    lists = {key: array.tolist() for key, array in arrays.items()}
    texts = {key: "\n".join(",".join(map(repr, row)) for row in lists[key]) for key in lists}
    (folder / "csv").mkdir(parents=True)
    for key, text in texts.items():
        (folder / "csv" / f"{key}.csv").write_text(text)
    (folder / "p.m").write_text("".join(f"{key} = [{text}];\n" for key, text in texts.items()))
    (folder / "p.toml").write_text("".join(f"{key} = {rows}\n" for key, rows in lists.items()))
    (folder / "p.json").write_text(json.dumps(lists))
    scipy.io.savemat(folder / "p.mat", arrays, do_compression=True)
    np.savez_compressed(folder / "p.npz", **arrays)


READERS = {
    "p.toml": lambda path: tomllib.loads(path.read_text()),
    "p.json": lambda path: json.loads(path.read_text()),
    "p.mat": scipy.io.loadmat,
    "p.npz": np.load,
    "csv": lambda path: {key: np.loadtxt(path / f"{key}.csv", delimiter=",") for key in "ABC"},
}


def peer(path):
    found = READERS[path.name](path)
    return [[Fraction(repr(x)) for x in np.ravel(found[key]).tolist()] for key in "ABC"]


def octave_seconds(path):
    if not shutil.which("octave"):
        return float("nan")
    code = f"tic; source('{path}'); disp(toc)"
    command = ["octave", "--no-gui", "--norc", "--eval", code]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def seconds(work):
    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(5))


def megabytes(work):
    """Python's own allocations; the digits of long numbers are not among them."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(n)) for n in SIZES]
        for folder, n in zip(folders, SIZES, strict=True):
            write_plant(folder, n)
        print(f"| Format | n = {SIZES[0]} | n = {SIZES[1]} | Growth | Ours / peer | Peak memory |")
        print("|---" * 6 + "|")
        for name in (*READERS, "p.m"):
            small, large = (partial(symdesign.load, folder / name) for folder in folders)
            assert large() == symdesign.load(folders[1] / "p.json")
            path, times = folders[1] / name, (seconds(small), seconds(large))
            other = seconds(partial(peer, path)) if name in READERS else octave_seconds(path)
            print(
                f"| .{name.removeprefix('p.')} | {times[0]:.3f} s | {times[1]:.3f} s "
                f"| {times[1] / times[0]:.1f}× | {times[1] / other:.2f} "
                f"| {megabytes(large):.0f} MB |"
            )


if __name__ == "__main__":
    main()
