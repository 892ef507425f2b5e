import json
import math
from pathlib import Path

import pytest
import sympy

from symdesign import derive, examples, load_design
from tests.support import ROOT, plant_file

PLANTS = [*examples.names(), *(file.stem for file in (ROOT / "tests" / "plants").glob("*.toml"))]
WITHOUT_CLOSED_FORMS = {"buck_esr": "C per mode", "rolling_mill": "non-zero D"}
SPRING = """
A = [[0, 1], ["-k/m", 0]]
B = [0, "1/m"]
C = ["k", 1]
[parameters]
m = 2
k = 3
"""


def test_json_holds_what_python_gives(cli):
    (space,) = cli("derive", "three_outputs", "--k", 2, "--json").json["spaces"]
    expected = derive("three_outputs", k=2)[2]
    assert (space["k"], space["d"]) == (2, 5)
    for name in "TQP":
        difference = sympy.Matrix(space[name]) - getattr(expected, name)
        assert difference.subs({"l1": 17, "l2": 19}).is_zero_matrix
    assert tuple(map(sympy.sympify, space["excluded"])) == expected.excluded


@pytest.mark.parametrize("name", sorted(PLANTS))
def test_every_plant_prints_without_a_warning(cli, caplog, name):
    run = cli("derive", plant_file(name), "--k", 1)
    if name in WITHOUT_CLOSED_FORMS:
        assert (run.code, WITHOUT_CLOSED_FORMS[name] in run.err) == (2, True)
    else:
        assert (run.code, "d_(1) = " in run.out) == (0, True)
    assert ("may take" in caplog.text) == (name == "column82")  # whose text has 23 MB


def test_a_negative_pair_can_be_asked_about(cli):
    assert "(-1, -2) is not in G_(3)" in cli("derive", "three_outputs", "--at", "-1,-2").out
    spaces = cli("derive", "three_outputs", "--at", "-1,-2", "--json").json["spaces"]
    assert [space["at"]["excluded"] for space in spaces] == [[], [], [], ["l1 + 1"]]


def test_parameters_stay_symbols_unless_asked(cli):
    Path("spring.toml").write_text(SPRING)
    for extra, symbols, curve in (
        ("", "l1 m k", "l1 + k"),
        ("--parameter k=5", "l1 m", "l1 + 5"),
        ("--parameter k=5 --parameter m=1", "l1", "l1 + 5"),
        ("--numeric", "l1", "l1 + 3"),
    ):
        found = cli("derive", "spring.toml", "--json", *extra.split()).json
        assert (found["symbols"], found["spaces"][0]["rank_drop"]) == (symbols.split(), [curve])


def test_a_record_can_be_varied_and_is_never_overwritten(cli):
    cli("design", "three_outputs", "-o", "r.json")
    record = Path("r.json").read_bytes()
    varied = load_design("r.json").vary("y3", 1)
    assert cli("derive", "r.json", "--vary", "y3:1", "--json").json == varied.to_json()
    assert varied.singular == derive("r.json", k=0)[0].rank_drop
    assert cli("derive", "r.json", "-o", "r.json").code == 2
    assert Path("r.json").read_bytes() == record


def test_each_kind_of_file_is_written(cli):
    for name, start in (
        ("a.tex", "\\doc"),
        ("a.SVG", "<?xml"),
        ("a.txt", "Three"),
        ("a.json", "{"),
    ):
        assert cli("derive", "three_outputs", "--k", 1, "-o", name).code == 0
        assert Path(name).read_text(encoding="utf-8").startswith(start)
    assert json.loads(Path("a.json").read_text())["spaces"][0]["d"] == 5


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("three_outputs -o old.doc", ".tex, .json, .txt, .svg"),
        ("aircraft -o old.svg", "two modes"),
        ("aircraft --points", "two modes"),
        ("three_outputs -o old.svg --window 1", "two numbers"),
        ("three_outputs --window -1,1", "for a plot"),
        ("three_outputs --vary y1:1", "needs a design record"),
        ("three_outputs --vary y1", "y1:2"),
        ("three_outputs --k x", "k: "),
        ("three_outputs --region", "--vary"),
        ("three_outputs --gains -o old.svg", ".tex, .json"),
        ("three_outputs --mode 1", "--vary"),
    ],
)
def test_bad_usage_exits_2_and_keeps_the_old_file(cli, words, message):
    Path("old.svg").write_text("old")
    run = cli("derive", *words.split())
    assert (run.code, Path("old.svg").read_text()) == (2, "old")
    assert message in run.err


CART = """
A = [[0, 1], [0, 0]]
B = [0, "1/m"]
C = [1, 0]
x0 = [0, 3]
[parameters]
m = 2
w = 2
[eigenvalues]
y1 = ["-w", "-2*w"]
"""


def test_gains_come_as_strings_in_the_parameters(cli):
    Path("cart.toml").write_text(CART)
    (F,) = cli("derive", "cart.toml", "--gains", "--json").json["F"]
    m, w = sympy.symbols("m w")
    assert sympy.Matrix(F) == sympy.Matrix([[-2 * m * w**2, -3 * m * w]])


@pytest.mark.parametrize(
    ("words", "is_feasible"),
    [
        ("cart.toml --region w,m --window 1,2,1,3", lambda w, m: w >= 1.5),
        ("r.json --vary y1:1,y1:2 --region --window -5,-2.5,-2,-1", lambda a, b: a <= -3),
    ],
)
def test_a_region_comes_as_boxes_that_tile_the_window(cli, words, is_feasible):
    Path("cart.toml").write_text(CART)
    cli("design", "cart.toml", "-o", "r.json")
    found, area = cli("derive", *words.split(), "--json", "-o", "region.svg").json, 0
    for cell in found["cells"]:
        (left, right), (bottom, top) = cell["box"]
        area += (right - left) * (top - bottom)
        assert cell["feasible"] in (None, is_feasible(left, top))
        assert cell["feasible"] in (None, is_feasible(right, bottom))
    assert area == pytest.approx(math.prod(high - low for low, high in found["window"]))
    assert {cell["feasible"] for cell in found["cells"]} == {True, False, None}
    assert Path("region.svg").read_text().startswith("<?xml")


@pytest.mark.parametrize("words", ["", "--gains", "--region"])
@pytest.mark.parametrize(
    ("plant", "cause"),
    [
        ("A = [[-1]]\nB = [1]\nC = [1]\nD = [1]", "non-zero D"),
        ("".join(f"[[modes]]\nA = [[-1]]\nB = [1]\nC = [{c}]\n" for c in (1, 2)), "different C"),
    ],
)
def test_a_plant_without_one_output_matrix_is_sent_to_design(cli, plant, cause, words):
    Path("plant.toml").write_text(plant)
    run = cli("derive", "plant.toml", *words.split())
    assert run.code == 2
    assert cause in run.err
    assert "--controller any" in run.err


def test_a_controller_with_a_state_has_no_closed_form_but_its_plant_has(cli):
    Path("lag.toml").write_text("A = [[-1]]\nB = [1]\nC = [1]")
    assert cli("design", "lag.toml", "--controller", "integral", "-o", "r.json").code == 0
    for words, code in (("", 0), ("--vary y1:1", 2), ("--vary y1:1 --region", 2), ("--gains", 2)):
        run = cli("derive", "r.json", *words.split())
        assert run.code == code
        assert "integral controller" in (run.err if code else run.out)
