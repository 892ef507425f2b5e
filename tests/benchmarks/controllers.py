"""Design published plants with any kind of controller, beside an LQR with an integrator.

    python -m tests.benchmarks.controllers [CASE ...]

A case is the name of a plant and then its options, such as "dc_motor --uncertainty 0.05". Our time
is that of the whole command, `symdesign design CASE --controller any`.

The peer is python-control's `lqr` with integral action, designed for each nominal mode alone. It
weighs the integral of each error, as a share of the step, against the inputs. That weight is the
least with which it settles as soon as our design is proved to. Each figure is the worst over the
modes of the nominal plant, each mode alone. Prints Markdown.
"""

import argparse
import warnings
from fractions import Fraction

import control
import numpy as np

from tests import tube_oracle
from tests.benchmarks.designs import design
from tests.oracle import floats
from tests.support import plant_file

CASES = [
    *["dc_motor", "crane", "quadrotor", "spring_discrete"],
    *["buck_load", "buck_esr", "f4e", "rolling_mill"],
    *["column82", "springs60", "room", "heat_rod", "crane_payload"],
    "crane --sample 0.1",
    *(f"{name} --uncertainty 0.05" for name in ["dc_motor", "buck_load", "two_mass_spring"]),
    *(f"{name} --uncertainty 0.05" for name in ["suspension", "beam"]),
    "elevator --uncertainty B=0.2 --settling-time 3",
    *["buck", "aircraft", "admire", "evtol_longitudinal", "suspension", "beam", "elevator"],
]


def with_a_state(record):
    """The record, with static gains written as a controller whose one state does nothing."""
    if "controller" in record:
        return record
    r, pole = floats(record["problem"]["reference"]), 0.5 if tube_oracle.is_discrete(record) else -1
    modes = []
    for F, G in ((floats(F), floats(G)) for F, G in zip(record["F"], record["G"], strict=True)):
        D = np.hstack([F, np.zeros((len(F), len(r))), np.outer(G, r) / (r @ r)])
        modes.append({"A": [[pole]], "B": 0 * D[:1], "C": 0 * D[:, :1], "D": D})
    return {**record, "controller": {"start": [0], "modes": modes}}


def lqr_mode(record, plant, weight):
    """u = −K (x, ξ) with ξ̇ = y − r, as a mode of a record's controller."""
    (n, m), p, discrete = plant.B.shape, len(plant.C), tube_oracle.is_discrete(record)
    steps = np.abs(
        floats(record["problem"]["reference"]) - plant.C @ floats(record["problem"]["x0"])
    )
    A = np.block([[plant.A, np.zeros((n, p))], [plant.C, np.eye(p) * discrete]])
    Q = np.diag([0] * n + list(weight / np.where(steps > 0, steps, steps.max()) ** 2))
    K = (control.dlqr if discrete else control.lqr)(A, np.vstack([plant.B, plant.D]), Q, np.eye(m))[
        0
    ]
    B, D = np.hstack([np.zeros((p, n)), np.eye(p), -np.eye(p)]), np.zeros((m, 2 * p))
    return {"A": np.eye(p) * discrete, "B": B, "C": -K[:, n:], "D": np.hstack([-K[:, :n], D])}


def response(record, q, time):
    """Mode q alone, for three times the settling time."""
    if tube_oracle.is_discrete(record):
        durations = [1] * round(3 * time / tube_oracle.time_unit(record))
    else:
        durations = [time / 2000] * 100 + [time / 200] * 600
    return tube_oracle.respond(
        record, tube_oracle.nominal_plants(record), [(q, x) for x in durations]
    )


def tuned_lqr(record, q, time):
    """The record with the gentlest LQR that settles mode q in time, or None."""
    plant, count = tube_oracle.nominal_plants(record)[q], len(record["problem"]["modes"])

    def settling(exponent):
        try:
            modes = [lqr_mode(record, plant, 10.0**exponent)] * count
        except (ValueError, np.linalg.LinAlgError):
            return None
        peer = {**record, "controller": {"start": [0] * len(plant.C), "modes": modes}}
        times, errors, _, steps = response(peer, q, time)
        late = np.abs(errors[times >= time])[:, steps != 0]
        return peer if (late <= 0.02 * np.abs(steps[steps != 0])).all() else None

    if (high := next((x for x in range(-14, 24) if settling(x)), None)) is None:
        return None
    return next(filter(None, map(settling, np.linspace(high - 0.9, high, 10))))


def disk_margin(record, q, time):
    """The least over the inputs, by python-control, with the other loops closed."""
    plant, dt = tube_oracle.nominal_plants(record)[q], tube_oracle.is_discrete(record)
    motion, _, u = (M[:, :-1] for M in tube_oracle.closed_loop(record, plant, q))
    (n, m), law_B = plant.B.shape, floats(record["controller"]["modes"][q]["B"])
    B = np.vstack([plant.B, law_B[:, n : n + len(plant.C)] @ plant.D])
    unit = tube_oracle.time_unit(record) / time
    omega = np.geomspace(1e-2 * unit, np.pi if dt else 1e5 * unit, 1500)
    S = control.ss(motion[:-1], B, u, np.eye(m), dt or 0)(
        np.exp(1j * omega) if dt else 1j * omega, squeeze=False
    )
    return 1 / np.abs(np.diagonal(S) - 0.5).max()


def figures(records, time):
    """The peak input, the disk margin and the overshoot, for a record per mode."""
    runs = [response(record, q, time) for q, record in enumerate(records)]
    peak = max(np.abs(run.inputs).max() for run in runs)
    past = max((run.errors / np.where(run.steps, run.steps, np.inf)).max() for run in runs)
    return peak, min(disk_margin(x, q, time) for q, x in enumerate(records)), max(past, 0)


def row(case, record, seconds):
    kind, record = record.get("controller", {}).get("kind", "static"), with_a_state(record)
    time = max(float(Fraction(x["settled_by"] or 0)) for x in record["outputs"])
    time = float(Fraction(record["problem"]["goal"].get("settling_time", time)))
    modes, n = record["problem"]["modes"], len(record["problem"]["x0"])
    peak, margin, past = figures([record] * len(modes), time)
    if past > 1e-6:
        raise SystemExit(f"{case} overshoots by {past:.1e} of a step")
    cells = [f"`{case}`", f"{n}, {len(modes)}", kind, f"{seconds:.1f} s", f"{peak:.3g}"]
    peers = [tuned_lqr(record, q, time) for q in range(len(modes))]
    if not all(peers):
        return [*cells, "too slow", f"{margin:.2f}", "", ""]
    peer_peak, peer_margin, overshoot = figures(peers, time)
    return [
        *cells,
        f"{peak / peer_peak:.2f}×",
        f"{margin:.2f}",
        f"{peer_margin:.2f}",
        f"{overshoot:.1%}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", default=CASES)
    warnings.simplefilter("ignore")
    print("| Problem | States, modes | Controller | Time | Peak input | Beside LQR's ", end="")
    print("| Disk margin | LQR's | LQR's overshoot |\n" + "|---" * 9 + "|")
    for case in parser.parse_args().cases:
        name, *options = case.split()
        seconds, _, record, _ = design(plant_file(name), *options, "--controller=any")
        print(f"| {' | '.join(row(case, record, seconds))} |", flush=True)


if __name__ == "__main__":
    main()
