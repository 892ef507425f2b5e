"""Evaluating an assignment: to a variable, to a part of one, or to several at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.readers.script import arrays, indexing, syntax
from symdesign.reading.readers.script.expressions import Evaluator, Step, list_position
from symdesign.reading.readers.script.scope import Scope, known
from symdesign.reading.readers.script.systems import field_name
from symdesign.reading.readers.script.tokens import Token


def assign(left: list[Token], right: Evaluator, is_deletion: bool, scope: Scope) -> None:
    """Evaluate the right side, and store it where the tokens on the left say.

    `is_deletion` says that the right side is a literal [], which removes rows or columns.
    """
    if left[0].kind != "[":
        _store(left, right.value(), is_deletion, scope)
        return
    places = _split(left)
    values = right.results(len(places)) if len(places) > 1 else [right.value()]
    for place, value in zip(places, values, strict=True):
        if syntax.kinds(place) != ["~"]:
            _store(place, value, False, scope)


def _split(left: list[Token]) -> list[list[Token]]:
    """The targets in [a, s.b, ~]."""
    places: list[list[Token]] = [[]]
    for token in left[1:-1]:
        if token.kind not in ("name", ".", "~", ","):
            raise InputError("an index among several results is not supported")
        if token.kind == ",":
            places.append([])
        else:
            places[-1].append(token)
    return places


def _store(place: list[Token], value: Any, is_deletion: bool, scope: Scope) -> None:
    name = place[0].text
    if place[0].kind != "name":
        raise InputError("this kind of assignment is not supported")
    old = scope.variables.get(name, scope.hidden_source)
    steps = Evaluator(place[1:], scope).target(old)
    if steps and name in scope.variables:
        scope.read(name)
    scope.assign(name, _stored(old, steps, scope.copy(value), is_deletion, scope.work), place[0])


def _stored(
    old: Any, steps: Sequence[Step], value: Any, is_deletion: bool, work: arrays.Work
) -> Any:
    """The old value, or None if there is none, with the new one put in at the end of the steps."""
    if not steps:
        return value
    if len(steps) > limits.NESTING:
        raise InputError(f"it is nested more than {limits.NESTING} deep")
    (kind, key), rest = steps[0], steps[1:]
    is_new = known(old) is None or (isinstance(old, np.ndarray) and old.shape == (0, 0))
    if kind == "." and (is_new or isinstance(old, dict)):
        struct = {} if is_new else old
        field = field_name(struct, key)
        struct[field] = _stored(struct.get(field), rest, value, is_deletion, work)
        return struct
    if kind == "(" and not rest and isinstance(value, np.ndarray):
        array = arrays.filled((0, 0)) if is_new else arrays.numeric(old)
        if is_deletion:
            return indexing.delete(array, key, work)
        return indexing.put(array, key, value, work)
    items = [] if is_new else [old] if type(old) is dict and kind == "(" else old
    is_struct = rest[0][0] == "." if rest else type(value) is dict
    if not isinstance(items, list) or not (kind == "{" or (kind == "(" and is_struct)):
        raise InputError("this kind of assignment is not supported")
    position = list_position(key)
    work.spend(20 * max(position - len(items), 0))
    items.extend(arrays.filled((0, 0)) for _ in range(position + 1 - len(items)))
    items[position] = _stored(items[position], rest, value, is_deletion, work)
    return items
