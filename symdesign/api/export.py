"""Rounding a design's gains, proving the result, and writing it."""

import os
from typing import Any

from symdesign import model
from symdesign.api.rounding import MOST_DIGITS, Assessor, RoundedGains
from symdesign.errors import InputError, UndecidedError
from symdesign.formats.output import write_file
from symdesign.model.gains import DOUBLE_DIGITS


def rounded(
    design: model.Design,
    digits: int | None,
    single: bool,
    tolerance: Any,
    most_digits: int = MOST_DIGITS,
) -> RoundedGains:
    """A tolerance alone picks the fewest digits that meet it. If none do, doubles are judged."""
    precision, assessor = precision_of(digits, single), Assessor(design, tolerance)
    is_free = tolerance is not None and precision == "double"
    if is_free and (found := assessor.fewest_digits(range(most_digits + 1))):
        return RoundedGains(design, found)
    return assessor.judge(model.Gains.of(design, precision))


def export(
    design: model.Design,
    path: str | os.PathLike[str],
    digits: int | None,
    single: bool,
    tolerance: Any,
    force: bool,
) -> RoundedGains:
    """The file is written if there is no objection to the gains, or by force."""
    from symdesign.formats import writers

    writers.check_gains_path(path, digits)
    most_digits = MOST_DIGITS if writers.keeps_digits(path, MOST_DIGITS) else DOUBLE_DIGITS
    result = rounded(design, digits, single, tolerance, most_digits)
    if force or not result.objection:
        write_file(path, writers.gains_file(path, design, result._assessment))
    return result


def require_written(result: RoundedGains, force: bool) -> RoundedGains:
    if result.objection and not force:
        raise UndecidedError(f"{result.objection}. Nothing was written; force=True writes anyway")
    return result


def precision_of(digits: int | None, single: bool) -> model.Precision:
    if digits is None:
        return "single" if single else "double"
    if single:
        raise InputError("ask for single precision or for a number of digits, not both")
    if isinstance(digits, bool) or digits not in range(1, MOST_DIGITS + 1):
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    return int(digits)
