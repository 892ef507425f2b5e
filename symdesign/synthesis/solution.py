"""What a design route hands back when it has found a design."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from symdesign.model import Band, Design
from symdesign.simulation.appraisal import Appraisal

Found = TypeVar("Found", bound=Design, covariant=True)


@dataclass(frozen=True)
class Solution(Generic[Found]):
    """A design with its claims proved, and what the record does not keep about the search."""

    design: Found
    band: Band | None = None
    """Where the static search placed the free eigenvalues, if there were any."""
    was_cut_short: bool = False
    """Whether the time limit or Ctrl-C ended the search."""
    slow_zero: complex | None = None
    """A zero of the plant that kept a tube from being faster."""
    passed_over: Appraisal | None = None
    """Of static gains that meet the goal too, with a far smaller margin or a far larger input."""
