"""Whether rounding has broken a relation between the modes. This is an estimate, not a claim.

With B_2 = 0.7·B_1 computed in doubles, the two are not quite parallel. Exact arithmetic then finds
fewer shared steady states than the plant has. See "Noise in the model" in docs/design.md.
"""

from dataclasses import dataclass

from symdesign.analysis.steady_state import rest_conditions
from symdesign.exact import Matrix
from symdesign.exact.rational import round_significant
from symdesign.model import Plant
from symdesign.model.digits import round_plant

_NOISE = 1e-11
"""Angles below this count as zero. It leaves five digits for the errors of a chain of doubles."""

_DIGITS = (12, 10, 8, 6, 4)
"""The roundings of the model that are tried as a remedy, the mildest first."""


@dataclass(frozen=True)
class BrokenRelation:
    """The modes would share more steady states, but for errors in the last digits."""

    digits: int | None
    """Rounding the model to this many digits restores the relation. None if no rounding does."""


def has_computed_entries(plant: Plant) -> bool:
    """Whether some entry looks like the result of floating-point arithmetic."""
    entries = (x for mode in plant.modes for x in mode.A.entries + mode.B.entries)
    return any(round_significant(x, 12) != x == round_significant(x, 17) for x in entries)


def broken_relation(plant: Plant) -> BrokenRelation | None:
    """Compare the exact rank of the conditions for a shared steady state with the numerical one."""
    if len(plant.modes) == 1 or not has_computed_entries(plant):
        return None
    conditions = rest_conditions(plant)
    if (true_rank := _numerical_rank(conditions)) >= _rank(conditions):
        return None
    rounded = ((d, rest_conditions(round_plant(plant, d))) for d in _DIGITS)
    return BrokenRelation(next((d for d, others in rounded if _rank(others) == true_rank), None))


def _rank(conditions: list[Matrix]) -> int:
    return Matrix.vstack(*conditions).rank()


def _numerical_rank(conditions: list[Matrix]) -> int:
    """The rank of all the conditions together, in floating point.

    Each mode's rows are made orthonormal first, so only small angles between modes lower the rank.
    """
    import numpy as np

    blocks = [rows.T.image().to_numpy().clip(-1e100, 1e100) for rows in conditions]
    bases = np.hstack([np.linalg.qr(block)[0] for block in blocks])
    return int((np.linalg.svd(bases, compute_uv=False) > _NOISE).sum())
