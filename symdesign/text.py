"""Small pieces of plain text that any layer may need for a message."""

from collections.abc import Iterable
from contextvars import ContextVar

ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
"""Set by the command line, so that `option` names flags there and keywords in Python."""


def option(name: str, value: object = None) -> str:
    """An option as its user would type it: `--round-model 4`, or `round_model=4` in Python."""
    if ON_COMMAND_LINE.get():
        flag = "--" + name.replace("_", "-")
        return flag if value is None or value is True else f"{flag} {value}"
    if value is None:
        return f"{name}="
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def listed(words: Iterable[str], conjunction: str = "and", most: int = 12) -> str:
    """Words joined as in a sentence: "a, b and c". Past `most` of them, the rest are counted."""
    items = [printable(word[:300]) for word in words]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number with its noun: "1 state", or "3 states". Give `plural` if it is not noun + "s"."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"
