"""How far the bounds on rounded gains lie above the simulated worst case, and what they cost.

For each published plant and precision, the first table gives the largest bound on overshoot or
offset as a share of its step, and in brackets its ratio to the same figure from simulation. The
second times the proof for doubles on dense plants, beside `verify` on the record alone.

    python -m tests.benchmarks.rounding [tightness | time]
"""

import sys
import time

import numpy as np

import symdesign
from symdesign.api.rounding import assessor_for
from symdesign.guarantees.shares import relative_bound
from symdesign.model import Gains
from tests.guarantees.adversary import worst_case
from tests.support import plant_file
from tests.synthesis.test_published_plants import SOLVABLE

PRECISIONS = ("double", 10, "single", 5)
SIZES = (30, 60)


def tightness():
    yield "Plant", *(f"{x} digits" if isinstance(x, int) else x.title() for x in PRECISIONS)
    for name in SOLVABLE:
        design = symdesign.design(plant_file(name), workers=1, time_limit=600)._model
        assessor = assessor_for(design)
        yield f"`{name}`", *(cell(design, assessor.assess(Gains.of(design, x))) for x in PRECISIONS)


def cell(design, found):
    if found.overshoot is None:
        return "not proved"
    steps = np.abs(np.array(design.problem.steps).astype(float))
    simulated = np.max([worst_case(design, reading) for reading in found.gains.readings], axis=0)
    bound = float(relative_bound(design, found))
    ratio = bound / (simulated / np.where(steps, steps, steps.max())).max()
    return f"{bound:.1e} ({ratio:,.{int(ratio < 10)}f}×)"


def cost():
    yield "States", "Modes", "`verify` (s)", "Proof for doubles (s)", "Ratio"
    for n in SIZES:
        for count in (1, 2):
            draw, shapes = np.random.default_rng(n), {"A": (n, n), "B": (n, n // 2 + 2)}
            modes = [{x: draw.integers(-9, 10, shapes[x]) for x in shapes} for _ in range(count)]
            C = draw.integers(-9, 10, (3, n))
            design = symdesign.design(modes=modes, C=C, guarantee="monotonic", workers=1)
            start = time.process_time()
            assert symdesign.verify(design)
            middle = time.process_time()
            assert design.rounded().stable
            peer, own = middle - start, time.process_time() - middle
            yield str(n), str(count), f"{peer:.1f}", f"{own:.1f}", f"{own / peer:.0f}×"


if __name__ == "__main__":
    tables = {"tightness": tightness, "time": cost}
    for table in sys.argv[1:] or tables:
        for i, row in enumerate(tables[table]()):
            print(
                "| " + " | ".join(row) + " |" + ("\n" + "|---" * len(row) + "|") * (i == 0),
                flush=True,
            )
        print()
