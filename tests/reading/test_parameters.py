import contextlib

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.reading.problem import build_problem
from symdesign.reading.symbolic import read_symbolic

m = sympy.Symbol("m")
VALUES = {"m": 2, "k": "1/3", "ω": "2*1.5", "free": None}


def document(entry, parameters=VALUES):
    return {"A": [[entry]], "B": 1, "C": 1, "parameters": parameters}


def value(entry, parameters=VALUES):
    return build_problem(document(entry, parameters), "plant.toml").plant.modes[0].A[0, 0]


def symbolic(entry):
    return read_symbolic(document(entry), {}, numeric=False).plant


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("-k/(2*m)", (-1, 12)),
        ("-m^2", (-4, 1)),
        ("m**-2 − 1", (-3, 4)),
        ("1/2/m", (1, 4)),
        ("1 - m - -ω", (2, 1)),
        ("2.5e-1*m + 1D1", (21, 2)),
        (0.1, (1, 10)),
        (1 / (m + 1) ** 2 + 0.5 * m, (10, 9)),
    ],
)
def test_values_are_put_in_exactly(entry, expected):
    assert value(entry) == Rational(*expected)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("free + 1", "'free' has no value"),
        (sympy.Symbol("g"), "'g' has no value"),
        ("mm", "did you mean 'm'"),
        ("1/(m - 2)", "divides by zero"),
        ("2m", "unexpected 'm'"),
        ("(m", "ends too early"),
        ("sqrt(m)", "unexpected 'sqrt'"),
        (sympy.sqrt(m), "whole number"),
        (sympy.sin(m), "sin is not supported"),
        ("m^2^3", "unexpected"),
        ("__import__('os').getcwd()", "unexpected"),
        ("(9^999)^999", "digits"),
        ("(" * 900 + "m" + ")" * 900, "nested too deeply"),
    ],
)
def test_a_bad_entry_is_named_with_its_place(entry, message):
    with pytest.raises(InputError, match=f"^plant.toml: A: row 1, column 1: .*{message}"):
        value(entry)


@pytest.mark.parametrize(
    "parameters", [3, [1], {"m": "k"}, {"m": [2, 1]}, {"m": [1, 2, 3]}, {"": 1}]
)
def test_a_bad_declaration_is_named(parameters):
    with pytest.raises(InputError, match="parameters: "):
        value(1, parameters)


def test_symbols_cannot_swell_without_bound():
    with pytest.raises(InputError, match="grows past"):
        symbolic("(m + k + ω + free + 1)^1000")


@given(st.lists(st.sampled_from([*"mk()+-*/^. 019e", "**", "ω", "²", "\0"])).map("".join))
def test_any_text_is_read_alike_with_symbols_and_with_values_or_is_refused(text):
    with contextlib.suppress(InputError):
        expected, (A,) = value(text), symbolic(text).A
        point = [Rational(0), Rational(2), Rational(1, 3), Rational(3), Rational(0)]
        assert A.numerator.at(point)[0, 0] / A.denominator(point) == expected
