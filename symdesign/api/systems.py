"""The closed loops and the controller as python-control systems, one for each mode."""

from collections.abc import Iterable, Sequence
from typing import Any

from symdesign import model
from symdesign.errors import InputError
from symdesign.exact.rational import to_float
from symdesign.model.closed_loop import ClosedLoop


def closed_loops(design: model.Design) -> tuple[Any, ...]:
    """Each closed loop, from r and any disturbances to y and any watched outputs.

    The state is x, followed by the controller's own.
    """
    _require_Kr(design, "no system from r to y")
    loop = ClosedLoop.of(design)
    plant, steered = loop.plant, design.problem.plant.output_names
    inputs, outputs = range(loop.v_columns.start), range(plant.p)
    systems = (
        model.StateSpace(
            A,
            B.take_columns(inputs),
            C.take_rows(outputs),
            D.take_rows(outputs).take_columns(inputs),
        )
        for A, B, C, D in loop.systems
    )
    return _converted(
        systems,
        plant,
        "mode",
        inputs=[*_references(steered), *plant.input_names[loop.m :]],
        outputs=plant.output_names,
        states=[*plant.state_names, *design.controller.state_names(steered)],
    )


def controllers(design: model.Design) -> tuple[Any, ...]:
    """The controller of each mode, from the stacked vector (x, y, r) to u."""
    _require_Kr(design, "no system from r to u")
    plant, controller = design.problem.plant, design.controller
    return _converted(
        (controller.system(q, plant) for q in range(len(plant.modes))),
        plant,
        "controller",
        inputs=[*plant.state_names, *plant.output_names, *_references(plant.output_names)],
        outputs=plant.input_names,
        states=controller.state_names(plant.output_names),
    )


def _require_Kr(design: model.Design, consequence: str) -> None:
    if design.controller.Kr is None:
        raise InputError(
            f"this plant cannot hold every reference, so there is no Kr, and {consequence}; "
            "build one from F and G"
        )


def _converted(
    systems: Iterable[model.StateSpace], plant: model.Plant, title: str, **signals: Sequence[str]
) -> tuple[Any, ...]:
    """The systems in the plant's time base, each named by the title and the number of its mode."""
    try:
        import control
    except ImportError as error:
        raise ImportError(
            "this needs python-control; install it with: pip install control"
        ) from error
    dt = to_float(plant.dt) if plant.dt else plant.discrete or 0
    names = {key: _allowed(given) for key, given in signals.items()}
    return tuple(
        control.ss(*(M.to_numpy() for M in system), dt=dt, name=f"{title} {q}", **names)
        for q, system in enumerate(systems, 1)
    )


def _references(outputs: Iterable[str]) -> list[str]:
    return [f"{name}_ref" for name in outputs]


def _allowed(names: Iterable[str]) -> list[str]:
    """The names as python-control takes them: all different, and without full stops."""
    result: list[str] = []
    for name in names:
        allowed = name.replace(".", "_")
        while allowed in result:
            allowed += "_"
        result.append(allowed)
    return result
