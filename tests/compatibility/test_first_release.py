"""A program written against the first release. It must pass unchanged, so never edit it.

It uses all that the release's docs/python.md lists, and the JSON of every command. It relies on no
wording, and on no gain that a search chose. `first_release.json` has the keys and the types of that
JSON as the release printed it. Later releases may add keys.
"""

import json
import logging
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import sympy

import symdesign

OVERSHOOTING = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "x0": [0, 5]}
SWITCHED = {
    "name": "Cart",
    "modes": [
        {"A": [[0, 1], [0, -1]], "B": [[1, 0], [0, 1]]},
        {"A": [[0, 2], [0, -3]], "B": [[2, 0], [0, 1]]},
    ],
    "C": [[1, 0]],
    "reference": [2],
    "state_names": ["position", "speed"],
    "input_names": ["push", "force"],
    "output_names": ["place"],
}
PAIRS = {"place": [[-1, -2], [-3, -4]]}

COMMANDS = {
    "example": (0, "example"),
    "one example": (0, "example aircraft"),
    "analyze": (0, "analyze cart.json --certificate ranks.json --time-limit 60"),
    "analyze one mode": (0, "analyze tank_nonminimum_phase --guarantee monotonic"),
    "derive": (0, "derive cart.json --points"),
    "derive at": (0, "derive cart.json --k 1 --at -1,-2"),
    "design": (0, "design three_outputs -o design.json --seed 1 --workers 1"),
    "vary": (0, "derive design.json --vary y3:1"),
    "sweep": (0, "sweep tank_minimum_phase --slow -0.01,-0.02 --workers 1"),
    "verify": (0, "verify design.json"),
    "verify ranks": (0, "verify ranks.json"),
    "export": (0, "export design.json -o gains.json --digits 12 --certificate rounding.json"),
    "verify gains": (0, "verify design.json --gains gains.json --tolerance 0.01"),
    "verify rounding": (0, "verify rounding.json"),
    "inside": (0, "initial-set design.json"),
    "outside": (1, "initial-set design.json --x0 1000,0,0,0,0,0,0"),
    "simulate": (0, "simulate design.json --signal random --seed 1 --samples 50 --envelope"),
    "report": (0, "report design.json -o report.tex"),
    "checker": (0, "checker -o check.py"),
    "impossible": (1, "design tank_nonminimum_phase --guarantee monotonic"),
    "bad input": (2, "design absent.toml"),
    "undecided": (3, "export design.json -o coarse.json --digits 1"),
}


def facts(value, path=""):
    """Each path in some JSON data with the type found there. All items of a list share a path."""
    if isinstance(value, dict):
        return {x for key, item in value.items() for x in facts(item, f"{path}/{key}")}
    if isinstance(value, list):
        return {x for item in value for x in facts(item, f"{path}[]")} | {f"{path}: list"}
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def printed_facts(cli):
    Path("cart.json").write_text(json.dumps(SWITCHED))
    found = {}
    for name, (code, line) in COMMANDS.items():
        run = cli(*line.split(), "--json")
        assert run.code == code, f"{line}: {run.err}"
        found[name] = facts(run.json)
    return found


def test_every_command_keeps_its_exit_code_and_its_json(cli):
    released = json.loads(Path(__file__).with_name("first_release.json").read_text())
    found = printed_facts(cli)
    assert {name: set(released[name]) - found[name] for name in COMMANDS} == {
        name: set() for name in COMMANDS
    }


@pytest.fixture(scope="module")
def design():
    return symdesign.design(SWITCHED, eigenvalues=PAIRS, workers=1)


def test_a_problem():
    problem = symdesign.load(SWITCHED)
    assert isinstance(problem, symdesign.Problem)
    assert (problem.name, problem.time, problem.dt) == ("Cart", "continuous", None)
    assert (problem.A[1][0, 1], problem.B[1][0, 0], problem.C.shape) == (2, 2, (1, 2))
    assert (list(problem.reference), list(problem.x0)) == ([2], [0, 0])
    names = problem.state_names, problem.input_names, problem.output_names
    assert names == (("position", "speed"), ("push", "force"), ("place",))
    assert list(symdesign.load(problem, x0=[1, "1/3"]).x0) == [1, sympy.Rational(1, 3)]
    assert symdesign.load(problem.to_json()).to_json() == problem.to_json()
    assert symdesign.load(A=[[1]], B=[1], C=[1], dt="0.1").dt == sympy.Rational(1, 10)


def test_an_analysis(tmp_path):
    found = symdesign.analyze("three_outputs", time_limit=600, progress=[].append)
    assert isinstance(found, symdesign.Analysis)
    assert (found.problem.C.shape, found.d[1:], len(found.kernel_dimensions)) == (
        (3, 7),
        (5, 5, 5),
        4,
    )
    assert (0, 3, 3, 1) in found.partitions
    assert tuple(found.iter_partitions(cap=3)) == found.partitions
    assert found.common_steady_state is True
    assert found.problem.C @ found.x_ss == sympy.Matrix(found.problem.reference)
    assert (found.obstacle, found.R_star, type(found.conclusion)) == (None, None, str)
    found.save_certificate(tmp_path / "ranks.json")
    assert symdesign.verify(tmp_path / "ranks.json")

    zero = symdesign.analyze(A=[[0, 1], [-2, -3]], B=[0, 1], C=[-1, 1], guarantee="monotonic")
    assert zero.zeros[0] == pytest.approx([1])
    assert zero.zero_polynomials[0].all_coeffs() == [1, -1]
    assert (zero.V_star.shape, zero.R_star[0].shape, zero.R_star[1].shape) == (
        (2, 1),
        (2, 0),
        (2, 2),
    )
    assert (dict(zero.could_be_monotonic), type(zero.obstacle)) == ({"y1": False}, str)


def test_closed_forms():
    forms = symdesign.derive("three_outputs", k=2, only="P,excluded")
    l1, l2 = forms.symbols
    assert isinstance(forms, symdesign.Derivation)
    assert (forms[2].d, forms[2].excluded[-1]) == (5, 2 * l1 * l2 - 5 * l1 + 12 * l2 + 10)
    assert forms[2].P.subs({l1: -1, l2: -2}).rows == 7


def test_a_design(design):
    problem, r = design.problem, sympy.Matrix([2])
    assert isinstance(design, symdesign.Design)
    for q, (A, B) in enumerate(zip(problem.A, problem.B, strict=True)):
        loop = A + B @ design.F[q]
        assert set(loop.eigenvals()) == {pair[q] for pair in PAIRS["place"]}
        assert (design.V.inv() @ loop @ design.V).is_diagonal()
        assert design.G[q] == design.Kr[q] @ r
        assert (loop @ design.x_ss + B @ design.G[q]).is_zero_matrix
    assert (design.partition, design.common_steady_state) == ((0, 2), True)
    assert (design.eigenvalues[0], set(design.eigenvalues[1])) == ((), {(-1, -2), (-3, -4)})
    assert design.guarantees["place"] in ("non-overshooting", "monotonic-from-x0")
    assert design.largest_gain == pytest.approx(float(max(abs(x) for F in design.F for x in F)))
    assert (design.band, design.cut_short, type(design.warnings)) == (None, False, tuple)
    seen = design.performance
    assert len(seen.settling_times) == len(seen.undershoots) == len(seen.peak_errors) == 1
    assert (len(seen.peak_inputs), seen.condition >= 1) == (2, True)
    assert str(design) == repr(design)
    assert design._repr_html_()
    with pytest.raises(AttributeError):
        design.cut_short = True


def test_a_search(caplog):
    problem = symdesign.load("aircraft", reference=[10, 0, 0])
    with caplog.at_level(logging.WARNING, "symdesign"):
        found = symdesign.design(
            problem, settling_time=8, seed=1, time_limit=600, workers=1, progress=[].append
        )
    assert found.band[0] < found.band[1] < 0
    assert max(time or 0 for time in found.performance.settling_times) <= 8
    assert all(warning in caplog.text for warning in found.warnings)


def test_records_and_their_verification(design, tmp_path):
    design.save(tmp_path / "design.json")
    assert symdesign.load_design(tmp_path / "design.json").F == design.F
    for record in (design, tmp_path / "design.json", design.to_json()):
        result = symdesign.verify(record)
        assert isinstance(result, symdesign.Verification)
        assert (bool(result), result.valid, result.gains) == (True, True, None)
    assert all(x.proved and x.claim and not x.reason for x in result.claims)
    forged = symdesign.verify({**design.to_json(), "x_ss": ["5", "5"]})
    assert (bool(forged), forged.claims[-1].proved) == (False, False)
    assert forged.claims[-1].reason


def test_rounded_gains(design, tmp_path):
    gains = design.rounded(digits=10)
    assert (gains.precision, gains.stable, gains.objection) == (10, True, None)
    assert (gains.F[0] @ [0, 0] + gains.G[0]).shape == (2,)
    assert gains.Kr[1] @ [2] == pytest.approx(gains.G[1])
    assert max(*gains.overshoot_bound, *gains.offset_bound) < 1e-4
    gains.save_certificate(tmp_path / "rounding.json")
    assert symdesign.verify(tmp_path / "rounding.json")
    assert design.rounded(single=True).F[0].shape == (2, 2)
    assert design.export(tmp_path / "gains.npz", tolerance="0.01").stable
    assert np.load(tmp_path / "gains.npz")["F2"] == pytest.approx(gains.F[1], rel=0.1)
    assert symdesign.verify(design, gains={"F": gains.F, "G": gains.G}, tolerance=0.01).gains.stable


def test_a_simulation(design, tmp_path):
    run = design.simulate([(1, 0.3), (2, 0.1), (1, 9)], envelope=True, samples=60)
    rows = len(run.t)
    assert (run.mode.shape, run.y.shape, run.u.shape, run.x.shape) == (
        (rows,),
        (rows, 1),
        (rows, 2),
        (rows, 2),
    )
    assert (list(run.r), run.signal[1], run.overshoots) == ([2], (2, 0.1), (0,))
    assert (run.output_names, run.input_names[0], run.state_names[1]) == (
        ("place",),
        "push",
        "speed",
    )
    assert len(run.undershoots) == len(run.settling_times) == 1
    assert (run.envelope.lower - 1e-9 <= run.y).all()
    assert (run.y <= run.envelope.upper + 1e-9).all()
    assert run.plot().axes
    run.save(tmp_path / "response.csv")
    other = design.simulate(
        "random", dwell=1, seed=1, horizon=30, x0=[1, 0], reference=[3], digits=6
    )
    assert other.y[[0, -1], 0] == pytest.approx([1, 3], abs=1e-3)


def test_systems_formulas_and_the_report(design, tmp_path):
    assert len(design.vary("place", 1).F) == 2
    design.report(tmp_path / "report.tex")
    assert "Cart" in (tmp_path / "report.tex").read_text()
    pytest.importorskip("control")
    assert [loop.dcgain() for loop in design.closed_loops()] == pytest.approx([1, 1])


def test_the_errors():
    errors = symdesign.InputError, symdesign.ImpossibleError, symdesign.UndecidedError
    assert all(issubclass(error, symdesign.SymdesignError) for error in errors)
    with pytest.raises(ValueError, match="x0"):
        symdesign.load(SWITCHED, x0=[1, 2, 3])
    with pytest.raises(symdesign.ImpossibleError) as caught:
        symdesign.design(**OVERSHOOTING, eigenvalues={"y1": [-1, -2]})
    assert caught.value.design.F[0] == sympy.Matrix([[-2, -3]])
    with pytest.raises(symdesign.ImpossibleError) as caught:
        symdesign.design(A=[[1, 0], [0, -1]], B=[0, 1], C=[0, 1])
    assert caught.value.design is None


def test_the_initial_set():
    X0 = symdesign.design(OVERSHOOTING, x0=[0, 0], eigenvalues={"y1": [-1, -2]}).initial_set
    assert [0, 0] in X0
    assert [0, 5] not in X0
    verdict = X0.check([0, 5])
    assert (verdict.inside, verdict.overshoots[0].output) == (False, "y1")
    assert verdict.overshoots[0].signal[0][0] == 1
    assert X0.check([0, 5], [10]).inside is True
    assert X0.check(reference=[3], from_reference=[1]).guarantees["y1"] == "monotonic-from-x0"
    x1, x2 = sympy.symbols("x1 x2")
    assert [bool(X0.conditions([1])["y1"].subs({x1: 0, x2: v})) for v in (2, 3)] == [True, False]
    assert (X0.coefficients([0, 0])["y1"], X0.paper_conditions([0, 0])["y1"]) == ((1, -2), True)
    assert X0.plot(("x1", "x2"), window=(-3, 3)).axes


def test_a_sweep(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        found = symdesign.sweep(OVERSHOOTING, x0=[0, 0], slow=[-0.5, -1], executor=executor)
    assert ([point.band[1] for point in found.points], found.cut_short) == ([-0.5, -1], False)
    assert all(point.design.largest_gain > 0 and not point.reason for point in found.points)
    assert found.plot().axes
    found.save(tmp_path / "sweep.csv")
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) >= 3


def test_the_strategies():
    from symdesign import testing

    names = "change_coordinates coordinate_changes designable_problems eigenvalue_tuples plants"
    assert all(callable(getattr(testing, name)) for name in [*names.split(), "switching_signals"])
