"""The answer to whether one state lies in the initial set X0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple

from symdesign import model
from symdesign.api.result import Result
from symdesign.errors import UndecidedError
from symdesign.exact.rational import to_sympy
from symdesign.guarantees.eigenstructure import initial_set
from symdesign.views import initial_set as views
from symdesign.views.text import numbers


class Overshoot(NamedTuple):
    """A switching signal under which one output passes its reference.

    Attributes
    ----------
    output : str
        The output's name.
    signal : tuple of (int, sympy.Rational)
        Modes, counted from 1, each with the exact time spent in it. At its end, y is past r.
    """

    output: str
    signal: tuple[tuple[int, Any], ...]


@dataclass(frozen=True, repr=False)
class Membership(Result):
    """Whether one state lies in X0, the set of states from which no output overshoots.

    Its truth value is `inside`. If that is undecided, asking for it raises `UndecidedError`.

    Examples
    --------
    >>> import symdesign
    >>> plant = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
    >>> cart = symdesign.design(plant, eigenvalues={"y1": [-1, -2]})
    >>> verdict = cart.initial_set.check([0, 5])
    >>> verdict.inside, verdict.overshoots[0].output
    (False, 'y1')
    """

    _problem: model.Problem
    _x0: model.Vector
    _reference: model.Vector
    _findings: tuple[initial_set.Finding, ...]
    _tube_claims: model.Claims | None = None
    """For a controller with a state: what its tube proves from this start, if it carries over."""
    _before: model.Vector | None = None
    """The set-point at which such a controller and its plant start at rest, if they do."""

    @property
    def _plant(self) -> model.Plant:
        return self._problem.plant

    @property
    def inside(self) -> bool | None:
        """True or False if proved, and None if undecided. A tube never proves False."""
        if self.overshoots:
            return False
        claims = self._tube_claims and self._tube_claims.outputs
        claims = claims or tuple(model.OutputClaim(x.guarantee) for x in self._findings)
        return all(claim.meets(model.Guarantee.NON_OVERSHOOTING) for claim in claims) or None

    @property
    def guarantees(self) -> Mapping[str, str]:
        """Per output name, the strongest guarantee proved from this state."""
        pairs = zip(self._plant.output_names, self._findings, strict=True)
        return MappingProxyType({name: finding.guarantee.value for name, finding in pairs})

    @property
    def overshoots(self) -> tuple[Overshoot, ...]:
        """A witness for each output that is proved to overshoot from this state."""
        return tuple(
            Overshoot(name, tuple((q + 1, to_sympy(time)) for q, time in finding.overshoot.signal))
            for name, finding in zip(self._plant.output_names, self._findings, strict=True)
            if finding.overshoot is not None
        )

    def __bool__(self) -> bool:
        if self.inside is None:
            raise UndecidedError("whether this state lies in X0 stayed undecided; see `inside`")
        return self.inside

    def to_json(self) -> dict[str, Any]:
        """The data that ``symdesign initial-set --json`` prints."""
        signals = {x.output: [[q, str(time)] for q, time in x.signal] for x in self.overshoots}
        outputs = [
            {"name": name, "guarantee": guarantee, "overshoot": signals.get(name)}
            for name, guarantee in self.guarantees.items()
        ]
        scope = {"scope": self._tube_claims.scope} if self._tube_claims else {}
        return {"inside": self.inside, "outputs": outputs, **scope}

    def __str__(self) -> str:
        verdict = {True: "lies in X0", False: "lies outside X0", None: "may or may not lie in X0"}
        head = f"x0 = {numbers(self._x0)} {verdict[self.inside]} for r = {numbers(self._reference)}"
        if self._before is not None:  # x0 alone is not the start: the controller's state differs
            start = f"The loop at rest at r = {numbers(self._before)}, controller included,"
            head = f"{start} {verdict[self.inside]} for r = {numbers(self._reference)}"
        if self._tube_claims is not None:
            text = head + views.tube_findings_text(self._plant, self._tube_claims)
        else:
            text = f"{head}:\n{views.findings_text(self._plant, self._findings)}"
        return text + f"\n{views.LIMITS_TEXT}" * bool(self._problem.goal.input_limits)
