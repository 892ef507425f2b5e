"""The initial set X0 of a design, and the answer for one state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from symdesign import model
from symdesign.api.result import Result
from symdesign.errors import InputError, UndecidedError
from symdesign.exact.rational import to_float, to_sympy
from symdesign.formats import entries
from symdesign.formats.messages import located
from symdesign.formats.selection import positions
from symdesign.guarantees import initial_set
from symdesign.guarantees.outputs import Error
from symdesign.views import initial_set as views
from symdesign.views.text import numbers

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Overshoot(NamedTuple):
    output: str
    signal: tuple[tuple[int, Any], ...]
    """Modes, counted from 1, each with the exact time spent in it. At its end, y is past r."""


@dataclass(frozen=True, repr=False)
class Membership(Result):
    """Whether one state lies in X0. If that is open, its truth raises `UndecidedError`."""

    _plant: model.Plant
    _x0: model.Vector
    _reference: model.Vector
    _findings: tuple[initial_set.Finding, ...]

    @property
    def inside(self) -> bool | None:
        """True or False if proved, and None if undecided."""
        if self.overshoots:
            return False
        return None if "none" in self.guarantees.values() else True

    @property
    def guarantees(self) -> Mapping[str, str]:
        """Per output, the strongest guarantee proved from this state."""
        pairs = zip(self._plant.output_names, self._findings, strict=True)
        return MappingProxyType({name: finding.guarantee.value for name, finding in pairs})

    @property
    def overshoots(self) -> tuple[Overshoot, ...]:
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
        signals = {x.output: [[q, str(time)] for q, time in x.signal] for x in self.overshoots}
        outputs = [
            {"name": name, "guarantee": guarantee, "overshoot": signals.get(name)}
            for name, guarantee in self.guarantees.items()
        ]
        return {"inside": self.inside, "outputs": outputs}

    def __str__(self) -> str:
        verdict = {True: "lies in X0", False: "lies outside X0", None: "may or may not lie in X0"}
        head = (
            f"x0 = {numbers(self._x0)} {verdict[self.inside]} for r = {numbers(self._reference)}:"
        )
        return f"{head}\n{views.findings_text(self._plant, self._findings)}"


@dataclass(frozen=True, repr=False)
class InitialSet(Result):
    """The states from which no output overshoots under any switching. Prints its conditions."""

    _design: model.Design

    def check(
        self, x0: Any = None, reference: Any = None, *, from_reference: Any = None
    ) -> Membership:
        """Decide one state, for the design's own reference or for another one with G = Kr r.

        `from_reference` stands for the state at rest at that set-point, to check a change of it.
        """
        design = self._design
        if from_reference is not None and x0 is not None:
            raise InputError("give either x0 or the reference to start from, not both")
        start, target = start_of(design, x0, reference)
        if from_reference is not None:
            start = initial_set.steady_state_for(design, self._reference(from_reference)).entries
        found = initial_set.findings(design, start, target)
        return Membership(design.problem.plant, start, target, tuple(found))

    def __contains__(self, x0: Any) -> bool:
        return bool(self.check(x0))

    def conditions(self, reference: Any = None) -> Mapping[str, Any]:
        """Per output, a sympy Boolean in the symbols x1, x2, ….

        It is exact for up to three ordered eigenvalues, and sufficient otherwise.
        """
        import sympy

        design = self._design
        x_ss = initial_set.steady_state_for(design, self._reference(reference)).to_sympy()
        offset = sympy.Matrix(sympy.symbols(f"x1:{design.problem.plant.n + 1}")) - x_ss
        return self._per_output(
            lambda k: views.condition_expression(initial_set.conditions(design, k), offset)
        )

    def coefficients(self, x0: Any = None) -> Mapping[str, Any]:
        """Per output, the α of its distinct eigenvalue tuples from x0, fastest first."""
        return self._per_output(lambda k: tuple(map(to_sympy, self._alpha(k, x0))))

    def paper_conditions(self, x0: Any = None) -> Mapping[str, Any]:
        """Per output, whether the conditions of Wulff et al. accept x0; None past three terms.

        For comparison only: they are neither necessary nor sufficient.
        """
        return self._per_output(lambda k: initial_set.paper_accepts(self._alpha(k, x0)))

    def plot(
        self, states: Any = None, *, window: Any = None, x0: Any = None, reference: Any = None
    ) -> Figure:
        """The slice through x0 along two states, given by name or counted from 1. Floating point.

        `window` is (low, high) for both axes, or one such pair for each.
        """
        from symdesign.simulation.loop import retargeted
        from symdesign.simulation.section import natural_states, section
        from symdesign.views.responses.section import section_figure

        design = retargeted(self._design, *start_of(self._design, x0, reference))
        if design.problem.plant.n < 2:
            raise InputError("a slice needs two states; with one, every state lies in X0")
        axes = natural_states(design) if states is None else _axes(states, design.problem.plant)
        edges = None if window is None else _window(window)
        return section_figure(design, section(design, axes, edges))

    def __str__(self) -> str:
        return views.conditions_text(self._design)

    def _per_output(self, value: Any) -> Mapping[str, Any]:
        names = self._design.problem.plant.output_names
        return MappingProxyType({name: value(k) for k, name in enumerate(names, 1)})

    def _alpha(self, k: int, x0: Any) -> model.Vector:
        return Error.of(self._design, k).coefficients(start_of(self._design, x0, None)[0])

    def _reference(self, reference: Any) -> model.Vector:
        return start_of(self._design, None, reference)[1]


def start_of(design: model.Design, x0: Any, reference: Any) -> tuple[model.Vector, model.Vector]:
    """An initial state and a reference as a user gives them. None stands for the design's own."""
    return (
        _vector("x0", x0, design.problem.x0, "state"),
        _vector("reference", reference, design.problem.reference, "output"),
    )


def _axes(states: Any, plant: model.Plant) -> tuple[int, int]:
    with located("slice"):
        if len(found := positions(states, plant.state_names, "x")) != 2:
            raise InputError("give two states, such as x1,x2")
    return found[0], found[1]


def _window(window: Any) -> list[tuple[float, float]]:
    with located("window"):
        edges = list(map(to_float, entries.matrix(window).entries))
        pairs = list(zip(edges[::2], edges[1::2], strict=False))
        fits = (1e-100 + 1e-9 * max(-low, high) < high - low < 1e100 for low, high in pairs)
        if len(edges) not in (2, 4) or not all(fits):
            raise InputError("give LOW,HIGH with LOW < HIGH, for both axes or for each in turn")
    return [pairs[0], pairs[-1]]


def _vector(name: str, value: Any, default: model.Vector, per: str) -> model.Vector:
    with located(name):
        vector = default if value is None else entries.vector(value)
        if len(vector) != len(default):
            raise InputError(
                f"it has {len(vector)} entries, but needs {len(default)}: one per {per}"
            )
    return vector
