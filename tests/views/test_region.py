"""The plot, the LaTeX and the notebook view of a feasible region."""

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.patches import PathPatch

import symdesign


@pytest.fixture(scope="module")
def region():
    """A cart that starts with a speed of 3. It is feasible where an eigenvalue is -3 or less."""
    cart = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0], "x0": [0, 3], "name": "50% of $x_1"}
    varied = symdesign.design(cart, eigenvalues={"y1": [-5, -1]}).vary("y1", [1, 2])
    return varied.region(window=[(-6, -2), (-1.9, -0.5)])


def test_the_plot_has_the_shade_the_boundary_the_design_and_the_gain(region):
    axes, _ = region.plot().axes
    feasible, still_open = (x.get_path() for x in axes.patches if isinstance(x, PathPatch))
    assert feasible.get_extents().intervalx == pytest.approx([-6, -3], abs=0.02)
    assert still_open.get_extents().intervalx == pytest.approx([-3, -3], abs=0.02)
    *curves, own = axes.lines
    assert own.get_xydata().tolist() == [[-5, -1]]
    boundary = max(curves, key=lambda line: line.get_linewidth()).get_xydata()
    assert boundary[:, 0] == pytest.approx(-3)
    assert np.ptp(boundary[:, 1]) > 1.3
    contours = next(x for x in axes.collections if isinstance(x, ContourSet) and not x.filled)
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        a, b = path.vertices.T  # F = (-a b, a + b)
        assert np.maximum(a * b, -a - b) == pytest.approx(level, rel=1e-2)
    assert "tuple 1 of y1" in axes.get_xlabel()


def test_the_latex_and_the_notebook_have_the_conditions(region, typeset):
    condition = r"\lambda_{1a} + 3 = 0"
    assert condition in region._repr_latex_()
    assert "λ1a+3=0" in "".join(typeset(region.latex()).split())


@pytest.mark.parametrize("window", [(1, 1), (2, 1), (1,), (1, 2, 3), (0, "1e200"), "a,b"])
def test_a_window_that_cannot_be_tiled_is_refused(window):
    varied = symdesign.design("three_outputs").vary("y1", 3)
    with pytest.raises(symdesign.InputError, match="window"):
        varied.region(window=window)
