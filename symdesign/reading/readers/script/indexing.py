"""Reading, setting and deleting parts of an array, by MATLAB's rules."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.reading.readers.script import scalars
from symdesign.reading.readers.script.arrays import Array, Work, filled, numeric, plane, trimmed

ALL = slice(None)
"""A lone colon as an index."""


def extents(array: Array, count: int) -> tuple[int, ...]:
    """The sizes that `count` indices run over: the last one takes all that is left."""
    shape = array.shape + (1,) * count
    return (*shape[: count - 1], math.prod(shape[count - 1 :]))


def _positions(index: Any, size: int) -> list[int]:
    """The positions that one index stands for, counted from 0."""
    if index is ALL:
        return list(range(size))
    positions = [scalars.whole(x) - 1 for x in numeric(index).flatten("F")]
    if any(i < 0 for i in positions):
        raise InputError("an index is below 1")
    return positions


def take(array: Array, indices: Sequence[Any], work: Work) -> Array:
    """The part of an array that the indices select."""
    if not indices:
        return array
    shape = extents(array, len(indices))
    positions = [_positions(*pair) for pair in zip(indices, shape, strict=True)]
    work.allocate(list(map(len, positions)))
    if shape != array.shape:
        work.spend(array.size // 100)
    result: Array = array.reshape(shape, order="F")[np.ix_(*positions)]
    if len(indices) > 1:
        return trimmed(result)
    (index,) = indices
    if index is ALL:
        return result.reshape(-1, 1)
    if array.ndim > 2 and result.size > 1:
        raise InputError("an array of three dimensions needs three indices")
    if 1 in plane(index).shape and 1 in array.shape and array.size != 1:
        return result.reshape((1, -1) if len(array) == 1 else (-1, 1))
    return result.reshape(index.shape, order="F")


def put(array: Array, indices: Sequence[Any], value: Array, work: Work) -> Array:
    """Assign in place, or to a larger copy if an index lies past the end."""
    if array.size and scalars.Origin.LOGICAL in scalars.origin(array.flat[0]):
        raise InputError("an assignment to a part of a logical array is not supported")
    if len(indices) == 1:
        return _put_linear(array, _positions(indices[0], array.size), value, work)
    if len(indices) < array.ndim:
        raise InputError("an assignment needs an index for each dimension")
    shape = extents(array, len(indices))
    sizes = _sizes_from(value, indices) if array.shape == (0, 0) else shape
    positions = [_positions(*pair) for pair in zip(indices, sizes, strict=True)]
    block = tuple(map(len, positions))
    work.allocate(block)
    if 0 in block:
        raise InputError("an assignment has an empty index")
    if value.size != 1 and [n for n in block if n != 1] != [n for n in value.shape if n != 1]:
        raise InputError("the two sides of the assignment differ in size")
    needed = [max(size, max(used) + 1) for size, used in zip(shape, positions, strict=True)]
    target = _grown(array.reshape(shape), needed, work)
    target[np.ix_(*positions)] = value.flat[0] if value.size == 1 else value.reshape(block)
    return trimmed(target)


def _sizes_from(value: Array, indices: Sequence[Any]) -> tuple[int, ...]:
    """How far each colon reaches in an assignment to an array that is still empty."""
    spans = [i for i, index in enumerate(indices) if index is ALL or numeric(index).size != 1]
    sizes = value.shape if len(spans) == value.ndim else (value.size,)
    if len(sizes) != len(spans) and any(index is ALL for index in indices):
        raise InputError("the size that a colon stands for is not clear")
    return tuple(dict(zip(spans, sizes, strict=False)).get(i, 0) for i in range(len(indices)))


def _put_linear(array: Array, positions: list[int], value: Array, work: Work) -> Array:
    work.allocate([len(positions)])
    needed = max(positions, default=-1) + 1
    if needed > array.size:
        if (plane(array).shape != (0, 0) and 1 not in array.shape) or array.shape == (0, 1):
            raise InputError("with one index, it is unclear which way this matrix grows")
        is_row = len(array) == 1 or array.shape == (0, 0)
        array = _grown(array, (1, needed) if is_row else (needed, 1), work)
    if positions or value.size > 1:
        array[np.unravel_index(positions, array.shape, order="F")] = value.flatten("F")
    return array


def _grown(array: Array, shape: Sequence[int], work: Work) -> Array:
    if tuple(shape) == array.shape:
        return array
    work.allocate(shape)
    larger = filled(shape)
    larger[tuple(map(slice, array.shape))] = array
    return larger


def delete(array: Array, indices: Sequence[Any], work: Work) -> Array:
    """The array without some rows or columns, as after A(i, :) = []."""
    work.allocate(plane(array).shape)
    if len(indices) == 1 and indices[0] is not ALL and 1 in array.shape:
        indices = (ALL, indices[0]) if len(array) == 1 else (indices[0], ALL)
    axes = [axis for axis, index in enumerate(indices) if index is not ALL]
    if len(indices) != 2 or len(axes) != 1:
        raise InputError("only whole rows or columns can be deleted")
    return np.delete(array, np.array(_positions(indices[axes[0]], 0), int), axes[0])
