"""5. Guarantees: what closed loops do under switching."""

from itertools import product
from operator import mul

import numpy as np
import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.analysis.structure import Structure
from symdesign.synthesis.eigenstructure.refutation import is_only_choice
from symdesign.testing import designable_problems, eigenvalue_tuples, plants, switching_signals
from tests.theorems import oracles
from tests.theorems.oracles import floats, takes_both_signs
from tests.theorems.subjects import (
    assert_witness,
    attempt,
    designs,
    eigenvector_counts,
    keeps_sign,
    runs,
    sums,
    with_error,
)
from tests.theorems.theorem import met, theorem

RUNS = runs(discrete=st.booleans())


@theorem("a mode returns", run=RUNS, effort=0.5)
def test_the_error_depends_only_on_the_total_time_in_each_mode(run):
    """e_k = Σ α_i exp(Σ_q λ_q,i τ_q) with α = V⁻¹(x0 − x_ss), in whatever order the modes come."""
    design, x0, signal = run
    modes = range(1, len(design.F) + 1)
    times = np.array([sum(time for mode, time in signal if mode == q) for q in modes], float)
    errors, noise = oracles.errors(design, signal, x0)
    alphas = design.initial_set.coefficients(x0).values()
    for error, alpha, tuples in zip(errors[-1], alphas, design.eigenvalues[1:], strict=True):
        values = np.array(tuples, float)
        decay = values**times if design.problem.time == "discrete" else np.exp(values * times)
        assert abs(error - np.array(alpha, float) @ decay.prod(axis=1)) <= noise
        met("a mode returns", len(signal) > len(modes) and abs(error) > 1000 * noise)


@theorem("switching", run=RUNS, effort=0.5)
def test_the_loop_is_stable_under_arbitrary_switching(run):
    """Each entry of V⁻¹(x − x_ss) only shrinks, at least as fast as the slowest eigenvalue."""
    design, x0, signal = run
    x = oracles.trajectory(design, signal, x0)
    z = np.abs((x - floats(design.x_ss).T) @ floats(oracles.inverse(design.V)).T)
    slowest = float(max(max(values) for group in design.eigenvalues for values in group))
    time, noise = float(sum(time for _, time in signal)), 1e-7 * (1 + z.max())
    decay = slowest**time if design.problem.time == "discrete" else np.exp(slowest * time)
    assert decay < 1
    assert np.all(np.diff(z, axis=0) <= noise)
    assert np.all(z[-1] <= decay * z[0] + noise)
    met("switching", len(signal) > 2 and z[0].max() > 0.1)


@theorem("monotonic", "monotonic-from-x0", "non-overshooting", "none", run=RUNS)
def test_each_guarantee_holds_under_random_switching(run):
    """X0 is sound: no error takes both signs from it, and a monotonic one never grows."""
    design, x0, signal = run
    errors, noise = oracles.errors(design, signal, x0)
    guarantees = design.initial_set.check(x0).guarantees.values()
    for error, guarantee in zip(errors.T, guarantees, strict=True):
        assert guarantee == "none" or not takes_both_signs(error, noise)
        assert not guarantee.startswith("monotonic") or np.all(np.diff(np.abs(error)) <= noise)
        met(guarantee, len(signal) > 1 and np.abs(error).max() > 1000 * noise)


@theorem(
    "inside",
    "outside",
    run=runs(partition=st.sampled_from([(0, 3), (1, 2), (0, 1, 3)])),
    effort=0.3,
)
def test_X0_is_exact_for_up_to_three_ordered_eigenvalues(run):
    """Its printed conditions decide each state, and from outside some signal does overshoot."""
    design, x0, _ = run
    membership = design.initial_set.check(x0)
    state = dict(zip(sympy.symbols(f"x1:{len(x0) + 1}"), x0, strict=True))
    conditions = design.initial_set.conditions().values()
    assert membership.inside == all(condition.xreplace(state) for condition in conditions)
    for overshoot in membership.overshoots:
        assert_witness(design, x0, overshoot)
    met("inside" if membership.inside else "outside", max(design.partition[1:]) == 3)


@theorem(
    "proved",
    "one corner fails",
    terms=sums(eigenvalue_tuples(st.integers(2, 3), 2)),
    radius=st.sampled_from([sympy.Rational(1, 10**4), sympy.Rational(1, 4), 1]),
    effort=0.5,
)
def test_a_box_is_safe_only_if_all_its_corners_are(terms, radius):
    """The error is linear in x0, so the states from which it stays positive form a convex cone."""
    alpha, tuples = terms
    box = [[a - radius for a in alpha], [a + radius for a in alpha]]
    verdict, design = attempt(with_error(alpha, tuples), x0_box=box)
    corners = list(product(*zip(*box, strict=True)))
    samples = oracles.relative_terms(tuples) @ np.array(corners, float).T
    assert verdict != "designed" or not takes_both_signs(samples.ravel(), noise=1e-11)
    if any(takes_both_signs(column, noise=1e-11) for column in samples.T):
        assert verdict == "impossible"
        met("one corner fails", design.initial_set.check().inside)
    met("proved", verdict == "designed")


@theorem(
    "monotonic",
    "in the first mode only",
    slope=sums(eigenvalue_tuples(st.integers(2, 3), 2)),
    effort=0.5,
)
def test_an_output_is_monotonic_exactly_when_its_slopes_keep_their_sign(slope):
    """The slope in mode q is the same sum with the coefficients α_i λ_q,i."""
    first, tuples = slope
    alpha = [c / values[0] for c, values in zip(first, tuples, strict=True)]
    slopes = (map(mul, alpha, values) for values in zip(*tuples, strict=True))
    each = [keeps_sign(list(coefficients), tuples) for coefficients in slopes]
    _, design = attempt(with_error(alpha, tuples))
    assert all(each) == (design.guarantees["y1"] == "monotonic-from-x0")
    met("monotonic", all(each) and takes_both_signs(alpha))
    met("in the first mode only", each == [True, False])


@st.composite
def chains(draw):
    """Modes in companion form, each with its own last row and gain, and y = x1."""
    n, modes = draw(st.integers(2, 5)), []
    for _ in range(2):
        last = sympy.Matrix([draw(st.lists(st.integers(-3, 3), min_size=n, max_size=n))])
        B = sympy.eye(n)[:, -1] * draw(st.sampled_from((1, -2, 3)))
        modes.append((sympy.eye(n)[1:, :].col_join(last), B, sympy.eye(n)[0, :]))
    lags = [value for (value,) in draw(eigenvalue_tuples(n, 1))]
    reference = [draw(st.sampled_from((1, -4)))]
    return symdesign.load(modes, eigenvalues={"y1": lags}, reference=reference)


@theorem("more than three lags", problem=chains(), signal=switching_signals(2), effort=0.5)
def test_a_chain_of_lags_is_monotonic_from_rest_and_blind_to_switching(problem, signal):
    """That is an output with as many eigenvalues as its relative degree, equal in all modes."""
    design = symdesign.design(problem, guarantee="monotonic-from-x0")
    switched, noise = oracles.errors(design, signal)
    unswitched, _ = oracles.errors(design, [(1, time) for _, time in signal])
    assert np.all(np.diff(np.abs(switched[:, 0])) <= noise)
    assert np.abs(switched - unswitched).max() <= noise
    met("more than three lags", problem.C.cols > 3 and len(signal) > 1)


@theorem("monotonic", "not", design=designs(discrete=st.booleans()), effort=0.5)
def test_an_output_is_monotonic_from_every_state_exactly_when_its_row_is_an_eigenvector(design):
    """C_k (A_q + B_q F_q) is then a multiple of C_k in each mode."""
    for k, guarantee in enumerate(design.guarantees.values()):
        row = design.problem.C[k, :]
        is_kept = oracles.rank(row.T, *((row * M).T for M in oracles.closed_loops(design))) == 1
        assert is_kept == (guarantee == "monotonic")
        met("monotonic" if is_kept else "not")


@theorem("the plant can be stabilised", plant=plants(modes=1, kinematic=True), effort=0.5)
def test_relative_degree_two_rules_out_monotonicity_from_every_state(plant):
    """No feedback changes the row ẋ1 = x2, so it is no multiple of the output x1."""
    A, B = plant.A[0], plant.B[0]
    assert attempt((A, B, sympy.eye(A.rows)[0, :]), guarantee="monotonic")[0] == "impossible"
    is_controllable = oracles.rank(*(A**i * B for i in range(A.rows))) == A.rows
    met("the plant can be stabilised", is_controllable)


@theorem(
    "free eigenvectors",
    "no freedom",
    problem=designable_problems(discrete=st.booleans())
    | designable_problems(partition=(0, 2), modes=1, spare_inputs=1),
    effort=0.2,
)
def test_a_problem_that_has_a_design_is_never_called_impossible(problem):
    """An overshoot refutes given eigenvalues only if no other V or x_ss avoids it."""
    verdict, design = attempt(problem)
    assert verdict != "impossible"
    assert symdesign.analyze(problem).obstacle is None
    if verdict == "designed":
        is_free = max(eigenvector_counts(design)) > 1
        assert not (is_free and is_only_choice(design._model, Structure(problem._model.plant)))
        met("free eigenvectors" if is_free else "no freedom")
