"""A simulation of a design record that uses nothing of the package but the record's F and G."""

from fractions import Fraction
from itertools import product

import numpy as np
from scipy.linalg import expm


def floats(rows):
    return np.vectorize(lambda text: float(Fraction(text)), otypes=[float])(np.array(rows, object))


def errors_under(record, signal, x0=None):
    """y − r at the start and after each (mode, duration), with modes counted from 0."""
    problem = record["problem"]
    C, r = floats(problem["C"]), floats(problem["reference"])
    return states_under(record, signal, floats(problem["x0"]) if x0 is None else x0) @ C.T - r


def states_under(record, signal, x0):
    loops, states = affine_loops(record), [np.append(x0, 1.0)]
    for q, duration in signal:
        states.append(flow(record, loops[q], duration) @ states[-1])
    return np.array(states)[:, :-1]


def affine_loops(record):
    """Each closed loop, acting on (x, 1)."""
    loops = []
    for mode, F, G in zip(record["problem"]["modes"], record["F"], record["G"], strict=True):
        A, B = floats(mode["A"]), floats(mode["B"])
        loop = np.zeros((len(A) + 1,) * 2)
        loop[:-1] = np.column_stack([A + B @ floats(F), B @ floats(G)])
        loop[-1, -1] = record["problem"].get("time") == "discrete"
        loops.append(loop)
    return loops


def random_signals(record, count, seed=0):
    """Each mode alone, then random ones. Dwell times grow from the fastest scale to the slowest."""
    rng, modes = np.random.default_rng(seed), len(record["F"])
    values = np.concatenate([np.linalg.eigvals(M[:-1, :-1]) for M in affine_loops(record)])
    discrete = record["problem"].get("time") == "discrete"
    rates = 1 - np.abs(values) if discrete else -values.real
    assert rates.min() > 0
    dwell = np.geomspace(0.01 / rates.max(), 2 / rates.min(), 150)
    for i in range(modes + count):
        order = np.full(len(dwell), i) if i < modes else rng.integers(modes, size=len(dwell))
        times = dwell * rng.uniform(0.5, 1.5, len(dwell))
        yield list(zip(order, np.ceil(times) if discrete else times, strict=True))


def assert_guarantees(record, x0=None, signals=8):
    """Under those signals each output tends to r, and does what the record claims."""
    for signal in random_signals(record, signals):
        errors = errors_under(record, signal, x0)
        noise = 1e-6 * max(np.abs(errors).max(), np.abs(floats(record["x_ss"])).max())
        assert np.abs(errors[-1]).max() <= max(noise, 1e-3 * np.abs(errors).max())
        for output, e in zip(record["outputs"], errors.T, strict=True):
            e = e * np.sign(e[np.argmax(np.abs(e))])
            if output["guarantee"] != "none":
                assert e.min() >= -noise, f"{output['name']} overshoots"
            if output["guarantee"].startswith("monotonic"):
                assert np.diff(e).max() <= noise, f"{output['name']} is not monotonic"


def inputs_under(record, signal, x0):
    """u at the start and after each (mode, duration), for every mode that could take over there."""
    F, G, states = floats(record["F"]), floats(record["G"]), states_under(record, signal, x0)
    return np.vstack([states @ K.T + g for K, g in zip(F, G, strict=True)])


def input_ranges(record, signals=2):
    """Per input, the least and the most that it takes from any start under `random_signals`."""
    problem = record["problem"]
    corners = product(*zip(*problem.get("x0_box", [problem["x0"]]), strict=True))
    starts = floats([problem["x0"], *problem.get("initial_states", []), *corners])
    runs = product(random_signals(record, signals), starts)
    inputs = np.vstack([inputs_under(record, signal, x0) for signal, x0 in runs])
    return np.column_stack([inputs.min(axis=0), inputs.max(axis=0)])


def flow(record, loop, duration):
    if record["problem"].get("time") == "discrete":
        return np.linalg.matrix_power(loop, int(duration))
    return expm(loop * float(duration))
