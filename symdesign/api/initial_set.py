"""The initial set X0 of a design: its conditions, its slices, and the test of one state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from symdesign import model
from symdesign.api.certificates import confirm
from symdesign.api.membership import Membership
from symdesign.api.refusal import replayed
from symdesign.api.result import Result
from symdesign.errors import InputError
from symdesign.exact.rational import to_float, to_sympy
from symdesign.guarantees.eigenstructure import initial_set
from symdesign.guarantees.eigenstructure.outputs import Error
from symdesign.reading import entries
from symdesign.reading.messages import located
from symdesign.reading.selection import positions
from symdesign.text import counted
from symdesign.views import initial_set as views
from symdesign.writing.record import record_document

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symdesign.api.options import Numbers, Signals


@dataclass(frozen=True, repr=False)
class InitialSet(Result):
    """X0: the initial states from which no output overshoots, within the design's scope.

    For static gains, it prints as conditions on the state. For a controller with a state, `check`
    decides as far as the tube does, and the other members raise `InputError`.

    Examples
    --------
    >>> import symdesign
    >>> plant = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
    >>> cart = symdesign.design(plant, eigenvalues={"y1": [-1, -2]})
    >>> [0.5, 0] in cart.initial_set, [0, 5] in cart.initial_set
    (True, False)
    """

    _model: model.Design

    def check(
        self,
        x0: Numbers | None = None,
        reference: Numbers | None = None,
        *,
        from_reference: Numbers | None = None,
    ) -> Membership:
        """Decide one initial state, or one change of the set-point.

        Parameters
        ----------
        x0 : sequence of numbers, optional
            The state of the plant, by default the problem's own. A controller with a state starts
            as it is stored.
        reference : sequence of numbers, optional
            Another set-point. Static gains then run with G = Kr r.
        from_reference : sequence of numbers, optional
            In place of `x0`: the plant and the controller start at rest at this set-point.

        Returns
        -------
        Membership

        Raises
        ------
        InputError
            If a vector has the wrong length, or the plant cannot hold another reference.
        """
        if from_reference is not None and x0 is not None:
            raise InputError("give either x0 or the reference to start from, not both")
        start, target = start_of(self._model, x0, reference)
        before = None if from_reference is None else self._reference(from_reference)
        if isinstance(self._model, model.TubeDesign):
            return _by_tube(self._model, start, target, before)
        design = self._design
        if before is not None:
            start = initial_set.steady_state_for(design, before).entries
        moved = initial_set.from_state(design, start, target)
        confirm(record_document(moved))
        found = initial_set.findings(moved)
        return Membership(design.problem, start, target, replayed(design, target, found))

    def __contains__(self, x0: Any) -> bool:
        return bool(self.check(x0))

    def conditions(self, reference: Numbers | None = None) -> Mapping[str, Any]:
        """The conditions for X0, as formulas in the symbols x1, x2, ….

        Parameters
        ----------
        reference : sequence of numbers, optional
            Another set-point than the problem's.

        Returns
        -------
        mapping
            Per output name, a sympy Boolean. It is exact for up to three ordered eigenvalues, and
            sufficient otherwise.
        """
        import sympy

        design = self._design
        x_ss = initial_set.steady_state_for(design, self._reference(reference)).to_sympy()
        offset = sympy.Matrix(sympy.symbols(f"x1:{design.problem.plant.n + 1}")) - x_ss
        return self._per_output(
            lambda k: views.condition_expression(initial_set.conditions(design, k), offset)
        )

    def coefficients(self, x0: Numbers | None = None) -> Mapping[str, Any]:
        """The coefficients α in each output's error Σ α_i exp(λ_i t), fastest term first.

        Parameters
        ----------
        x0 : sequence of numbers, optional
            The initial state, by default the problem's own.

        Returns
        -------
        mapping
            Per output name, one exact α for each of its distinct eigenvalue tuples.
        """
        return self._per_output(lambda k: tuple(map(to_sympy, self._alpha(k, x0))))

    def paper_conditions(self, x0: Numbers | None = None) -> Mapping[str, Any]:
        """What the conditions of Wulff et al. say of a state, for comparison only.

        They are neither necessary nor sufficient.

        Parameters
        ----------
        x0 : sequence of numbers, optional
            The initial state, by default the problem's own.

        Returns
        -------
        mapping
            Per output name, whether they accept x0; None if the error has more than three terms.
        """
        return self._per_output(lambda k: initial_set.paper_accepts(self._alpha(k, x0)))

    def plot(
        self,
        states: Signals | None = None,
        *,
        window: Numbers | None = None,
        x0: Numbers | None = None,
        reference: Numbers | None = None,
    ) -> Figure:
        """Draw the slice of X0 through one state, along two of the states. It is not proved.

        Parameters
        ----------
        states : pair of str or int, optional
            The two states, by name or counted from 1. By default, the first two that matter.
        window : sequence of numbers, optional
            (low, high) for both axes, or one such pair for each.
        x0, reference : sequence of numbers, optional
            The state that the slice goes through, and the set-point. By default the problem's.

        Returns
        -------
        matplotlib.figure.Figure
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
        if isinstance(self._model, model.TubeDesign):
            return views.TUBE_TEXT
        return views.conditions_text(self._design)

    @property
    def _design(self) -> model.StaticDesign:
        if not isinstance(self._model, model.StaticDesign):
            raise InputError(
                "only static gains have X0 in closed form. For a controller with a state, "
                "`initial-set` or initial_set.check() decides one state at a time"
            )
        return self._model

    def _per_output(self, value: Any) -> Mapping[str, Any]:
        names = self._design.problem.plant.output_names
        return MappingProxyType({name: value(k) for k, name in enumerate(names, 1)})

    def _alpha(self, k: int, x0: Any) -> model.Vector:
        return Error.of(self._design, k).coefficients(start_of(self._design, x0, None)[0])

    def _reference(self, reference: Any) -> model.Vector:
        return start_of(self._model, None, reference)[1]


def _by_tube(
    design: model.TubeDesign, x0: model.Vector, reference: model.Vector, before: model.Vector | None
) -> Membership:
    """The tubes are carried over to the new start, and the checker confirms them there."""
    from symdesign.guarantees.tube import initial_set as tubes

    plant = design.problem.plant
    if before is None:
        found = tubes.from_state(design, x0, reference)
    else:
        x0, found = (
            tubes.resting_state(design, before)[: plant.n],
            tubes.after_change(design, before, reference),
        )
    if found is not None:
        confirm(record_document(found))
    unknown = (model.OutputClaim(model.Guarantee.NONE),) * plant.p
    claims = found.claims if found else model.Claims(unknown, design.claims.scope)
    findings = tuple(initial_set.Finding(claim.guarantee, None) for claim in claims.outputs)
    return Membership(design.problem, x0, reference, findings, claims, before)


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
            found = counted(len(vector), "entry", "entries")
            raise InputError(f"it has {found}, but needs {len(default)}: one per {per}")
    return vector
