"""The three ways in which a request can end without a result."""

from typing import Any


class SymdesignError(Exception):
    """The base class of every error that this package raises on purpose."""


class InputError(SymdesignError, ValueError):
    """The input is not valid. The message says where the fault is, and what to change.

    It is a `ValueError` too. On the command line, this is exit code 2.
    """


class _NoResultError(SymdesignError):
    """The input was valid, but the result that was asked for cannot be given."""

    def __init__(self, reason: str, design: Any = None) -> None:
        super().__init__(reason)
        self.design = design


class ImpossibleError(_NoResultError):
    """The goal is proved to be out of reach, or a record is proved wrong.

    The message says which controllers the proof rules out. On the command line, this is exit
    code 1.

    Attributes
    ----------
    design : Design or None
        The stable design that missed the goal, if given eigenvalues yielded one.
    witness : dict or None
        If a goal is out of reach, the proof as JSON data. It has a `kind` and `rules_out`.
    """

    def __init__(
        self, reason: str, design: Any = None, witness: dict[str, Any] | None = None
    ) -> None:
        super().__init__(reason, design)
        self.witness = witness


class UndecidedError(_NoResultError):
    """Nothing was found or proved, or a limit was reached. A solution may still exist.

    The message says what stood in the way, and what to try. On the command line, this is exit
    code 3.

    Attributes
    ----------
    design : Design or None
        The stable design that missed the goal, if given eigenvalues yielded one.
    """
