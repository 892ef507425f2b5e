import pytest
from hypothesis import given
from hypothesis import strategies as st

import symdesign
from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.text import parse_json, parse_toml, read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, ending):
    text = 'name = "Kühler, 20 °C"\nA = 1\n'
    (tmp_path / "p").write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "p") == text


def test_a_guessed_code_page_is_told(tmp_path, caplog):
    (tmp_path / "p").write_bytes("# Бак\nA = 1".encode("cp1251"))
    assert read_text(tmp_path / "p").endswith("\nA = 1")
    assert "not UTF-8" in caplog.text


def test_a_stray_byte_leaves_the_rest_as_utf8(tmp_path, caplog):
    (tmp_path / "p").write_bytes(b"# 20 \xb0C\n" + "A = −1".encode())
    assert read_text(tmp_path / "p") == "# 20 \ufffdC\nA = −1"
    assert "not all of it" in caplog.text


def test_a_pasted_code_fence_is_dropped_and_lines_keep_their_numbers(tmp_path):
    (tmp_path / "p").write_text("```toml\nA = 1\n```\n")
    assert read_text(tmp_path / "p") == "\nA = 1\n\n"


def test_files_that_are_no_text(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(300))
    for name, limit, message in (
        ("binary", 300, "not a text file"),
        ("binary", 299, "larger than the limit"),
        ("absent", 300, "cannot read it"),
        ("", 2**20, "cannot read it"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name, limit)


def test_decimals_and_long_integers_stay_text():
    long = "7" * 4500
    expected = {"x": ["0.10000000000000000001", long, 3]}
    assert parse_json(f'{{"x": [0.10000000000000000001, {long}, 3]}}', "p") == expected
    assert list(map(str, parse_toml(f"x = [1_0.5, {long}]", "p")["x"])) == ["10.5", long]


def test_pasted_numbers_are_taken_and_texts_are_left_alone():
    found = parse_toml("name = 'a −1, .5 '  # it's .5\nx\u00a0= [−1, .5, 2., 1/3, 1.0D-2]", "p")
    assert found == {"name": "a −1, .5 ", "x": ["−1", ".5", "2.", "1/3", "1.0D-2"]}


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_toml, "a = 1\nA = [0 1; 2 3]", r'line 2: .*"\[0 1; 2 3\]"'),
        (parse_toml, "a = 1\na = 2\n", "line 2: .*each key once"),
        (parse_toml, "a = [1,05]", "line 1"),
        (parse_toml, "a = “b”", "straight quotes"),
        (parse_toml, "a = " + "[" * 10**5, "nested"),
        (parse_toml, "a." * 10**5 + "a = 1", "nested"),
        (parse_toml, "a = 1\nb = 0." + "7" * 10**5, "line 2: .*more than 5000 digits"),
        (parse_json, "[" * 10**5, "nested"),
        (parse_json, '{"a": 1, "a": 2}', "'a' is given twice"),
        (parse_json, '{\n"a": [1 2]}', "line 2"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_refusals(parse, text, message):
    with pytest.raises(InputError, match=f"^p: .*{message}"):
        parse(text, "p")


def test_numbers_are_counted_before_they_are_parsed(monkeypatch):
    monkeypatch.setattr(limits, "TEXT_NUMBERS", 3)
    assert len(parse_toml("a = [1.5e-3, -2, '1/3']", "p")["a"]) == 3
    with pytest.raises(InputError, match="p: past the limit of 3 numbers"):
        parse_toml("a = [1, 2, 3, 4", "p")


@given(st.lists(st.text("a=[]{}\"',:.1−\n#\\ ", max_size=12), min_size=20))
def test_any_text_is_parsed_or_refused_with_its_origin(texts):
    for parse in (parse_toml, parse_json):
        for text in texts:
            try:
                parse(text, "p")
            except InputError as error:
                message = str(error)
            else:
                continue
            assert message.startswith("p: ")


@pytest.mark.parametrize(
    ("name", "text"), [("p.toml", 'name = "表示"'), ("p.json", '{"name": "表示"}')]
)
def test_shift_jis_is_named_where_it_breaks_the_syntax(name, text, tmp_path):
    (tmp_path / name).write_bytes(text.encode("cp932"))
    with pytest.raises(InputError, match=r"932.*UTF-8"):
        symdesign.load(tmp_path / name)
