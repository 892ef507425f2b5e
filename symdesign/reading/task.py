"""From a selected draft to the goal and the initial states."""

import math
from functools import partial
from numbers import Real
from typing import Any, cast, get_args

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.model import Box, Goal, Guarantee, Plant, Range, Vector
from symdesign.model.problem import ControllerChoice, Objective
from symdesign.reading import entries
from symdesign.reading.draft import Draft
from symdesign.reading.messages import quoted

_GUARANTEES = [goal.value for goal in Guarantee if goal is not Guarantee.NONE]
_NO_LIMIT = ("inf", "+inf", "infinity", "none", "null")


def build_goal(draft: Draft, plant: Plant) -> Goal:
    """The goal. A single guarantee holds for every output, and a single limit for every input."""
    guarantees = draft.read("guarantee", _guarantees) or ()
    bounds = draft.read("input_limits", partial(_input_limits, plant.m)) or ()
    controller, objective = (
        draft.read(key, partial(entries.choice, choices=get_args(kind)))
        for key, kind in (("controller", ControllerChoice), ("objective", Objective))
    )
    return Goal(
        guarantees * plant.p if len(guarantees) == 1 else guarantees,
        draft.read("partition", lambda x: tuple(map(entries.whole_number, entries.vector(x)))),
        draft.read("band", _band),
        draft.read("settling_time", entries.number),
        draft.read("input_weights", entries.vector),
        cast(ControllerChoice | None, controller),
        bool(draft.read("same_gains", _truth)),
        (bounds * plant.m if len(bounds) == 1 else bounds) if any(bounds) else None,
        cast(Objective | None, objective),
    )


def _guarantees(value: Any) -> tuple[Guarantee, ...]:
    return tuple(Guarantee(entries.choice(word, _GUARANTEES)) for word in entries.words(value))


def _band(value: Any) -> tuple[Rational, Rational]:
    edges = entries.vector(value)
    if len(edges) != 2:
        raise InputError("give two numbers, [fast, slow]")
    return edges[0], edges[1]


def _truth(value: Any) -> bool:
    if isinstance(value, bool) or (getattr(value, "dtype", None) == "bool" and not value.shape):
        return bool(value)
    if not isinstance(value, str):
        raise InputError(f"give true or false, not {quoted(value)}")
    return entries.choice(value, ("true", "false")) == "true"


def limit_items(value: Any, inputs: int) -> list[Any]:
    """One item per input, or a single one for all. Each is a size, [low, high], or no limit.

    Two bare numbers are one range if they cannot be the sizes of two inputs.
    """
    unpacked = entries.unpacked(value)
    items = list(unpacked) if entries.is_list(unpacked) else [unpacked]
    if len(items) == 2 and not any(map(entries.is_nested, items)):
        is_range = inputs == 1 or not (_is_no_limit(items[0]) or entries.number(items[0]) > 0)
        return [items] if is_range else items
    return items


def _input_limits(inputs: int, value: Any) -> tuple[Range | None, ...]:
    return entries.each("input", limit_items(value, inputs), _input_limit)


def _input_limit(item: Any) -> Range | None:
    if _is_no_limit(item):
        return None
    given = entries.flat(item)
    if len(given) == 1 and _is_no_limit(given[0]):
        return None
    if len(given) not in (1, 2) or any(map(_is_no_limit, given)):
        raise InputError(
            "give a size, or [low, high] with two finite ends. To limit one side alone, put the "
            "other end well beyond what the input needs"
        )
    ends = [entries.number(end) for end in given]
    return Range(*ends) if len(ends) == 2 else Range(-ends[0], ends[0])


def _is_no_limit(item: Any) -> bool:
    if isinstance(item, str):
        return item.strip().lower() in _NO_LIMIT
    return item is None or (isinstance(item, Real) and item == math.inf)


def states(n: int, value: Any) -> tuple[Vector, ...]:
    """A list of states. A flat list is one state, unless the plant has only one."""
    items = entries.unpacked(value)
    if not entries.is_list(items) or (n > 1 and len(items) and not entries.depth(items[0])):
        items = [items]
    if len(items) > limits.INITIAL_STATES:
        raise InputError(f"the limit is {limits.INITIAL_STATES} states; use x0_box for more")
    return entries.each("state", items, entries.vector)


def box(n: int, value: Any) -> Box:
    """The box between two states."""
    corners = states(n, value)
    if len(corners) != 2:
        raise InputError("give two states, [lower, upper]")
    return Box(*corners)
