"""The three ways in which a request can end without a result."""

from typing import Any


class SymdesignError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(SymdesignError, ValueError):
    """Bad input. The message names the file, the place and the mend. Exit code 2."""


class _NoResultError(SymdesignError):
    def __init__(self, reason: str, design: Any = None) -> None:
        super().__init__(reason)
        self.design = design
        """The stable design that missed the goal, if given eigenvalues yielded one."""


class ImpossibleError(_NoResultError):
    """The answer is no, and that was proved. Exit code 1."""


class UndecidedError(_NoResultError):
    """Nothing was found or proved, or a stated limit was reached. Exit code 3."""
