from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import symdesign
from symdesign import InputError
from symdesign.testing import (
    change_coordinates,
    coordinate_changes,
    designable_problems,
    eigenvalue_tuples,
    plants,
    switching_signals,
)
from tests.theorems import oracles
from tests.theorems.oracles import rank
from tests.theorems.theorem import met, theorem


def simplest(strategy, condition=lambda _: True):
    phases = (Phase.generate, Phase.shrink)
    return find(strategy, condition, settings=settings(max_examples=500, phases=phases))


@given(st.data(), st.integers(0, 3), st.booleans(), st.booleans())
def test_plants_have_the_structure_asked_for(data, input_rank, discrete, kinematic):
    sizes = {"states": 4, "inputs": 3, "outputs": 2, "modes": 3, "input_rank": input_rank}
    plant = data.draw(plants(**sizes, discrete=discrete, kinematic=kinematic))
    assert isinstance(plant, symdesign.Problem)
    assert [(B.shape, rank(B)) for B in plant.B] == [((4, 3), input_rank)] * 3
    assert (plant.C.shape, rank(plant.C)) == ((2, 4), 2)
    assert plant.time == ("discrete" if discrete else "continuous")
    if kinematic:
        rows = {tuple(A.row_join(B)[0, :]) for A, B in zip(plant.A, plant.B, strict=True)}
        assert rows == {(0, 1, 0, 0, 0, 0, 0)}


@given(plants(zeros=["-1/3", 7], kinematic=st.booleans(), inputs=st.integers(1, 3), outputs=2))
def test_planted_zeros_lower_the_rank_of_every_mode(plant):
    for A, B in zip(plant.A, plant.B, strict=True):
        ranks = [rank(oracles.rosenbrock(A, B, plant.C, x)) for x in (1009, Fraction(-1, 3), 7)]
        assert ranks[0] > max(ranks[1:])


@theorem("one mode", "shared", "nothing shared", plant=plants())
def test_plants_of_any_size_are_often_but_not_always_worth_a_design(plant):
    assert all(rank(B) == min(B.shape) for B in plant.B)
    analysis = symdesign.analyze(plant)
    met("one mode", len(plant.A) == 1)
    met("shared", len(plant.A) > 1 and analysis.partitions and plant.C.cols > 2)
    met("nothing shared", not any(analysis.d))


@theorem(
    "overshoots from elsewhere",
    problem=designable_problems(partition=(1, 3, 2), modes=2, discrete=st.booleans()),
    effort=0.3,
)
def test_designable_problems_have_their_design(problem):
    assert [B.shape for B in problem.B] == [(6, 2)] * 2
    design = symdesign.design(problem, workers=1)
    assert sum(design.partition) == 6
    assert "none" not in design.guarantees.values()
    met("overshoots from elsewhere", design.initial_set.check([1] * 6).overshoots)


def test_designable_problems_can_leave_the_eigenvalues_open():
    problem = simplest(designable_problems(spare_inputs=2, with_eigenvalues=False))
    assert "eigenvalues" not in problem.to_json()
    assert problem.B[0].cols == problem.C.rows + 2


@given(st.data(), st.sampled_from(["strict", "weak", "any"]), st.booleans())
def test_tuples_are_distinct_assignable_and_in_order(data, order, discrete):
    tuples = data.draw(eigenvalue_tuples(4, 2, order=order, discrete=discrete))
    assert tuples == sorted(set(tuples))
    assert [len(values) for values in tuples] == [2] * 4
    for values in zip(*tuples, strict=True):
        assert all(0 <= x < 1 if discrete else x < 0 for x in values)
        assert order == "any" or list(values) == sorted(values)
        assert order != "strict" or len(set(values)) == 4


def test_tuples_reach_ties_disorder_and_zero():
    assert simplest(eigenvalue_tuples(2, 2, order="weak"), lambda x: x[0][0] == x[1][0])
    assert simplest(eigenvalue_tuples(2, 2, order="any"), lambda x: x[0][1] > x[1][1])
    assert simplest(eigenvalue_tuples(2, 2, discrete=True), lambda x: 0 in x[0])


@given(st.data(), st.integers(1, 4), st.booleans())
def test_signals_change_mode_at_every_switch(data, modes, discrete):
    signal = data.draw(switching_signals(modes, switches=5, discrete=discrete))
    assert len(signal) == (6 if modes > 1 else 1)
    assert all(1 <= mode <= modes and duration > 0 for mode, duration in signal)
    assert all(before[0] != after[0] for before, after in pairwise(signal))
    assert {type(duration) for _, duration in signal} == {int if discrete else Fraction}


@given(designable_problems(partition=(1, 2)), coordinate_changes(3))
def test_a_change_of_coordinates_moves_the_plant_and_its_states(problem, T):
    moved = change_coordinates(symdesign.load(problem, initial_states=[[1, 0, 0]]), T)
    assert [A * T for A in moved.A] == [T * A for A in problem.A]
    assert list(moved.B) == [T * B for B in problem.B]
    assert (moved.C * T, moved.x0) == (problem.C, T * problem.x0)
    assert moved.to_json()["initial_states"] == [list(map(str, T[:, 0]))]


def test_a_change_of_coordinates_keeps_feedthrough_ranges_and_sampling():
    plant = {"A": [[0, 1], [0, -1]], "B": [0, "1/m"], "C": [[1, 0], [0, 1]], "D": [[2], [0]]}
    T = sympy.Matrix([[1, 1], [0, 2]])
    problem = symdesign.load(plant, parameters={"m": (1, 2)}, watch=2, sample=0.5)
    moved = change_coordinates(problem, T)
    assert (moved.B[0], moved.C * T, moved.D) == (T * problem.B[0], problem.C, problem.D)
    before, after = problem.to_json(), moved.to_json()
    assert all(before[x] != after[x] for x in ("plant_set", "whole_plant", "continuous_plant"))
    assert change_coordinates(moved, T.inv()).to_json() == before
    with pytest.raises(InputError, match="uncertainty"):
        change_coordinates(symdesign.load(plant, parameters={"m": 1}, uncertainty=0.1), T)


def test_draws_shrink_to_the_plainest_case():
    plant = simplest(plants())
    assert ((sympy.zeros(2),), *[sympy.Matrix([[1, 0]])] * 2) == (plant.A, plant.B[0].T, plant.C)
    assert (sympy.Matrix([[-1]]),) == simplest(designable_problems()).A
    assert simplest(coordinate_changes(3)) == sympy.eye(3)
    assert simplest(eigenvalue_tuples(2, 2)) == [(-2, -2), (-1, -1)]
    assert simplest(switching_signals(2)) == [(1, Fraction(1, 10))]


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (plants(states=2, zeros=[-1, -2]), "states: give a whole number of at least 3, not 2"),
        (plants(states=1, kinematic=True), "states: give a whole number of at least 2"),
        (plants(states=2, outputs=3), "states: give a whole number of at least 3"),
        (plants(inputs=1, input_rank=2), "inputs: give a whole number of at least 2"),
        (plants(modes=1.5), "modes: give a whole number of at least 1, not 1.5"),
        (plants(zeros=["s"]), "zeros: 's' is not a number"),
        (designable_problems(partition=[2]), "partition: give d_0, and then one count"),
        (designable_problems(partition=[2, 0]), "partition, d_1: give a whole number of at least"),
        (eigenvalue_tuples(2, 2, order="sorted"), "order: give"),
        (switching_signals(0), "modes: give a whole number of at least 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_structure_that_cannot_exist_is_refused(strategy, message):
    with pytest.raises(InputError, match=message):
        simplest(strategy)


def test_a_change_of_coordinates_must_be_invertible_and_cannot_move_a_box():
    problem = symdesign.load(([[0, 1], [0, 0]], [[0], [1]], [[1, 0]]))
    with pytest.raises(InputError, match="T: give an invertible 2 × 2 matrix"):
        change_coordinates(problem, [[1, 1], [1, 1]])
    with pytest.raises(InputError, match="list its corners"):
        change_coordinates(symdesign.load(problem, x0_box=[[0, 0], [1, 1]]), [[1, 1], [0, 1]])


def test_a_theorem_fails_if_it_never_meets_one_of_its_cases():
    @theorem("small", "large", number=st.integers(0, 1), effort=0)
    def statement(number):
        met("small" if number < 5 else "large")

    with pytest.raises(pytest.fail.Exception, match=r"a case of \['large'\]"):
        statement()
