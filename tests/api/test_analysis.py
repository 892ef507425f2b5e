"""`analyze`: known values, and the sentence at the end."""

from itertools import islice, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Poly, Symbol

import symdesign
from symdesign.analysis.partitions import partition_count, partitions
from tests.support import plant_file


def test_the_first_example():
    found = symdesign.analyze("three_outputs")
    assert (found.d, len(found.partitions)) == ((0, 5, 5, 5), 6)
    assert {tuple(sorted(partition)) for partition in found.partitions} == {
        (0, 1, 3, 3),
        (0, 2, 2, 3),
    }
    assert found.x_ss == Matrix(["-9", "10", "0", "44/3", "532/9", "328/9", "-6"])
    assert all(found.could_be_monotonic.values())
    assert (found.V_star.cols, found.R_star) == (4, None)


def test_the_second_example():
    found = symdesign.analyze("two_outputs")
    assert (found.d, found.kernel_dimensions) == ((5, 6, 6), (1, 2, 2))
    assert "1 free direction" in str(found)


def test_one_mode_has_its_zeros_and_subspaces():
    # (s + 1)(s − 2)/s³, and a fourth state that a second input moves unseen.
    A, B = np.diag([1, 1, 0], k=1), np.eye(4)[:, 2:]
    found = symdesign.analyze(A=A, B=B, C=[-2, -1, 1, 0])
    s = Symbol("s")
    assert found.zero_polynomials == (Poly((s + 1) * (s - 2), s, domain="ZZ"),)
    assert list(found.zeros[0]) == [-1, 2]
    assert (found.V_star.cols, [R.cols for R in found.R_star], found.d) == (3, [1, 4], (1, 4))
    assert found.R_star[0].columnspace()[0].normalized() == Matrix([0, 0, 0, 1])
    assert found.could_be_monotonic == {"y1": False}
    assert "would cancel the unstable zero 2" in str(found)


@pytest.mark.parametrize("name", ["tank_nonminimum_phase", "aircraft", "drum_boiler"])
def test_zeros_agree_with_python_control(name):
    control = pytest.importorskip("control")
    found = symdesign.analyze(plant_file(name))
    A, B, C = (np.array(M, float) for M in (*found.problem.A, *found.problem.B, found.problem.C))
    for zero in found.zeros[0]:
        rosenbrock = np.block([[zero * np.eye(len(A)) - A, B], [C, np.zeros((len(C), B.shape[1]))]])
        assert np.linalg.svd(rosenbrock, compute_uv=False)[-1] < 1e-9
    if len(C) == B.shape[1]:
        theirs = control.ss(A, B, C, 0).zeros()
        assert np.sort_complex(theirs[np.abs(theirs) < 1e6]) == pytest.approx(found.zeros[0])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("turbofan", "every output monotonic from every state"),
        ("aircraft", "from some initial states"),
        ("evtol_longitudinal", "tied between the modes"),
        ("evtol_lateral", "will move at a switch"),
        ("tank_switched", "No state feedback meets this goal"),
    ],
)
def test_the_text_ends_with_what_the_plant_allows(name, words):
    found = symdesign.analyze(plant_file(name))
    assert words in found.conclusion
    assert " ".join(str(found).split()).endswith(found.conclusion)


def test_too_few_eigenvectors_is_not_called_impossible():
    modes = [{"A": [[0, 1], [0, 0]], "B": [0, 1]}, {"A": [[0, -1], [0, 0]], "B": [0, 1]}]
    found = symdesign.analyze(modes=modes, C=[1, 0])
    assert found.obstacle is None
    assert "does not prove" in found.conclusion


@pytest.mark.parametrize("name", ["three_outputs", "evtol_lateral", "ammonia_reactor_discrete"])
def test_the_ranks_certificate_is_valid(name, tmp_path):
    found = symdesign.analyze(plant_file(name))
    found.save_certificate(tmp_path / "ranks.json")
    verdicts = symdesign.verify(tmp_path / "ranks.json")
    assert verdicts.valid
    assert verdicts.claims[-1].claim == f"d_({len(found.d) - 1}) ≥ {found.d[-1]}"


def test_many_outputs_do_not_list_all_their_partitions():
    d = [10] + [3] * 30
    assert partition_count(70, d) > 10**12
    assert len(list(islice(partitions(70, d), 5))) == 5


@given(st.integers(1, 9), st.lists(st.integers(0, 5), min_size=2, max_size=4))
def test_partitions_are_those_of_brute_force(n, d):
    ranges = [range(d[0] + 1), *(range(1, min(3, x) + 1) for x in d[1:])]
    expected = [x for x in product(*ranges) if sum(x) == n]
    assert sorted(partitions(n, d)) == expected
    assert partition_count(n, d) == len(expected)


def test_a_plant_with_a_feedthrough_gets_what_applies_to_it(tmp_path):
    found = symdesign.analyze(A=[[-1, 0], [1, -2]], B=[1, 0], C=[0, 3], D=[[-1]], reference=[2])
    assert found.zero_polynomials[0].all_coeffs() == [1, 3, -1]  # 3 = (s + 1)(s + 2)
    assert (list(found.x_ss), found.V_star.shape) == ([4, 2], (2, 2))
    assert (found.d, found.partitions, found.R_star, found.obstacle) == ((), (), None, None)
    assert "do not apply" in " ".join(str(found).split())
    with pytest.raises(symdesign.InputError, match="no D"):
        found.save_certificate(tmp_path / "ranks.json")


def test_a_set_of_plants_is_analysed_at_its_nominal_plant_and_says_so():
    exact, found = (symdesign.analyze(plant_file("buck_load"), uncertainty=x) for x in (None, 0.05))
    assert found.d == exact.d
    assert "nominal" in str(found)
    assert (exact.obstacle is None, found.obstacle is None) == (False, True)
    assert "share no steady state" in found.conclusion
