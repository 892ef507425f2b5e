"""MATLAB's arithmetic and concatenation, on numpy arrays of exact rationals.

Every array has two dimensions, or three if it has several pages. Whatever is not covered exactly
raises `InputError`.
"""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.rational import ZERO
from symdesign.formats import entries

Array = NDArray[Any]


class Work:
    """Counts operations, and refuses a step that would pass the limit before it is taken."""

    def __init__(self) -> None:
        self._left = limits.SCRIPT_WORK

    def spend(self, operations: int) -> None:
        if operations > self._left:
            raise InputError("it takes more exact arithmetic than the limit allows")
        self._left -= operations

    def allocate(self, shape: Sequence[int], bits: int = 0) -> None:
        """Account for a new array whose entries have this many bits."""
        count = math.prod(max(size, 1) for size in shape)
        if count > limits.SCRIPT_ENTRIES or len(shape) > 3:
            raise InputError(f"an array passes {limits.SCRIPT_ENTRIES:,} entries or 3 dimensions")
        self.spend(count * (1 + bits // 64))


def scalar(value: Rational | int) -> Array:
    return filled((1, 1), Rational(value))


def filled(shape: Sequence[int], value: Rational = ZERO) -> Array:
    return np.full(shape, value, object)


def numeric(value: Any) -> Array:
    if not isinstance(value, np.ndarray):
        raise InputError("a text, a cell array or a struct stands where numbers are needed")
    return value


def plane(value: Any) -> Array:
    if numeric(value).ndim > 2:
        raise InputError("an array of three dimensions stands where a matrix is needed")
    return numeric(value)


def single(value: Any) -> Rational:
    if numeric(value).size != 1:
        raise InputError("a matrix stands where one number is needed")
    number: Rational = value.flat[0]
    return number


def whole(value: Any) -> int:
    return entries.whole_number(single(value))


def trimmed(array: Array) -> Array:
    return array[:, :, 0] if array.shape[2:] == (1,) else array


def _bits(array: Array) -> int:
    return max((int(x.height_bits()) for x in array.flat), default=0)


def _checked(array: Array) -> Array:
    for x in array.flat:
        entries.bounded(x)
    return array


def combine(sign: str, left: Any, right: Any, work: Work) -> Array:
    a, b = numeric(left), numeric(right)
    if sign == "*" and 1 not in (a.size, b.size):
        return _product(a, b, work)
    if sign == "/" and b.size != 1:
        return solve(plane(b).T, plane(a).T, work).T
    if sign == "\\" and a.size != 1:
        return solve(a, b, work)
    if sign == "^" and (a.size != 1 or b.size != 1):
        return _matrix_power(plane(a), whole(b), work)
    if a.ndim != b.ndim:
        a, b = np.atleast_3d(a), np.atleast_3d(b)
    work.allocate(np.broadcast_shapes(a.shape, b.shape), _bits(a) + _bits(b))
    if sign.endswith("^"):
        exponent = max((abs(int(x.p)) for x in b.flat), default=0)
        work.spend(max(a.size, b.size) * (min(exponent * _bits(a), 4 * limits.DIGITS) // 64))
    return _checked(_ELEMENTWISE[sign[-1]](a, b))


def power(base: Rational, exponent: Rational) -> Rational:
    """Powers of a half are taken where the root is rational."""
    if exponent.q == 2 and base >= 0:
        root = Rational(math.isqrt(int(base.p)), math.isqrt(int(base.q)))
        if root * root == base:
            return power(root, 2 * exponent)
    if exponent.q != 1:
        raise InputError("a root has no exact value")
    if abs(exponent) * max(int(base.height_bits()) - 1, 0) > 4 * limits.DIGITS:
        raise InputError(f"a power has more than {limits.DIGITS} digits")
    return base ** entries.whole_number(exponent)


_ELEMENTWISE: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "\\": lambda a, b: b / a,
    "^": np.frompyfunc(power, 2, 1),
}


def _exact(array: Array) -> Matrix:
    return Matrix.of(plane(array).tolist(), array.shape[1])


def _array(matrix: Matrix) -> Array:
    return _checked(np.array(matrix.entries, object).reshape(matrix.shape))


def _common_bits(*arrays: Array) -> int:
    """A bound on the length of the entries once they have a common denominator."""
    denominators = {x.q for array in arrays for x in array.flat}
    common = 1
    for q in denominators:
        common = math.lcm(common, int(q))
        entries.bounded(Rational(common))
    return common.bit_length() + sum(map(_bits, arrays))


def _product(a: Array, b: Array, work: Work) -> Array:
    if plane(a).shape[1] != plane(b).shape[0]:
        raise InputError("the sizes of a product do not match")
    bits = _common_bits(a, b)
    work.allocate((a.shape[0], b.shape[1]), bits)
    work.spend(a.size + b.size + a.size * b.shape[1] * (1 + bits // 64) // 100)
    return _array(_exact(a) @ _exact(b))


def solve(a: Array, b: Array, work: Work) -> Array:
    n = len(a)
    if plane(a).shape != (n, n) or len(plane(b)) != n:
        raise InputError("a division needs a square matrix of matching size")
    words = 1 + n * _common_bits(a, b) // 64
    work.spend((a.size + b.size) * words * (n + words) // 100 + a.size + b.size)
    return _array(_exact(a).inverse() @ _exact(b))


def identity(height: int, width: int, work: Work) -> Array:
    work.allocate((height, width))
    array = filled((height, width))
    np.fill_diagonal(array, Rational(1))
    return array


def _matrix_power(base: Array, exponent: int, work: Work) -> Array:
    result = identity(len(base), base.shape[1], work)
    base = solve(base, result, work) if exponent < 0 else base
    for bit in f"{abs(exponent):b}":
        result = _product(result, result, work)
        result = _product(result, base, work) if bit == "1" else result
    return result


def colon(first: Rational, step: Rational, last: Rational, work: Work) -> Array:
    count = 0 if step == 0 else max(int(((last - first) / step).floor()) + 1, 0)
    work.allocate((1, count), int(first.height_bits() + step.height_bits()))
    return np.array([first + i * step for i in range(count)], object).reshape(1, count)


def concatenate(parts: Sequence[Any], axis: int, work: Work) -> Array:
    blocks = [numeric(part) for part in parts if numeric(part).shape != (0, 0)]
    if len(blocks) <= 1:
        return blocks[0] if blocks else filled((0, 0))
    work.allocate([sum(block.size for block in blocks)])
    if axis == 2 or any(block.ndim == 3 for block in blocks):
        blocks = [np.atleast_3d(block) for block in blocks]
    if len({block.shape[:axis] + block.shape[axis + 1 :] for block in blocks}) > 1:
        raise InputError(f"the {'blocks' if axis else 'rows'} in brackets differ in size")
    return trimmed(np.concatenate(blocks, axis))
