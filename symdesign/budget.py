"""A time limit and a progress line, handed down to work that may run long."""

import copy
import math
import time
from collections.abc import Callable
from typing import SupportsFloat

from symdesign.errors import InputError, UndecidedError
from symdesign.text import option


class OutOfTimeError(UndecidedError):
    """The time limit passed before there was a result."""


class Budget:
    """How long a computation may take, and where it reports what it is doing."""

    def __init__(
        self, seconds: float | None = None, progress: Callable[[str], None] | None = None
    ) -> None:
        if seconds is not None and not (isinstance(seconds, SupportsFloat) and float(seconds) > 0):
            raise InputError(
                f"the time limit must be a positive number of seconds, not {seconds!r}"
            )
        self.seconds = math.inf if seconds is None else float(seconds)
        self._end = time.monotonic() + self.seconds
        self._progress = progress

    @property
    def remaining(self) -> float:
        """The seconds that are left. It is negative once the time is up."""
        return self._end - time.monotonic()

    def with_at_least(self, seconds: float) -> "Budget":
        """A copy with at least this much time left, for proving what a search has just found."""
        longer = copy.copy(self)
        longer._end = max(self._end, time.monotonic() + seconds)
        return longer

    def check(self) -> None:
        """Raise `OutOfTimeError` if the time is up."""
        if self.remaining <= 0:
            raise OutOfTimeError(
                f"stopped at the time limit of {self.seconds:g} s; {option('time_limit')} raises it"
            )

    def report(self, message: str) -> None:
        """Pass a line on what is going on to the user's `progress` function, if there is one."""
        if self._progress is not None:
            self._progress(message)


UNLIMITED = Budget()
