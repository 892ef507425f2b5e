"""A time limit and a progress line, handed down to work that may run long."""

import copy
import math
import time
from collections.abc import Callable

from symdesign.errors import InputError, UndecidedError


class OutOfTimeError(UndecidedError):
    """The time limit passed before there was a result."""


class Budget:
    """How long a computation may take, and where it reports what it is doing."""

    def __init__(
        self, seconds: float | None = None, progress: Callable[[str], None] | None = None
    ) -> None:
        if seconds is not None and not seconds > 0:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self.seconds = math.inf if seconds is None else seconds
        self._end = time.monotonic() + self.seconds
        self._progress = progress

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

    def with_at_least(self, seconds: float) -> "Budget":
        """A copy that does not end within this time: to certify what a search has just found."""
        longer = copy.copy(self)
        longer._end = max(self._end, time.monotonic() + seconds)
        return longer

    def check(self) -> None:
        """Raise `OutOfTimeError` if the time is up."""
        if self.remaining <= 0:
            raise OutOfTimeError(
                f"stopped at the time limit of {self.seconds:g} s; --time-limit raises it"
            )

    def report(self, message: str) -> None:
        if self._progress is not None:
            self._progress(message)


UNLIMITED = Budget()
