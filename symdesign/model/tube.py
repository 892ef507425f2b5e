"""A controller with a state, with the tubes that are its evidence. See docs/tube.md."""

from __future__ import annotations

from dataclasses import dataclass

from symdesign.exact import Matrix, Rational
from symdesign.model.design import Design
from symdesign.model.plant import Vector


@dataclass(frozen=True)
class Contraction:
    """A level V = vᵀ X⁻¹ v that moves towards 1, or below, at the rate β."""

    X: Matrix
    beta: Rational
    multipliers: tuple[Matrix | None, ...]
    """For each mode that is covered, a positive number for each non-zero radius of [A B].
    None for a mode without radii."""


@dataclass(frozen=True)
class View:
    """Coordinates that leave out hidden states: `project` z is kept, and `lift` goes back."""

    project: Matrix
    lift: Matrix


@dataclass(frozen=True)
class Tube:
    """An ellipsoid that holds z/s for all time, where s decays with the reference filter."""

    contraction: Contraction
    centre: Matrix
    shares: Vector
    """Positive weights that show that the starts lie inside: one for their centre, one for each
    side of the box, and one for each row of the model error."""
    view: View | None = None
    input_rows: Matrix | None = None
    """For the input bounds of the integral kind: per input, a row for each of its two bounds."""


@dataclass(frozen=True)
class Tubes:
    """The evidence of the tube route."""

    stability: Contraction
    """A Lyapunov function for all modes and all plants of the set."""
    tubes: tuple[Tube, ...]
    """One for all modes of a filtered controller, or one per mode of an integral one."""
    x_ss: Matrix | None
    """The shared steady state of a filtered controller. The integral kind needs none."""


@dataclass(frozen=True)
class TubeDesign(Design):
    """A design of the tube route: a filtered or an integral controller."""

    evidence: Tubes

    def modes_of(self, index: int) -> range:
        """The modes that one of the tubes covers."""
        is_shared = self.controller.kind == "filtered"
        return range(len(self.controller.F)) if is_shared else range(index, index + 1)
