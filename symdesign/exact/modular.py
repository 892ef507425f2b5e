"""Linear algebra modulo a large prime. Independence there proves independence over the rationals.

The converse can fail for an unlucky prime, so callers confirm dependence exactly, or try another.
"""

from functools import cache
from itertools import count

from flint import fmpz, nmod_mat

from symdesign.exact.matrix import Matrix, pivot_columns


@cache
def prime(index: int) -> int:
    """Return one of a fixed sequence of different primes just below 2^62."""
    candidate = (prime(index - 1) if index % 256 else 2**62 + 1 - index * 2**20) - 2
    while not fmpz(candidate).is_prime():
        candidate -= 2
    return candidate


def residues(matrix: Matrix, seed: int = 0) -> list[list[int]]:
    """Return the columns modulo the prime of this seed, each scaled to integers first."""
    modulus = prime(seed)
    return [[int(x.p % modulus) for x in row] for row in matrix.T.primitive_rows().rows]


def echelon(columns: list[list[int]], seed: int = 0) -> tuple[nmod_mat, tuple[int, ...]]:
    """Return the reduced row-echelon form of the matrix with these columns, and its pivots."""
    reduced, rank = nmod_mat(columns, prime(seed)).transpose().rref()
    return reduced, pivot_columns(reduced, rank)


def independent_columns(matrix: Matrix, seed: int = 0, at_least: int = 0) -> tuple[int, ...]:
    """Columns that are certainly independent, and almost surely a basis of the image.

    `at_least` must not exceed the rank; further primes are tried until it is reached.
    """
    if 0 in matrix.shape:
        return ()
    integers, _ = matrix.integer_multiple()
    for index in count(seed):
        reduced, rank = nmod_mat(integers, prime(index)).rref()
        if rank >= at_least:
            break
    return pivot_columns(reduced, rank)
