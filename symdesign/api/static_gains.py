"""The members of the public `Design` that only static gains have."""

from typing import Any

from symdesign import model
from symdesign.api.result import Result
from symdesign.errors import InputError
from symdesign.exact.rational import to_sympy

_GAINS = (
    "Use rounded() for its gains as arrays, controller() for a python-control system, or "
    'to_json()["controller"] for the exact numbers'
)
_STEADY_STATE = "Use simulate().x[-1] for the state at which the plant comes to rest"
_EIGENSTRUCTURE = "It assigns no eigenvectors. Use closed_loops() for its poles"


class _StaticOnlyError(InputError, AttributeError):
    """Also an `AttributeError`, so that `hasattr(design, "F")` answers and does not raise."""


class StaticMembers(Result):
    """The gains of u = F x + G and their eigenstructure, as exact sympy objects.

    A program that ran F and G of a controller with a state would run the wrong law. So each of
    these members raises `InputError` for one, and names what to use instead.
    """

    _model: model.Design

    @property
    def F(self) -> tuple[Any, ...]:
        """Per mode, the m × n feedback matrix in u = F x + G. In terms of u = −K x, F is −K."""
        return tuple(F.to_sympy() for F in self._static("F", _GAINS).F)

    @property
    def G(self) -> tuple[Any, ...]:
        """Per mode, the constant column in u = F x + G, for the problem's own reference."""
        return tuple(G.to_sympy() for G in self._static("G", _GAINS).G)

    @property
    def Kr(self) -> tuple[Any, ...] | None:
        """Per mode, the matrix with G = Kr r; None if the plant cannot hold every reference."""
        matrices = self._static("Kr", _GAINS).Kr
        return None if matrices is None else tuple(Kr.to_sympy() for Kr in matrices)

    @property
    def x_ss(self) -> Any:
        """The steady state of static gains, as a column."""
        return self._static("x_ss", _STEADY_STATE).x_ss.to_sympy()

    @property
    def common_steady_state(self) -> bool:
        """Whether all modes rest at `x_ss`. If not, y rests at r, but hidden states may move."""
        advice = "Use scope, which says whether its guarantees survive a switch"
        return self._static("common_steady_state", advice).has_common_steady_state

    @property
    def V(self) -> Any:
        """A basis of the hidden subspace, then the eigenvectors in the order of `eigenvalues`."""
        return self._static("V").V.to_sympy()

    @property
    def eigenvalues(self) -> tuple[tuple[tuple[Any, ...], ...], ...]:
        """For k = 0 (hidden) and each output k = 1, …, p, its tuples of one eigenvalue per mode.

        The eigenvalues of a hidden subspace are not listed.
        """
        design = self._static("eigenvalues")
        groups = (design.columns(k).values() for k in range(len(design.partition)))
        return tuple(tuple(tuple(map(to_sympy, values)) for values in group) for group in groups)

    @property
    def partition(self) -> tuple[int, ...]:
        """How many eigenvectors are hidden from all outputs, and then how many each one shows."""
        return self._static("partition").partition

    def _static(self, member: str, advice: str = _EIGENSTRUCTURE) -> model.StaticDesign:
        """The design, if its gains are static; otherwise an error about this member."""
        if not isinstance(self._model, model.StaticDesign):
            raise _StaticOnlyError(
                f"only static gains have `{member}`, and this controller is "
                f"{self._model.controller.kind}: it has a state of its own. {advice}"
            )
        return self._model
