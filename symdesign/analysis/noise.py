"""Whether rounding has broken a relation between the modes. This is an estimate, not a claim.

With B_2 = 0.7·B_1 computed in doubles, the two are not quite parallel. Exact arithmetic then finds
fewer shared steady states than the plant has.
"""

from symdesign.analysis.steady_state import rest_conditions
from symdesign.exact import Matrix
from symdesign.exact.rational import round_significant
from symdesign.model import Plant, Problem

_NOISE = 1e-11
_DIGITS = (12, 10, 8, 6, 4)


def has_computed_entries(plant: Plant) -> bool:
    """Whether some entry looks like the result of floating-point arithmetic."""
    entries = (x for mode in plant.modes for x in mode.A.entries + mode.B.entries)
    return any(round_significant(x, 12) != x == round_significant(x, 17) for x in entries)


def lost_steady_states(plant: Plant) -> str | None:
    """What to say, if the modes would share more steady states but for noise."""
    if len(plant.modes) == 1 or not has_computed_entries(plant):
        return None
    conditions = rest_conditions(plant)
    if (true_rank := _numerical_rank(conditions)) >= _rank(conditions):
        return None
    rounded = ((d, rest_conditions(Problem(plant).rounded(d).plant)) for d in _DIGITS)
    helpful = (d for d, others in rounded if _rank(others) == true_rank)
    mend = (
        f"--round-model {digits} restores it"
        if (digits := next(helpful, None))
        else "give it exactly, with parameters or in a script, as in B2 = 0.7*B1"
    )
    return f"floating-point rounding seems to have broken a relation between the modes; {mend}"


def _rank(conditions: list[Matrix]) -> int:
    return Matrix.vstack(*conditions).rank()


def _numerical_rank(conditions: list[Matrix]) -> int:
    """Each mode's own conditions count in full, so only their angles can be lost."""
    import numpy as np

    blocks = [rows.T.image().to_numpy().clip(-1e100, 1e100) for rows in conditions]
    bases = np.hstack([np.linalg.qr(block)[0] for block in blocks])
    return int((np.linalg.svd(bases, compute_uv=False) > _NOISE).sum())
