"""`Design.rounded` and `Design.export`: rounding the gains, proving the result, and writing it."""

import os
from typing import Any

from symdesign import model
from symdesign.api.certificates import checked_design, read_document
from symdesign.api.rounding import RoundedGains, assessor_for, judge
from symdesign.errors import InputError, UndecidedError
from symdesign.model.gains import DOUBLE_DIGITS, MOST_DIGITS
from symdesign.text import option
from symdesign.writing.output import write_file


def rounded(
    design: model.Design,
    digits: int | None,
    single: bool,
    tolerance: Any,
    most_digits: int = MOST_DIGITS,
) -> RoundedGains:
    """The design's gains in the precision asked for, with what is proved of them.

    A tolerance alone picks the fewest digits that meet it. If none do, doubles are judged.
    """
    precision, assessor = precision_of(digits, single), assessor_for(design, tolerance)
    is_free = tolerance is not None and precision == "double"
    if is_free and (found := assessor.fewest_digits(range(most_digits + 1))):
        return RoundedGains(design, found)
    return judge(assessor, model.Gains.of(design, precision))


def export(
    design: model.Design,
    path: str | os.PathLike[str],
    digits: int | None,
    single: bool,
    tolerance: Any,
    force: bool,
) -> RoundedGains:
    """Round the gains, and write them if there is no objection to them, or by force."""
    from symdesign.simulation.appraisal import Appraisal
    from symdesign.views.export_notes import export_notes
    from symdesign.writing import gains as writers

    writers.check_gains_path(path, digits)
    most_digits = MOST_DIGITS if writers.keeps_digits(path, MOST_DIGITS) else DOUBLE_DIGITS
    result = rounded(design, digits, single, tolerance, most_digits)
    if force or not result.objection:
        found = result._assessment
        switch = Appraisal(design).switch if design.claims.scope == "each-mode" else None
        notes = export_notes(design, found, switch)
        write_file(path, writers.gains_file(path, design, found, notes))
    return result


def export_record(record: str, path: str, **options: Any) -> RoundedGains:
    """`export` for the design in a record file, once the checker has accepted it."""
    return export(checked_design(*read_document(record)), path, **options)


def require_written(result: RoundedGains, force: bool) -> RoundedGains:
    """The result of `export`, or an `UndecidedError` with the objection that stopped it."""
    if result.objection and not force:
        raise UndecidedError(unwritten_text(result))
    return result


def unwritten_text(result: RoundedGains) -> str:
    """Why no file was written, and how to get one."""
    return f"{result.objection}. Nothing was written; {option('force', True)} writes anyway"


def precision_of(digits: int | None, single: bool) -> model.Precision:
    """The precision that the options `digits` and `single` ask for."""
    if digits is None:
        return "single" if single else "double"
    if single:
        raise InputError("ask for single precision or for a number of digits, not both")
    if isinstance(digits, bool) or digits not in range(1, MOST_DIGITS + 1):
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    return int(digits)
