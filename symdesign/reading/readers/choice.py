"""Choosing the plant among a file's variables by their names and sizes.

This follows "Which variables" in docs/files.md. `naming` handles the user's own choice.
"""

import re
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.reading import keys
from symdesign.reading.messages import quoted
from symdesign.reading.readers.candidates import (
    Candidate,
    candidates,
    fits,
    is_scalar,
    left_over,
)
from symdesign.reading.readers.workspace import (
    Provenance,
    Unreadable,
    Workspace,
    save_advice,
    unpack_advice,
    variable_of,
)
from symdesign.text import listed, option, printable

_MOST_OFFERED = 8
"""A message lists no more choices than this."""

_GENERALISED_PLANT = {"D11", "D12", "D21"}
"""In robust control, these stand beside a B1 for the disturbances and a B2 for the control."""


def choose(values: Workspace, provenance: Provenance) -> tuple[Candidate, list[Candidate]]:
    """The plant, and the other candidates that would fit."""
    found = [_without_parameters(x, values, provenance) for x in candidates(values)]
    found = _without_coefficients(found, values, provenance)
    fitting = [candidate for candidate in found if fits(candidate, values)]
    best = _best(found, fitting, values, provenance)
    if not best:
        raise _nothing_found(values, provenance)
    if len(best) > 1:
        raise _several_found(best, values)
    (first,) = best
    if extra := left_over(first, values):
        raise InputError(
            f"{listed(extra)} seems to belong to a mode that has no A or no B; "
            f"add that, or leave the mode out with {alternatives(best)}"
        )
    if len(first.names["A"]) < len(first.names["B"]) and values.keys() & _GENERALISED_PLANT:
        raise InputError(
            "B1 and B2 seem to be the disturbance and the control of one plant, and not two "
            f"modes; name the matrices, as in {option('variables', 'A=A,B=B2,C=C2')}"
        )
    # C may be a capacitance, beside an `ss` with the real one.
    if not _has_outputs(first, values):
        whole = (c for c in fitting if _equal(c, first, values, "AB") and _has_outputs(c, values))
        first = next(whole, first)
    twins = [other for other in fitting if _equal(other, first, values)]
    chosen = next((twin for twin in twins if _is_system(twin, values)), first)
    if "D" in first.names and "D" not in chosen.names:
        chosen = first
    alike = [twin for twin in twins if _same_time(twin, chosen, values)]
    return chosen, [other for other in fitting if other not in (*alike, first)]


def _best(
    found: list[Candidate], fitting: list[Candidate], values: Workspace, provenance: Provenance
) -> list[Candidate]:
    """The candidates with the strongest claim. Plain A and B come first, then numbered modes."""
    larger = [c for c in fitting if not is_scalar(_first_a(c, values))]
    numbered = [c for c in found if _is_numbered(c)]
    for plain in (c for c in found if c.names["A"] == ["A"]):
        if is_scalar(values["A"]) and not _has_system(plain, found, values):
            return [plain, *_distinct(larger, values)]
        modes = (c for c in numbered if c in fitting and len(c.names["A"]) > 1)
        return [plain, *(c for c in modes if _same_size(c, plain, values))]
    pool = larger or fitting or found
    # A script that samples its plant holds it twice. The continuous one is the original.
    originals = [c for c in pool if not _is_sampled(c, values, provenance)]
    return numbered or _distinct(originals or pool, values)


def _without_parameters(
    candidate: Candidate, values: Workspace, provenance: Provenance
) -> Candidate:
    """The candidate without a C or D that is a physical constant, such as a capacitance."""
    names = dict(candidate.names)
    for key in {"C", "D"} & names.keys():
        is_one_per_mode = len(names[key]) == len(names["A"]) or names[key] == [key]
        are_scalars = all(is_scalar(values[name]) for name in names[key])
        # A converter's duty cycle D goes into the averaged A that stands beside its modes.
        wholes = [*names["A"], "A"] if key == "D" else names["A"]
        if are_scalars and goes_into(names[key], wholes, provenance):
            del names[key]
        elif are_scalars and not is_one_per_mode and len(names["A"]) == 1:
            del names[key]  # D1 and D2 beside one A are diameters, or the entries of a D
    return Candidate(names)


def goes_into(parts: list[str], wholes: list[str], provenance: Provenance) -> bool:
    """Whether a script computes one of the wholes from one of the parts."""
    return any(part in provenance.ingredients(variable_of(x)) for x in wholes for part in parts)


def _without_coefficients(
    found: list[Candidate], values: Workspace, provenance: Provenance
) -> list[Candidate]:
    """Leave out numbers such as a, b or A11, B11, which only look like a plant with one state."""
    has_larger = any(
        not is_scalar(_first_a(c, values)) and not _is_lower_case(c) and fits(c, values)
        for c in found
    ) or any(hasattr(x := _first_a(c, values), "size") and x.size > 1 for c in found)
    is_partly_read = provenance.is_script and any(type(x) is Unreadable for x in values.values())
    squares = [name for name, x in values.items() if provenance.is_script and _is_square(x)]

    def is_coefficient(c: Candidate) -> bool:
        A = _first_a(c, values)
        if isinstance(A, Unreadable):
            return has_larger and _is_lower_case(c)
        if not is_scalar(A) or _has_system(c, found, values):
            return False
        if not has_larger and goes_into(c.names["A"], squares, provenance):
            return True  # as in F = [a b; c d], for a plant whose names say nothing
        if c.names["A"] == ["A"]:
            return has_larger and "C" not in c.names
        return has_larger or (is_partly_read and _is_lower_case(c))

    return [c for c in found if not is_coefficient(c)]


def alternatives(others: list[Candidate]) -> str:
    """The options that would choose each of these candidates."""
    return " or ".join(option("variables", printable(x.option())) for x in others[:_MOST_OFFERED])


def _first_a(candidate: Candidate, values: Workspace) -> Any:
    return values[candidate.names["A"][0]]


def _is_square(value: Any) -> bool:
    """Whether a value is a square matrix of more than one entry."""
    return getattr(value, "ndim", 0) == 2 and value.shape[0] == value.shape[1] > 1


def _is_lower_case(candidate: Candidate) -> bool:
    return "A" not in candidate.names["A"][0][len(candidate.scope) :]


def _is_numbered(candidate: Candidate) -> bool:
    """Whether the names are A1, A2, …. A11 beside A22 is a block, and no mode."""
    names = [name.replace("_", "") for name in candidate.names["A"]]
    return all(re.fullmatch("A[0-9]+", x) for x in names) and not {"A11", "A21"} <= set(names)


def _is_system(candidate: Candidate, values: Workspace) -> bool:
    """Whether the matrices are the fields of something that has a sampling time, as an `ss` has."""
    return bool(candidate.scope) and candidate.scope + "Ts" in values


def _has_system(candidate: Candidate, found: list[Candidate], values: Workspace) -> bool:
    return any(_is_system(c, values) and _equal(c, candidate, values, "AB") for c in found)


def _is_sampled(candidate: Candidate, values: Workspace, provenance: Provenance) -> bool:
    A = _first_a(candidate, values)
    return candidate.names["A"][0] in provenance.sampled or getattr(A, "is_sampled", False)


def _has_outputs(candidate: Candidate, values: Workspace) -> bool:
    """Whether there is a C, and its size is not known to be wrong."""
    if "C" not in candidate.names:
        return False
    A, C = (getattr(values[candidate.names[key][0]], "shape", None) for key in "AC")
    return not (A and C) or A[len(A) // 2] in C


def _same_size(first: Candidate, second: Candidate, values: Workspace) -> bool:
    """Whether both have an A of the same, known size."""
    a, b = (_first_a(each, values) for each in (first, second))
    shapes = [getattr(x[0] if isinstance(x, list) and x else x, "shape", None) for x in (a, b)]
    return shapes[0] is not None and shapes[0] == shapes[1]


def _same_time(first: Candidate, second: Candidate, values: Workspace) -> bool:
    a, b = (values.get(each.scope + "Ts") for each in (first, second))
    return not first.scope or same_array(a, b)


def same_array(a: Any, b: Any) -> bool:
    """Whether both are arrays, and equal."""
    return hasattr(a, "ndim") and hasattr(b, "ndim") and np.array_equal(a, b)


def _distinct(found: list[Candidate], values: Workspace) -> list[Candidate]:
    """The candidates, without those that repeat the matrices of an earlier one."""
    kept: list[Candidate] = []
    for candidate in found:
        if len(kept) <= _MOST_OFFERED and not any(
            _equal(candidate, other, values) for other in kept
        ):
            kept.append(candidate)
    return kept


def _equal(first: Candidate, second: Candidate, values: Workspace, which: str = "ABC") -> bool:
    """Whether two candidates hold the same matrices, as variables and an `ss` of them do."""

    def held(candidate: Candidate, key: str) -> list[Any]:
        names = candidate.names.get(key, [])
        return [
            values[name] for name in names * (len(candidate.names["A"]) if len(names) == 1 else 1)
        ]

    return all(
        len(a := held(first, key)) == len(b := held(second, key)) and all(map(same_array, a, b))
        for key in which
    )


def _several_found(best: list[Candidate], values: Workspace) -> InputError:
    """The error for candidates with equal claims. It offers only choices that can be read."""
    lost = [c for c in best if isinstance(_first_a(c, values), Unreadable)]
    offered = [c for c in best if c not in lost]
    parts = [f"several plants are in it; choose one with {alternatives(offered)}"] * bool(offered)
    could_be_modes = (len(c.names["A"]) == 1 and _same_size(c, offered[0], values) for c in offered)
    if len(offered) > 1 and all(could_be_modes):
        modes = ",".join(name for c in offered[:_MOST_OFFERED] for name in c.names["A"])
        parts[0] += f"; or take them as modes with {option('variables', printable(modes))}"
    for candidate in lost[:1]:
        parts.append(unreadable_text(candidate.names["A"][0], values, candidate.variables))
    return InputError(". ".join(parts))


def unreadable_text(name: str, values: Workspace, needed: list[str]) -> str:
    """Why a variable cannot be read, and how to save the `needed` ones instead."""
    value = values[name]
    advice = value.advice
    if value.is_computed and not advice:
        is_object = value.is_system and needed == [name]
        advice = unpack_advice(name) if is_object else save_advice(needed)
        if value.is_sampled and not is_object:
            advice += f", and read that with {option('dt', 'PERIOD')}"
    return "; ".join(filter(None, [f"{printable(name)}: {value.reason}", advice]))


def _nothing_found(values: Workspace, provenance: Provenance) -> InputError:
    """The error for a file without a plant. It names the unreadable variable most like one."""
    lost = [name for name, value in values.items() if isinstance(value, Unreadable)]
    if not lost:
        return InputError(
            f"found no A and B of a plant among its variables ({listed(values) or 'none'}); "
            f"name the matrices, as in {option('variables', 'A=NAME,B=NAME,C=NAME')}"
        )
    # s and z are systems too, but only as the variable in which a transfer function is written.
    name = min(lost, key=lambda x: (x not in ("A", "B"), not values[x].is_system, x in ("s", "z")))
    value = values[name]
    advice = unpack_advice(name) if value.is_system and name not in keys.MATRICES else ""
    advice = advice or value.advice or (save_advice("ABC") if provenance.is_script else "")
    reason = "; ".join(filter(None, [value.reason, advice]))
    return InputError(f"found no A and B, and cannot read {quoted(name)}: {reason}")
