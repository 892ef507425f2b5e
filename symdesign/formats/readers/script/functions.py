"""The MATLAB functions that have exact values. Each takes the work counter, then its arguments."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.formats import entries
from symdesign.formats.readers.script import arrays
from symdesign.formats.readers.script.arrays import Array, Work, numeric, plane, scalar, whole


class System(dict[str, Any]):
    """An `ss` object: a struct whose fields match in any letter case."""

    FIELDS = ("A", "B", "C", "D", "E", "Ts", "StateName", "InputName", "OutputName", "Name")
    DELAYS = ("InputDelay", "OutputDelay", "IODelay", "InternalDelay")


def field_name(struct: dict[str, Any], name: str) -> str:
    if not isinstance(struct, System):
        return name
    for field in System.FIELDS + System.DELAYS:
        if field.lower() == name.lower():
            return field
    raise InputError(f"the property {name[:63]!r} of an ss object is not supported")


def _shape(sizes: Sequence[Any]) -> list[int]:
    if len(sizes) == 1:
        shape = [entries.whole_number(x) for x in numeric(sizes[0]).flat]
    else:
        shape = [whole(size) for size in sizes] or [1]
    if not shape:
        raise InputError("a size is empty")
    return [max(size, 0) for size in (shape * 2 if len(shape) == 1 else shape)]


def _constant(value: Rational, work: Work, *sizes: Any) -> Array:
    shape = _shape(sizes)
    work.allocate(shape)
    return arrays.trimmed(arrays.filled(shape, value))


def _eye(work: Work, *sizes: Any) -> Array:
    height, width = _shape(sizes)
    return arrays.identity(height, width, work)


def _diag(work: Work, value: Any, offset: Any = None) -> Array:
    k = 0 if offset is None else whole(offset)
    if plane(value).size == 0:
        raise InputError("diag of an empty matrix is not supported")
    if 1 not in value.shape:
        return np.diagonal(value, k).reshape(-1, 1)
    result = _constant(ZERO, work, scalar(value.size + abs(k)))
    np.fill_diagonal(result[max(-k, 0) :, max(k, 0) :], value.ravel())
    return result


def _blkdiag(work: Work, *blocks: Any) -> Array:
    shape = [sum(plane(block).shape[axis] for block in blocks) for axis in (0, 1)]
    work.allocate(shape)
    result, i, j = arrays.filled(shape), 0, 0
    for block in blocks:
        result[i : i + block.shape[0], j : j + block.shape[1]] = block
        i, j = i + block.shape[0], j + block.shape[1]
    return result


def _kron(work: Work, a: Any, b: Any) -> Array:
    (p, q), (r, s) = plane(a).shape, plane(b).shape
    products = arrays.combine(".*", a.reshape(-1, 1), b.reshape(1, -1), work)
    return products.reshape(p, q, r, s).transpose(0, 2, 1, 3).reshape(p * r, q * s)


def _repmat(work: Work, value: Any, first: Any, *rest: Any) -> Array:
    counts = _shape([first, *rest])
    block = np.atleast_3d(numeric(value)) if len(counts) == 3 else plane(value)
    work.allocate([a * b for a, b in zip(block.shape, counts, strict=True)])
    work.allocate(counts)
    return arrays.trimmed(np.tile(block, counts))


def _reshape(work: Work, value: Any, *sizes: Any) -> Array:
    given = list(numeric(sizes[0]).flat) if len(sizes) == 1 else sizes
    shape = [-1 if len(sizes) > 1 and not numeric(n).size else _count(n) for n in given]
    if len(shape) not in (2, 3):
        raise InputError("reshape needs two or three sizes")
    return arrays.trimmed(numeric(value).reshape(shape, order="F"))


def _count(size: Any) -> int:
    count = whole(scalar(size) if isinstance(size, Rational) else size)
    if count < 0:
        raise InputError("a size is negative")
    return count


def _size(work: Work, value: Any, dimension: Any = None) -> Array:
    if dimension is None:
        return np.array([list(map(Rational, numeric(value).shape))], object)
    return scalar((*numeric(value).shape, 1)[_axis(dimension)])


def _axis(dimension: Any) -> int:
    return (1, 2, 3).index(whole(dimension))


def _sparse(work: Work, first: Any, *rest: Any) -> Array:
    if len(rest) < 2:
        return _constant(ZERO, work, first, *rest) if rest else plane(first)
    i, j, values = np.broadcast_arrays(*(plane(x).flatten("F") for x in (first, *rest[:2])))
    height, width = rest[2:] or (scalar(max(i)), scalar(max(j)))
    result = _constant(ZERO, work, height, width)
    for row, column, value in zip(i, j, values, strict=True):
        place = _count(row - 1), _count(column - 1)
        work.spend(1 + int(result[place].height_bits()) // 64)
        result[place] = entries.bounded(result[place] + value)
    return result


def _at_zero(name: str, result: Rational, work: Work, value: Any) -> Array:
    if any(x != 0 for x in numeric(value).flat):
        raise InputError(f"{name} has no exact value here")
    return arrays.filled(value.shape, result)


def _pairs(struct: dict[str, Any], pairs: Sequence[Any]) -> dict[str, Any]:
    for name, value in zip(pairs[::2], pairs[1::2], strict=True):
        if not isinstance(name, str):
            raise InputError("the name of a field is not a text")
        struct[field_name(struct, name)] = value
    return struct


def _struct(work: Work, *pairs: Any) -> Any:
    """Cell arrays as values make a struct array."""
    fields = _pairs({}, pairs)
    (count,) = {len(value) for value in fields.values() if isinstance(value, list)} or {1}
    work.allocate((count, len(fields)))
    structs = [
        {name: value[i] if isinstance(value, list) else value for name, value in fields.items()}
        for i in range(count)
    ]
    return structs[0] if count == 1 else structs


def _cell(work: Work, *sizes: Any) -> list[Array]:
    height, width = _shape(sizes)
    if min(height, width) > 1:
        raise InputError("a cell array must be one row or one column")
    work.allocate((height, width))
    return [arrays.filled((0, 0)) for _ in range(height * width)]


def _ss(work: Work, A: Any, B: Any, C: Any, D: Any, *rest: Any) -> dict[str, Any]:
    system = System(A=numeric(A), B=numeric(B), C=numeric(C), D=numeric(D), Ts=scalar(0))
    if len(rest) % 2:
        system["Ts"], rest = scalar(arrays.single(rest[0])), rest[1:]
    return _pairs(system, rest)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "zeros": partial(_constant, ZERO),
    "ones": partial(_constant, ONE),
    "eye": _eye,
    "speye": _eye,
    "diag": _diag,
    "blkdiag": _blkdiag,
    "kron": _kron,
    "repmat": _repmat,
    "reshape": _reshape,
    "sparse": _sparse,
    "full": lambda work, x: numeric(x),
    "double": lambda work, x: numeric(x),
    "horzcat": lambda work, *parts: arrays.concatenate(parts, 1, work),
    "vertcat": lambda work, *parts: arrays.concatenate(parts, 0, work),
    "cat": lambda work, dimension, *parts: arrays.concatenate(parts, _axis(dimension), work),
    "transpose": lambda work, x: plane(x).T,
    "fliplr": lambda work, x: plane(x)[:, ::-1],
    "flipud": lambda work, x: plane(x)[::-1],
    "inv": lambda work, x: arrays.solve(plane(x), arrays.identity(len(x), len(x), work), work),
    "abs": lambda work, x: abs(numeric(x)),
    "sqrt": lambda work, x: arrays.combine(".^", x, scalar(ONE / 2), work),
    **{name: partial(_at_zero, name, ZERO) for name in ("sin", "tan", "sind", "tand")},
    **{name: partial(_at_zero, name, ONE) for name in ("cos", "cosd", "exp")},
    "size": _size,
    "numel": lambda work, x: scalar(numeric(x).size),
    "length": lambda work, x: scalar(max(x.shape) if numeric(x).size else 0),
    "struct": _struct,
    "cell": _cell,
    "ss": _ss,
}
