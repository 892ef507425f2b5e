import pytest
import sympy

from symdesign import derive
from symdesign.exact import Rational
from symdesign.model.parametric import eigenvalue_ring
from symdesign.views.closed_forms.notation import SYMPY, mathematics
from symdesign.writing import latex

AWKWARD = '\\input{none} $x^2_1$ #1 ~ 100% & {[a]} <|> "q" -- é Ł λ² 中 \U0001f600 \0\n\n^^41'


def test_any_text_compiles_and_stays_text(typeset):
    every = " ".join(map(chr, [*range(0x500), *range(0x2000, 0x2300), 0xD800, 0x10FFFF]))
    names = ["beta", "k_s", "J12", "ω0", "mass", "a_b_c", "m_{1}", "\\x", "中"]
    blocks = [latex.escape(every), *(f"${latex.symbol(name)}^2$" for name in names)]
    page = typeset(latex.document(latex.escape(AWKWARD), blocks))
    for piece in ("\\input{none}", "100% &", "$x", "[U+4E2D]"):
        assert piece in page


def test_long_formulas_and_large_matrices_stay_on_the_page(typeset):
    ring, notation = eigenvalue_ring(2), mathematics(2)
    long = ring.of({(i, j): Rational(7) ** (i * j) / 3 for i in range(25) for j in range(25)})
    table = [[latex.number(Rational(i * j - 9, 7)) for j in range(30)] for i in range(30)]
    blocks = [
        latex.formula(notation.polynomial(long)),
        latex.formula(latex.number(Rational(10) ** 5000 / 3)),
        latex.matrix("A", table),
    ]
    assert "A[19:30," in typeset(latex.document("Long", blocks))


@pytest.mark.parametrize("name", ["three_outputs", "admire", "turbofan"])
def test_a_derivation_compiles(typeset, name):
    found = derive(name, k=[0, 2], name=AWKWARD, points=name != "turbofan", at=-1)
    assert "Cramer basis" in typeset(found.latex())


def test_sympy_parses_a_sum_of_thousands_of_terms():
    long = eigenvalue_ring(2).of({(i, j): i - j for i in range(60) for j in range(60)})
    code = compile(SYMPY.polynomial(long), "entry", "eval")  # sympify's step that can overflow
    assert eval(code, {"l1": 2, "l2": 3}) == long([Rational(2), Rational(3)])
    short = eigenvalue_ring(2).of({(1, 2): Rational(-1, 3), (0, 0): 1})
    assert sympy.sympify(SYMPY.polynomial(short)) == short.to_sympy(sympy.symbols("l1 l2"))
