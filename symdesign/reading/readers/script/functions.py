"""The MATLAB functions that the reader evaluates.

Each takes the work counter, then its arguments. The list is in "Scripts" in docs/files.md.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.reading.readers.script import arrays, elementary, indexing, scalars, systems
from symdesign.reading.readers.script.arrays import Array, Work, numeric, plane, scalar, whole


def _shape(sizes: Sequence[Any]) -> list[int]:
    """The shape that the arguments of `zeros` and its like ask for."""
    if len(sizes) == 1:
        shape = [scalars.whole(x) for x in numeric(sizes[0]).flat]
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
    count = whole(size if isinstance(size, np.ndarray) else scalar(size))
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
    rows, columns = ([scalars.whole(x) for x in index] for index in (i, j))
    height, width = rest[2:] or (scalar(max(rows)), scalar(max(columns)))
    result = _constant(ZERO, work, height, width)
    for row, column, value in zip(rows, columns, values, strict=True):
        place = _count(row - 1), _count(column - 1)
        result[place] = arrays.combine("+", scalar(result[place]), scalar(value), work)[0, 0]
    return result


def _same_text(fold: Callable[[str], str], work: Work, first: Any, second: Any) -> Array:
    """MATLAB's strcmp, or strcmpi, for two texts."""
    return scalar(scalars.logical(fold(plain_text(first)) == fold(plain_text(second))))


def _in_lower_case(text: str) -> str:
    if not text.isascii():
        raise InputError("MATLAB and Octave differ on the case of letters outside ASCII")
    return text.lower()


def plain_text(value: Any) -> str:
    """A text that MATLAB and Octave read alike. Only Octave knows escapes with a backslash."""
    if not isinstance(value, str) or "\\" in value:
        raise InputError("only plain texts can be compared")
    return value


def _struct(work: Work, *pairs: Any) -> Any:
    """MATLAB's struct(name, value, …). Cell arrays as values make a struct array."""
    fields = systems.with_fields({}, pairs)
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
    "double": lambda work, x: arrays.combine("*", scalar(1), x, work),
    "horzcat": lambda work, *parts: arrays.concatenate(parts, 1, work),
    "vertcat": lambda work, *parts: arrays.concatenate(parts, 0, work),
    "cat": lambda work, dimension, *parts: arrays.concatenate(parts, _axis(dimension), work),
    "transpose": lambda work, x: plane(x).T,
    "fliplr": lambda work, x: plane(x)[:, ::-1],
    "flipud": lambda work, x: plane(x)[::-1],
    "inv": lambda work, x: arrays.solve(plane(x), arrays.identity(len(x), len(x), work), work),
    **elementary.FUNCTIONS,
    "true": lambda work: scalar(scalars.logical(True)),
    "false": lambda work: scalar(scalars.logical(False)),
    "isempty": lambda work, x: scalar(scalars.logical(numeric(x).size == 0)),
    "strcmp": partial(_same_text, str),
    "strcmpi": partial(_same_text, _in_lower_case),
    "size": _size,
    "numel": lambda work, x: scalar(numeric(x).size),
    "length": lambda work, x: scalar(max(x.shape) if numeric(x).size else 0),
    "struct": _struct,
    "cell": _cell,
    "ss": systems.state_space,
    "c2d": systems.sampled_system,
}

SEVERAL_RESULTS: dict[str, Callable[..., Sequence[Any]]] = {
    "size": lambda work, count, x: list(map(scalar, indexing.extents(numeric(x), count))),
    "ssdata": lambda work, count, system: systems.matrices_of(system)[:count],
    "c2d": lambda work, count, A, B, period: systems.sampled_matrices(work, A, B, period),
}
"""What may stand on the right of [a, b] = …. Each also takes the number of results."""
