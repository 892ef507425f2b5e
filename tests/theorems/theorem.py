"""Stating a theorem as a property that must also meet its non-trivial cases."""

import pytest
from hypothesis import event, given, seed, settings

_MOST_ROUNDS = 25
_met = set()


def met(case, condition=True):
    """Note that the present example is an instance of a named case."""
    if condition:
        _met.add(case)
        event(case)


def theorem(*cases, effort=1.0, **strategies):
    """Like `given`, but the test passes only once every one of the cases has been `met`.

    What one seed draws changes with the version of Hypothesis, so further rounds run until all
    cases have come up. `effort` scales the profile's number of examples for a round.
    """

    def decorate(statement):
        def test():
            _met.clear()
            examples = max(2, round(effort * settings().max_examples))
            for number in range(_MOST_ROUNDS):
                check = settings(max_examples=examples)(given(**strategies)(statement))
                (seed(number)(check) if settings().derandomize else check)()
                if _met.issuperset(cases):
                    return
            pytest.fail(f"no example was a case of {sorted(set(cases) - _met)}")

        test.__name__, test.__doc__ = statement.__name__, statement.__doc__
        return test

    return decorate
