import base64
import hashlib
import os
import shutil
import subprocess
from functools import cache
from html.parser import HTMLParser

import numpy as np
import pytest

import symdesign
from symdesign.api import report
from symdesign.views.report import curves
from tests.simulation.designs import INTEGRATORS, drifting, given, overshooting, paper, sampled
from tests.writing.controllers import motor, slow_zero, switched

AWKWARD = "\\input{none} $x^2$ <script>alert(1)</script> `a` F_q 100% & {{7*7}} <<7*7>>"


class Page(HTMLParser):
    def __init__(self, design, path):
        super().__init__()
        design.report(path)
        self.tags, self.links, self.tables, self.text, self._row = [], [], [], "", None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append(row := [])
            self._row = row
        elif tag in ("td", "th"):
            self._row.append("")

    def handle_endtag(self, tag):
        self._row = None if tag == "tr" else self._row

    def handle_data(self, data):
        self.text += data
        if self._row:
            self._row[-1] += data

    def matrix(self, corner):
        parts = [[row[1:] for row in table[1:]] for table in self.tables if table[0][0] == corner]
        return np.char.replace(np.hstack(parts), "−", "-")


@cache
def awkward():
    names = {"output_names": [AWKWARD], "input_names": [AWKWARD], "state_names": ["F_q", "W" * 200]}
    return given(INTEGRATORS, -1, -2, name=AWKWARD, source=AWKWARD + "x" * 5000, **names)


@cache
def thirty_states():
    A = np.diag(-np.arange(1, 31) / 7) + np.tril(np.full((30, 30), 1 / 3), -1)
    return given({"A": A, "B": np.ones(30), "C": np.eye(30)[0]}, -2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("report")


@pytest.fixture(scope="module")
def page(folder):
    return Page(paper(), folder / "paper.html")


def test_the_page_holds_the_guarantees_curves_and_plant(page):
    assert page.tables[0][2] == ["y2", "−6", *["non-overshooting"] * 2, "proved", "1.89"]
    assert "60λ₁²λ₂² − 97λ₁²λ₂ − 57λ₁²" in page.text
    assert ["v2", "y1", "383.751", "−4", "−2"] in [row for table in page.tables for row in table]
    assert page.matrix("A2")[4].tolist() == ["4", "0", "0", "-5", "0", "3", "0"]
    assert page.tags.count("img") == 2
    assert all(link.startswith(("data:", "#")) for link in page.links)


def test_the_bounds_shown_are_for_the_gains_shown(page):
    gains = {}
    for q in (1, 2):
        both = page.matrix(f"F{q}, G{q}")
        gains |= {f"F{q}": both[:, :-1].tolist(), f"G{q}": both[:, -1].tolist()}
    bounds = next(table for table in page.tables if table[0][1] == "overshoot at most")
    shown = [float(row[1].replace("−", "-")) for row in bounds[1:]]
    proved = symdesign.verify(paper(), gains).gains.overshoot_bound
    assert shown == pytest.approx(proved, rel=0.011)
    assert max(shown) < 0.014


def test_the_page_carries_the_record_and_its_digest(page, tmp_path):
    paper().save(tmp_path / "record.json")
    record = (tmp_path / "record.json").read_bytes()
    assert f"data:application/json;base64,{base64.b64encode(record).decode()}" in page.links
    assert hashlib.sha256(record).hexdigest() in page.text


def test_a_browser_draws_the_page(page, folder):
    if not (browser := shutil.which("chromium")) or not shutil.which("pdftotext"):
        pytest.skip("chromium or pdftotext is absent")
    quiet = ["background-networking", "component-update", "sync", "quic", "gpu"]
    flags = ["--headless", "--no-first-run", *(f"--disable-{x}" for x in quiet)]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += [f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={folder / 'paper.pdf'}"]
    address = (folder / "paper.html").as_uri()
    subprocess.run([browser, *flags, address], capture_output=True, check=True, timeout=120)
    text = subprocess.check_output(["pdftotext", folder / "paper.pdf", "-"]).decode()
    assert "Figure 2. The eigenvalues" in " ".join(text.split())


def test_a_users_text_stays_text_and_the_bytes_repeat(tmp_path):
    page = Page(awkward(), tmp_path / "a.html")
    assert "script" not in page.tags
    assert page.tables[0][1][0] == AWKWARD
    assert page.text.count(AWKWARD) >= 4
    symdesign.load_design(awkward().to_json()).report(tmp_path / "b.html")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_a_missing_guarantee_is_not_called_proved(tmp_path):
    page = Page(overshooting(), tmp_path / "a.html")
    assert page.tables[0][1][2:5] == ["non-overshooting", "none", "not proved"]
    assert "may overshoot" in page.text


def rows_of(page):
    return {row[0]: row[1:] for table in page.tables for row in table}


def test_the_page_of_an_integral_design_has_its_set_its_limits_and_its_other_signals(tmp_path):
    page = Page(motor(), tmp_path / "a.html")
    rows = rows_of(page)
    assert "0.008 to 0.012" in rows["set of plants"][0]
    assert "14" in rows["input voltage"][0]
    assert float(rows["peak of current"][0].split()[0]) == pytest.approx(10, rel=0.01)
    assert f"{motor().margins.disk_margin:.3g}" in rows["margins"][0]
    assert ["load", "speed", "0", "9.99"] in [x[:2] + x[3::2] for t in page.tables for x in t]
    assert "Eigenstructure" not in page.text
    assert page.tags.count("img") == 2
    gains = {name: page.matrix(name).tolist() for name in ("F", "Ki", "Kf", "Kr") if name in rows}
    assert symdesign.verify(motor(), gains).gains.overshoot_bound == (0,)


@pytest.mark.parametrize("kind", ["filtered", "integral"])
def test_the_page_has_the_scope_and_a_tube_that_holds_the_response(tmp_path, kind):
    design = switched(kind)
    page = Page(design, tmp_path / "a.html")
    for words in ("until the first switch", "error at a switch"):
        assert (words in page.text) == (kind == "integral")
    assert page.matrix("D2").tolist() == [["0.1"]]
    tube = next(table for table in page.tables if "stays within" in table[0][-1])
    low, high = map(float, tube[1][-1].replace("−", "-").split(" to "))
    run = design.simulate(dwell=9, horizon=2)
    scaled = (run.y[:, 0] - 1) * np.exp(design.rounded().filter_rate * run.t)
    assert low <= scaled.min() <= scaled.max() <= high < 0


def test_the_page_says_that_a_tube_leaves_a_slow_zero_out(tmp_path):
    assert "leaves out 1 direction" in Page(slow_zero(), tmp_path / "a.html").text


def test_the_page_warns_of_an_overshoot_between_the_samples(tmp_path):
    plant = {"A": [[0, 1], [0, -1]], "B": [0, 1], "C": [1, 0], "sample": 1}
    page = Page(given(plant, 0, goal={"partition": [1, 1]}), tmp_path / "a.html")
    warnings = [row[1] for table in page.tables for row in table if row[0] == "warning"]
    assert any("y1 overshoots by" in text for text in warnings)


def test_a_large_plant_gets_one_proof_for_the_printed_doubles(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_MOST_STATES", 1)
    page = Page(given({**INTEGRATORS, "B": [0, 3]}, -1, -2), tmp_path / "a.html")
    assert float(page.matrix("F, G")[0, 0]) == -2 / 3
    assert sum("overshoot at most" in table[0] for table in page.tables) == 1


@pytest.mark.parametrize("limit", ["_FORECAST", "_TIME_LIMIT"])
def test_curves_that_would_take_long_are_left_out(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(curves, limit, 1e-9)
    page = Page(sampled(), tmp_path / "a.html")
    assert "would take long to find" in page.text
    assert page.tags.count("img") == 1


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (awkward, "\\input{none} $x"),
        (drifting, "the hidden states may move at a switch"),
        (sampled, "Figure 2"),
        (thirty_states, "x30"),
        (motor, "The tube"),
    ],
)
def test_the_latex_compiles_within_its_margins(tmp_path, typeset, make, words):
    make().report(path := tmp_path / "my 100% $.tex")
    text = " ".join(typeset(path.read_text(encoding="ascii")).split())
    assert words in text
    assert "reference" in text
    assert "belongs here" not in text
    assert "U+" not in text


def test_the_latex_compiles_without_its_figures(tmp_path, typeset):
    (tmp_path / "away").mkdir()
    drifting().report(path := tmp_path / "away" / "a.tex")
    assert "a-responses.pdf belongs here" in typeset(path.read_text())
