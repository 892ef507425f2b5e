"""Natural units for the states, so that a design does not depend on the units it was given in.

The search uses lengths of vectors and sizes of entries in many places. It therefore runs on a copy
of the problem in which the inputs move every state about equally far, and the design is then
converted back exactly. "Units" in docs/design.md says what that guarantees.
"""

import math
from dataclasses import replace

import numpy as np

from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import parse, to_float
from symdesign.model import Band, Box, Mode, Plant, Problem, StaticDesign, Vector
from symdesign.synthesis.eigenstructure.search.evolution import Array

_STEPS = tuple(map(parse, ["1", "1.25", "1.6", "2", "2.5", "3.2", "4", "5", "6.25", "8"]))
"""Ten units to a decade. They and their reciprocals are short decimals, so numbers stay short."""
_ANGLE = 1.0
"""Of the complex frequencies at which the plant is probed: away from stable and undamped poles."""
_MOST_DECADES = 100
"""Units beyond this would overflow doubles."""


def natural_units(plant: Plant, band: Band) -> Vector:
    """Per state, how far the inputs move it on the time scale of the band's slow edge.

    A state that no input reaches gets the unit in which it drives the others as strongly. If
    a state is measured in a unit ten times smaller, its entry here is exactly ten times larger.
    """
    speed = to_float(plant.rest_eigenvalue - band.slow)
    motion = plant.rest_eigenvalue + speed * np.exp(1j * _ANGLE)
    with np.errstate(all="ignore"):
        A = [np.clip(mode.A.to_numpy(), -1e100, 1e100) for mode in plant.modes]
        inputs = [np.clip(mode.B.to_numpy(), -1e100, 1e100) for mode in plant.modes]
        drive = np.max([np.linalg.norm(B, axis=1) for B in inputs], axis=0)
        couplings = np.max(np.abs(A), axis=0) * (1 - np.eye(plant.n))
        rates = np.min([np.abs(motion - np.diag(M)) for M in A], axis=0)
        responses = (
            _solve(motion * np.eye(plant.n) - M, B) for M, B in zip(A, inputs, strict=True)
        )
        sizes = np.max([np.linalg.norm(x, axis=1) for x in responses], axis=0)
        # A state may stay still only because its causes cancel. Their sizes then set its unit.
        for _ in range(plant.n):
            causes = (drive + couplings @ sizes) / rates
            sizes = np.where(sizes > 1e-9 * causes, sizes, causes)
        shown = np.abs(plant.C.to_numpy())
        return tuple(map(_nearest_step, _with_unreached(sizes, couplings / rates[:, None], shown)))


def _solve(M: Array, B: Array) -> Array:
    """The sizes of the entries of M⁻¹ B, or zeros if doubles cannot tell."""
    try:
        return np.asarray(np.nan_to_num(np.abs(np.linalg.solve(M, B)), posinf=0))
    except np.linalg.LinAlgError:
        return np.zeros(B.shape)


def _with_unreached(sizes: Array, couplings: Array, shown: Array) -> Array:
    """The sizes, where each zero is replaced by the size at which that state matters to others."""
    outputs = shown @ sizes
    direct = (shown / np.where(outputs > 0, outputs, np.inf)[:, None]).max(axis=0)
    for _ in range(len(sizes)):
        effect = (couplings / np.where(sizes > 0, sizes, np.inf)[:, None]).max(axis=0)
        effect = np.maximum(effect, direct)
        sizes = np.where((sizes == 0) & (effect > 0), 1 / effect, sizes)
    return sizes


def _nearest_step(size: float) -> Rational:
    """The unit nearest to this size, among `_STEPS` times a power of ten."""
    if not 0 < size < math.inf:
        return Rational(1)
    most = _MOST_DECADES * len(_STEPS)
    decade, step = divmod(min(max(round(len(_STEPS) * math.log10(size)), -most), most), len(_STEPS))
    return _STEPS[step] * Rational(10) ** decade


def in_units(problem: Problem, units: Vector) -> Problem:
    """The problem with each state divided by its unit."""
    up, down = Matrix.diagonal(units), Matrix.diagonal([1 / unit for unit in units])

    def state(x: Vector) -> Vector:
        return (down @ Matrix.column(x)).entries

    def convert(plant: Plant) -> Plant:
        modes = (Mode(down @ x.A @ up, down @ x.B, x.C @ up, x.D) for x in plant.systems)
        return replace(plant, modes=tuple(modes), C=plant.C @ up)

    box = problem.x0_box
    return replace(
        problem,
        plant=convert(problem.plant),
        x0=state(problem.x0),
        initial_states=tuple(map(state, problem.initial_states)),
        x0_box=box and Box(state(box.lower), state(box.upper)),
        whole_plant=problem.whole_plant and convert(problem.whole_plant),
        rounded_digits=None,
        continuous_plant=None,
    )


def from_units(design: StaticDesign, problem: Problem, units: Vector) -> StaticDesign:
    """A design for `in_units(problem, units)` as one for the problem itself.

    The claims and their proofs are stated in the coordinates of V, and so carry over as they are.
    """
    up, down = Matrix.diagonal(units), Matrix.diagonal([1 / unit for unit in units])
    old = design.evidence
    evidence = replace(old, x_ss=up @ old.x_ss, V=up @ old.V, Xr=old.Xr and up @ old.Xr)
    controller = replace(design.controller, F=tuple(F @ down for F in design.F))
    return replace(design, problem=problem, controller=controller, evidence=evidence)
