"""How readers speak: errors that name their place, and notes on what was read."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from symdesign.errors import InputError
from symdesign.text import ON_COMMAND_LINE, listed, option, printable


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place, if there is one, in front of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def note(message: str) -> None:
    """Tell the user of a choice made. Unless logging is configured, it goes to standard error."""
    import logging

    logging.getLogger("symdesign").warning("note: %s", printable(message))


def quoted(value: object) -> str:
    """A user's text, short and safe to print. Any other object is named by its type."""
    if not isinstance(value, str):
        return "nothing" if value is None else f"a value of type {type(value).__name__}"
    return repr(value if len(value) <= 60 else value[:57] + "...")


def parameter_option(name: str) -> str:
    """How the user gives a value to this parameter, as a flag or as a keyword."""
    name = printable(name[:63])
    return f"--parameter {name}=VALUE" if ON_COMMAND_LINE.get() else f'parameters={{"{name}": …}}'


def time_option(time: str) -> str:
    """How the user says that the matrices are in "continuous" or in "discrete" time."""
    return option(time) if ON_COMMAND_LINE.get() else option("time", time)


def suggestion(word: object, known: Iterable[str]) -> str:
    """The nearest known word as a question, or else all of them."""
    import difflib

    words = {name.lower(): name for name in known}
    typed = word[:80].lower() if isinstance(word, str) else ""
    if nearest := difflib.get_close_matches(typed, words, 1):
        return f"did you mean {quoted(words[nearest[0]])}?"
    return f"choose from {listed(words.values(), most=24)}"
