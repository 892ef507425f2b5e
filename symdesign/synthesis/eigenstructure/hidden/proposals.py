"""Floating-point proposals for the hidden feedback and its Lyapunov matrix, cheapest first.

The modes are first placed one by one, in the hope that they then share a Lyapunov matrix. Matrix
inequalities, which find both together, come next. Section 7 of docs/method.md states the problem.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy.linalg

from symdesign.analysis.geometry import Split
from symdesign.budget import Budget
from symdesign.exact.subspace import graph_basis
from symdesign.synthesis.eigenstructure.hidden.inequalities import Proposal, common_feedback
from symdesign.synthesis.eigenstructure.hidden.placement import by_poles, by_riccati
from symdesign.synthesis.eigenstructure.hidden.refinement import Inner, refined
from symdesign.synthesis.eigenstructure.search.evolution import Array
from symdesign.synthesis.eigenstructure.search.regions import Region

Placement = Callable[[Array, Array, Region], Array]

_MARGIN = 0.02
"""Eigenvalues aim this far inside the band, so that they stay there when the gains are rounded."""


def proposals(split: Split, band: Region, lowers_gain: bool, budget: Budget) -> Iterator[Proposal]:
    """Gains K_q on the whole state, each with a P for the basis of V_0.

    With `lowers_gain`, each proposal is preceded by one whose largest gain has been minimised.
    """
    proposer = _Proposer(split, band, budget)
    for attempt in proposer.attempts():
        budget.check()
        if (first := _quietly(attempt)) is not None:
            lower = _quietly(partial(proposer.refine, first)) if lowers_gain else None
            for gains, P in filter(None, [lower, first]):
                yield [K @ proposer.outwards for K in gains], P


def with_lyapunov(
    split: Split, gains: list[Array], band: Region, budget: Budget
) -> Proposal | None:
    """These gains K_q on the whole state, with a Lyapunov matrix for V_0 if one is found."""
    on_basis = [K @ split.basis.to_numpy() for K in gains]
    found = _quietly(partial(_Proposer(split, band, budget).with_lyapunov, on_basis))
    return found and (gains, found[1])


def _quietly(attempt: Callable[[], Proposal | None]) -> Proposal | None:
    """The result of a numerical method, or None if it fails or overflows."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            found = attempt()
        except (ValueError, ArithmeticError):
            return None
    return found if found and all(np.isfinite(x).all() for x in [*found[0], found[1]]) else None


class _Proposer:
    """The modes on V_0 in floating point, and the methods that stabilise them there."""

    def __init__(self, split: Split, band: Region, budget: Budget) -> None:
        self.band, self.target, self.budget = band, band.narrowed(_MARGIN), budget
        self.outwards = np.asarray(np.linalg.pinv(split.basis.to_numpy()), np.float64)
        self.zeros = [[z for factor in x.fixed for z in factor.roots()] for x in split.inner]
        self.modes = []
        for reach, friend, allocation in zip(
            split.inner, split.friends, split.allocations, strict=True
        ):
            (A, B), (basis, rows) = (reach.mode.A, reach.mode.B), graph_basis(reach.space)
            movable = (
                (A.take_rows(rows) @ basis).to_numpy(),
                B.take_rows(rows).to_numpy(),
                basis.to_numpy(),
            )
            # The visible eigenvalues are not chosen yet; the slow edge stands in for them.
            base = friend.to_numpy() + band.slow * allocation.to_numpy() @ split.project.to_numpy()
            self.modes.append(Inner(A.to_numpy(), B.to_numpy(), base, movable))

    def attempts(self) -> Iterator[Callable[[], Proposal | None]]:
        """The methods to try, in order. The last ones give up the band, and ask for less decay."""
        one_by_one = [partial(self._separately, method) for method in (by_riccati, by_poles)]
        is_simple = len(self.modes) == 1 or all(self.band.holds(m.movable[0]) for m in self.modes)
        yield from one_by_one[: 2 if len(self.modes) == 1 else 1] if is_simple else ()
        if not any(mode.B.any() for mode in self.modes):
            return
        H, B = [mode.H for mode in self.modes], [mode.B for mode in self.modes]
        regions = [self.target.around(zeros) for zeros in self.zeros]
        for balance in (False, True):
            yield partial(self._jointly, H, B, regions, balance)
        yield from () if is_simple else one_by_one
        for factor in (1, 10, 1000):
            yield partial(self._jointly, H, B, [x.relaxed(factor) for x in regions], True)

    def refine(self, start: Proposal) -> Proposal | None:
        """A proposal like this one with a smaller largest gain, if one is found."""
        better = refined(
            start, self.modes, self.outwards, self.band.narrowed(_MARGIN / 2), self.budget
        )
        return self.with_lyapunov(better[0]) if better and len(self.modes) == 1 else better

    def _separately(self, method: Placement) -> Proposal | None:
        """Place each mode by itself, and then look for a Lyapunov matrix."""
        return self.with_lyapunov([self._place(mode, method) for mode in self.modes])

    def _place(self, mode: Inner, method: Placement) -> Array:
        """A gain that moves the reachable eigenvalues of one mode into the band."""
        A, B, basis = mode.movable
        if self.band.holds(A):
            return np.zeros(mode.B.T.shape)
        scale = _balancing([A])
        K = method(A * scale / scale[:, None], B / scale[:, None], self.target) / scale
        return np.asarray(K @ np.linalg.pinv(basis))

    def _jointly(
        self, H: list[Array], B: list[Array], regions: list[Region], balance: bool
    ) -> Proposal | None:
        """Find gains and Lyapunov matrix together. `balance` rescales the states first."""
        scale = _balancing(H) if balance else np.ones(len(H[0]))
        scaled = [h * scale / scale[:, None] for h in H], [b / scale[:, None] for b in B]
        found = common_feedback(*scaled, regions, self.budget)
        return found and ([K / scale for K in found[0]], found[1] / np.outer(scale, scale))

    def with_lyapunov(self, gains: list[Array]) -> Proposal | None:
        """The sum of the modes' own Lyapunov matrices if that serves, or else a common one."""
        loops = [mode.H + mode.B @ K for mode, K in zip(self.modes, gains, strict=True)]
        scale, discrete = _balancing(loops), self.band.discrete
        scaled = [H * scale / scale[:, None] for H in loops]
        edge = max(self.band.sizes(np.linalg.eigvals(H)).max() for H in scaled)
        if edge >= discrete:
            return None
        P = np.sum([_own_lyapunov(H, edge, discrete) for H in scaled], axis=0)
        changes = (H.T @ P @ H - P if discrete else H.T @ P + P @ H for H in scaled)
        if len(loops) == 1 or all(np.linalg.eigvalsh(change).max() < 0 for change in changes):
            return gains, P / np.outer(scale, scale)
        no_inputs = [np.zeros((len(P), 1))] * len(loops)
        for factor in (2, 20, 1000):
            regions = [Region(edge, edge, discrete).relaxed(factor)] * len(loops)
            if found := self._jointly(loops, no_inputs, regions, balance=True):
                return gains, found[1]
        return None


def _own_lyapunov(H: Array, edge: float, discrete: bool) -> Array:
    """A Lyapunov matrix for half the decay of the slowest eigenvalue, which survives rounding."""
    identity = np.eye(len(H))
    if discrete:
        P = scipy.linalg.solve_discrete_lyapunov(H.T / ((1 + edge) / 2), identity)
    else:
        P = scipy.linalg.solve_continuous_lyapunov(H.T - edge / 2 * identity, -identity)
    return np.asarray(P / np.trace(P))


def _balancing(matrices: list[Array]) -> Array:
    """Scales for the states that give the rows and columns of these matrices similar sizes."""
    total = np.sum(np.abs(matrices), axis=0)
    total += 1e-8 * total.max(initial=0)  # so that noise does not set the scales
    return np.asarray(scipy.linalg.matrix_balance(total, permute=False, separate=True)[1][0], float)
