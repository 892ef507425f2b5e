import numpy as np
import pytest
import sympy
from matplotlib.contour import ContourSet

from symdesign import InputError, derive
from symdesign.views import figures


def test_the_drawn_curves_lie_on_the_exact_ones_and_the_pairs_are_marked():
    found = derive("three_outputs", k=[0, 2], only="excluded,rank_drop", points=True)
    hidden, second = found.plot().axes
    solid = next(x for x in hidden.collections if isinstance(x, ContourSet))
    h = sympy.lambdify(found.symbols, found[0].rank_drop[0])
    x, y = solid.get_paths()[0].vertices.T
    corners = np.array([h(x + a, y + b) for a in (-0.03, 0, 0.03) for b in (-0.03, 0, 0.03)])
    assert len(x) > 100
    assert (corners.min(axis=0) * corners.max(axis=0) <= 0).all()
    points, pairs = (line.get_xydata().tolist() for line in second.lines)
    assert points == [list(point.approximate) for point in found[2].points]
    assert pairs == [[-8, -7], [-7, -6], [-6, -4]]


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89")])
@pytest.mark.filterwarnings("error")
def test_a_figure_is_the_same_bytes_each_time_whatever_its_text(kind, start):
    def saved():
        figure = figures.new_figure(2, 1)
        figure.suptitle(figures.label("$\\bad{$ \\$ $ 中\n\0", 20))
        return figures.render(figure, kind)

    assert saved() == saved()
    assert saved().startswith(start)


def test_entries_beyond_the_range_of_floats_are_drawn():
    modes = [([[0, c], [1, 0]], [0, 1]) for c in ("1e400", "2e400")]
    (axes,) = derive(modes=modes, C=[1, 0], k=1).plot((-3, 1)).axes
    x, y = axes.collections[1].get_paths()[0].vertices.T
    assert y == pytest.approx(2 * x, abs=1e-9)


@pytest.mark.parametrize(("name", "window"), [("aircraft", None), ("admire", (1, -1))])
def test_what_cannot_be_drawn_is_refused(name, window):
    with pytest.raises(InputError, match=r"two modes|LOW < HIGH"):
        derive(name, only="d").plot(window)
