"""`Design.simulate` beside python-control, in time and in accuracy.

python-control gets A + B F in doubles, and runs once per stay in a mode. The error is the largest
in y, against a closed form in 80 digits, as a share of the largest |y − r|. Prints Markdown.

    python -m tests.benchmarks.simulation
"""

import time

import control
import mpmath
import numpy as np

import symdesign

INTEGRATORS = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
CASES = {
    "three_outputs": "three_outputs",
    "stiff: −1e12, −1e-3": {**INTEGRATORS, "eigenvalues": {"y1": ["-1e12", "-1e-3"]}},
    "close: −1 − 1e-12, −1": {**INTEGRATORS, "eigenvalues": {"y1": ["-1.000000000001", -1]}},
}
STAYS, SAMPLES = 20, 50


def closed_form(design, signal, times):
    mpmath.mp.dps = 80
    starts = np.cumsum([0, *(duration for _, duration in signal)])
    y = np.empty((len(times), len(design.partition) - 1))
    for k, alpha in enumerate(design.initial_set.coefficients().values()):
        terms = list(zip(alpha, sorted(design.eigenvalues[k + 1]), strict=True))
        for i, t in enumerate(times):
            spent = [
                (q - 1, np.clip(t - s, 0, d)) for (q, d), s in zip(signal, starts[:-1], strict=True)
            ]
            powers = ((a, sum(mpmath.mpf(v[q]) * d for q, d in spent)) for a, v in terms)
            y[i, k] = sum(mpmath.mpf(a) * mpmath.exp(power) for a, power in powers)
    return y


def peer(loops, signal, x, r):
    times, outputs, now = [], [], 0.0
    for q, duration in signal:
        t = np.linspace(0, duration, SAMPLES + 1)
        found = control.forced_response(loops[q - 1], t, np.outer(r, 1 + 0 * t), x, squeeze=False)
        times, outputs = [*times, *(now + t)], [*outputs, *found.outputs.T]
        x, now = found.states[:, -1], now + duration
    return np.array(times), np.array(outputs)


def timed(function, *arguments, **options):
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        result = function(*arguments, **options)
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def error(design, signal, t, y, r):
    exact = closed_form(design, signal, t[::7])
    return np.abs(y[::7] - r - exact).max() / np.abs(exact).max()


def main():
    print("| Plant | symdesign | python-control | Time ratio | Our error | Its error |")
    print("|---|---:|---:|---:|---:|---:|")
    for name, problem in CASES.items():
        design = symdesign.design(problem)
        dwell = design.simulate().t[-1] / STAYS
        signal = [(i % len(design.F) + 1, dwell) for i in range(STAYS)]
        ours, run = timed(design.simulate, signal, samples=STAYS * SAMPLES + 1)
        theirs, found = timed(peer, design.closed_loops(), signal, run.x[0], run.r)
        errors = (error(design, signal, t, y, run.r) for t, y in ((run.t, run.y), found))
        cells = [f"{ours * 1e3:.0f} ms", f"{theirs * 1e3:.0f} ms", f"{ours / theirs:.2f}"]
        print("|", " | ".join([name, *cells, *(f"{x:.0e}" for x in errors)]), "|")


if __name__ == "__main__":
    main()
