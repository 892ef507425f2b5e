"""Which roots are unstable is decided in ball arithmetic."""

import pytest

from symdesign.exact.spectrum import Factor
from symdesign.views.wording import unstable_text
from tests.support import vector


@pytest.mark.parametrize(
    ("coefficients", "discrete", "text"),
    [
        ("-2.99999999999999999999 -2 1", True, "3"),  # the other root is just inside −1
        ("-3.00000000000000000001 -2 1", True, "-1 and 3"),
        ("1 0 1", True, "0 ± 1j"),
        ("-2 0 1", False, "1.414"),
        ("1 1e-30 1", False, ""),
    ],
)
def test_only_the_unstable_roots_are_named(coefficients, discrete, text):
    factor = Factor(vector(coefficients))
    assert (unstable_text([factor], discrete), factor.is_stable(discrete)) == (text, not text)
