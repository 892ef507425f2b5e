"""How a design route reports that it has no design. `api.refusal` words it for the user."""

from typing import Any


class NoDesignError(Exception):
    """A route ended without a design that meets the goal.

    `reason` is data: an `Obstacle` if the goal was proved out of reach, and otherwise the route's
    account of what it tried. `nearest` is the solution that missed the goal, if the user should
    have it all the same.
    """

    def __init__(self, reason: object, nearest: Any = None) -> None:
        super().__init__(reason)
        self.reason, self.nearest = reason, nearest
