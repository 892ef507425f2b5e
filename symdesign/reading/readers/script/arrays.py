"""MATLAB's arithmetic and concatenation, on numpy arrays of the numbers of `scalars`.

Every array has two dimensions, or three if it has several pages. Whatever is not covered raises
`InputError`.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ONE, ZERO
from symdesign.reading import entries
from symdesign.reading.readers.script import scalars
from symdesign.reading.readers.script.scalars import Number, Origin, Tracked

Array = NDArray[Any]

_FORMULA_COST = 100
"""One operation on rational functions takes about as long as this many on short numbers."""

_MOST_SENSITIVITY = 10**13
"""An entry times its partner in the inverse says how much the determinant magnifies that entry's
relative error, whatever the units. Past this, doubles keep under three digits of the result."""


class Work:
    """Counts operations, and refuses a step that would pass the limit before it is taken."""

    def __init__(self) -> None:
        self._left = limits.SCRIPT_WORK

    def spend(self, operations: int) -> None:
        """Account for this many operations on short numbers."""
        if operations > self._left:
            raise InputError("it takes more exact arithmetic than the limit allows")
        self._left -= operations

    def allocate(self, shape: Sequence[int], bits: int = 0) -> None:
        """Account for a new array whose entries have this many bits."""
        count = math.prod(max(size, 1) for size in shape)
        if count > limits.SCRIPT_ENTRIES or len(shape) > 3:
            raise InputError(f"an array passes {limits.SCRIPT_ENTRIES:,} entries or 3 dimensions")
        self.spend(count * (1 + bits // 64))


def scalar(value: Number | int) -> Array:
    """A 1 × 1 array."""
    return filled((1, 1), Rational(value) if isinstance(value, int) else value)


def filled(shape: Sequence[int], value: Number = ZERO) -> Array:
    """An array with one value in every entry."""
    return np.full(shape, value, object)


def numeric(value: Any) -> Array:
    """The value itself, which must be an array."""
    if not isinstance(value, np.ndarray):
        raise InputError("a text, a cell array or a struct stands where numbers are needed")
    return value


def plane(value: Any) -> Array:
    """The value itself, which must be an array of two dimensions."""
    if numeric(value).ndim > 2:
        raise InputError("an array of three dimensions stands where a matrix is needed")
    return numeric(value)


def single(value: Any) -> Number:
    """The only entry of a 1 × 1 array."""
    if numeric(value).size != 1:
        raise InputError("a matrix stands where one number is needed")
    number: Number = value.flat[0]
    return number


def whole(value: Any) -> int:
    """The only entry of a 1 × 1 array, which must be a whole number."""
    return scalars.whole(single(value))


def trimmed(array: Array) -> Array:
    """The array without a third dimension of size 1, as MATLAB keeps it."""
    return array[:, :, 0] if array.shape[2:] == (1,) else array


def each(function: Callable[..., Any], *operands: Array) -> Array:
    """Apply a function entry by entry, expanding sizes of 1 as MATLAB does."""
    with np.errstate(all="ignore"):
        result: Array = np.frompyfunc(function, len(operands), 1)(*operands)
    return result


def origin_of(*operands: Array) -> Origin:
    """All that the entries of these arrays have been through."""
    found = {x.origin for array in operands for x in array.flat if isinstance(x, Tracked)}
    return reduce(Origin.__or__, found, Origin.EXACT)


def _bits(array: Array) -> int:
    """The length of the longest entry, as a measure of what arithmetic on it costs."""
    return max(
        (
            64 * _FORMULA_COST if scalars.is_formula(x) else int(scalars.exact(x).height_bits())
            for x in array.flat
        ),
        default=0,
    )


def combine(sign: str, left: Any, right: Any, work: Work) -> Array:
    """Apply one of MATLAB's arithmetic operators."""
    a, b = numeric(left), numeric(right)
    if sign == "*" and 1 not in (a.size, b.size):
        return _product(a, b, work)
    if sign == "/" and b.size != 1:
        return solve(plane(b).T, plane(a).T, work).T
    if sign == "\\" and a.size != 1:
        return solve(a, b, work)
    if sign == "^" and (a.size != 1 or b.size != 1):
        return _matrix_power(plane(a), whole(b), work)
    if sign.endswith("\\"):
        sign, a, b = "/", b, a
    if a.ndim != b.ndim:
        a, b = np.atleast_3d(a), np.atleast_3d(b)
    shape = np.broadcast_shapes(a.shape, b.shape)
    work.allocate(shape, 64 + _bits(a) + _bits(b))
    if sign.endswith("^"):
        exponent = max((abs(int(scalars.exact(x).floor())) for x in b.flat), default=0)
        work.spend(math.prod(shape) * (min(exponent * _bits(a), 4 * limits.DIGITS) // 64))
    return each(partial(scalars.apply, sign[-1]), a, b)


def to_matrix(array: Array) -> Matrix:
    """The exact matrix of an array that holds no parameter."""
    return Matrix.of(each(scalars.exact, plane(array)).tolist(), array.shape[1])


def from_matrix(matrix: Matrix, origin: Origin) -> Array:
    """The array of a result whose doubles depend on MATLAB's order of operations."""
    found = [Tracked(entries.bounded(x), math.nan, origin) for x in matrix.entries]
    return np.array(found, object).reshape(matrix.shape)


def _has_formula(*operands: Array) -> bool:
    return any(scalars.is_formula(x) for array in operands for x in array.flat)


def _common_bits(*operands: Array) -> int:
    """A bound on the length of the entries once they have a common denominator."""
    common = 1
    for q in {scalars.exact(x).q for array in operands for x in array.flat}:
        common = math.lcm(common, int(q))
        entries.bounded(Rational(common))
    return common.bit_length() + sum(map(_bits, operands))


def _product(a: Array, b: Array, work: Work) -> Array:
    """The matrix product, exactly."""
    if plane(a).shape[1] != plane(b).shape[0]:
        raise InputError("the sizes of a product do not match")
    if _has_formula(a, b):
        terms = (combine(".*", a[:, [k]], b[[k]], work) for k in range(len(b)))
        total = reduce(lambda total, term: combine("+", total, term, work), terms)
        return each(scalars.without_double, total)
    bits = _common_bits(a, b)
    work.allocate((a.shape[0], b.shape[1]), bits)
    work.spend(a.size + b.size + a.size * b.shape[1] * (1 + bits // 64) // 100)
    product = to_matrix(a) @ to_matrix(b)
    # Doubles add and multiply short whole numbers without error, in any order.
    if bits < 40 and all(isinstance(x, Rational) and x.q == 1 for x in (*a.flat, *b.flat)):
        return np.array(product.entries, object).reshape(product.shape)
    return from_matrix(product, origin_of(a, b) & ~Origin.LOGICAL)


def solve(a: Array, b: Array, work: Work) -> Array:
    """MATLAB's a \\ b, for a square and regular a."""
    n = len(a)
    if plane(a).shape != (n, n) or len(plane(b)) != n:
        raise InputError("a division needs a square matrix of matching size")
    if _has_formula(a, b):
        return each(scalars.without_double, _eliminate(np.hstack([a, b]), work)[:, n:])
    words = 1 + n * _common_bits(a, b) // 64
    work.spend((a.size + b.size) * words * (n + words) // 100 + a.size + b.size)
    matrix = to_matrix(a)
    inverse = matrix.inverse()
    pairs = zip(matrix.entries, inverse.T.entries, strict=True)
    if any(abs(x * y) > _MOST_SENSITIVITY for x, y in pairs):
        raise InputError("the matrix is so near to singular that rounding decides the result")
    return from_matrix(inverse @ to_matrix(b), origin_of(a, b) & ~Origin.LOGICAL)


def _eliminate(table: Array, work: Work) -> Array:
    """Gauss-Jordan elimination on entries that may be rational functions."""
    for j in range(len(table)):
        pivot = next((i for i in range(j, len(table)) if not scalars.is_zero(table[i, j])), None)
        if pivot is None:
            raise ZeroDivisionError
        table[[j, pivot]] = table[[pivot, j]]
        row = combine("./", table[[j]], scalar(table[j, j]), work)
        table = combine("-", table, combine(".*", table[:, [j]], row, work), work)
        table[j] = row[0]
    return table


def identity(height: int, width: int, work: Work) -> Array:
    """MATLAB's eye(height, width)."""
    work.allocate((height, width))
    array = filled((height, width))
    np.fill_diagonal(array, ONE)
    return array


def _matrix_power(base: Array, exponent: int, work: Work) -> Array:
    result = identity(len(base), base.shape[1], work)
    base = solve(base, result, work) if exponent < 0 else base
    for bit in f"{abs(exponent):b}":
        result = _product(result, result, work)
        result = _product(result, base, work) if bit == "1" else result
    return result


def colon(first: Number, step: Number, last: Number, work: Work) -> Array:
    """MATLAB's first:step:last."""
    start, stride, stop = map(scalars.exact, (first, step, last))
    steps = (stop - start) / stride if stride else -ONE
    if 0 < steps.ceil() - steps < scalars.CLOSE:
        raise InputError("rounding decides where this range ends")
    count = max(int(steps.floor()) + 1, 0)
    work.allocate((1, count), int(start.height_bits() + stride.height_bits()))
    values: list[Number] = [start + i * stride for i in range(count)]
    if not all(isinstance(x, Rational) and x.q == 1 for x in (first, step)):
        origin = (scalars.origin(first) | scalars.origin(step)) & ~Origin.LOGICAL
        values = [Tracked(scalars.exact(x), math.nan, origin) for x in values]
    return np.array(values, object).reshape(1, count)


def concatenate(parts: Sequence[Any], axis: int, work: Work) -> Array:
    """Join arrays along an axis. As in MATLAB, [] fits anywhere."""
    blocks = [numeric(part) for part in parts if numeric(part).shape != (0, 0)]
    if len(blocks) <= 1:
        return blocks[0] if blocks else filled((0, 0))
    work.allocate([sum(block.size for block in blocks)])
    if axis == 2 or any(block.ndim == 3 for block in blocks):
        blocks = [np.atleast_3d(block) for block in blocks]
    if len({block.shape[:axis] + block.shape[axis + 1 :] for block in blocks}) > 1:
        raise InputError(f"the {'blocks' if axis else 'rows'} in brackets differ in size")
    return trimmed(np.concatenate(blocks, axis))
