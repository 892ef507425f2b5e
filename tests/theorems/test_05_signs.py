"""5. Guarantees: when a sum of exponentials keeps its sign.

`keeps_sign` holds each "yes" against dense sampling, and simulates the witness of each "no". So a
theorem that only says "decided" also says that the decision is right.
"""

from fractions import Fraction

import pytest
import sympy
from hypothesis import strategies as st

from symdesign.testing import eigenvalue_tuples
from tests.theorems.oracles import sum_at, takes_both_signs
from tests.theorems.subjects import each_mode_alone, keeps_sign, sums, tail_sums
from tests.theorems.theorem import met, theorem

MODES = st.integers(1, 3)


@theorem(
    "kept",
    "lost",
    "on the edge",
    start=st.integers(-2, 2),
    slow=st.integers(-3, 3),
    tuples=eigenvalue_tuples(2, MODES),
)
def test_two_ordered_terms_keep_their_sign_exactly_when_both_ends_agree(start, slow, tuples):
    """The condition is α2 (α1 + α2) ≥ 0."""
    alpha, product = (start - slow, slow), slow * start
    assert keeps_sign(alpha, tuples) is (product >= 0)
    met("kept" if product > 0 else "lost" if product else "on the edge", all(alpha))


@theorem("a harmless dip", "a dip in one mode only", terms=sums(eigenvalue_tuples(3, 2)))
def test_three_ordered_terms_keep_their_sign_exactly_when_each_mode_alone_does(terms):
    """Switching reaches nothing lower than the pure modes do."""
    alpha, tuples = terms
    alone = [keeps_sign(alpha, mode) for mode in each_mode_alone(tuples)]
    assert None not in alone
    assert keeps_sign(alpha, tuples) is all(alone)
    met("a harmless dip", all(alone) and takes_both_signs(tail_sums(alpha)))
    met("a dip in one mode only", any(alone) and not all(alone))


@st.composite
def proportional_tuples(draw):
    """The gaps of the second mode, if there is one, are a multiple ≥ 0 of those of the first."""
    first = [value for (value,) in draw(eigenvalue_tuples(st.integers(4, 5), 1))]
    factors = draw(st.lists(st.sampled_from((2, 0, Fraction(1, 3))), max_size=1))
    return [(x, *(factor * x - 1 for factor in factors)) for x in first]


@theorem("kept", "lost", terms=sums(proportional_tuples()), effort=0.7)
def test_a_sum_in_one_variable_is_always_decided(terms):
    """That covers any number of terms in one mode, or in modes with proportional gaps."""
    alpha, tuples = terms
    verdict = keeps_sign(alpha, tuples)
    assert verdict is not None
    is_plain = alpha[-1] * sum(alpha) <= 0 or not takes_both_signs(tail_sums(alpha))
    met("kept" if verdict else "lost", not is_plain)


@theorem(
    "touches zero",
    "crosses at a triple root",
    "a root at the start",
    roots=st.dictionaries(
        st.sampled_from((Fraction(1, 2), 1, Fraction(2, 3), 3)),
        st.sampled_from((2, 1, 3)),
        min_size=1,
        max_size=2,
    ),
    effort=0.3,
)
def test_multiple_roots_are_counted_exactly(roots):
    """s·Π (s − root)^m with s = exp(−t) changes sign only at odd roots inside 0 < s < 1."""
    s = sympy.Symbol("s")
    alpha = sympy.Poly(sympy.prod((s - root) ** m for root, m in roots.items()), s).all_coeffs()
    inner = [m for root, m in roots.items() if root < 1]
    tuples = [(power,) for power in range(-len(alpha), 0)]
    assert keeps_sign(alpha, tuples) is all(m % 2 == 0 for m in inner)
    met("touches zero", inner == [2] and len(alpha) > 3)
    met("crosses at a triple root", inner == [3])
    met("a root at the start", roots.get(1, 0) > 1)


@theorem(
    "ties",
    tuples=eigenvalue_tuples(6, MODES, order="weak"),
    tails=st.lists(st.integers(0, 9), min_size=2, max_size=6),
    effort=0.5,
)
def test_tail_sums_of_one_sign_are_sufficient(tuples, tails):
    """This holds for any number of ordered terms, with ties too."""
    alpha = [a - b for a, b in zip(tails, [*tails[1:], 0], strict=True)]
    tuples = tuples[: len(alpha)]
    assert keeps_sign(alpha, tuples)
    has_ties = any(len(set(mode)) < len(mode) for mode in each_mode_alone(tuples))
    met("ties", has_ties and len(alpha) > 3 and takes_both_signs(alpha))


@theorem(
    "proved",
    "refuted",
    "proved without an order",
    terms=sums(eigenvalue_tuples(4, 2) | eigenvalue_tuples(st.integers(3, 4), 2, order="any")),
)
def test_any_other_sum_gets_a_proof_a_witness_or_no_answer(terms):
    """Subdivision is sound, whatever the number and the order of the terms."""
    alpha, tuples = terms
    verdict = keeps_sign(alpha, tuples)
    is_ordered = all(mode == sorted(mode) for mode in each_mode_alone(tuples))
    met("proved", verdict and takes_both_signs(tail_sums(alpha)))
    met("refuted", verdict is False and alpha[-1] * sum(alpha) > 0)
    met("proved without an order", verdict and not is_ordered and takes_both_signs(alpha))


def merged(alpha, tuples):
    """One term for each distinct tuple."""
    distinct = sorted(set(tuples))
    return [
        sum(a for a, x in zip(alpha, tuples, strict=True) if x == y) for y in distinct
    ], distinct


@pytest.mark.parametrize(
    ("alpha", "tuples", "times", "value"),
    [
        ((1, -2, 1), [(-2, -2), (-1, -2), (-1, -1)], (0.5, 0.1), -0.143),
        ((1000, 30, -19, 1), [(-40, -10), (-5, -9), (-4, -4), (-1, -1)], (0.15, 0.3), -1.427),
    ],
    ids=["three terms with ties", "four ordered terms"],
)
def test_pure_modes_do_not_decide_ties_or_four_terms(alpha, tuples, times, value):
    """These sums keep their sign in each mode alone, and lose it under switching."""
    assert all(keeps_sign(*merged(alpha, mode)) for mode in each_mode_alone(tuples))
    assert keeps_sign(alpha, tuples) is False
    assert round(sum_at(alpha, tuples, times), 3) == value


def test_tail_sums_do_not_suffice_without_an_order():
    """The second mode lets the negative term outlast the positive one."""
    assert keeps_sign((-1, 2), [(-2, -2), (-1, -1)])
    assert keeps_sign((-1, 2), [(-2, -1), (-1, -2)]) is False
