"""A difference between a record's problem and a given one, in words."""

from typing import Any

from symdesign.analysis.comparison import Difference
from symdesign.errors import InputError
from symdesign.exact.rational import decimal_text, parse
from symdesign.text import counted, printable

_LONGEST_VALUE = 60


def difference_text(difference: Difference) -> str:
    """Such as "modes[1].A[2][1] is -2 in the record, but -3 in the problem". Indices start at 1."""
    steps = (f"[{x + 1}]" if isinstance(x, int) else f".{x}" for x in difference.path)
    ours, theirs = (_short(x) for x in (difference.in_record, difference.in_problem))
    return f"{''.join(steps)[1:]} is {ours} in the record, but {theirs} in the problem"


def _short(value: Any) -> str:
    text = _whole(value)
    if len(text) <= _LONGEST_VALUE:
        return text
    if isinstance(value, list):
        return f"a list of {counted(len(value), 'item')}"
    return "given" if isinstance(value, dict) else text[:_LONGEST_VALUE] + "…"


def _whole(value: Any) -> str:
    """JSON data on one line, with decimals for the numbers that have one."""
    if isinstance(value, list):
        return f"[{', '.join(map(_whole, value))}]"
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_whole(item)}" for key, item in value.items())
    if not isinstance(value, str):
        return "not given" if value is None else str(value).lower()
    try:
        return decimal_text(parse(value)) or value
    except InputError:
        return f'"{printable(value)}"'
