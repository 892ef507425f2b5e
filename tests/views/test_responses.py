import csv

import numpy as np
import pytest

import symdesign
from symdesign.simulation import envelope
from tests.simulation.by_hand import uncertain
from tests.simulation.designs import INTEGRATORS, drifting, given, paper, sampled


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_plot_shows_outputs_references_inputs_and_mode_by_name():
    run = drifting().simulate(envelope=True)
    figure = run.plot()
    output, pump, mode = figure.axes
    assert [axes.get_ylabel() for axes in figure.axes] == ["y1", "pump", "mode"]
    response, reference = output.lines
    assert np.array_equal(response.get_ydata(), run.y[:, 0])
    assert list(reference.get_ydata()) == [2, 2]
    assert np.array_equal(pump.lines[0].get_ydata(), run.u[:, 0])
    assert list(mode.lines[0].get_ydata()[:4]) == [1, 2, 3, 1]
    assert legend(figure) == ["response", "reference", "envelope over all switching"]
    assert len(run.plot(outputs_only=True).axes) == 1


def test_the_legend_owns_up_to_rounded_gains_and_a_loose_envelope(monkeypatch):
    monkeypatch.setattr(envelope, "_WORK", 0)
    words = legend(paper().simulate(envelope=True, digits=5, samples=30).plot())
    assert "5 significant digits" in words[0]
    assert words[2] == "loose bound over all switching, exact gains"


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89")])
def test_a_picture_has_the_same_bytes_each_time_whatever_the_names(tmp_path, kind, start):
    names = {"name": r"$\broken{$", "output_names": ["$a_$ " * 30], "input_names": ["_$^$"]}
    run, files = given(INTEGRATORS, -1, -2, **names).simulate(samples=9), []
    for name in "ab":
        run.save(tmp_path / f"{name}.{kind}")
        files.append((tmp_path / f"{name}.{kind}").read_bytes())
    assert files[0] == files[1]
    assert files[0].startswith(start)


def test_csv_reads_back_exactly_and_keeps_names_apart_and_inert(tmp_path):
    names = {"output_names": ["t"], "input_names": ['=1+"1",'], "state_names": ["t", "v"]}
    run = given(INTEGRATORS, -1, -2, **names).simulate(envelope=True, samples=7)
    run.save(tmp_path / "run.csv")
    head, *rows = csv.reader((tmp_path / "run.csv").read_text().splitlines())
    assert head == [
        *["t", "mode", "t_output", "t_ref"],
        '\'=1+"1",',
        "t_state",
        "v",
        "t_lower",
        "t_upper",
    ]
    columns = run.t, run.mode, run.y, 1 + 0 * run.t, run.u, run.x
    assert np.array_equal(np.array(rows, float)[:, :-2], np.column_stack(columns))


def test_the_summary_is_short_and_says_what_has_not_settled():
    lines = str(sampled().simulate(1, horizon=3)).splitlines()
    assert "in mode 1 alone (floating point, not proved)" in lines[0]
    assert [line.split() for line in lines[2:5]] == [
        ["t", "mode", "y1"],
        ["0", "1", "1"],
        ["0.25", "1", "-0.2"],
    ]
    assert lines[-3].split() == ["y1", "0", "20%", "0.0%", "not", "yet"]
    assert len(str(paper().simulate(envelope=True)).splitlines()) < 25


def test_a_long_legend_stays_within_the_figure():
    figure = symdesign.Design(uncertain()).simulate(single=True).plot()
    figure.draw_without_rendering()
    assert len(legend(figure)) == 4
    assert figure.legends[0].get_window_extent().width < figure.bbox.width
