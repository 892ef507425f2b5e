"""4. Gains and steady state."""

import sympy
from hypothesis import strategies as st

import symdesign
from symdesign.testing import designable_problems, plants
from tests.theorems import oracles
from tests.theorems.subjects import attempt, designs, with_modes
from tests.theorems.theorem import met, theorem


@theorem("several modes", problem=designable_problems(discrete=st.booleans()), effort=0.5)
def test_the_gains_give_every_mode_the_same_eigenvectors(problem):
    """(A_q + B_q F_q) V = V Λ_q, with the eigenvalues that were asked for."""
    _, design = attempt(problem)
    tuples = [values for group in design.eigenvalues for values in group]
    given = (values for group in problem.to_json()["eigenvalues"].values() for values in group)
    assert sorted(tuples) == sorted(tuple(map(sympy.Rational, values)) for values in given)
    for q, loop in enumerate(oracles.closed_loops(design)):
        assert loop * design.V == design.V * sympy.diag(*(values[q] for values in tuples))
    met("several modes", len(problem.A) > 1 and len(tuples) > 2)


@theorem("feedback", problem=designable_problems(), weight=st.integers(1, 3), effort=0.3)
def test_redundant_actuators_share_the_effort(problem, weight):
    """F_q and G_q have least norm: a copy of an input, w times as strong, does w times as much."""
    modes = zip(problem.A, problem.B, strict=True)
    _, design = attempt(with_modes(problem, [(A, B.row_join(weight * B[:, 0])) for A, B in modes]))
    for gain in (*design.F, *design.G):
        assert gain[-1, :] == weight * gain[0, :]
    met("feedback", any(design.F[0][0, :]))


@theorem("a step", design=designs(discrete=st.booleans()), effort=0.5)
def test_every_mode_rests_at_the_steady_state_of_every_reference(design):
    """With G_q = Kr_q r, all closed loops have one and the same equilibrium, where y = r."""
    problem = design.problem
    rest = sympy.eye(problem.C.cols) * int(problem.time == "discrete")
    modes = zip(oracles.closed_loops(design), problem.B, design.Kr, strict=True)
    (Xr,) = {(oracles.inverse(rest - loop) * B * Kr).as_immutable() for loop, B, Kr in modes}
    assert problem.C * Xr == sympy.eye(problem.C.rows)
    assert Xr * problem.reference == design.x_ss
    assert tuple(Kr * problem.reference for Kr in design.Kr) == design.G
    met("a step", len(problem.A) > 1 and any(design.G[0]))


@theorem("solvable", "unsolvable", plant=plants(discrete=st.booleans()))
def test_a_common_steady_state_is_found_exactly_when_its_equations_are_solvable(plant):
    """A_q x + B_q u_q = 0 for all q, and C x = r. In discrete time A_q − I stands for A_q."""
    rest = [int(plant.time == "discrete")] * len(plant.A)
    unconstrained = symdesign.load(plant, outputs=[1])
    resting = oracles.shared_eigenvectors(unconstrained, 1, rest)
    found = symdesign.analyze(plant).x_ss
    assert (found is not None) == oracles.contains(plant.C * resting, plant.reference)
    if found is not None:
        assert oracles.contains(resting, found)
        assert plant.C * found == plant.reference
    met("unsolvable" if found is None else "solvable", len(plant.A) > 1 and resting.cols)
