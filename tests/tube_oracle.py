"""A simulation of a controller with a state, from its record alone and without the package."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tests.oracle import floats, flow


class Plant(NamedTuple):
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray


class Response(NamedTuple):
    """A row per instant, from t = 0 on."""

    times: np.ndarray
    errors: np.ndarray
    inputs: np.ndarray
    steps: np.ndarray
    """r − C x0 of each output."""


def is_discrete(record):
    return record["problem"].get("time") == "discrete"


def time_unit(record):
    return float(Fraction(record["problem"].get("dt") or 1)) if is_discrete(record) else 1.0


def _plant(table, problem):
    A, B, C = floats(table["A"]), floats(table["B"]), floats(table.get("C") or problem["C"])
    D = table.get("D") or problem.get("D")
    return Plant(A, B, C, floats(D) if D else np.zeros((len(C), B.shape[1])))


def nominal_plants(record):
    """One plant per mode."""
    return [_plant(mode, record["problem"]) for mode in record["problem"]["modes"]]


def drawn_plants(record, rng, is_extreme):
    """One plant of the record's set per mode. An extreme one is a corner with full errors."""
    problem, found = record["problem"], []
    plants = problem.get("plant_set", {})
    for q, nominal in enumerate(nominal_plants(record)):
        corners = [_plant(x, problem) for x in plants["corners"][q]] if "corners" in plants else []
        corners = corners or [nominal]
        weights = rng.dirichlet(np.ones(len(corners)))
        weights = weights == weights.max() if is_extreme else weights
        A, B, C, D = (np.tensordot(weights, np.array(M), 1) for M in zip(*corners, strict=True))
        radii = floats(plants["radii"][q]) if "radii" in plants else np.zeros((len(A), 1))
        shares = rng.uniform(-1, 1, (len(A), len(A) + B.shape[1]))
        error = radii * (np.sign(shares) if is_extreme else shares)
        found.append(Plant(A + error[:, : len(A)], B + error[:, len(A) :], C, D))
    return found


def closed_loop(record, plant, q):
    """The motion of (x, the controller's state, 1) in mode q, and the rows for y − r and u."""
    law = Plant(*(floats(record["controller"]["modes"][q][key]) for key in "ABCD"))
    r, n, order = floats(record["problem"]["reference"]), len(plant.A), len(law.A)
    x, own, one = np.split(np.eye(n + order + 1), [n, n + order])
    reference = np.outer(r, one)
    u = law.C @ own + law.D @ np.vstack([x, 0 * reference, reference])
    y = plant.C @ x + plant.D @ u
    moves = [plant.A @ x + plant.B @ u, law.A @ own + law.B @ np.vstack([x, y, reference])]
    return np.vstack([*moves, one * is_discrete(record)]), y - reference, u


def respond(record, plants, signal, x0=None):
    """The response under a list of (mode, duration). In discrete time a duration counts samples."""
    problem, loops = record["problem"], [closed_loop(record, x, q) for q, x in enumerate(plants)]
    x0 = floats(problem["x0"]) if x0 is None else x0
    state, rows = np.concatenate([x0, floats(record["controller"]["start"]), [1]]), []
    flows = {}
    for q, duration in signal:
        motion, error, u = loops[q]
        rows.append((error @ state, u @ state))
        if (q, duration) not in flows:
            flows[q, duration] = flow(record, motion, duration)
        state = flows[q, duration] @ state
    times = np.cumsum([0] + [duration for _, duration in signal[:-1]]) * time_unit(record)
    steps = floats(problem["reference"]) - plants[signal[0][0]].C @ x0
    return Response(times, *map(np.array, zip(*rows, strict=True)), steps)


def signals(record, rng, switched=4, points=300):
    """Each mode alone, and then random signals if the record's claims cover switching.

    They last until the reference filter has decayed by a factor of e¹⁶, and start with short steps.
    """
    pole, modes = floats(record["controller"]["modes"][0]["A"])[-1, -1], record["problem"]["modes"]
    if is_discrete(record):
        samples = int(-16 / np.log(pole)) + 10
        durations = [1] * min(samples, points) + [samples // points + 1] * points
    else:
        step = -16 / pole / points
        durations = [step / 64] * 16 + [step / 8] * 14 + [step] * points
    for q in range(len(modes)):
        yield [(q, duration) for duration in durations]
    for _ in range(switched if record["scope"] == "switching" and len(modes) > 1 else 0):
        order = np.repeat(rng.integers(len(modes), size=len(durations)), rng.integers(1, 30))
        yield list(zip(order.tolist(), durations, strict=False))


def assert_claims(record, plants=None, x0=None, seed=0):
    """No output overshoots, strays or is late, each ends at r, and no input leaves its bounds."""
    plants, rng = plants or nominal_plants(record), np.random.default_rng(seed)
    for signal in signals(record, rng):
        times, errors, inputs, steps = respond(record, plants, signal, x0)
        for output, e, step in zip(record["outputs"], errors.T, steps, strict=True):
            name, noise = output["name"], 1e-7 * max(np.abs(errors).max(), 1e-6)
            assert abs(e[-1]) <= 1e-4 * np.abs(e).max() + noise, f"{name} misses r"
            if output["guarantee"] != "none":
                assert (e * np.sign(step)).max() <= noise, f"{name} overshoots"
            if output["settled_by"] is not None:
                late = e[times >= float(Fraction(output["settled_by"]))]
                assert np.abs(late).max() <= 0.02 * abs(step), f"{name} is late"
            if output.get("strays_by") is not None:
                bound = float(Fraction(output["strays_by"]))
                assert np.abs(e).max() <= bound + noise, f"{name} strays"
        for (low, high), u in zip(
            floats(record["input_bounds"] or np.zeros((0, 2))), inputs.T, strict=False
        ):
            assert low - 1e-9 <= u.min() <= u.max() <= high + 1e-9, "an input leaves its bounds"
