"""Rounding a design's gains, proving the result, and writing it."""

import os
from typing import Any

from symdesign import model
from symdesign.api.rounding import MOST_DIGITS, Assessor, RoundedGains, precision_of
from symdesign.errors import InputError, UndecidedError
from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.formats.output import write_file
from symdesign.model.gains import Assessment
from symdesign.views.rounding import precision_text


class Export:
    """Gains rounded as asked, and the reason why they should not be written, if there is one."""

    def __init__(
        self, design: model.Design, digits: int | None, single: bool, tolerance: Any
    ) -> None:
        precision, limit, assessor = (
            precision_of(digits, single),
            read_tolerance(tolerance),
            Assessor(design),
        )
        found = assessor.fewest_digits(limit) if limit and digits is None and not single else None
        self._design = design
        self._assessment = found or assessor.assess(model.Gains.of(design, precision))
        self.result = RoundedGains(design, self._assessment)
        self.objection = objection(assessor, self._assessment, limit)

    def write(self, path: str | os.PathLike[str], force: bool) -> None:
        from symdesign.formats.writers import gains_file

        content = gains_file(path, self._design, self._assessment)
        if self.objection and not force:
            raise UndecidedError(
                f"{self.objection}. Nothing was written; --force writes them anyway"
            )
        write_file(path, content)


def read_tolerance(value: Any) -> Rational | None:
    if value is None:
        return None
    with located("tolerance"):
        if (tolerance := entries.number(value)) <= 0:
            raise InputError("give a positive share of the step, such as 0.001")
    return tolerance


def objection(assessor: Assessor, found: Assessment, tolerance: Rational | None) -> str | None:
    """What could not be proved of these gains, and how many digits of the design's would do."""
    if assessor.suffices(found, tolerance):
        return None
    precision = found.gains.precision
    problem = "stability under switching could not be proved"
    if found.overshoot is not None and tolerance is not None:
        problem = f"overshoot and offset could not be proved below {approximate_text(tolerance)} of the step"
    better = assessor.fewest_digits(tolerance, precision if isinstance(precision, int) else 0)
    advice = f"not even {MOST_DIGITS} digits of the design's gains would do"
    if better is not None:
        count = better.gains.precision
        advice = f"{count} significant digits would do (export --digits {count})"
    return f"for {precision_text(precision)}, {problem}; {advice}"
