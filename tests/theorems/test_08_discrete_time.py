"""8. Discrete time. The theorems of sections 3 to 5 and 7 draw discrete plants too."""

from fractions import Fraction

from hypothesis import strategies as st

from symdesign.testing import eigenvalue_tuples
from tests.theorems.oracles import takes_both_signs
from tests.theorems.subjects import attempt, keeps_sign, sums, tail_sums, with_error
from tests.theorems.theorem import met, theorem

MODES = st.integers(1, 2)
HALVINGS = eigenvalue_tuples(3, MODES).map(
    lambda tuples: [tuple(int(x * 6) for x in values) for values in tuples]
)


@theorem("both", "at the samples only", "neither", terms=sums(HALVINGS), effort=0.7)
def test_the_continuous_test_on_the_logarithms_is_sufficient_but_not_necessary(terms):
    """The eigenvalues 2^λ sample the sum with exponents λ, which may dip between the samples."""
    alpha, logarithms = terms
    tuples = [tuple(Fraction(2) ** x for x in values) for values in logarithms]
    between, sampled = keeps_sign(alpha, logarithms), keeps_sign(alpha, tuples, discrete=True)
    assert sampled or not between
    met("both", between and takes_both_signs(tail_sums(alpha)))
    met("at the samples only", sampled and not between)
    met("neither", sampled is False)


@theorem(
    "kept with a zero eigenvalue",
    "lost with a zero eigenvalue",
    terms=sums(eigenvalue_tuples(st.integers(2, 4), MODES, order="weak", discrete=True), True),
)
def test_tail_sums_serve_zero_eigenvalues_too(terms):
    """They need no logarithm. Where they differ in sign, any other answer must be right."""
    alpha, tuples = terms
    verdict = keeps_sign(alpha, tuples, discrete=True)
    assert verdict or takes_both_signs(tail_sums(alpha))
    if min(tuples[0]) == 0 and verdict is not None:
        met(f"{'kept' if verdict else 'lost'} with a zero eigenvalue", takes_both_signs(alpha))


@theorem(
    "monotonic",
    "not monotonic",
    step=sums(eigenvalue_tuples(st.integers(2, 3), MODES, discrete=True), discrete=True),
    effort=0.5,
)
def test_monotonicity_is_a_matter_of_the_steps(step):
    """One sample in mode q adds the sum with the coefficients α_i (λ_q,i − 1) to the error."""
    first, tuples = step
    alpha = [c / (values[0] - 1) for c, values in zip(first, tuples, strict=True)]
    steps = (
        [a * (x - 1) for a, x in zip(alpha, values, strict=True)]
        for values in zip(*tuples, strict=True)
    )
    is_monotonic = all(keeps_sign(coefficients, tuples, discrete=True) for coefficients in steps)
    guarantee = attempt(with_error(alpha, tuples, discrete=True))[1].guarantees["y1"]
    assert is_monotonic == (guarantee == "monotonic-from-x0")
    met("monotonic", is_monotonic and takes_both_signs(alpha))
    met("not monotonic", guarantee == "non-overshooting")
