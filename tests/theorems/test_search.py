"""The search may miss a design, but what it answers is true."""

from hypothesis import strategies as st
from sympy import eye

from symdesign.testing import designable_problems, plants, switching_signals
from tests.theorems import oracles
from tests.theorems.subjects import attempt
from tests.theorems.theorem import met, theorem

SECONDS = 2
"""Both theorems hold wherever a search is cut short."""


@theorem(
    "designed",
    plant=plants(states=st.integers(2, 3), modes=2, discrete=st.booleans()),
    data=st.data(),
    effort=0.15,
)
def test_a_design_for_any_plant_tracks_without_overshoot(plant, data):
    """Each mode has its equilibrium at y = r, and under switching no error takes both signs."""
    _, design = attempt(plant, time_limit=SECONDS)
    if design is None:
        return
    rest = int(plant.time == "discrete")
    for loop, B, G in zip(oracles.closed_loops(design), plant.B, design.G, strict=True):
        assert plant.C * (rest * eye(loop.rows) - loop).solve(B * G) == plant.reference
    errors, noise = oracles.errors(design, data.draw(switching_signals(2, discrete=bool(rest))))
    assert not any(oracles.takes_both_signs(error, noise) for error in errors.T)
    met("designed")


@theorem(
    "designed",
    problem=designable_problems(modes=2, discrete=st.booleans(), with_eigenvalues=False),
    effort=0.15,
)
def test_a_design_that_is_not_found_is_not_called_impossible(problem):
    """The problem has one by construction, though its eigenvalues are not revealed."""
    verdict, _ = attempt(problem, time_limit=SECONDS)
    assert verdict != "impossible"
    met(verdict, problem.C.cols > 2)
