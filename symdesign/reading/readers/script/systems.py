"""State-space objects in a script: `ss`, `ssdata`, and `c2d` with a zero-order hold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.model.sampling import zero_order_hold
from symdesign.reading.messages import quoted
from symdesign.reading.readers.script import arrays, scalars
from symdesign.reading.readers.script.arrays import Array, Work, numeric, plane, scalar
from symdesign.reading.readers.script.scalars import Origin
from symdesign.text import listed, option

_FIELDS = ("A", "B", "C", "D", "E", "Ts", "StateName", "InputName", "OutputName", "Name")
_DELAYS = ("InputDelay", "OutputDelay", "IODelay", "InternalDelay")
_REMARKS = ("StateUnit", "InputUnit", "OutputUnit", "Notes", "UserData")
_SPELLINGS = {field.lower(): field for field in _FIELDS + _DELAYS + _REMARKS}
_SPELLINGS |= {"u": "InputName", "y": "OutputName"}
_SPELLINGS |= {"stname": "StateName", "inname": "InputName", "outname": "OutputName"}


class System(dict[str, Any]):
    """An `ss` object: a struct whose fields match in any letter case."""


def field_name(struct: dict[str, Any], name: str) -> str:
    """The key under which a struct or an `ss` object keeps this field."""
    if not isinstance(struct, System):
        return name
    if name.lower() not in _SPELLINGS:
        raise InputError(f"the property {quoted(name)} of an ss object is not supported")
    return _SPELLINGS[name.lower()]


def with_fields(struct: dict[str, Any], pairs: Sequence[Any]) -> dict[str, Any]:
    """Set fields from arguments that come as name, value, name, value, …."""
    for name, value in zip(pairs[::2], pairs[1::2], strict=True):
        if not isinstance(name, str):
            raise InputError("the name of a field is not a text")
        struct[field_name(struct, name)] = value
    return struct


def state_space(work: Work, *arguments: Any) -> dict[str, Any]:
    """MATLAB's ss(A, B, C, D), with a sampling time and properties if they are given."""
    if len(arguments) < 4:
        raise InputError("ss is evaluated only as ss(A, B, C, D)")
    system = System(zip("ABCD", map(numeric, arguments[:4]), strict=True), Ts=scalar(0))
    rest = arguments[4:]
    if len(rest) % 2:
        system["Ts"], rest = scalar(arrays.single(rest[0])), rest[1:]
    if system["D"].size == 0 or (system["D"].size == 1 and scalars.is_zero(system["D"].flat[0])):
        shape = len(system["C"]), system["B"].shape[1]  # a lone 0 stands for a matrix of zeros
        work.allocate(shape)
        system["D"] = arrays.filled(shape)
    return with_fields(system, rest)


def matrices_of(system: Any) -> list[Any]:
    """MATLAB's ssdata: A, B, C, D and the sampling time."""
    if not isinstance(system, System) or {"E", "InternalDelay"} & system.keys():
        raise InputError("only a plain ss object is supported here")
    return [system[key] for key in ("A", "B", "C", "D", "Ts")]


def sampled_system(work: Work, system: Any, period: Any, method: Any = "zoh") -> System:
    """MATLAB's c2d(system, period), which holds the input between the samples."""
    if not isinstance(method, str) or method.lower() != "zoh":
        raise InputError("c2d is evaluated only with a zero-order hold")
    A, B, _, _, Ts = matrices_of(system)
    delays = (x for key in _DELAYS if key in system for x in numeric(system[key]).flat)
    if not (scalars.is_zero(arrays.single(Ts)) and all(map(scalars.is_zero, delays))):
        raise InputError("c2d is evaluated only for a continuous system without delays")
    A, B = sampled_matrices(work, A, B, period)
    return System(system, A=A, B=B, Ts=period)


def sampled_matrices(work: Work, A: Any, B: Any, period: Any) -> tuple[Array, Array]:
    """MATLAB's [Ad, Bd] = c2d(A, B, period), by the same function as the option `sample`."""
    numbers = (*plane(A).flat, *plane(B).flat, arrays.single(period))
    if names := sorted({name for x in numbers for name in scalars.parameters_in(x)}):
        raise InputError(
            f"c2d is not rational in the parameter {listed(names)} (choose the continuous "
            f"matrices with {option('variables')}, and sample them with {option('sample')})"
        )
    n = len(A)
    if not (0 < n <= limits.STATES and A.shape == (n, n) and len(B) == n):
        raise InputError(f"c2d needs a square A of up to {limits.STATES} states, and a B to match")
    work.spend(2_000 + 50 * n * n + B.size + n**3 // 2)  # an exponential of twice the size of A
    h = scalars.exact(arrays.single(period))
    origin = Origin.SAMPLED | arrays.origin_of(A, B, period) & Origin.ROUNDED
    held = zero_order_hold(arrays.to_matrix(A), arrays.to_matrix(B), h)
    Ad, Bd = (arrays.from_matrix(M, origin) for M in held)
    return arrays.each(lambda x: replace(x, period=h), Ad), Bd
