"""The closed loops as python-control systems."""

from collections.abc import Iterable
from typing import Any

from symdesign import model
from symdesign.errors import InputError
from symdesign.exact.rational import to_float


def closed_loops(design: model.Design) -> tuple[Any, ...]:
    try:
        import control
    except ImportError as error:
        raise ImportError(
            "closed_loops() needs python-control; install it with: pip install control"
        ) from error
    if design.Kr is None:
        raise InputError(
            "this plant cannot hold every reference, so there is no Kr, and no system from r to y; "
            "build one from F and G"
        )
    plant = design.problem.plant
    outputs = _names(plant.output_names)
    return tuple(
        control.ss(
            loop.to_numpy(),
            (mode.B @ Kr).to_numpy(),
            plant.C.to_numpy(),
            0,
            dt=to_float(plant.dt) if plant.dt else plant.discrete or 0,
            inputs=[f"{name}_ref" for name in outputs],
            outputs=outputs,
            states=_names(plant.state_names),
            name=f"mode {q + 1}",
        )
        for q, (mode, loop, Kr) in enumerate(
            zip(plant.modes, design.closed_loops, design.Kr, strict=True)
        )
    )


def _names(names: Iterable[str]) -> list[str]:
    """python-control keeps the full stop for itself."""
    result: list[str] = []
    for name in names:
        allowed = name.replace(".", "_")
        while allowed in result:
            allowed += "_"
        result.append(allowed)
    return result
