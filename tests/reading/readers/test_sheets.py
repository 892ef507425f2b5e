import pytest
from hypothesis import given
from hypothesis import strategies as st

import symdesign
from symdesign.errors import InputError
from symdesign.exact import Matrix
from symdesign.reading.readers.spreadsheet import read_sheets
from tests.support import matrix

FILES = {"A.csv": "0,1\n-2,-0.5\n", "B.csv": "0.5\n1.5\n", "C.csv": "1,0\n"}
PLANT = symdesign.load(("[0 1; -2 -0.5]", "[0.5; 1.5]", "[1 0]"))


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return [folder / name for name in files]


def sheet(folder, text):
    return read_sheets(written(folder, {"M.csv": text}))[0]


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n0,3",
        "1,5;-2\r\n0;3\r\n",
        "1.5;-2;\n0;3;\n;;\n",
        "1,5\t-2\n0\t3",
        "   1.5000000e+00  -2.0000000e+00\n   0   3\n",
        "1,5 -2\n0 3",
        '"1,5","-2"\n"0","3"',
        "sep=;\n1,5;−2\n0;3",
        "Matrix A; at 20 degrees\n\nx1,x2\n1.5,-2\n\n,\n0,3\n",
        "3 tank system\n1.5, -2\n0, 3",
        "# made by numpy, 2 by 2\n1.5 -2\n0 3",
        ",0,1\n0,1.5,-2\n1,0,3",
        ",p,q\np,1.5,-2\nq,0,3",
        ",,\n,1.5,-2\n,0,3",
        "1.5 + 0.0im,-2.0 - 0.0im\n0+0i,(3+0j)",
        "15D-1,-4/2\n0,3",
    ],
)
def test_dialects(tmp_path, text):
    assert Matrix.of(sheet(tmp_path, text).rows) == matrix("1.5 -2; 0 3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,,6", "line 2, column 2: the cell is empty"),
        ("1.5,2\n3", "line 2, column 2: the cell is empty"),
        ("1,x\n3,4", "line 1, column 2: 'x' is not a number"),
        ("NaN,NaN\n3,4", "line 1, column 1: 'NaN'"),
        ("#DIV/0!,#N/A\n3,4", "line 1, column 1"),
        ("1,2\n3,4\nTotal,6", "line 3, column 1: 'Total'"),
        ("1,2\nx,4", "line 2, column 1"),
        ("1.234;0,5\n1;2", "line 1: cannot tell whether '1.234'"),
        ('"1,234",2\n1,2', "line 1: cannot tell whether '1,234'"),
        ("1+2i,2", "complex"),
        ("50%,2", "'50%' is not a number"),
        ("title\n", "no numbers"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"M\.csv: .*{message}"):
        sheet(tmp_path, text)


@pytest.mark.parametrize("units", ["", "-,-\n", "m,m/s\n", "[m],[rad]\n", "m,\n"])
@pytest.mark.parametrize("title", ["", "Cart,\n", "Cart, linearised\n\n"])
def test_the_header_is_found_between_a_title_and_units(tmp_path, title, units):
    assert sheet(tmp_path, f"{title}height,speed\n{units}1.5,2\n3,4").column_names == (
        "height",
        "speed",
    )


def test_files_in_any_order_or_their_folder(tmp_path):
    paths = written(tmp_path, FILES)
    assert symdesign.load(paths[::-1]) == symdesign.load(tmp_path) == PLANT


def test_one_column_takes_its_decimal_comma_from_the_other_files(tmp_path):
    files = {"tank_A.csv": "0;1\n-2;-0,5", "tank_B.csv": "0,5\n1,5", "tank_C.csv": "1;0"}
    assert symdesign.load(written(tmp_path, files)) == PLANT


def test_names_that_say_nothing_go_by_order_and_are_told(tmp_path, caplog):
    files = dict(zip(("system.csv", "input.csv", "output.csv"), FILES.values(), strict=True))
    assert symdesign.load(written(tmp_path, files)) == PLANT
    assert "read system, input and output" in caplog.text
    with pytest.raises(InputError, match="variables"):
        symdesign.load(tmp_path)


def test_modes_by_number_or_by_folder(tmp_path):
    two = symdesign.load([PLANT, symdesign.load(PLANT, A="[1 2; 3 4]")])
    first, second = FILES["A.csv"], "1,2\n3,4"
    numbered = {"A2.csv": second, "A1.csv": first, "B.csv": FILES["B.csv"], "C.csv": "1,0"}
    assert symdesign.load(written(tmp_path, numbered)) == two
    for folder, A in (("low", first), ("high", second)):
        written(tmp_path / folder, FILES | {"A.csv": A})
    assert symdesign.load([tmp_path / "low", tmp_path / "high"]) == two


def test_no_file_is_passed_over(tmp_path):
    with pytest.raises(InputError, match="cannot tell what feedthrough holds"):
        symdesign.load(written(tmp_path, FILES | {"feedthrough.csv": "1"}))


def test_headings_name_the_signals_and_must_agree(tmp_path):
    files = FILES | {"A.csv": "h,v\n" + FILES["A.csv"], "C.csv": ",h,v\nheight,1,0"}
    problem = symdesign.load(written(tmp_path, files))
    assert (problem.state_names, problem.output_names) == (("h", "v"), ("height",))
    with pytest.raises(InputError, match="use one order"):
        symdesign.load(written(tmp_path, files | {"C.csv": "v,h\n0,1"}))
    with pytest.raises(InputError, match="put them in order"):
        symdesign.load(written(tmp_path, FILES | {"A.csv": "x2,x1\n1,0\n-0.5,-2"}))


@given(st.lists(st.text('01.,;\t\n "-ex#', max_size=14), min_size=10))
def test_any_text_gives_a_rectangle_or_one_error(tmp_path_factory, texts):
    for text in texts:
        try:
            rows = sheet(tmp_path_factory.getbasetemp(), text).rows
        except InputError:
            continue
        assert len({len(row) for row in rows}) == 1


def test_a_missing_column_is_named_as_a_wrong_size(tmp_path):
    for name, text in {"A": "p,q\n0,1\n2,3\n4,5", "B": "0\n0\n1", "C": "1,0,0"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(InputError, match="3 × 2"):
        symdesign.load(tmp_path)
